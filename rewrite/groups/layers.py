"""The two layers: which predicates a choice can add to, and which rules take part.

A least model grows in rounds. Each round picks a disjunct of one violated rule, and closes the result under the Horn
rules. `before[N]` lists atoms over N's arguments that held at the start of every round that adds a fact of N. A Horn
rule whose head follows from those adds nothing. A predicate that no round adds to is settled, and the Horn rules are
exact for it. Equality is read here as an ordinary predicate.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Rule
from owl2dl.graphs import Partition, reachable
from owl2dl.rewrite.groups.closure import CLASH, HornClosure, Pair, pair_of
from owl2dl.signature import Predicate
from owl2dl.skolem.clauses import Atom

Codes = frozenset[int]
_NOTHING_KNOWN: Codes = frozenset()
_STEPS_PER_ATOM = 6
VAST = 20_000
"""A group of more rules than this is too large to copy several times, as shifting and the check's worlds do."""


class ChoiceGroup(NamedTuple):
    open_predicates: dict[Predicate, None]
    rules: list[Rule]

    @property
    def is_vast(self) -> bool:
        return len(self.rules) > VAST


def choice_groups(rules: Sequence[Rule], closure: HornClosure, budget: Budget) -> list[ChoiceGroup]:
    """The choice layer, in groups that share no open predicate. With no budget left, every dependent is open.

    The closure must have all the Horn rules.

    >>> from owl2dl.ddlog.program_text import parse_program
    >>> from owl2dl.rewrite.rules import rules_as_text
    >>> rules = parse_program("A(?x) | B(?x) :- V(?x).  V(?x) :- A(?x).  C(?x) :- B(?x).").rules
    >>> [group] = choice_groups(rules, HornClosure(rules, Budget(1000)), Budget(1000))
    >>> print(rules_as_text(group.rules))
    A(?x) | B(?x) :- V(?x).
    C(?x) :- B(?x).
    """
    layers = _Layers(rules, closure, budget)
    found = layers.find_choice_rules()
    chosen = [rule for rule in rules if id(rule) in found]
    partition: Partition[Predicate] = Partition()
    members = [[atom.predicate for atom in rule.head + rule.body if atom.predicate in layers.before] for rule in chosen]
    for first, *others in members:
        for other in others:
            partition.join(first, other)
    groups: dict[Predicate, ChoiceGroup] = defaultdict(lambda: ChoiceGroup({}, []))
    for rule, predicates in zip(chosen, members, strict=True):
        group = groups[partition.find(predicates[0])]
        group.open_predicates.update(dict.fromkeys(predicates))
        group.rules.append(rule)
    return list(groups.values())


class _Layers:
    def __init__(self, rules: Sequence[Rule], closure: HornClosure, budget: Budget) -> None:
        self._closure = closure
        self._budget = budget
        self.before: dict[Predicate, Codes] = {}
        self._pending = deque(rule for rule in rules if len(rule.head) > 1)
        self._queued = set(map(id, self._pending))

    def find_choice_rules(self) -> set[int]:
        """By their identities, since hashing a rule costs more than the rest of a visit."""
        chosen = set()
        while self._pending and not self._budget.exhausted:
            rule = self._pending.popleft()
            self._queued.remove(id(rule))
            if self._visit(rule):
                chosen.add(id(rule))
        if self._pending:
            chosen.update(map(id, self._open_every_dependent()))
        return chosen

    def _open_every_dependent(self) -> Iterator[Rule]:
        """With no budget left, each rule that is still to visit is taken to add a fact, as are its dependents."""
        readers = self._closure.readers
        starts = [atom.predicate for rule in self._pending for atom in rule.head]
        heads = {premise: [a.predicate for rule in rules for a in rule.head] for premise, rules in readers.items()}
        yield from self._pending
        for predicate in reachable(starts, heads):
            self.before[predicate] = _NOTHING_KNOWN
            yield from readers.get(predicate, ())

    def _visit(self, rule: Rule) -> bool:
        """Open the rule's heads, and say whether the rule can add anything in a round."""
        self._budget.spend(_STEPS_PER_ATOM * len(rule.head + rule.body))
        if not rule.is_horn:
            for atom in rule.head:
                self._open(atom.predicate, self._held(rule.body, atom) - {CLASH})
            return True
        adds = False
        for new in rule.body:
            if new.predicate in self.before:
                focus = rule.head[0] if rule.head else new
                held = self._held(rule.body, focus, new)
                if CLASH in held or (rule.head and self._closure.number(focus.predicate) in held):
                    continue
                adds = True
                if rule.head:
                    self._open(focus.predicate, held)
        return adds

    def _open(self, predicate: Predicate, held: Codes) -> None:
        old = self.before.get(predicate)
        if old is None or not old <= held:
            self.before[predicate] = held if old is None else old & held
            for rule in self._closure.readers.get(predicate, ()):
                if id(rule) not in self._queued:
                    self._queued.add(id(rule))
                    self._pending.append(rule)

    def _held(self, body: Sequence[Atom], focus: Atom, new: Atom | None = None) -> Codes:
        """The atoms over the focus's arguments that hold when a round starts that fires the rule through `new`."""
        pair = focus.terms
        if not _is_pair(pair):
            return _NOTHING_KNOWN
        if len(body) == 1 and new is not None and new.terms == pair:
            return self.before[new.predicate]
        closure = self._closure
        given: dict[Pair, set[int]] = defaultdict(set)
        for atom in body:
            if _is_pair(atom.terms):
                given[atom.terms] |= self._known_of(atom, new)
        whole = pair_of([focus, *body])
        codes = set()
        for terms, known in given.items():
            if whole is not None or set(terms) <= set(pair):
                codes |= known if terms[0] == pair[0] else {code ^ 1 for code in known}
            elif len(terms) == 2:
                # An edge that leaves the focus contributes what it says about the end that they share.
                ends = [given.get(terms[:1], ()), (code ^ 1 for code in given.get(terms[1:], ()))]
                closed = closure.close(known.union(*ends))
                for side, term in enumerate(terms):
                    if term in pair:
                        shift = side ^ pair.index(term)
                        codes |= {code ^ shift for code in closed.keys() & closure.classes_of[side]}
        closed = closure.close(codes)
        if CLASH in closed:
            return frozenset({CLASH})
        return frozenset(closed if len(pair) == 2 else closed.keys() & closure.classes_of[0])

    def _known_of(self, atom: Atom, new: Atom | None) -> Codes:
        before = self.before.get(atom.predicate)
        if new is None or before is None:
            return frozenset((self._closure.number(atom.predicate),))
        if atom == new:
            return before
        # Another open atom either held already, or is new as well.
        return before.intersection(self._closure.close((self._closure.number(atom.predicate),)))


def _is_pair(terms: Pair) -> bool:
    return len(terms) == 1 or (len(terms) == 2 and terms[0] != terms[1])
