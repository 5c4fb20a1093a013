"""The rewriting methods, by name."""

from __future__ import annotations

from dataclasses import replace

from owl2dl.budget import Budget
from owl2dl.ddlog.guarantee import Dependents
from owl2dl.ddlog.program import Program
from owl2dl.errors import UnsupportedError
from owl2dl.notes import Gap, Reason
from owl2dl.rewrite.result import Group, Rewriting
from owl2dl.signature import Predicate

METHODS = ("auto", "horn")
DEFAULT_STEPS = 1_000_000


def rewrite(
    program: Program,
    *,
    method: str = "auto",
    budget: Budget,
    queries: frozenset[Predicate] | None = None,
    bounds: bool = False,
) -> Rewriting:
    """Keep the Horn rules, and record what the others could have added."""
    if method not in METHODS or bounds:
        raise UnsupportedError("only the Horn part of a program can be rewritten")
    choices = tuple(rule for rule in program.rules if not rule.is_horn)
    chosen = frozenset(atom.predicate for rule in choices for atom in rule.head)
    dependents = Dependents(program)
    gaps = [
        gap if gap.final or gap.writes is None else replace(gap, writes=dependents.of(gap.writes | chosen), final=True)
        for gap in program.notes.gaps
    ]
    groups: tuple[Group, ...] = ()
    if choices:
        sources = frozenset().union(*(rule.sources for rule in choices))
        affected = dependents.of(chosen)
        gaps.append(Gap(Reason.NO_REWRITING, "disjunctive rules were left out", sources, affected, final=True))
        groups = (Group(tuple(sorted(program.predicates() if affected is None else affected)), None, choices),)
    rules = tuple(rule for rule in program.rules if rule.is_horn)
    return Rewriting(Program(rules, replace(program.notes, gaps=tuple(gaps))), groups, method)
