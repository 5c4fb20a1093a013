"""The text forms of the stages."""

import re
from dataclasses import replace
from pathlib import Path
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from owl2dl.ddlog.built_ins import with_built_in_gaps
from owl2dl.ddlog.program import Cause, Program
from owl2dl.ddlog.program_text import parse_program, stage_of, write_program
from owl2dl.errors import InputError
from owl2dl.load.model.expressions import Literal
from owl2dl.normalise import forms
from owl2dl.normalise.normal_text import parse_normal, write_normal
from owl2dl.normalise.notation.spelling import DEFAULT_NAMESPACE, OPERATORS
from owl2dl.notes import Gap, Notes, Reason
from owl2dl.signature import BUILT_IN, SAME, VALUE_AT_MOST, VALUE_DIFFERS, XSD, Kind, Predicate, invented
from owl2dl.skolem.clause_text import parse_clauses, write_clauses
from owl2dl.skolem.clauses import WITNESS, Atom, Clause, ClauseSet
from owl2dl.values.literals import iri_term, term_of
from owl2dl.values.sets import ValueSet
from tests.emit.programs import CLASSES, random_case, random_check
from tests.support import ROOT
from tests.values.literals import POOL, typed

SAMPLES = Path(__file__).parent / "format-1"
PIECES = [*'aA1_-.:"\\`#%$?<>() \n\r\x85é', "not", "in", "data", "true", "Self", "role", "rule", "PREFIX", "Prefix"]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=2).map("".join)
NAMESPACES = st.sampled_from(["urn:a:", "urn:a:a", "urn:b#", XSD])
IRIS = st.builds(str.__add__, NAMESPACES, TEXTS)
TESTS = TEXTS.map(lambda text: Predicate(str(~ValueSet.of([typed(text)])), 1, Kind.TEST))
UNARY = st.builds(Predicate, IRIS, st.just(1), st.just(Kind.CLASS)) | TEXTS.map(invented) | TESTS
BINARY = st.builds(Predicate, IRIS, st.just(2), st.sampled_from([Kind.OBJECT_PROPERTY, Kind.DATA_PROPERTY]))
OTHER = st.builds(Predicate, TEXTS, st.integers(0, 3), st.sampled_from([Kind.RELATION, Kind.INVENTED, Kind.COMPUTED]))
PREDICATES = UNARY | BINARY | OTHER | st.sampled_from(sorted({*BUILT_IN, *OPERATORS.values()}))
INDIVIDUALS = IRIS.map(iri_term) | st.sampled_from([WITNESS, "_:b1"])
LITERALS = st.sampled_from(POOL) | st.builds(Literal, TEXTS, IRIS).map(term_of)
TERMS = INDIVIDUALS | LITERALS | TEXTS.map("?".__add__)
SOURCES = st.frozensets(st.integers(0, 2))


def few(strategy):
    return st.lists(strategy, max_size=3).map(tuple)


def atoms(kind, terms=TERMS):
    return few(PREDICATES.flatmap(lambda p: st.builds(kind, st.just(p), st.tuples(*[terms] * p.arity))))


