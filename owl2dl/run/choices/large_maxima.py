"""Carrying the maxima that are too large for resolution through to the solver, for named individuals.

A ⊑ ≤n R.B   gains the rule   A(x) ∧ R(x,y) ∧ B(y) → counted(x,y)
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from owl2dl.ddlog.program import Program
from owl2dl.graphs import reachable
from owl2dl.normalise.forms import AtLeast, AtMost, NormalAxiom, NormalOntology, RoleInclusion, SafeRule, Statement
from owl2dl.notes import Reason, Sources
from owl2dl.run.choices.counters import Maximum
from owl2dl.signature import THING, Kind, Predicate
from owl2dl.skolem.cardinalities import LARGEST_COUNT
from owl2dl.skolem.clauses import X, Y
from owl2dl.skolem.skolemise import edge


class Counting(NamedTuple):
    ontology: NormalOntology
    maxima: tuple[Maximum, ...]
    is_complete: bool
    """Whether every large cardinality is one of these maxima, on a property that no unnamed individual has."""


def count_large_maxima(ontology: NormalOntology) -> Counting:
    large = [
        (a, sources) for a, sources in ontology.axioms if isinstance(a, AtLeast | AtMost) and a.count > LARGEST_COUNT
    ]
    rules: list[tuple[NormalAxiom, Sources]] = []
    maxima: list[Maximum] = []
    for axiom, sources in large:
        if isinstance(axiom, AtMost):
            # A relation is never simplified away, as an invented predicate that no rule reads would be.
            counted = Predicate(f"owl2dl_counted_{len(maxima)}", 2, Kind.RELATION)
            ends = ((axiom.premise, X), (axiom.filler, Y))
            classes = [Statement(name, (term,)) for name, term in ends if name != THING]
            body = (Statement(*edge(axiom.role, X, Y)), *classes)
            rules.append((SafeRule((Statement(counted, (X, Y)),), body), sources))
            counts_values = axiom.role.property.kind is Kind.DATA_PROPERTY
            maxima.append(Maximum(counted, axiom.count, sources, counts_values, ontology.notes.unique_names))
    if not maxima:
        return Counting(ontology, (), is_complete=False)
    is_complete = _reaching_unnamed(ontology).isdisjoint(axiom.role.property for axiom, _ in large)
    return Counting(replace(ontology, axioms=(*ontology.axioms, *rules)), tuple(maxima), is_complete)


def _reaching_unnamed(ontology: NormalOntology) -> set[Predicate]:
    """The properties that may have an unnamed individual or value at one end."""
    seeds: list[Predicate] = []
    above: dict[Predicate, list[Predicate]] = {}
    for axiom, _ in ontology.axioms:
        if isinstance(axiom, AtLeast):
            seeds.append(axiom.role.property)
        elif isinstance(axiom, SafeRule):
            seeds += (predicate for predicate, _ in axiom.head)
        elif isinstance(axiom, RoleInclusion):
            for member in axiom.chain:
                above.setdefault(member.property, []).append(axiom.role.property)
    return set(reachable(seeds, above))


def without_counted_gaps(program: Program, counting: Counting) -> Program:
    """Any other gap might hide a fact that a maximum then acts on, so these gaps go only if they are all."""
    if counting.is_complete and all(gap.reason is Reason.LARGE_CARDINALITY for gap in program.notes.gaps):
        return replace(program, notes=replace(program.notes, gaps=()))
    return program
