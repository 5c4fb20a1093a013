"""SWRL's built-ins on literals: XPath's examples of hard cases, and pyoxigraph's SPARQL functions as an oracle."""

from datetime import datetime, timedelta

import pyoxigraph
import pytest
from hypothesis import given
from hypothesis import strategies as st

from owl2dl.values.built_ins.definition import GiveUpError
from owl2dl.values.built_ins.table import computed, results
from owl2dl.values.literals import canonical
from tests.values.literals import typed


def term(text):
    """`3`, `1.5`, `2e0`, `abc`, or `LEXICAL^TYPE`."""
    if "^" in text and text.rpartition("^")[2].isalpha():
        return typed(*text.rsplit("^", 1))
    try:
        float(text)
    except ValueError:
        return typed(text)
    return typed(text, "double" if "e" in text else "decimal" if "." in text else "integer")


def apply(name, *inputs):
    return [row[0] for row in results(computed(name, len(inputs) + 1), inputs)]


FUNCTIONS = """
add | 1 | 2.5 | 3 -> 6.5
add | 0.1 | 0.2 -> 0.3
add | 0.1e0 | 0.2 -> 0.30000000000000004e0
add | 16777216^float | 1 -> 16777216^float
add | 2147483647^int | 1^int -> 2147483648
add | 1 | one ->
multiply | 99999999999999999999 | 99999999999999999999 -> 9999999999999999999800000000000000000001
divide | 6 | 4 -> 1.5
divide | 1 | 3 -> 0.3333333333333333333333333333333333
divide | 1/3^rational | 2 -> 1/6^rational
divide | 1 | 0 ->
divide | -1e0 | 0 -> -INF^double
divide | 0e0 | 0 -> NaN^double
integerDivide | -7 | 2 -> -3
integerDivide | 7e0 | 2 -> 3
mod | -7 | 2 -> -1
mod | 4.5 | 1.2 -> 0.9
pow | 2 | -2 -> 0.25
pow | 9 | 0.5 -> 3e0
pow | 1 | 99999999999 -> 1
round | -2.5 -> -2
round | -0.3e0 -> -0^double
round | 0.49999999999999994e0 -> 0e0
roundHalfToEven | 2.5 -> 2
roundHalfToEven | 35612.25 | -2 -> 35600
ceiling | -10.5 -> -10
abs | -3 -> 3
cos | 0 -> 1e0
booleanNot | 1^boolean -> false^boolean
stringConcat | No. | 07 | ! -> No.7!
stringLength | a😀 -> 2
substring | metadata | 4 | 3 -> ada
substring | abcde | 0 | 3 -> ab
substring | abcde | 1.5 | 2.6 -> bcd
substring | abcde | 5 | -3 -> ^string
upperCase | straße -> STRASSE
translate | --aaa-- | abc- | ABC -> AAA
substringAfter | tattoo | tat -> too
substringBefore | tattoo | x -> ^string
replace | abracadabra | a(.) | a$1$1 -> abbraccaddabbra
replace | a_b+c | \\w | $0x\\$ -> ax$_bx$+x$cx$
replace | abc | .*? | x ->
date | 2024 | 2 | 29 -> 2024-02-29^date
date | 2023 | 2 | 29 ->
dateTime | 1999 | 12 | 31 | 23 | 59 | 1.5 | -05:00 -> 1999-12-31T23:59:01.5-05:00^dateTime
time | 12 | 60 | 0 ->
dateTime.year | 1999-12-31T23:00:00-05:00^dateTime -> 1999
dateTime.zone | 1999-12-31T23:00:00-05:00^dateTime -> -05:00
dayTimeDuration | 1 | 25 | 0 | 0 -> P2DT1H^duration
dayTimeDuration.hours | -P3DT10H^duration -> -10
yearMonthDuration.years | P20Y15M^duration -> 21
multiplyYearMonthDuration | P2Y11M^duration | 2.3 -> P6Y9M^duration
divideDayTimeDuration | P1DT2H30M10.5S^duration | 1.5 -> PT17H40M7S^duration
addDayTimeDurations | P1D^duration | P1M^duration ->
addYearMonthDurationToDate | 2000-01-31^date | P1M^duration -> 2000-02-29^date
subtractDayTimeDurationFromDate | 2000-10-30^date | P3DT1H15M^duration -> 2000-10-26^date
addDayTimeDurationToTime | 23:12:00^time | P1DT3H15M^duration -> 02:27:00^time
subtractDates | 2000-10-30+05:00^date | 1999-11-28Z^date -> P336DT19H^duration
subtractTimes | 11:12:00 | 04:00:00 ->
"""


