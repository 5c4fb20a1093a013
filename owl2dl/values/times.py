"""XML Schema's dates and times, on the proleptic Gregorian calendar with any number of years.

A value is ordered by the instant at which it starts. What its datatype leaves out is taken from 1972-01-01, which
begins a leap year and a long month.
"""

from __future__ import annotations

import re
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from owl2dl.values.numbers import spell_decimal
from owl2dl.values.space import DAY, FARTHEST_ZONE, ZONES, Family, Point, Value

Seconds = int | Fraction


class Moment(NamedTuple):
    """The fields of a date and time."""

    year: int = 1972
    month: int = 1
    day: int = 1
    clock: Seconds = 0
    """Since midnight."""
    zone: int | None = None
    """In minutes east of UTC."""


class Calendar(NamedTuple):
    """A datatype. Its points are seconds, days or months; with a zone, days and months are counted in minutes."""

    name: str
    local: Family
    zoned: Family
    layout: str
    months: int = 0
    """How many months a value lasts, if it is measured in those."""

    @property
    def has_clock(self) -> bool:
        return "{clock}" in self.layout

    @property
    def recurs(self) -> bool:
        return "{year}" not in self.layout


CALENDARS = {
    calendar.name: calendar
    for calendar in (
        Calendar("dateTime", Family.LOCAL_TIME, Family.ZONED_TIME, "{year}-{month}-{day}T{clock}"),
        Calendar("date", Family.LOCAL_DATE, Family.ZONED_DATE, "{year}-{month}-{day}"),
        Calendar("time", Family.LOCAL_CLOCK, Family.ZONED_CLOCK, "{clock}"),
        Calendar("gYear", Family.LOCAL_YEAR, Family.ZONED_YEAR, "{year}", months=12),
        Calendar("gYearMonth", Family.LOCAL_YEAR_MONTH, Family.ZONED_YEAR_MONTH, "{year}-{month}", months=1),
        Calendar("gMonth", Family.LOCAL_MONTH, Family.ZONED_MONTH, "--{month}", months=1),
        Calendar("gMonthDay", Family.LOCAL_MONTH_DAY, Family.ZONED_MONTH_DAY, "--{month}-{day}"),
        Calendar("gDay", Family.LOCAL_DAY, Family.ZONED_DAY, "---{day}"),
    )
}
CALENDAR_OF = {family: calendar for calendar in CALENDARS.values() for family in (calendar.local, calendar.zoned)}

_FIELDS = {
    "year": r"(?P<year>-?(?:[1-9][0-9]{3,19}|0[0-9]{3}))",
    "month": r"(?P<month>[0-9]{2})",
    "day": r"(?P<day>[0-9]{2})",
    "clock": r"(?P<hour>[0-9]{2}):(?P<minute>[0-5][0-9]):(?P<second>[0-5][0-9](?:\.[0-9]{1,100})?)",
}
ZONE = r"Z|[+-](?:(?:0[0-9]|1[0-3]):[0-5][0-9]|14:00)"
_DAYS_IN_400_YEARS = 146097
_LAST_DAY = {Family.ZONED_MONTH_DAY: 365, Family.ZONED_DAY: 30}


def _days(year: int, month: int, day: int) -> int:
    """Since 0001-01-01. Raises ValueError if there is no such day."""
    cycles, rest = divmod(year - 1, 400)
    return cycles * _DAYS_IN_400_YEARS + date(rest + 1, month, day).toordinal() - 1


def local_seconds(moment: Moment) -> Seconds:
    """Since the year 1 began, in the moment's own zone."""
    return _days(moment.year, moment.month, moment.day) * DAY + moment.clock


def moment_at(seconds: Seconds, zone: int | None = None) -> Moment:
    """The inverse of `local_seconds`."""
    days, clock = divmod(seconds, DAY)
    cycles, rest = divmod(int(days), _DAYS_IN_400_YEARS)
    day = date.fromordinal(rest + 1)
    return Moment(day.year + 400 * cycles, day.month, day.day, clock, zone)


