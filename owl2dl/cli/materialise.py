"""`owl2dl materialise`."""

import re
from contextlib import ExitStack
from dataclasses import replace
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
from owl2dl.cli.summary import conclude
from owl2dl.cli.terminal import result_stream, working, write_result
from owl2dl.errors import UsageError
from owl2dl.options import Options
from owl2dl.phrases import counted
from owl2dl.run.formats import Format, choose_format


class Engine(StrEnum):
    DUCKDB = "duckdb"
    SPARK = "spark"


FORMATS = f"One of {', '.join(Format)}. By default that of the output's extension, or ntriples."


@with_options("bounds")
def materialise_command(
    ontology: Input,
    data: Data = None,
    output: Output = None,
    format: Annotated[str | None, Option(metavar="NAME", help=FORMATS)] = None,
    new_only: Annotated[bool, Option("--new-only", help="Leave out the triples that the data states.")] = False,
    schema: Annotated[bool, Option("--schema", help="Write the class and property hierarchies too.")] = False,
    direct: Annotated[bool, Option("--direct", help="Write only each individual's most specific types.")] = False,
    undecided: Annotated[Path | None, Option(metavar="FILE", help="List the facts that stayed undecided.")] = None,
    keep_going: Annotated[
        bool, Option("--keep-going", help="After a contradiction, list every clash and still write the facts.")
    ] = False,
    skip_bad_lines: Annotated[
        bool, Option("--skip-bad-lines", help="Pass over malformed lines of N-Triples and N-Quads. Costs exactness.")
    ] = False,
    datalog_only: DatalogOnly = False,
    engine: Annotated[Engine, Option(help="Spark runs just the datalog program, and writes a folder.")] = Engine.DUCKDB,
    master: Annotated[str | None, Option(metavar="URL", help="The Spark cluster; by default local[*].")] = None,
    memory_limit: MemoryLimit = None,
    report: ReportFile = None,
    require_exact: RequireExact = False,
    quiet: Quiet = False,
    *,
    options: Options,
) -> None:
    """Write the facts that follow from an ontology and data."""
    from owl2dl.commands.materialise import materialise_on, materialise_on_cluster
    from owl2dl.pipeline import load
    from owl2dl.run.horn.dataset import Dataset

    chosen = choose_format(format, output)
    if engine is Engine.SPARK:
        if output is None or None in data_sources([output, *(data or ())]):
            raise UsageError("Spark reads and writes only named files", hint="Name files and an output folder.")
        if undecided or memory_limit or keep_going or skip_bad_lines or schema or direct:
            hint = "Leave out --undecided, --keep-going, --skip-bad-lines, --schema, --direct and --memory-limit."
            raise UsageError("Spark runs the datalog program alone, under its own settings", hint=hint)
        with working(options) as context:
            stages = load([ontology], context)
            folder, *files = map(_as_location, [output, *(data or ())])
            findings = materialise_on_cluster(
                stages, context, files, folder, master or "local[*]", format=chosen.value, new_only=new_only
            )
        outcome = _outcome(**findings.to_dict()["triples"]) if findings.consistent is not False else ""
        return conclude(findings, report, require_exact=require_exact, quiet=quiet, outcome=outcome)
    if master:
        raise UsageError("--master is for Spark", hint="Add --engine spark.")
    if datalog_only and undecided:
        options = replace(options, bounds=True)
    with ExitStack() as resources:
        with working(options) as context:
            stages = load([ontology], context)
            with context.stage("data"):
                dataset = Dataset(data_sources(data), memory_limit=memory_limit, skip_bad_lines=skip_bad_lines)
                resources.enter_context(dataset)
            run = materialise_on(stages, dataset, context, datalog_only=datalog_only, keep_going=keep_going)
            if schema or direct:
                from owl2dl.commands.classify.schema import with_hierarchies

                run = with_hierarchies(run, context, schema=schema, direct=direct)
        result, findings, _ = run
        outcome = ""
        if keep_going or not result.clash:
            if output and str(output) != "-" and (output.is_file() or not output.exists()):
                result.write(output, chosen, new_only)
            else:
                with result_stream(output) as stream:
                    result.write(stream, chosen, new_only)
            outcome = _outcome(len(dataset), result.count(new_only=True))
            if undecided:
                triples = result.possible() if datalog_only else result.undecided()
                write_result(undecided, "".join(f"{s} {p} {o} .\n" for s, p, o in triples))
    conclude(findings, report, require_exact=require_exact, quiet=quiet, outcome=outcome)


def _outcome(stated: int, entailed: int) -> str:
    return f"{counted(stated, 'triple')} stated, {entailed:,} more entailed."


def _as_location(path: Path) -> str:
    """A Path drops one of the slashes of a URL.

    >>> _as_location(Path("hdfs://host/data.nt")), _as_location(Path("file:///data.nt"))
    ('hdfs://host/data.nt', 'file:/data.nt')
    """
    return re.sub(r"^(?!file:)(\w\w+):/", r"\1://", str(path))
