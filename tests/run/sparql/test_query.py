import csv
import io
import json

import pytest

from owl2dl.errors import InputError, UnsupportedError
from owl2dl.notes import Gap, Reason
from owl2dl.run.horn.dataset import Dataset
from owl2dl.run.materialise import materialise
from owl2dl.run.sparql.evaluation import Endpoint
from owl2dl.run.sparql.result import QueryResult
from owl2dl.run.sparql.writers import as_arrow, as_csv, as_json, as_table
from tests.run.programs import atom, program, triples, write_data
from tests.run.sparql.agreement import compare


@pytest.fixture(scope="module")
def ask(tmp_path_factory):
    gap = Gap(Reason.NO_REWRITING, "left out", writes=frozenset([atom("C(x)").predicate]), final=True)
    rules = program("B(x) :- A(x); S(y,x) :- R(x,y); C(x) :- S(x,y)", {"gaps": (gap,)})
    with Dataset([write_data(tmp_path_factory.mktemp("data"), triples("A(a) R(a,b) R(b,c)"))]) as dataset:
        endpoint = Endpoint(materialise(rules, dataset))
        yield lambda text: endpoint.query(f"PREFIX : <urn:>\n{text}", "query.rq")


@pytest.mark.parametrize(
    ("pattern", "names", "exact", "sound"),
    [
        ("?x a :B", "a", True, True),
        ("?x :S+ :a", "bc", True, True),
        ("?x a <http://www.w3.org/2002/07/owl#Thing>", "abc", True, True),
        ("?x :R ?y FILTER NOT EXISTS { ?x a :B ; :R ?z }", "b", True, True),
        ("?x :R ?y FILTER EXISTS { ?y :R ?z FILTER NOT EXISTS { ?x a :B } }", "", True, True),
        ("?x :R ?y FILTER(1<2&&3>2).?x a<urn:B>", "a", True, True),
        ("?x :S* :a", "abc", True, True),
        ("?x owl:differentFrom ?y", "", False, True),
        ("?x :R ?y FILTER NOT EXISTS { ?x rdfs:domain ?z }", "ab", False, False),
        ("?x rdfs:label ?y", "", False, True),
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
        "SELECT * { GRAPH ?g { ?s ?p ?o } }",
        "LOAD <urn:nowhere>",
    ],
)
def test_a_query_reads_only_the_facts(ask, text):
    with pytest.raises(UnsupportedError, match="not allowed"):
        ask(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("SELECT *\n{ ?x ?y }", "not valid SPARQL: expected a variable, an IRI or a literal, found '}'"),
        ("SELECT *\n{ ?x ?y ?z", "not valid SPARQL: .* found the end"),
        ("SELECT *\n{ ?x a <Cat> }", "not valid SPARQL: <Cat> is no absolute IRI"),
        ("SELECT *\n{ ?x a 'a\\q' }", "not valid SPARQL: .* is not an escape"),
        ("SELECT ?x\n{ ?x ?y ?z } GROUP BY ?y", "not valid SPARQL"),
        ("SELECT *\n{ ?x rdsf:label ?y }", "neither .* declares the prefix rdsf:\nDid you mean rdf"),
    ],
)
def test_a_fault_has_its_line(ask, text, cause):
    with pytest.raises(InputError, match=rf"query\.rq:3: {cause}"):
        ask(text)


def test_deep_nesting_is_refused(ask):
    with pytest.raises(InputError, match="nested too deeply"):
        ask("ASK " + "{" * 50_000 + "}" * 50_000)


def test_an_answer_does_not_depend_on_earlier_queries(ask):
    ask("SELECT * { ?x a owl:Thing }")
    assert ask("SELECT ?c { :a a ?c, owl:Thing }").rows == [("<urn:A>",), ("<urn:B>",)]


def test_random_queries_agree_with_rdflib(tmp_path):
    pytest.importorskip("rdflib", "7.1")  # The engine of 7.0 gives other rows than later ones do.
    answers = list(compare(0, tmp_path))
    assert [text for text, ours, theirs in answers if ours != theirs] == []
    assert sum(bool(theirs) for *_, theirs in answers) > 10


@pytest.fixture(scope="module")
def values(tmp_path_factory):
    data = tmp_path_factory.mktemp("data") / "data.ttl"
    data.write_text("""@prefix : <urn:> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
        :a :V "07"^^xsd:int ; :name "x"^^xsd:token . :b :V 10.50 {| :by :c |} ; :W 7.0 ; :name "x" . :c :W 7, 2 .""")
    with Dataset([data]) as dataset:
        endpoint = Endpoint(materialise(program("B(x) :- A(x)", {"prefixes": {"": "urn:"}}), dataset))
        yield lambda text: as_csv(endpoint.query(text, "query.rq")).replace("urn:", "").split()[1:]


