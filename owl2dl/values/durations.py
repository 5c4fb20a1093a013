"""XML Schema's durations: some months and some seconds, of one sign. They are ordered only in part."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import NamedTuple

from owl2dl.values.numbers import spell_decimal
from owl2dl.values.space import DAY, Family, Value
from owl2dl.values.times import Seconds, month_at, month_start

DURATION_TYPES = ("duration", "dayTimeDuration", "yearMonthDuration")

_COUNT = "([0-9]{1,20})"
_FORM = re.compile(
    rf"(-)?P(?!\Z)(?:{_COUNT}Y)?(?:{_COUNT}M)?(?:{_COUNT}D)?"
    rf"(?:T(?!\Z)(?:{_COUNT}H)?(?:{_COUNT}M)?(?:([0-9]{{1,20}}(?:\.[0-9]{{1,100}})?)S)?)?"
)
_REFERENCE_MONTHS = tuple(12 * year + month - 1 for year, month in ((1696, 9), (1697, 2), (1903, 3), (1903, 7)))
"""One duration is shorter than another if it ends sooner from the start of each of these."""


class Duration(NamedTuple):
    months: int
    seconds: Seconds

    def lengths(self) -> list[Seconds]:
        return [end - month_start(month) for month, end in zip(_REFERENCE_MONTHS, self.ends(), strict=True)]

    def ends(self) -> list[Seconds]:
        return [month_start(month + self.months) + self.seconds for month in _REFERENCE_MONTHS]


def month_point(months: int) -> int:
    """The line of Family.MONTHS leaves out zero, which is a number of seconds."""
    return months - 1 if months > 0 else months


def value_for(duration: Duration) -> Value:
    months, seconds = duration
    if not months:
        return Value(Family.SECONDS, seconds)
    if not seconds:
        return Value(Family.MONTHS, month_point(months))
    return Value(Family.MONTHS_AND_SECONDS, 0, text=f"{months} {seconds}")


def duration_of(value: Value) -> Duration:
    if value.family is Family.SECONDS:
        return Duration(0, Fraction(value.point))
    if value.family is Family.MONTHS:
        return Duration(int(value.point + 1 if value.point >= 0 else value.point), 0)
    months, seconds = value.text.split()
    return Duration(int(months), Fraction(seconds))


def read_duration(datatype: str, lexical: str) -> Value:
    match = _FORM.fullmatch(lexical)
    if not match:
        raise ValueError(lexical)
    minus, *fields = match.groups()
    forbidden = {"duration": [], "dayTimeDuration": fields[:2], "yearMonthDuration": fields[2:]}[datatype]
    if any(forbidden):
        raise ValueError(lexical)
    years, months, days, hours, minutes = (int(field or 0) for field in fields[:5])
    seconds = days * DAY + hours * 3600 + minutes * 60 + Fraction(fields[5] or 0)
    sign = -1 if minus else 1
    return value_for(Duration(sign * (12 * years + months), sign * seconds))


def spell_duration(value: Value) -> str:
    """
    >>> spell_duration(read_duration("duration", "-P14MT36H0.50S"))
    '-P1Y2M1DT12H0.5S'
    """
    duration = duration_of(value)
    months, seconds = abs(duration.months), max(duration.seconds, -duration.seconds)
    days = {"Y": months // 12, "M": months % 12, "D": seconds // DAY}
    clock = {"H": seconds // 3600 % 24, "M": seconds // 60 % 60, "S": seconds % 60}
    before, after = ("".join(f"{spell_decimal(n)}{unit}" for unit, n in part.items() if n) for part in (days, clock))
    sign = "-" if min(duration) < 0 else ""
    return f"{sign}P{before}T{after or '0S'}" if after or not before else f"{sign}P{before}"


def compare_durations(first: Duration, second: Duration) -> int | None:
    if first == second:
        return 0
    leads = [one - other for one, other in zip(first.ends(), second.ends(), strict=True)]
    return 1 if min(leads) > 0 else -1 if max(leads) < 0 else None


def nearest_beyond(limit: Duration, *, upwards: bool) -> tuple[int, Seconds]:
    """The months, and the seconds, that a duration of only those must pass to be longer, or shorter, than the limit."""
    ends = list(zip(_REFERENCE_MONTHS, limit.ends(), strict=True))
    seconds = limit.lengths()
    if upwards:
        return max(month_at(end) - month for month, end in ends), max(seconds)
    begun = [month_at(end) - month + (0 if month_start(month_at(end)) == end else 1) for month, end in ends]
    return min(begun), min(seconds)
