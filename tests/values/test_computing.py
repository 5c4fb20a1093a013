"""Rules with built-ins, and literals that cannot be read, through `materialise` and the targets."""

import re

import duckdb
import pytest

from owl2dl.commands.materialise import materialise_on
from owl2dl.context import Context
from owl2dl.ddlog.program_text import parse_program, write_program
from owl2dl.emit.registry import emit
from owl2dl.load.loader import load_text
from owl2dl.lookup import local_name
from owl2dl.options import Options
from owl2dl.pipeline import load, to_datalog
from owl2dl.run.horn import computing, lower_bound
from owl2dl.run.horn.dataset import Dataset
from owl2dl.signature import XSD
from tests.ddlog.entailment import PREFIXES
from tests.emit.support import MARKS, results

NAMESPACE = "http://example.org/"
OBJECT_PROPERTIES = ("child",)


def rule(text):
    """From `w(x, a), add(b, a, 1) -> C(x)`. Single letters are variables, and built-ins start with `b:`."""

    def argument(word):
        return word if word[0] == '"' else f"Variable(:{word})" if word.isalpha() else f'"{word}"^^xsd:integer'

    def atom(match):
        name, arguments = match[1], " ".join(map(argument, match[2].split(", ")))
        if name.startswith("b:"):
            return f"BuiltInAtom(swrl{name} {arguments})"
        kind = "Class" if name[0].isupper() else "ObjectProperty" if name in OBJECT_PROPERTIES else "DataProperty"
        return f"{kind}Atom(:{name} {arguments})"

    body, head = (re.sub(r"([\w:]+)\((.*?)\),?", atom, side) for side in text.split("->"))
    return f"DLSafeRule(Body({body}) Head({head}))"


def short(triples):
    return {" ".join(term.split('"')[1] if term[0] == '"' else local_name(term[1:-1]) for term in t) for t in triples}


def stages_of(axioms, context):
    return load([load_text(f"{PREFIXES} Ontology({axioms})")], context)


@pytest.fixture
def run(tmp_path):
    """The new facts, or None for a contradiction; and the predicates that are not exact."""

    def run(axioms, data, **options):
        path = tmp_path / "data.ttl"
        path.write_text(f"@prefix : <{NAMESPACE}> . @prefix xsd: <{XSD}> . {data}", "utf-8")
        context = Context(Options())
        with Dataset([path]) as dataset:
            result = materialise_on(stages_of(axioms, context), dataset, context, **options).result
            facts = None if result.consistent is False else short(result.triples(new_only=True))
            hidden = set() if result.guarantee.finds_every_clash else {"Nothing"}
            return facts, {local_name(predicate.name) for predicate in result.guarantee.inexact} | hidden

    return run


