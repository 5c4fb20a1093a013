"""The readers on random input: against our own writer, against horned-owl's writers, and on damaged files."""

import pyhornedowl
import pytest
from hypothesis import given, note, settings
from hypothesis import strategies as st

from owl2dl.errors import InputError
from owl2dl.load.loader import load_text
from owl2dl.load.model import axioms as ax
from owl2dl.load.model import expressions as ex
from owl2dl.load.model.draft import STRING, legal_iri
from owl2dl.load.model.ontology import Ontology, Unread
from owl2dl.load.syntaxes.functional_writer import write_axiom, write_ontology
from tests.load.samples import EX, SAMPLES, turtle
from tests.load.strategies import ENTITIES, axioms, is_written_faithfully, unordered

AWKWARD = st.text(st.sampled_from("a \"\\\t\n\r#()<>^@'é\u2028\x00\x1a") | st.characters(codec="utf-8"), max_size=6)
PLAIN = axioms(st.text('ab"é#', min_size=1, max_size=3))


@settings(max_examples=60)
@given(st.lists(axioms(AWKWARD), max_size=4, unique=True), AWKWARD, AWKWARD)
def test_the_stage_file_reloads(some, text, local):
    odd = ex.Class(legal_iri(EX + local))
    ontology = Ontology(
        (*some, ax.ClassAssertion(odd, ex.AnonymousIndividual("a7"))),
        ENTITIES,
        EX + "o",
        {"": EX, "other": "urn:other:"},
        {odd.iri: text},
        missing_imports=(EX + "gone",),
        unread=(Unread("f", text, "why", asserts=EX + "p"), Unread(text, "x", text, logical=False)),
    )
    first = load_text(write_ontology(ontology))
    for field in ("axioms", "iri", "prefixes", "labels", "missing_imports", "unread"):
        assert getattr(first, field) == getattr(ontology, field)
    assert {*ENTITIES, odd} <= set(first.entities)
    assert load_text(write_ontology(first)).entities == first.entities


@given(AWKWARD)
def test_an_axiom_takes_one_line(text):
    axiom = ax.DataPropertyAssertion(ex.DataProperty(EX), ex.NamedIndividual(EX), ex.Literal(text, STRING))
    assert len(write_axiom(axiom, {}).splitlines()) == 1


def test_a_later_format_is_refused():
    text = write_ontology(turtle(":A rdfs:subClassOf :B ."))
    assert text.startswith("# owl2dl ontology, format 1\n")
    with pytest.raises(InputError, match="has format 2"):
        load_text(text.replace("format 1", "format 2"))


@settings(max_examples=120)
@given(st.lists(PLAIN, min_size=1, max_size=4))
def test_what_another_library_writes_is_read_alike(drawn):
    for syntax in ("ofn", "owx", "rdf", "omn"):
        some = tuple(axiom for axiom in drawn if is_written_faithfully(axiom, syntax))
        other = pyhornedowl.open_ontology_from_string(write_ontology(Ontology(some, ENTITIES, EX + "o")), "ofn")
        text = other.save_to_string(syntax)
        note(text)
        read = load_text(text)
        assert set(map(unordered, read.axioms)) == set(map(unordered, some))
        assert not read.unread


@pytest.mark.parametrize("syntax", SAMPLES)
@settings(max_examples=80)
@given(st.data())
def test_a_damaged_file_is_read_or_refused_by_name(syntax, data):
    text = SAMPLES[syntax]
    start = data.draw(st.integers(0, len(text)))
    text = text[:start] + data.draw(AWKWARD) + text[start + data.draw(st.sampled_from([0, 1, 5, 40, 9999])) :]
    try:
        ontology = load_text(text, "damaged")
    except InputError as error:
        assert error.file == "damaged"
    else:
        assert load_text(write_ontology(ontology)).axioms == ontology.axioms


def test_a_relative_base_in_owl_xml_gives_absolute_iris():
    (axiom,) = load_text(SAMPLES["OWL/XML"].replace(f'xml:base="{EX}"', 'xml:base="menu/"')).axioms
    assert axiom.sub == ex.Class("http://owl2dl.invalid/menu/Crêpe")


NODES = st.sampled_from([":A", ":p", ":u", "_:x", "_:y", "rdf:nil", "xsd:int"])
PREDICATES = (
    "a :p :u rdf:first rdf:rest rdfs:subClassOf rdfs:subPropertyOf rdfs:domain rdfs:range owl:onProperty owl:hasValue "
    "owl:someValuesFrom owl:unionOf owl:oneOf owl:complementOf owl:inverseOf owl:cardinality owl:onClass owl:members "
    "owl:equivalentClass owl:propertyChainAxiom owl:hasKey owl:onDatatype owl:withRestrictions owl:annotatedSource "
    "owl:imports owl:disjointUnionOf owl:sameAs swrl:body swrl:head"
)
VALUES = NODES | st.sampled_from(
    [
        *("1", '"x"', '""', "(:A _:x)", "(1 :p)", "owl:Class", "owl:DatatypeProperty", "owl:AllDifferent"),
        *("owl:AllDisjointProperties", "owl:FunctionalProperty", "swrl:Imp", "swrl:ClassAtom", "rdfs:Datatype"),
    ]
)


@settings(max_examples=250)
@given(st.lists(st.tuples(NODES, st.sampled_from(PREDICATES.split()), VALUES), min_size=1, max_size=10))
def test_any_graph_gives_well_formed_axioms(triples):
    try:
        ontology = turtle("".join(" ".join(triple) + " .\n" for triple in triples))
    except InputError as error:
        assert "cyclic" in error.cause or "contains itself" in error.cause
    else:
        assert load_text(write_ontology(ontology)).axioms == ontology.axioms
