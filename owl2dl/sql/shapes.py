"""Rules that differ only in their predicates and constants have one shape, and can be rewritten and run as one."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property
from typing import Any, NamedTuple

from owl2dl.ddlog.program import Rule
from owl2dl.signature import Kind, Predicate
from owl2dl.skolem.clauses import Atom, Term, X, Y, Z, is_variable

NO_ORIGIN = -1
_SLOT = "owl2dl#"
_Terms = tuple[tuple[Term, ...], ...]


@cache
def slot(number: int, arity: int) -> Predicate:
    """Stands in a shape for the predicates of a column."""
    return Predicate(f"{_SLOT}{number}", arity, Kind.INVENTED)


def is_slot(predicate: Predicate) -> bool:
    return predicate.name.startswith(_SLOT)


def constant_slot(number: int, start: str = "<") -> Term:
    """Stands in a shape for the constants of a column. It starts with a quotation mark if they are literals."""
    return f"{start} {number}"


class Column(list[Predicate]):
    """Nothing changes it once it is in a group."""

    @cached_property
    def members(self) -> dict[Predicate, None]:
        """Most questions are about this set, so each row is hashed only once."""
        return dict.fromkeys(self)


class Group(NamedTuple):
    """A rule for each row: the shape, with each slot filled from its column.

    A pass rewrites the shape and keeps the columns, so a slot may occur several times or not at all.
    """

    shape: Rule
    predicates: Mapping[Predicate, Column] = {}
    constants: Mapping[Term, Sequence[Term]] = {}
    origins: Sequence[int] = (NO_ORIGIN,)
    """For each row, the position in the program of the rule that it comes from."""

    def column(self, predicate: Predicate) -> Sequence[Predicate]:
        """What a predicate of the shape is in each row."""
        return self.predicates.get(predicate) or [predicate] * len(self.origins)

    def constant_column(self, term: Term) -> Sequence[Term]:
        return self.constants.get(term) or [term] * len(self.origins)

    def select(self, rows: Sequence[int]) -> Group:
        predicates = {key: Column([column[row] for row in rows]) for key, column in self.predicates.items()}
        constants = {key: [column[row] for row in rows] for key, column in self.constants.items()}
        return Group(self.shape, predicates, constants, [self.origins[row] for row in rows])

    def rule(self, row: int) -> Rule:
        predicates = {key: column[row] for key, column in self.predicates.items()}
        return fill(self.shape, predicates, {key: column[row] for key, column in self.constants.items()})


def fill(shape: Rule, predicates: Mapping[Predicate, Predicate], constants: Mapping[Term, Term]) -> Rule:
    def filled(atoms: tuple[Atom, ...]) -> tuple[Atom, ...]:
        return tuple([Atom(predicates.get(p, p), tuple(map(constants.get, terms, terms))) for p, terms in atoms])

    return Rule(filled(shape.head), filled(shape.body), shape.sources, filled(shape.negated))


def group_by_shape(rules: Sequence[Rule], fixed: Collection[Predicate] = (), start: int = 0) -> list[Group]:
    """Tests and the `fixed` predicates stay in the shapes. Origins count from `start`.

    >>> a, b, c = (Atom(Predicate(name, 1, Kind.CLASS), ("?x",)) for name in "abc")
    >>> (group,) = group_by_shape([Rule((a,), (b,)), Rule((b,), (c,))])
    >>> [[predicate.name for predicate in column] for column in group.predicates.values()]
    [['a', 'b'], ['b', 'c']]
    """
    # The one loop over all the atoms. Each rule adds its origin, its terms and its predicates to a flat list.
    rows_of: dict[tuple[int, int, _Terms], list[Any]] = {}
    alike: dict[tuple[int, int, _Terms], list[Any]] = defaultdict(list)
    for origin, (head, body, _, negated) in enumerate(rules, start):
        predicates, terms = tuple(zip(*head, *body, *negated)) or ((), ())  # noqa: B905
        key = len(head), len(body), terms
        rows = rows_of.get(key)
        if rows is None:
            rows = rows_of[key] = alike[len(head), len(body), tuple(map(_without_constants, terms))]
        rows += origin, terms, *predicates
    groups = [_group_of(*key, rows) for key, rows in alike.items()]
    test = Kind.TEST
    return fix(groups, {*fixed, *(predicate for predicate in predicates_of(groups) if predicate.kind is test)})


def _without_constants(terms: tuple[Term, ...]) -> tuple[str, ...]:
    return tuple([term if term[0] == "?" else '"' if term[0] == '"' else "<" for term in terms])


def _group_of(heads: int, conditions: int, patterns: _Terms, rows: list[Any]) -> Group:
    width = 2 + len(patterns)
    predicates: dict[Predicate, Column] = {}
    constants: dict[Term, Sequence[Term]] = {}
    atoms = []
    for place, pattern in enumerate(patterns):
        terms = list(pattern)
        for index, term in enumerate(terms):
            if not is_variable(term):
                terms[index] = constant_slot(len(constants), term)
                constants[terms[index]] = [given[place][index] for given in rows[1::width]]
        atoms.append(Atom(slot(place, len(terms)), tuple(terms)))
        predicates[atoms[-1].predicate] = Column(rows[2 + place :: width])
    end = heads + conditions
    shape = Rule(tuple(atoms[:heads]), tuple(atoms[heads:end]), negated=tuple(atoms[end:]))
    return Group(shape, predicates, constants, rows[::width])


def predicates_of(
    groups: Iterable[Group], atoms: Callable[[Rule], Iterable[Atom]] = Rule.atoms
) -> dict[Predicate, None]:
    """Those of some atoms of each rule, as a set that keeps its order."""
    found: dict[Predicate, None] = {}
    for group in groups:
        for predicate, _ in atoms(group.shape):
            if predicate in group.predicates:
                found |= group.predicates[predicate].members
            else:
                found[predicate] = None
    return found


def refine(groups: Iterable[Group], keys: Mapping[Predicate, Hashable]) -> Iterator[Group]:
    """Split the groups so that the predicates of a column all have one key, or all have none."""
    for group in groups:
        if len(group.origins) == 1:
            yield group
            continue
        columns = group.predicates.values()
        keyed = [map(keys.get, column) for column in columns if not keys.keys().isdisjoint(column.members.keys())]
        parts = defaultdict(list)
        for row, key in enumerate(zip(*keyed, strict=True)):
            parts[key].append(row)
        yield from map(group.select, parts.values()) if len(parts) > 1 else [group]


def fix(groups: Iterable[Group], fixed: Collection[Predicate]) -> list[Group]:
    """The same rules, with these predicates in the shapes and in no column."""
    keys = {predicate: predicate for predicate in fixed}
    result = []
    for group in refine(groups, keys):
        if known := {key: column[0] for key, column in group.predicates.items() if column[0] in keys}:
            open_columns = {key: column for key, column in group.predicates.items() if key not in known}
            group = group._replace(shape=fill(group.shape, known, {}), predicates=open_columns)
        result.append(group)
    return result


def merge_alike(groups: Iterable[Group], is_fixed: Callable[[Predicate], bool]) -> list[Group]:
    """One group for the shapes that differ in the names of variables, the order of the body, or predicates that are
    not fixed. Each slot then occurs once, and the columns are in the order of the shape, which has its tests last.
    """
    merged: dict[Rule, tuple[dict[Predicate, Column], dict[Term, list[Term]], list[int]]] = {}
    for group in groups:
        shape, predicate_of, constant_of = _canonical(group.shape, is_fixed)
        if shape not in merged:
            merged[shape] = {key: Column() for key in predicate_of}, {key: [] for key in constant_of}, []
        predicates, constants, origins = merged[shape]
        for key, predicate in predicate_of.items():
            predicates[key] += group.column(predicate)
        for name, term in constant_of.items():
            constants[name] += group.constant_column(term)
        origins += group.origins
    return [Group(shape, *columns) for shape, columns in merged.items()]


def _canonical(
    shape: Rule, is_fixed: Callable[[Predicate], bool]
) -> tuple[Rule, dict[Predicate, Predicate], dict[Term, Term]]:
    """The canonical shape, and what its slots are in the given one."""
    numbers: dict[Term, int] = {}
    predicates: dict[Predicate, Predicate] = {}
    constants: dict[Term, Term] = {}

    def pattern(atom: Atom) -> list[int]:
        return [numbers.setdefault(term, len(numbers)) if term[0] == "?" else -1 for term in atom.terms]

    def general(atom: Atom) -> Atom:
        terms = []
        for term, number in zip(atom.terms, pattern(atom), strict=True):
            if number < 0:
                terms.append(constant_slot(len(constants)))
                constants[terms[-1]] = term
            else:
                terms.append((X, Y, Z)[number] if number < 3 else f"?x{number + 1}")
        if is_fixed(atom.predicate):
            return Atom(atom.predicate, tuple(terms))
        name = slot(len(predicates), len(terms))
        predicates[name] = atom.predicate
        return Atom(name, tuple(terms))

    head = tuple(map(general, shape.head))
    tests = [atom for atom in shape.body if atom.predicate.kind is Kind.TEST]
    body = [atom for atom in shape.body if atom.predicate.kind is not Kind.TEST]
    # Wide atoms number most variables, and then the narrow ones can be put in order by those numbers.
    body.sort(key=lambda atom: (-len(atom.terms), [numbers.get(term, len(numbers)) for term in atom.terms]))
    body.sort(key=lambda atom: (-len(atom.terms), pattern(atom)))
    conditions = tuple(map(general, body + tests))
    return Rule(head, conditions, negated=tuple(map(general, shape.negated))), predicates, constants
