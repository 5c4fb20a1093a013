import pickle
import re
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from owl2dl.load.model.expressions import DataComplementOf, DataIntersectionOf, DataOneOf, Datatype, DataUnionOf
from owl2dl.signature import RDF, XSD
from owl2dl.values.automata import automaton, matches
from owl2dl.values.lexical import value_of
from owl2dl.values.literals import canonical, compare, parse_term, term_of
from owl2dl.values.patterns import parse_pattern
from owl2dl.values.ranges import bounds
from owl2dl.values.sets import ValueSet
from tests.values.literals import (
    DATATYPE_NAMES,
    KNOWN,
    OPAQUE,
    POOL,
    data_ranges,
    datatype,
    one_of,
    restricted,
    typed,
    value_sets,
)

ORDER = {"minInclusive": (0, 1), "minExclusive": (1,), "maxInclusive": (-1, 0), "maxExclusive": (-1,)}


def exactly(data_range):
    surely, possibly = bounds(data_range, {})
    assert surely == possibly
    return surely


def is_member(term, data_range):
    """The Direct Semantics, one literal at a time and with no intervals."""
    if isinstance(data_range, Datatype):
        return exactly(data_range).contains(term)
    if isinstance(data_range, DataOneOf):
        return canonical(term) in [canonical(term_of(literal)) for literal in data_range.literals]
    if isinstance(data_range, DataComplementOf):
        return not is_member(term, data_range.operand)
    if isinstance(data_range, DataUnionOf | DataIntersectionOf):
        return (any if isinstance(data_range, DataUnionOf) else all)(is_member(term, o) for o in data_range.operands)
    return is_member(term, data_range.datatype) and all(meets(term, *facet) for facet in data_range.facets)


def meets(term, facet, limit):
    name, literal = facet.removeprefix(XSD), parse_term(canonical(term))
    if name in ORDER:
        return compare(value_of(term), value_of(term_of(limit))) in ORDER[name]
    if name == "pattern":
        return bool(re.fullmatch(limit.lexical, literal.lexical))
    length = len(literal.lexical) // (2 if literal.datatype == XSD + "hexBinary" else 1)
    return (name == "maxLength" or length >= int(limit.lexical)) and (
        name == "minLength" or length <= int(limit.lexical)
    )


@settings(max_examples=300)
@given(data_ranges())
def test_a_set_holds_the_members_of_its_range(data_range):
    values = exactly(data_range)
    members = [term for term in KNOWN if is_member(term, data_range)]
    assert [term for term in KNOWN if values.contains(term)] == members
    assert values.size() is None or values.size() >= len(set(map(canonical, members)))
    assert values.is_empty == (values.size() == 0)
    if (listed := values.members(60)) is not None:
        assert len(set(listed)) == values.size()
        assert all(is_member(term, data_range) for term in listed)


@settings(max_examples=300)
@given(value_sets(opaque=True))
def test_text_and_pickling_round_trip(values):
    assert ValueSet.parse(str(values)) == values == pickle.loads(pickle.dumps(values))
    assert "\n" not in str(values)


@given(*[value_sets(opaque=True, patterns=False)] * 3)
def test_equal_sets_have_one_form(a, b, c):
    assert a & (b | c) == (c & a) | (b & a)
    assert ~(a | b) == ~a & ~b
    assert (a - b) | (a & b) == a
    assert (a | ~a, a & ~a) == (ValueSet.ALL, ValueSet.EMPTY)


@given(value_sets(opaque=True), value_sets(opaque=True))
def test_inclusion_and_intersection_agree_with_membership(a, b):
    for term in POOL:
        assert (a & b).contains(term) == (a.contains(term) and b.contains(term))
        assert not (a <= b and a.contains(term) and not b.contains(term))


@pytest.mark.parametrize(
    ("term", "names"),
    [
        (typed("127.0", "decimal"), "real rational decimal integer int byte nonNegativeInteger"),
        (typed(-129, "integer"), "real rational decimal integer int"),
        (typed("1/8", "rational"), "real rational decimal"),
        (typed("1/3", "rational"), "real rational"),
        (typed(1, "float"), "float"),
        (typed("en-GB"), "PlainLiteral string normalizedString token NMTOKEN Name NCName language"),
        (typed("é"), "PlainLiteral string normalizedString token NMTOKEN Name NCName"),
        (typed("a:b"), "PlainLiteral string normalizedString token NMTOKEN Name"),
        (typed("1a"), "PlainLiteral string normalizedString token NMTOKEN"),
        (typed(""), "PlainLiteral string normalizedString token"),
        (typed("a "), "PlainLiteral string normalizedString"),
        (typed("a\n"), "PlainLiteral string"),
        ('"a"@en', "PlainLiteral"),
        (typed("2000-01-01T00:00:00Z", "dateTime"), "dateTime dateTimeStamp"),
        (typed("2000-01-01T00:00:00", "dateTime"), "dateTime"),
    ],
)
def test_datatypes_of_a_literal(term, names):
    assert {name for name in DATATYPE_NAMES if exactly(datatype(name)).contains(term)} == {"Literal", *names.split()}