@pytest.mark.parametrize(
    ("query", "rows"),
    [
        ("SELECT ?v { ?x :V ?v } ORDER BY DESC(?v)", "10.50 07"),
        ("SELECT ?x { ?x :V|:W 7.00 }", "a b c"),
        ("SELECT ?x { ?x ?p '+7'^^xsd:byte }", "a b c"),
        ("SELECT ?x { ?x :V 7e0 }", ""),
        ("SELECT ?x { ?x :name 'x' }", "a b"),
        ("SELECT ?x { ?x :name ?n FILTER(?n = 'x') }", "a b"),
        ("SELECT ?v ?y { :a :V ?v . ?y :W ?v }", "07,b 07,c"),
        ("SELECT ?y { :a :V/^:W ?y }", "b c"),
        ("SELECT ?v { { :a :V ?v } UNION { :b :W ?v } }", "07 7.0"),
        ("SELECT ?x { ?x :V ?v MINUS { ?y :W ?v } }", "b"),
        ("SELECT ?x { ?x :V ?v FILTER NOT EXISTS { ?y :W ?v } }", "b"),
        ("SELECT ?x ?v { VALUES ?x { :a :c } OPTIONAL { ?x :V ?v } OPTIONAL { ?x :W ?v } }", "a,07 c,2 c,7"),
        ("SELECT ?y { OPTIONAL { :a :V ?v } ?y :W ?v }", "b c"),
        ("SELECT ?x ?v { ?x :V ?v VALUES ?v { '007'^^xsd:long } }", "a,007"),
        ("SELECT ?x { ?x :V ?v } VALUES ?v { 10.5 }", "b"),
        ("SELECT ?x { BIND(14 / 2 AS ?v) ?x :V ?v }", "a"),
        ("SELECT ?x ?v { ?x :V ?v { SELECT (MAX(?w) AS ?v) { ?y :V ?w } } }", "b,10.50"),
        ("SELECT (MIN(?v) AS ?least) (SUM(?v) AS ?sum) (COUNT(*) AS ?n) { ?x :V ?v }", "07,17.5,2"),
        ("SELECT (STR(?v) AS ?s) (IF(?v < 8, ?v, 0) AS ?w) { ?x :V ?v FILTER(DATATYPE(?v) = xsd:int) }", "07,07"),
        ("SELECT (GROUP_CONCAT(?v; SEPARATOR='|') AS ?all) { :a :V ?v }", "07"),
        ("CONSTRUCT { ?x :new ?v, 1.50 } { ?x :V ?v FILTER(?v = 7) }", "a,new,07 a,new,1.50"),
        ("CONSTRUCT WHERE { :a :V ?v }", "a,V,07"),
        ("SELECT ?v ?y { :b :V ?v {| :by ?y |} }", "10.50,c"),
        ("SELECT ?v { << :b :V ?v >> :by :c ; # both may repeat\n ; }", "10.50"),
        ("DESCRIBE :a", "a,V,07 a,name,x"),
        ("BASE <urn:x> SELECT DISTINCT * { [] :name [] ; <urn:V> $v }", "07 10.50"),
    ],
)
def test_literals_keep_their_spelling_and_match_by_value(values, query, rows):
    assert values(query) == rows.split()


def test_a_column_is_typed_only_if_every_cell_allows_it():
    def column(*cells):
        terms = [cell and cell.replace("^", "^^<http://www.w3.org/2001/XMLSchema#") for cell in cells]
        return repr(as_arrow(QueryResult("SELECT", ("x",), [(term,) for term in terms]))["x"].to_pylist())

    assert column('"07"^int>', None) == "[7, None]"
    assert column('"7"^int>', '"7.50"^decimal>') == "[7.0, 7.5]"
    assert column('"0"^boolean>') == "[False]"
    assert column('"007"', '"07"^int>', "<urn:a>", "_:b") == "['007', '07', 'urn:a', '_:b']"
    assert column('"0.12345678901234567890"^decimal>') == "['0.12345678901234567890']"
    assert column('"9223372036854775808"^integer>', '"1"^integer>') == "['9223372036854775808', '1']"


def test_text_stays_text():
    terms = ['"=1+1"', '" @x"', '"-2+3"', '"-2.5"', '"a\\u001B[31m\x9b"@en', None]
    answer = QueryResult("SELECT", ("x",), [(term,) for term in terms], (), ())
    cells = [row[0] for row in csv.reader(io.StringIO(as_csv(answer)))]
    assert cells == ["x", "'=1+1", "' @x", "'-2+3", "-2.5", "a\x1b[31m\x9b", ""]
    assert as_table(answer).replace("\n", "").isprintable()
    last = [{"x": {"type": "literal", "value": "a\x1b[31m\x9b", "xml:lang": "en"}}, {}]
    assert json.loads(as_json(answer))["results"]["bindings"][-2:] == last
