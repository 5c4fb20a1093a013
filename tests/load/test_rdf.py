import os
import subprocess
import sys

import pytest
import rdflib

from owl2dl.errors import InputError
from owl2dl.load.loader import load_ontology, load_text
from tests.load.samples import EX, RDF_ROOT, TURTLE_PREFIXES, shown, turtle

READINGS = {
    "OWL 1 definition": (":A owl:unionOf (:B :C) .", ["EquivalentClasses(:A ObjectUnionOf(:B :C))"]),
    "disjoint classes": ("[ a owl:AllDisjointClasses ; owl:members (:A :B :C) ] .", ["DisjointClasses(:A :B :C)"]),
    "disjoint properties": (
        "[ a owl:AllDisjointProperties ; owl:members (:u :v :w) ] . :v a owl:DatatypeProperty .",
        ["DisjointDataProperties(:u :v :w)"],
    ),
    "one operand": ("[ owl:unionOf (:A) ] rdfs:subClassOf :B .", ["SubClassOf(:A :B)"]),
    "no operand": (":A rdfs:subClassOf [ owl:oneOf () ] .", ["SubClassOf(:A owl:Nothing)"]),
    "named cells": (
        ":r owl:propertyChainAxiom :l . :l rdf:first :p ; rdf:rest (:q) . :a :p :b .",
        ["SubObjectPropertyOf(ObjectPropertyChain(:p :q) :r)", "ObjectPropertyAssertion(:p :a :b)"],
    ),
    "kind from a range": (
        ":u rdfs:subPropertyOf :v . :v rdfs:range xsd:int .",
        ["SubDataPropertyOf(:u :v)", "DataPropertyRange(:v xsd:int)"],
    ),
    "kind from a fact": (
        ':u a owl:FunctionalProperty . :a :u "x" .',
        ["FunctionalObjectProperty(:u)", "FunctionalDataProperty(:u)", 'DataPropertyAssertion(:u :a "x")'],
    ),
    "kind from a filler": (
        ":A rdfs:subClassOf [ owl:onProperty :u ; owl:allValuesFrom [ owl:oneOf (1) ] ] .",
        ['SubClassOf(:A DataAllValuesFrom(:u DataOneOf("1"^^xsd:integer)))'],
    ),
    "undeclared annotation": (':A a owl:Class ; :note "x" .', []),
    "annotation axioms": (":n a owl:AnnotationProperty ; rdfs:domain :A ; rdfs:subPropertyOf rdfs:label .", []),
    "annotation and data": (':n a owl:AnnotationProperty, owl:DatatypeProperty ; rdfs:range xsd:int . :a :n "x" .', []),
    "annotation and object": (
        ":p a owl:AnnotationProperty, owl:ObjectProperty . :a :p :b .",
        ["ObjectPropertyAssertion(:p :a :b)"],
    ),
    "link on the header": (":p a owl:AnnotationProperty, owl:ObjectProperty . :o a owl:Ontology ; :p :b .", []),
    "link on the header by a role": (
        ":p a owl:AnnotationProperty, owl:ObjectProperty, owl:SymmetricProperty . :o a owl:Ontology ; :p :b .",
        ["SymmetricObjectProperty(:p)", "ObjectPropertyAssertion(:p :o :b)"],
    ),
    "either kind": (":p rdfs:domain :A .", ["ObjectPropertyDomain(:p :A)", "DataPropertyDomain(:p :A)"]),
    "a literal in spite of the range": (
        ':p rdfs:domain :A ; rdfs:range :B . :a :p "x" .',
        [
            "ObjectPropertyDomain(:p :A)",
            "DataPropertyDomain(:p :A)",
            "ObjectPropertyRange(:p :B)",
            'DataPropertyAssertion(:p :a "x")',
        ],
    ),
    "above both kinds": (
        ":p rdfs:range :B ; rdfs:subPropertyOf :top . :u rdfs:range xsd:int ; rdfs:subPropertyOf :top .",
        [
            "ObjectPropertyRange(:p :B)",
            "SubObjectPropertyOf(:p :top)",
            "DataPropertyRange(:u xsd:int)",
            "SubDataPropertyOf(:u :top)",
        ],
    ),
    "names of a draft": (
        ":A rdfs:subClassOf [ owl:onProperty :p ; owl:cardinality 1 ; <http://www.w3.org/2006/12/owl11#onClass> :B ] .",
        ["SubClassOf(:A ObjectExactCardinality(1 :p :B))"],
    ),
    "RDF 1.2": (":A rdfs:subClassOf :B {| :since 2020 |} .", ["SubClassOf(:A :B)"]),
    "reified only": (
        "[ a owl:Axiom ; owl:annotatedSource :A ; owl:annotatedProperty rdfs:subClassOf ; owl:annotatedTarget :B ] .",
        ["SubClassOf(:A :B)"],
    ),
    "anonymous individual": (":a :p [ a :A ] .", ["ClassAssertion(:A _:a1)", "ObjectPropertyAssertion(:p :a _:a1)"]),
    "misspelt nil": (
        f":A owl:oneOf [ rdf:first :a ; rdf:rest <{rdflib.RDF}> ] .",
        ["EquivalentClasses(:A ObjectOneOf(:a))"],
    ),
    "unused expression": ("[ owl:onProperty :p ; owl:someValuesFrom :A ] .", []),
    "space in an IRI": (f"<{EX}a b> a :A .", [f"ClassAssertion(:A <{EX}a%20b>)"]),
}
UNREAD = {
    "no property": (":A rdfs:subClassOf [ a owl:Restriction ; owl:someValuesFrom :B ] .", "one onProperty"),
    "no filler": (":A rdfs:subClassOf [ owl:onProperty :p ] .", "nothing defines it"),
    "open list": (":A owl:unionOf [ rdf:first :B ] .", "one rest"),
    "misspelt axiom": (":A rdfs:subclassOf :B .", "no meaning"),
    "misspelt type": (":p a owl:TransitivProperty .", "no meaning"),
    "literal for an individual": (':p a owl:ObjectProperty . :a :p "x" .', "takes individuals"),
    "kinds mixed": (":p a owl:ObjectProperty . :u a owl:DatatypeProperty ; rdfs:subPropertyOf :p .", "different kinds"),
    "reserved property": (":p a owl:ObjectProperty ; rdfs:subPropertyOf rdf:type .", "reserved"),
    "untyped members": ("[ owl:members (:A :B) ] .", "no axiom"),
    "bad number": (':A rdfs:subClassOf [ owl:onProperty :p ; owl:cardinality "-1" ] .', "no cardinality"),
    "unknown qualifier": (
        ":A rdfs:subClassOf [ owl:onProperty :p ; owl:maxCardinality 1 ; owl:onclass :B ] .",
        "not know",
    ),
    "foreign qualifier": (
        ":A rdfs:subClassOf [ owl:onProperty :p ; owl:cardinality 1 ; <http://www.w3.org/2002/07/owl2#onClass> :B ] .",
        "not know",
    ),
    "unknown facet": (
        ":D owl:equivalentClass [ owl:onDatatype xsd:Name ; owl:withRestrictions ([ xsd:length 1 ; xsd:max 2 ]) ] .",
        "not know",
    ),
}


