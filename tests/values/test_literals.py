import struct
from datetime import UTC, datetime, timedelta, timezone

import pyoxigraph
import pytest
from hypothesis import given
from hypothesis import strategies as st

from owl2dl.load.model.expressions import Literal
from owl2dl.signature import DISTINCT, RDF, VALUE_AT_MOST, VALUE_DIFFERS, VALUE_EQUALS, VALUE_LESS, XSD
from owl2dl.values.lexical import value_of
from owl2dl.values.literals import canonical, holds, parse_term, term_of
from tests.values.literals import KNOWN, OPAQUE, typed

SAME = [
    (typed("07", "integer"), typed("7.0", "decimal"), typed("14/2", "rational"), typed(" +7 ", "unsignedByte")),
    (typed("-0", "integer"), typed("0.00", "decimal")),
    (typed("1/2", "rational"), typed(".50", "decimal")),
    (typed("1/3", "rational"), typed("2/6", "rational")),
    (typed("1", "integer"),),
    (typed("1", "boolean"), typed("true", "boolean")),
    (typed("1", "float"), typed("1.00000001", "float")),
    (typed("1", "double"), typed("10e-1", "double")),
    (typed("0", "float"),),
    (typed("-0", "float"),),
    (typed("INF", "float"), typed("1e39", "float")),
    (typed("NaN", "float"),),
    (typed("a"), typed("a", "token"), typed("a", "NCName"), typed("a@", "PlainLiteral")),
    ('"a"@en', typed("a@EN", "PlainLiteral")),
    (typed("a", "anyURI"),),
    (typed("0f", "hexBinary"), typed("0F", "hexBinary")),
    (typed("Dw==", "base64Binary"),),
    (typed("2000-01-01T00:00:00Z", "dateTime"), typed("1999-12-31T24:00:00.0+00:00", "dateTimeStamp")),
    (typed("2000-01-01T01:00:00+01:00", "dateTime"),),
    (typed("2000-01-01T00:00:00", "dateTime"),),
    (typed("2000-01-01", "date"),),
    (typed("24:00:00", "time"), typed("00:00:00.0", "time")),
    (typed("12:00:00Z", "time"), typed("13:00:00+01:00", "time")),
    (typed("2000", "gYear"),),
    (typed("2000-01", "gYearMonth"),),
    (typed("P1Y", "duration"), typed("P12M", "yearMonthDuration"), typed("P1YT0S", "duration")),
    (typed("P1D", "duration"), typed("PT24H", "dayTimeDuration"), typed("PT86400.0S", "duration")),
    (typed("P0M", "yearMonthDuration"), typed("-PT0S", "dayTimeDuration")),
    (typed('<a x="1" y="2"/>', "XMLLiteral"), typed("<a y='2'  x='1'></a>", "XMLLiteral")),
]


def test_each_value_has_one_canonical_term():
    assert [len(set(map(canonical, spellings))) for spellings in SAME] == [1] * len(SAME)
    assert len({canonical(spellings[0]) for spellings in SAME}) == len(SAME)


def test_a_canonical_term_has_the_same_value():
    assert [term for term in KNOWN if value_of(term) is None or value_of(canonical(term)) != value_of(term)] == []


@pytest.mark.parametrize(
    "term",
    [
        *OPAQUE,
        *(typed("1_000", "integer"), typed("٣", "integer"), typed("1e3", "decimal"), typed("1/0", "rational")),
        *(typed("inf", "double"), typed("9" * 5000, "integer"), typed("F", "hexBinary"), typed("é", "hexBinary")),
        *(typed("Dx==", "base64Binary"), typed("<a>", "XMLLiteral"), typed("2000-01-01T24:00:01", "dateTime")),
        *(typed("2000-01-01T00:00:00", "dateTimeStamp"), typed("1", "real"), typed("a", "PlainLiteral")),
    ],
    ids=lambda term: term[:30],
)
def test_nothing_is_concluded_from_an_opaque_literal(term):
    assert canonical(term) == term
    assert holds(VALUE_EQUALS, (term, term))
    assert not any(holds(test, (term, typed(7, "integer"))) for test in (VALUE_DIFFERS, VALUE_LESS, VALUE_AT_MOST))


