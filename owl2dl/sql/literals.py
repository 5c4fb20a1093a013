"""Which literals need their values worked out. Most only pass through the rules, and Python never sees them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from owl2dl.ddlog.literal_flow import Column, copies, readers_of, readings
from owl2dl.ddlog.program import Rule
from owl2dl.notes import Gap, Reason
from owl2dl.signature import Kind, Predicate
from owl2dl.skolem.clauses import Atom, is_literal
from owl2dl.values.sets import ValueSet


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
    # A value that the rules supply must meet its spellings in the data, or it would be written twice.
    own = [column for column in columns if column[0].kind is not Kind.DATA_PROPERTY]
    own += [(predicate, 0) for predicate in readers if predicate.kind is Kind.COMPUTED]
    supplied = {copy for column in own for copy in copies(column, readers) if copy[0].kind is Kind.DATA_PROPERTY}
    uses = {}
    for column in columns:
        users = {atom.predicate for reading in readings(column, readers) for atom in reading.users}
        joined = any(user.kind is not Kind.TEST for user in users)
        joined |= bool(supplied) and not supplied.isdisjoint(copies(column, readers))
        tests = sorted(user for user in users if user.kind is Kind.TEST and user.arity == 1)
        if joined or tests:
            uses[column] = Use(joined, tuple(tests))
    return uses


def opaque_gaps(
    rules: Sequence[Rule], in_columns: Mapping[Column, Sequence[str]], compared: Mapping[Predicate, str]
) -> Iterator[Gap]:
    """A gap for each rule that may have failed on an opaque literal: in a column, or in a comparison that was made."""
    if not in_columns and not compared:
        return
    readers = readers_of(rules)
    doubted = {rule: term for test, term in compared.items() for rule in readers.get(test, ())}
    for column, terms in in_columns.items():
        for rule, _, users in readings(column, readers):
            undecided = (term for user in users for term in terms if _cannot_tell(user.predicate, term))
            if term := next(undecided, None):
                doubted.setdefault(rule, term)
    for rule, term in doubted.items():
        writes = frozenset(atom.predicate for atom in rule.head)
        yield Gap(Reason.DATATYPE, f"the value of the literal {term} is not known", rule.sources, writes)


def _cannot_tell(user: Predicate, term: str) -> bool:
    """A built-in or a comparison reports for itself, when it gets the literal."""
    if user.kind is Kind.TEST:
        return user.arity == 1 and not ValueSet.parse(user.name).decides(term)
    return user.kind is not Kind.COMPUTED
