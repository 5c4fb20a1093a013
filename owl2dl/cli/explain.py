"""`owl2dl explain`."""

from typing import Annotated

from typer import Exit, Option

from owl2dl.cli import INCONSISTENT, NOT_EXACT
from owl2dl.cli.parameters import Data, Input, MemoryLimit, Output, ReportFile, data_sources, with_options
from owl2dl.cli.terminal import printable, say, spinner, write_result
from owl2dl.options import Options

FACT = 'Such as ":tom a :Pet" or ":Cat rdfs:subClassOf :Pet". Without it, an inconsistency is explained.'


@with_options("method", "queries", "closed", "bounds")
def explain_command(
    ontology: Input,
    data: Data = None,
    fact: Annotated[str | None, Option(metavar='"S P O"', help=FACT)] = None,
    output: Output = None,
    memory_limit: MemoryLimit = None,
    report: ReportFile = None,
    require_exact: Annotated[
        bool, Option("--require-exact", help="Exit with status 3 if the question stays open.")
    ] = False,
    *,
    options: Options,
) -> None:
    """Say why a fact or a subsumption follows, or why the input is inconsistent."""
    from owl2dl.commands.explain.explain import explain_on
    from owl2dl.context import Context
    from owl2dl.pipeline import load
    from owl2dl.run.horn.dataset import Dataset

    with spinner() as progress:
        context = Context(options, progress)
        stages = load([ontology], context)
        with Dataset(data_sources(data), memory_limit=memory_limit) as dataset:
            explanation = explain_on(stages, dataset, context, fact)
    for warning in explanation.report.warnings:
        say(f"warning: {warning}", "yellow")
    write_result(output, printable(f"{explanation}\n"))
    if report:
        write_result(report, explanation.report.to_json())
    if explanation.report.consistent is False:
        raise Exit(INCONSISTENT)
    if require_exact and explanation.follows is None:
        raise Exit(NOT_EXACT)
