"""What the Horn rules derive about one individual, or about the two ends of an edge.

An atom over a pair of terms is a small integer: twice the number of its predicate, plus one if it starts at the second
term. So `code ^ 1` is the same atom seen from the other end, and rules over two variables become propositional.
Other rules are ignored, which only makes closures smaller.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Rule
from owl2dl.notes import NO_SOURCES, Sources
from owl2dl.signature import NOTHING, THING, Kind, Predicate
from owl2dl.skolem.clauses import Atom, Term

CLASH = 0
Pair = tuple[Term, ...]
"""One term, or two different ones."""


class Step(NamedTuple):
    head: int
    body: tuple[int, ...]
    sources: Sources


class _Watchers(NamedTuple):
    """The steps that read one atom."""

    singles: list[Step]
    joins: dict[int, list[Step]]
    """Those with further premises, by the rarest of these."""


Closed = Mapping[int, Step | None]
"""A set of atoms that the rules cannot enlarge, each with the step that derived it, or None if it was given."""
_EMPTY: Closed = {}


class HornClosure:
    """A rule becomes steps only when a closure meets one of its premises. In a large program, most never do."""

    def __init__(self, rules: Iterable[Rule], budget: Budget) -> None:
        self._budget = budget
        self._numbers: dict[Predicate, int] = {}
        self._predicates: list[Predicate] = [NOTHING]
        self.classes_of: tuple[set[int], set[int]] = (set(), set())
        """The codes of unary atoms on the first term, and on the second."""
        self.readers: dict[Predicate, list[Rule]] = defaultdict(list)
        """The Horn rules with the predicate in their body."""
        self._watchers: dict[int, _Watchers] = {}
        self._cache: dict[frozenset[int], Closed] = {}
        self._thing = self.number(THING)
        self.add(rules)

    def add(self, rules: Iterable[Rule]) -> None:
        readers = self.readers
        for rule in rules:
            if len(rule.head) <= 1:
                for predicate, _ in rule.body:
                    readers[predicate].append(rule)
                    if self._watchers and (code := self._numbers.get(predicate)):
                        self._watchers.pop(code, None)
                        self._watchers.pop(code + 1, None)
        self._cache.clear()

    @contextmanager
    def charging(self, budget: Budget) -> Iterator[None]:
        """Count the work of closures against another budget for a while."""
        earlier, self._budget = self._budget, budget
        yield
        self._budget = earlier

    def number(self, predicate: Predicate) -> int:
        """The code of the predicate's atom that starts at the first term."""
        code = self._numbers.get(predicate)
        if code is None:
            code = self._numbers[predicate] = 2 * len(self._predicates)
            self._predicates.append(predicate)
            if predicate.arity == 1:
                self.classes_of[0].add(code)
                self.classes_of[1].add(code + 1)
        return code

    def predicate(self, code: int) -> Predicate:
        return self._predicates[code >> 1]

    def code(self, atom: Atom, pair: Pair) -> int | None:
        """None if the atom is not over the pair."""
        terms = atom.terms
        if terms == pair or terms == pair[:1] != ():
            return self.number(atom.predicate) if terms else None
        if len(pair) == 2 and (terms == pair[1:] or terms == pair[::-1]):
            return self.number(atom.predicate) + 1
        return None

    def atom(self, code: int, pair: Pair) -> Atom:
        predicate = self.predicate(code)
        return Atom(predicate, (pair[::-1] if code & 1 else pair)[: predicate.arity])

    def step_of(self, rule: Rule) -> Step | None:
        pair = pair_of(rule.body + rule.head)
        if not pair or pair[0][0] != "?" or pair[-1][0] != "?":
            return None
        body = []
        for atom in rule.body:
            if (code := self.code(atom, pair)) is None:
                return None
            body.append(code)
        head = self.code(rule.head[0], pair) if rule.head else CLASH
        return None if head is None else Step(head, tuple(dict.fromkeys(body)), rule.sources)

    def _watch(self, code: int) -> None:
        """Index the steps that read the code's predicate, from either end."""
        code &= ~1
        predicate = self.predicate(code)
        own, opposite = self._watchers[code], self._watchers[code + 1] = _Watchers([], {}), _Watchers([], {})
        steps = [step for rule in dict.fromkeys(self.readers.get(predicate, ())) if (step := self.step_of(rule))]
        if predicate.in_data and predicate != THING:
            ends = (0, 1) if predicate.kind == Kind.OBJECT_PROPERTY else (0,)
            steps[:0] = [Step(self._thing + end, (code,), NO_SOURCES) for end in ends]
        for step in steps:
            mirrored = Step(step.head and step.head ^ 1, tuple([other ^ 1 for other in step.body]), step.sources)
            for watched in step.body:
                if watched >> 1 != code >> 1:
                    continue
                direct, mirror = (own, opposite) if watched == code else (opposite, own)
                if len(step.body) == 1:
                    direct.singles.append(step)
                    mirror.singles.append(mirrored)
                else:
                    partner = min((other for other in step.body if other != watched), key=self._uses)
                    direct.joins.setdefault(partner, []).append(step)
                    mirror.joins.setdefault(partner ^ 1, []).append(mirrored)

    def _uses(self, code: int) -> int:
        return len(self.readers[self._predicates[code >> 1]])

    def close(self, given: Iterable[int]) -> Closed:
        key = frozenset(given)
        closed = self._cache.get(key)
        if closed is None:
            closed = self._cache[key] = self.extend(_EMPTY, sorted(key))
        return closed

    def extend(self, closed: Closed, given: Iterable[int]) -> Closed:
        """The closure of a closed set and further atoms. It may stop early once it holds `CLASH`."""
        pending = [code for code in given if code not in closed]
        if not pending:
            return closed
        known = {**closed, **dict.fromkeys(pending)}
        watchers, codes = self._watchers, known.keys()
        work = len(closed) // 16
        for code in pending:
            if code not in watchers:
                self._watch(code)
            singles, waiting = watchers[code]
            for step in singles:
                if step.head not in known:
                    known[step.head] = step
                    pending.append(step.head)
            if waiting:
                work += 1 + min(len(waiting), len(known)) // 16
                for partner in waiting.keys() & codes:
                    for step in waiting[partner]:
                        work += 1
                        if step.head not in known and all(map(known.__contains__, step.body)):
                            known[step.head] = step
                            pending.append(step.head)
            if CLASH in known:
                break
        self._budget.spend(work + len(pending))
        return known


def pair_of(atoms: Iterable[Atom]) -> Pair | None:
    """The terms of the atoms, if there are at most two."""
    terms = tuple({term: None for atom in atoms for term in atom.terms})
    return terms if len(terms) <= 2 else None


def derivation(closed: Closed, code: int) -> tuple[set[int], Sources]:
    """The atoms and the source axioms that took part in deriving an atom."""
    seen, pending, sources = {code}, [code], set[int]()
    for current in pending:
        if step := closed[current]:
            sources |= step.sources
            pending += (premise for premise in step.body if premise not in seen)
            seen.update(step.body)
    return seen, frozenset(sources)
