"""Reading and spelling numbers. The readers raise ValueError on an ill-formed one."""

from __future__ import annotations

import re
import struct
from decimal import Decimal
from fractions import Fraction
from math import inf, isinf, isnan, nan

from owl2dl.values.space import INFINITY, Family, Point, Value, number

INTEGER_TYPES: dict[str, tuple[Point, Point]] = {
    "integer": (-inf, inf),
    "nonNegativeInteger": (0, inf),
    "positiveInteger": (1, inf),
    "nonPositiveInteger": (-inf, 0),
    "negativeInteger": (-inf, -1),
    "long": (-(2**63), 2**63 - 1),
    "int": (-(2**31), 2**31 - 1),
    "short": (-(2**15), 2**15 - 1),
    "byte": (-(2**7), 2**7 - 1),
    "unsignedLong": (0, 2**64 - 1),
    "unsignedInt": (0, 2**32 - 1),
    "unsignedShort": (0, 2**16 - 1),
    "unsignedByte": (0, 2**8 - 1),
}

_DIGITS = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)"
_INTEGER = re.compile(r"[+-]?[0-9]+")
_DECIMAL = re.compile(_DIGITS)
_RATIONAL = re.compile(r"[+-]?[0-9]+/0*[1-9][0-9]*")
_FLOATING = re.compile(_DIGITS + r"(?:[eE][+-]?[0-9]+)?|[+-]?INF|NaN")
_FORMATS = {Family.FLOAT: (">f", ">I", 1 << 31), Family.DOUBLE: (">d", ">Q", 1 << 63)}
_LONGEST_NUMBER = 1000
"""Python refuses to convert very long numbers, in either direction."""


def _checked(form: re.Pattern[str], lexical: str) -> str:
    if len(lexical) > _LONGEST_NUMBER or not form.fullmatch(lexical):
        raise ValueError(lexical)
    return lexical


def read_integer(datatype: str, lexical: str) -> Value:
    least, greatest = INTEGER_TYPES[datatype]
    amount = int(_checked(_INTEGER, lexical))
    if not least <= amount <= greatest:
        raise ValueError(lexical)
    return Value(Family.INTEGER, amount)


def read_decimal(lexical: str) -> Value:
    return number(Fraction(_checked(_DECIMAL, lexical)))


def read_rational(lexical: str) -> Value:
    return number(Fraction(_checked(_RATIONAL, lexical)))


def read_floating(family: Family, lexical: str) -> Value:
    amount = float(_checked(_FLOATING, lexical))
    value = floating(family, amount)
    if family is Family.FLOAT and not isnan(amount) and (rounded := amount_of(value)) != amount:
        # Rounding to a double first can make a tie between two floats where the text has none.
        other = Value(family, value.point + (1 if amount > rounded else -1))
        if (rounded + amount_of(other)) / 2 == amount and (exact := Decimal(lexical)) != Decimal(amount):
            return max(value, other) if exact > Decimal(amount) else min(value, other)
    return value


def floating(family: Family, amount: float) -> Value:
    """The nearest float or double."""
    if isnan(amount):
        return Value(family, INFINITY[family] + 1)
    as_number, as_bits, sign = _FORMATS[family]
    try:
        packed = struct.pack(as_number, amount)
    except OverflowError:
        packed = struct.pack(as_number, amount * inf)
    (bits,) = struct.unpack(as_bits, packed)
    return Value(family, bits if bits < sign else sign - bits - 1)


def amount_of(value: Value) -> float:
    """The number that a float or double stands for."""
    as_number, as_bits, sign = _FORMATS[value.family]
    if value.point > INFINITY[value.family]:
        return nan
    bits = value.point if value.point >= 0 else sign - value.point - 1
    return float(struct.unpack(as_number, struct.pack(as_bits, bits))[0])


def spell_decimal(amount: int | Fraction) -> str:
    """
    >>> spell_decimal(Fraction(-1, 8)), spell_decimal(Fraction(100))
    ('-0.125', '100')
    """
    if amount.denominator == 1:
        return str(amount.numerator)
    places = amount.denominator.bit_length()
    whole, rest = divmod(abs(amount.numerator), amount.denominator)
    digits = str(rest * 10**places // amount.denominator).zfill(places).rstrip("0")
    return f"{'-' * (amount < 0)}{whole}.{digits}"


def spell_number(value: Value) -> str:
    amount = Fraction(value.point)
    return str(amount) if value.family is Family.RATIONAL else spell_decimal(amount)


def spell_floating(value: Value) -> str:
    amount = amount_of(value)
    if isnan(amount):
        return "NaN"
    if isinf(amount):
        return "INF" if amount > 0 else "-INF"
    if value.family is Family.DOUBLE:
        return repr(amount)
    candidates = (repr(float(f"{amount:.{digits}e}")) for digits in range(9))
    return next(text for text in candidates if read_floating(Family.FLOAT, text) == value)


def as_written(value: Value) -> Point | None:
    """A number of any type, with a float or double taken for its shortest decimal. None for NaN."""
    if value.family not in INFINITY:
        return value.point
    amount = amount_of(value)
    return None if isnan(amount) else amount if isinf(amount) else Fraction(spell_floating(value))
