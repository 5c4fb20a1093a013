"""The fixpoint of the Horn rules in memory: a fact at a time, with a union-find for equality."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Rule
from owl2dl.run.horn.matching import Facts, Matcher
from owl2dl.run.horn.store import Fact, Store
from owl2dl.signature import SAME
from owl2dl.sql.rules import HornRules


class Inference(NamedTuple):
    rule: Rule | None
    """None for a given fact, and for the laws of equality."""
    premises: Sequence[Fact]


GIVEN = Inference(None, ())


class Closure:
    """Works beside the store, and changes it only in `save`. With `traces`, it remembers how each fact first arose."""

    def __init__(self, store: Store, horn: HornRules, *, traces: bool = False) -> None:
        self.facts = Facts(store)
        self.inferences: dict[Fact, Inference] | None = {} if traces else None
        self._store = store
        self._matcher = Matcher(self.facts)
        numbers = store.numbers
        self._keys = {numbers[key] for key in horn.keys}
        self._above: dict[int, list[int]] = defaultdict(list)
        """The class hierarchy, which is most of a large program and needs no matching."""
        for rule in horn.rules:
            (head,), body = rule.head, rule.body
            is_inclusion = len(body) == len(head.terms) == 1 and body[0].terms == head.terms
            if is_inclusion and not traces and numbers[head.predicate] not in self._keys:
                self._above[numbers[body[0].predicate]].append(numbers[head.predicate])
            else:
                self._matcher.add(rule)
        self._pending: deque[Fact] = deque()
        self._first_value: dict[Fact, int] = {}
        """For each key, by all its terms but the last."""
        self._parent: dict[int, int] = {}
        self._sizes: dict[int, int] = {}
        self._merged_by: dict[int, Sequence[Fact]] = {}
        """Why each term equals its parent."""
        self._about: dict[int, list[Fact]] = defaultdict(list)
        """Each term's facts, but for its classes."""

    def load(self) -> Closure:
        """Take all that the store holds."""
        self._parent.update(self._store.database.rows("SELECT a, b FROM same ORDER BY a"))
        self.take(self._store.facts())
        return self

    def take(self, facts: Iterable[Fact]) -> None:
        for fact in facts:
            if self.inferences is not None:
                self.inferences.setdefault(fact, GIVEN)
            if fact[0] in self._store.tests:
                self.facts.add(fact)
            else:
                self._pending.append(fact)

    def run(self, budget: Budget | None = None, stop_at: frozenset[int] = frozenset()) -> bool:
        """Derive all that follows, or the first fact of a predicate in `stop_at`. False if the budget ran out."""
        facts, pending, parent = self.facts, self._pending, self._parent
        same = self._store.numbers[SAME]
        while pending:
            fact = pending.popleft()
            if parent and not parent.keys().isdisjoint(fact[1:]):
                fact = self.rewritten(fact)
            if fact in facts:
                continue
            if fact[0] == same:
                self._merge(fact[1], fact[2], [fact])
                continue
            if fact[0] in self._keys and self._merges_by_key(fact):
                continue
            facts.add(fact)
            if fact[0] in stop_at:
                return True
            if len(fact) == 2:
                steps = self._climb(fact)
            else:
                for term in fact[1:]:
                    self._about[term].append(fact)
                steps = self._apply_rules(fact)
            if budget and not budget.spend(steps):
                return False
        return True

    def _climb(self, fact: Fact) -> int:
        """Give the term the classes above this one, and apply the rules to each. Returns the steps taken."""
        held, term, new, steps = self.facts.classes[fact[1]], fact[1], [fact], 0
        for fact in new:
            if self._matcher.reads(fact[0]):
                steps += self._apply_rules(fact)
            for higher in self._above.get(fact[0], ()):
                if higher not in held:
                    new.append((higher, term))
                    self.facts.add(new[-1])
        return steps + len(new)

    def _apply_rules(self, fact: Fact) -> int:
        steps, inferences = 0, self.inferences
        for route, bindings in self._matcher.matches(fact):
            self._pending.extend(map(route.head[0], bindings))
            steps += len(bindings)
            if inferences is not None:
                for binding in bindings:
                    if (head := route.head[0](binding)) not in inferences:
                        inferences[head] = Inference(route.rule, [get(binding) for get in route.body])
        return steps

    def save(self) -> None:
        self._store.replace(self.facts)
        if self._parent:
            self._store.database.numbers("same", ["a", "b"], [(term, self._find(term)) for term in self._parent])

    def rewritten(self, fact: Fact) -> Fact:
        """The fact with each term replaced by the one that stands for its equals."""
        new = (fact[0], *map(self._find, fact[1:]))
        if self.inferences is not None and fact in self.inferences and new not in self.inferences:
            self.inferences[new] = Inference(None, [fact, *self.equalities(fact[1:])])
        return new

    def equalities(self, terms: Iterable[int]) -> list[Fact]:
        """The facts by which these terms came to be replaced."""
        facts: list[Fact] = []
        for term in terms:
            while term in self._parent:
                facts += self._merged_by[term]
                term = self._parent[term]
        return facts

    def _find(self, term: int) -> int:
        while term in self._parent:
            term = self._parent[term]
        return term

    def _merges_by_key(self, fact: Fact) -> bool:
        """
        key(k, y)    key(k, z)
        ──────────────────────
                y = z
        """
        key, value = fact[:-1], fact[-1]
        first = self._first_value.setdefault(key, value)
        if self._find(first) == value:
            return False
        reasons = [] if self.inferences is None else [fact, (*key, first), *self.equalities([first])]
        self._merge(self._find(first), value, reasons)
        return True

    def _merge(self, first: int, second: int, reasons: Sequence[Fact]) -> None:
        """Union by size keeps the trees shallow, so paths need no compressing and can serve as proofs."""
        if first == second:
            return
        loser, winner = sorted((first, second), key=lambda term: (self._sizes.get(term, 1), len(self._about[term])))
        self._parent[loser] = winner
        self._merged_by[loser] = reasons
        self._sizes[winner] = self._sizes.get(winner, 1) + self._sizes.pop(loser, 1)
        classes = [(predicate, loser) for predicate in sorted(self.facts.classes[loser])]
        for fact in classes + self._about.pop(loser):
            if fact in self.facts:
                self.facts.remove(fact)
                self._pending.append(fact)
