"""Dates, times and durations: from their parts and back, and their sums and differences."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable
from fractions import Fraction
from functools import partial

from owl2dl.values import times
from owl2dl.values.built_ins.arithmetic import INTEGER, NUMBER, exact, round_half_up
from owl2dl.values.built_ins.definition import BuiltIn, Families, GiveUpError
from owl2dl.values.durations import Duration, duration_of, value_for
from owl2dl.values.lexical import string
from owl2dl.values.numbers import as_written
from owl2dl.values.space import DAY, STRINGS, Family, Value, number
from owl2dl.values.times import CALENDAR_OF, CALENDARS, Moment

_DECIMAL = (Family.INTEGER, Family.DECIMAL)
_DURATION = (Family.MONTHS, Family.SECONDS)
PARTS = {
    "dateTime": ("year", "month", "day", "hour", "minute", "second", "zone"),
    "date": ("year", "month", "day", "zone"),
    "time": ("hour", "minute", "second", "zone"),
    "yearMonthDuration": ("years", "months"),
    "dayTimeDuration": ("days", "hours", "minutes", "seconds"),
}
"""The built-ins that can also take their first argument apart. `date.year` and the like give the parts."""


def _families(name: str) -> Families:
    return (CALENDARS[name].local, CALENDARS[name].zoned) if name in CALENDARS else _DURATION


def _moment(value: Value) -> Moment:
    """The fields, where all spellings of the value have the same."""
    moment = times.moment_of(value)
    if value.family is Family.ZONED_CLOCK or (value.family is Family.ZONED_DATE and abs(moment.zone or 0) >= 600):
        raise GiveUpError("a time or a date is known only as an instant, and not in its own zone")
    return moment


def _months(value: Value) -> int:
    months, seconds = duration_of(value)
    if seconds:
        raise ValueError("not a year-month duration")
    return months


def _seconds(value: Value) -> times.Seconds:
    months, seconds = duration_of(value)
    if months:
        raise ValueError("not a day-time duration")
    return seconds


def _compose(name: str, *values: Value) -> Value:
    given = dict(zip(PARTS[name], values, strict=False))
    zone = given.pop("zone").text if "zone" in given else ""
    fields = {part: exact(value) for part, value in given.items()}
    hour, minute, second = (fields.pop(part, Fraction(0)) for part in ("hour", "minute", "second"))
    clock = 3600 * hour + 60 * minute + second
    is_clock = 0 <= clock <= DAY and hour >= 0 and 0 <= minute < 60 and 0 <= second < 60
    if not is_clock or not re.fullmatch(f"(?:{times.ZONE})?", zone):
        raise ValueError("there is no such time")
    day = {part: int(amount) for part, amount in fields.items()}
    moment = Moment(**day, clock=clock if day else clock % DAY, zone=times.read_zone(zone) if zone else None)
    return times.value_at(CALENDARS[name], moment)


def _part_of_moment(part: str, value: Value) -> Value:
    year, month, day, clock, zone = _moment(value)
    if part == "zone":
        return string(times.spell_zone(zone))
    of_clock = {"hour": clock // 3600, "minute": clock // 60 % 60, "second": clock % 60}
    return number({"year": year, "month": month, "day": day, **of_clock}[part])


def _part_of_duration(part: str, value: Value) -> Value:
    """Each part of a negative duration is negative."""
    total = _months(value) if part in PARTS["yearMonthDuration"] else _seconds(value)
    size = max(total, -total)
    of_days = {"days": size // DAY, "hours": size // 3600 % 24, "minutes": size // 60 % 60, "seconds": size % 60}
    amount = {"years": size // 12, "months": size % 12, **of_days}[part]
    return number(-amount if total < 0 else amount)


def _of_months(months: Fraction | int) -> Value:
    return value_for(Duration(round_half_up(Fraction(months)), 0))


def _of_seconds(seconds: Fraction | int) -> Value:
    """Seconds that have no decimal spelling are rounded to nanoseconds."""
    is_decimal = number(seconds).family in _DECIMAL
    return value_for(Duration(0, seconds if is_decimal else round(Fraction(seconds), 9)))


def _year_month_duration(years: Value, months: Value) -> Value:
    return _of_months(12 * exact(years) + exact(months))


def _day_time_duration(*parts: Value) -> Value:
    return _of_seconds(sum(unit * exact(part) for unit, part in zip((DAY, 3600, 60, 1), parts, strict=True)))


def _shifted(moment: Moment, months: int) -> Moment:
    """A day that the new month lacks becomes its last."""
    month = 12 * moment.year + moment.month - 1 + months
    length = (times.month_start(month + 1) - times.month_start(month)) // DAY
    return moment._replace(year=month // 12, month=month % 12 + 1, day=min(moment.day, length))


def _add_months(sign: int, value: Value, duration: Value) -> Value:
    return times.value_at(CALENDAR_OF[value.family], _shifted(_moment(value), sign * _months(duration)))


def _add_seconds(sign: int, value: Value, duration: Value) -> Value:
    calendar, moment = CALENDAR_OF[value.family], _moment(value)
    later = times.moment_at(times.local_seconds(moment) + sign * _seconds(duration), moment.zone)
    if calendar.recurs:
        return times.value_at(calendar, moment._replace(clock=later.clock))
    return times.value_at(calendar, later if calendar.has_clock else later._replace(clock=0))


def _difference(first: Value, second: Value) -> Value:
    if first.family is not second.family:
        raise GiveUpError("a time with a zone is subtracted from one without, or the other way round")
    return _of_seconds(times.seconds_of(first) - times.seconds_of(second))


def _difference_in_months(first: Value, second: Value) -> Value:
    """The whole months that fit between the two."""
    if _seconds(_difference(first, second)) < 0:
        return _of_months(-_months(_difference_in_months(second, first)))
    start = _moment(second)
    end = times.seconds_of(first) + 60 * (start.zone or 0)
    months = times.month_at(end) - times.month_at(times.local_seconds(start))
    return _of_months(months if times.local_seconds(_shifted(start, months)) <= end else months - 1)


def _duration_arithmetic(
    name: str, amount: Callable[[Value], Fraction | int], result: Callable[[Fraction | int], Value]
) -> dict[str, BuiltIn]:
    def scaled(operation: Callable[[Fraction, Fraction], Fraction], duration: Value, factor: Value) -> Value:
        if (written := as_written(factor)) is None:
            raise ValueError("the factor is not a number")
        return result(operation(Fraction(amount(duration)), Fraction(written)))

    scaling = {
        f"{verb}{name}{plural}": BuiltIn(partial(scaled, operation), (_DURATION, NUMBER))
        for verb, operation in (("multiply", operator.mul), ("divide", operator.truediv))
        # The specification has the singular for some of these, and the plural for the others.
        for plural in ("", "s")
    }
    return {
        f"add{name}s": BuiltIn(lambda *values: result(sum(map(amount, values))), (_DURATION,), repeats=True),
        f"subtract{name}s": BuiltIn(lambda first, second: result(amount(first) - amount(second)), (_DURATION,) * 2),
        **scaling,
    }


def _moment_arithmetic(name: str) -> dict[str, BuiltIn]:
    title, inputs = name[0].upper() + name[1:], (_families(name), _DURATION)
    steps = {"DayTime": _add_seconds} if name == "time" else {"DayTime": _add_seconds, "YearMonth": _add_months}
    return {
        f"{verb}{kind}Duration{preposition}{title}": BuiltIn(partial(step, sign), inputs)
        for kind, step in steps.items()
        for verb, preposition, sign in (("add", "To", 1), ("subtract", "From", -1))
    }


def _moment_parts(name: str) -> dict[str, BuiltIn]:
    inputs = tuple(STRINGS if part == "zone" else _DECIMAL if part == "second" else INTEGER for part in PARTS[name])
    parts = {f"{name}.{part}": BuiltIn(partial(_part_of_moment, part), (_families(name),)) for part in PARTS[name]}
    return {name: BuiltIn(partial(_compose, name), inputs, optional=1), **parts}


DATES = {
    "yearMonthDuration": BuiltIn(_year_month_duration, (INTEGER, INTEGER)),
    "dayTimeDuration": BuiltIn(_day_time_duration, (INTEGER, INTEGER, INTEGER, _DECIMAL)),
    **{
        f"{name}.{part}": BuiltIn(partial(_part_of_duration, part), (_DURATION,))
        for name in ("yearMonthDuration", "dayTimeDuration")
        for part in PARTS[name]
    },
    **_duration_arithmetic("YearMonthDuration", _months, _of_months),
    **_duration_arithmetic("DayTimeDuration", _seconds, _of_seconds),
    **{key: one for name in ("dateTime", "date", "time") for key, one in _moment_parts(name).items()},
    **{key: one for name in ("dateTime", "date", "time") for key, one in _moment_arithmetic(name).items()},
    "subtractDates": BuiltIn(_difference, (_families("date"),) * 2),
    "subtractTimes": BuiltIn(_difference, (_families("time"),) * 2),
    "subtractDateTimesYieldingDayTimeDuration": BuiltIn(_difference, (_families("dateTime"),) * 2),
    "subtractDateTimesYieldingYearMonthDuration": BuiltIn(_difference_in_months, (_families("dateTime"),) * 2),
}