@pytest.mark.parametrize("name", READINGS)
def test_reading(name):
    text, expected = READINGS[name]
    ontology = turtle(text)
    assert sorted(shown(ontology)) == sorted(expected)
    assert not [unread for unread in ontology.unread if unread.logical]


@pytest.mark.parametrize("name", UNREAD)
def test_what_cannot_be_read_is_listed(name):
    text, cause = UNREAD[name]
    ontology = turtle(text)
    assert not ontology.axioms
    assert any(unread.logical and cause in unread.cause for unread in ontology.unread)


def test_a_restriction_with_two_bounds_keeps_both_and_is_listed():
    ontology = turtle(":A rdfs:subClassOf [ owl:onProperty :p ; owl:minCardinality 1 ; owl:maxCardinality 2 ] .")
    assert shown(ontology) == [
        "SubClassOf(:A ObjectIntersectionOf(ObjectMinCardinality(1 :p) ObjectMaxCardinality(2 :p)))"
    ]
    assert [unread.logical for unread in ontology.unread] == [True]


@pytest.mark.parametrize(
    "text",
    [":A owl:unionOf _:l . _:l rdf:first :B ; rdf:rest _:l .", ":A rdfs:subClassOf _:x . _:x owl:complementOf _:x ."],
)
def test_a_cycle_is_refused(text):
    with pytest.raises(InputError, match=r"cyclic|contains itself"):
        turtle(text)


