"""Which literals need their values worked out. Most only pass through the rules, and Python never sees them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from owl2dl.ddlog.program import Rule
from owl2dl.signature import Kind, Predicate
from owl2dl.skolem.clauses import Atom, is_literal

Column = tuple[Predicate, int]


class Use(NamedTuple):
    joined: bool
    tests: tuple[Predicate, ...]
    """The unary ones."""


def literal_columns(facts: Iterable[Atom]) -> dict[Column, list[str]]:
    columns = defaultdict(list)
    for predicate, terms in facts:
        for position, term in enumerate(terms):
            if is_literal(term):
                columns[predicate, position].append(term)
    return dict(columns)


def literal_uses(rules: Iterable[Rule], columns: Iterable[Column]) -> dict[Column, Use]:
    """What the rules may do with a literal that starts in each column. Columns with no use are left out."""
    columns = list(columns)
    readers: dict[Predicate, list[Rule]] = defaultdict(list)
    for rule in rules if columns else ():
        for atom in rule.body:
            readers[atom.predicate].append(rule)
    uses = {}
    for column in columns:
        joined, reached, seen = False, [column], {column}
        tests: set[Predicate] = set()
        for predicate, position in reached:
            for rule in readers[predicate]:
                for variable in (atom.terms[position] for atom in rule.body if atom.predicate == predicate):
                    using = [atom.predicate for atom in rule.body for term in atom.terms if term == variable]
                    joined |= sum(other.kind is not Kind.TEST for other in using) > 1
                    tests.update(other for other in using if other.kind is Kind.TEST and other.arity == 1)
                    copies = {(p, i) for p, terms in rule.head for i, term in enumerate(terms) if term == variable}
                    reached += copies - seen
                    seen |= copies
        if joined or tests:
            uses[column] = Use(joined, tuple(sorted(tests)))
    return uses
