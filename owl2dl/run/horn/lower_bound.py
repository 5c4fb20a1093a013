"""The fixpoint of the Horn rules: in rounds of SQL, or a fact at a time where rounds would be too many or too small."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Sequence
from typing import NamedTuple

from owl2dl.ddlog.program import Rule
from owl2dl.run.horn.matching import Facts, Matcher
from owl2dl.run.horn.store import Fact, Store
from owl2dl.signature import SAME, Kind
from owl2dl.sql.plan import make_plan
from owl2dl.sql.rounds import Rounds
from owl2dl.sql.rules import HornRules

SMALL_DATA = 5_000
"""Up to this many facts, evaluation starts in memory."""
_STEPS_ON_SMALL_DATA = 300_000
FREE_ROUNDS = 30
_FACTS_FOR_A_ROUND = 5_000
"""Taking this many facts through Python costs about as much as a round that finds little."""
_MOST_FACTS_IN_MEMORY = 3_000_000


class Violation(NamedTuple):
    """Instances of rules that cannot all hold: the rules, and the facts that they start from."""

    rules: list[Rule]
    facts: list[Fact]


def close_under_horn_rules(
    store: Store, horn: HornRules, progress: Callable[[str], None], equal: Sequence[Fact] = ()
) -> Violation | None:
    """Add to the store all that follows, or as much as it takes to violate a constraint. `equal` adds pairs."""
    resumes = store.is_closed_by_rounds and store.size() > SMALL_DATA
    store.insert((store.numbers[SAME], *pair) for pair in equal)
    closure = _Closure(store, horn)
    if store.size() > SMALL_DATA or not closure.run(_STEPS_ON_SMALL_DATA):
        closure = _Closure(store, horn)
        store.is_closed_by_rounds = _run_rounds(store, horn, progress, resumes)
        if store.is_closed_by_rounds:
            clashes = {store.numbers[clash]: rule for clash, rule in horn.clashes.items()}
            found = [number for (number,) in store.database.rows("SELECT p FROM fact0 ORDER BY p") if number in clashes]
            return _find_instance(store, clashes[found[0]]) if found else None
        progress("following long chains")
        closure.run(None)
    closure.save()
    return closure.violation


def clashes_soon(store: Store, horn: HornRules) -> bool:
    """Whether a short evaluation in memory violates a constraint. False proves nothing."""
    closure = _Closure(store, horn)
    closure.run(_STEPS_ON_SMALL_DATA)
    return closure.violation is not None


def _run_rounds(store: Store, horn: HornRules, progress: Callable[[str], None], resumes: bool) -> bool:
    """Says whether it finished. It stops once the rounds have cost as much as starting again in memory would."""
    plan = make_plan(horn, store.numbers)
    store.widen(plan.widest)
    comparisons = {atom.predicate for rule in horn.rules for atom in rule.body if atom.predicate.kind is Kind.TEST}
    tests = {store.number(test): test for test in sorted(comparisons)}

    def answer(question: int, test: int, table: str) -> str:
        pairs = store.database.rows(f"SELECT a0, a1 FROM {table} WHERE p = {question}")
        store.texts([term for pair in pairs for term in pair])
        passing = [(test, *pair) for pair in pairs if store.compare(tests[test], *pair)]
        store.database.numbers(f"answer{test}", ["p", "a0", "a1"], passing)
        return f"SELECT * FROM answer{test}"

    for number, size in enumerate(Rounds(plan, store.database, answer).run(resumes), 1):
        progress(f"round {number}: {size:,} facts")
        if number > FREE_ROUNDS + size // _FACTS_FOR_A_ROUND and size < _MOST_FACTS_IN_MEMORY:
            return False
    return True


def _find_instance(store: Store, rule: Rule) -> Violation:
    facts = Facts(store)
    for predicate in dict.fromkeys(atom.predicate for atom in rule.body):
        for fact in store.facts(store.number(predicate)):
            facts.add(fact)
    first = next(atom for atom in rule.body if atom.predicate.kind is not Kind.TEST)
    matcher = Matcher(facts)
    route = matcher.route(rule, first)
    starts = sorted(facts.of(store.numbers[first.predicate]))
    binding = next(binding for start in starts for binding in matcher.instances(route, [start]))
    return Violation([rule], [get(binding) for get in route.body])


class _Closure:
    """Evaluation a fact at a time, with a union-find for equality."""

    def __init__(self, store: Store, horn: HornRules) -> None:
        self.store = store
        self.horn = horn
        self.facts = Facts(store)
        self.violation: Violation | None = None
        self._pending: deque[Fact] = deque()
        self._parent: dict[int, int] = {}
        self._about: dict[int, list[Fact]] = defaultdict(list)

    def run(self, steps: int | None) -> bool:
        """Says whether it finished within the steps. The store is left as it was."""
        store, facts, pending, parent = self.store, self.facts, self._pending, self._parent
        matcher = Matcher(facts)
        for rule in self.horn.rules:
            matcher.add(rule)
        same = store.numbers[SAME]
        keys = {store.numbers[key] for key in self.horn.keys}
        clashes = {store.numbers[clash] for clash in self.horn.clashes}
        first: dict[Fact, int] = {}
        parent.update(store.database.rows("SELECT a, b FROM same ORDER BY a"))
        for fact in store.facts():
            if fact[0] in store.tests:
                facts.add(fact)
            else:
                pending.append(fact)
        while pending:
            fact = pending.popleft()
            if parent and not parent.keys().isdisjoint(fact[1:]):
                fact = (fact[0], *map(self._find, fact[1:]))
            if fact in facts:
                continue
            if fact[0] == same:
                self._merge(fact[1], fact[2])
                continue
            if fact[0] in keys:
                other = self._find(first.setdefault(fact[:-1], fact[-1]))
                if other != fact[-1]:
                    self._merge(other, fact[-1])
                    continue
            facts.add(fact)
            for term in fact[1:]:
                self._about[term].append(fact)
            for route, bindings in matcher.matches(fact):
                if route.predicates[0] in clashes:
                    self.violation = Violation([route.rule], [get(bindings[0]) for get in route.body])
                    return True
                pending.extend(map(route.head[0], bindings))
                if steps is not None and (steps := steps - len(bindings)) < 0:
                    return False
        return True

    def _find(self, term: int) -> int:
        root = term
        while root in self._parent:
            root = self._parent[root]
        while term != root:
            self._parent[term], term = root, self._parent[term]
        return root

    def _merge(self, first: int, second: int) -> None:
        if first == second:
            return
        loser, winner = sorted((first, second), key=lambda term: len(self._about[term]))
        self._parent[loser] = winner
        for fact in self._about.pop(loser):
            if fact in self.facts:
                self.facts.remove(fact)
                self._pending.append(fact)

    def save(self) -> None:
        self.store.replace(self.facts)
        self.store.database.numbers("same", ["a", "b"], [(term, self._find(term)) for term in list(self._parent)])
