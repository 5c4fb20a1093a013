"""Literals by value, and the meaning of the tests that rules apply to them."""

from __future__ import annotations

from collections.abc import Sequence

from owl2dl.signature import DISTINCT, VALUE_AT_MOST, VALUE_DIFFERS, VALUE_EQUALS, VALUE_LESS, Predicate
from owl2dl.values.durations import compare_durations, duration_of
from owl2dl.values.lexical import term_for, value_of
from owl2dl.values.numbers import as_written
from owl2dl.values.sets import ValueSet
from owl2dl.values.space import DURATIONS, FARTHEST_ZONE, FLOATING, NUMBERS, STRINGS, Family, Point, Value
from owl2dl.values.terms import iri_term, parse_term, term_of
from owl2dl.values.times import CALENDAR_OF, seconds_of

__all__ = ["canonical", "compare", "holds", "iri_term", "is_opaque", "parse_term", "term_of"]


def canonical(term: str) -> str:
    """One term for each value. Opaque literals, IRIs and blank nodes stay as they are.

    >>> canonical('"07.0"^^<http://www.w3.org/2001/XMLSchema#decimal>')
    '"7"^^<http://www.w3.org/2001/XMLSchema#integer>'
    """
    if term[0] != '"' or (term[-1] == '"' and "\\" not in term and term.isprintable()):
        return term
    value = value_of(term)
    return term if value is None else term_for(value)


def holds(test: Predicate, terms: Sequence[str]) -> bool:
    """Whether a test certainly holds of these N-Triples terms."""
    if test == DISTINCT:
        return terms[0] != terms[1] and terms[0][0] != '"' and terms[1][0] != '"'
    if any(term[0] != '"' for term in terms):
        return False
    if test.arity == 1:
        return ValueSet.parse(test.name).contains(terms[0])
    if test == VALUE_EQUALS:
        return canonical(terms[0]) == canonical(terms[1])
    if test not in (VALUE_DIFFERS, VALUE_LESS, VALUE_AT_MOST):
        raise ValueError(f"{test.name} is not a test")
    first, second = value_of(terms[0]), value_of(terms[1])
    if first is None or second is None:
        return False
    if test == VALUE_DIFFERS:
        return first != second
    return compare(first, second) in ((-1,) if test == VALUE_LESS else (-1, 0))


def is_opaque(term: str) -> bool:
    """Whether this is a literal that is ill-formed, or of an unknown datatype."""
    return term[0] == '"' and term[-1] == ">" and value_of(term) is None


def compare(first: Value, second: Value) -> int | None:
    """-1, 0 or 1 as SWRL's built-ins order two values, or None if they are not comparable.

    Numbers of all types compare as they are written, so 0.1 and 0.1e0 tie. Strings go by code point.
    """
    families = {first.family, second.family}
    if families == {Family.BOOLEAN}:
        return _sign(first.point, second.point)
    if families <= {*NUMBERS, *FLOATING}:
        left, right = as_written(first), as_written(second)
        return None if left is None or right is None else _sign(left, right)
    if families <= {*STRINGS}:
        return (first.text > second.text) - (first.text < second.text)
    if families <= {*DURATIONS}:
        return compare_durations(duration_of(first), duration_of(second))
    if first.family in CALENDAR_OF and CALENDAR_OF[first.family] == CALENDAR_OF.get(second.family):
        lead = seconds_of(first) - seconds_of(second)
        return _sign(lead, 0) if len(families) == 1 or max(lead, -lead) > FARTHEST_ZONE * 60 else None
    return None


def _sign(left: Point, right: Point) -> int:
    return (left > right) - (left < right)
