"""The data domain, cut into disjoint families. The values of each family have places on a line."""

from __future__ import annotations

from enum import IntEnum
from fractions import Fraction
from math import inf
from typing import NamedTuple


class Family(IntEnum):
    """Where datatypes nest, a family is what one adds to the one before it: DECIMAL holds no integer."""

    INTEGER = 0
    DECIMAL = 1
    RATIONAL = 2
    REAL = 3
    FLOAT = 4
    DOUBLE = 5
    BOOLEAN = 6
    LOCAL_TIME = 7
    ZONED_TIME = 8
    LOCAL_DATE = 9
    ZONED_DATE = 10
    LOCAL_CLOCK = 11
    ZONED_CLOCK = 12
    LOCAL_YEAR = 13
    ZONED_YEAR = 14
    LOCAL_YEAR_MONTH = 15
    ZONED_YEAR_MONTH = 16
    LOCAL_MONTH = 17
    ZONED_MONTH = 18
    LOCAL_MONTH_DAY = 19
    ZONED_MONTH_DAY = 20
    LOCAL_DAY = 21
    ZONED_DAY = 22
    MONTHS = 23
    """The durations of whole months, but for zero."""
    SECONDS = 24
    """The durations with no months."""
    LANGUAGE = 25
    NC_NAME = 26
    NAME = 27
    NAME_TOKEN = 28
    TOKEN = 29
    NORMALISED = 30
    STRING = 31
    TAGGED = 32
    URI = 33
    HEX = 34
    BASE64 = 35
    XML = 36
    MONTHS_AND_SECONDS = 37
    OTHER = 38
    """The values outside every datatype that is known here."""


def _families(first: Family, last: Family) -> tuple[Family, ...]:
    return tuple(family for family in Family if first <= family <= last)


NUMBERS = _families(Family.INTEGER, Family.REAL)
FLOATING = (Family.FLOAT, Family.DOUBLE)
DURATIONS = (Family.MONTHS, Family.SECONDS, Family.MONTHS_AND_SECONDS)
STRINGS = _families(Family.LANGUAGE, Family.STRING)
BINARIES = (Family.HEX, Family.BASE64)
BY_LENGTH = frozenset(_families(Family.LANGUAGE, Family.OTHER))
"""The place of such a value is its length, or 0 if it has none, which it shares with others."""

Point = int | Fraction | float
"""A float only for the two infinite ends."""
Cut = tuple[Point, int]
"""The place just before the value with this point and step."""

DAY = 86400
FARTHEST_ZONE = 14 * 60
ZONES = 2 * FARTHEST_ZONE + 1
_DENSE = (*NUMBERS[1:], Family.LOCAL_TIME, Family.LOCAL_CLOCK, Family.ZONED_CLOCK, Family.SECONDS)
STEPS = {Family.ZONED_TIME: ZONES} | dict.fromkeys(_DENSE, 1)
"""For the families whose points are dense, how many values share a point: an instant has one for each time zone."""
INFINITY = {Family.FLOAT: 0x7F800000, Family.DOUBLE: 0x7FF0000000000000}
"""Floating-point numbers are counted off from 0.0 upwards and from -0.0, which is -1, downwards. NaN follows INF."""

BOTTOM: Cut = (-inf, 0)
TOP: Cut = (inf, 0)
BOUNDED = {
    Family.BOOLEAN: (0, 2),
    Family.LOCAL_CLOCK: (0, DAY),
    Family.ZONED_CLOCK: (-60 * FARTHEST_ZONE, DAY + 60 * FARTHEST_ZONE),
    Family.LOCAL_MONTH: (0, 12),
    Family.ZONED_MONTH: (0, 12 * ZONES),
    Family.LOCAL_MONTH_DAY: (0, 366),
    Family.ZONED_MONTH_DAY: (-FARTHEST_ZONE, 365 * 1440 + FARTHEST_ZONE + 1),
    Family.LOCAL_DAY: (0, 31),
    Family.ZONED_DAY: (-FARTHEST_ZONE, 30 * 1440 + FARTHEST_ZONE + 1),
}
"""The first point, and the one past the last. `times.Calendar` has the units."""


def _extent(family: Family) -> tuple[Cut, Cut]:
    if family in FLOATING:
        return (-INFINITY[family] - 1, 0), (INFINITY[family] + 2, 0)
    if family in BOUNDED:
        return (BOUNDED[family][0], 0), (BOUNDED[family][1], 0)
    if family in STRINGS and family is not Family.TOKEN:
        return (1, 0), TOP
    return (0, 0) if family in BY_LENGTH else BOTTOM, TOP


EXTENT = tuple(_extent(family) for family in Family)


class Value(NamedTuple):
    family: Family
    point: Point
    step: int = 0
    text: str = ""
    """What tells apart values of one length: the characters, or the octets in hexadecimal."""
    language: str = ""

    @property
    def place(self) -> Cut:
        return self.point, self.step

    @property
    def shares_place(self) -> bool:
        is_crowded = self.point != 0 or self.family in (Family.TAGGED, Family.XML, Family.MONTHS_AND_SECONDS)
        return self.family in BY_LENGTH and is_crowded

    @property
    def next_place(self) -> Cut:
        return (self.point, self.step + 1) if self.family in STEPS else (self.point + 1, 0)


def number(amount: int | Fraction) -> Value:
    denominator = amount.denominator
    if denominator == 1:
        return Value(Family.INTEGER, amount.numerator)
    is_decimal = pow(10, denominator.bit_length(), denominator) == 0
    return Value(Family.DECIMAL if is_decimal else Family.RATIONAL, amount)


def cut_at(family: Family, point: Point, *, after: bool) -> Cut:
    """The one spelling of the place just before, or just after, all of a family's values at a point."""
    if isinstance(point, float):
        return point, 0
    if family not in STEPS:
        return int(point // 1 + 1 if after else -(-point // 1)), 0
    if family in NUMBERS and number(point).family is not family:
        return point, 0
    return point, STEPS[family] if after else 0
