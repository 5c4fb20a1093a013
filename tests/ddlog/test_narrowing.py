"""Narrowing, simplifying and a spent budget each keep what they claim to keep."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from owl2dl.budget import Budget
from owl2dl.ddlog.guarantee import guarantee_of
from owl2dl.ddlog.narrowing import narrow_to_data, narrow_to_queries
from owl2dl.ddlog.resolve import resolve
from owl2dl.lookup import find_predicates
from tests.ddlog.entailment import atoms_of, clauses_of, facts_of
from tests.oracles.ontologies import LOGICS, Generator

clause_sets = st.builds(
    lambda random, logic: clauses_of(" ".join(Generator(random, logic).axioms())),
    st.randoms(use_true_random=True),
    st.sampled_from(list(LOGICS.values())),
)


def resolved(clauses, steps=30_000):
    return resolve(clauses, Budget(steps)).program


def assert_keeps_its_claims(partial, whole):
    expected, found = atoms_of(whole), atoms_of(partial)
    if not guarantee_of(whole).exact:
        return
    if expected is None:
        assert found is None or not guarantee_of(partial).finds_every_clash
        return
    signature = set(whole.notes.signature)
    exact = signature - guarantee_of(partial).inexact.keys()
    assert {atom for atom in found if atom.predicate in signature} <= expected
    # Individuals that only a dropped clause mentions are not part of the question.
    known = {term for rule in partial.rules for atom in rule.atoms() for term in atom.terms}
    assert {atom for atom in expected if atom.predicate in exact and atom.terms[0] in known} <= found


@settings(max_examples=150)
@given(clause_sets, st.data())
def test_queried_predicates_keep_their_facts(clauses, data):
    query = data.draw(st.sampled_from(clauses.notes.signature))
    assert_keeps_its_claims(resolved(narrow_to_queries(clauses, frozenset({query}))), resolved(clauses))


@settings(max_examples=100)
@given(clause_sets)
def test_narrowing_to_no_data_keeps_what_the_assertions_entail(clauses):
    assert_keeps_its_claims(resolved(narrow_to_data(clauses, frozenset())), resolved(clauses))


@settings(max_examples=200)
@given(clause_sets, st.integers(-1, 150))
def test_a_spent_budget_claims_only_what_holds(clauses, steps):
    assert_keeps_its_claims(resolved(clauses, steps), resolved(clauses))


@pytest.mark.parametrize("steps", range(0, 200, 20))
def test_a_budget_spent_on_the_cases_of_a_value_costs_its_property(steps):
    clauses = clauses_of("SubClassOf(:A DataMinCardinality(2 :p xsd:boolean)) ClassAssertion(:A :a)")
    assert "p(a,true)" in facts_of(resolved(clauses))
    assert_keeps_its_claims(resolved(clauses, steps), resolved(clauses))


def test_narrowing_drops_what_cannot_matter():
    clauses = clauses_of("SubClassOf(:A :B) SubClassOf(:C ObjectSomeValuesFrom(:r :D)) SubClassOf(:D :E)")
    for narrowed in (
        narrow_to_queries(clauses, find_predicates([":B"], clauses.notes)),
        narrow_to_data(clauses, find_predicates([":A"], clauses.notes)),
    ):
        assert frozenset().union(*(clause.sources for clause in narrowed.clauses)) == {0}


def test_a_query_keeps_what_rules_out_a_case_of_a_value():
    clauses = clauses_of("""ClassAssertion(DataSomeValuesFrom(:p xsd:boolean) :a) SubClassOf(:No owl:Nothing)
        SubClassOf(DataHasValue(:p "true"^^xsd:boolean) :Yes) SubClassOf(DataHasValue(:p "false"^^xsd:boolean) :No)""")
    narrowed = narrow_to_queries(clauses, find_predicates([":Yes"], clauses.notes))
    assert "Yes(a)" in facts_of(resolved(narrowed))


def test_an_individual_outlives_the_only_axiom_that_names_it():
    clauses = clauses_of("SubClassOf(owl:Thing :E) ClassAssertion(ObjectSomeValuesFrom(:r :B) :a)")
    assert facts_of(resolved(clauses)) == {"E(a)"}
    clauses = clauses_of("SubClassOf(owl:Thing :E) ClassAssertion(:A :a) DifferentIndividuals(:b :c)")
    narrowed = narrow_to_queries(clauses, find_predicates(["E"], clauses.notes))
    assert facts_of(resolved(narrowed)) == {"E(a)", "E(b)", "E(c)"}