@given(st.text(), st.sampled_from([(XSD + "string", ""), (XSD + "gYear", ""), (RDF + "langString", "en-gb")]))
def test_terms_are_spelled_as_pyoxigraph_spells_them(text, kind):
    datatype, language = kind
    theirs = pyoxigraph.Literal(text, language=language or None, datatype=pyoxigraph.NamedNode(datatype))
    assert term_of(Literal(text, *kind)) == str(theirs)
    assert parse_term(str(theirs)) == Literal(text, *kind)


@given(st.floats(width=32, allow_nan=False, allow_infinity=False))
def test_a_float_keeps_its_bits(amount):
    spelled = parse_term(canonical(typed(repr(amount), "float"))).lexical
    assert struct.pack("f", float(spelled)) == struct.pack("f", amount)


def test_a_float_is_rounded_once():
    # Halfway between 1 and the next float, plus less than a double can tell.
    assert canonical(typed("1.000000059604644775390625000001", "float")) == typed("1.0000001", "float")
    assert canonical(typed("1.000000059604644775390625", "float")) == typed("1.0", "float")


ZONES = st.integers(-840, 840).map(lambda minutes: timezone(timedelta(minutes=minutes))) | st.just(UTC)
MOMENTS = st.datetimes(datetime(2, 1, 1), datetime(9998, 1, 1), timezones=ZONES)


@given(MOMENTS, MOMENTS)
def test_times_are_ordered_as_python_orders_them(first, second):
    terms = [typed(moment.isoformat(), "dateTime") for moment in (first, second)]
    assert holds(VALUE_LESS, terms) == (first < second)
    assert datetime.fromisoformat(parse_term(canonical(terms[0])).lexical).isoformat() == first.isoformat()


@pytest.mark.parametrize(
    ("first", "second", "less", "at_most"),
    [
        (typed(9, "int"), typed("10.5", "decimal"), True, True),
        (typed(17, "integer"), typed("1.8e1", "double"), True, True),
        (typed("0.1", "decimal"), typed("0.1", "double"), False, True),
        (typed("-0", "float"), typed("0", "float"), False, True),
        (typed("NaN", "float"), typed("NaN", "float"), False, False),
        (typed("10"), typed("9"), True, True),
        (typed(1, "integer"), typed("2"), False, False),
        (typed("2000-01-01T00:00:00", "dateTime"), typed("2000-01-01T14:00:00Z", "dateTime"), False, False),
        (typed("2000-01-01T00:00:00", "dateTime"), typed("2000-01-01T14:00:01Z", "dateTime"), True, True),
        (typed("09:00:00", "time"), typed("10:00:00", "time"), True, True),
        (typed("23:00:00-02:00", "time"), typed("01:00:00Z", "time"), False, False),
        (typed("-0044", "gYear"), typed("1990+02:00", "gYear"), True, True),
        (typed("1990", "gYear"), typed("1990Z", "gYear"), False, False),
        (typed("1990", "gYear"), typed("1991-01", "gYearMonth"), False, False),
        (typed("--02-29", "gMonthDay"), typed("--03-01", "gMonthDay"), True, True),
        (typed("P27D", "duration"), typed("P1M", "duration"), True, True),
        (typed("P28D", "duration"), typed("P1M", "duration"), False, False),
        (typed("P1Y", "duration"), typed("P366D", "duration"), False, False),
        (typed("P1Y", "duration"), typed("P367D", "duration"), True, True),
        (typed("P1M1D", "duration"), typed("P1MT25H", "duration"), True, True),
        (typed("2000-01-01", "date"), typed("2001-01-01T00:00:00", "dateTime"), False, False),
    ],
)
def test_order(first, second, less, at_most):
    assert (holds(VALUE_LESS, (first, second)), holds(VALUE_AT_MOST, (first, second))) == (less, at_most)


def test_only_individuals_are_distinct_and_only_literals_differ():
    assert holds(DISTINCT, ("<a>", "_:b"))
    assert not holds(DISTINCT, ("<a>", "<a>"))
    assert not holds(DISTINCT, ('"a"', '"b"'))
    assert not holds(VALUE_DIFFERS, ("<a>", "<b>"))
