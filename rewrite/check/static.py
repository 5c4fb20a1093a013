"""The check that never looks at the data: all that is not exact is unsure."""

from __future__ import annotations

from owl2dl.ddlog.guarantee import guarantee_of
from owl2dl.ddlog.program import UNSURE, Check, Program, Rule
from owl2dl.signature import NOTHING, SAME, Predicate
from owl2dl.skolem.clauses import Atom


def doubted(program: Program) -> list[Predicate]:
    """All that can be unsure on some data."""
    guarantee = guarantee_of(program)
    predicates = list(guarantee.inexact)
    if not guarantee.finds_every_equality:
        predicates.append(SAME)
    if not guarantee.finds_every_clash:
        predicates.append(NOTHING)
    return list(dict.fromkeys(predicates))


def static_check(program: Program) -> Check:
    facts = tuple(Rule((Atom(UNSURE, (f"<{predicate.name}>",)),), ()) for predicate in doubted(program))
    return Check((facts,)) if facts else Check()
