"""The built-ins by name, applied to literals."""

from __future__ import annotations

from collections.abc import Sequence

from owl2dl.signature import XSD, Kind, Predicate
from owl2dl.values.built_ins.arithmetic import ARITHMETIC
from owl2dl.values.built_ins.dates import DATES
from owl2dl.values.built_ins.definition import GiveUpError
from owl2dl.values.built_ins.strings import STRINGS
from owl2dl.values.lexical import spell, term_for, value_of
from owl2dl.values.space import Family, Value

BUILT_INS = ARITHMETIC | STRINGS | DATES
_DURATION_TYPES = {Family.MONTHS: "yearMonthDuration", Family.SECONDS: "dayTimeDuration"}


def computed(name: str, arity: int) -> Predicate | None:
    """The predicate of a built-in, if there is one of this name that takes so many arguments."""
    return Predicate(name, arity, Kind.COMPUTED) if name in BUILT_INS and BUILT_INS[name].takes(arity) else None


def inputs_of(predicate: Predicate, terms: Sequence[str]) -> tuple[str, ...]:
    """The terms of an atom that must be bound before it can be worked out."""
    is_condition = predicate.name in BUILT_INS and BUILT_INS[predicate.name].is_condition
    return tuple(terms if is_condition else terms[1:])


def results(predicate: Predicate, inputs: Sequence[str]) -> list[tuple[str, ...]]:
    """What comes before the inputs in each row of the table that has them: a result, or for a condition nothing.

    Raises GiveUpError if that is not known.

    >>> results(computed("tokenize", 3), ['"a, b"', '", *"']), results(computed("contains", 2), ['"ab"', '"b"'])
    ([('"a"',), ('"b"',)], [()])
    """
    if not computed(predicate.name, predicate.arity):
        raise GiveUpError("there is no such built-in")
    if any(term[0] != '"' for term in inputs):
        return []
    built_in, values = BUILT_INS[predicate.name], []
    for position, term in enumerate(inputs):
        if (value := value_of(term)) is None:
            raise GiveUpError(f"the value of the literal {term} is not known")
        if value.family not in built_in.inputs[min(position, len(built_in.inputs) - 1)]:
            return []
        values.append(value)
    try:
        outcome = built_in.apply(*values)
    except (ValueError, ArithmeticError):
        return []
    if isinstance(outcome, bool):
        return [()] if outcome else []
    return [(_term(value),) for value in dict.fromkeys(outcome if isinstance(outcome, list) else [outcome])]


def _term(value: Value) -> str:
    if value.family in _DURATION_TYPES:
        term = f'"{spell(value)}"^^<{XSD}{_DURATION_TYPES[value.family]}>'
    else:
        term = term_for(value)
    if value_of(term) != value:
        raise GiveUpError("a result has too many digits")
    return term
