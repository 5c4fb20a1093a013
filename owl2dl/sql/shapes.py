"""Rules that differ only in their predicates and constants have one shape, and can run as one join."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from itertools import combinations
from typing import NamedTuple

from owl2dl.ddlog.program import Rule
from owl2dl.signature import Kind, Predicate, invented
from owl2dl.skolem.clauses import Atom, Term, is_variable

Pattern = tuple[int | None, ...]
"""The terms of an atom: the number of a variable, or None for a constant."""


class Shape(NamedTuple):
    head: tuple[Pattern, ...]
    body: tuple[Pattern, ...]
    tests: tuple[tuple[Predicate, Pattern], ...]
    """Tests are part of the shape, because an engine computes them in place of looking them up."""


class Filling(NamedTuple):
    """What makes a rule of a shape. Both tuples run through the head, the body and then the tests."""

    predicates: tuple[Predicate, ...]
    constants: tuple[Term, ...]


def group_by_shape(rules: Iterable[Rule]) -> dict[Shape, list[Filling]]:
    """The shapes in order of first occurrence, each with its distinct rules.

    >>> a, b, c = (Atom(invented(name), ("?x",)) for name in "abc")
    >>> {shape.body: len(rules) for shape, rules in group_by_shape([Rule((a,), (b,)), Rule((b,), (c,))]).items()}
    {((0,),): 2}
    """
    groups: dict[Shape, dict[Filling, None]] = {}
    for rule in rules:
        shape, filling = shape_of(rule)
        groups.setdefault(shape, {})[filling] = None
    return {shape: list(fillings) for shape, fillings in groups.items()}


def shape_of(rule: Rule) -> tuple[Shape, Filling]:
    numbers: dict[Term, int] = {}

    def pattern(atom: Atom) -> Pattern:
        return tuple(numbers.setdefault(term, len(numbers)) if is_variable(term) else None for term in atom.terms)

    head = tuple(map(pattern, rule.head))
    tests = [atom for atom in rule.body if atom.predicate.kind is Kind.TEST]
    body = [atom for atom in rule.body if atom.predicate.kind is not Kind.TEST]
    # Wide atoms number most variables, and then the narrow ones can be put in order by those numbers.
    body.sort(key=lambda atom: (-len(atom.terms), [numbers.get(term, len(numbers)) for term in atom.terms]))
    patterns = [pattern(atom) for atom in body]
    order = sorted(range(len(body)), key=lambda i: (-len(patterns[i]), [-1 if n is None else n for n in patterns[i]]))
    atoms = [*rule.head, *(body[i] for i in order)]
    shape = Shape(head, tuple(patterns[i] for i in order), tuple((test.predicate, pattern(test)) for test in tests))
    constants = tuple(term for atom in atoms + tests for term in atom.terms if not is_variable(term))
    return shape, Filling(tuple(atom.predicate for atom in atoms), constants)


def split_long_bodies(rules: Iterable[Rule], longest: int = 3) -> list[Rule]:
    """Equivalent rules with at most `longest` body atoms besides tests, so that there are few shapes."""
    short: list[Rule] = []
    names: dict[tuple[tuple[Atom, ...], tuple[Term, ...]], Atom] = {}

    def fold(atoms: tuple[Atom, ...], terms: tuple[Term, ...], rule: Rule) -> Atom:
        if (atoms, terms) not in names:
            names[atoms, terms] = Atom(invented(f"owl2dl_part_{len(names)}", len(terms)), terms)
            short.append(Rule((names[atoms, terms],), atoms, rule.sources))
        return names[atoms, terms]

    for rule in rules:
        if len(rule.body) <= longest:
            short.append(rule)
            continue
        tests = tuple(atom for atom in rule.body if atom.predicate.kind is Kind.TEST)
        alike: dict[tuple[Term, ...], list[Atom]] = {}
        for atom in rule.body:
            if atom.predicate.kind is not Kind.TEST:
                alike.setdefault(atom.terms, []).append(atom)
        size = len(rule.body) - len(tests)
        for terms, atoms in alike.items():
            while size > longest and len(atoms) > 1:
                part = tuple(atoms[:longest])
                atoms[:] = [*atoms[longest:], fold(part, tuple(dict.fromkeys(filter(is_variable, terms))), rule)]
                size -= len(part) - 1
        body = [atom for atoms in alike.values() for atom in atoms]
        # Many variables give wide parts, and three of those can be joined in very many shapes.
        most = 2 if len(rule.variables()) > 4 else longest
        while len(body) > most:
            first, second, terms = _narrowest_pair(body, rule.head + tests)
            folded = fold((body[first], body[second]), terms, rule)
            body = [*(atom for i, atom in enumerate(body) if i not in (first, second)), folded]
        short.append(rule._replace(body=(*body, *tests)))
    return short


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
