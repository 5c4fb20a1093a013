"""The findings as text."""

from __future__ import annotations

from collections.abc import Iterator

from owl2dl.commands.check.findings import Findings
from owl2dl.lookup import labelled_axiom
from owl2dl.phrases import counted

_MOST_BLOCKERS = 8
_MOST_OF_A_MINIMAL_SET = 20
_MOST_OTHER_AXIOMS = 4
_LONGEST_AXIOM = 400

UNFINISHED = "Resolution ran out of budget, so the tests from Linear on saw only a part of the disjunctive program."
ON_DATA = "On a given dataset, `owl2dl materialise` decides most of what the rules leave open."
WORDS = {True: "yes", False: "no", None: ""}


def as_text(findings: Findings) -> str:
    return "\n".join(_lines(findings))


def _lines(findings: Findings) -> Iterator[str]:
    notes = findings.rewriting.program.notes
    if notes.title:
        yield notes.title
    rules = counted(len(findings.rewriting.program.rules), "rule")
    yield f"Logic: {findings.logic}. {counted(len(notes.axioms), 'axiom')}, compiled to {rules}."
    if findings.about_groups:
        yield findings.about_groups
    yield f"\n{findings.verdict}\n{findings.meaning}"
    yield from (f"Assumes: {assumption}" for assumption in notes.assumptions)
    yield f"\n{'Published tests':32}as it is  without equality"
    for name, passes, without_equality in findings.tests:
        yield f"  {name:30}{WORDS[passes]:10}{WORDS[without_equality]}".rstrip()
    if findings.saturated is False:
        yield f"  {UNFINISHED}"
    if findings.blockers:
        yield "\nIn the way"
    for number, blocker in enumerate(findings.blockers[:_MOST_BLOCKERS], 1):
        yield f"  {number}. {blocker.heading}.\n     {blocker.effect}"
        most = _MOST_OF_A_MINIMAL_SET if blocker.minimal else _MOST_OTHER_AXIOMS
        yield from (f"       {_shortened(labelled_axiom(position, notes))}" for position in blocker.axioms[:most])
        if len(blocker.axioms) > most:
            yield f"       and {len(blocker.axioms) - most:,} more"
    if len(findings.blockers) > _MOST_BLOCKERS:
        yield f"  and {len(findings.blockers) - _MOST_BLOCKERS:,} more, which --html and --report list"
    if not findings.guarantee.exact:
        yield "\nWhat would help"
        for advice in findings.advice:
            yield f"  - {advice.change}" + (f": {_shortened(advice.axiom)}" if advice.axiom else ".")
            yield f"    {findings.gain(advice)}"
        yield f"  - {ON_DATA}"


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_AXIOM else text[: _LONGEST_AXIOM - 1] + "…"
