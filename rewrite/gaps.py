"""What the rules that are missing from the input can affect."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

from owl2dl.ddlog.program import Rule
from owl2dl.notes import Gap
from owl2dl.rewrite.dependencies import dependents
from owl2dl.signature import SAME, Predicate


def settle_gaps(gaps: Sequence[Gap], rules: Sequence[Rule], groups: Sequence[Collection[Predicate]]) -> list[Gap]:
    """The gaps made final, so that the rules of the rewriting do not spread them.

    A missing rule affects the dependents of its heads. It also affects each group that it can constrain, since ruling
    out one case may decide another: a group that it reads or writes, or that meets one of those dependents in a body.
    """
    if all(gap.final or gap.writes is None for gap in gaps):
        return [replace(gap, final=True) for gap in gaps]
    group_of = {predicate: number for number, group in enumerate(groups) for predicate in group}
    joins = [predicates for rule in rules if len(predicates := [atom.predicate for atom in rule.body]) > 1]
    joins = [predicates for predicates in joins if not group_of.keys().isdisjoint(predicates)]
    affected_by: dict[tuple[object, object], frozenset[Predicate] | None] = {}

    def affected(writes: frozenset[Predicate], reads: frozenset[Predicate] | None) -> frozenset[Predicate] | None:
        written = dependents(rules, writes)
        met = written.union(group_of if reads is None else reads)
        met.update(*(predicates for predicates in joins if not written.isdisjoint(predicates)))
        written.update(*(groups[number] for number in {group_of[p] for p in met if p in group_of}))
        return None if SAME in written else frozenset(written)

    settled = []
    for gap in gaps:
        if not gap.final and gap.writes is not None:
            key = (gap.writes, gap.reads)
            if key not in affected_by:
                affected_by[key] = affected(gap.writes, gap.reads)
            gap = replace(gap, writes=affected_by[key])
        settled.append(replace(gap, final=True))
    return settled
