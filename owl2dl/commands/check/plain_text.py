"""The findings as text."""

from __future__ import annotations

from collections.abc import Iterator

from owl2dl.commands.check.findings import Compiled, Findings
from owl2dl.commands.classify.tree import about_unsatisfiable
from owl2dl.commands.verdict import verdict
from owl2dl.lookup import labelled_axiom
from owl2dl.phrases import counted, shortened

_MOST_BLOCKERS = 8
_MOST_OF_A_MINIMAL_SET = 20
_MOST_OTHER_AXIOMS = 4
_LONGEST_AXIOM = 400

EXACT = "On any data, the rules derive every entailed fact and find every inconsistency."
UNFINISHED = "Resolution ran out of budget, so the tests from Linear on saw only a part of the disjunctive program."
ON_DATA = "On a given dataset, `owl2dl materialise` decides most of what the rules leave open."
WORDS = {True: "yes", False: "no", None: ""}


def as_text(findings: Findings) -> str:
    return "\n".join([*opening(findings.compiled), *remainder(findings)])


def opening(compiled: Compiled) -> Iterator[str]:
    notes = compiled.stages.notes
    if notes.title:
        yield notes.title
    rules = counted(len(compiled.stages.program.rules), "rule")
    yield f"Logic: {compiled.logic}. {counted(len(notes.axioms), 'axiom')}, compiled to {rules}.\n"
    yield from verdict(compiled.contents)
    if compiled.contents.guarantee.exact:
        yield EXACT
    yield from (f"Assumes: {assumption}" for assumption in notes.assumptions)


def remainder(findings: Findings) -> Iterator[str]:
    if findings.unsatisfiable:
        yield f"\n{about_unsatisfiable(findings.unsatisfiable, findings.compiled.stages.notes)}"
    if not findings.compiled.contents.guarantee.exact:
        yield from _advice(findings)
        yield from _blockers(findings)
    yield f"\n{'Published tests':32}as it is  without equality"
    for name, passes, without_equality in findings.tests:
        yield f"  {name:30}{WORDS[passes]:10}{WORDS[without_equality]}".rstrip()
    if findings.compiled.stages.saturated is False:
        yield f"  {UNFINISHED}"
    if findings.compiled.about_groups:
        yield findings.compiled.about_groups


def _advice(findings: Findings) -> Iterator[str]:
    yield "\nWhat would help"
    for advice in findings.advice:
        yield f"  - {advice.change}" + (f": {shortened(advice.axiom, _LONGEST_AXIOM)}" if advice.axiom else ".")
        yield f"    {findings.compiled.gain(advice)}"
    yield f"  - {ON_DATA}"


def _blockers(findings: Findings) -> Iterator[str]:
    if findings.blockers:
        yield "\nIn the way"
    for number, blocker in enumerate(findings.blockers[:_MOST_BLOCKERS], 1):
        yield f"  {number}. {blocker.heading}.\n     {blocker.effect}"
        most = _MOST_OF_A_MINIMAL_SET if blocker.minimal else _MOST_OTHER_AXIOMS
        for position in blocker.axioms[:most]:
            yield f"       {shortened(labelled_axiom(position, findings.compiled.stages.notes), _LONGEST_AXIOM)}"
        if len(blocker.axioms) > most:
            yield f"       and {len(blocker.axioms) - most:,} more"
    if len(findings.blockers) > _MOST_BLOCKERS:
        yield f"  and {len(findings.blockers) - _MOST_BLOCKERS:,} more, which --html and --report list"
