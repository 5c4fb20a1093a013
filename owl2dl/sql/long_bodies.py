"""Splitting long bodies, so that there are few shapes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from itertools import combinations

from owl2dl.signature import Kind, Predicate, invented
from owl2dl.skolem.clauses import Atom, Clause, Term, is_variable
from owl2dl.sql.shapes import Column, Group, slot

_LONGEST = 3


def split_long_bodies(groups: Iterable[Group], name: str = "part") -> list[Group]:
    """Equivalent rules with at most three positive atoms besides tests. Rules with a part in common share it."""
    splitter = _Splitter(name)
    return [part for group in groups for part in splitter.split(group)]


class _Splitter:
    def __init__(self, name: str) -> None:
        self._name = name
        self._parts: dict[Hashable, Predicate] = {}

    def split(self, group: Group) -> Iterator[Group]:
        rule = group.shape
        if len(rule.body) <= _LONGEST:
            yield group
            return
        columns = dict(group.predicates)
        group = group._replace(predicates=columns)
        definitions: list[Group] = []

        def fold(atoms: tuple[Atom, ...], terms: tuple[Term, ...]) -> Atom:
            column, new_rows = self._names(group, atoms, terms)
            part = Atom(slot(-len(columns) - 1, len(terms)), terms)
            columns[part.predicate] = column
            if new_rows:
                used = {p: columns[p] for p, _ in (part, *atoms) if p in columns}
                definitions.append(group._replace(shape=Clause((part,), atoms), predicates=used).select(new_rows))
            return part

        tests = tuple(atom for atom in rule.body if atom.predicate.kind is Kind.TEST)
        alike: dict[tuple[Term, ...], list[Atom]] = {}
        for atom in rule.body:
            if atom.predicate.kind is not Kind.TEST:
                alike.setdefault(atom.terms, []).append(atom)
        size = len(rule.body) - len(tests)
        for terms, atoms in alike.items():
            while size > _LONGEST and len(atoms) > 1:
                some = tuple(atoms[:_LONGEST])
                atoms[:] = [*atoms[_LONGEST:], fold(some, tuple(dict.fromkeys(filter(is_variable, terms))))]
                size -= len(some) - 1
        body = [atom for atoms in alike.values() for atom in atoms]
        # Many variables give wide parts, and three of those can be joined in very many shapes.
        most = 2 if len(rule.variables()) > 4 else _LONGEST
        while len(body) > most:
            first, second, terms = _narrowest_pair(body, rule.head + tests + rule.negated)
            folded = fold((body[first], body[second]), terms)
            body = [*(atom for i, atom in enumerate(body) if i not in (first, second)), folded]
        yield from definitions
        rule = rule._replace(body=(*body, *tests))
        yield group._replace(shape=rule, predicates={p: columns[p] for p, _ in rule.atoms() if p in columns})

    def _names(self, group: Group, atoms: tuple[Atom, ...], terms: tuple[Term, ...]) -> tuple[Column, list[int]]:
        """For each row, the predicate that stands for these atoms; and the rows in which it is new."""
        pattern = terms, *(tuple(term if is_variable(term) else None for term in atom.terms) for atom in atoms)
        predicates = [group.column(atom.predicate) for atom in atoms]
        constants = [group.constant_column(term) for atom in atoms for term in atom.terms if not is_variable(term)]
        column, new_rows = Column(), []
        for row, cells in enumerate(zip(*predicates, *constants, strict=True)):
            part = self._parts.get((pattern, cells))
            if part is None:
                part = self._parts[pattern, cells] = invented(f"owl2dl_{self._name}_{len(self._parts)}", len(terms))
                new_rows.append(row)
            column.append(part)
        return column, new_rows


def _narrowest_pair(body: list[Atom], others: tuple[Atom, ...]) -> tuple[int, int, tuple[Term, ...]]:
    """The two atoms whose join is likely to be smallest, and the variables that the rest of the rule needs of it."""
    variables = [tuple(dict.fromkeys(filter(is_variable, atom.terms))) for atom in (*body, *others)]
    uses = Counter(term for terms in variables for term in terms)
    choices = []
    for (first, left), (second, right) in combinations(enumerate(variables[: len(body)]), 2):
        inside = left + tuple([term for term in right if term not in left])
        needed = tuple([term for term in inside if uses[term] > (term in left) + (term in right)])
        is_product = bool(left and right) and len(inside) == len(left) + len(right)
        choices.append((is_product, len(needed), len(inside), first, second, needed))
    return min(choices)[3:]
