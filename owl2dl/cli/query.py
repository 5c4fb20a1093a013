"""`owl2dl query`."""

import os
import re
import sys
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
from owl2dl.cli.summary import conclude, passed_over_line
from owl2dl.cli.terminal import result_stream, say, warn, working
from owl2dl.errors import UsageError
from owl2dl.options import Options
from owl2dl.phrases import counted


class Layout(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"
    PARQUET = "parquet"
    ARROW = "arrow"


@with_options("bounds")
def query_command(
    ontology: Input,
    data: Data = None,
    *,
    sparql: Annotated[str, Option(metavar="QUERY", help="A query, the file that holds it, or - for standard input.")],
    output: Output = None,
    format: Annotated[
        Layout | None, Option(case_sensitive=False, help="By default the extension's, or a table.")
    ] = None,
    datalog_only: DatalogOnly = False,
    memory_limit: MemoryLimit = None,
    skip_bad_lines: Annotated[
        bool, Option("--skip-bad-lines", help="Pass over malformed lines of N-Triples and N-Quads.")
    ] = False,
    report: ReportFile = None,
    require_exact: Annotated[
        bool, Option("--require-exact", help="Exit with status 3 unless the answer is exact.")
    ] = False,
    quiet: Quiet = False,
    options: Options,
) -> None:
    """Answer a SPARQL query over the facts that follow from an ontology and data."""
    from owl2dl.commands.materialise import materialise_on
    from owl2dl.commands.query import check_prefixes, endpoint_of
    from owl2dl.pipeline import load
    from owl2dl.report import contents_of
    from owl2dl.run.horn.dataset import Dataset
    from owl2dl.run.sparql.parser import check_query
    from owl2dl.run.sparql.writers import format_of, write_rows

    sources = data_sources(data)
    if sparql == "-" and None in sources:
        raise UsageError("standard input cannot hold both the query and data", hint="Give the query as text.")
    layout = format or format_of(output)
    if layout in (Layout.PARQUET, Layout.ARROW) and output is None and sys.stdout.isatty():
        raise UsageError(f"a terminal cannot show {layout}", hint="Name a file with -o.")
    text, name = _read_query(sparql)
    # A fault in the query should not wait for the reasoning.
    check_query(text, name)
    with ExitStack() as resources, working(options) as context:
        stages = load([ontology], context)
        with context.stage("data"):
            dataset = resources.enter_context(
                Dataset(sources, memory_limit=memory_limit, skip_bad_lines=skip_bad_lines)
            )
        check_prefixes(text, name, stages, dataset)
        result, findings, stages = materialise_on(stages, dataset, context, datalog_only=datalog_only)
        context.progress("answering the query")
        answer = None if result.consistent is False else endpoint_of(stages, result, context).query(text, name)
    if answer:
        with result_stream(output) as stream:
            write_rows(answer, stream, layout)
        for warning in answer.warnings:
            warn(warning)
    conclude(findings, report, require_exact=False, quiet=quiet or bool(answer and answer.exact))
    assert answer
    if not quiet or not answer.sound:
        say(f"{counted(len(answer.rows), 'row')}. {answer.verdict}", "green" if answer.exact else "yellow")
    if not quiet and answer.exact and (triples := contents_of(findings).details.get("passed_over")):
        say(passed_over_line(triples))
    if not quiet and result.consistent is None:
        say("This assumes that the data is consistent, which was not proved.", "yellow")
    if require_exact and not answer.exact:
        hint = answer.verdict if answer.uncomputed else "`owl2dl check` says what stands in the way."
        say(f"error: the answer is not exact\n{hint}", "red")
        raise Exit(NOT_EXACT)


def _read_query(argument: str) -> tuple[str, str]:
    """The text of a query, and its name in messages."""
    from owl2dl.load.bytes.decoding import decode
    from owl2dl.load.bytes.sources import open_source

    if argument == "-":
        return "".join(decode(iter([sys.stdin.buffer.read()]), "<stdin>", [])), "<stdin>"
    if not os.path.exists(argument) and re.search(r"(?i)\{|\b(?:SELECT|ASK|CONSTRUCT|DESCRIBE)\s", argument):
        return argument, "<query>"
    return open_source(Path(argument)).text, argument
