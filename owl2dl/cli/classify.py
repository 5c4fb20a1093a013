"""`owl2dl classify`."""

import sys
from typing import Annotated

from typer import Option

from owl2dl.cli.parameters import Inputs, Output, Quiet, ReportFile, RequireExact, with_options
from owl2dl.cli.summary import conclude
from owl2dl.cli.terminal import printable, result_stream, working, write_result
from owl2dl.errors import UsageError
from owl2dl.options import Options
from owl2dl.phrases import counted
from owl2dl.run.formats import Format, choose_format

TREE = "tree"
FORMATS = f"One of {TREE}, {', '.join(Format)}. By default a tree on a terminal, else that of the output's extension."


@with_options("method", "queries", "closed", "bounds")
def classify_command(
    ontologies: Inputs,
    output: Output = None,
    format: Annotated[str | None, Option(metavar="NAME", help=FORMATS)] = None,
    all: Annotated[bool, Option("--all", help="Write every link, not just the direct ones.")] = False,
    new_only: Annotated[bool, Option("--new-only", help="Leave out the links that an axiom states.")] = False,
    properties: Annotated[bool, Option("--properties", help="Add the hierarchy of the properties.")] = False,
    report: ReportFile = None,
    require_exact: RequireExact = False,
    quiet: Quiet = False,
    *,
    options: Options,
) -> None:
    """Write the class hierarchy that follows from an ontology."""
    from owl2dl.commands.classify.classify import classify_input
    from owl2dl.commands.classify.tree import about_unsatisfiable
    from owl2dl.pipeline import load

    if format is None and output is None and sys.stdout.isatty() and not (all or new_only):
        format = TREE
    if format != TREE:
        format = choose_format(format, output)
    elif all or new_only:
        raise UsageError("a tree shows just the direct links", hint="Leave out --all and --new-only, or --format tree.")
    with working(options) as context:
        result = classify_input(load(ontologies, context), context, properties=properties)
    outcome = ""
    if result.report.consistent is not False:
        if format == TREE:
            write_result(output, printable(f"{result}\n"))
        else:
            with result_stream(output) as stream:
                outcome = (
                    f"{counted(result.write(stream, format=format, all=all, new_only=new_only), 'link')} written. "
                )
        outcome += about_unsatisfiable(result._causes, result._notes)
    conclude(result.report, report, require_exact=require_exact, quiet=quiet, outcome=outcome.strip())
