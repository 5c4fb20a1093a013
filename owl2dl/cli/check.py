"""`owl2dl check`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from owl2dl.cli.parameters import Input, Output, ReportFile, RequireExact, data_sources, with_options
from owl2dl.cli.summary import conclude
from owl2dl.cli.terminal import printable, spinner, write_result
from owl2dl.options import Options


@with_options("closed", "bounds")
def check_command(
    ontology: Input,
    output: Output = None,
    html: Annotated[Path | None, Option(metavar="FILE", help="Also write a self-contained page.")] = None,
    report: ReportFile = None,
    data: Annotated[
        list[Path] | None, Option(metavar="FILE", help="Data will use only this file's predicates.")
    ] = None,
    advice: Annotated[bool, Option(help="Find what would help, by compiling a few more times.")] = True,
    require_exact: RequireExact = False,
    *,
    options: Options,
) -> None:
    """Say what can be compiled exactly, what stands in the way, and what would help."""
    from owl2dl.commands.check.findings import examine
    from owl2dl.commands.check.result import Check
    from owl2dl.commands.compile import vocabulary_of
    from owl2dl.context import Context
    from owl2dl.pipeline import load

    with spinner() as progress:
        context = Context(options, progress)
        stages = load([ontology], context)
        vocabulary = vocabulary_of(data_sources(data), stages, context) if data else None
        check = Check(examine(stages, context, vocabulary, with_advice=advice))
    if html:
        write_result(html, check.to_html())
    write_result(output, printable(f"{check}\n"))
    conclude(check.report, report, require_exact=require_exact, quiet=True)