def month_start(month: int) -> int:
    """The second at which a month starts. Months are counted from January of the year 0."""
    return _days(month // 12, month % 12 + 1, 1) * DAY


def month_at(seconds: Seconds) -> int:
    moment = moment_at(seconds)
    return 12 * moment.year + moment.month - 1


def _origin(calendar: Calendar) -> Seconds:
    """The second of the point 0."""
    if calendar.recurs:
        return local_seconds(Moment())
    return month_start(0) if calendar.months else 0


def _unit(family: Family) -> int:
    """In seconds, where all points are equally far apart."""
    calendar = CALENDAR_OF[family]
    if calendar.has_clock:
        return 1
    return DAY if family is calendar.local else 60


def seconds_of(value: Value) -> Seconds:
    """The instant at which a value starts. One without a zone is taken to be in UTC."""
    calendar, point = CALENDAR_OF[value.family], value.point
    assert not isinstance(point, float)
    if not calendar.months:
        return _origin(calendar) + point * _unit(value.family)
    period, minute = divmod(point, ZONES) if value.family is calendar.zoned else (point, FARTHEST_ZONE)
    return month_start(month_at(_origin(calendar)) + int(period) * calendar.months) + 60 * (minute - FARTHEST_ZONE)


def point_at(family: Family, seconds: Seconds) -> Point:
    """The inverse of `seconds_of`. Between two values it gives a fraction between their points."""
    calendar = CALENDAR_OF[family]
    if not calendar.months:
        point = Fraction(seconds - _origin(calendar), _unit(family))
    else:
        is_zoned = family is calendar.zoned
        first = month_at(_origin(calendar))
        earliest = seconds + 60 * FARTHEST_ZONE if is_zoned else seconds
        period = (month_at(earliest) - first) // calendar.months
        minutes = Fraction(earliest - month_start(first + period * calendar.months), 60)
        width = ZONES if is_zoned else 1
        point = period * width + min(minutes, width - Fraction(1, 2))
    return point.numerator if point.denominator == 1 else point


def value_at(calendar: Calendar, moment: Moment) -> Value:
    """One xsd:dateTime in two zones is two values, as OWL 2 has it. In the other datatypes it is one."""
    seconds = local_seconds(moment)
    if moment.zone is None:
        return Value(calendar.local, point_at(calendar.local, seconds))
    step = moment.zone + FARTHEST_ZONE if calendar.zoned is Family.ZONED_TIME else 0
    return Value(calendar.zoned, point_at(calendar.zoned, seconds - 60 * moment.zone), step)


def moment_of(value: Value) -> Moment:
    """The fields of the value's canonical spelling."""
    calendar, seconds = CALENDAR_OF[value.family], seconds_of(value)
    if value.family is calendar.local:
        return moment_at(seconds)
    if value.family is Family.ZONED_TIME:
        zone = value.step - FARTHEST_ZONE
    elif value.family is Family.ZONED_CLOCK:
        hour = int(value.point // 3600)
        zone = 60 * (min(max(hour, 0), 23) - hour)
    elif calendar.months:
        zone = FARTHEST_ZONE - int(value.point) % ZONES
    else:
        day = (int(value.point) + 720) // 1440
        if calendar.recurs:
            day = min(max(day, 0), _LAST_DAY[value.family])
        zone = 1440 * day - int(value.point)
    return moment_at(seconds + 60 * zone, zone)


def read_zone(text: str) -> int:
    minutes = 0 if text == "Z" else int(text[1:3]) * 60 + int(text[4:])
    return -minutes if text[0] == "-" else minutes


def spell_zone(zone: int | None) -> str:
    if not zone:
        return "" if zone is None else "Z"
    return f"{'-' if zone < 0 else '+'}{abs(zone) // 60:02}:{abs(zone) % 60:02}"


_FORMS = {name: re.compile(one.layout.format(**_FIELDS) + f"(?P<zone>{ZONE})?") for name, one in CALENDARS.items()}


def read_time(calendar: Calendar, lexical: str) -> Value:
    """
    >>> spell_time(read_time(CALENDARS["time"], "13:00:00+01:00"))
    '12:00:00Z'
    """
    match = _FORMS[calendar.name].fullmatch(lexical)
    if not match:
        raise ValueError(lexical)
    clock: Seconds = 0
    if calendar.has_clock:
        second = match["second"]
        clock = int(match["hour"]) * 3600 + int(match["minute"]) * 60
        clock += Fraction(second) if "." in second else int(second)
        if clock > DAY:
            raise ValueError(lexical)
    fields = {name: int(text) for name, text in match.groupdict().items() if name in ("year", "month", "day")}
    zone = read_zone(match["zone"]) if match["zone"] else None
    return value_at(calendar, Moment(**fields, clock=clock % DAY if calendar.recurs else clock, zone=zone))


def spell_moment(calendar: Calendar, moment: Moment) -> str:
    year, month, day, clock, zone = moment
    second = clock % 60
    text = calendar.layout.format(
        year=f"{year:04}" if year >= 0 else f"-{-year:04}",
        month=f"{month:02}",
        day=f"{day:02}",
        clock=f"{clock // 3600:02}:{clock // 60 % 60:02}:{'0' if second < 10 else ''}{spell_decimal(second)}",
    )
    return text + spell_zone(zone)


def spell_time(value: Value) -> str:
    return spell_moment(CALENDAR_OF[value.family], moment_of(value))
