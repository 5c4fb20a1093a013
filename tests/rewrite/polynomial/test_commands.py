"""The translations and closed predicates, as the command line offers them."""

import json
import os
import subprocess
import sys

import pytest

from owl2dl.commands.compile import compile_for
from owl2dl.context import Context
from owl2dl.ddlog.program_text import parse_program
from owl2dl.errors import LimitError, UnsupportedError, UsageError
from owl2dl.options import Options
from owl2dl.pipeline import load
from tests.rewrite.closed.test_closed import COURSES, STUDENTS
from tests.rewrite.polynomial.agreement import Case, by_materialise, document, loaded, triple


def compiled(axioms, target="clingo", closed=(), **options):
    return compile_for(*loaded(Case(tuple(axioms), closed=closed), **options), target)[0]


@pytest.fixture
def command(tmp_path):
    (tmp_path / "school.ofn").write_text(document(STUDENTS))
    (tmp_path / "data.nt").write_text("".join(" ".join(triple(*fact)) + " .\n" for fact in COURSES))

    def run(line, hash_seed="0"):
        arguments, environment = [sys.executable, "-m", "owl2dl", *line.split()], {"PYTHONHASHSEED": hash_seed}
        return subprocess.run(arguments, cwd=tmp_path, env=os.environ | environment, capture_output=True, text=True)

    return run


def test_query_with_a_closed_class_states_its_assumptions(command, tmp_path):
    (tmp_path / "q.rq").write_text("SELECT ?c { <http://example.org/a> <http://example.org/attends> ?c }")
    done = command("query school.ofn data.nt --closed Course --sparql q.rq --format csv --report report.json")
    assert (done.returncode, done.stdout.split()) == (0, ["c", "http://example.org/c1"])
    names, closed = json.loads((tmp_path / "report.json").read_text())["assumptions"]
    assert names.startswith("Standard names")
    assert "every instance of <http://example.org/Course>" in closed


def test_compiled_existential_rules_run_in_the_chase_and_nowhere_else(command):
    assert command("compile school.ofn --method existential-rules --target text -o rules.txt").returncode == 0
    done = command("chase rules.txt data.nt")
    assert done.stdout.splitlines() == sorted(" ".join(triple(*f)) + " ." for f in [*COURSES, (":Student", ":a")])
    refused = command("materialise rules.txt data.nt")
    assert (refused.returncode, "owl2dl chase" in refused.stderr) == (2, True)
    spent = command("chase rules.txt data.nt --effort 0")
    assert (spent.returncode, spent.stdout, "checker for small inputs" in spent.stderr) == (2, "", True)


def test_the_output_does_not_depend_on_the_hash_seed(command):
    first, second = (command("compile school.ofn --closed Course --closed attends -t clingo", seed) for seed in "12")
    assert "not c_Course(X)" in first.stdout
    assert first.stdout == second.stdout


def test_a_program_with_negation_reads_back():
    assert any(rule.negated for rule in parse_program(compiled(STUDENTS, "text", (":Course",)).text).rules)


@pytest.mark.parametrize("target", ["souffle", "rdfox", "nemo", "sql"])
def test_a_target_without_disjunction_names_clingo(target):
    with pytest.raises(UnsupportedError, match=rf"(?s)--closed needs .* {target} target.*--target clingo"):
        compiled(STUDENTS, target, (":Course",))


def test_existential_rules_need_the_text_target():
    with pytest.raises(UnsupportedError, match="--target text"):
        compiled(STUDENTS, method="existential-rules")


def test_a_wrong_method_lists_the_translations():
    with pytest.raises(UsageError, match=r"markable.*type-game, polynomial-datalog, existential-rules"):
        compiled(STUDENTS, method="game")


@pytest.mark.parametrize(
    ("method", "axiom"),
    [
        ("type-game", "FunctionalObjectProperty(:r)"),
        ("type-game", "SubClassOf(:A ObjectMinCardinality(2 :r :B))"),
        ("type-game", "TransitiveObjectProperty(:r)"),
        ("type-game", "DisjointObjectProperties(:r :s)"),
        ("type-game", "SubClassOf(:A ObjectAllValuesFrom(owl:topObjectProperty :B))"),
        ("polynomial-datalog", "SubClassOf(:A ObjectHasValue(:r :b))"),
        ("polynomial-datalog", "DataPropertyDomain(:age :A)"),
        ("polynomial-datalog", "HasKey(:A (:r) ())"),
        ("existential-rules", "ReflexiveObjectProperty(:r)"),
        ("existential-rules", "SubClassOf(:A ObjectMaxCardinality(1000 :r :B))"),
    ],
)
def test_an_axiom_outside_the_logic_is_named(method, axiom):
    with pytest.raises(UnsupportedError) as caught:
        compiled([*STUDENTS, axiom], "text", method=method)
    _, named = caught.value.cause.splitlines()
    assert named.startswith(f"  {axiom} (")


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"method": "markable"}, "cannot close predicates"),
        ({"bounds": True}, "--bounds needs a datalog program"),
        ({"close_entailed": True}, "needs --closed, and data"),
    ],
)
def test_options_that_do_not_go_with_closed(options, complaint):
    with pytest.raises(UsageError, match=complaint):
        compiled(STUDENTS, closed=(":Course",), **options)


def test_only_the_ontologys_classes_and_object_properties_can_be_closed():
    with pytest.raises(UsageError, match="Did you mean :Course"):
        by_materialise(Case(STUDENTS, COURSES, ("Corse",)))
    with pytest.raises(UnsupportedError, match=":age is a data property"):
        by_materialise(Case(("DataPropertyDomain(:age :A)",), (), (":age",)))


def test_a_later_stage_cannot_be_closed():
    context = Context(Options(closed=("A",)))
    stages = load([parse_program("B(?x) :- A(?x).")], context)
    with pytest.raises(UsageError, match="needs an ontology"):
        compile_for(stages, context, "clingo")


def test_a_missing_import_is_never_exact():
    axioms = ["Import(<http://example.org/absent>)", *STUDENTS]
    assert not compiled(axioms, closed=(":Course",)).report.exact
    assert not compiled(axioms, "text", method="existential-rules").report.exact
    assert not by_materialise(Case(tuple(axioms), COURSES, (":Course",)))[1].exact


def test_the_warning_comes_before_the_rules():
    events = []
    stages, context = loaded(Case(tuple(f"SubClassOf(:K{n} :K{n + 1})" for n in range(29))), method="type-game")
    report = compile_for(stages, Context(context.options, events.append, events.append), "text")[0].report
    assert "enumerates 2^30 types" in report.warnings[0]
    assert events[-2:] == [report.warnings[0], "emit"]
    assert compiled(STUDENTS, method="type-game").report.warnings == []


def test_a_vast_program_is_refused():
    with pytest.raises(LimitError, match="raise --effort"):
        compiled([f"SubClassOf(:K{n} ObjectSomeValuesFrom(:r :K{n + 1}))" for n in range(300)], method="type-game")