SETS = st.none() | st.frozensets(PREDICATES, max_size=2)
NOTES = st.builds(
    Notes,
    TEXTS,
    few(PREDICATES),
    st.tuples(TEXTS, TEXTS, TEXTS),
    st.dictionaries(st.sampled_from(["", "ex", "xsd", "a.b", "1", "_"]), NAMESPACES, max_size=3),
    st.dictionaries(IRIS | TEXTS, TEXTS, max_size=2),
    few(st.builds(Gap, st.sampled_from(Reason), TEXTS, SOURCES, SETS, SETS, st.booleans(), st.booleans())),
    st.booleans(),
    SETS,
    few(TEXTS),
)
ROLES = st.builds(forms.Role, BINARY | TEXTS.map(lambda name: invented(name, 2)), st.booleans())
NORMAL = st.one_of(
    st.builds(forms.Inclusion, few(UNARY), few(UNARY)),
    st.builds(forms.SomeImplies, ROLES, UNARY, st.none() | UNARY),
    *(st.builds(kind, UNARY, st.integers(0, 10**12), ROLES, UNARY) for kind in (forms.AtLeast, forms.AtMost)),
    st.builds(forms.HasSelf, UNARY, ROLES),
    st.builds(forms.SelfImplies, ROLES, st.none() | UNARY),
    st.builds(forms.RoleInclusion, few(ROLES), ROLES),
    st.builds(forms.DisjointRoles, ROLES, ROLES),
    st.builds(forms.Nominal, UNARY, INDIVIDUALS),
    st.builds(forms.SafeRule, atoms(forms.Statement), atoms(forms.Statement)),
)
WITH_FUNCTIONS = atoms(Atom, TERMS | st.sampled_from(["f1(?x)", "g(f1(?y))"]))


@given(st.builds(forms.NormalOntology, few(st.tuples(NORMAL, SOURCES)), NOTES))
def test_normal_axioms_round_trip(ontology):
    assert parse_normal(write_normal(ontology)) == ontology


@given(st.builds(ClauseSet, few(st.builds(Clause, WITH_FUNCTIONS, WITH_FUNCTIONS, SOURCES, st.just(()))), NOTES))
def test_clauses_round_trip(clauses):
    assert parse_clauses(write_clauses(clauses)) == clauses


def safe(rule):
    variables = tuple(rule.variables())
    head = tuple(atom for atom in rule.head if atom.predicate.kind is not Kind.TEST)
    return rule._replace(
        head=head, body=rule.body + (Atom(invented("any", len(variables)), variables),) * bool(variables)
    )


@given(st.builds(Program, few(st.builds(Clause, atoms(Atom), atoms(Atom), SOURCES, atoms(Atom)).map(safe)), NOTES))
def test_programs_round_trip(program):
    text = write_program(program, preamble=["a\nb"])
    assert stage_of(text) == "program"
    assert parse_program(text) == with_built_in_gaps(program, program.rules)


PLAIN_ATOMS = st.builds(
    lambda predicate, terms: Atom(predicate, terms[: predicate.arity]),
    UNARY.filter(lambda predicate: predicate.kind is not Kind.TEST) | BINARY,
    st.tuples(*[st.sampled_from(["?x", "?y"])] * 2),
)


@given(few(st.builds(Clause, st.tuples(PLAIN_ATOMS), few(PLAIN_ATOMS), SOURCES, st.just(())).map(safe)), NOTES)
def test_the_bulk_path_reads_what_the_tokens_do(rules, notes):
    """An indented line is left to the tokens."""
    text = write_program(Program(rules, notes))
    assert parse_program(text) == parse_program(text.replace("\n", "\n ")) == Program(rules, notes)


def test_a_name_changes_its_meaning_with_its_prefix():
    text = "PREFIX a: <urn:1>\na:A(?x) :- a:B(?x).\nPREFIX a: <urn:2>\na:A(?x) :- a:B(?x)."
    assert [rule.head[0].predicate.name for rule in parse_program(text).rules] == ["urn:1A", "urn:2A"]


def test_a_check_needs_format_2():
    program, _ = random_case(Random(0))
    cause = Cause("<urn:owl2dl:cause:0>", 'says "no"', frozenset({0}))
    check = replace(random_check(Random(0)), causes=(cause,), conditions=(cause,), conditional=frozenset(CLASSES))
    text = write_program(replace(program, check=check))
    assert parse_program(text) == replace(program, check=check)
    assert text.startswith("# owl2dl program, format 2\n")
    assert write_program(program).startswith("# owl2dl program, format 1\n")


STAGES = {
    "normal": (parse_normal, write_normal),
    "clauses": (parse_clauses, write_clauses),
    "program": (parse_program, write_program),
}