def both(*operands):
    return DataIntersectionOf(operands)


NOON = typed("2000-01-01T12:00:00Z", "dateTime")


@pytest.mark.parametrize(
    ("data_range", "size", "only"),
    [
        (datatype("boolean"), 2, None),
        (both(datatype("byte"), datatype("unsignedInt")), 128, None),
        (both(datatype("nonNegativeInteger"), datatype("nonPositiveInteger")), 1, typed(0, "integer")),
        (both(datatype("double"), datatype("real")), 0, None),
        (datatype("float"), 2**32 - 2**24 + 3, None),
        (restricted("float", minExclusive=typed(0, "float"), maxExclusive=typed("1.4e-45", "float")), 0, None),
        (restricted("float", minInclusive=typed(0, "float"), maxInclusive=typed(0, "float")), 2, None),
        (restricted("double", minInclusive=typed("NaN", "double")), 0, None),
        (
            restricted("integer", minExclusive=typed(1, "int"), maxExclusive=typed("2.5", "decimal")),
            1,
            typed(2, "integer"),
        ),
        (restricted("decimal", minExclusive=typed(1, "int"), maxExclusive=typed(2, "int")), None, None),
        (restricted("decimal", minInclusive=typed("1/3", "rational"), maxInclusive=typed("1/3", "rational")), 0, None),
        (restricted("dateTime", minInclusive=NOON, maxInclusive=NOON), 1681, None),
        (restricted("string", maxLength=typed(0, "int")), 1, '""'),
        (restricted("language", maxLength=typed(1, "int")), 52, None),
        (restricted("string", length=typed(1, "int")), 0x110000 - 0x800, None),
        (restricted("PlainLiteral", length=typed(0, "int")), None, None),
        (restricted("hexBinary", maxLength=typed(1, "int")), 257, None),
        (restricted("string", pattern=typed("[0-9]{3}")), 1000, None),
        (restricted("string", pattern=typed("(ab)+"), maxLength=typed(3, "int")), 1, '"ab"'),
        (restricted("string", pattern=typed("(ab)+"), minLength=typed(3, "int")), None, None),
        (both(restricted("string", pattern=typed("[0-9]+")), restricted("string", pattern=typed("[a-z]+"))), 0, None),
        (both(restricted("string", pattern=typed("[0-9]+")), datatype("Name")), 0, None),
        (both(restricted("string", pattern=typed("a|b")), DataComplementOf(one_of('"a"', '"b"'))), 0, None),
        (both(restricted("Name", length=typed(1, "int")), DataComplementOf(datatype("NCName"))), 1, '":"'),
        (both(restricted("string", pattern=typed("[MF]")), DataComplementOf(one_of('"M"'))), 1, '"F"'),
        (both(datatype("dayTimeDuration"), datatype("yearMonthDuration")), 1, typed("PT0S", "duration")),
        (datatype("gMonth"), 12 + 12 * 1681, None),
        (one_of(typed("07", "int"), typed("7.0", "decimal")), 1, typed(7, "integer")),
        (one_of(OPAQUE[0]), 1, OPAQUE[0]),
        (one_of(*OPAQUE[:2], '"a"'), 3, None),
    ],
)
def test_size(data_range, size, only):
    values = exactly(data_range)
    assert (values.size(), values.only_value(), values.is_empty) == (size, only, size == 0)


@pytest.mark.parametrize(
    ("text", "is_counted"),
    [
        ("string length[2000,2000]", True),
        ('string length[0,2000] & pattern "[ab]*"', True),
        ('string & pattern "(aa)*"', True),
        ('string length[1003,1003] & pattern "(aa)*"', False),
        ('string & pattern "[ab]*a[ab]{12}" & pattern "[ab]*b[ab]{12}"', False),
        ('{"a"^^xsd:QName, 1}', False),
    ],
)
def test_counting_says_when_it_gives_up(text, is_counted):
    assert ValueSet.parse(text).is_counted == is_counted


def test_a_limit_on_all_durations_is_in_doubt_only_where_months_and_seconds_mix():
    surely, possibly = bounds(restricted("duration", minInclusive=typed("P1M", "duration")), {})
    assert str(surely) == "dayTimeDuration(P31D,inf) | monthDuration[P1M,inf)"
    assert str(possibly - surely) == "mixedDuration"


