import csv
import io
import json
import subprocess
import sys

import pytest

from owl2dl.errors import InputError, UnsupportedError
from owl2dl.notes import Gap, Reason
from owl2dl.run.horn.dataset import Dataset
from owl2dl.run.materialise import materialise
from owl2dl.run.sparql.evaluation import QueryResult, run_query
from owl2dl.run.sparql.writers import as_csv, as_json, as_table
from tests.run.programs import atom, program, triples, write_data
from tests.support import SHARED, needs_shared


@pytest.fixture(scope="module")
def ask(tmp_path_factory):
    gap = Gap(Reason.NO_REWRITING, "left out", writes=frozenset([atom("C(x)").predicate]), final=True)
    rules = program("B(x) :- A(x); S(y,x) :- R(x,y); C(x) :- S(x,y)", {"gaps": (gap,)})
    with Dataset([write_data(tmp_path_factory.mktemp("data"), triples("A(a) R(a,b) R(b,c)"))]) as dataset:
        result = materialise(rules, dataset)
        yield lambda text: run_query(result, f"PREFIX : <urn:>\n{text}", "query.rq")


@pytest.mark.parametrize(
    ("pattern", "names", "exact", "sound"),
    [
        ("?x a :B", "a", True, True),
        ("?x :S+ :a", "bc", True, True),
        ("?x a <http://www.w3.org/2002/07/owl#Thing>", "abc", True, True),
        ("?x :R ?y FILTER NOT EXISTS { ?x a :B ; :R ?z }", "b", True, True),
        ("?x a :C", "bc", False, True),
        ("?x ?p :a", "b", False, True),
        ("?x a :C FILTER(?x != 'MINUS { }') # SERVICE <urn:s> { } FROM\n", "bc", False, True),
        ("?x :R ?y MINUS { ?x a :C }", "a", False, False),
        ("?x :R ?y OPTIONAL { ?x a ?c FILTER(?c = :C) } FILTER(!BOUND(?c))", "a", False, False),
    ],
)
def test_answers_come_with_their_guarantee(ask, pattern, names, exact, sound):
    answer = ask(f"SELECT ?x {{ {pattern} }}")
    assert (answer.rows, answer.exact, answer.sound) == ([(f"<urn:{name}>",) for name in names], exact, sound)


def test_other_forms(ask):
    assert json.loads(as_json(ask("ASK { :a a :B }")))["boolean"] is True
    assert ask("CONSTRUCT { ?x :T ?x } { ?x a :B }").rows == [("<urn:a>", "<urn:T>", "<urn:a>")]
    assert ask("SELECT ?x { ?x :S ?y } ORDER BY DESC(?x)").rows == [("<urn:c>",), ("<urn:b>",)]


@pytest.mark.parametrize(
    "text",
    [
        "SELECT * { service <urn:nowhere> { ?s ?p ?o } }",
        "SELECT * { FILTER(1<2)SERVICE#>\n<urn:nowhere>{ ?s ?p ?o } }",
        "SELECT * FROM <urn:nowhere> { ?s ?p ?o }",
        "LOAD <urn:nowhere>",
    ],
)
def test_a_query_reads_only_the_facts(ask, text):
    with pytest.raises(UnsupportedError, match="not allowed"):
        ask(text)


def test_a_syntax_error_has_its_line(ask):
    with pytest.raises(InputError, match=r"query\.rq:3: not valid SPARQL"):
        ask("SELECT *\n{ ?x ?y }")


def test_text_stays_text():
    terms = ['"=1+1"', '" @x"', '"-2+3"', '"-2.5"', '"a\\u001B[31m\x9b"@en', None]
    answer = QueryResult("SELECT", ("x",), [(term,) for term in terms], (), ())
    cells = [row[0] for row in csv.reader(io.StringIO(as_csv(answer)))]
    assert cells == ["x", "'=1+1", "' @x", "'-2+3", "-2.5", "a\x1b[31m\x9b", ""]
    assert as_table(answer).replace("\n", "").isprintable()
    last = [{"x": {"type": "literal", "value": "a\x1b[31m\x9b", "xml:lang": "en"}}, {}]
    assert json.loads(as_json(answer))["results"]["bindings"][-2:] == last


@needs_shared
def test_the_command_gives_a_published_count():
    folder = SHARED / "benchmarks/lubm"
    arguments = [folder / "univ-bench.owl", folder / "lubm1.nt.xz", "--sparql", folder / "queries/q12.rq"]
    command = [sys.executable, "-m", "owl2dl", "query", *arguments, "--format", "csv", "--require-exact"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert (len(done.stdout.splitlines()), done.stderr) == (1 + 15, "15 rows. The answer is exact.\n")
