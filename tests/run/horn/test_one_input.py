"""An ontology and its data give one answer, however they are spread over files."""

import os
import tempfile
from pathlib import Path

import pyhornedowl
import pyoxigraph as ox
import pytest
from hypothesis import Phase, given, note, settings
from hypothesis import strategies as st

import owl2dl
from owl2dl.errors import UsageError
from owl2dl.load.model import axioms as ax
from owl2dl.load.model.ontology import Ontology
from owl2dl.load.syntaxes.functional_writer import write_ontology
from owl2dl.signature import OWL, RDF
from tests.load import strategies as drawn
from tests.load.samples import EX, TURTLE_PREFIXES

SPLITS = int(os.environ.get("OWL2DL_SPLITS", "6"))
splitting = settings(max_examples=SPLITS, phases=[Phase.generate])
"""An example is several runs, so shrinking one would take minutes."""
RDF_SYNTAXES = ("ttl", "nt", "nq", "jsonld", "rdf")


def short(term):
    return term.replace(f"<{RDF}type>", "a").replace(f"<{EX}", "").rpartition("#")[2].removesuffix(">")


def facts(result):
    """Those about the named individuals. Axioms are passed through only from data, and are left out here."""
    triples = (tuple(map(short, triple)) for triple in result.triples())
    return {" ".join(triple) for triple in triples if triple[0] in ("a", "b", "c") and "_:" not in triple[2]}


def answer(*files):
    try:
        result = owl2dl.materialise(*files)
    except owl2dl.InconsistentError:
        return "inconsistent"
    with result:
        report = result.report.to_dict()
        unsure = {one["iri"] for one in report["predicates"] if one["guarantee"] != "exact"}
        return facts(result), report["exact"], report["consistent"], unsure


def save(folder, name, text, source, syntax):
    path = Path(folder, f"{name}.{syntax}")
    if syntax != source:
        triples = ox.parse(text, ox.RdfFormat.from_extension(source))
        text = ox.serialize(triples, format=ox.RdfFormat.from_extension(syntax)).decode()
    note(f"{path.name}:\n{text}")
    path.write_text(text, "utf-8")
    return path


def save_axioms(folder, name, axioms, entities, syntax):
    text = write_ontology(Ontology(tuple(axioms), tuple(entities), EX + name))
    source = "rdf" if syntax in RDF_SYNTAXES else syntax
    if source != "ofn":
        text = pyhornedowl.open_ontology_from_string(text, "ofn").save_to_string(source)
    return save(folder, name, text, source, syntax)


def spread(data, items, count):
    places = data.draw(st.lists(st.integers(0, count - 1), min_size=len(items), max_size=len(items)))
    return [[item for item, place in zip(items, places, strict=True) if place == file] for file in range(count)]


INDIVIDUALS = st.sampled_from(drawn.INDIVIDUALS)
FACTS = st.builds(ax.ClassAssertion, st.sampled_from(drawn.CLASSES), INDIVIDUALS) | st.builds(
    ax.ObjectPropertyAssertion, st.sampled_from(drawn.ROLES), INDIVIDUALS, INDIVIDUALS
)
AXIOMS = drawn.axioms(st.sampled_from("xy")).filter(
    lambda axiom: all(drawn.is_written_faithfully(axiom, syntax) for syntax in ("rdf", "omn"))
)


@splitting
@given(st.lists(AXIOMS, min_size=2, max_size=4), st.lists(FACTS, min_size=3, max_size=6), st.data())
def test_any_split_of_axioms_gives_the_same_answer(axioms, stated, data):
    syntaxes = data.draw(st.lists(st.sampled_from([*RDF_SYNTAXES, "ofn", "owx", "omn"]), min_size=2, max_size=3))
    parts = zip(
        spread(data, axioms + stated, len(syntaxes)), spread(data, drawn.ENTITIES, len(syntaxes)), syntaxes, strict=True
    )
    with tempfile.TemporaryDirectory() as folder:
        files = [save_axioms(folder, f"part{number}", *part) for number, part in enumerate(parts)]
        assert answer(*files) == answer(save_axioms(folder, "whole", axioms + stated, drawn.ENTITIES, "ofn"))


NAMED, PROPERTIES, CLASSES = (st.sampled_from(names.split()) for names in (":a :b :c", ":p :q :r", ":A :B"))
RESTRICTIONS = st.builds(
    "[ owl:onProperty {} ; {} ]".format,
    PROPERTIES,
    st.sampled_from(["owl:someValuesFrom :A", "owl:hasValue 1", "owl:minCardinality 1", "owl:allValuesFrom :B"]),
)
STATEMENTS = st.one_of(
    st.tuples(NAMED, PROPERTIES, NAMED | st.sampled_from(['"x"', "1", "[ a :A ]"])),
    st.tuples(NAMED, st.just("a"), CLASSES | RESTRICTIONS),
    st.tuples(NAMED, st.sampled_from(["rdfs:label", "<http://purl.org/dc/terms/title>"]), st.just('"x"')),
    st.tuples(st.just(":a"), st.just("owl:sameAs"), st.sampled_from([":b", ":c"])),
    st.tuples(PROPERTIES, st.sampled_from(["rdfs:domain", "rdfs:range"]), CLASSES),
    st.tuples(PROPERTIES, st.just("rdfs:subPropertyOf"), PROPERTIES),
    st.tuples(
        PROPERTIES,
        st.just("a"),
        st.sampled_from([f"owl:{kind}Property" for kind in ("Object", "Datatype", "InverseFunctional", "Symmetric")]),
    ),
    st.tuples(CLASSES, st.just("owl:equivalentClass"), RESTRICTIONS),
).map(lambda triple: " ".join(triple) + " .\n")