def test_a_datatype_that_format_1_did_not_know_is_read_by_its_meaning():
    assert ValueSet.parse(f'datatype "{XSD}gYear"') == exactly(datatype("gYear"))


def test_an_opaque_literal_is_certainly_outside_nothing():
    name, other = typed("a", "QName"), typed("b", "QName")
    surely, possibly = bounds(datatype("QName"), {})
    assert surely.contains(name)
    assert possibly == ValueSet.ALL
    for values in (surely, exactly(datatype("integer")), exactly(one_of(other))):
        assert not (~values).contains(name)
        assert not (values & exactly(one_of(name))).is_empty
    assert not (~surely).contains('"a"')
    assert not (surely & exactly(datatype("string"))).is_empty


@pytest.mark.parametrize(
    "data_range",
    [
        restricted("integer", totalDigits=typed(2, "int")),
        restricted("integer", pattern=typed("[0-9]")),
        restricted("double", minInclusive=typed(0, "integer")),
        restricted("string", pattern=typed(r"\p{IsGreek}")),
        restricted("string", maxLength=typed("many", "int")),
    ],
)
def test_a_facet_that_is_not_understood_widens_the_bounds(data_range):
    base = exactly(data_range.datatype)
    assert bounds(data_range, {}) == (ValueSet.EMPTY, base)
    assert bounds(DataComplementOf(data_range), {}) == (~base, ValueSet.ALL)


def test_definitions_are_followed_and_a_cycle_ends():
    age, loop = Datatype("urn:age"), Datatype("urn:loop")
    definitions = {age: datatype("unsignedByte"), loop: DataUnionOf((loop, age))}
    assert [str(side) for side in bounds(age, definitions)] == ["integer[0,255]"] * 2
    surely, possibly = bounds(loop, definitions)
    assert surely.contains(typed(3, "int"))
    assert possibly == ValueSet.ALL


def test_long_enumerations():
    for name in ("string", "integer", "QName"):
        values = exactly(one_of(*(typed(2 * number, name) for number in range(1100))))
        assert values.size() == 1100
        assert ValueSet.parse(str(~values)) == ~values


@pytest.mark.parametrize(
    "text",
    [
        "integer[18,inf)",
        "decimal[0,5)",
        "~string",
        "double[0.0,INF]",
        'string length[1,8] - {"none"}',
        '{1, 2.5, true, "a", "b"@en}',
        "localDate[2000-01-01,inf)",
    ],
)
def test_common_sets_read_well(text):
    assert str(ValueSet.parse(text)) == text


def test_language_strings_are_the_tagged_ones():
    assert exactly(Datatype(RDF + "langString")) == exactly(datatype("PlainLiteral")) - exactly(datatype("string"))


@given(st.text('integr[](){},|&~"0.5 ', max_size=12) | st.just("(" * 5000))
def test_other_text_is_refused_or_read(text):
    try:
        values = ValueSet.parse(text)
    except ValueError:
        return
    assert ValueSet.parse(str(values)) == values


PATTERNS = st.recursive(
    st.sampled_from(["a", "b", "[ab]", "[a-c]", "c", "()"]),
    lambda inner: (
        st.builds("({}){}".format, inner, st.sampled_from(["*", "+", "?", "{2}", "{0,2}", "{2,}"]))
        | st.builds("({}{}{})".format, inner, st.sampled_from(["", "|"]), inner)
    ),
    max_leaves=4,
)


@given(PATTERNS, PATTERNS)
def test_patterns_agree_with_python(first, second):
    counts = dict(zip(range(4), automaton((first,), (second,)).counts(), strict=False))
    for length in range(4):
        words = [word for word in map("".join, product("abc", repeat=length)) if re.fullmatch(first, word)]
        assert words == [word for word in map("".join, product("abc", repeat=length)) if matches(first, word)]
        assert counts.get(length, 0) == len(kept := [word for word in words if not re.fullmatch(second, word)])
        assert sorted(automaton((first,), (second,)).words(length)) == kept


@pytest.mark.parametrize(
    ("pattern", "good", "bad"),
    [(r"^\d$", "^٣$", "3"), (r"\i\c*", "é-1", "1"), (r"[^\s-]\.", "a.", "-."), (r"\p{Lu}\P{L}", "É1", "Éa")],
)
def test_patterns_are_those_of_xml_schema(pattern, good, bad):
    assert (matches(pattern, good), matches(pattern, bad)) == (True, False)


@pytest.mark.parametrize("pattern", ["(a", "a)", "[a", "a**", "a{2,1}", "[z-a]", r"\b", "(" * 100 + ")" * 100])
def test_malformed_patterns(pattern):
    with pytest.raises(ValueError):
        parse_pattern(pattern)


def test_no_pattern_backtracks():
    assert not matches("(a*)*b", "a" * 5000)
