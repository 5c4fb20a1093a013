import random
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import owl2dl
from owl2dl.commands.explain.minimising import minimal_subset
from owl2dl.load.loader import load_text
from owl2dl.signature import RDF
from tests.oracles import reasoners
from tests.oracles.ontologies import LOGICS, Generator, document

PETS = """
EquivalentClasses(:Pet ObjectUnionOf(:Cat :Dog)) SubClassOf(:Cat :Mammal) SubClassOf(:Dog :Mammal)
DisjointClasses(:Cat :Dog) ObjectPropertyRange(:owns :Pet) SubClassOf(:Mammal :Animal) SubDataPropertyOf(:age :figure)
AnnotationAssertion(rdfs:label :Mammal "furry beast")
"""


@pytest.fixture
def files(tmp_path):
    def write(axioms, data):
        ontology, facts = tmp_path / "ontology.ofn", tmp_path / "data.ttl"
        ontology.write_text(f"Prefix(:=<urn:x:>) Ontology({axioms})")
        facts.write_text(f"@prefix : <urn:x:> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . {data}")
        return ontology, facts

    return write


def test_a_proof_by_cases_is_shown_as_one(files):
    data = ':ann :owns :tom, :rex . :rex a :Dog . :tom rdfs:label "Big Tom" .'
    explanation = owl2dl.explain(*files(PETS, data), fact="'Big Tom' a 'furry beast'")
    assert (explanation.follows, explanation.minimal) == (True, True)
    assert explanation.facts == (("<urn:x:ann>", "<urn:x:owns>", "<urn:x:tom>"),)
    assert str(explanation).replace(" (Big Tom)", "").partition("Proof\n")[2].splitlines() == [
        "  :tom a :Pet  (by 4, 5)",
        "  :tom a :Cat, or :tom a :Dog  (by 1)",
        "  Case :tom a :Cat:",
        "      :tom a :Mammal (furry beast)  (by 2)",
        "  Case :tom a :Dog:",
        "      :tom a :Mammal (furry beast)  (by 3)",
    ]


def test_negative_answers(files):
    inputs = files(PETS, ":ann :owns :tom .")
    assert owl2dl.explain(*inputs, fact=":tom a :Cat").follows is False
    assert owl2dl.explain(*inputs).follows is False
    open_question = owl2dl.explain(*files("Import(<urn:absent>)" + PETS, ":ann :owns :tom ."), fact=":tom a :Cat")
    assert open_question.follows is None and "may still follow" in str(open_question)


def test_a_subsumption(files):
    inputs = files(PETS, "")
    explanation = owl2dl.explain(*inputs, fact=":Pet rdfs:subClassOf :Animal")
    assert (explanation.follows, explanation.minimal, len(explanation.axioms)) == (True, True, 4)
    assert str(explanation).partition("Proof\n")[2].splitlines()[:2] == [
        "  Suppose x a :Pet.",
        "  x a :Cat, or x a :Dog  (by 1)",
    ]
    assert owl2dl.explain(*inputs, fact=":Pet rdfs:subClassOf :Cat").follows is False
    assert owl2dl.explain(*inputs, fact=":Pet rdfs:subClassOf owl:Nothing").follows is False
    assert owl2dl.explain(*inputs, fact=":Pet rdfs:subClassOf owl:Thing").axioms == ()


def test_an_unsatisfiable_class(files):
    inputs = files(PETS + "SubClassOf(:Odd ObjectSomeValuesFrom(:owns ObjectComplementOf(:Mammal)))", "")
    explanation = owl2dl.explain(*inputs, fact=":Odd rdfs:subClassOf owl:Nothing")
    assert (explanation.follows, explanation.report.consistent, len(explanation.axioms)) == (True, True, 5)


def test_a_subproperty(files):
    inputs = files("InverseObjectProperties(:r :s) InverseObjectProperties(:s :t) SymmetricObjectProperty(:u)", "")
    assert len(owl2dl.explain(*inputs, fact=":r rdfs:subPropertyOf :t").axioms) == 2


def test_data_about_a_nominal_leaves_a_subsumption_open(files):
    axioms = "SubClassOf(:Mine ObjectOneOf(:tom)) Declaration(Class(:Cat))"
    assert owl2dl.explain(*files(axioms, ""), fact=":Mine rdfs:subClassOf :Cat").follows is False
    assert owl2dl.explain(*files(axioms, ":tom a :Cat ."), fact=":Mine rdfs:subClassOf :Cat").follows is None
    nothing = owl2dl.explain(*files(axioms, ""), fact=":Mine rdfs:subClassOf owl:Nothing", unique_names=True)
    assert not nothing.follows


def test_literals_match_by_value(files):
    explanation = owl2dl.explain(*files(PETS, ":tom :age 07 ."), fact="tom figure 7.0")
    assert explanation.axioms == ("SubDataPropertyOf(:age :figure)",) and len(explanation.facts) == 1