@pytest.mark.parametrize("line", FUNCTIONS.strip().splitlines())
def test_function(line):
    call, _, result = line.rpartition(" ->")
    name, *inputs = call.split(" | ")
    expected = [canonical(term(result.strip()))] if result else []
    assert list(map(canonical, apply(name, *map(term, inputs)))) == expected


@pytest.mark.parametrize(
    ("name", "inputs", "holds"),
    [
        ("matches", ["abracadabra", "bra"], True),
        ("matches", ["abracadabra", "^bra"], False),
        ("matches", ["a" * 5000, "(a*)*b"], False),
        ("matches", ["ÉA", "éa", "i"], True),
        ("matches", ['a"\\b', '"\\\\'], True),
        ("containsIgnoreCase", ["STRASSE", "ß"], True),
        ("startsWith", ["tattoo", "att"], False),
    ],
    ids=range(7),
)
def test_condition(name, inputs, holds):
    assert results(computed(name, len(inputs)), list(map(typed, inputs))) == ([()] if holds else [])


@pytest.mark.parametrize(
    "call",
    [
        "add | 1 | 1.5^integer",
        "pow | 10 | 100000000",
        "stringConcat | a | 1e0",
        "replace | aa | (a)\\1 | b",
        "replace | aa | [a-z-[b]] | b",
        "time.hour | 13:00:00+01:00^time",
        "subtractDates | 2000-01-01Z^date | 2000-01-01^date",
    ],
)
def test_what_is_not_certain_is_given_up(call):
    name, *inputs = call.split(" | ")
    with pytest.raises(GiveUpError):
        apply(name, *map(term, inputs))


STORE = pyoxigraph.Store()
NUMBERS = st.one_of(
    st.integers(-999, 999).map(lambda n: typed(n, "integer")),
    st.decimals(-99, 99, places=2).map(lambda n: typed(n, "decimal")),
    st.floats(-1e6, 1e6).map(lambda n: typed(repr(n), "double")),
    st.floats(-1e6, 1e6, width=32).map(lambda n: typed(repr(n), "float")),
)
TEXTS = st.text('abé😀ß "\\\n', max_size=5).map(typed)


def agrees(name, expression, *inputs):
    [[theirs]] = STORE.query(f"SELECT ({expression.format(*inputs)} AS ?result) {{}}")
    return list(map(canonical, apply(name, *inputs))) == [canonical(str(theirs))]


@given(NUMBERS, NUMBERS, TEXTS, TEXTS)
def test_numbers_and_strings_agree_with_sparql(first, second, text, part):
    for name, sign in (("add", "+"), ("subtract", "-"), ("multiply", "*")):
        assert agrees(name, f"{{}} {sign} {{}}", first, second)
    for name, function in (("abs", "ABS"), ("ceiling", "CEIL"), ("floor", "FLOOR")):
        assert agrees(name, f"{function}({{}})", first)
    for name, function in (
        ("stringConcat", "CONCAT"),
        ("substringBefore", "STRBEFORE"),
        ("substringAfter", "STRAFTER"),
    ):
        assert agrees(name, f"{function}({{}}, {{}})", text, part)
    assert agrees("stringLength", "STRLEN({})", text)


@given(st.datetimes(datetime(1000, 1, 1), datetime(9000, 1, 1)), st.integers(0, 10**9))
def test_sums_of_times_agree_with_python(start, seconds):
    first, last = (typed(moment.isoformat(), "dateTime") for moment in (start, start + timedelta(seconds=seconds)))
    duration = typed(f"PT{seconds}S", "duration")
    assert apply("addDayTimeDurationToDateTime", first, duration) == [canonical(last)]
    assert list(map(canonical, apply("subtractDateTimesYieldingDayTimeDuration", last, first))) == [canonical(duration)]


@pytest.mark.parametrize(("end", "months"), [("2020-03-14", "P11M"), ("2020-03-15", "P1Y"), ("2019-02-16", "PT0S")])
def test_a_difference_in_months_counts_whole_ones(end, months):
    times = (typed(f"{day}T00:00:00", "dateTime") for day in (end, "2019-03-15"))
    [found] = apply("subtractDateTimesYieldingYearMonthDuration", *times)
    assert canonical(found) == typed(months, "duration")