AREA = rule("w(x, a), h(x, b), b:greaterThan(c, 10), b:multiply(c, a, b) -> area(x, c)")
BIG = """SubClassOf(DataSomeValuesFrom(:area DatatypeRestriction(xsd:integer xsd:minInclusive "20"^^xsd:int)) :Big)"""
COUNTING = rule("n(x, a), b:add(b, a, 1) -> n(x, b)")
CASES = {
    "a result is compared, written and tested": (
        AREA + BIG,
        ":r :w 3 ; :h 4 . :s :w 2.5 ; :h 10 . :t :w 1 ; :h 2 .",
        {"r area 12", "s area 25", "s type Big"},
    ),
    "a result that the data spells otherwise is not new": (AREA, ":r :w 3 ; :h 4 ; :area 12.0 .", set()),
    "a result meets a key": (
        AREA + "HasKey(owl:Thing () (:area))",
        ':r :w 3 ; :h 4 . :s :area "012"^^xsd:int .',
        {"r sameAs s", "s sameAs r", "s w 3", "s h 4", "r area 012"},
    ),
    "a result clashes": (AREA + "FunctionalDataProperty(:area)", ":r :w 3 ; :h 4 ; :area 13 .", None),
    "a bound result is compared as a number": (
        rule("w(x, a), h(x, b), b:add(b, a, 1) -> Tall(x)"),
        ":r :w 3 ; :h 4e0 . :s :w 3 ; :h 5 .",
        {"r type Tall"},
    ),
    "strings": (
        rule('name(x, a), b:startsWith(a, "A"), b:upperCase(b, a), b:stringConcat(c, b, "!") -> shout(x, c)'),
        ':r :name "Ann" . :s :name "Bob" .',
        {"r shout ANN!"},
    ),
    "a date is taken apart": (
        rule("born(x, d), b:date(d, y, m, e, z), b:subtract(a, 2020, y) -> age(x, a)"),
        ':r :born "1990-05-17"^^xsd:date .',
        {"r age 30"},
    ),
    "recursion that ends": (
        rule("depth(x, a), child(x, y), b:add(b, a, 1) -> depth(y, b)"),
        ":r :depth 0 ; :child :s . :s :child :t .",
        {"s depth 1", "t depth 2"},
    ),
    "only constants": (rule("A(x), b:add(a, 1, 2) -> n(x, a)"), ":r a :A .", {"r n 3"}),
    "NaN is not equal to 1": (rule("n(x, a), b:notEqual(a, 1) -> C(x)"), ':r :n "NaN"^^xsd:double .', {"r type C"}),
    "a number is not equal to a time": (
        rule("n(x, a), w(x, b), b:notEqual(a, b) -> C(x)"),
        ':r :n 1 ; :w "2000-01-01T00:00:00Z"^^xsd:dateTime . :s :n 1 ; :w 1e0 .',
        {"r type C"},
    ),
    "a constant that the data spells otherwise is not new": (
        'EquivalentClasses(:One DataHasValue(:n "1"^^xsd:integer))',
        ":r :n 1.0 .",
        {"r type One"},
    ),
    "one unread value of a functional property": ("FunctionalDataProperty(:n)", ':r :n "x"^^:code .', set()),
}


@pytest.mark.parametrize("name", CASES)
def test_exact_answers(name, run):
    axioms, data, facts = CASES[name]
    assert run(axioms, data) == (facts, set())


@pytest.mark.parametrize(
    "name", ["a result is compared, written and tested", "a result clashes", "recursion that ends"]
)
def test_rounds_of_sql_and_the_datalog_program_give_the_same(name, run, monkeypatch):
    monkeypatch.setattr(lower_bound, "SMALL_DATA", 0)
    axioms, data, facts = CASES[name]
    assert run(axioms, data, datalog_only=True) == (facts, set())


GAPS = {
    "an input that cannot be read": (AREA + BIG, ':r :w "3.5"^^xsd:int ; :h 4 .', {"area", "Big"}),
    "a literal that cannot be tested": (BIG + "SubClassOf(:A :B)", ':r :area "many"^^xsd:int .', {"Big"}),
    "two that cannot be compared": ("FunctionalDataProperty(:n)", ':r :n "x"^^:code, "y"^^:code .', set()),
    "a built-in that is not known": (rule("n(x, a), b:first(b, a) -> w(x, b)"), ":r :n 1 .", {"w"}),
    "an input that nothing binds": (rule("n(x, a), b:add(a, b, 1) -> w(x, b)"), ":r :n 1 .", {"w"}),
}


@pytest.mark.parametrize("name", GAPS)
def test_gaps(name, run):
    axioms, data, inexact = GAPS[name]
    assert run(axioms, data) == (set(), {*inexact, "Nothing"})


def test_values_that_come_for_ever_stop_at_a_budget(run, monkeypatch):
    monkeypatch.setattr(computing, "MOST_TURNS", 20)
    assert run(COUNTING, ":r :n 0 .") == ({f"r n {n}" for n in range(1, 22)}, {"n", "Nothing"})


