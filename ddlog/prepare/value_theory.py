"""What holds between sets of values, as clauses about an unnamed value."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import reduce
from itertools import combinations
from operator import or_

from owl2dl.ddlog.prepare.parts import Parts, Restriction
from owl2dl.graphs import Partition
from owl2dl.normalise.forms import Role
from owl2dl.notes import Gap, Reason, Sources
from owl2dl.signature import SAME, THING, Kind, Predicate
from owl2dl.skolem.clauses import Atom, Clause, Term, X, Y, is_literal
from owl2dl.values.literals import is_opaque
from owl2dl.values.sets import Ask, ValueSet
from owl2dl.values.sizes import PLENTY

MOST_PAIRS = 40_000
MOST_CELLS = 64
MOST_LISTED = 6
"""The values of a set of up to this size can be taken one by one."""


@dataclass(slots=True)
class _Family:
    """Data properties that inclusions or disjointness connect, so that they can share a value."""

    roles: dict[Predicate, None] = field(default_factory=dict)
    minima: list[Restriction] = field(default_factory=list)
    ranges: dict[ValueSet, Sources] = field(default_factory=dict)
    tested: dict[ValueSet, Sources] = field(default_factory=dict)
    literals: dict[Term, Sources] = field(default_factory=dict)
    """Those that assertions and rules name."""
    merges: bool = False
    has_disjoint_roles: bool = False
    read_by_rules: bool = False
    identifies: bool = False
    """One of the properties is inverse-functional."""

    @property
    def separates(self) -> bool:
        """Whether two of its values can be required to differ."""
        return self.has_disjoint_roles or any(minimum.count > 1 for minimum in self.minima)

    @property
    def demand(self) -> int:
        """In a set of more values than this, no unnamed value is forced to be a particular one."""
        if self.has_disjoint_roles or self.read_by_rules:
            return PLENTY - 1  # The data can rule out any number of values.
        counts = [minimum.count for minimum in self.minima if minimum.count > 1] or [1]
        return sum(counts) if self.merges else max(counts)


def values_of(test: Predicate) -> ValueSet:
    return ValueSet.ALL if test == THING else ValueSet.parse(test.name)


def test_of(values: ValueSet) -> Predicate:
    return Predicate(str(values), 1, Kind.TEST)


def add_value_theory(parts: Parts) -> None:
    """Give each data existential an explicit set of values, and relate the sets that one value can be in."""
    identifying = [m for m in parts.maxima if m.role.inverse and m.role.property in parts.data_roles]
    parts.maxima = [maximum for maximum in parts.maxima if maximum not in identifying]
    parts.named += map(_identification, identifying)
    parts.minima = [
        minimum._replace(filler=test_of(values_of(minimum.filler)))
        if minimum.role.property in parts.data_roles
        else minimum
        for minimum in parts.minima
    ]
    clauses: dict[Clause, None] = {}
    for family in _families(parts, {maximum.role.property for maximum in identifying}):
        parts.gaps += _opaque_literals(family)
        if family.minima:
            _Relations(parts, family, clauses).add()
    if any(minimum.role.property in parts.data_roles for minimum in parts.minima):
        parts.unnamed += [*clauses, *_respellings(parts)]


def _identification(maximum: Restriction) -> Clause:
    """An inverse-functional data property. Unlike a key it holds of blank nodes too.

    R(y₁,x)   R(y₂,x)
    ─────────────────
         y₁ = y₂
    """
    subjects = [f"?y{n}" for n in range(1, maximum.count + 2)]
    body = [Atom(maximum.role.property, (subject, X)) for subject in subjects]
    body += [Atom(maximum.premise, (X,)), *(Atom(maximum.filler, (subject,)) for subject in subjects)]
    head = tuple(Atom(SAME, pair) for pair in combinations(subjects, 2))
    return Clause(head, tuple(atom for atom in body if atom.predicate != THING), maximum.sources)


def _respellings(parts: Parts) -> Iterator[Clause]:
    """A stage file may spell a set of values otherwise than `test_of` does."""
    names = {atom.predicate for clause in parts.local for atom in clause.atoms()} | {m.filler for m in parts.maxima}
    for name in sorted(name for name in names if name.kind is Kind.TEST):
        if name != test_of(values_of(name)):
            written, own = Atom(name, (X,)), Atom(test_of(values_of(name)), (X,))
            yield from (Clause((own,), (written,)), Clause((written,), (own,)))


def _families(parts: Parts, identifying: set[Predicate]) -> list[_Family]:
    if not parts.data_roles:
        return []
    partition: Partition[Predicate] = Partition()
    about_data = []
    for clause in parts.local:
        if roles := [atom.predicate for atom in clause.body + clause.head if atom.predicate in parts.data_roles]:
            about_data.append((clause, roles))
            for role in roles[1:]:
                partition.join(roles[0], role)
    families: dict[Predicate, _Family] = defaultdict(_Family)
    family_of = {role: families[partition.find(role)] for role in sorted(parts.data_roles)}
    for role, family in family_of.items():
        family.roles[role] = None
        family.identifies |= role in identifying
    for clause, roles in about_data:
        family = family_of[roles[0]]
        family.has_disjoint_roles |= len(roles) > 1 and not clause.head
        for atoms, sets in ((clause.head, family.ranges), (clause.body, family.tested)):
            sets.update((values_of(a.predicate), clause.sources) for a in atoms if a.predicate.kind is Kind.TEST)
    for minimum in parts.minima:
        if minimum.role.property in family_of:
            family_of[minimum.role.property].minima.append(minimum)
    for maximum in parts.maxima:
        if maximum.role.property in family_of:
            family = family_of[maximum.role.property]
            family.merges = True
            if maximum.filler != THING:
                family.tested[values_of(maximum.filler)] = maximum.sources
    for clause in parts.named:
        for atom in clause.atoms():
            if atom.predicate in family_of:
                family = family_of[atom.predicate]
                family.read_by_rules |= atom in clause.body
                family.literals.update((term, clause.sources) for term in atom.terms if is_literal(term))
    return list(families.values())


def _opaque_literals(family: _Family) -> Iterator[Gap]:
    """A gap for each axiom with a literal that cannot be read, if its value could matter."""
    sets = {**family.ranges, **family.tested}
    is_compared = family.merges or family.separates or family.read_by_rules
    if not sets and not is_compared:
        return
    found = [(term, sources) for values, sources in sets.items() for term in values.questions(Ask.LITERAL)]
    stated = [(term, m.sources) for m in family.minima for term in values_of(m.filler).questions(Ask.LITERAL)]
    stated += (item for item in family.literals.items() if is_opaque(item[0]))
    found += (item for item in stated if is_compared or not all(values.decides(item[0]) for values in sets))
    if found:
        roles, sources = frozenset(family.roles), frozenset().union(*(sources for _, sources in found))
        yield Gap(Reason.DATATYPE, f"the value of the literal {found[0][0]} is not known", sources, roles, roles)


class _Relations:
    """The clauses for one family. Its sets are the fillers, and their intersections with all that they can meet."""

    def __init__(self, parts: Parts, family: _Family, clauses: dict[Clause, None]) -> None:
        self._parts = parts
        self._family = family
        self._clauses = clauses
        self._demand = family.demand
        self._broad = [values for values in family.tested if not _is_single(values)]
        self._all_tested = reduce(or_, family.tested, ValueSet.EMPTY)
        self._singles: dict[ValueSet, None] = {}
        self._shortfalls: dict[str, None] = {}

    def add(self) -> None:
        family = self._family
        fillers = dict.fromkeys(values_of(minimum.filler) for minimum in family.minima)
        partners = list({**family.ranges, **fillers} if family.merges else family.ranges)
        singles = list(filter(_is_single, partners)) if family.merges else []
        self._tell_apart(singles)
        told_apart = set(singles)
        broad = [values for values in partners if values not in told_apart]
        sets, seen = list(fillers), set(fillers)
        pairs = 0
        for values in sets:
            self._relate_to_tests(values)
            pairs += len(broad if values in told_apart else partners)
            if pairs > MOST_PAIRS:
                self._shortfalls["a data property has too many sets of values to intersect them all"] = None
                continue
            for partner in broad if values in told_apart else partners:
                common = values & partner
                if common.is_empty:
                    self._state([values, partner], [])
                elif not values <= partner:
                    self._state([values, partner], [common])
                    if common not in seen:
                        seen.add(common)
                        sets.append(common)
        self._share_singles()
        self._leave_gaps()

    def _tell_apart(self, singles: list[ValueSet]) -> Atom | None:
        """Make different values disjoint through a balanced tree, and return its root."""
        if len(singles) < 2:
            return Atom(test_of(singles[0]), (X,)) if singles else None
        middle = len(singles) // 2
        halves = [half for part in (singles[:middle], singles[middle:]) if (half := self._tell_apart(part))]
        union = Atom(self._parts.names.invent("among_values"), (X,))
        self._clauses.update(
            dict.fromkeys([Clause((), tuple(halves)), *(Clause((union,), (half,)) for half in halves)])
        )
        return union

    def _state(self, body: list[ValueSet], head: list[ValueSet]) -> None:
        atoms = [tuple(sorted(Atom(test_of(values), (X,)) for values in side)) for side in (head, body)]
        self._clauses[Clause(atoms[0], atoms[1])] = None

    def _relate_to_tests(self, values: ValueSet) -> None:
        """A value can stay out of the tests that it only overlaps, unless they leave no room: then it takes cases."""
        self._imply_tests(values)
        if _listed_alone(values):
            return
        rest = values - self._all_tested
        if rest.is_empty:
            overlapping = [test for test in self._family.tested if not values <= test and not (values & test).is_empty]
            rest = values - reduce(or_, overlapping, ValueSet.EMPTY)
        if not self._is_tight(rest):
            return
        cells = [values]
        for test in self._family.tested:
            cells = [part for cell in cells for part in (cell & test, cell - test) if not part.is_empty]
            if len(cells) > MOST_CELLS:
                self._shortfalls["too many tests divide the set that an unnamed value is in"] = None
                return
        cases = [case for cell in cells for case in self._one_by_one(cell)]
        if cases != [values]:
            self._state([values], cases)
            for case in cases:
                self._imply_tests(case)

    def _is_tight(self, values: ValueSet) -> bool:
        """Whether the set has so few values that it can matter which they are."""
        if not values.is_counted:
            self._shortfalls["it is not known how many values a range has"] = None
        size = values.size()
        return size is not None and size <= self._demand

    def _one_by_one(self, values: ValueSet) -> list[ValueSet]:
        if not self._is_tight(values):
            return [values]
        listed = values.members(MOST_LISTED)
        if listed is None:
            self._shortfalls["unnamed values from a finite set are not told apart one by one"] = None
            return [values]
        return [ValueSet.of([term]) for term in listed]

    def _imply_tests(self, values: ValueSet) -> None:
        for test in self._broad:
            if test != values and values <= test:
                self._state([values], [test])
        if literal := _listed_alone(values):
            self._singles[values] = None
            self._parts.constants[test_of(values)] = literal

    def _share_singles(self) -> None:
        """Two edges to a set of one value end in the same value, which matters where values must differ."""
        family, parts = self._family, self._parts
        if not family.separates or not self._singles:
            return
        any_role = parts.names.invent("any_value", next(iter(family.roles)), arity=2)
        parts.data_roles.add(any_role)
        parts.local += [Clause((Atom(any_role, (X, Y)),), (Atom(role, (X, Y)),)) for role in family.roles]
        parts.maxima += [Restriction(THING, 1, Role(any_role), test_of(one), frozenset()) for one in self._singles]

    def _leave_gaps(self) -> None:
        family, parts = self._family, self._parts
        sources = frozenset().union(*(minimum.sources for minimum in family.minima))
        premises = frozenset(minimum.premise for minimum in family.minima)
        parts.gaps += [
            Gap(Reason.DATATYPE, why, sources, frozenset(family.roles), premises) for why in self._shortfalls
        ]
        has_unnamed = any(minimum.role.property not in parts.data_roles for minimum in parts.minima)
        if family.identifies and has_unnamed and (self._singles or self._shortfalls):
            detail = "an inverse-functional data property does not identify unnamed individuals"
            parts.gaps.append(Gap(Reason.UNSUPPORTED_AXIOM, detail, sources, None, premises))


def _listed_alone(values: ValueSet) -> Term | None:
    """The literal, if the set is written as an enumeration of just that one."""
    term = values.only_value()
    return term if term and values == ValueSet.of([term]) else None


def _is_single(values: ValueSet) -> bool:
    """Whether the set lists one known value. Two such sets that differ in form are disjoint."""
    term = _listed_alone(values)
    return term is not None and not is_opaque(term)
