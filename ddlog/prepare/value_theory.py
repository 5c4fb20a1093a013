"""What holds between sets of values, as clauses about an unnamed value."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field
from functools import reduce
from operator import or_

from owl2dl.ddlog.prepare.parts import Parts, Restriction
from owl2dl.graphs import Partition
from owl2dl.normalise.forms import Role
from owl2dl.notes import Gap, Reason
from owl2dl.signature import THING, Kind, Predicate
from owl2dl.skolem.cardinalities import LARGEST_COUNT, PLENTY
from owl2dl.skolem.clauses import Atom, Clause, X, Y
from owl2dl.values.sets import ValueSet

MOST_PAIRS = 40_000
MOST_CELLS = 64


@dataclass(slots=True)
class _Family:
    """Data properties that inclusions connect, so that they can share a value."""

    roles: dict[Predicate, None] = field(default_factory=dict)
    minima: list[Restriction] = field(default_factory=list)
    ranges: dict[ValueSet, None] = field(default_factory=dict)
    tested: dict[ValueSet, None] = field(default_factory=dict)
    merges: bool = False
    separates: bool = False
    """Two of its values can be required to differ: by a minimum above one, or by disjoint properties."""
    read_by_rules: bool = False


def values_of(test: Predicate) -> ValueSet:
    return ValueSet.ALL if test == THING else ValueSet.parse(test.name)


def test_of(values: ValueSet) -> Predicate:
    return Predicate(str(values), 1, Kind.TEST)


def add_value_theory(parts: Parts) -> None:
    """Give each data existential an explicit set of values, and relate the sets that one value can be in."""
    if not any(minimum.role.property in parts.data_roles for minimum in parts.minima):
        return
    parts.minima = [
        minimum._replace(filler=test_of(values_of(minimum.filler)))
        if minimum.role.property in parts.data_roles
        else minimum
        for minimum in parts.minima
    ]
    clauses: dict[Clause, None] = {}
    for family in _families(parts):
        if family.minima:
            _Relations(parts, family, clauses).add()
    parts.unnamed += clauses


def _families(parts: Parts) -> list[_Family]:
    partition: Partition[Predicate] = Partition()
    about_data = []
    for clause in parts.local:
        if roles := [atom.predicate for atom in clause.body + clause.head if atom.predicate in parts.data_roles]:
            about_data.append((clause, roles))
            for role in roles[1:]:
                partition.join(roles[0], role)
    families: dict[Predicate, _Family] = defaultdict(_Family)
    for role in sorted(parts.data_roles):
        families[partition.find(role)].roles[role] = None
    for clause, roles in about_data:
        family = families[partition.find(roles[0])]
        family.separates |= len(roles) > 1 and not clause.head
        for atoms, sets in ((clause.head, family.ranges), (clause.body, family.tested)):
            sets.update((values_of(atom.predicate), None) for atom in atoms if atom.predicate.kind is Kind.TEST)
    for minimum in parts.minima:
        if minimum.role.property in parts.data_roles:
            family = families[partition.find(minimum.role.property)]
            family.minima.append(minimum)
            family.separates |= minimum.count > 1
    for maximum in parts.maxima:
        if maximum.role.property in parts.data_roles:
            family = families[partition.find(maximum.role.property)]
            family.merges = True
            if maximum.filler != THING:
                family.tested[values_of(maximum.filler)] = None
    for clause in parts.named:
        for atom in clause.body:
            if atom.predicate in parts.data_roles:
                families[partition.find(atom.predicate)].read_by_rules = True
    return list(families.values())


class _Relations:
    def __init__(self, parts: Parts, family: _Family, clauses: dict[Clause, None]) -> None:
        self._parts = parts
        self._family = family
        self._clauses = clauses
        self._broad = [values for values in family.tested if values.size() != 1]
        self._all_tested = reduce(or_, family.tested, ValueSet.EMPTY)
        self._finite: dict[ValueSet, int] = {}
        self._exact = True

    def add(self) -> None:
        family = self._family
        fillers = dict.fromkeys(values_of(minimum.filler) for minimum in family.minima)
        partners = list({**family.ranges, **fillers} if family.merges else family.ranges)
        singles = [values for values in {**family.ranges, **fillers} if values.only_value()] if family.merges else []
        self._tell_apart(singles)
        told_apart = set(singles)
        broad = [values for values in partners if values not in told_apart]
        sets, seen = list(fillers), set(fillers)
        pairs = 0
        for values in sets:
            self._relate_to_tests(values)
            pairs += len(broad if values in told_apart else partners)
            if pairs > MOST_PAIRS:
                self._exact = False
                continue
            for partner in broad if values in told_apart else partners:
                common = values & partner
                if common.is_empty:
                    self._state([values, partner], [])
                elif common != values:
                    self._state([values, partner], [common])
                    if common not in seen:
                        seen.add(common)
                        sets.append(common)
        self._limit_finite_sets()
        if not self._exact:
            sources = frozenset().union(*(minimum.sources for minimum in family.minima))
            detail = "unnamed values from a finite set are not told apart one by one"
            self._parts.gaps.append(Gap(Reason.DATATYPE, detail, sources, frozenset(family.roles)))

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
        rest = values & ~self._all_tested
        if rest.is_empty:
            overlapping = [test for test in self._family.tested if not values <= test and not (values & test).is_empty]
            rest = values & ~reduce(or_, overlapping, ValueSet.EMPTY)
        size = rest.size()
        if values.size() == 1 or rest == values or size is None or size >= PLENTY:
            return
        if size > 1 and not (self._family.separates or self._family.read_by_rules):
            return
        cells = [values]
        for test in self._family.tested:
            cells = [part for cell in cells for part in (cell & test, cell & ~test) if not part.is_empty]
            if len(cells) > MOST_CELLS:
                self._exact = False
                return
        self._state([values], cells)
        for cell in cells:
            self._imply_tests(cell)

    def _imply_tests(self, values: ValueSet) -> None:
        for test in self._broad:
            if test != values and values <= test:
                self._state([values], [test])
        if (size := values.size()) is not None and size < PLENTY:
            self._finite[values] = size
        if literal := values.only_value():
            self._parts.constants[test_of(values)] = literal

    def _limit_finite_sets(self) -> None:
        """A set of n values is a maximum of n, which matters where values must differ."""
        family, parts = self._family, self._parts
        if family.read_by_rules and any(size > 1 for size in self._finite.values()):
            self._exact = False
        if not family.separates or not self._finite:
            return
        any_role = parts.names.invent("any_value", next(iter(family.roles)), arity=2)
        parts.data_roles.add(any_role)
        parts.local += [Clause((Atom(any_role, (X, Y)),), (Atom(role, (X, Y)),)) for role in family.roles]
        for values, size in self._finite.items():
            if size <= LARGEST_COUNT:
                parts.maxima.append(Restriction(THING, size, Role(any_role), test_of(values), frozenset()))
            # Two sets may share values, and which value an edge takes may follow from those that the others took.
            self._exact &= size == 1
