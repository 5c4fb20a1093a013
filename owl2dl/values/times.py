"""xsd:dateTime and xsd:date, on the proleptic Gregorian calendar with any number of years.

The point of a time is in seconds, of a date with a zone in minutes, and of a date without one in days.
"""

from __future__ import annotations

import re
from datetime import date
from fractions import Fraction

from owl2dl.values.numbers import spell_decimal
from owl2dl.values.space import DATES, FARTHEST_ZONE, Family, Point, Value

SECONDS = {Family.LOCAL_TIME: 1, Family.ZONED_TIME: 1, Family.LOCAL_DATE: 86400, Family.ZONED_DATE: 60}
"""The seconds in each family's unit."""
ZONED = (Family.ZONED_TIME, Family.ZONED_DATE)

_DAY = r"(-?(?:[1-9][0-9]{3,19}|0[0-9]{3}))-([0-9]{2})-([0-9]{2})"
_ZONE = r"(Z|[+-](?:(?:0[0-9]|1[0-3]):[0-5][0-9]|14:00))?"
_DATE = re.compile(_DAY + _ZONE)
_TIME = re.compile(_DAY + r"T([0-9]{2}):([0-5][0-9]):([0-5][0-9](?:\.[0-9]{1,100})?)" + _ZONE)
_DAYS_IN_400_YEARS = 146097


def _days(year: str, month: str, day: str) -> int:
    cycles, rest = divmod(int(year) - 1, 400)
    return cycles * _DAYS_IN_400_YEARS + date(rest + 1, int(month), int(day)).toordinal() - 1


def _offset(zone: str) -> int:
    return 0 if zone == "Z" else int(zone[0] + "1") * (int(zone[1:3]) * 60 + int(zone[4:]))


def read_time(lexical: str) -> Value:
    """One instant in two zones is two values, as OWL 2 has it."""
    match = _TIME.fullmatch(lexical)
    if not match:
        raise ValueError(lexical)
    year, month, day, hour, minute, second, zone = match.groups()
    clock = int(hour) * 3600 + int(minute) * 60 + (Fraction(second) if "." in second else int(second))
    if clock > 86400:
        raise ValueError(lexical)
    seconds = _days(year, month, day) * 86400 + clock
    if not zone:
        return Value(Family.LOCAL_TIME, seconds)
    return Value(Family.ZONED_TIME, seconds - 60 * _offset(zone), _offset(zone) + FARTHEST_ZONE)


def read_date(lexical: str) -> Value:
    """A date with a zone is the day that starts at a given instant."""
    match = _DATE.fullmatch(lexical)
    if not match:
        raise ValueError(lexical)
    year, month, day, zone = match.groups()
    days = _days(year, month, day)
    return Value(Family.ZONED_DATE, days * 1440 - _offset(zone)) if zone else Value(Family.LOCAL_DATE, days)


def seconds_of(value: Value) -> Point:
    return value.point * SECONDS[value.family]


def spell_time(value: Value) -> str:
    offset = 0
    if value.family is Family.ZONED_TIME:
        offset = value.step - FARTHEST_ZONE
    elif value.family is Family.ZONED_DATE:
        offset = (719 - int(value.point)) % 1440 - 719
    days, clock = divmod(Fraction(seconds_of(value)) + 60 * offset, 86400)
    cycles, rest = divmod(days, _DAYS_IN_400_YEARS)
    day = date.fromordinal(rest + 1)
    year = day.year + 400 * cycles
    text = f"{'-' * (year < 0)}{abs(year):04}-{day.month:02}-{day.day:02}"
    if value.family not in DATES:
        second = clock % 60
        text += f"T{clock // 3600:02}:{clock // 60 % 60:02}:{'0' * (second < 10)}{spell_decimal(second)}"
    if value.family in ZONED:
        text += f"{'-' if offset < 0 else '+'}{abs(offset) // 60:02}:{abs(offset) % 60:02}" if offset else "Z"
    return text