@pytest.mark.parametrize("datalog_only", [False, True])
def test_a_value_that_only_some_cases_have_is_a_gap(run, datalog_only):
    axioms = "SubClassOf(:P ObjectUnionOf(:A :B)) SubClassOf(:B :C) SubClassOf(DataSomeValuesFrom(:w rdfs:Literal) :C)"
    facts, inexact = run(
        axioms + rule("A(x), n(x, a), b:add(b, a, 1) -> w(x, b)"), ":r a :P ; :n 1 .", datalog_only=datalog_only
    )
    assert facts == {"r type C"} or (facts == set() and "C" in inexact)


def program_of(axioms):
    context = Context(Options())
    return to_datalog(stages_of(axioms, context), context).program


def test_a_program_with_built_ins_is_read_back():
    program = program_of(AREA)
    assert parse_program(write_program(program)).rules == program.rules


def test_a_hand_written_program_gets_its_gap():
    program = parse_program("double(?x, ?w) :- size(?x, ?v), computed add(?w, ?v, ?v).")
    assert [predicate.kind for predicate in program.notes.signature] == ["data-property"] * 2
    assert [(gap.reason, gap.writes) for gap in program.notes.gaps] == [("built-in", {program.notes.signature[0]})]


@pytest.mark.parametrize(
    ("target", "layout"),
    [
        pytest.param(target, layout, marks=MARKS[target])
        for target, layout in (("souffle", "rules"), ("nemo", "shapes"), ("clingo", "rules"), ("rdfox", "rules"))
    ],
)
def test_targets_compute_on_short_integers_and_plain_strings(target, layout):
    greeting = rule('name(x, a), b:startsWith(a, "A"), b:endsWith(a, "n"), b:stringConcat(c, a, "!") -> shout(x, c)')
    size = rule('shout(x, a), b:contains(a, "nn"), b:stringLength(b, a), b:subtract(c, 1, b) -> size(x, c)')
    program = program_of(AREA + BIG + greeting + size + COUNTING)
    stated = {"r": (3, 4), "s": (-5, -5), "t": (1, 2), "huge": (2**32 + 1, 3), "wide": (65536, 65537)}
    data = [
        (f"<{NAMESPACE}{subject}>", f"<{NAMESPACE}{name}>", f'"{amount}"^^<{XSD}integer>')
        for subject, sides in stated.items()
        for name, amount in zip(("w", "h", "n"), (*sides, 0), strict=True)
    ]
    data += [
        (f"<{NAMESPACE}{name.lower()}>", f"<{NAMESPACE}name>", f'"{name}"') for name in ("Ann", "Aénn", "Al", "Ben")
    ]
    found = short(results(program, target, data, layout).entailed) - short(data)
    certain = {"r area 12", "s area 25", "s type Big", "ann shout Ann!", "aénn shout Aénn!", "ann size -3"}
    assert found - {f"wide area {65536 * 65537}", "wide type Big"} == (set() if target == "clingo" else certain)
    assert {gap.reason for gap in program.notes.gaps} == {"built-in"}


def test_the_sql_target_computes_every_built_in():
    shouting = rule('area(x, a), b:stringConcat(b, a, "²"), b:upperCase(c, b) -> shout(x, c)')
    script = {"__name__": "embedded"}
    exec(emit(program_of(AREA + BIG + shouting + COUNTING), "sql").text, script)
    connection = duckdb.connect()
    connection.execute("CREATE TABLE triple (s TEXT, p TEXT, o TEXT)")
    rows = [
        (f"<{NAMESPACE}r>", f"<{NAMESPACE}{p}>", f'"{o}"^^<{XSD}decimal>') for p, o in (("w", 2.5), ("h", 10), ("n", 0))
    ]
    connection.executemany("INSERT INTO triple VALUES (?, ?, ?)", rows)
    assert script["materialise"](connection)
    assert short(connection.execute("FROM entailed").fetchall()) == {"r area 25", "r type Big", "r shout 25²"}