@pytest.mark.parametrize("stage", STAGES)
def test_files_of_format_1_still_open(stage):
    """These files are frozen. A change that they do not survive needs a new format, and a reader for this one."""
    parse, write = STAGES[stage]
    text = (SAMPLES / f"{stage}.txt").read_text("utf-8")
    parsed = parse(text)
    assert stage_of(text) == stage
    assert parse(write(parsed)) == parse("\ufeff" + text.replace("\n", "\r\n")) == parsed
    pet, age = Predicate("http://example.org/pets#Pet", 1, Kind.CLASS), Predicate("urn:age", 2, Kind.DATA_PROPERTY)
    assert parsed.notes.signature[0::2] == (pet, age)
    assert parsed.notes.gaps == (Gap(Reason.DATATYPE, "a facet", frozenset({1}), frozenset({age}), None, True, False),)
    assert parsed.notes.labels == {pet.name: 'a "pet"', "q1": "∃owns⁻.⊤"}
    assert (parsed.notes.unique_names, parsed.notes.data_signature) == (True, {pet})
    if stage == "normal":
        assert {type(axiom).__name__ for axiom, _ in parsed.axioms} == {
            *("Inclusion", "SomeImplies", "AtLeast", "AtMost", "HasSelf", "SelfImplies"),
            *("RoleInclusion", "DisjointRoles", "Nominal", "SafeRule"),
        }
    else:
        first, *rest = parsed.rules if stage == "program" else parsed.clauses
        assert first == Clause((Atom(invented("q1"), ("?x",)),), (Atom(pet, ("?x",)),), frozenset({0}))
        assert len(rest) == 5


@pytest.mark.parametrize("stage", STAGES)
@settings(max_examples=60)
@given(st.integers(0, 1200), st.integers(0, 4), st.text('().,|:-?$"`<>[]{}/@ a1\\\n', max_size=2))
def test_a_damaged_file_is_read_or_refused(stage, start, length, inserted):
    text = (SAMPLES / f"{stage}.txt").read_text("utf-8")
    parse, write = STAGES[stage]
    try:
        parsed = parse(text[:start] + inserted + text[start + length :], "damaged")
    except InputError as error:
        assert (error.file, error.line >= 1) == ("damaged", True)
    else:
        assert parse(write(parsed)) == parsed


def named(name, arity=1, kind=Kind.CLASS):
    return Predicate(DEFAULT_NAMESPACE + name, arity, kind)


def test_the_signature_of_a_hand_written_program_is_inferred():
    program = parse_program("""
        @data nickname.
        % Colours
        Blue(?x) | Green(?x) :- Vertex(?x).      edge(a, b).      between(a, b, c).     done.
        weight(?x, ?w) :- mass(?x, ?w).          mass(a, 1.5).    next(1, 2).           mixed(a, b). mixed(a, 1).
        :- Blue(?x), Blue(?y), edge(?x, ?y), owl:Thing(_).""")
    assert set(program.notes.signature) == {
        *(named(name) for name in ("Blue", "Green", "Vertex")),
        named("edge", 2, Kind.OBJECT_PROPERTY),
        *(named(name, 2, Kind.DATA_PROPERTY) for name in ("nickname", "weight", "mass")),
        *(Predicate(*entry, Kind.RELATION) for entry in (("between", 3), ("done", 0), ("next", 2), ("mixed", 2))),
    }
    assert [len(rule.head) for rule in program.rules] == [2, *[1] * 8, 0]


