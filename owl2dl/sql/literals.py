"""Which literals need their values worked out. Most only pass through the rules, and Python never sees them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from owl2dl.ddlog.literal_flow import Column, readers_of, readings
from owl2dl.ddlog.program import Rule
from owl2dl.signature import Kind, Predicate
from owl2dl.skolem.clauses import Atom, is_literal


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
    readers = readers_of(rules if columns else ())
    uses = {}
    for column in columns:
        users = {atom.predicate for reading in readings(column, readers) for atom in reading.users}
        joined = any(user.kind is not Kind.TEST for user in users)
        tests = sorted(user for user in users if user.kind is Kind.TEST and user.arity == 1)
        if joined or tests:
            uses[column] = Use(joined, tuple(tests))
    return uses
