"""`owl2dl check`."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from owl2dl.cli.parameters import Inputs, Output, Quiet, ReportFile, RequireExact, data_sources, with_options
from owl2dl.cli.summary import conclude
from owl2dl.cli.terminal import printable, say, spinner, working, write_result
from owl2dl.files import extension_of
from owl2dl.options import Options


@with_options("closed", "bounds")
def check_command(
    ontologies: Inputs,
    output: Output = None,
    html: Annotated[Path | None, Option(metavar="FILE", help="Also write a self-contained page.")] = None,
    report: ReportFile = None,
    data: Annotated[
        list[Path] | None, Option(metavar="FILE", help="Data will use only this file's predicates.")
    ] = None,
    advice: Annotated[bool, Option(help="Find what would help, by compiling a few more times.")] = True,
    require_exact: RequireExact = False,
    quiet: Quiet = False,
    *,
    options: Options,
) -> None:
    """Say what can be compiled exactly, what stands in the way, and what would help."""
    from owl2dl.commands.check.findings import compile_to_check, examine
    from owl2dl.commands.check.plain_text import opening, remainder
    from owl2dl.commands.check.result import Check
    from owl2dl.commands.compile import narrowed_to
    from owl2dl.pipeline import load

    with working(options) as context:
        stages, vocabulary = narrowed_to(data_sources(data), load(ontologies, context), context)
        compiled = compile_to_check(stages, context, vocabulary)
    # The verdict does not wait for the advice.
    is_printed = output is None or str(output) == "-"
    if is_printed:
        write_result(None, _text(opening(compiled)))
    elif not quiet:
        say(_text(opening(compiled)).rstrip())
    with spinner() as status:
        findings = examine(
            compiled, replace(context, progress=status, watch=status.watch), vocabulary, with_advice=advice
        )
        check = Check(findings)
        status("page")
        page = check.to_html() if html or extension_of(output) in (".html", ".htm") else ""
    if html:
        write_result(html, page)
    if is_printed:
        write_result(None, _text(remainder(findings)))
    elif extension_of(output) in (".html", ".htm"):
        write_result(output, page)
    elif extension_of(output) == ".json":
        write_result(output, check.report.to_json())
    else:
        write_result(output, printable(f"{check}\n"))
    conclude(check.report, report, require_exact=require_exact, quiet=True)
    raise Exit  # Unlike a return, this frees nothing: see `entry.main`.


def _text(lines: Iterable[str]) -> str:
    return printable("".join(f"{line}\n" for line in lines))
