"""The fixpoint of the Horn rules: in rounds of SQL, or a fact at a time where rounds would be too many or too small."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Rule
from owl2dl.run.horn.closure import Closure
from owl2dl.run.horn.computing import Calculator
from owl2dl.run.horn.matching import Facts, Matcher
from owl2dl.run.horn.store import Fact, Store
from owl2dl.signature import Kind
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


def answerer(store: Store, rules: Iterable[Rule]) -> Callable[[int, int, str], str]:
    """For `Rounds`: decides the comparisons of values that the rules ask for."""
    comparisons = {atom.predicate for rule in rules for atom in rule.body if atom.predicate.kind is Kind.TEST}
    tests = {store.number(test): test for test in sorted(comparisons)}

    def answer(question: int, test: int, table: str) -> str:
        pairs = store.database.rows(f"SELECT a0, a1 FROM {table} WHERE p = {question}")
        store.texts([term for pair in pairs for term in pair])
        passing = [(test, *pair) for pair in pairs if store.compare(tests[test], *pair)]
        store.database.numbers(f"answer{test}", ["p", "a0", "a1"], passing)
        return f"SELECT * FROM answer{test}"

    return answer


class LowerBound:
    """Closes a store under the Horn rules, as often as it gets more facts."""

    def __init__(
        self,
        store: Store,
        horn: HornRules,
        progress: Callable[[str], None],
        *,
        stops: bool,
        calculator: Calculator | None = None,
    ) -> None:
        """With `stops`, the first violated constraint ends the work. Otherwise constraints hold nothing up."""
        self.store = store
        self.horn = horn
        self._progress = progress
        self._calculator = calculator
        self._constraints = {store.numbers[clash]: rule for clash, rule in horn.clashes.items()}
        self._stop_at = frozenset(self._constraints) if stops else frozenset[int]()

    def close(self) -> bool:
        """Add to the store all that follows. Says whether every constraint holds."""
        is_closed = self.store.size() <= SMALL_DATA and self._run_in_memory(Budget(_STEPS_ON_SMALL_DATA))
        if not is_closed and not self._run_rounds_and_built_ins():
            self._progress("following long chains")
            self._run_in_memory(None)
        return not self._violated()

    def clashes_soon(self) -> bool:
        """Whether a short evaluation in memory violates a constraint. False proves nothing."""
        return self._run_in_memory(Budget(_STEPS_ON_SMALL_DATA)) and bool(self._violated())

    def violations(self) -> Iterator[Violation]:
        """Each instance of a constraint whose body is in the store."""
        store, rules = self.store, self._violated()
        facts = Facts(store)
        for fact in store.facts_of({store.number(atom.predicate) for rule in rules for atom in rule.body}):
            facts.add(fact)
        matcher = Matcher(facts)
        for rule in rules:
            atoms = [atom for atom in rule.body if atom.predicate.kind is not Kind.TEST]
            first = min(atoms, key=lambda atom: len(facts.of(store.numbers[atom.predicate])))
            route = matcher.route(rule, first)
            for start in sorted(facts.of(store.numbers[first.predicate])):
                for binding in sorted(matcher.instances(route, [start])):
                    yield Violation([rule], [get(binding) for get in route.body])

    def _violated(self) -> list[Rule]:
        flags = self.store.database.rows("SELECT p FROM fact0 ORDER BY p")
        return [self._constraints[number] for (number,) in flags if number in self._constraints]

    def _run_in_memory(self, budget: Budget | None) -> bool:
        """Says whether it finished. If not, the store is as it was."""
        closure = Closure(self.store, self.horn).load()
        answered: set[Fact] = set()
        while closure.run(budget, self._stop_at):
            asks = self._calculator.asks if self._calculator and not any(map(closure.facts.of, self._stop_at)) else ()
            asked = sorted(fact for predicate in asks for fact in closure.facts.of(predicate) - answered)
            if not self._calculator or not asked:
                closure.save()
                return True
            answered.update(asked)
            closure.take(self._calculator.answer(asked))
        return False

    def _run_rounds_and_built_ins(self) -> bool:
        for _ in range(FREE_ROUNDS):
            if not self._run_rounds():
                break
            if not self._calculator or not (answers := self._calculator.unstored()):
                return True
            self.store.insert(answers)
        return False

    @cached_property
    def _rounds(self) -> Rounds:
        store = self.store
        plan = make_plan(self.horn, store.numbers)._replace(clashes=sorted(self._stop_at))
        store.widen(plan.widest)
        return Rounds(plan, store.database, answerer(store, self.horn.rules))

    def _run_rounds(self) -> bool:
        """Says whether it finished. It stops once the rounds have cost as much as starting again in memory would."""
        store, rounds = self.store, self._rounds
        sizes = rounds.run() if store.since_rounds is None else rounds.resume(store.set_apart(store.since_rounds))
        for number, size in enumerate(sizes, 1):
            self._progress(f"round {number}: {size:,} facts")
            if number > FREE_ROUNDS + size // _FACTS_FOR_A_ROUND and size < _MOST_FACTS_IN_MEMORY:
                return False
        store.since_rounds = []
        return True
