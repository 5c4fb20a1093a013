import gc
import pickle
import subprocess
import sys

import owlready2
import pytest
import rdflib
from rdflib import OWL, RDF, BNode, Literal

import owl2dl

EX = rdflib.Namespace("http://example.org/")
PREFIXES = f"@prefix : <{EX}> . @prefix owl: <{OWL}> . @prefix rdfs: <{rdflib.RDFS}> . @prefix xsd: <{rdflib.XSD}> .\n"
ONTOLOGY = """
:Pet a owl:Class ; owl:equivalentClass [ a owl:Class ; owl:unionOf (:Cat :Dog) ] .
:Cat a owl:Class ; rdfs:subClassOf :Mammal ; owl:disjointWith :Dog .
:Dog a owl:Class ; rdfs:subClassOf :Mammal .
:Mammal a owl:Class .
:owns a owl:ObjectProperty ; rdfs:range :Pet ; rdfs:subPropertyOf :knows .
:knows a owl:ObjectProperty .
:age a owl:DatatypeProperty ; rdfs:subPropertyOf :figure .
:figure a owl:DatatypeProperty .
"""
DATA = ":ann :owns :tom . :tom :age 7 ."
CLASH = ":tom a :Cat, :Dog ."
NEW = {
    (EX.ann, EX.knows, EX.tom),
    (EX.tom, RDF.type, EX.Pet),
    (EX.tom, RDF.type, EX.Mammal),
    (EX.tom, EX.figure, Literal(7)),
}


def graph(text):
    return rdflib.Graph().parse(data=PREFIXES + text, format="turtle")


def world_of(text, tmp_path):
    path = tmp_path / "world.nt"
    graph(f"<{EX}> a owl:Ontology . {text}").serialize(path, format="nt", encoding="utf-8")
    world = owlready2.World()
    with path.open("rb") as stream:
        return world, world.get_ontology(str(EX)).load(fileobj=stream, format="ntriples")


@pytest.fixture(params=["path", "text of a path", "graph", "world", "ontology"])
def ontology(request, tmp_path):
    path = tmp_path / "pets.ttl"
    path.write_text(PREFIXES + ONTOLOGY)
    world, loaded = world_of(ONTOLOGY, tmp_path)
    kinds = {"path": path, "text of a path": str(path), "graph": graph(ONTOLOGY), "world": world, "ontology": loaded}
    return kinds[request.param]


def test_every_kind_of_source_gives_the_same_facts(ontology):
    with owl2dl.materialise(ontology, graph(DATA)) as result:
        assert set(result.to_graph(new_only=True)) == NEW
        assert (result.count(), result.undecided()) == (6, [])
    assert result.report.exact and result.report.consistent and result.report.is_exact("Mammal")


def test_importing_loads_nothing_heavy():
    script = "import sys, owl2dl; print(*sorted(m for m in sys.modules if m.startswith(('owl2dl', 'rdflib', 'duck'))))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.split() == ["owl2dl"]


def test_every_export_exists_and_is_documented():
    assert all(getattr(owl2dl, name).__doc__ for name in owl2dl.__all__ if name != "Compilation")
    assert owl2dl.materialize is owl2dl.materialise and not hasattr(owl2dl, "materialyse")


def test_compile_narrows_to_data_and_queries():
    assert "Mammal" in owl2dl.compile(graph(ONTOLOGY), target="text").text
    narrowed = owl2dl.compile(graph(ONTOLOGY), data=graph(":tom :age 7 ."), queries="figure")
    assert narrowed.report.is_exact("figure") and narrowed.report.to_dict()["assumptions"]


def test_queries():
    def ask(sparql):
        return owl2dl.query(graph(ONTOLOGY), graph(DATA), sparql=f"PREFIX : <{EX}> {sparql}")

    answer = ask("SELECT ?x ?n ?none { ?x a :Mammal ; :figure ?n }")
    assert (answer.columns, list(answer), answer.exact) == (("x", "n", "none"), [(EX.tom, Literal(7), None)], True)
    assert ask("ASK { :tom a :Mammal }") and not ask("ASK { :tom a :Cat }")


def test_an_inconsistency_is_an_error_with_a_report():
    with pytest.raises(owl2dl.InconsistentError, match="tom") as caught:
        owl2dl.materialise(graph(ONTOLOGY), graph(CLASH))
    assert pickle.loads(pickle.dumps(caught.value)).report.consistent is False


