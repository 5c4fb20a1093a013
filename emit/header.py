"""What the comment at the top of every emitted program says of its guarantee."""

from __future__ import annotations

import textwrap
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import islice

from owl2dl import __version__
from owl2dl.ddlog.guarantee import guarantee_of
from owl2dl.ddlog.program import Check, Program
from owl2dl.normalise.notation.quoting import Quoter
from owl2dl.normalise.notation.spelling import Abbreviations, one_line
from owl2dl.notes import Notes
from owl2dl.signature import Predicate

MEANINGS = {
    "entailed": "holds the facts",
    "inconsistent": "is empty unless a contradiction follows",
    "unsure": "lists the classes and properties that may lack facts on this data, with owl:sameAs if an equality may "
    "be missing and owl:Nothing if a contradiction may be hidden. Empty means proved complete",
    "unsure_because": "lists the individuals that set the check off, each with its cause",
    "possible": "has the facts that may follow but were not proved",
}
"""Of the outputs. Each completes a sentence that starts with the name of a file or a relation."""

_WIDTH = 112
_MOST_NAMES = 40
_MOST_GAPS = 8
_MOST_CONDITIONS = 3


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
    for paragraph in map(one_line, [*paragraphs, "", *usage, *_causes(program)]):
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
        f"Guarantee: sound. Every fact found is entailed. On all consistent data none is missed for {len(exact)} of "
        f"the {len(notes.signature)} predicates. "
        + ("Every inconsistency is found." if guarantee.finds_every_clash else "An inconsistency may be missed.")
    ]
    if program.check is not None:
        lines.append(_conditions(program.check) + "For the rest, `unsure` tells on each run what may be missing.")
    if 0 < len(exact) < len(guarantee.inexact):
        lines.append(f"Exact: {_listed(exact, notes)}")
    elif exact and guarantee.inexact:
        lines.append(f"Facts may be missed for: {_listed(guarantee.inexact, notes)}")
    gaps = Counter((gap.reason, gap.detail) for gap in notes.gaps)
    for (reason, detail), times in gaps.most_common(_MOST_GAPS):
        lines.append(f"Why ({reason}): {detail[:400]}" + (f" ({times} times)" if times > 1 else ""))
    if len(gaps) > _MOST_GAPS:
        lines.append(f"The report lists {len(gaps) - _MOST_GAPS} more causes.")
    return lines


def _conditions(check: Check) -> str:
    if not check.conditional:
        return ""
    conditions = [condition.text for condition in check.conditions[:_MOST_CONDITIONS]]
    if rest := len(check.conditions) - len(conditions):
        conditions.append(f"does one of {rest} more things that the report lists")
    verb = "is" if len(check.conditional) == 1 else "are"
    return f"{len(check.conditional)} more {verb} exact unless the data {', or '.join(conditions)}. "


def _causes(program: Program) -> list[str]:
    """The key to `unsure_because`."""
    if program.check is None or not program.check.causes:
        return []
    quoter = Quoter(program.notes)
    lines = ["", "The causes that the check can give:"]
    for name, text, sources in program.check.causes:
        axioms = [quoter.axiom(source) for source in sorted(sources)[:1] if source < len(program.notes.axioms)]
        lines.append(" ".join([f"    {name} The data {text}.", *axioms]))
    return lines


def _listed(predicates: Collection[Predicate], notes: Notes) -> str:
    abbreviations = Abbreviations(notes.prefixes)
    names = [":".join(abbreviations.split(p.name) or [f"<{p.name}>"]) for p in islice(predicates, _MOST_NAMES)]
    rest = len(predicates) - _MOST_NAMES
    return ", ".join(names) + (f", and {rest} more that the report lists." if rest > 0 else ".")