def test_english_labels_come_first():
    assert turtle(':A rdfs:label "Katze"@de, "chat", "cat"@en-GB . :B rdfs:label "Hund"@de .').labels == {
        EX + "A": "cat",
        EX + "B": "Hund",
    }


def test_rdf_xml_that_needs_the_second_parser():
    ontology = load_text(
        f"""<!DOCTYPE rdf:RDF [<!ENTITY typed "<rdf:type rdf:resource='{EX}A'/>">]>{RDF_ROOT}
        <rdf:Description rdf:about="{EX}a">&typed;
        <u rdf:datatype="http://www.w3.org/2001/XMLSchema#int">0<!-- c -->1</u></rdf:Description></rdf:RDF>"""
    )
    assert shown(ontology) == ["ClassAssertion(:A :a)", 'DataPropertyAssertion(:u :a "01"^^xsd:int)']
    assert ontology.prefixes[""] == EX


MEMORY = (
    ":o a owl:Ontology ; owl:imports :gone . :A rdfs:subClassOf [ owl:onProperty :p ; owl:someValuesFrom :B ], :C ."
)


def test_an_rdflib_graph():
    ontology = load_ontology(rdflib.Graph().parse(data=TURTLE_PREFIXES + MEMORY))
    assert shown(ontology) == ["SubClassOf(:A :C)", "SubClassOf(:A ObjectSomeValuesFrom(:p :B))"]
    assert ontology.missing_imports == (EX + "gone",)
    assert sorted(ontology.prefixes) == ["", "owl", "rdf", "rdfs"]


def test_an_owlready_ontology_with_its_imports():
    owlready2 = pytest.importorskip("owlready2")
    world = owlready2.World()
    base, main, other = (world.get_ontology(EX + name) for name in ("base#", "main#", "other#"))
    with base:
        pet = type("Pet", (owlready2.Thing,), {})
        type("age", (owlready2.DataProperty,), {})
    with main:
        type("Cat", (pet,), {})("tom", age=[3])
    with other:
        type("Dog", (pet,), {})
    main.imported_ontologies.append(base)
    ontology = load_ontology(main)
    assert shown(ontology, ontology.prefixes) == [
        "ClassAssertion(main:Cat main:tom)",
        'DataPropertyAssertion(base:age main:tom "3"^^xsd:integer)',
        "SubClassOf(base:Pet owl:Thing)",
        "SubClassOf(main:Cat base:Pet)",
    ]
    assert (ontology.iri, ontology.missing_imports, ontology.unread) == (EX + "main", (), ())
    assert len(load_ontology(world).axioms) == 5


def test_the_result_does_not_depend_on_the_hash_seed():
    text = TURTLE_PREFIXES + " ".join(text for text, _ in [*READINGS.values(), *UNREAD.values()])
    script = (
        "import sys; from owl2dl.load import loader; from owl2dl.load.syntaxes import functional_writer as w;"
        "print(w.write_ontology(loader.load_text(sys.argv[1])))"
    )
    outputs = {
        subprocess.check_output([sys.executable, "-c", script, text], env={**os.environ, "PYTHONHASHSEED": seed})
        for seed in "123"
    }
    assert len(outputs) == 1
