"""Which disjunct each of the two candidate models tries first. Any order is sound; a good one proves more."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Sequence

from owl2dl.ddlog.program import Rule
from owl2dl.graphs import reachable
from owl2dl.signature import SAME, Predicate
from owl2dl.skolem.clauses import Atom


class Preferences:
    """Both models avoid merging individuals, and take a disjunct that shows in no result. Otherwise they differ."""

    def __init__(self, rules: Sequence[Rule], shown: Collection[Predicate]) -> None:
        premises: dict[Predicate, list[Predicate]] = defaultdict(list)
        sole_premises: dict[Predicate, list[Predicate]] = defaultdict(list)
        for rule in rules:
            for atom in rule.head:
                premises[atom.predicate] += (premise.predicate for premise in rule.body)
                if len(rule.body) == 1:
                    sole_premises[atom.predicate].append(rule.body[0].predicate)
        self._always_merges = reachable([SAME], sole_premises)
        self._may_merge = reachable([SAME], premises)
        self._always_shows = reachable(shown, sole_premises)
        self._may_show = reachable(shown, premises)

    def first(self, head: Sequence[Atom]) -> list[Atom]:
        return sorted(head, key=self._harm)

    def last(self, head: Sequence[Atom]) -> list[Atom]:
        def harm(atom: Atom) -> tuple[bool, bool]:
            return atom.predicate in self._always_merges, atom.predicate in self._may_show

        backwards = self.first(head)[::-1]
        return sorted(backwards, key=harm)

    def _harm(self, atom: Atom) -> list[bool]:
        kinds = (self._always_merges, self._may_merge, self._always_shows, self._may_show)
        return [atom.predicate in kind for kind in kinds]
