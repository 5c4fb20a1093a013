"""What `check` returns."""

from __future__ import annotations

from dataclasses import dataclass, field

from owl2dl.commands.check.findings import Findings
from owl2dl.commands.check.plain_text import as_text
from owl2dl.commands.verdict import verdict
from owl2dl.report import Report


@dataclass(frozen=True, repr=False)
class Check:
    """What can be compiled exactly, what stands in the way, and what would help. `str` gives it as text."""

    _findings: Findings = field(repr=False)

    @property
    def report(self) -> Report:
        """That of `compile`. Its `to_dict` also has the keys logic, unsatisfiable, advice, obstacles and tests."""
        return self._findings.report

    def to_html(self) -> str:
        """One self-contained page."""
        from owl2dl.commands.check.page import as_html

        return as_html(self._findings)

    def __repr__(self) -> str:
        return f"<Check: {verdict(self._findings.compiled.contents)[0]}>"

    def __str__(self) -> str:
        return as_text(self._findings)
