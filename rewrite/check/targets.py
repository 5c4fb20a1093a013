"""The check of a program that its target cannot run in full."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from owl2dl.ddlog.program import UNSURE_BECAUSE, Check, Program, Rule
from owl2dl.notes import Gap, Reason
from owl2dl.rewrite.check.causes import Causes
from owl2dl.rewrite.check.listing import give_up, tag
from owl2dl.rewrite.check.static import doubted
from owl2dl.rewrite.fresh_names import FreshNames
from owl2dl.rewrite.rules import unused_stem
from owl2dl.signature import Kind
from owl2dl.skolem.clauses import Atom, is_literal


def check_for_target(program: Program, gaps: Sequence[Gap], can_run: Callable[[Rule], bool]) -> Check | None:
    """A check that the target can run, and that covers the target's gaps.

    `can_run` is false of each rule, the check's included, that the target leaves out or fires too seldom. Such a rule
    gets a guard: its body without the tests and literals. Until a guard fires, the target has derived all it should.
    """
    check = program.check
    if check is None:
        return None
    lost = [rule for rule in (*(program.rules if gaps else ()), *check.rules) if not can_run(rule)]
    if not lost and not gaps:
        return check
    names = FreshNames(Program((*program.rules, *check.rules), program.notes))
    causes = Causes(names, first_number=len(check.causes) + 1)
    alarm = Atom(names.fresh("alarm", "target_falls_short", 1, "a rule that it cannot run may apply"), (tag("yes"),))
    guards = []
    for rule in lost:
        body = _without_values(rule)
        guards.append(Rule((alarm,), body, rule.sources))
        if own := [atom for atom in body if atom.predicate.in_data]:
            read = [atom.predicate for atom in own if atom.predicate.kind == Kind.DATA_PROPERTY] or [own[0].predicate]
            cause = causes.of_gap(Gap(Reason.TARGET, "", rule.sources), read)
            guards.append(Rule((Atom(UNSURE_BECAUSE, (own[0].terms[0], cause.name)),), body, rule.sources))
    at_risk = doubted(replace(program, notes=program.notes.with_gaps(*gaps)))
    # A gap that no rule accounts for has no guard, and always counts.
    is_guarded = all(any(rule.sources == gap.sources for rule in lost) for gap in gaps)
    guards += give_up(at_risk, alarm if is_guarded else None, names, bounds=check.lists_possible)
    *earlier, last = [tuple(filter(can_run, stratum)) for stratum in check.strata] or [()]
    newly_inexact = set(at_risk).difference(doubted(program)).intersection(program.notes.signature)
    return replace(
        check,
        strata=(*filter(None, earlier), (*last, *dict.fromkeys(guards))),
        causes=check.causes + causes.all(),
        conditional=check.conditional | newly_inexact if is_guarded and causes.all() else frozenset(),
        conditions=check.conditions + causes.all(),
    )


def _without_values(rule: Rule) -> tuple[Atom, ...]:
    stem = unused_stem([rule], "?v")
    literals = dict.fromkeys(term for atom in rule.body for term in atom.terms if is_literal(term))
    variables = {literal: f"{stem}{number}" for number, literal in enumerate(literals)}
    return tuple(atom.substitute(variables) for atom in rule.body if atom.predicate.kind != Kind.TEST)
