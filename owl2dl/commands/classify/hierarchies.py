"""The hierarchies of an input. They take its consistency for granted, and read no data."""

from __future__ import annotations

from dataclasses import replace

from owl2dl.context import Context
from owl2dl.notes import Gap, Reason
from owl2dl.options import Options
from owl2dl.pipeline import Stages, enter, to_disjunctive
from owl2dl.run.hierarchy.classes import classify, confirm
from owl2dl.run.hierarchy.properties import classify_properties
from owl2dl.run.hierarchy.questions import DEFAULT_STEPS, FRESH, UNIQUE_NAMES, Questions
from owl2dl.run.hierarchy.result import Hierarchy, Subsumers
from owl2dl.run.hierarchy.witnesses import Witnesses
from owl2dl.signature import THING
from owl2dl.skolem.clauses import Atom

_STEPS_WITH_WITNESSES = 100_000
_STEPS_FOR_AN_AXIOM = 200
_MOST_STEPS_WITH_WITNESSES = 800_000
_MOST_AXIOMS_WITH_WITNESSES = 20_000
_NARROWED = Gap(Reason.NOT_QUERIED, "the program was compiled for some classes and properties only")


def class_hierarchy(stages: Stages, context: Context) -> Hierarchy:
    stages = compile_whole(stages, context)
    with context.stage("classify"):
        found = classify(stages.program, stages.successors, context.budget(DEFAULT_STEPS), context.progress)
        if found.gaps and (questions := _with_witnesses(stages, context)):
            with questions:
                confirm(found, questions)
        return _hierarchy(found, stages, context)


def property_hierarchy(stages: Stages, context: Context) -> Hierarchy:
    stages = compile_whole(stages, context)
    with context.stage("classify"):
        found = classify_properties(stages.program, stages.successors, context.budget(DEFAULT_STEPS))
        return _hierarchy(found, stages, context)


def has_finite_model(stages: Stages, context: Context) -> bool:
    """Whether one was found. It proves consistency where the gaps of resolution leave that open."""
    with context.stage("classify"):
        if stages.notes.unique_names or not (questions := _with_witnesses(stages, context)):
            return False
        with questions:
            answer = questions.ask_among_individuals(Atom(THING, (FRESH,)))
            return answer.is_satisfiable and not questions.gaps(answer)


def compile_whole(stages: Stages, context: Context) -> Stages:
    """DD(O) for every class and property. Call it first to compile once for both hierarchies.

    It is without unique names, since a fresh individual may turn out to be one that has a name.
    """
    plain = replace(context, options=replace(context.options, queries=(), closed=(), unique_names=False))
    if stages.ontology and stages.notes.unique_names:
        stages = enter(stages.ontology, plain)
    elif (stages.normal or stages.clauses) and not _can_be_reused(stages):
        stages = Stages(stages.ontology, stages.normal, stages.clauses)
    stages = replace(to_disjunctive(stages, plain, on_demand=True), rewriting=None)
    if stages.notes.data_signature is not None and _NARROWED not in stages.notes.gaps:
        stages = replace(stages, disjunctive=replace(stages.program, notes=stages.notes.with_gaps(_NARROWED)))
    return stages


def _with_witnesses(stages: Stages, context: Context) -> Questions | None:
    if stages.normal is None or len(stages.normal.axioms) > _MOST_AXIOMS_WITH_WITNESSES * context.options.effort:
        return None
    context.progress("looking for finite models")
    witnesses = Witnesses(stages.normal)
    aside = context.aside(Options(effort=context.options.effort, timeout=context.options.timeout))
    program = to_disjunctive(Stages(normal=witnesses.ontology), aside).program
    steps = min(_STEPS_WITH_WITNESSES + _STEPS_FOR_AN_AXIOM * len(stages.normal.axioms), _MOST_STEPS_WITH_WITNESSES)
    return Questions(program, witnesses, context.budget(steps))


def _can_be_reused(stages: Stages) -> bool:
    if stages.disjunctive is None or not (stages.saturated or stages.successors):
        return False
    notes = stages.disjunctive.notes
    return notes.data_signature is None and all(gap.reason is not Reason.NOT_QUERIED for gap in notes.gaps)


def _hierarchy(found: Subsumers, stages: Stages, context: Context) -> Hierarchy:
    if context.options.unique_names and found.reads_individuals and not stages.notes.unique_names:
        satisfiable = (name for name, above in found.above.items() if above is not None)
        found.gaps.update({name: (*found.gaps.get(name, ()), UNIQUE_NAMES) for name in satisfiable})
    return Hierarchy(found)
