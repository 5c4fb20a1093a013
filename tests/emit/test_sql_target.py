import re
import subprocess
import sys
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import duckdb
from hypothesis import given, settings
from hypothesis import strategies as st

from owl2dl.ddlog.program import Program
from owl2dl.ddlog.program_text import parse_program
from owl2dl.emit.targets.sql import emit_sql
from owl2dl.notes import Notes
from owl2dl.run.horn.dataset import Dataset
from owl2dl.run.materialise import materialise
from owl2dl.run.result import as_triple
from owl2dl.signature import DISTINCT, SAME
from tests.emit.programs import NAMESPACE, VALUES, random_case, random_check
from tests.emit.reference import TYPE, Answer, evaluate
from tests.run.programs import entailed, program, random_input, run, triples, write_data
from tests.run.test_engine import VALUE_DATA, VALUE_RULES


def run_driver(rules, data):
    driver = {"__name__": __name__}
    exec(emit_sql(rules, "rules.py"), driver)
    with duckdb.connect() as connection:
        connection.execute("CREATE TABLE triple (s TEXT, p TEXT, o TEXT)")
        connection.executemany("INSERT INTO triple VALUES (?, ?, ?)", sorted(data))
        is_consistent = driver["materialise"](connection)
        assert connection.sql("SHOW TABLES").fetchall() == [("entailed",), ("triple",)]
        return set(connection.sql("SELECT * FROM entailed").fetchall()) | data if is_consistent else None


@settings(max_examples=10)
@given(st.integers(0, 2**32))
def test_against_a_full_grounding(seed):
    rules, facts = random_input(Random(seed), choices=0)
    assert run_driver(rules, set(map(as_triple, facts))) == entailed(rules, facts)


@settings(max_examples=8)
@given(st.integers(0, 2**32))
def test_the_check_and_the_possible_facts(seed):
    random = Random(seed)
    rules, data = random_case(random, rules=8)
    # The engine keeps one name for equal individuals, and so takes a test for different names as unique names.
    kept = tuple(rule for rule in rules.rules if all(atom.predicate != DISTINCT for atom in rule.body))
    # An object of the wrong sort is a gap of the run, for which `materialise` adds to the check.
    data = [(s, p, o) for s, p, o in data if (o[0] == '"') == any(p == f"<{value.name}>" for value in VALUES)]
    assert_checks_alike(Program(kept, rules.notes, random_check(random)), data)


def test_a_name_of_a_class_does_not_follow_a_merge_of_individuals():
    rules = parse_program(f"""PREFIX : <{NAMESPACE}>  @signature A/1, B/1, r/2.  r(B, i).
        @stratum.  $doubt(B) :- A(B), not B(B).  @stratum.  $unsure(?p) :- $doubt(?p).""")
    data = [(f"<{NAMESPACE}B>", f"<{SAME.name}>", f"<{NAMESPACE}A>"), (f"<{NAMESPACE}A>", TYPE, f"<{NAMESPACE}A>")]
    assert assert_checks_alike(rules, data).unsure == {f"<{NAMESPACE}B>"}


def assert_checks_alike(rules, data):
    """On the SQL target, and on the engine of `materialise`."""
    driver, expected = {"__name__": __name__}, evaluate(rules, data)
    exec(emit_sql(rules, "rules.py"), driver)
    with duckdb.connect() as connection:
        connection.execute("CREATE TABLE triple (s TEXT, p TEXT, o TEXT)")
        connection.executemany("INSERT INTO triple VALUES (?, ?, ?)", data)
        assert driver["materialise"](connection) != expected.inconsistent
        found = {name: set(connection.sql(f"FROM {name}").fetchall()) for name in driver["JOB"].outputs}
    if not expected.inconsistent:
        assert ({name for (name,) in found["unsure"]}, found["unsure_because"]) == (expected.unsure, expected.because)
        possible = Answer(set(), possible=found.get("possible", set())).by_value().possible
        assert possible - expected.entailed == expected.possible
        with TemporaryDirectory() as folder, Dataset([write_data(Path(folder), data)]) as dataset:
            checked = materialise(rules, dataset).checked
        assert ({f"<{name}>" for name in checked.unsure}, set(checked.because)) == (expected.unsure, expected.because)
    return expected


def test_values_are_compared_as_the_engine_does(tmp_path):
    assert run_driver(VALUE_RULES, VALUE_DATA) == set(run(tmp_path, VALUE_RULES, VALUE_DATA)[1])


def test_the_file_runs_without_owl2dl(tmp_path):
    rules = program("B(y) :- A(x) R(x,y); :- B(x) C(x)")
    rules = Program(rules.rules, Notes('coding: x\nraise SystemExit("""', rules.notes.signature))
    script = tmp_path / "rules.py"
    script.write_text(emit_sql(rules, script.name), "utf-8")
    launch = f"import runpy, sys; sys.modules['owl2dl'] = None; runpy.run_path({str(script)!r}, run_name='__main__')"

    def start(data):
        return subprocess.run([sys.executable, "-c", launch, data], capture_output=True, text=True)

    assert re.fullmatch(r"<urn:b> \S+#type> <urn:B> \.\n", start(write_data(tmp_path, triples("A(a) R(a,b)"))).stdout)
    assert start(write_data(tmp_path, triples("A(a) R(a,b) C(b)"))).returncode == 4
    assert start(script).stderr.endswith(": this is not N-Triples\n")
