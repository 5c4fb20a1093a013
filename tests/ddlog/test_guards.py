"""A gap's `reads` say on which data it can matter, and lazy counting rests on that."""

from hypothesis import given, settings
from hypothesis import strategies as st

from owl2dl.budget import Budget
from owl2dl.ddlog import resolve as resolution
from owl2dl.ddlog.guarantee import guarantee_of
from owl2dl.ddlog.narrowing import derivable
from owl2dl.lookup import local_name
from owl2dl.signature import BUILT_IN
from tests.ddlog.entailment import clauses_of, facts_of, program_of, reasons
from tests.oracles.ontologies import LOGICS, Generator

DEFINED = " ".join(
    f"EquivalentClasses(:D{n} ObjectExactCardinality(2 :r :B{n})) SubClassOf(:B{n} :B)" for n in range(6)
)
"""Enough to exhaust a small budget."""


def reads_of(program):
    return [gap.reads and {local_name(predicate.name) for predicate in gap.reads} for gap in program.notes.gaps]


def test_a_gap_reads_the_classes_that_lead_down_to_it():
    text = """SubClassOf(:Top ObjectSomeValuesFrom(:s :Middle)) SubClassOf(:Middle :A)
        SubClassOf(:A ObjectSomeValuesFrom(:r :B)) SubClassOf(:F ObjectAllValuesFrom(:r :E))
        SubClassOf(ObjectSomeValuesFrom(:r :E) :C) SubClassOf(:Apart ObjectSomeValuesFrom(:s :B))"""
    assert reads_of(program_of(text, steps=-1)) == [{"Top", "A"}]


def test_deferred_maxima_keep_what_takes_no_search():
    text = f"""{DEFINED} SubClassOf(:One ObjectMaxCardinality(1 :r :B)) SubClassOf(:A ObjectSomeValuesFrom(:r :B0))
        DisjointClasses(:B0 :B1) SubClassOf(:Other ObjectSomeValuesFrom(:r :B1)) ClassAssertion(:One :a)"""
    program = program_of(
        f"{text} ClassAssertion(:A :a) ObjectPropertyAssertion(:r :a :b) ClassAssertion(:B :b)", steps=20_000
    )
    assert reasons(program) == {"deferred-cardinality"}
    assert "B0(b)" in facts_of(program)
    for clash in ("ClassAssertion(:D2 :a)", "ClassAssertion(:A :a) ClassAssertion(:Other :a)"):
        assert facts_of(program_of(f"{text} {clash}", steps=20_000)) is None


def lazily(clauses):
    """The program with every maximum deferred."""
    parts = resolution.sort_clauses(clauses)
    resolution.defer_maxima(parts, {maximum.role.property for maximum in parts.maxima}, functional_too=True)
    return resolution.program_of(resolution.saturate(parts, Budget(50_000)), clauses.notes).program


def test_facts_are_missing_only_where_a_guard_is_met():
    unmet = []

    @settings(max_examples=150)
    @given(st.sampled_from(["SHIQ", "Horn-SRIQ"]), st.randoms(use_true_random=True), st.integers(-100, 100))
    def check(logic, random, steps):
        clauses = clauses_of(" ".join(Generator(random, LOGICS[logic]).axioms()))
        whole = resolution.resolve(clauses, Budget(20_000)).program
        partial = lazily(clauses) if steps < 0 else resolution.resolve(clauses, Budget(steps)).program
        if not guarantee_of(whole).exact or not partial.notes.gaps:
            return
        expected, found = facts_of(whole), facts_of(partial)
        assert expected is None or found <= expected
        possible, _ = derivable(partial.rules, BUILT_IN)
        if all(gap.reads and gap.reads.isdisjoint(possible) for gap in partial.notes.gaps):
            unmet.append(partial)
            assert found == expected

    check()
    assert len(unmet) >= 5
