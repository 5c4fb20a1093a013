"""Showing a contradiction."""

from __future__ import annotations

from typing import Any

from owl2dl.cli.terminal import say
from owl2dl.commands.clashes import clash_lines


def show_clashes(report: dict[str, Any]) -> None:
    heading, *lines = clash_lines(report)
    say(heading, "red")
    for line in (*lines, *(f"Assumes: {assumption}" for assumption in report["assumptions"])):
        say(line)
    if report["clash"].get("keep_going"):
        say("The facts are those that follow without the broken constraints. They are not exact.", "yellow")
    elif not any(assumption.startswith("Closed: ") for assumption in report["assumptions"]):
        say("`owl2dl explain` with the same files gives a minimal explanation.")
