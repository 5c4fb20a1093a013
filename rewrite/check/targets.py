"""The check of a program that its target cannot run in full."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from owl2dl.ddlog.program import Check, Program, Rule
from owl2dl.notes import Gap
from owl2dl.rewrite.check.static import static_check


def check_for_target(program: Program, gaps: Sequence[Gap], can_run: Callable[[Rule], bool]) -> Check | None:
    """A check that the target can run, and that covers the target's gaps.

    `can_run` is false of each rule, the check's included, that the target leaves out or fires too seldom.
    """
    if program.check is None or (not gaps and all(map(can_run, program.check.rules))):
        return program.check
    return static_check(replace(program, notes=program.notes.with_gaps(*gaps)))
