"""`owl2dl query`."""

from contextlib import ExitStack
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from owl2dl.cli import NOT_EXACT
from owl2dl.cli.parameters import (
    Data,
    DatalogOnly,
    Input,
    MemoryLimit,
    Output,
    Quiet,
    ReportFile,
    data_sources,
    with_options,
)
from owl2dl.cli.summary import conclude
from owl2dl.cli.terminal import say, spinner, warn, write_result
from owl2dl.options import Options
from owl2dl.phrases import counted


class Layout(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


SUFFIXES = {".csv": Layout.CSV, ".json": Layout.JSON, ".srj": Layout.JSON}


@with_options("bounds")
def query_command(
    ontology: Input,
    data: Data = None,
    *,
    sparql: Annotated[Path, Option(metavar="FILE", help="A SELECT, ASK or CONSTRUCT query.")],
    output: Output = None,
    format: Annotated[Layout | None, Option(help="By default that of the output's extension, or a table.")] = None,
    datalog_only: DatalogOnly = False,
    memory_limit: MemoryLimit = None,
    report: ReportFile = None,
    require_exact: Annotated[
        bool, Option("--require-exact", help="Exit with status 3 unless the answer is exact.")
    ] = False,
    quiet: Quiet = False,
    options: Options,
) -> None:
    """Answer a SPARQL query over the facts that follow from an ontology and data."""
    from owl2dl.commands.materialise import materialise_on
    from owl2dl.context import Context
    from owl2dl.load.bytes.sources import open_source
    from owl2dl.pipeline import load
    from owl2dl.run.horn.dataset import Dataset
    from owl2dl.run.sparql.analysis import analyse
    from owl2dl.run.sparql.evaluation import run_query
    from owl2dl.run.sparql.writers import as_csv, as_json, as_table

    text = open_source(sparql).text
    # A fault in the query should not wait for the reasoning.
    analyse(text, str(sparql))
    format = format or SUFFIXES.get(output.suffix.lower() if output else "", Layout.TABLE)
    with ExitStack() as resources, spinner() as progress:
        context = Context(options, progress, alert=warn)
        stages = load([ontology], context)
        with context.stage("data"):
            dataset = resources.enter_context(Dataset(data_sources(data), memory_limit=memory_limit))
        result, findings, _ = materialise_on(stages, dataset, context, datalog_only=datalog_only)
        progress("query")
        answer = None if result.consistent is False else run_query(result, text, str(sparql))
    if answer and format is Layout.TABLE:
        write_result(output, as_table(answer, result.notes.prefixes))
    elif answer:
        write_result(output, as_csv(answer) if format is Layout.CSV else as_json(answer))
    conclude(findings, report, require_exact=False, quiet=quiet or bool(answer and answer.exact))
    assert answer
    if not quiet or not answer.sound:
        say(f"{counted(len(answer.rows), 'row')}. {answer.verdict}", "green" if answer.exact else "yellow")
    if not quiet and result.consistent is None:
        say("This assumes that the data is consistent, which was not proved.", "yellow")
    if require_exact and not answer.exact:
        say("error: the answer is not exact\n`owl2dl check` says what stands in the way.", "red")
        raise Exit(NOT_EXACT)
