"""Classifying an input: its consistency, then its hierarchies."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from owl2dl.commands.classify.hierarchies import class_hierarchy, compile_whole, has_finite_model, property_hierarchy
from owl2dl.commands.classify.result import Classification
from owl2dl.commands.classify.root_causes import by_root_cause
from owl2dl.context import Context
from owl2dl.ddlog.guarantee import Guarantee
from owl2dl.ddlog.program import Program
from owl2dl.pipeline import Stages, to_disjunctive
from owl2dl.report import Report, make_report
from owl2dl.signature import THING, Kind
from owl2dl.skolem.clauses import WITNESS, is_constant, is_literal


def classify_input(stages: Stages, context: Context, *, properties: bool = False) -> Classification:
    """The report says whether the input is inconsistent, and then there is no hierarchy."""
    whole = compile_whole(stages, context)
    notes = replace(whole.notes, assumptions=stages.notes.assumptions)
    verdict = _check_assertions(stages, context) if _names_individuals(whole.program) else None
    if verdict and verdict.consistent is False:
        return Classification([], [], stages.ontology, notes, verdict)
    hierarchies = [class_hierarchy(whole, context)]
    if THING.name in hierarchies[0].unsatisfiable:
        return Classification([], [], stages.ontology, notes, _inconsistency(stages, context))
    if properties:
        hierarchies.append(property_hierarchy(whole, context))
    else:
        notes = replace(notes, signature=tuple(p for p in notes.signature if p.kind is Kind.CLASS))
    has_model = (verdict.consistent or has_finite_model(stages, context)) if verdict else hierarchies[0].has_an_instance
    inexact = {name: gaps for hierarchy in hierarchies for name, gaps in hierarchy.guarantee.inexact.items()}
    unsatisfiable = by_root_cause(hierarchies[0].unsatisfiable, stages.ontology.axioms if stages.ontology else ())
    listed = [one._asdict() for one in unsatisfiable]
    report = make_report(whole, context, notes, Guarantee(inexact, has_model), has_model or None, unsatisfiable=listed)
    return Classification(hierarchies, unsatisfiable, stages.ontology, notes, report)


def _names_individuals(program: Program) -> bool:
    terms = {term for rule in program.rules for atom in rule.head + rule.body for term in atom.terms}
    return any(is_constant(term) and not is_literal(term) and term != WITNESS for term in terms)


def _check_assertions(stages: Stages, context: Context) -> Report:
    """The engine looks for one model. With no signature it has no fact to decide after that."""
    from owl2dl.commands.materialise import materialise_on
    from owl2dl.run.horn.dataset import Dataset

    stages = to_disjunctive(stages, context, frozenset(), on_demand=True)
    stages = replace(stages, disjunctive=replace(stages.program, notes=replace(stages.notes, signature=())))
    with Dataset([]) as dataset:
        return materialise_on(stages, dataset, context).report


def _inconsistency(stages: Stages, context: Context) -> Report:
    """Nothing can exist. The engine says which axioms clash, if it gets that far."""
    report = _check_assertions(stages, context)
    if report.consistent is False:
        return report
    clash: dict[str, Any] = {"axioms": [], "facts": []}
    return make_report(stages, context, stages.notes, Guarantee({}, True), False, clash=clash)
