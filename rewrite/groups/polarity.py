"""Which facts unit propagation decides, and which need probing.

A literal is an open predicate or its negation. To derive a literal of a rule, unit propagation *needs* the negations
of the others. If all that a predicate needs, in any number of steps, is free of complementary literals, then those
literals behave like a Horn program: in any model they can be cut back to what propagation derived. So propagation is
exact for that predicate on consistent data.

The same graph gives each literal a weight of 0, ½ or 1, as in the recognition of q-Horn formulas. If no rule weighs
more than 1, the group is Horn after flipping some predicates (a marking), but for rules with two literals of weight ½.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count

from owl2dl.ddlog.program import Rule
from owl2dl.graphs import reachable
from owl2dl.rewrite.papers.marking import at_most_one
from owl2dl.signature import Predicate

_HALF, _WHOLE = 1, 2
_EVERY_BIT = -1


class Polarity:
    def __init__(self, rules: Iterable[Rule], open_predicates: Iterable[Predicate]) -> None:
        self._numbers = numbers = {predicate: number for number, predicate in enumerate(open_predicates, 1)}
        self._clauses = [
            [numbers[atom.predicate] for atom in rule.head]
            + [-numbers[atom.predicate] for atom in rule.body if atom.predicate in numbers]
            for rule in rules
        ]
        self._needs: dict[int, list[int]] = defaultdict(list)
        fresh = count(len(numbers) + 1)
        for clause in self._clauses:
            for first, second in at_most_one(clause, fresh):
                self._needs[first].append(-second)
                self._needs[second].append(-first)
        # A literal that the search meets first tends to get weight 1, and predicates of weight 1 need no probing.
        self._components = list(_components([*numbers.values(), *(-n for n in numbers.values())], self._needs))
        self._rank = {literal: rank for rank, members in enumerate(self._components) for literal in members}

    def _weight(self, literal: int) -> int:
        own, opposite = self._rank[literal], self._rank[-literal]
        return _HALF if own == opposite else _WHOLE if own < opposite else 0

    def can_be_derived(self, predicate: Predicate, positive: bool) -> bool:
        """Whether the literal has weight, so that a complete propagation must be able to derive it."""
        number = self._numbers[predicate]
        return self._weight(number if positive else -number) > 0

    def halves(self) -> list[Predicate]:
        """The predicates that keep the group from being markable."""
        return [predicate for predicate, number in self._numbers.items() if self._weight(number) == _HALF]

    def decided(self, together_with: Predicate | None = None) -> set[Predicate]:
        """The predicates that propagation decides; if one is given, in a model in which that one is least as well."""
        # For each component, the predicates whose negations it needs, as bits. A contradictory one needs them all.
        negations: list[int] = []
        for rank, members in enumerate(self._components):
            if self._rank.get(-members[0]) == rank:
                negations.append(_EVERY_BIT)
                continue
            bits = 0
            for literal in members:
                if 0 < -literal <= len(self._numbers):
                    bits |= 1 << -literal
                for needed in self._needs.get(literal, ()):
                    if self._rank[needed] != rank:
                        bits |= negations[self._rank[needed]]
            negations.append(bits)
        shared = 0
        if together_with is not None:
            shared = negations[self._rank[self._numbers[together_with]]]
            if shared >> self._numbers[together_with] & 1:
                return set()
        return {p for p, n in self._numbers.items() if not (negations[self._rank[n]] | shared) >> n & 1}

    def probing_decides(self, goals: Iterable[Predicate]) -> bool:
        """Whether probing finds every contradiction, and every fact of the goals."""
        triggers: list[int] = []
        for clause in self._clauses:
            weights = [self._weight(literal) for literal in clause]
            if sum(weights) > _WHOLE:
                return False
            if weights.count(_HALF) == 2:
                triggers += (-literal for literal, weight in zip(clause, weights, strict=True) if not weight)
        # An assumption must not wake a rule with two halves: propagation would overlook a contradiction among those.
        wakers = reachable(triggers, self._needs)
        return not any(-self._numbers[goal] in wakers for goal in goals)


def _components(starts: Sequence[int], successors: Mapping[int, Sequence[int]]) -> Iterator[list[int]]:
    """The strongly connected components, each after all those that it reaches (Tarjan's algorithm).

    networkx promises no order among unrelated components, and the weights depend on that order.
    """
    lowest: dict[int, float] = {}
    stack: list[int] = []
    for start in starts:
        if start in lowest:
            continue
        lowest[start] = 0
        stack.append(start)
        path = [(start, 0, iter(successors.get(start, ())))]
        while path:
            node, depth, remaining = path[-1]
            for successor in remaining:
                if successor not in lowest:
                    lowest[successor] = len(stack)
                    path.append((successor, len(stack), iter(successors.get(successor, ()))))
                    stack.append(successor)
                    break
                lowest[node] = min(lowest[node], lowest[successor])
            else:
                path.pop()
                if lowest[node] == depth:
                    members, stack[depth:] = stack[depth:], []
                    lowest.update(dict.fromkeys(members, float("inf")))
                    yield members
                else:
                    lowest[path[-1][0]] = min(lowest[path[-1][0]], lowest[node])