def test_comparisons_and_several_heads():
    first, second = parse_program("Adult(?x), ?x = a :- age(?x, ?n), ?n >= 18, ?n != 99, not Pet(?x).").rules
    assert (first.head[0].predicate, second.head[0].predicate) == (named("Adult"), SAME)
    assert first.body[1:] == (
        Atom(VALUE_AT_MOST, (typed(18, "integer"), "?n")),
        Atom(VALUE_DIFFERS, ("?n", typed(99, "integer"))),
    )
    assert first.negated == (Atom(named("Pet"), ("?x",)),)


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("A(a).\nB(?x) :- A(?y).", 2, "unsafe.*binds .x"),
        ("B(?x) :- A(?x), not r(?x, ?y).", 1, "unsafe.*binds .y"),
        ("B(?x) :- A(?x), ?y < 3.", 1, "unsafe"),
        ("\n\nB(X) :- A(X).", 3, "Write .X"),
        ("A(a)\n\nB(b).", 1, "full stop"),
        ("A(a b).", 1, "comma"),
        ("A(a).\nex:B(b).", 2, "prefix ex: is not declared"),
        ('d(a, "x).', 1, "not closed"),
        ('d(a, "\\q").', 1, "not an escape"),
        ("r(?x, f(?x)) :- A(?x).", 1, "function symbol"),
        ("?v < 3 :- d(?x, ?v).", 1, "test stands in the head"),
        ("A(?x) :- d(?x, ?v), ?v in `integer[1`.", 1, "set of values"),
        ("d(a, b).\n@data d.", 2, "after its first use"),
        ("@signature.\n@stratum.\n$a(?x) :- B(?x), not $a(?x).", 2, "stratum"),
        ("@signature.\n@stratum.\nA(?x) :- B(?x).", 2, "stratum"),
        ('@axiom 0 "a".\nA(?x) :- B(?x) [1].', 2, "no @axiom 1"),
        ("A(?x) :- B(?x).\nex:A(?x) :- B(?x).", 2, "prefix ex: is not declared"),
        ("@show A.", 1, "no directive"),
        ('@axiom 0 "a".\nA(a) [1].', 2, "no @axiom 1"),
        ("# owl2dl program, format 3\n", 1, "Upgrade"),
        ("# owl2dl normal, format 1\n", 1, "stage 'normal'"),
        ("A(" + "f(" * 5000, 1, "expected"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_errors_have_a_place_a_cause_and_a_hint(text, line, words):
    with pytest.raises(InputError, match=f"(?s)^rules.dl:{line}: .*{words}") as caught:
        parse_program(text, "rules.dl")
    assert caught.value.hint


@pytest.mark.parametrize(
    ("text", "stage"),
    [
        ("# colours\nPREFIX ex: <urn:x>\n@prefix y: <urn:y> .\nex:A(?x) :- ex:B(?x).", "program"),
        (":- A(?x).", "program"),
        ("a | b :- c.", "program"),
        ("@data age.", "program"),
        ("@prefix : <urn:x> .\n:a :b (:c) .", None),
        ("PREFIX : <urn:x>\n<urn:a> a :B .", None),
        ("Prefix(:=<urn:x>)\nOntology(SubClassOf(:A :B))", None),
        ("Prefix: : <urn:x>\nOntology: <urn:o>\nClass: A", None),
        ('<?xml version="1.0"?><rdf:RDF/>', None),
        ("format-version: 1.2\n\n[Term]\nname: a (b).", None),
        ('{"@context": {}}', None),
        ("", None),
    ],
)
def test_a_program_is_told_from_an_ontology(text, stage):
    assert stage_of(text) == stage


def test_the_examples_of_the_manual_are_read():
    manual = (ROOT / "docs" / "formats.md").read_text("utf-8")
    assert len(parse_program(manual.split("```")[1].removeprefix("prolog")).rules) == 9
    assert len(parse_program(manual.split("```")[3].removeprefix("prolog")).check.strata) == 2
    directives = re.findall(r"^\| `(@.*?)` \|", manual, re.MULTILINE)
    assert len(parse_program("\n".join(directives).replace("[1]", "[0]")).notes.signature) == 3
    axioms = re.findall(r"`([^`]*\.)`", manual.partition("## Normal axioms")[2].partition("| Form")[2])
    assert len(parse_normal("\n".join(axioms)).axioms) == 10
