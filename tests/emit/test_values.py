"""Tests on literals mean in every target what `holds` says."""

import re
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from owl2dl.ddlog.program import Check, Program, Rule
from owl2dl.ddlog.program_text import parse_program
from owl2dl.emit.lowering.keys import describe, number_place, spans_of
from owl2dl.emit.registry import emit
from owl2dl.errors import UnsupportedError
from owl2dl.notes import Notes, Reason
from owl2dl.signature import VALUE_AT_MOST, VALUE_DIFFERS, VALUE_EQUALS, VALUE_LESS, XSD, Kind, Predicate
from owl2dl.skolem.clauses import Atom
from owl2dl.values.lexical import value_of
from owl2dl.values.literals import holds
from owl2dl.values.sets import Ask, ValueSet
from owl2dl.values.space import Family
from tests.emit.programs import NAMESPACE, VALUES
from tests.emit.reference import TYPE
from tests.emit.support import each_target, results
from tests.values.literals import KNOWN, OPAQUE, POOL, typed, value_sets

PROPERTY = VALUES[0]
LOCAL_TIME = typed("2000-01-01T00:00:00", "dateTime")
BINARY = [VALUE_EQUALS, VALUE_DIFFERS, VALUE_LESS, VALUE_AT_MOST]
UNARY = [
    Predicate(str(ValueSet.parse(text)), 1, Kind.TEST)
    for text in (
        *("integer[-7,7]", "decimal(-1.25,1/3]", "~real", "float[-0.0,INF]", "double[0.1,18.5)", "{true}", "~string"),
        *('~{"a", "\\"", "", 7}', "token length[1,2]", "NCName | anyURI", '{"a"@en-gb, "a\\nb", "0F"^^xsd:hexBinary}'),
        "dateTimeStamp[2000-01-01T00:00:00Z,inf) | localDateTime(-inf,2000-01-01T14:00:00] | localDate[2000-01-02,inf)",
        f'datatype "{XSD}gYear" | {{"seven"^^xsd:integer}}',
    )
]
COMMON = [
    *(typed(lexical, "integer") for lexical in ("0", "07", "+7", "-7", "-10", "100", "1" * 30)),
    *(typed(lexical, "decimal") for lexical in ("7.0", "0.50", "-1.25", "-1.2", "10.01", "-7.00")),
    *(typed(-128, "byte"), typed("0.1", "double"), typed("18.50", "double"), typed("-2.5", "float")),
    *(typed(1, "boolean"), typed("false", "boolean"), typed("2000-02-29", "date"), typed("1999-12-31", "date")),
    *(typed("2000-01-01T00:00:00Z", "dateTime"), typed("2000-01-01T14:00:00", "dateTime"), typed(2000, "gYear")),
    *('""', '"a"', '"a b"', '" a"', '"a:b"', '"_a"', '"007"', '"a"@en-gb'),
]


@settings(max_examples=300)
@given(value_sets(opaque=True))
def test_spans_hold_the_keys_of_the_members(values):
    spans = spans_of(values)
    for term in POOL if values != ValueSet.ALL else ():
        keys = [key for role, key in describe(term) if role in ("value", "key")]
        is_listed = any(low <= key < high for key in keys for low, high in spans)
        assert is_listed == values.contains(term) or (values.questions(Ask.PATTERN) and not is_listed), term


@given(
    *[st.fractions(max_denominator=1000) | st.decimals(-20, 20, places=2).map(lambda d: d.as_integer_ratio()[0])] * 2
)
def test_places_sort_as_numbers_do(first, second):
    assert (number_place(first) + "!" < number_place(second) + "!") == (first < second)


def outcomes(target, terms, convert):
    """Which tests the target finds to hold of which literals, and which really hold."""
    tests = UNARY + BINARY
    marks = [
        Predicate(f"{NAMESPACE}t{n}", t.arity, (Kind.CLASS, Kind.OBJECT_PROPERTY)[t.arity - 1])
        for n, t in enumerate(tests)
    ]
    having = (Atom(PROPERTY, ("?x", "?v")), Atom(PROPERTY, ("?y", "?w")))
    rules = tuple(
        Rule((Atom(mark, ("?x", "?y")[: test.arity]),), (*having[: test.arity], Atom(test, ("?v", "?w")[: test.arity])))
        for mark, test in zip(marks, tests, strict=True)
    )
    owners = {f"<{NAMESPACE}i{number}>": term for number, term in enumerate(terms)}
    data = [(owner, f"<{PROPERTY.name}>", term) for owner, term in owners.items()]
    entailed = results(Program(rules, Notes(signature=tuple(marks))), target, data, convert=convert).entailed
    by_mark = {f"<{mark.name}>": test for mark, test in zip(marks, tests, strict=True)}
    found = {
        (by_mark[o], owners[s]) if p == TYPE else (by_mark[p], owners[s], owners[o])
        for s, p, o in entailed
        if p != f"<{PROPERTY.name}>"
    }
    cases = [(test, a) for test in UNARY for a in terms] + [
        (test, a, b) for test in BINARY for a in terms for b in terms
    ]
    return found, {case for case in cases if holds(case[0], case[1:])}


