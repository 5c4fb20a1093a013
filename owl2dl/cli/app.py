"""The list of commands."""

from typing import Annotated

import typer

from owl2dl import __version__
from owl2dl.cli.batch import batch_command
from owl2dl.cli.chase import chase_command
from owl2dl.cli.check import check_command
from owl2dl.cli.classify import classify_command
from owl2dl.cli.compile import compile_command, facts_command
from owl2dl.cli.explain import explain_command
from owl2dl.cli.materialise import materialise_command
from owl2dl.cli.query import query_command
from owl2dl.cli.verify import verify_command

app = typer.Typer(no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False)
app.command("compile")(compile_command)
app.command("materialise")(materialise_command)
app.command("materialize", hidden=True)(materialise_command)
app.command("query")(query_command)
app.command("classify")(classify_command)
app.command("check")(check_command)
app.command("explain")(explain_command)
app.command("verify")(verify_command)
app.command("batch")(batch_command)
app.command("facts")(facts_command)
app.command("chase")(chase_command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"owl2dl {__version__}")
        raise typer.Exit


@app.callback(context_settings={"help_option_names": ["-h", "--help"]})
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Compile OWL 2 ontologies to datalog, and say where the rules are exact."""
