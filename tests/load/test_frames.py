"""Manchester syntax, OWL/XML, OBO and OBO Graphs, where they go beyond what the random tests write."""

import json

import pytest

from owl2dl.errors import InputError
from owl2dl.load.loader import load_text
from tests.load.samples import EX, shown

PURL = {"": "http://purl.obolibrary.org/obo/"}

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
    "Datatype: Code Class: A SubClassOf: u some xsd:integer or Code and {1} or B": [
        "SubClassOf(:A ObjectUnionOf(DataSomeValuesFrom(:u DataUnionOf(xsd:integer "
        'DataIntersectionOf(:Code DataOneOf("1"^^xsd:integer)))) :B))'
    ],
    "Class: A SubClassOf: u some xsd:decimal[<.5], u only xsd:decimal[>1]": [
        'SubClassOf(:A DataSomeValuesFrom(:u DatatypeRestriction(xsd:decimal xsd:maxExclusive ".5"^^xsd:decimal)))',
        'SubClassOf(:A DataAllValuesFrom(:u DatatypeRestriction(xsd:decimal xsd:minExclusive "1"^^xsd:integer)))',
    ],
    "DataProperty: u Characteristics: InverseFunctional": ["InverseFunctionalObjectProperty(:u)"],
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
    "[Term]\nid: X:1\nis_a: X:2 ! see gci_notes {cardinality": ["SubClassOf(:X_1 :X_2)"],
    "[Term]\nis_a: X:2\nid: X:1\n  [Term]\nid: X:3\n  is_a:X:4": ["SubClassOf(:X_1 :X_2)", "SubClassOf(:X_3 :X_4)"],
    "[Term]\nid: X:1\nintersection_of: X:2\n\n[Term]\nid: X:1\nintersection_of: X:3\n": [
        "EquivalentClasses(:X_1 ObjectIntersectionOf(:X_2 :X_3))"
    ],
    "logical-definition-view-relation: R:1\n[Term]\nid: X:1\nunion_of: X:2\nunion_of: X:3": [
        "EquivalentClasses(:X_1 ObjectSomeValuesFrom(:R_1 ObjectUnionOf(:X_2 :X_3)))"
    ],
    "[Typedef]\nid: r\nis_symmetric: TRUE\n[Typedef]\nid: r\nxref: RO:1": ["SymmetricObjectProperty(:RO_1)"],
    "owl-axioms: Prefix(:=<urn:>)\\nOntology(\\nSubClassOf(:a :b))": ["SubClassOf(<urn:a> <urn:b>)"],
}


@pytest.mark.parametrize("frames", MANCHESTER)
def test_manchester(frames):
    prefixes = {"": EX, "v": "urn:swrl:var#", "b": "http://www.w3.org/2003/11/swrlb#"}
    assert shown(load_text(f"Prefix: : <{EX}> Ontology: {frames}"), prefixes) == MANCHESTER[frames]


@pytest.mark.parametrize("stanzas", OBO)
def test_obo(stanzas):
    assert shown(load_text(f"format-version: 1.4\n{stanzas}"), PURL) == OBO[stanzas]


