"""Joins in memory, a fact at a time: which rule instances does one more fact complete?

This serves where a round of SQL would cost more than it finds: small data, long chains, and grounding on demand.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from enum import Enum, auto
from functools import cache, lru_cache
from operator import itemgetter
from typing import Any, NamedTuple

from owl2dl.ddlog.program import Rule
from owl2dl.run.horn.store import Fact, Store
from owl2dl.signature import Kind, Predicate
from owl2dl.skolem.clauses import Atom, Term

Binding = tuple[int, ...]
"""The predicates of a rule, followed by the facts that were matched, end to end."""
Getter = Callable[[tuple[int, ...]], Any]


def _getter(positions: Sequence[int]) -> Getter:
    """Picks a tuple, however few the positions."""
    if len(positions) > 1:
        return itemgetter(*positions)
    return itemgetter(slice(positions[0], positions[0] + 1) if positions else slice(0))


class Facts:
    """A set of facts, with indexes that are built when a join first needs them."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.classes: dict[int, set[int]] = defaultdict(set)
        """The unary predicates of each term."""
        self._by_predicate: dict[int, set[Fact]] = defaultdict(set)
        self._indexes: dict[int, dict[tuple[int, ...], tuple[Getter, dict[Fact, set[Fact]]]]] = defaultdict(dict)

    def of(self, predicate: int) -> set[Fact]:
        return self._by_predicate[predicate]

    def __contains__(self, fact: Fact) -> bool:
        return fact[0] in self.classes[fact[1]] if len(fact) == 2 else fact in self.of(fact[0])

    def __iter__(self) -> Iterator[Fact]:
        return (fact for facts in self._by_predicate.values() for fact in facts)

    def add(self, fact: Fact) -> None:
        predicate = fact[0]
        if len(fact) == 2:
            self.classes[fact[1]].add(predicate)
        self._by_predicate[predicate].add(fact)
        if predicate in self._indexes:
            for key, index in self._indexes[predicate].values():
                index[key(fact)].add(fact)

    def remove(self, fact: Fact) -> None:
        if len(fact) == 2:
            self.classes[fact[1]].discard(fact[0])
        self._by_predicate[fact[0]].discard(fact)
        for key, index in self._indexes[fact[0]].values():
            index[key(fact)].discard(fact)

    def index(self, predicate: int, positions: tuple[int, ...]) -> dict[Fact, set[Fact]]:
        indexes = self._indexes[predicate]
        if positions not in indexes:
            key, index = indexes[positions] = _getter(positions), defaultdict(set)
            for fact in self.of(predicate):
                index[key(fact)].add(fact)
        return indexes[positions][1]


Step = Callable[[list[Binding]], list[Binding]]


class Route(NamedTuple):
    """How to complete a rule's body from one of its atoms, and how to read the instance off the binding."""

    rule: Rule
    predicates: tuple[int, ...]
    steps: list[Step]
    head: list[Getter]
    body: list[Getter]
    """Without the tests."""


class _Trigger:
    __slots__ = ("atom", "known", "route", "rule")

    def __init__(self, rule: Rule, atom: Atom, known: Atom | None) -> None:
        self.rule = rule
        self.atom = atom
        self.known = known
        self.route: Route | None = None


class _Local:
    """A rule about the classes of one term. Most rules are, and a test on sets matches them."""

    __slots__ = ("body", "route", "rule")

    def __init__(self, rule: Rule, body: frozenset[int]) -> None:
        self.rule = rule
        self.body = body
        self.route: Route | None = None


def is_local(rule: Rule) -> bool:
    terms = rule.body[0].terms
    if len(terms) != 1:
        return False
    # A plain loop, since this runs for every rule of a large program.
    for atom in rule.body + rule.head:  # noqa: SIM110
        if atom.terms != terms:
            return False
    return True


@cache
def _local_getters(heads: int, size: int) -> tuple[list[Getter], list[Getter]]:
    getters = [_getter([i, size + 1]) for i in range(size)]
    return getters[:heads], getters[heads:]


