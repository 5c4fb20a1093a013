"""What `explain` returns."""

from __future__ import annotations

from dataclasses import dataclass

from owl2dl.report import Report


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """`str` gives the whole of it, with a proof, for people to read."""

    follows: bool | None
    """Whether the fact follows, or with no fact, whether a contradiction does. None if neither was proved.

    Everything follows from an inconsistent input. `report.consistent` is then False, and the rest explains that.
    """
    axioms: tuple[str, ...] = ()
    """In functional syntax, with labels. Together with `facts` they are enough."""
    facts: tuple[tuple[str, str, str], ...] = ()
    """Triples of the data, each term spelt as in N-Triples."""
    minimal: bool = False
    """Whether it was proved that none of the axioms and facts can be left out."""
    report: Report
    _text: str

    def __str__(self) -> str:
        return self._text
