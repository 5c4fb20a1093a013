from hypothesis import given, settings
from hypothesis import strategies as st

from owl2dl.normalise.forms import AtLeast, Inclusion, SomeImplies
from tests.ddlog.entailment import clauses_of, facts_of, normal_of, program_of
from tests.oracles.ontologies import LOGICS, Generator


@settings(max_examples=300)
@given(st.randoms(use_true_random=True))
def test_horn_axioms_stay_horn(random):
    clauses = clauses_of(" ".join(Generator(random, LOGICS["Horn-SRIQ"]).axioms()))
    assert all(clause.is_horn for clause in clauses.clauses)


def stated(text):
    return [axiom for axiom, sources in normal_of(text).axioms if sources]


def test_axioms_of_table_1_need_no_new_name():
    text = """SubClassOf(ObjectIntersectionOf(:A :B) ObjectUnionOf(:C :D)) SubClassOf(:A ObjectAllValuesFrom(:r :B))
              SubClassOf(:A ObjectSomeValuesFrom(:r :B))"""
    inclusion, universal, existential = stated(text)
    assert (type(inclusion), len(inclusion.left), len(inclusion.right)) == (Inclusion, 2, 2)
    assert (type(universal), universal.role.inverse) == (SomeImplies, True)
    assert (type(existential), existential.premise) == (AtLeast, universal.filler)


def test_a_repeated_subexpression_is_named_once():
    use = "SubClassOf(:{} ObjectSomeValuesFrom(:r ObjectIntersectionOf(:B :C)))"
    assert len(stated(use.format("A") + use.format("D"))) == len(stated(use.format("A"))) + 1


def test_a_disjointness_is_linear_and_holds_for_every_pair():
    disjoint = "DisjointClasses({})".format
    assert len(stated(disjoint(" ".join(f":C{n}" for n in range(1000))))) < 4000
    nine = disjoint(" ".join(f":C{n}" for n in range(9)))
    for first in range(9):
        for second in range(first, 9):
            facts = facts_of(program_of(f"{nine} ClassAssertion(:C{first} :a) ClassAssertion(:C{second} :a)"))
            assert (facts is None) == (first != second)


def test_the_universal_property_is_reported():
    [gap] = normal_of("SubClassOf(ObjectSomeValuesFrom(owl:topObjectProperty :A) :B)").notes.gaps
    assert (gap.sources, gap.writes) == ({0}, None)
