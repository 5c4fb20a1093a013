"""What the comment at the top of every emitted program says of its guarantee."""

from __future__ import annotations

import textwrap
from collections import Counter
from collections.abc import Iterable, Sequence

from owl2dl import __version__
from owl2dl.ddlog.guarantee import guarantee_of
from owl2dl.ddlog.program import Program
from owl2dl.normalise.notation.spelling import Abbreviations, one_line
from owl2dl.notes import Notes
from owl2dl.signature import Predicate

_WIDTH = 112
_MOST_NAMES = 40
_MOST_GAPS = 8


def header(program: Program, usage: Sequence[str]) -> list[str]:
    """Lines without their comment marks. A line of `usage` that starts with a space is a command, and stays whole."""
    notes = program.notes
    paragraphs = [
        f"Datalog for {notes.title or 'a program'}, compiled by owl2dl {__version__}.",
        "",
        *_guarantee(program),
    ]
    if notes.assumptions:
        paragraphs += "", *(f"Assumption: {assumption}" for assumption in notes.assumptions)
    lines: list[str] = []
    for paragraph in map(one_line, [*paragraphs, "", *usage]):
        if not paragraph or paragraph.startswith(" "):
            lines.append(paragraph)
        else:
            lines += textwrap.wrap(paragraph, _WIDTH, break_long_words=False, break_on_hyphens=False)
    return lines


def _guarantee(program: Program) -> list[str]:
    notes = program.notes
    guarantee = guarantee_of(program)
    if guarantee.exact:
        return ["Guarantee: exact. These rules find every entailed fact and every inconsistency, and nothing else."]
    exact = [predicate for predicate in notes.signature if predicate not in guarantee.inexact]
    lines = [
        f"Guarantee: sound. Every fact found is entailed. On consistent data none is missed for {len(exact)} of the "
        f"{len(notes.signature)} predicates. "
        + ("Every inconsistency is found." if guarantee.finds_every_clash else "An inconsistency may be missed.")
    ]
    if 0 < len(exact) < len(guarantee.inexact):
        lines.append(f"Exact: {_listed(exact, notes)}")
    elif exact and guarantee.inexact:
        lines.append(f"Facts may be missed for: {_listed(guarantee.inexact, notes)}")
    gaps = Counter((gap.reason, gap.detail) for gap in notes.gaps)
    for (reason, detail), times in gaps.most_common(_MOST_GAPS):
        lines.append(f"Why ({reason}): {detail[:400]}" + f" ({times} times)" * (times > 1))
    if len(gaps) > _MOST_GAPS:
        lines.append(f"The report lists {len(gaps) - _MOST_GAPS} more causes.")
    return lines


def _listed(predicates: Iterable[Predicate], notes: Notes) -> str:
    abbreviations = Abbreviations(notes.prefixes)
    names = [":".join(abbreviations.split(predicate.name) or [f"<{predicate.name}>"]) for predicate in predicates]
    rest = len(names) - _MOST_NAMES
    return ", ".join(names[:_MOST_NAMES]) + (f", and {rest} more that the report lists." if rest > 0 else ".")
