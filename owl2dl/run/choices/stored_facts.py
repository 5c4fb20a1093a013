"""The lower bound as the grounder reads it: in memory, but fetched from a large store only as it is needed."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping

from owl2dl.run.horn.matching import Facts
from owl2dl.run.horn.store import Fact, Store

READ_AT_ONCE = 30_000
EDGES_OF_A_HUB = 200


class _Classes(dict[int, set[int]]):
    def __init__(self, types: Mapping[int, frozenset[int]]) -> None:
        super().__init__()
        self._types = types

    def __missing__(self, term: int) -> set[int]:
        classes = self[term] = set(self._types.get(term, ()))
        return classes


class StoredFacts(Facts):
    """The lower bound and more. Of a large store, only the predicates and individuals that are asked for are read."""

    def __init__(self, store: Store, types: Mapping[int, frozenset[int]]) -> None:
        super().__init__(store)
        self.classes = _Classes(types)
        self._read: set[int] = set()
        self._about: dict[int, list[Fact]] = defaultdict(list)
        self.is_read = store.size() <= READ_AT_ONCE
        for fact in store.facts() if self.is_read else ():
            self.add(fact)
        self._read_about: set[int] = set()
        ends = "SELECT unnest([a0, a1]) AS term FROM fact2"
        hubs = f"SELECT term FROM ({ends}) GROUP BY term HAVING count(*) > {EDGES_OF_A_HUB}"
        self.hubs = set() if self.is_read else {term for (term,) in store.database.rows(hubs)}

    def of(self, predicate: int) -> set[Fact]:
        facts = super().of(predicate)
        if not self.is_read and predicate not in self._read:
            self._read.add(predicate)
            facts.update(self.store.facts(predicate))
        return facts

    def add(self, fact: Fact) -> None:
        super().add(fact)
        for term in fact[1:]:
            self._about[term].append(fact)

    def about(self, term: int) -> list[Fact]:
        if not self.is_read and term not in self._read_about:
            self._read_about.add(term)
            self._about[term] += self.store.facts_about(term)
        return self._about[term]