def test_a_result_outlives_its_name_and_not_its_closing(tmp_path):
    triples = owl2dl.materialise(graph(ONTOLOGY), graph(DATA)).triples()
    gc.collect()
    assert len(list(triples)) == 6
    with owl2dl.materialise(graph(ONTOLOGY), graph(DATA)) as result:
        result.write(tmp_path / "new.ttl", format="turtle", new_only=True)
    assert set(rdflib.Graph().parse(tmp_path / "new.ttl")) == NEW
    with pytest.raises(owl2dl.UsageError, match="closed"):
        result.count()


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda: owl2dl.compile(7), owl2dl.UsageError),
        (lambda: owl2dl.compile("no such file.owl"), owl2dl.InputError),
        (lambda: owl2dl.compile(graph(ONTOLOGY), target="prolog"), owl2dl.UsageError),
        (lambda: owl2dl.compile(graph(ONTOLOGY), effort=-1), owl2dl.UsageError),
        (lambda: owl2dl.compile(graph(ONTOLOGY), unique=True), TypeError),
        (lambda: owl2dl.materialise(graph(ONTOLOGY), ["a.nt"]), owl2dl.UsageError),
        (lambda: owl2dl.expand("pets.ttl"), owl2dl.UsageError),
        (lambda: owl2dl.sync_reasoner("pets.ttl"), owl2dl.UsageError),
    ],
)
def test_bad_arguments(call, error):
    with pytest.raises(error):
        call()


def test_expand_adds_just_the_entailed_facts():
    both = graph(ONTOLOGY + DATA)
    before = set(both)
    assert owl2dl.expand(both).exact
    assert set(both) - before == NEW
    owl2dl.expand(both)
    assert len(both) == len(before | NEW)


def test_expand_keeps_blank_nodes_and_spellings():
    both = graph(ONTOLOGY + ':ann :owns [ :age "07.0"^^xsd:decimal ] . [ a :Dog ] .')
    before = set(both)
    owl2dl.expand(both)
    pet, dog = both.value(EX.ann, EX.owns), both.value(None, RDF.type, EX.Dog)
    assert isinstance(pet, BNode) and set(both.subjects(RDF.type, EX.Mammal)) == {pet, dog}
    assert [value.toPython() for value in both.objects(pet, EX.figure)] == [7]
    assert len(set(both) - before) == 6


def test_expand_needs_no_declarations():
    both = graph(":owns rdfs:range :Pet . :Pet rdfs:subClassOf :Animal . :ann :owns :tom .")
    owl2dl.expand(both)
    assert set(both.objects(EX.tom, RDF.type)) == {EX.Pet, EX.Animal}


def test_expand_leaves_an_inconsistent_graph_alone_and_warns_of_gaps():
    both = graph(ONTOLOGY + CLASH)
    size = len(both)
    with pytest.raises(owl2dl.InconsistentError):
        owl2dl.expand(both)
    assert len(both) == size
    with pytest.warns(UserWarning) as caught:
        owl2dl.expand(graph(ONTOLOGY + DATA + ": a owl:Ontology ; owl:imports <urn:absent> ."))
    assert "may be missing" in str(caught[-1].message)


def test_sync_reasoner_updates_objects_that_are_already_loaded(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    world, pets = world_of(ONTOLOGY + DATA + ":ann a owl:NamedIndividual . :tom a owl:NamedIndividual .", tmp_path)
    ann, tom = pets.ann, pets.tom
    assert (ann.knows, tom.figure, isinstance(tom, pets.Mammal)) == ([], [], False)
    assert owl2dl.sync_reasoner(world).exact
    assert (ann.knows, tom.figure, set(tom.is_a)) == ([tom], [7], {pets.Pet, pets.Mammal})
    assert list(pets.Mammal.instances(world=world)) == [tom]
    size = len(world.graph)
    owl2dl.sync_reasoner(world)
    assert len(world.graph) == size


def test_a_script_written_for_owlready():
    world = owlready2.World()
    drugs = world.get_ontology("http://example.org/drugs#")
    with drugs:

        class Drug(owlready2.Thing): ...

        class Ingredient(owlready2.Thing): ...

        class contains(Drug >> Ingredient): ...

        class found_in(Ingredient >> Drug):
            inverse_property = contains

        class Simple(Drug):
            equivalent_to = [Drug & contains.exactly(1, Ingredient)]  # noqa: RUF012

        first, second = Ingredient("first"), Ingredient("second")
        pill, potion = Drug("pill", contains=[first]), Simple("potion", contains=[first, second])
        owlready2.close_world(pill)
        owl2dl.sync_reasoner(drugs, infer_property_values=True)
    assert pill.__class__ is Simple and second in first.equivalent_to
    assert sorted(first.found_in, key=str) == [pill, potion]
    with drugs:
        owlready2.AllDifferent([first, second])
    with pytest.raises(owlready2.OwlReadyInconsistentOntologyError):
        owl2dl.sync_reasoner(world)
