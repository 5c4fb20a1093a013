"""Running an input on a dataset once: here, or on a Spark cluster."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from owl2dl.commands.clashes import clash_entry
from owl2dl.commands.running import Run, Running, warn_about_data
from owl2dl.commands.unsure import cause_entries
from owl2dl.context import Context
from owl2dl.errors import UnsupportedError
from owl2dl.pipeline import Stages, Vocabulary, to_datalog
from owl2dl.report import Report, make_report
from owl2dl.run.horn.dataset import Dataset

__all__ = ["Run", "materialise_on", "materialise_on_cluster", "read_vocabulary"]


def materialise_on(
    stages: Stages, dataset: Dataset, context: Context, *, datalog_only: bool = False, keep_going: bool = False
) -> Run:
    """The stages may be compiled already, or are compiled now, for just this dataset."""
    return Running(stages, dataset, datalog_only=datalog_only, keep_going=keep_going).start(context)


def materialise_on_cluster(
    stages: Stages, context: Context, data: Sequence[str], output: str, master: str, *, format: str, new_only: bool
) -> Report:
    """Run the datalog program on Spark, which writes the folder `output`."""
    from owl2dl.run.spark.engine import materialise_on_spark

    if context.options.closed:
        raise UnsupportedError("Spark cannot run closed predicates", hint="Use --engine duckdb.")
    if context.options.rdfs:
        raise UnsupportedError("Spark cannot apply --rdfs", hint="Use --engine duckdb.")
    stages = to_datalog(stages, context)
    with context.stage("run"):
        run = materialise_on_spark(
            stages.program, data, output, master, format=format, new_only=new_only, progress=context.progress
        )
    extra: dict[str, Any] = {"triples": {"stated": run.stated, "entailed": run.entailed}}
    if run.unsure is not None:
        extra["unsure"] = [term[1:-1] for term in run.unsure]
        extra["unsure_because"] = cause_entries(run.because, stages.program, None)
    if run.clash:
        extra["clash"] = clash_entry(run.clash, stages.notes)
    return make_report(stages, context, stages.notes, run.guarantee, run.consistent, **extra)


def read_vocabulary(dataset: Dataset, stages: Stages, context: Context) -> Vocabulary:
    warn_about_data(dataset, stages.notes, context)
    return dataset.vocabulary()
