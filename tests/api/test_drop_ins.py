import io

import owlready2
import pytest
import rdflib
from rdflib import OWL, RDF, RDFS

import owl2dl

EX = rdflib.Namespace("http://example.org/")
PREFIXES = f"@prefix : <{EX}> . @prefix owl: <{OWL}> . @prefix rdf: <{RDF}> . @prefix rdfs: <{RDFS}> ."
ZOO = """
    :Animal a owl:Class . :Fox a owl:Class ; rdfs:subClassOf :Animal, [ a owl:Restriction ; owl:onProperty :hunts ;
        owl:someValuesFrom :Animal ] .
    :Predator a owl:Class ; owl:equivalentClass [ a owl:Class ; owl:intersectionOf (:Animal
        [ a owl:Restriction ; owl:onProperty :eats ; owl:someValuesFrom :Animal ]) ] .
    :Ghost a owl:Class ; rdfs:subClassOf :Fox ; owl:disjointWith :Predator .
    :eats a owl:ObjectProperty ; rdfs:domain :Predator . :hunts a owl:ObjectProperty ; rdfs:subPropertyOf :eats .
    :size a owl:DatatypeProperty . :weight a owl:DatatypeProperty ; rdfs:subPropertyOf :size .
    :rex a owl:NamedIndividual, :Animal ; :hunts :hen ; :weight 7 . :hen a owl:NamedIndividual, :Animal ."""


def graph(text):
    return rdflib.Graph().parse(data=PREFIXES + text, format="turtle")


def world_of(text, world=None, iri=str(EX)):
    world = world or owlready2.World()
    triples = io.BytesIO(graph(text).serialize(format="nt").encode())
    return world, world.get_ontology(iri).load(fileobj=triples, format="ntriples")


def test_the_closure_has_every_triple_of_owlrls_but_the_trivial():
    pytest.importorskip("owlrl")
    from benchmarks.drop_ins import against_owlrl

    more = ':rex owl:sameAs :fido ; :nick "Rex" . :nick a owl:AnnotationProperty ; rdfs:subPropertyOf rdfs:label .'
    *_, compared, lacking = against_owlrl(graph(ZOO + more).serialize(format="nt").encode())
    assert compared > 30 and lacking == []


def test_the_closure_goes_beyond_owl_rl_and_can_go_elsewhere():
    zoo, inferred = graph(ZOO), rdflib.Graph()
    before = set(zoo)
    assert owl2dl.DeductiveClosure(owl2dl.OWLRL_Semantics).expand(zoo, inferred).exact
    assert set(zoo) == before and before.isdisjoint(inferred)
    assert set(graph(":Fox rdfs:subClassOf :Predator . :Ghost rdfs:subClassOf owl:Nothing .")) < set(inferred)
    assert not any(s == o or o == OWL.Thing for s, _, o in inferred)


def test_rdfs_semantics_gives_owl_no_meaning():
    facts = graph(""":A rdfs:subClassOf :B ; owl:disjointWith :C . :B rdfs:subClassOf :C .
        :p a owl:SymmetricProperty ; rdfs:range :A . :x :p :y, "text" .""")
    before = set(facts)
    owl2dl.DeductiveClosure(owl2dl.RDFS_Semantics).expand(facts)
    assert set(facts) - before == set(graph(":A rdfs:subClassOf :C . :y a :A, :B, :C ."))
    with pytest.raises(owl2dl.UnsupportedError, match="OWLRL_Semantics"):
        owl2dl.DeductiveClosure(dict)


def test_expand_adds_the_hierarchy_only_on_request():
    zoo = graph(ZOO + ":eats rdfs:range :Food . :rex :eats [ rdf:value 3 ] .")
    owl2dl.expand(zoo)
    assert (zoo.value(None, RDF.value, rdflib.Literal(3)), RDF.type, EX.Food) in zoo
    assert (EX.Fox, RDFS.subClassOf, EX.Predator) not in zoo
    owl2dl.expand(zoo, schema=True)
    assert (EX.Fox, RDFS.subClassOf, EX.Predator) in zoo


def test_hermit_rearranges_classes_and_leaves_property_values_alone(capsys):
    world, zoo = world_of(ZOO)
    fox, rex = zoo.Fox, zoo.rex
    owl2dl.sync_reasoner_hermit(world)
    assert [parent for parent in fox.is_a if isinstance(parent, type)] == [zoo.Predator]
    assert set(world.inconsistent_classes()) - {owlready2.Nothing} == {zoo.Ghost}
    assert (rex.is_a, rex.eats, rex.size) == ([zoo.Predator], [], [])
    assert "Reparenting" in capsys.readouterr().err


def test_pellet_takes_owlreadys_arguments():
    world, zoo = world_of(ZOO)
    owl2dl.sync_reasoner_pellet(world, True, True, 0)
    assert (zoo.rex.eats, zoo.rex.size, issubclass(zoo.Fox, zoo.Predator)) == ([zoo.hen], [7], True)


def test_a_list_of_ontologies_leaves_out_the_rest_of_the_world():
    world, zoo = world_of(ZOO)
    world_of(":hen a :Ghost .", world, "http://example.org/other#")
    owl2dl.sync_reasoner([zoo], keep_tmp_file=False)
    assert zoo.rex.eats == [zoo.hen] and not issubclass(zoo.Fox, zoo.Predator)
    with pytest.raises(owlready2.OwlReadyInconsistentOntologyError):
        owl2dl.sync_reasoner(source=world)
    with pytest.raises(owl2dl.UsageError):
        owl2dl.sync_reasoner([])


@pytest.mark.parametrize("reason", ["sync_reasoner", "sync_reasoner_hermit"])
def test_a_class_that_is_also_an_individual_keeps_its_superclasses(reason):
    topics = ":Topic a owl:Class . :studies a owl:ObjectProperty ; rdfs:range :Topic . :rex :studies :Fox, :hen ."
    world, zoo = world_of(ZOO + topics)
    fox = zoo.Fox
    getattr(owl2dl, reason)(world)
    assert issubclass(fox, zoo.Animal) and not issubclass(fox, zoo.Topic) and isinstance(zoo.hen, zoo.Topic)
