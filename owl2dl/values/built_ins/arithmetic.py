"""Arithmetic. It is exact on integers and decimals; a float or a double among the inputs makes the result one."""

from __future__ import annotations

import decimal
import math
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import partial, reduce
from typing import Any

from owl2dl.values.built_ins.definition import BuiltIn, GiveUpError
from owl2dl.values.numbers import amount_of, floating
from owl2dl.values.space import FLOATING, NUMBERS, Family, Value, number

NUMBER = (*NUMBERS, *FLOATING)
INTEGER = (Family.INTEGER,)

_QUOTIENTS = decimal.Context(prec=34)
"""A quotient of decimals that does not end is rounded, so that it is a decimal too."""
_MOST_BITS = 3000
"""A larger number has too many digits to be read again."""


def exact(value: Value) -> Fraction:
    """Raises ValueError or OverflowError on NaN and the infinities."""
    return Fraction(amount_of(value) if value.family in FLOATING else value.point)


def _as(family: Family, value: Value) -> float:
    if value.family in FLOATING:
        return amount_of(value)
    try:
        return amount_of(floating(family, float(value.point)))
    except OverflowError:
        return math.inf if value.point > 0 else -math.inf


def _exact_result(amount: Fraction, *inputs: Value) -> Value:
    if max(amount.numerator.bit_length(), amount.denominator.bit_length()) > _MOST_BITS:
        raise GiveUpError("a number grew too long")
    result = number(amount)
    if result.family is Family.RATIONAL and all(value.family is not Family.RATIONAL for value in inputs):
        return number(Fraction(_QUOTIENTS.divide(amount.numerator, amount.denominator)))
    return result


def _promoted(operation: Callable[..., Any], *inputs: Value) -> Value:
    widest = max(value.family for value in inputs)
    if widest in FLOATING:
        return floating(widest, operation(*(_as(widest, value) for value in inputs)))
    return _exact_result(Fraction(operation(*map(exact, inputs))), *inputs)


def _folded(operation: Callable[..., Any], *inputs: Value) -> Value:
    return reduce(partial(_promoted, operation), inputs)


def _divide(dividend: Any, divisor: Any) -> Any:
    if isinstance(divisor, float) and divisor == 0:
        return dividend * math.copysign(math.inf, divisor)
    return dividend / divisor


def _integer_divide(dividend: Value, divisor: Value) -> Value:
    if dividend.family in FLOATING or divisor.family in FLOATING:
        return number(math.trunc(exact(_promoted(operator.truediv, dividend, divisor))))
    return _exact_result(Fraction(math.trunc(exact(dividend) / exact(divisor))))


def _mod(dividend: Any, divisor: Any) -> Any:
    """The remainder has the sign of the dividend."""
    if isinstance(dividend, float):
        return math.nan if divisor == 0 or math.isinf(dividend) else math.fmod(dividend, divisor)
    return dividend - divisor * math.trunc(dividend / divisor)


def _pow(base: Value, exponent: Value) -> Value:
    if base.family in NUMBERS and exponent.family is Family.INTEGER:
        amount = exact(base)
        power, bits = int(exponent.point), max(amount.numerator.bit_length(), amount.denominator.bit_length())
        if abs(power) * (bits - 1) > _MOST_BITS:
            raise GiveUpError("a number grew too long")
        return _exact_result(amount**power, base)
    widest = max(base.family, exponent.family)
    family = widest if widest in FLOATING else Family.DOUBLE
    try:
        return floating(family, math.pow(_as(family, base), _as(family, exponent)))
    except (ValueError, OverflowError):
        raise GiveUpError("a power is not a finite number") from None


def _rounded(rounding: Callable[[Fraction], Any], value: Value) -> Value:
    if value.family not in FLOATING:
        return number(Fraction(rounding(exact(value))))
    amount = amount_of(value)
    if not math.isfinite(amount):
        return value
    return floating(value.family, math.copysign(rounding(Fraction(amount)), amount))


def round_half_up(amount: Fraction) -> int:
    return math.floor(amount + Fraction(1, 2))


def _round_half_to_even(value: Value, places: Value | None = None) -> Value:
    digits = int(places.point) if places else 0
    if abs(digits) > _MOST_BITS:
        raise GiveUpError("a number grew too long")
    return _rounded(lambda amount: round(amount, digits), value)


def _trigonometric(function: Callable[[float], float], angle: Value) -> Value:
    radians = _as(Family.DOUBLE, angle)
    return floating(Family.DOUBLE, function(radians) if math.isfinite(radians) else math.nan)


ARITHMETIC = {
    "add": BuiltIn(partial(_folded, operator.add), (NUMBER,), repeats=True),
    "multiply": BuiltIn(partial(_folded, operator.mul), (NUMBER,), repeats=True),
    "subtract": BuiltIn(partial(_promoted, operator.sub), (NUMBER, NUMBER)),
    "divide": BuiltIn(partial(_promoted, _divide), (NUMBER, NUMBER)),
    "integerDivide": BuiltIn(_integer_divide, (NUMBER, NUMBER)),
    "mod": BuiltIn(partial(_promoted, _mod), (NUMBER, NUMBER)),
    "pow": BuiltIn(_pow, (NUMBER, NUMBER)),
    "unaryPlus": BuiltIn(lambda value: value, (NUMBER,)),
    "unaryMinus": BuiltIn(partial(_promoted, operator.neg), (NUMBER,)),
    "abs": BuiltIn(partial(_promoted, abs), (NUMBER,)),
    "ceiling": BuiltIn(partial(_rounded, math.ceil), (NUMBER,)),
    "floor": BuiltIn(partial(_rounded, math.floor), (NUMBER,)),
    "round": BuiltIn(partial(_rounded, round_half_up), (NUMBER,)),
    "roundHalfToEven": BuiltIn(_round_half_to_even, (NUMBER, INTEGER), optional=1),
    "sin": BuiltIn(partial(_trigonometric, math.sin), (NUMBER,)),
    "cos": BuiltIn(partial(_trigonometric, math.cos), (NUMBER,)),
    "tan": BuiltIn(partial(_trigonometric, math.tan), (NUMBER,)),
    "booleanNot": BuiltIn(lambda truth: Value(Family.BOOLEAN, 1 - truth.point), ((Family.BOOLEAN,),)),
}