def test_a_rule_with_built_ins(files):
    rule = """DLSafeRule(Body(DataPropertyAtom(:age Variable(:x) Variable(:a))
    BuiltInAtom(<http://www.w3.org/2003/11/swrlb#multiply> Variable(:m) Variable(:a) "12"^^xsd:integer))
    Head(DataPropertyAtom(:months Variable(:x) Variable(:m))))"""
    explanation = owl2dl.explain(*files(PETS + rule, ":tom :age 2, 3 ."), fact=":tom :months 24")
    assert (explanation.minimal, len(explanation.axioms), len(explanation.facts)) == (True, 1, 1)


def test_a_datatype_definition_is_part_of_the_explanation(files):
    axioms = """Declaration(Datatype(:big)) SubClassOf(DataSomeValuesFrom(:age :big) :Old) SubClassOf(:Cat :Pet)
    DatatypeDefinition(:big DatatypeRestriction(xsd:integer xsd:minInclusive "9"^^xsd:integer))"""
    explanation = owl2dl.explain(*files(axioms, ":tom :age 12, 3 ."), fact=":tom a :Old")
    assert (len(explanation.axioms), len(explanation.facts)) == (2, 1)


def test_the_proof_may_lie_far_away_behind_a_hub(files):
    crowd = " ".join(f":n0 :next :m{number} ." for number in range(500))
    chain = " ".join(f":n{number} :next :n{number + 1} ." for number in range(12))
    inputs = files("SubClassOf(ObjectSomeValuesFrom(:next :Good) :Good)", f"{crowd} {chain} :n12 a :Good .")
    assert len(owl2dl.explain(*inputs, fact=":n0 a :Good").facts) == 13


def test_a_key_joins_individuals_that_no_edge_does(files):
    inputs = files(
        "HasKey(:Cat () (:chip))", ":tom a :Cat ; :chip 1 . :tim a :Cat ; :chip 01 . :rex a :Cat ; :chip 2 ."
    )
    assert len(owl2dl.explain(*inputs, fact=":tom owl:sameAs :tim").facts) == 4


@pytest.mark.parametrize(
    ("fact", "message"),
    [
        (":tom a", "three parts"),
        (":tom a :Mamal", "Did you mean :Mammal"),
        (":tomm a :Cat", "Did you mean :tom"),
        (":tom a :owns", "is a property"),
        (":tom :age :ann", "no literal"),
        (":Cat rdfs:subClassOf :owns", "no class"),
    ],
)
def test_a_mistyped_fact(files, fact, message):
    with pytest.raises(owl2dl.UsageError, match=message):
        owl2dl.explain(*files(PETS, ":ann :owns :tom ."), fact=fact)


def test_the_command_explains_an_inconsistency_with_status_4(files):
    inputs = files(PETS, ":ann :owns :tom . :tom a :Cat, :Dog .")
    run = subprocess.run([sys.executable, "-m", "owl2dl", "explain", *inputs], capture_output=True, text=True)
    assert run.returncode == 4
    assert "1 axiom and 2 facts" in run.stdout and "DisjointClasses(:Cat :Dog)" in run.stdout


@given(st.lists(st.frozensets(st.integers(0, 11)), min_size=1))
def test_minimal_subsets(enough):
    kept = minimal_subset(range(12), lambda numbers: any(one <= set(numbers) for one in enough))
    assert frozenset(kept) in enough and not any(one < set(kept) for one in enough)


@reasoners.needs_hermit
@settings(max_examples=8)
@given(st.sampled_from(sorted(LOGICS)), st.integers(0, 10**6))
def test_hermit_confirms_that_explanations_suffice_and_are_minimal(logic, seed):
    generator = random.Random(seed)
    text = document(Generator(generator, LOGICS[logic]).axioms())
    consistent, facts = reasoners.entailed(text)
    if consistent is None or (consistent and not facts):
        return
    asked = [generator.sample(sorted(facts), min(len(facts), 3)), [None]][not consistent]
    for fact in asked:
        explanation = owl2dl.explain(load_text(text), fact=fact and " ".join(fact))
        assert explanation.follows is not False
        if explanation.follows:
            assert explanation.axioms or "OWL alone" in str(explanation)
            axioms = list(explanation.axioms)
            assert entails(axioms, fact) is not False
            for axiom in axioms if explanation.minimal else ():
                assert not entails([other for other in axioms if other != axiom], fact)


def entails(axioms, fact):
    denial = []
    if fact and fact[1] == f"<{RDF}type>":
        denial = [f"ClassAssertion(ObjectComplementOf({fact[2]}) {fact[0]})"]
    elif fact:
        avoids = f"ObjectAllValuesFrom({fact[1]} ObjectComplementOf(<urn:mark>))"
        denial = [f"ClassAssertion(<urn:mark> {fact[2]})", f"ClassAssertion({avoids} {fact[0]})"]
    (consistent,) = reasoners.consistent([document([*axioms, *denial])])
    return None if consistent is None else not consistent