@splitting
@given(st.lists(STATEMENTS, min_size=5, max_size=9, unique=True), st.data())
def test_any_split_of_undeclared_triples_gives_the_same_answer(statements, data):
    syntaxes = data.draw(st.lists(st.sampled_from(RDF_SYNTAXES), min_size=2, max_size=3))
    start = TURTLE_PREFIXES + ":A a owl:Class . :B a owl:Class .\n"
    with tempfile.TemporaryDirectory() as folder:
        files = [
            save(folder, f"part{number}", start + "".join(part), "ttl", syntaxes[number])
            for number, part in enumerate(spread(data, statements, len(syntaxes)))
        ]
        assert answer(*files) == answer(save(folder, "whole", start + "".join(statements), "ttl", "ttl"))


@pytest.fixture
def files(tmp_path):
    def files(*texts):
        paths = [tmp_path / f"{number}.ttl" for number in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(TURTLE_PREFIXES + text, "utf-8")
        return paths

    return files


CASES = {
    "a blank node in an axiom and in a fact": (
        ":p a owl:ObjectProperty . :B owl:equivalentClass [ owl:onProperty :p ; owl:someValuesFrom :A ] .",
        ":a :p _:x . _:x a [ owl:intersectionOf (:A :C) ] .",
        {"a a B"},
    ),
    "a rule": (
        ":A a owl:Class .",
        """:a a :A . :x a swrl:Variable . [] a swrl:Imp ;
        swrl:body ([ a swrl:ClassAtom ; swrl:classPredicate :A ; swrl:argument1 :x ]) ;
        swrl:head ([ a swrl:ClassAtom ; swrl:classPredicate :B ; swrl:argument1 :x ]) .""",
        {"a a A", "a a B"},
    ),
    "a fact that is only reified": (
        ":p a owl:ObjectProperty ; rdfs:domain :A .",
        "[ a owl:Axiom ; owl:annotatedSource :a ; owl:annotatedProperty :p ; owl:annotatedTarget :b ] .",
        {"a p b", "a a A"},
    ),
    "labels in the ontology": (
        ':A a owl:Class ; rdfs:label "class" . :a a :A ; rdfs:label "it" . :b rdfs:comment "other" .',
        "",
        {"a a A", 'a label "it"', 'b comment "other"'},
    ),
    "an annotation names no individual": (
        "owl:Thing rdfs:subClassOf :A . :note a owl:AnnotationProperty .",
        ':a :note :b . :b a owl:Ontology ; :other "x" . :c a owl:Thing .',
        {"a note b", "b a Ontology", 'b other "x"', "c a Thing", "c a A"},
    ),
    "RDF 1.2": (":p a owl:SymmetricProperty .", ":a :p :b {| :since 2020 |} .", {"a p b", "b p a"}),
}


@pytest.mark.parametrize("name", CASES)
def test_facts(files, name):
    *texts, expected = CASES[name]
    assert answer(*files(*texts))[:2] == (expected, True)


def test_the_imports_of_data_are_followed_or_missed(files):
    ontology, data, lacking, _ = files(
        ":o a owl:Ontology . :A rdfs:subClassOf :B .",
        "[] owl:imports :o, :more . :a a :A .",
        "[] owl:imports :gone . :a a :A .",
        ":more a owl:Ontology . :B rdfs:subClassOf :C .",
    )
    assert answer(ontology, data)[:2] == ({"a a A", "a a B", "a a C"}, True)
    assert answer(ontology, lacking)[:2] == ({"a a A", "a a B"}, False)


def test_an_anonymous_individual_of_the_ontology_keeps_its_label(files):
    with owl2dl.materialise(*files('[] a :A ; rdfs:label "it" .')) as result:
        (first, _, _), (second, _, _) = result.triples()
    assert first == second


def test_a_file_that_is_given_twice_has_its_blank_nodes_once(files):
    (both,) = files(":p a owl:ObjectProperty, owl:FunctionalProperty . :a :p [] .")
    with owl2dl.materialise(both, both, unique_names=True) as result:
        assert result.report.consistent


def test_what_no_rule_reads_is_counted(files):
    ontology, data = files(
        ":p a owl:ObjectProperty ; rdfs:domain :A . :B a owl:Class .",
        ':a :p "x", "y" ; :q "twelve"^^xsd:integer ; a :Typo .',
    )
    with owl2dl.materialise(ontology, data) as result:
        report = result.report.to_dict()
    wrong_kind, ill_formed, unknown = (text for text in report["warnings"] if "uses none" not in text)
    assert "2 triples" in wrong_kind and ':a :p "x"' in wrong_kind
    assert "1 triple" in ill_formed and "twelve" in ill_formed
    assert "2 triples" in unknown and "lacks" in unknown
    guarantees = {one["iri"]: one["guarantee"] for one in report["predicates"]}
    assert (guarantees[EX + "A"], guarantees[EX + "B"]) == ("sound", "exact")


def test_a_compiled_program_takes_no_new_axioms(files, tmp_path):
    ontology, new = files(":A rdfs:subClassOf :B . :a a :A .", ":B rdfs:subClassOf :C .")
    program, functional = tmp_path / "program.dl", tmp_path / "more.ofn"
    program.write_text(owl2dl.compile(ontology, target="text").text, "utf-8")
    functional.write_text(f"Ontology(SubClassOf(<{EX}A> <{OWL}Nothing>))")
    assert answer(program, ontology)[:2] == ({"a a A", "a a B"}, True)
    with owl2dl.materialise(program, new) as result:
        assert not result.report.exact
        assert any("cannot take" in warning for warning in result.report.to_dict()["warnings"])
    with pytest.raises(UsageError, match="cannot take new axioms"):
        owl2dl.materialise(program, functional)
