"""`owl2dl chase`."""

from pathlib import Path
from typing import Annotated

import typer

from owl2dl.cli import INCONSISTENT
from owl2dl.cli.parameters import Data, Output, Quiet, data_sources, with_options
from owl2dl.cli.terminal import say, warn, working, write_result
from owl2dl.options import Options
from owl2dl.phrases import counted


@with_options("method", "queries", "closed", "bounds")
def chase_command(
    rules: Annotated[Path, typer.Argument(metavar="RULES", help="Existential rules, or an ALCHIQ ontology.")],
    data: Data = None,
    output: Output = None,
    quiet: Quiet = False,
    *,
    options: Options,
) -> None:
    """Run disjunctive existential rules on data. This is a checker for small inputs."""
    from owl2dl.commands.chase import chase_on, read_rules
    from owl2dl.run.horn.dataset import Dataset

    with working(options) as context:
        rule_set = read_rules(rules, context)
        with Dataset(data_sources(data)) as dataset:
            triples = chase_on(rule_set, dataset, context)
    for warning in context.warnings:
        warn(warning)
    if triples is None:
        say("Inconsistent: every branch of the chase ends in a contradiction.", "red")
        raise typer.Exit(INCONSISTENT)
    write_result(output, "".join(f"{s} {p} {o} .\n" for s, p, o in triples))
    if not quiet:
        say(f"Every branch of the chase has {counted(len(triples), 'triple')}, the stated ones included.")
        for gap in rule_set.notes.gaps:
            say(f"Facts may be missing ({gap.reason}): {gap.detail}", "yellow")
        for assumption in rule_set.notes.assumptions:
            say(f"Assumes: {assumption}")