@pytest.mark.parametrize(
    ("stanzas", "logical"),
    [
        ("[Typedef]\nid: R:1\nunion_of: R:2", True),
        ("[Term]\nid: X:1\nisa: X:2", True),
        ("[Term]\nid: X:1\ndomain: X:2", True),
        ("[Instance]\nid: I:1\nis_a: X:2", True),
        ('[Term]\nid: X:1\nintersection_of: X:2\nintersection_of: X:3 {gci_relation="R:1", gci_filler="X:4"}', True),
        ('[Term]\nid: X:1\nis_a: X:2 {gci_relation="R:1", gci_filler="X:3", gci_filler="X:4"}', True),
        ("ontology: x\n[Annotation]\nid: X:1", True),
        ("treat-xrefs-as-is_a: Y\n[Term]\nid: X:1", False),
        ("[Typedef]\nid: R:1\nis_anti_symmetric: true", False),
    ],
)
def test_obo_that_gives_no_axiom_is_listed(stanzas, logical):
    ontology = load_text(stanzas)
    assert (ontology.axioms, [unread.logical for unread in ontology.unread]) == ((), [logical])


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('is_a: X:2 {gci_relation="R:1"}', "must come together"),
        ('relationship: R:1 X:2 {cardinality="0"', "must have the form"),
        ("id: X:2", "second id"),
        ("is_a X2", "tag: value"),
    ],
)
def test_a_fault_in_obo_has_its_line(line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        load_text(f'[Term]\nid: X:1\ndef: "one" []\n\n{line}\nis_a: X:9\n')
    assert caught.value.line == 5


def test_the_annotations_of_obo():
    ontology = load_text('[Term]\nid: X:1\nname: one\nsynonym: "1" EXACT []\n[Instance]\nid: I:1\nname: it')
    assert {(p.partition("#")[2], o) for s, p, o in ontology.annotations if s.endswith("X_1>")} == {
        ("id>", '"X:1"'),
        ("label>", '"one"'),
        ("hasExactSynonym>", '"1"'),
    }
    assert {subject for subject, _, _ in ontology.about_individuals} == {PURL[""] + "I_1"}


def edge(sub, pred, obj, **more):
    return {"sub": sub, "pred": pred, "obj": obj, **more}


def test_obo_graphs():
    graph = {
        "id": "x",
        "nodes": [{"id": "X:1", "lbl": "one", "type": "CLASS"}, {"id": "I:1", "type": "INDIVIDUAL"}],
        "edges": [
            *(edge("X:1", "is_a", "X:2"), edge("X:1", "R:1", "X:3"), edge("I:1", "R:1", "I:2")),
            *(edge("I:3", "R:1", "I:1"), edge("I:3", "type", "X:1")),
            *(edge("R:1", "subPropertyOf", "R:2"), edge("R:1", "inverseOf", "R:3")),
            edge("X:4", "is_a", "X:5", meta={"basicPropertyValues": [{"pred": "oboInOwl:gci_filler", "val": "X:6"}]}),
        ],
        "equivalentNodesSets": [{"nodeIds": ["X:1", "X:7"]}],
        "logicalDefinitionAxioms": [
            {"definedClassId": "X:8", "genusIds": ["X:1"], "restrictions": [{"propertyId": "R:1", "fillerId": "X:2"}]},
            {"definedClassId": "X:9", "genusIds": ["X:1"], "restrictions": [None]},
        ],
        "domainRangeAxioms": [
            {"predicateId": "R:1", "rangeClassIds": ["X:2"], "allValuesFromEdges": [edge("X:1", "R:1", "X:3")]}
        ],
        "propertyChainAxioms": [{"predicateId": "R:1", "chainPredicateIds": ["R:2", "R:3"]}],
        "disjointAxioms": [{}],
    }
    ontology = load_text(json.dumps({"graphs": [graph]}, indent=1))
    assert shown(ontology, PURL) == [
        "SubClassOf(:X_1 :X_2)",
        "SubClassOf(:X_1 ObjectSomeValuesFrom(:R_1 :X_3))",
        "ObjectPropertyAssertion(:R_1 :I_1 :I_2)",
        "ObjectPropertyAssertion(:R_1 :I_3 :I_1)",
        "ClassAssertion(:X_1 :I_3)",
        "SubObjectPropertyOf(:R_1 :R_2)",
        "InverseObjectProperties(:R_1 :R_3)",
        "EquivalentClasses(:X_1 :X_7)",
        "EquivalentClasses(:X_8 ObjectIntersectionOf(:X_1 ObjectSomeValuesFrom(:R_1 :X_2)))",
        "ObjectPropertyRange(:R_1 :X_2)",
        "SubClassOf(:X_1 ObjectAllValuesFrom(:R_1 :X_3))",
        "SubObjectPropertyOf(ObjectPropertyChain(:R_2 :R_3) :R_1)",
    ]
    assert [unread.logical for unread in ontology.unread] == [True] * 3
    assert ontology.labels == {PURL[""] + "X_1": "one"}


@pytest.mark.parametrize(
    "text", ['{"graphs": [{"edges": [{"sub": "X:1"}]}]}', '{"graphs": [{"nodes": 1}]}', '{"graphs": [{"id": ']
)
def test_faulty_obo_graphs(text):
    with pytest.raises(InputError, match="OBO Graphs"):
        load_text(text)


def test_a_base_holds_on_any_element_of_owl_xml():
    ontology = load_text(
        f"""<Ontology xmlns="http://www.w3.org/2002/07/owl#" xml:base="{EX}o">
        <SubClassOf xml:base="other"><Class IRI="#A"/><Class xml:base="urn:x" IRI="#B"/></SubClassOf>
        <SubClassOf><Class IRI="#A"/><Class IRI="#B"/></SubClassOf></Ontology>"""
    )
    assert shown(ontology) == [f"SubClassOf(<{EX}other#A> <urn:x#B>)", f"SubClassOf(<{EX}o#A> <{EX}o#B>)"]
