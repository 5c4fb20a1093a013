"""How the engine asks for the rules that resolution did not get to."""

from __future__ import annotations

from collections.abc import Set
from typing import Protocol

from owl2dl.ddlog.program import Rule
from owl2dl.signature import THING, Predicate
from owl2dl.sql.plan import Numbering
from owl2dl.sql.rules import simplify_body


class UnnamedCheck(Protocol):
    """Says whether an individual's classes allow the unnamed individuals that they call for.

    A type is the set of those `classes` that one individual has. Every rule returned is entailed, has ?x as its only
    term, and has a body.
    """

    @property
    def classes(self) -> frozenset[Predicate]: ...

    def prepare(self, type: frozenset[Predicate]) -> list[Rule]:
        """The rules that an individual with at least these classes is likely to need."""

    def violated(self, type: frozenset[Predicate]) -> list[Rule] | None:
        """No rules if the type is possible, else rules that it violates. None if there is no budget left to tell."""


class Learner:
    """An UnnamedCheck on numbered predicates, which remembers every rule for all who use it."""

    def __init__(self, check: UnnamedCheck, numbers: Numbering) -> None:
        self._check = check
        self._numbers = numbers
        self._thing = numbers[THING]
        self.classes = frozenset(numbers[predicate] for predicate in sorted(check.classes))
        self.rules: list[Rule] = []
        self.conclusive = True
        """Whether every type that was let through is known to be possible."""
        self._known: set[Rule] = set()
        self._prepared: set[frozenset[int]] = set()
        self._passed: set[frozenset[int]] = set()

    def prepare(self, classes: Set[int]) -> None:
        if self._thing in classes and (numbered := self.classes.intersection(classes)) not in self._prepared:
            self._prepared.add(numbered)
            self._learn(self._check.prepare(self._type(numbered)))

    def check(self, classes: Set[int], applied: int) -> None:
        """Unless the type passes, `rules` will have more than the `applied` ones, which the type satisfies."""
        if self._thing not in classes or (numbered := self.classes.intersection(classes)) in self._passed:
            return
        rules = self._check.violated(self._type(numbered))
        self._learn(rules or [])
        if rules == [] or len(self.rules) == applied:
            self._passed.add(numbered)
            self.conclusive &= rules == []

    def _type(self, numbered: frozenset[int]) -> frozenset[Predicate]:
        return frozenset(map(self._numbers.predicates.__getitem__, numbered))

    def _learn(self, rules: list[Rule]) -> None:
        for rule in rules:
            if rule not in self._known:
                self._known.add(rule)
                self.rules.append(simplify_body(rule))