@each_target
def test_converted_data_is_read_by_value(target):
    found, expected = outcomes(target, POOL[::4] if target == "rdfox" else POOL, convert=True)
    assert found <= expected
    # A duration of months and seconds is ordered against one with months only if their lengths cannot overlap.
    with_months = {Family.MONTHS, Family.MONTHS_AND_SECONDS}
    for test, *terms in expected - found:
        families = {value_of(term).family for term in terms}
        assert test in (VALUE_LESS, VALUE_AT_MOST)
        assert Family.MONTHS_AND_SECONDS in families <= with_months


@each_target
def test_common_literals_need_no_conversion(target):
    found, expected = outcomes(target, COMMON[::2] if target == "rdfox" else COMMON, convert=False)
    assert found <= expected
    # A time without a zone is ordered against one with a zone only after conversion.
    assert {case for case in expected - found if not all("T" in term for term in case[1:])} == set()


@each_target
def test_other_literals_without_conversion_give_nothing_wrong(target):
    terms = POOL[1::5] + OPAQUE if target == "rdfox" else POOL
    if target == "nemo":
        terms = [term for term in KNOWN if not re.match(r'"(-?INF|NaN|-0(\.0)?)"', term)]
    found, expected = outcomes(target, terms, convert=False)
    assert found - expected == set()
    assert len(found) > len(terms)


@each_target
def test_a_pattern_is_a_gap_and_is_applied_only_to_the_programs_own_literals(target):
    program = parse_program(f"""PREFIX : <{NAMESPACE}>
        Code(?x) :- d(?x, ?v), ?v in `pattern "[0-9]+" & string | boolean`.   Coded(?x) :- Code(?x).
        d(own, "12").   d(other, "x").""")
    emitted = emit(program, target)
    assert [(gap.reason, [p.name for p in gap.writes]) for gap in emitted.gaps] == [
        (Reason.TARGET, [NAMESPACE + "Code"])
    ]
    assert "Guarantee: sound" in emitted.text
    data = [(f"<{NAMESPACE}{s}>", f"<{NAMESPACE}d>", o) for s, o in (("flag", typed(1, "boolean")), ("word", '"y"'))]
    coded = {s for s, _, o in results(program, target, data).entailed if o == f"<{NAMESPACE}Coded>"}
    assert coded == {f"<{NAMESPACE}own>", f"<{NAMESPACE}flag>"}


def test_a_gap_beside_negation_is_refused():
    program = parse_program('Code(?x) :- d(?x, ?v), ?v in `pattern "[0-9]+"`.  Word(?x) :- d(?x, ?v), not Code(?x).')
    with pytest.raises(UnsupportedError, match="pattern"):
        emit(program, "clingo")


@each_target
@pytest.mark.parametrize(
    ("rule", "plain", "unusual"),
    [
        ("?v in `string length[1,2]`", '"ab"', '"é"'),
        ('?v < "2001-01-01T00:00:00Z"^^xsd:dateTime', typed("2000-01-01T00:00:00Z", "dateTime"), LOCAL_TIME),
    ],
)
def test_a_literal_that_is_read_in_part_makes_the_result_unsure(target, rule, plain, unusual):
    program = replace(parse_program(f"PREFIX : <{NAMESPACE}>  A(?x) :- d(?x, ?v), {rule}."), check=Check())
    name, member = f"<{NAMESPACE}A>", (f"<{NAMESPACE}i>", TYPE, f"<{NAMESPACE}A>")
    for literal, convert in ((plain, False), (unusual, False), (unusual, True)):
        found = results(program, target, [(member[0], f"<{NAMESPACE}d>", literal)], convert=convert)
        is_read = convert or literal == plain or target == "clingo"
        assert (member in found.entailed, name in found.unsure) == (is_read, not is_read)
