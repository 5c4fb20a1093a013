import pickle

import pytest

from owl2dl import OutputError
from owl2dl.api.answers import answer_of
from owl2dl.commands.materialise import materialise_on
from owl2dl.commands.query import endpoint_of
from owl2dl.context import Context
from owl2dl.load.loader import load_text
from owl2dl.pipeline import load
from owl2dl.run.horn.dataset import Dataset

ONTOLOGY = """Prefix(:=<urn:>) Ontology(
    SubClassOf(:Cat ObjectSomeValuesFrom(:hunts :Mouse)) ObjectPropertyDomain(:eats :Animal)
    SubObjectPropertyOf(:hunts :eats) SubClassOf(:Lion :Cat) Declaration(AnnotationProperty(:legs))
    AnnotationAssertion(rdfs:label :Cat "<cat>") AnnotationAssertion(:legs :Cat "04"^^xsd:int))"""


@pytest.fixture(scope="module")
def ask(tmp_path_factory):
    data = tmp_path_factory.mktemp("data") / "data.ttl"
    data.write_text("@prefix my: <urn:my:> . my:tom a <urn:Cat> ; <urn:age> 4.0 .")
    context = Context()
    with Dataset([data]) as dataset:
        run = materialise_on(load([load_text(ONTOLOGY)], context), dataset, context)
        endpoint = endpoint_of(run.stages, run.result, context)
        yield lambda text: answer_of(endpoint.query(text, "<query>"), run.report, [data])


@pytest.mark.parametrize(
    ("pattern", "found"),
    [
        ("my:tom a [ rdfs:label ?x ]", "<cat>"),
        ("?s ?p ?x FILTER(isLiteral(?x)) OPTIONAL { ?s rdfs:label ?label }", "4.0"),
        ("VALUES ?p { rdfs:label :legs } :Cat ?p ?x", "04 <cat>"),
        (":Cat ?p ?x FILTER(?p != rdfs:label)", ""),
        ("?x :age ?n . :Cat :legs ?n", "urn:my:tom"),
        (":Cat :legs ?n . ?x :age ?n", "urn:my:tom"),
        ("?x rdfs:subClassOf :Animal", "urn:Cat urn:Lion"),
        (":Mouse rdfs:subClassOf* ?x", "urn:Mouse"),
        ("?x rdfs:subClassOf owl:Thing", "urn:Animal urn:Cat urn:Lion urn:Mouse"),
        ("?x a/rdfs:subClassOf+ :Animal", "urn:my:tom"),
        (":hunts rdfs:subPropertyOf ?x", "urn:eats"),
    ],
)
def test_a_query_sees_what_it_names_of_the_ontology(ask, pattern, found):
    answer = ask(f"SELECT ?x {{ {pattern} }}")
    assert ([str(row.x) for row in answer], answer.exact, answer.warnings) == (found.split(), True, [])


def test_declarations_are_listed_but_not_called_exact(ask):
    answer = ask("SELECT ?p { ?p a owl:ObjectProperty }")
    assert ([str(row.p) for row in answer], answer.exact) == (["urn:eats", "urn:hunts"], False)


def test_rows_have_their_columns_as_attributes(ask):
    answer = ask("SELECT ?class (COUNT(*) AS ?count) { ?x a ?class } GROUP BY ?class")
    row = pickle.loads(pickle.dumps(answer.rows[1]))
    assert (str(row["class"]), int(row.count), row) == ("urn:Cat", 1, (row[0], row[1]))
    assert repr(answer).endswith("\n2 rows. The answer is exact.")
    assert "<td>&quot;&lt;cat&gt;&quot;</td>" in ask("SELECT * { :Cat rdfs:label ?x }")._repr_html_()


@pytest.mark.parametrize("package", ["pandas", "polars"])
def test_frames_keep_integers_beside_unbound_cells(ask, package):
    pytest.importorskip(package)
    answer = ask("SELECT ?c ?n { ?x a ?c OPTIONAL { ?c :legs ?n } }")
    frame = getattr(answer, f"to_{package}")()
    assert (list(frame["c"]), str(frame["n"].dtype), frame["n"][1]) == (["urn:Animal", "urn:Cat"], "Int64", 4)


def test_an_answer_is_not_written_over_an_input(ask):
    answer = ask("ASK {}")
    with pytest.raises(OutputError, match="would replace the input"):
        answer.write(answer._inputs[0], format="csv")
