"""Running an input on a dataset."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any

from owl2dl.commands import translations
from owl2dl.ddlog.program import Program
from owl2dl.errors import UnsupportedError
from owl2dl.lookup import local_name, namespace
from owl2dl.notes import Notes
from owl2dl.pipeline import Pipeline
from owl2dl.report import Report, make_report
from owl2dl.run.horn.dataset import Dataset
from owl2dl.run.materialise import DEFAULT_SOLVER_STEPS, Clash, ExactPlan, Materialisation, materialise
from owl2dl.signature import BUILT_IN, Predicate


def materialise_on(
    pipeline: Pipeline, dataset: Dataset, *, datalog_only: bool = False
) -> tuple[Materialisation, Report]:
    vocabulary = read_vocabulary(dataset, pipeline)
    plan = None
    translated = translations.program_to_run(pipeline, dataset, vocabulary, datalog_only=datalog_only)
    if datalog_only:
        program = pipeline.rewrite()
    else:
        disjunctive = translated or pipeline.resolve(vocabulary, on_demand=True)
        program = Program((), disjunctive.notes)
        plan = ExactPlan(disjunctive, pipeline.budget(DEFAULT_SOLVER_STEPS), pipeline.successors)
    with pipeline.stage("run"):
        result = materialise(program, dataset, exact=plan, progress=pipeline.progress)
    extra: dict[str, Any] = {"triples": {"stated": len(dataset), "undecided": len(result.open_facts)}}
    if result.clash:
        pipeline.warnings += translations.unlisted_instances(pipeline, dataset, result)
        extra["clash"] = _clash_entry(result.clash, result.notes)
    return result, make_report(pipeline, result.notes, result.guarantee, result.consistent, **extra)


def materialise_on_cluster(
    pipeline: Pipeline, data: Sequence[str], output: str, master: str, *, format: str, new_only: bool
) -> Report:
    """Run the datalog program on Spark, which writes the folder `output`."""
    from owl2dl.run.spark.engine import materialise_on_spark

    if pipeline.options.closed:
        raise UnsupportedError("Spark cannot run closed predicates", hint="Use --engine duckdb.")
    program = pipeline.rewrite()
    with pipeline.stage("run"):
        run = materialise_on_spark(
            program, data, output, master, format=format, new_only=new_only, progress=pipeline.progress
        )
    extra: dict[str, Any] = {"triples": {"stated": run.stated, "entailed": run.entailed}}
    if run.clash:
        extra["clash"] = _clash_entry(run.clash, program.notes)
    return make_report(pipeline, program.notes, run.guarantee, run.consistent, **extra)


def _clash_entry(clash: Clash, notes: Notes) -> dict[str, list[str]]:
    return {
        "axioms": [notes.axioms[position] for position in sorted(clash.sources) if position < len(notes.axioms)],
        "facts": [" ".join(triple) for triple in clash.stated],
    }


def read_vocabulary(dataset: Dataset, pipeline: Pipeline) -> frozenset[Predicate]:
    vocabulary = dataset.vocabulary()
    pipeline.warnings += [*dataset.warnings, *_foreign_vocabulary(vocabulary, pipeline.notes)]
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
