"""`owl2dl materialise`."""

from contextlib import ExitStack
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Option

from owl2dl.cli.parameters import (
    Data,
    DatalogOnly,
    Input,
    MemoryLimit,
    Output,
    Quiet,
    ReportFile,
    RequireExact,
    data_sources,
    with_options,
)
from owl2dl.cli.summary import conclude, counted
from owl2dl.cli.terminal import result_stream, spinner, warn, write_result
from owl2dl.options import Options


class Format(StrEnum):
    NTRIPLES = "ntriples"
    TURTLE = "turtle"
    RDFXML = "rdfxml"
    JSONLD = "jsonld"
    NQUADS = "nquads"


SUFFIXES = {
    ".ttl": Format.TURTLE,
    ".rdf": Format.RDFXML,
    ".owl": Format.RDFXML,
    ".jsonld": Format.JSONLD,
    ".nq": Format.NQUADS,
}


@with_options("bounds")
def materialise_command(
    ontology: Input,
    data: Data = None,
    output: Output = None,
    format: Annotated[Format | None, Option(help="By default that of the output's extension, or N-Triples.")] = None,
    new_only: Annotated[bool, Option("--new-only", help="Leave out the triples that the data states.")] = False,
    undecided: Annotated[Path | None, Option(metavar="FILE", help="List the facts that stayed undecided.")] = None,
    datalog_only: DatalogOnly = False,
    memory_limit: MemoryLimit = None,
    report: ReportFile = None,
    require_exact: RequireExact = False,
    quiet: Quiet = False,
    *,
    options: Options,
) -> None:
    """Write the facts that follow from an ontology and data."""
    from owl2dl.materialising import materialise_on
    from owl2dl.pipeline import Pipeline
    from owl2dl.run.dataset import Dataset

    format = format or SUFFIXES.get(output.suffix.lower() if output else "", Format.NTRIPLES)
    with ExitStack() as resources:
        with spinner() as progress:
            pipeline = Pipeline(options, progress, alert=warn)
            pipeline.load(ontology)
            with pipeline.stage("data"):
                dataset = resources.enter_context(Dataset(data_sources(data), memory_limit=memory_limit))
            result, findings = materialise_on(pipeline, dataset, datalog_only=datalog_only)
        outcome = ""
        if result.consistent is not False:
            with result_stream(output) as stream:
                result.write(stream, format.value, new_only)
            outcome = f"{counted(len(dataset), 'triple')} stated, {result.count(new_only=True):,} more entailed."
            if undecided:
                write_result(undecided, "".join(f"{s} {p} {o} .\n" for s, p, o in result.undecided()))
    conclude(findings, report, require_exact=require_exact, quiet=quiet, outcome=outcome)
