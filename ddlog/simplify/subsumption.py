"""Dropping the rules that contain another."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import chain

from owl2dl.ddlog.program import Rule


def drop_subsumed(rules: Sequence[Rule]) -> list[Rule]:
    """Atoms are compared as they stand, with no renaming of variables."""
    # An atom of the head is wrapped in a tuple, to tell it from one of the body.
    literals = [frozenset((*rule.body, *zip(rule.head))) for rule in rules]
    frequency = Counter(chain.from_iterable(literals))
    by_rarest: dict[object, list[frozenset[object]]] = defaultdict(list)
    kept = []
    for position in sorted(range(len(rules)), key=lambda position: len(literals[position])):
        members = literals[position]
        if not any(other <= members for literal in by_rarest.keys() & members for other in by_rarest[literal]):
            kept.append(position)
            if members:
                by_rarest[min(members, key=frequency.__getitem__)].append(members)
    return [rules[position] for position in sorted(kept)]
