"""Literals and data ranges for property tests, chosen to lie on and beside each other's boundaries."""

from itertools import chain

from hypothesis import strategies as st

from owl2dl.load.model.expressions import (
    DataComplementOf,
    DataIntersectionOf,
    DataOneOf,
    Datatype,
    DatatypeRestriction,
    DataUnionOf,
    Literal,
)
from owl2dl.signature import OWL, RDF, RDFS, XSD
from owl2dl.values.literals import parse_term, term_of
from owl2dl.values.ranges import bounds

NAMESPACES = {"rational": OWL, "real": OWL, "PlainLiteral": RDF, "XMLLiteral": RDF, "Literal": RDFS}


def datatype(name):
    return Datatype(NAMESPACES.get(name, XSD) + name)


def typed(lexical, name="string"):
    return term_of(Literal(str(lexical), datatype(name).iri))


def restricted(name, **facets):
    return DatatypeRestriction(datatype(name), tuple((XSD + key, parse_term(term)) for key, term in facets.items()))


def one_of(*terms):
    return DataOneOf(tuple(map(parse_term, terms)))


def _terms(**by_datatype):
    return [typed(lexical, name) for name, lexicals in by_datatype.items() for lexical in lexicals.split("|")]


NUMBERS = _terms(
    integer="0|-0|1|7|07|+7|-7|10|-10|18|100|123456789012345678901234567890",
    int="7|-1|2147483647",
    byte="127|-128",
    nonNegativeInteger="0",
    decimal="7.0|7.|.5|0.50|-0.5|-1.25|-1.2|0.1|10.01|18.5|0.0|-7.00",
    rational="1/3|2/6|14/2|1/2|-1/3",
)
FLOATS = _terms(float="0|-0.0|1|1.0e0|0.1|18.5|-2.5|INF|-INF|NaN|1e-45|16777217")
DOUBLES = _terms(double="0.0|-0|1|10E-1|0.1|18.50|-2.5|INF|-INF|NaN|5e-324|1e300")
TIMES = _terms(
    dateTime="2000-01-01T00:00:00Z|2000-01-01T00:00:00+00:00|2000-01-01T01:00:00+01:00|2000-01-01T00:00:00"
    "|1999-12-31T24:00:00|2000-01-01T14:00:00|2000-01-01T14:00:00.5|1999-12-31T10:00:00Z|2004-02-29T12:00:00Z"
    "|-0044-03-15T12:00:00|-0001-01-01T00:00:00Z|12000-01-01T00:00:00-14:00",
    dateTimeStamp="2004-02-29T12:00:00Z",
)
DATES = _terms(date="2000-01-01|2000-01-02|2000-01-01Z|2000-01-01+14:00|2000-01-01-10:00|1999-12-31|2000-02-29")
PERIODS = {
    "time": _terms(time="00:00:00|24:00:00|09:30:00.5|14:00:00Z|15:00:00+01:00|00:00:00+14:00|23:59:59-14:00"),
    "gYear": _terms(gYear="2000|2001|-0001|2000Z|2000+14:00|2001-05:00"),
    "gYearMonth": _terms(gYearMonth="2000-02|2000-03|2000-02Z|2000-03-14:00"),
    "gMonth": _terms(gMonth="--01|--12|--01+14:00|--12-14:00"),
    "gMonthDay": _terms(gMonthDay="--02-29|--12-31|--01-01+14:00|--12-31-14:00"),
    "gDay": _terms(gDay="---01|---31|---01+13:00|---02+13:00|---01-11:00|---31-13:00"),
}
DURATIONS = _terms(
    duration="P1M|P28D|P31D|PT745H|-P1M|P1M1D|-P1YT0.5S|P0Y",
    dayTimeDuration="PT0S|P1D|PT24H|-PT1.5S",
    yearMonthDuration="P1Y|P12M|P0M",
)
STRINGS = [
    *_terms(string='|a|b|ab|a b| a|a  b|a:b|_a|1a|007|é|a\tb|a\nb|"|\\|abcdefghi|a!', token="a b", language="ab"),
    *_terms(PlainLiteral="a@|a@EN"),
    *('"a"@en', '"a"@en-gb', '""@en', '"ab"@fr'),
]
OTHERS = _terms(
    boolean="true|1|false",
    anyURI="a|http://example.org/|",
    hexBinary="|0F|0f|0F00",
    base64Binary="Dw==|D w = =",
    XMLLiteral="<a b=\"1\"/>|<a b='1'></a>|a",
)
KNOWN = NUMBERS + FLOATS + DOUBLES + TIMES + DATES + [*chain(*PERIODS.values())] + DURATIONS + STRINGS + OTHERS
OPAQUE = _terms(
    QName="a|b",
    duration="P",
    dayTimeDuration="P1M",
    gMonthDay="--02-30",
    integer="seven|1.5",
    byte="300",
    boolean="yes",
    date="1900-02-29",
    dateTime="2000-01-01",
    token=" a",
)
POOL = KNOWN + OPAQUE

DATATYPE_NAMES = [
    "Literal",
    "real",
    "rational",
    "decimal",
    "integer",
    "int",
    "byte",
    "nonNegativeInteger",
    "float",
    "double",
    "boolean",
    "dateTime",
    "dateTimeStamp",
    "date",
    *PERIODS,
    "duration",
    "dayTimeDuration",
    "yearMonthDuration",
    "string",
    "normalizedString",
    "token",
    "NMTOKEN",
    "Name",
    "NCName",
    "language",
    "PlainLiteral",
    "anyURI",
    "hexBinary",
    "base64Binary",
    "XMLLiteral",
]
PATTERNS = ["a.*", "[0-9]+", "a|b", ".{2}"]
_ORDER = st.sampled_from(["minInclusive", "minExclusive", "maxInclusive", "maxExclusive"])
_LENGTH = st.sampled_from(["length", "minLength", "maxLength"])


def _restrictions(names, facets, terms):
    chosen = st.dictionaries(facets, st.sampled_from(terms), min_size=1, max_size=2)
    return st.builds(lambda name, given: restricted(name, **given), st.sampled_from(names.split()), chosen)


def data_ranges(opaque=False, patterns=True):
    leaves = [
        st.sampled_from(DATATYPE_NAMES + ["QName"] * 3 * opaque).map(datatype),
        st.lists(st.sampled_from(KNOWN + OPAQUE * 3 * opaque), min_size=1, max_size=4).map(lambda ts: one_of(*ts)),
        _restrictions("real rational decimal integer byte", _ORDER, NUMBERS),
        _restrictions("float", _ORDER, FLOATS) | _restrictions("double", _ORDER, DOUBLES),
        _restrictions("dateTime dateTimeStamp", _ORDER, TIMES) | _restrictions("date", _ORDER, DATES),
        st.one_of(_restrictions(name, _ORDER, terms) for name, terms in PERIODS.items()),
        _restrictions("dayTimeDuration yearMonthDuration", _ORDER, DURATIONS),
        _restrictions(
            "string token NCName PlainLiteral anyURI hexBinary", _LENGTH, [typed(n, "integer") for n in range(4)]
        ),
        *[_restrictions("string token PlainLiteral", st.just("pattern"), list(map(typed, PATTERNS)))] * patterns,
    ]

    def combined(inner):
        pairs = st.tuples(inner, inner)
        return st.one_of(inner.map(DataComplementOf), pairs.map(DataUnionOf), pairs.map(DataIntersectionOf))

    return st.recursive(st.one_of(leaves), combined, max_leaves=4)


def value_sets(**options):
    return st.builds(lambda given, side: bounds(given, {})[side], data_ranges(**options), st.integers(0, 1))
