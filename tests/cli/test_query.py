import csv
import json
import re

import pyarrow.parquet
import pytest

from tests.cli.running import ontology_file, owl2dl
from tests.support import SHARED, needs_shared


@pytest.fixture
def files(tmp_path):
    axioms = 'SubClassOf(:C_001 :Animal) AnnotationAssertion(rdfs:label :C_001 "cat")'
    data = tmp_path / "data.ttl"
    data.write_text('@prefix : <http://example.org/> . :tom a :C_001 ; :age 3 ; :code "007", "=1+1" .')
    return ontology_file(tmp_path, axioms), data


def test_a_table_has_prefixes_and_labels(files):
    done = owl2dl("query", *files, "--sparql", "SELECT ?c { :tom a ?c }")
    assert done.stdout.splitlines()[2:] == [":Animal", ":C_001 (cat)"]
    assert done.stderr.endswith("2 rows. The answer is exact.\n")


def test_a_query_on_standard_input(files):
    done = owl2dl("query", *files, "--sparql", "-", "--format", "JSON", input="ASK { :tom a :Animal }")
    assert json.loads(done.stdout)["boolean"] is True
    assert "both" in owl2dl("query", files[0], "-", "--sparql", "-", status=2, input="").stderr


def test_a_missing_file_is_not_taken_for_a_query(files):
    assert "SPARQL" not in owl2dl("query", *files, "--sparql", "select.rq", status=2).stderr


def test_an_unknown_name_gets_a_suggestion(files):
    done = owl2dl("query", *files, "--sparql", "SELECT * { :tomm a :Animl, :Cat, :Zebu ; rdfs:lable ?x }")
    assert re.findall("warning: the input has no (.*)", done.stderr) == [
        ":Animl; did you mean :Animal?",
        ":Cat; did you mean :C_001?",
        ":Zebu",
        ":tomm; did you mean :tom?",
        "rdfs:lable; did you mean rdfs:label?",
    ]


def test_what_was_not_computed_is_not_exact(files):
    done = owl2dl("query", *files, "--sparql", "ASK { ?x owl:differentFrom ?y }", "--require-exact", "-q", status=3)
    assert "not every triple was computed for owl:differentFrom" in done.stderr


def test_the_extension_chooses_the_format(files, tmp_path):
    for name in ("rows.parquet", "rows.csv"):
        owl2dl("query", *files, "--sparql", "SELECT ?n ?c { :tom :age ?n ; :code ?c }", "-o", tmp_path / name)
    assert pyarrow.parquet.read_table(tmp_path / "rows.parquet").to_pydict() == {"n": [3, 3], "c": ["007", "=1+1"]}
    assert list(csv.reader((tmp_path / "rows.csv").read_text().splitlines()))[1:] == [["3", "007"], ["3", "'=1+1"]]


@needs_shared
def test_a_published_count():
    folder = SHARED / "benchmarks/lubm"
    arguments = [folder / "univ-bench.owl", folder / "lubm1.nt.xz", "--sparql", folder / "queries/q12.rq"]
    done = owl2dl("query", *arguments, "--format", "csv", "--require-exact")
    assert (len(done.stdout.splitlines()), done.stderr) == (1 + 15, "15 rows. The answer is exact.\n")
