from random import Random

import pytest
import rdflib
from rdflib import OWL, RDF, RDFS

import owl2dl
from tests.cli.running import owl2dl as command

EX = rdflib.Namespace("http://example.org/")
PREFIXES = f"@prefix : <{EX}> . @prefix owl: <{OWL}> . @prefix rdf: <{RDF}> . @prefix rdfs: <{RDFS}> ."


def graph(text):
    return rdflib.Graph().parse(data=PREFIXES + text, format="turtle")


@pytest.mark.parametrize(
    ("ontology", "data", "more", "exact"),
    [
        (
            ":nick a owl:AnnotationProperty ; rdfs:subPropertyOf rdfs:label ; rdfs:domain :A . :A rdfs:subClassOf :B .",
            ':a :nick "x" .',
            ':a rdfs:label "x" ; a :A, :B .',
            True,
        ),
        (":A a owl:Class .", ':a owl:sameAs :b ; rdfs:label "x" .', ':b rdfs:label "x" .', True),
        ("rdfs:member rdfs:range :A .", ":bag rdf:_12 :a .", ":bag rdfs:member :a . :a a :A .", True),
        ("rdf:first rdfs:range :A .", ":cell rdf:first :a ; rdf:rest rdf:nil .", ":a a :A .", True),
        (
            # The two kinds of reasoning take several turns.
            """:kind rdfs:subPropertyOf rdf:type . :has a owl:ObjectProperty ; rdfs:subPropertyOf :kind .
            :A rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :has ; owl:hasValue :B ] .
            :B rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :has ; owl:hasValue :C ] .""",
            ":a :kind :A .",
            ":a a :A, :B, :C ; :has :B, :C ; :kind :B, :C .",
            True,
        ),
        (":Mutual rdfs:subClassOf owl:SymmetricProperty . :p a :Mutual .", ":a :p :b .", ":b :p :a .", False),
        (":by a owl:ObjectProperty ; rdfs:domain :A .", ':a :by "x" .', ":a a :A .", False),
    ],
)
def test_rdfs_adds_what_the_direct_semantics_passes_over(ontology, data, more, exact):
    with owl2dl.materialise(graph(ontology), graph(data)) as plain:
        before = set(plain.to_graph())
        assert plain.report.to_dict()["passed_over"] > 0
    with owl2dl.materialise(graph(ontology), graph(data), rdfs=True) as facts:
        added = set(facts.to_graph(new_only=True)) - before
        assert {triple for triple in added if triple[2] != OWL.SymmetricProperty} == set(graph(more))
        assert facts.count() == len(facts.to_graph())
        assert facts.report.exact == exact


def test_removing_a_triple_takes_back_what_rdfs_made_of_it():
    ontology = graph(":kind rdfs:subPropertyOf rdf:type . :A rdfs:subClassOf :B .")
    with owl2dl.materialise(ontology, graph(":a :kind :A ."), rdfs=True) as facts:
        facts.add(graph(":b :kind :A ."))
        facts.remove(graph(":a :kind :A ."))
        assert [row.x for row in facts.query("SELECT ?x { ?x a :B }")] == [EX.b]


def test_a_contradiction_through_rdfs_is_found():
    ontology = graph("rdfs:comment rdfs:domain :A . :A owl:disjointWith :B .")
    with pytest.raises(owl2dl.InconsistentError):
        owl2dl.materialise(ontology, graph(':a a :B ; rdfs:comment "x" .'), rdfs=True)


def test_the_summary_names_the_option_and_other_calls_refuse_it(tmp_path):
    (tmp_path / "o.ttl").write_text(PREFIXES + ":name a owl:DatatypeProperty ; rdfs:subPropertyOf rdfs:label .")
    (tmp_path / "d.ttl").write_text(PREFIXES + ':a :name "x" .')
    assert "of 1 triple; --rdfs adds it" in command("materialise", "o.ttl", "d.ttl", cwd=tmp_path).stderr
    assert "--rdfs" not in command("materialise", "o.ttl", cwd=tmp_path).stderr
    command("compile", "o.ttl", "--target", "text", "-o", "rules.txt", cwd=tmp_path)
    assert "needs the ontology" in command("materialise", "rules.txt", "--rdfs", cwd=tmp_path, status=2).stderr
    with pytest.raises(owl2dl.UsageError, match="rdfs"):
        owl2dl.compile(tmp_path / "o.ttl", rdfs=True)


def random_input(random):
    properties = [":p", ":q", ":note", ":tag", "rdfs:label"]

    def some(count, *pools):
        return "".join(f"{' '.join(map(random.choice, pools))} .\n" for _ in range(count))

    classes, individuals = [":A", ":B", ":C"], [":a", ":b", ":c", ":A"]
    ontology = ":p a owl:ObjectProperty . :note a owl:AnnotationProperty ."
    ontology += some(3, properties, ["rdfs:subPropertyOf"], [*properties, "rdf:type"])
    ontology += some(2, properties, ["rdfs:domain", "rdfs:range"], classes)
    ontology += some(2, classes, ["rdfs:subClassOf"], classes)
    data = some(4, individuals, properties, [*individuals, '"x"']) + some(1, individuals[:3], ["owl:sameAs"], [":a"])
    return ontology, data


def disagreement(seed):
    """The triples about individuals that only one of owl2dl and owlrl gives."""
    import owlrl

    ontology, data = map(graph, random_input(Random(seed)))
    theirs = ontology + data
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(theirs)
    with owl2dl.materialise(ontology, data, rdfs=True) as facts:
        ours = facts.to_graph()
    return {
        (subject, predicate, value)
        for subject, predicate, value in set(ours) ^ set(theirs)
        if subject in (EX.a, EX.b, EX.c) and value != OWL.Thing and (predicate, value) != (OWL.sameAs, subject)
    }


@pytest.mark.parametrize("seed", range(4))
def test_random_inputs_agree_with_owlrl(seed):
    pytest.importorskip("owlrl")
    assert disagreement(seed) == set()
