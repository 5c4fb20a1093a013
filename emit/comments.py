"""The comments that say which axioms a rule comes from."""

from __future__ import annotations

from functools import cache

from owl2dl.ddlog.program import Check, Program
from owl2dl.normalise.notation.quoting import Quoter
from owl2dl.notes import NO_SOURCES, Sources
from owl2dl.sql.shapes import NO_ORIGIN

_MOST_AXIOMS = 3


class Comments:
    def __init__(self, program: Program) -> None:
        self._rules = [*program.rules, *(program.check or Check()).rules]
        self._known = len(program.notes.axioms)
        self._axiom = cache(Quoter(program.notes).axiom)

    def sources(self, origin: int) -> Sources:
        return NO_SOURCES if origin == NO_ORIGIN else self._rules[origin].sources

    def quoted(self, sources: Sources) -> list[str]:
        known = [source for source in sorted(sources) if source < self._known]
        lines = list(map(self._axiom, known[:_MOST_AXIOMS]))
        if len(known) > _MOST_AXIOMS:
            lines.append(f"and {len(known) - _MOST_AXIOMS} more")
        return lines
