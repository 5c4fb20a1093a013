"""How a command ends: the report, a few lines for the user, and the exit status."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from owl2dl.cli import INCONSISTENT, NOT_EXACT
from owl2dl.cli.terminal import say, warn, write_result
from owl2dl.phrases import counted, shortened

if TYPE_CHECKING:
    from owl2dl.report import Contents, Report

MOST_LINES = 5
LONGEST_AXIOM = 160


def conclude(
    report: Report,
    report_file: Path | None,
    *,
    require_exact: bool,
    quiet: bool,
    outcome: str = "",
    assumptions: Iterable[str] | None = None,
) -> None:
    """With `--query`, `require_exact` is about the queried predicates. `assumptions` replace the report's."""
    from owl2dl.report import contents_of

    if report_file:
        write_result(report_file, report.to_json())
    contents = contents_of(report)
    for warning in report.warnings:
        warn(warning)
    if not quiet:
        _summarise(contents, outcome, contents.notes.assumptions if assumptions is None else assumptions)
    if "clash" in contents.details:
        from owl2dl.cli.clashes import show_clashes

        show_clashes(report.to_dict())
        raise typer.Exit(INCONSISTENT)
    if require_exact and not contents.is_exact_as_asked:
        say("error: the result is not exact\n`owl2dl check` says what stands in the way.", "red")
        raise typer.Exit(NOT_EXACT)


def _summarise(contents: Contents, outcome: str, assumptions: Iterable[str]) -> None:
    from owl2dl.commands.unsure import cause_lines
    from owl2dl.commands.verdict import verdict

    details = contents.details
    if documents := details["documents"]:
        others = f" and {counted(len(documents) - 1, 'more file')}" if len(documents) > 1 else ""
        main = f"{Path(documents[0]['name']).name} ({documents[0]['syntax']})"
        say(f"Read {counted(details['sizes']['axioms'], 'axiom')} from {main}{others}.")
    if outcome:
        say(outcome)
    if "clash" in details:
        return
    is_complete = contents.guarantee.exact or details.get("unsure") == []
    headline, *rest = verdict(contents)
    say(headline, "green" if is_complete else "yellow")
    causes = list(cause_lines(details.get("unsure_because", []))) or _causes(contents)
    for line in rest if is_complete else (*rest, *causes):
        say(line)
    if passed_over := details.get("passed_over"):
        say(passed_over_line(passed_over))
    for assumption in assumptions:
        say(f"Assumes: {assumption}")


def passed_over_line(triples: int) -> str:
    return f"Passed over what RDFS makes of {counted(triples, 'triple')}; --rdfs adds it."


def _causes(contents: Contents) -> Iterator[str]:
    """The gaps that affect the most predicates, each with one of its axioms."""
    from owl2dl.lookup import labelled_axiom

    alike: dict[str, frozenset[int]] = {}
    for gap in sorted(contents.gaps, key=lambda gap: -contents.gaps[gap]):
        heading = f"{gap.reason}: {gap.detail}"
        alike[heading] = alike.get(heading, frozenset()) | gap.sources
    # An axiom that sets the check off says more than one that merely takes part.
    telling = (
        {position for cause in contents.check.conditions for position in cause.sources} if contents.check else set()
    )
    if alike:
        yield "In the way:"
    for heading, sources in list(alike.items())[:MOST_LINES]:
        yield f"  {heading}"
        if positions := contents.positions(sources):
            example = next((position for position in positions if position in telling), positions[0])
            more = f" (and {len(positions) - 1:,} more)" if len(positions) > 1 else ""
            yield f"    {shortened(labelled_axiom(example, contents.notes), LONGEST_AXIOM)}{more}"
    if len(alike) > MOST_LINES:
        yield f"  and {len(alike) - MOST_LINES} more, which --report lists"
