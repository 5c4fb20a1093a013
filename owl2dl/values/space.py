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
    LANGUAGE = 11
    NC_NAME = 12
    NAME = 13
    NAME_TOKEN = 14
    TOKEN = 15
    NORMALISED = 16
    STRING = 17
    TAGGED = 18
    URI = 19
    HEX = 20
    BASE64 = 21
    XML = 22
    OTHER = 23
    """The values outside every datatype that is known here."""


def _families(first: Family, last: Family) -> tuple[Family, ...]:
    return tuple(family for family in Family if first <= family <= last)


NUMBERS = _families(Family.INTEGER, Family.REAL)
FLOATING = (Family.FLOAT, Family.DOUBLE)
TIMES = (Family.LOCAL_TIME, Family.ZONED_TIME)
DATES = (Family.LOCAL_DATE, Family.ZONED_DATE)
STRINGS = _families(Family.LANGUAGE, Family.STRING)
BINARIES = (Family.HEX, Family.BASE64)
BY_LENGTH = frozenset(_families(Family.LANGUAGE, Family.OTHER))
"""The place of such a value is its length, which it shares with others."""

Point = int | Fraction | float
"""A float only for the two infinite ends."""
Cut = tuple[Point, int]
"""The place just before the value with this point and step."""

FARTHEST_ZONE = 14 * 60
STEPS = {Family.ZONED_TIME: 2 * FARTHEST_ZONE + 1} | dict.fromkeys((*NUMBERS[1:], Family.LOCAL_TIME), 1)
"""For the families whose points are dense, how many values share a point: an instant has one for each time zone."""
INFINITY = {Family.FLOAT: 0x7F800000, Family.DOUBLE: 0x7FF0000000000000}
"""Floating-point numbers are counted off from 0.0 upwards and from -0.0, which is -1, downwards. NaN follows INF."""

BOTTOM: Cut = (-inf, 0)
TOP: Cut = (inf, 0)


def _extent(family: Family) -> tuple[Cut, Cut]:
    if family in FLOATING:
        return (-INFINITY[family] - 1, 0), (INFINITY[family] + 2, 0)
    if family is Family.BOOLEAN:
        return (0, 0), (2, 0)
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
        return self.family in BY_LENGTH and (self.point != 0 or self.family in (Family.TAGGED, Family.XML))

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
