"""The built-in atoms of a SWRL rule, to tests and computed atoms."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

from owl2dl.normalise.forms import Statement
from owl2dl.signature import VALUE_AT_MOST, VALUE_DIFFERS, VALUE_EQUALS, VALUE_LESS, Kind, Predicate
from owl2dl.values.built_ins.dates import PARTS
from owl2dl.values.built_ins.table import computed, inputs_of
from owl2dl.values.literals import holds, is_opaque
from owl2dl.values.sets import ValueSet

SWRLB = "http://www.w3.org/2003/11/swrlb#"
_NUMBERS = "real | float[-INF,INF] | double[-INF,INF]"
_INSTANTS = "dateTimeStamp"
"""Only within these two can different values be equal in order, as 1 and 1.0e0 are."""

Ways = list[list[Statement]]
"""A disjunction of conjunctions."""


class UnsupportedAtomError(Exception):
    pass


class Call(NamedTuple):
    iri: str
    terms: tuple[str, ...]


def translate_built_ins(calls: Sequence[Call], values: Iterable[str]) -> list[Ways]:
    """The ways in which each call can hold, given the variables that data properties bind.

    A function binds its first argument. If that is bound already, the result must be equal to it.

    >>> [[statement]], _ = translate_built_ins([Call(SWRLB + "add", ("?u", "?u", "?v"))], ["?u", "?v"])
    >>> statement.predicate.name, statement.terms
    ('add', ('?r1', '?u', '?v'))
    """
    if opaque := [term for call in calls for term in call.terms if is_opaque(term)]:
        raise UnsupportedAtomError(f"the value of the literal {opaque[0]} in a built-in is not known")
    bound = {*values, *(term for call in calls for term in call.terms if term[0] == '"')}
    fresh = (f"?r{number}" for number in count(1))
    found: list[Ways] = []
    waiting = list(calls)
    while waiting:
        ready = next(((call, ways) for call in waiting if (ways := _translate(call, bound, fresh))), None)
        if ready is None:
            raise UnsupportedAtomError(f"nothing binds the inputs of the built-in <{waiting[0].iri}>")
        waiting.remove(ready[0])
        found += ready[1]
    return found


def _translate(call: Call, bound: set[str], fresh: Iterator[str]) -> list[Ways]:
    """Nothing if the call must wait for an input. What it binds is added to `bound`."""
    name, terms = call.iri.removeprefix(SWRLB) if call.iri.startswith(SWRLB) else "", call.terms
    if len(terms) == 2 and (ways := _comparison(name, *terms)) is not None:
        return [ways] if bound.issuperset(terms) else []
    predicate = None if "." in name else computed(name, len(terms))
    if predicate is None:
        raise UnsupportedAtomError(f"the built-in <{call.iri}> with {len(terms)} arguments is not supported")
    if name in PARTS and terms[0] in bound and not bound.issuperset(terms):
        parts = (Predicate(f"{name}.{part}", 2, Kind.COMPUTED) for part in PARTS[name])
        atoms = [Statement(part, (term, terms[0])) for part, term in zip(parts, terms[1:], strict=False)]
        return [ways for atom in atoms for ways in _binding(atom, bound, fresh)]
    if not bound.issuperset(inputs := inputs_of(predicate, terms)):
        return []
    atom = Statement(predicate, terms)
    return [[[atom]]] if inputs == terms else _binding(atom, bound, fresh)


def _binding(atom: Statement, bound: set[str], fresh: Iterator[str]) -> list[Ways]:
    result, *inputs = atom.terms
    if result not in bound:
        bound.add(result)
        return [[[atom]]]
    own = next(fresh)
    return [[[Statement(atom.predicate, (own, *inputs))]], _comparison("equal", own, result) or []]


def _comparison(name: str, first: str, second: str) -> Ways | None:
    """None for any other built-in. `notEqual` is the negation of `equal`, so it holds where there is no order."""
    less, greater = Statement(VALUE_LESS, (first, second)), Statement(VALUE_LESS, (second, first))
    at_most, at_least = Statement(VALUE_AT_MOST, (first, second)), Statement(VALUE_AT_MOST, (second, first))
    unordered = [
        [Statement(VALUE_DIFFERS, (first, second)), _within(f"~({_NUMBERS} | {_INSTANTS})", first)],
        *([_within(tying, first), _within(f"~({tying})", second)] for tying in (_NUMBERS, _INSTANTS)),
    ]
    ways = {
        "equal": [[Statement(VALUE_EQUALS, (first, second))], [at_most, at_least]],
        "notEqual": [[less], [greater], *unordered],
        "lessThan": [[less]],
        "lessThanOrEqual": [[at_most]],
        "greaterThan": [[greater]],
        "greaterThanOrEqual": [[at_least]],
    }.get(name)
    return ways and [way for way in ways if not any(map(_fails, way))]


def _within(values: str, term: str) -> Statement:
    return Statement(Predicate(str(ValueSet.parse(values)), 1, Kind.TEST), (term,))


def _fails(test: Statement) -> bool:
    return all(term[0] == '"' for term in test.terms) and not holds(*test)
