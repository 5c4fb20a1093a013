"""Running an input on a dataset."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from owl2dl.commands import translations
from owl2dl.context import Context
from owl2dl.errors import UnsupportedError
from owl2dl.lookup import local_name, namespace, short_name
from owl2dl.notes import Notes
from owl2dl.pipeline import Stages, Vocabulary, enter, to_datalog, to_disjunctive
from owl2dl.report import Report, make_report
from owl2dl.run.horn.dataset import Dataset
from owl2dl.run.materialise import DEFAULT_SOLVER_STEPS, Clash, Materialisation, materialise, materialise_exactly
from owl2dl.signature import BUILT_IN, Predicate


class Run(NamedTuple):
    result: Materialisation
    report: Report
    stages: Stages
    """With the program that was run."""


def materialise_on(stages: Stages, dataset: Dataset, context: Context, *, datalog_only: bool = False) -> Run:
    """The stages may be compiled already, or are compiled now, for just this dataset."""
    options, vocabulary = context.options, read_vocabulary(dataset, stages, context)
    if method := translations.translation_to_run(options, datalog_only=datalog_only):
        stages = translations.translate(stages, context, method)
    elif options.closed:
        from owl2dl.commands.closed_predicates import resolve_closed

        entailed = _entailed_instances(stages, dataset, context) if options.close_entailed else {}
        stages = resolve_closed(stages, dataset, context, entailed)
    elif datalog_only:
        stages = to_datalog(stages, context)
    else:
        stages = to_disjunctive(stages, context, vocabulary, on_demand=True)
    with context.stage("run"):
        if datalog_only:
            result = materialise(stages.program, dataset, progress=context.progress)
        else:
            assert stages.disjunctive
            budget = context.budget(DEFAULT_SOLVER_STEPS)
            result = materialise_exactly(stages.disjunctive, dataset, budget, stages.successors, context.progress)
    extra: dict[str, Any] = {"triples": {"stated": len(dataset), "undecided": len(result.open_facts)}}
    if result.clash:
        extra["clash"] = _clash_entry(result.clash, result.notes)
    if result.clash and options.closed and not options.close_entailed:
        from owl2dl.commands.closed_predicates import unlisted_instances

        context.warnings.extend(unlisted_instances(stages, dataset, context, result))
    return Run(result, make_report(stages, context, result.notes, result.guarantee, result.consistent, **extra), stages)


def _entailed_instances(stages: Stages, dataset: Dataset, context: Context) -> dict[Predicate, list[tuple[str, ...]]]:
    """What follows with nothing closed. After a contradiction nothing, and the closed run finds it again."""
    normal = translations.normal_ontology(stages, "--closed")
    closed = translations.closed_predicates(stages, context.options)
    options = replace(context.options, closed=(), close_entailed=False, queries=(), unique_names=True)
    opened = replace(context, options=options, warnings=[])
    source = stages.ontology or replace(normal, notes=replace(normal.notes, unique_names=True))
    result = materialise_on(enter(source, opened), dataset, opened).result
    if result.consistent is False:
        return {}
    if unsure := closed.intersection(result.guarantee.inexact):
        # A list with an instance missing would give wrong facts.
        detail = result.guarantee.inexact[min(unsure)][0].detail
        cause = f"some instances of {short_name(min(unsure).name, result.notes)} may not have been found: {detail}"
        raise UnsupportedError(cause, hint="List them all in the data, and leave out --close-entailed.")
    return {predicate: [fact.terms for fact in result.facts(predicate)] for predicate in closed}


def materialise_on_cluster(
    stages: Stages, context: Context, data: Sequence[str], output: str, master: str, *, format: str, new_only: bool
) -> Report:
    """Run the datalog program on Spark, which writes the folder `output`."""
    from owl2dl.run.spark.engine import materialise_on_spark

    if context.options.closed:
        raise UnsupportedError("Spark cannot run closed predicates", hint="Use --engine duckdb.")
    stages = to_datalog(stages, context)
    with context.stage("run"):
        run = materialise_on_spark(
            stages.program, data, output, master, format=format, new_only=new_only, progress=context.progress
        )
    extra: dict[str, Any] = {"triples": {"stated": run.stated, "entailed": run.entailed}}
    if run.clash:
        extra["clash"] = _clash_entry(run.clash, stages.notes)
    return make_report(stages, context, stages.notes, run.guarantee, run.consistent, **extra)


def _clash_entry(clash: Clash, notes: Notes) -> dict[str, list[str]]:
    return {
        "axioms": [notes.axioms[position] for position in sorted(clash.sources) if position < len(notes.axioms)],
        "facts": [" ".join(triple) for triple in clash.stated],
    }


def read_vocabulary(dataset: Dataset, stages: Stages, context: Context) -> Vocabulary:
    vocabulary = dataset.vocabulary()
    context.warnings.extend([*dataset.warnings, *_foreign_vocabulary(vocabulary, stages.notes)])
    return vocabulary


def _foreign_vocabulary(vocabulary: frozenset[Predicate], notes: Notes) -> list[str]:
    """A warning if the data uses none of the ontology's names, which is nearly always a mistyped namespace."""
    used, known = ({predicate.name for predicate in side} for side in (vocabulary - BUILT_IN, notes.signature))
    if not used or not known or not used.isdisjoint(known):
        return []
    shared = {local_name(iri) for iri in used} & {local_name(iri) for iri in known}
    theirs, ours = (
        Counter(namespace(iri) for iri in sorted(side) if not shared or local_name(iri) in shared).most_common(1)[0][0]
        for side in (used, known)
    )
    return [f"the data uses none of the ontology's classes and properties: it has <{theirs}>; did you mean <{ours}>?"]
