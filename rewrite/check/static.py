"""The check that never looks at the data: all that is not exact is unsure."""

from __future__ import annotations

from owl2dl.ddlog.guarantee import guarantee_of
from owl2dl.ddlog.program import Check, Program
from owl2dl.rewrite.check.listing import give_up
from owl2dl.rewrite.fresh_names import FreshNames
from owl2dl.signature import NOTHING, SAME, Predicate


def doubted(program: Program) -> list[Predicate]:
    """All that can be unsure on some data."""
    guarantee = guarantee_of(program)
    predicates = list(guarantee.inexact)
    if not guarantee.finds_every_equality:
        predicates.append(SAME)
    if not guarantee.finds_every_clash:
        predicates.append(NOTHING)
    return list(dict.fromkeys(predicates))


def static_check(program: Program, *, bounds: bool = False) -> Check:
    rules = tuple(give_up(doubted(program), None, FreshNames(program), bounds=bounds))
    return Check((rules,) if rules else (), lists_possible=bounds)
