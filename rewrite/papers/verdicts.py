"""The papers' own tests, with none of the refinements of `auto`. No rewriting is built."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Program
from owl2dl.normalise.forms import (
    AtLeast,
    AtMost,
    Nominal,
    NormalAxiom,
    NormalOntology,
    RoleInclusion,
    SafeRule,
    SomeImplies,
)
from owl2dl.notes import NO_SOURCES, Sources
from owl2dl.rewrite.dependencies import disjunctive_predicates, intensional_predicates, nonlinear_clauses
from owl2dl.rewrite.equality import with_congruence, without_equality
from owl2dl.rewrite.fresh_names import FreshNames
from owl2dl.rewrite.papers.compile_horn import compile_horn
from owl2dl.rewrite.papers.marking import find_marking, unmarkable_core
from owl2dl.rewrite.papers.unfolding import expand_idb, unfold_until_weakly_linear
from owl2dl.rewrite.rules import sources_of
from owl2dl.signature import Predicate
from owl2dl.skolem.clauses import Clause, is_variable


@dataclass(frozen=True, slots=True)
class Verdict:
    holds: bool
    sources: Sources = NO_SOURCES
    """If the test fails, axioms that make it fail."""

    def __bool__(self) -> bool:
        return self.holds


@dataclass(frozen=True, slots=True)
class Verdicts:
    disjunctive: frozenset[Predicate]
    horn: Verdict
    linear: Verdict
    weakly_linear: Verdict
    markable: Verdict
    marking: frozenset[Predicate] | None


def judge(clauses: Sequence[Clause], *, equality: bool = True) -> Verdicts:
    """The tests that read clauses, skolemised or function-free.

    With `equality`, clauses that derive equalities get its axioms. Without, every clause that mentions it is dropped.
    """
    clauses = _prepared(clauses, equality)
    disjunctive = disjunctive_predicates(clauses)
    marking = find_marking(clauses)
    return Verdicts(
        frozenset(disjunctive),
        _unless([clause for clause in clauses if not clause.is_horn]),
        _unless(nonlinear_clauses(clauses, intensional_predicates(clauses))),
        _unless(nonlinear_clauses(clauses, disjunctive)),
        _unless(unmarkable_core(clauses) if marking is None else []),
        marking,
    )


def is_simple(ontology: NormalOntology, clauses: Sequence[Clause], *, equality: bool = True) -> Verdict:
    """Whether the ontology is in SHI, and no axiom ∃R.A ⊑ B has a disjunctive A (Definition 4.3 and Theorem 4.4).

    The clauses are the ontology's skolemisation. Without `equality`, counting and nominals are not held against it.
    """
    disjunctive = disjunctive_predicates(_prepared(clauses, equality))

    def offends(axiom: NormalAxiom) -> bool:
        match axiom:
            case SomeImplies(filler=filler):
                return filler in disjunctive
            case RoleInclusion(chain=chain, role=role):
                return len(chain) > 1 and chain != (role, role)
            case SafeRule(body=body):
                return any(is_variable(term) for statement in body for term in statement.terms)
            case AtLeast(count=count):
                return equality and count > 1
        return equality and isinstance(axiom, AtMost | Nominal)

    # The rules that give owl:Nothing and owl:differentFrom their meaning have no source, and are not the ontology's.
    return _unless_axioms([sources for axiom, sources in ontology.axioms if sources and offends(axiom)])


def is_rl_with_union(ontology: NormalOntology) -> Verdict:
    """RL⊔: whether no axiom asks for an unnamed individual."""
    return _unless_axioms([sources for axiom, sources in ontology.axioms if isinstance(axiom, AtLeast)])


def resolution_ends(program: Program, budget: Budget, *, restricted: bool, equality: bool = True) -> bool:
    """Whether Compile-Horn, or Compile-Horn-Restricted, saturates the program within the budget."""
    rules = _prepared(program.rules, equality)
    return compile_horn(rules, budget, disjunctive_predicates(rules) if restricted else None).finished


def unfolding_ends(program: Program, budget: Budget, *, equality: bool = True) -> bool:
    """Whether Rewrite reaches a weakly linear program within the budget."""
    rules = _prepared(program.rules, equality)
    expanded, _ = expand_idb(rules, disjunctive_predicates(rules), FreshNames(program))
    return unfold_until_weakly_linear(expanded, budget) is not None


def _prepared(clauses: Sequence[Clause], equality: bool) -> list[Clause]:
    return with_congruence(clauses) if equality else without_equality(clauses)


def _unless(culprits: Sequence[Clause]) -> Verdict:
    return Verdict(not culprits, sources_of(culprits))


def _unless_axioms(culprits: Sequence[Sources]) -> Verdict:
    return Verdict(not culprits, NO_SOURCES.union(*culprits))
