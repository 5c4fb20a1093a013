"""Working out the rows of built-ins that the rules ask for."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from owl2dl.ddlog.built_ins import Question, gap_for
from owl2dl.ddlog.program import Program, Rule
from owl2dl.notes import Gap, Reason
from owl2dl.run.horn.store import Fact, Store
from owl2dl.sql.literals import literal_uses
from owl2dl.values.built_ins.definition import GiveUpError
from owl2dl.values.built_ins.table import results
from owl2dl.values.literals import holds

MOST_TURNS = 1000
"""A built-in may feed on its own results this many times in a row. It may also make this many values so, and one more
for each stated fact."""


class Calculator:
    """Answers the facts of the `asks` predicates. The answers are true whatever the data, so none can do harm."""

    def __init__(self, store: Store, questions: Sequence[Question], rules: Sequence[Rule]) -> None:
        self._store = store
        self._questions = {store.numbers[one.asking.head[0].predicate]: one for one in questions if one.asking}
        self._doubts = {one: "nothing binds its inputs" for one in questions if not one.asking}
        uses = literal_uses(rules, [(one.atom.predicate, 0) for one in questions])
        self._tests = {predicate: use.tests for (predicate, _), use in uses.items()}
        store.tests.update(store.number(test) for tests in self._tests.values() for test in tests)
        self._answers: dict[Fact, list[Fact]] = {}
        self._makers: dict[int, frozenset[int]] = {}
        """For each value that was computed, the questions whose answers went into it."""
        self._turns: dict[int, int] = defaultdict(int)
        self._values_left = MOST_TURNS + store.size()

    @property
    def asks(self) -> Iterable[int]:
        return self._questions.keys()

    def unstored(self) -> list[Fact]:
        """The answers that the store still lacks."""
        facts = dict.fromkeys(self.answer(self._store.facts_of(self._questions)))
        stored = set(self._store.facts_of({fact[0] for fact in facts}))
        return [fact for fact in facts if fact not in stored]

    def answer(self, asked: Sequence[Fact]) -> list[Fact]:
        """The rows that are asked for, each after the tests that its result passes."""
        new = [fact for fact in asked if fact not in self._answers]
        self._store.texts([term for fact in new for term in fact[1:]])
        found = {fact: self._work_out(fact) for fact in new}
        numbers = self._store.numbers_for({term for rows in found.values() for row in rows for term in row})
        for fact, rows in found.items():
            predicate = self._questions[fact[0]].atom.predicate
            answers: list[Fact] = []
            for row in rows:
                for term in row:
                    self._note_origin(numbers[term], fact)
                    passed = (test for test in self._tests.get(predicate, ()) if holds(test, [term]))
                    answers += [(self._store.number(test), numbers[term]) for test in passed]
                answers.append((self._store.numbers[predicate], *(numbers[term] for term in row), *fact[1:]))
            self._answers[fact] = answers
        return [answer for fact in asked for answer in self._answers[fact]]

    def _is_recursive(self, asked: Fact) -> bool:
        return any(asked[0] in self._makers.get(term, ()) for term in asked[1:])

    def _work_out(self, asked: Fact) -> list[tuple[str, ...]]:
        question = self._questions[asked[0]]
        try:
            is_spent = self._values_left <= 0 or any(self._turns[term] >= MOST_TURNS for term in asked[1:])
            if is_spent and self._is_recursive(asked):
                raise GiveUpError("it kept making new values")
            return results(question.atom.predicate, self._store.texts(asked[1:]))
        except GiveUpError as cause:
            self._doubts.setdefault(question, str(cause))
            return []

    def _note_origin(self, value: int, asked: Fact) -> None:
        if value in self._makers:
            return
        if self._is_recursive(asked):
            self._values_left -= 1
            self._turns[value] = 1 + max(self._turns[term] for term in asked[1:])
        self._makers[value] = frozenset([asked[0]]).union(*(self._makers.get(term, ()) for term in asked[1:]))

    def gaps(self) -> Iterator[Gap]:
        """Where a built-in was given up."""
        for question, why in self._doubts.items():
            detail = f"the built-in {question.atom.predicate.name} was given up: {why}"
            yield replace(gap_for(question.rule, Reason.BUILT_IN, detail), reads=None)


def with_built_ins_answered(program: Program) -> Program:
    """The program without the gaps that a calculator closes, if only the program's own rules derive facts."""
    gaps = tuple(gap for gap in program.notes.gaps if gap.reason is not Reason.BUILT_IN)
    return replace(program, notes=replace(program.notes, gaps=gaps))
