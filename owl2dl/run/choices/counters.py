"""Maxima of any size among named individuals, as cardinality constraints.

A rule of the program derives `counted(x, y)` for each neighbour y that counts against the maximum of x. Once x has
more candidates than the maximum allows, they go through a sequential counter (Sinz, CP 2005). Two names may be one
individual, so a candidate counts only if it is the first of its names:

    counted(x, yᵢ)  →  firstᵢ ∨ y₁ = yᵢ ∨ … ∨ yᵢ₋₁ = yᵢ
"""

from __future__ import annotations

from collections.abc import Container, Iterator
from typing import NamedTuple, Protocol

from owl2dl.ddlog.program import Rule
from owl2dl.notes import Sources
from owl2dl.run.horn.matching import Facts
from owl2dl.run.horn.store import Fact, Store
from owl2dl.signature import DIFFERENT, SAME, VALUE_DIFFERS, Predicate


class Maximum(NamedTuple):
    """No individual has facts of `counted` with more than `most` different neighbours."""

    counted: Predicate
    most: int
    sources: Sources
    counts_values: bool = False
    counts_names: bool = False
    """Whether different names are different individuals."""


class Variables(Protocol):
    """What a counter needs of the grounding."""

    open: dict[Fact, int]

    @property
    def certain(self) -> Container[Fact]: ...

    def variable(self, fact: Fact) -> int: ...

    def auxiliary(self) -> int: ...


class SequentialCounter:
    """The maximum of one individual."""

    def __init__(self, maximum: Maximum, facts: Facts, variables: Variables) -> None:
        self.rule = Rule((), (), maximum.sources)
        self.premises: list[Fact] = []
        """The facts that were counted, and those that tell their neighbours apart."""
        self._maximum = maximum
        self._facts = facts
        self._variables = variables
        self._counted: list[Fact] = []
        self._room = maximum.most
        """The maximum, less the neighbours that count for certain."""
        self._more_than: list[int] = []
        """Variable k is true if more than k of the other neighbours count."""

    def count(self, fact: Fact) -> Iterator[list[int]]:
        """The clauses for one more candidate."""
        clause = self._ways_to_repeat(fact)
        self._counted.append(fact)
        self.premises.append(fact)
        if clause is None or self._room < 0:
            return
        if variable := self._variables.open.get(fact):
            clause.append(-variable)
        if clause:
            first = self._variables.auxiliary()
            yield [first, *clause]
            yield from self._add_one(first)
        else:
            self._room -= 1
        if self._room < 0:
            yield []
        elif self._room < len(self._more_than):
            yield [-self._more_than[self._room]]

    def _add_one(self, first: int) -> Iterator[list[int]]:
        before = self._more_than
        after = self._more_than = [self._variables.auxiliary() for _ in range(min(len(before), self._room) + 1)]
        yield [after[0], -first]
        yield from ([new, -old] for new, old in zip(after, before, strict=False))
        yield from ([new, -old, -first] for new, old in zip(after[1:], before, strict=False))

    def _ways_to_repeat(self, fact: Fact) -> list[int] | None:
        """The variables under which this neighbour may have been counted already, or None if it has been."""
        store, neighbour = self._facts.store, fact[2]
        if self._maximum.counts_values:
            alike = [other for other in self._counted if not store.compare(VALUE_DIFFERS, other[2], neighbour)]
        elif self._maximum.counts_names:
            return []
        else:
            others = [other[2] for other in self._counted if not self._are_different(other[2], neighbour)]
            alike = [(store.numbers[SAME], *sorted((other, neighbour))) for other in others]
        if any(map(self._is_certain, alike)):
            return None
        return list(map(self._variables.variable, alike))

    def _are_different(self, first: int, second: int) -> bool:
        different = self._facts.store.numbers[DIFFERENT]
        for fact in ((different, first, second), (different, second, first)):
            if self._is_certain(fact):
                self.premises.append(fact)
                return True
        return False

    def _is_certain(self, fact: Fact) -> bool:
        return fact not in self._variables.open and (fact in self._facts or fact in self._variables.certain)


def over_the_maximum(store: Store, maxima: tuple[Maximum, ...]) -> list[tuple[int, int]]:
    """Each counted predicate and individual with more facts in the store than the maximum allows."""
    if not maxima:
        return []
    store.database.numbers("maximum", ["p", "most"], [(store.numbers[one.counted], one.most) for one in maxima])
    crowded = "SELECT p, a0 FROM fact2 JOIN maximum USING (p) GROUP BY p, a0, most HAVING count(*) > most ORDER BY ALL"
    return store.database.rows(crowded)
