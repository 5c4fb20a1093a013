"""Manchester syntax and OBO, where they go beyond what the random tests write."""

import pytest

from owl2dl.errors import InputError
from owl2dl.load.loader import load_text
from tests.load.samples import EX, shown

MANCHESTER = {
    "Class: A SubClassOf: B or not C and p some D": [
        "SubClassOf(:A ObjectUnionOf(:B ObjectIntersectionOf(ObjectComplementOf(:C) ObjectSomeValuesFrom(:p :D))))"
    ],
    "Class: A SubClassOf: u some integer[>=1, <5], Thing": [
        'SubClassOf(:A DataSomeValuesFrom(:u DatatypeRestriction(xsd:integer xsd:minInclusive "1"^^xsd:integer '
        'xsd:maxExclusive "5"^^xsd:integer)))',
        "SubClassOf(:A owl:Thing)",
    ],
    "Class: A SubClassOf: u max 1 DataProperty: u": ["SubClassOf(:A DataMaxCardinality(1 :u))"],
    "Class: A SubClassOf: u only (integer or not string and xsd:date)": [
        "SubClassOf(:A DataAllValuesFrom(:u DataUnionOf(xsd:integer "
        "DataIntersectionOf(DataComplementOf(xsd:string) xsd:date))))"
    ],
    "Class: p some A SubClassOf: B": ["SubClassOf(ObjectSomeValuesFrom(:p :A) :B)"],
    'Individual: a Facts: Annotations: Annotations: rdfs:label "x" rdfs:label "y" u 1.5f, not p _:b': [
        'DataPropertyAssertion(:u :a "1.5"^^xsd:float)',
        "NegativeObjectPropertyAssertion(:p :a _:b)",
    ],
    f"Class: A Prefix: e: <{EX}> Ontology: Class: e:B SubClassOf: A": ["SubClassOf(:B :A)"],
    "Class: A DataProperty: u Rule: u(?x, ?y), lessThan(?y, 3) -> A(?x)": [
        "DLSafeRule(Body(DataPropertyAtom(:u Variable(v:x) Variable(v:y)) "
        'BuiltInAtom(b:lessThan Variable(v:y) "3"^^xsd:integer)) Head(ClassAtom(:A Variable(v:x))))'
    ],
}
OBO = {
    "[Term]\nid: X:1\nrelationship: part_of X:2 ! two\n[Typedef]\nid: part_of\nxref: BFO:50\nis_transitive: true": [
        "SubClassOf(:X_1 ObjectSomeValuesFrom(:BFO_50 :X_2))",
        "TransitiveObjectProperty(:BFO_50)",
    ],
    "[Term]\nid: X:1\nintersection_of: X:2\nintersection_of: R:1 X:3": [
        "EquivalentClasses(:X_1 ObjectIntersectionOf(:X_2 ObjectSomeValuesFrom(:R_1 :X_3)))"
    ],
    '[Term]\nid: X:1\nis_a: X:2 {gci_relation="R:1", gci_filler="X:3"}': [
        "SubClassOf(ObjectIntersectionOf(:X_1 ObjectSomeValuesFrom(:R_1 :X_3)) :X_2)"
    ],
    '[Term]\nid: X:1\nrelationship: R:1 X:2 {cardinality="0"}\nrelationship: R:1 X:3 {maxCardinality=2}': [
        "SubClassOf(:X_1 ObjectAllValuesFrom(:R_1 ObjectComplementOf(:X_2)))",
        "SubClassOf(:X_1 ObjectMaxCardinality(2 :R_1 :X_3))",
    ],
    "[Term]\nid: X:1\nrelationship: R:1 X:2\n[Typedef]\nid: R:1\nis_metadata_tag: true": [],
    "[Instance]\nid: I:1\ninstance_of: X:1\nrelationship: R:1 I:2": [
        "ClassAssertion(:X_1 :I_1)",
        "ObjectPropertyAssertion(:R_1 :I_1 :I_2)",
    ],
    "owl-axioms: Prefix(:=<urn:>)\\nOntology(\\nSubClassOf(:a :b))": ["SubClassOf(<urn:a> <urn:b>)"],
}


@pytest.mark.parametrize("frames", MANCHESTER)
def test_manchester(frames):
    prefixes = {"": EX, "v": "urn:swrl:var#", "b": "http://www.w3.org/2003/11/swrlb#"}
    assert shown(load_text(f"Prefix: : <{EX}> Ontology: {frames}"), prefixes) == MANCHESTER[frames]


@pytest.mark.parametrize("stanzas", OBO)
def test_obo(stanzas):
    assert shown(load_text(f"format-version: 1.4\n{stanzas}"), {"": "http://purl.obolibrary.org/obo/"}) == OBO[stanzas]


def test_obo_that_owl_cannot_say_is_listed():
    (unread,) = load_text("[Typedef]\nid: R:1\nunion_of: R:2").unread
    assert (unread.text, unread.logical) == ("R:1 union_of: R:2", True)


def test_half_a_condition_is_not_dropped():
    with pytest.raises(InputError, match="must come together"):
        load_text('[Term]\nid: X:1\nis_a: X:2 {gci_relation="R:1"}')