class Matcher:
    def __init__(self, facts: Facts) -> None:
        self._facts = facts
        self._numbers = facts.store.numbers
        self._local: dict[int, dict[int, list[_Local]]] = {}
        """By each class of the body, and then by another one if there is one."""
        self._unsorted: dict[int, list[Rule]] = defaultdict(list)
        self._triggers: dict[int, tuple[list[_Trigger], dict[int, dict[int, list[_Trigger]]]]] = {}

    def add(self, rule: Rule) -> None:
        """Most rules of a large program never fire, so they are only filed here."""
        body = list({self._number(atom): None for atom in rule.body})
        if is_local(rule):
            local = _Local(rule, frozenset(body))
            for position, number in enumerate(body):
                self._local.setdefault(number, {}).setdefault(body[position - 1], []).append(local)
            return
        for number in body:
            self._unsorted[number].append(rule)
            if number in self._triggers:
                self._sort(number)

    def reads(self, predicate: int) -> bool:
        return predicate in self._local or predicate in self._unsorted or predicate in self._triggers

    def _sort(self, number: int) -> None:
        """File each trigger under a class that one of its terms must have, if there is one."""
        predicate = self._numbers.predicates[number]
        always, by_class = self._triggers.setdefault(number, ([], {}))
        for rule in self._unsorted.pop(number, ()):
            for atom in rule.body:
                if atom.predicate != predicate:
                    continue
                for other in rule.body:
                    if len(other.terms) == 1 and other.terms[0] in atom.terms and other is not atom:
                        triggers = by_class.setdefault(atom.terms.index(other.terms[0]) + 1, {})
                        triggers.setdefault(self._number(other), []).append(_Trigger(rule, atom, other))
                        break
                else:
                    always.append(_Trigger(rule, atom, None))

    def _number(self, atom: Atom) -> int:
        predicate = atom.predicate
        return self._facts.store.number(predicate) if predicate.kind is Kind.TEST else self._numbers[predicate]

    def matches(self, fact: Fact) -> Iterator[tuple[Route, list[Binding]]]:
        """The instances whose bodies hold and use this fact, which has been added. Unary tests trigger nothing."""
        if by_other := self._local.get(fact[0]):
            held = self._facts.classes[fact[1]]
            for local in [one for other in by_other.keys() & held for one in by_other[other] if one.body <= held]:
                if local.route is None:
                    predicates = tuple(map(self._number, local.rule.head + local.rule.body))
                    local.route = Route(
                        local.rule, predicates, [], *_local_getters(len(local.rule.head), len(predicates))
                    )
                yield local.route, [local.route.predicates + fact]
        if fact[0] not in self._triggers:
            if fact[0] not in self._unsorted:
                return
            self._sort(fact[0])
        triggers, by_class = self._triggers[fact[0]]
        for position, filed in by_class.items():
            classes = filed.keys() & self._facts.classes[fact[position]]
            if classes:
                triggers = triggers + [trigger for number in classes for trigger in filed[number]]
        for trigger in triggers:
            route = trigger.route
            if route is None:
                route = trigger.route = self.route(trigger.rule, trigger.atom, trigger.known)
            bindings = [route.predicates + fact]
            for step in route.steps:
                bindings = step(bindings)
                if not bindings:
                    break
            else:
                yield route, bindings

    def instances(self, route: Route, facts: Sequence[Fact]) -> list[Binding]:
        """The instances in which the route's first atom is one of these facts."""
        bindings = [route.predicates + fact for fact in facts]
        for step in route.steps:
            bindings = bindings and step(bindings)
        return bindings

    def route(self, rule: Rule, first: Atom, known: Atom | None = None) -> Route:
        """`known` is a body atom that holds whenever the route is taken."""
        atoms = rule.head + rule.body
        predicates = tuple(map(self._number, atoms))
        shape = tuple([(atom.terms, atom.predicate.kind is Kind.TEST) for atom in atoms])
        heads = len(rule.head)
        layout = _layout(shape, heads, atoms.index(first, heads), None if known is None else atoms.index(known, heads))
        steps = []
        for action, atom, key, positions in layout.steps:
            if action is _Action.JOIN:
                steps.append(self._join(predicates[atom], positions, _getter(key)))
            elif action is _Action.HAS_CLASS:
                steps.append(self._has_class(predicates[atom], *key))
            elif action is _Action.PASSES:
                steps.append(self._passes(atoms[atom].predicate, *key))
            else:
                steps.append(_equal(*key))
        return Route(rule, predicates, steps, layout.head, layout.body)

    def _has_class(self, predicate: int, place: int) -> Step:
        classes = self._facts.classes
        return lambda bindings: [binding for binding in bindings if predicate in classes[binding[place]]]

    def _passes(self, test: Predicate, first: int, second: int) -> Step:
        compare = self._facts.store.compare
        return lambda bindings: [binding for binding in bindings if compare(test, binding[first], binding[second])]

    def _join(self, predicate: int, positions: tuple[int, ...], key: Getter) -> Step:
        def step(bindings: list[Binding]) -> list[Binding]:
            find = self._facts.index(predicate, positions).get
            return [binding + fact for binding in bindings for fact in find(key(binding), ())]

        return step


