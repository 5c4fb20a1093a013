"""How a command ends: the report, a few lines for the user, and the exit status."""

from __future__ import annotations

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

from owl2dl.cli import INCONSISTENT, NOT_EXACT
from owl2dl.cli.terminal import say, warn, write_result
from owl2dl.phrases import counted

if TYPE_CHECKING:
    from owl2dl.report import Report

MOST_LINES = 5
LONGEST_AXIOM = 160


def conclude(report: Report, report_file: Path | None, *, require_exact: bool, quiet: bool, outcome: str = "") -> None:
    """With `--query`, `require_exact` is about the queried predicates."""
    if report_file:
        write_result(report_file, report.to_json())
    facts = report.to_dict()
    for warning in facts["warnings"]:
        warn(warning)
    if not quiet:
        _summarise(facts, outcome)
    if "clash" in facts:
        _show_clash(facts)
        raise typer.Exit(INCONSISTENT)
    if require_exact and any(gap["reason"] != "not-queried" for gap in facts["gaps"]):
        say("error: the result is not exact\n`owl2dl check` says what stands in the way.", "red")
        raise typer.Exit(NOT_EXACT)


def _summarise(facts: dict[str, Any], outcome: str) -> None:
    if documents := facts["documents"]:
        imports = f" and {counted(len(documents) - 1, 'import')}" if len(documents) > 1 else ""
        main = f"{Path(documents[0]['name']).name} ({documents[0]['syntax']})"
        say(f"Read {counted(facts['sizes']['axioms'], 'axiom')} from {main}{imports}.")
    if outcome:
        say(outcome)
    if "clash" in facts:
        return
    predicates = facts["predicates"]
    exact = sum(predicate["guarantee"] == "exact" for predicate in predicates)
    if facts["exact"]:
        say(f"Exact for all {len(predicates):,} classes and properties.", "green")
    else:
        rest = "; the rest are sound" if exact < len(predicates) else ""
        clashes = "" if facts["finds_every_inconsistency"] else " An inconsistency may go unnoticed."
        say(f"Exact for {exact:,} of {len(predicates):,} classes and properties{rest}.{clashes}", "yellow")
    gaps = sorted(facts["gaps"], key=lambda gap: -gap["predicates"])
    kinds = Counter((gap["reason"], gap["detail"]) for gap in gaps)
    for reason, detail in list(kinds)[:MOST_LINES]:
        say(f"  {reason}: {detail}")
        axioms = list(
            dict.fromkeys(a for g in gaps if (g["reason"], g["detail"]) == (reason, detail) for a in g["axioms"])
        )
        if axioms:
            more = f" (and {len(axioms) - 1:,} more)" if len(axioms) > 1 else ""
            say(f"    {_shortened(axioms[0])}{more}")
    if len(kinds) > MOST_LINES:
        say(f"  and {len(kinds) - MOST_LINES} more, which --report lists")
    for assumption in facts["assumptions"]:
        say(f"Assumes: {assumption}")


def _show_clash(facts: dict[str, Any]) -> None:
    say("Inconsistent. The contradiction involves:", "red")
    for line in (*facts["clash"]["facts"], *facts["clash"]["axioms"][: 4 * MOST_LINES]):
        say(f"  {line}")
    for assumption in facts["assumptions"]:
        say(f"Assumes: {assumption}")
    if not any(assumption.startswith("Closed: ") for assumption in facts["assumptions"]):
        say("`owl2dl explain` with the same files gives a minimal explanation.")


def _shortened(text: str) -> str:
    return text if len(text) <= LONGEST_AXIOM else text[: LONGEST_AXIOM - 1] + "…"