def _equal(first: int, second: int) -> Step:
    return lambda bindings: [binding for binding in bindings if binding[first] == binding[second]]


class _Action(Enum):
    JOIN = auto()
    HAS_CLASS = auto()
    PASSES = auto()
    EQUAL = auto()


class _PlannedStep(NamedTuple):
    action: _Action
    atom: int
    key: Sequence[int]
    """Places in the binding."""
    positions: tuple[int, ...] = ()
    """For a join, where the key stands in the atom's facts."""


class _Layout(NamedTuple):
    """What the routes through all rules of one shape have in common."""

    steps: list[_PlannedStep]
    head: list[Getter]
    body: list[Getter]


@lru_cache(10_000)
def _layout(shape: tuple[tuple[tuple[Term, ...], bool], ...], heads: int, first: int, known: int | None) -> _Layout:
    """The shape has the terms of each atom, head first, and whether it is a test. The others are positions in it."""
    terms = [terms for terms, _ in shape]
    tests = {atom for atom, (_, is_test) in enumerate(shape) if is_test}
    places: dict[Term, int] = {}
    steps: list[_PlannedStep] = []
    width = len(shape)

    def bind(atom: int) -> None:
        nonlocal width
        fresh = set(terms[atom]).difference(places)
        for place, term in enumerate(terms[atom], width + 1):
            if places.setdefault(term, place) != place and term in fresh:
                steps.append(_PlannedStep(_Action.EQUAL, atom, (places[term], place)))
        width += 1 + len(terms[atom])

    def cost(atom: int) -> tuple[bool, bool, bool, int]:
        """Checks come first, then joins on a known term. A test waits until its terms are known."""
        free = sum(term not in places for term in terms[atom])
        return free > 0, free > 0 and atom in tests, free == len(terms[atom]), free

    bind(first)
    left = [atom for atom in range(heads, len(shape)) if atom not in (first, known)]
    while left:
        atom = min(left, key=cost)
        left.remove(atom)
        bound = [i for i, term in enumerate(terms[atom]) if term in places]
        key = [places[terms[atom][i]] for i in bound]
        if len(bound) == len(terms[atom]) == 1:
            steps.append(_PlannedStep(_Action.HAS_CLASS, atom, key))
        elif atom in tests:
            steps.append(_PlannedStep(_Action.PASSES, atom, key))
        else:
            steps.append(_PlannedStep(_Action.JOIN, atom, key, tuple(i + 1 for i in bound)))
            bind(atom)
    getters = [_getter([atom, *map(places.__getitem__, terms[atom])]) for atom in range(len(shape))]
    return _Layout(steps, getters[:heads], [getters[atom] for atom in range(heads, len(shape)) if atom not in tests])
