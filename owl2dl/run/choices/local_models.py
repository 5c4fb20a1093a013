"""Models of the one-variable rules for one profile, which avoid its interactions."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence, Set
from itertools import combinations, product
from typing import NamedTuple

from owl2dl.ddlog.program import Rule
from owl2dl.run.choices.colourings import Star
from owl2dl.run.choices.interactions import Feature, Interaction
from owl2dl.run.choices.missing_rules import Learner
from owl2dl.run.choices.solver import Solver
from owl2dl.run.horn.matching import is_local
from owl2dl.run.horn.store import Store
from owl2dl.signature import Predicate

End = tuple[Predicate, int]
"""A binary predicate and a position in it."""


class Verdict(NamedTuple):
    entailed: list[int]
    doubts: list[int]
    """Classes that every harmless model has, although others may lack them."""
    crowded: set[End]
    """The edges whose number is to blame for a doubt."""
    chosen: set[int]
    """The classes that some model adds."""


class LocalModels:
    """The rules are propositional clauses, and each interaction is a clause that a selector switches on."""

    def __init__(
        self,
        store: Store,
        solver: Solver,
        rules: Iterable[Rule],
        interactions: list[Interaction],
        learner: Learner | None,
    ) -> None:
        self._store = store
        self._solver = solver
        self._learner = learner
        self._learnt = 0
        self._is_usable = True
        self._variables: dict[int, int] = {}
        self._classes: list[int] = [-1]
        """By variable, with -1 where it is no class."""
        self._interactions: dict[Feature | Star | None, list[tuple[int, frozenset[int] | None]]] = defaultdict(list)
        self._sure: set[int] = set()
        self._counts: dict[int, End] = {}
        self._known: dict[tuple[frozenset[int], tuple[int, ...]], Verdict | None] = {}
        self._add_rules(rules)
        for interaction in interactions:
            selector = self._fresh()
            solver.add([-selector, *self._clause(interaction.unless, interaction.classes)])
            void_with = None if interaction.is_choice else frozenset(map(store.number, interaction.classes))
            self._interactions[interaction.feature].append((selector, void_with))
            if interaction.is_sure:
                self._sure.add(selector)
            if interaction.feature and interaction.feature.few:
                self._counts[selector] = interaction.feature.predicate, interaction.feature.position

    def _fresh(self) -> int:
        self._classes.append(-1)
        return len(self._classes) - 1

    def _variable(self, predicate: int) -> int:
        if predicate not in self._variables:
            self._variables[predicate] = len(self._classes)
            self._classes.append(predicate)
        return self._variables[predicate]

    def _clause(self, head: Iterable[Predicate], body: Iterable[Predicate]) -> list[int]:
        signed = ((1, head), (-1, body))
        return [sign * self._variable(self._store.number(p)) for sign, predicates in signed for p in predicates]

    def _add_rules(self, rules: Iterable[Rule]) -> None:
        for rule in rules:
            self._is_usable &= is_local(rule)
            self._solver.add(self._clause((a.predicate for a in rule.head), (a.predicate for a in rule.body)))

    def _add_star(self, star: Star) -> None:
        """Each edge takes a colour of its own, and one that asks nothing new of the neighbour."""
        colouring, selector = star.colouring, self._fresh()
        self._interactions[star].append((selector, None))
        self._counts[selector] = colouring.edge, colouring.position
        takes = [{colour: self._fresh() for colour in colouring.colours} for _ in star.edges]
        for edge, satisfied in zip(takes, star.edges, strict=True):
            self._solver.add([-selector, *edge.values(), *self._clause(colouring.unless, colouring.classes)])
            for colour, classes, unless, conditions in colouring.demands:
                if satisfied.isdisjoint(conditions):
                    self._solver.add([-edge[colour], *self._clause(unless, classes)])
        for (first, second), colour in product(combinations(takes, 2), colouring.colours):
            self._solver.add([-first[colour], -second[colour]])

    def verdict(self, classes: frozenset[int], features: Sequence[Feature | Star], wanted: Set[int]) -> Verdict | None:
        """On the wanted classes beyond these. None if no model avoids the interactions."""
        for feature in features:
            if isinstance(feature, Star) and feature not in self._interactions:
                self._add_star(feature)
        interactions = (
            interaction for feature in (None, *features) for interaction in self._interactions.get(feature, ())
        )
        selectors = tuple(
            selector for selector, void_with in interactions if void_with is None or not void_with <= classes
        )
        if (classes, selectors) not in self._known:
            self._known[classes, selectors] = self._decide(classes, selectors, wanted)
        return self._known[classes, selectors]

    def _decide(self, classes: frozenset[int], selectors: tuple[int, ...], wanted: Set[int]) -> Verdict | None:
        given = [self._variable(predicate) for predicate in sorted(classes)]
        if self._learner:
            self._learner.prepare(classes)
        verdict = Verdict([], [], set(), set())

        def model_without(denied: Iterable[int]) -> set[int] | None:
            model = self._model([*given, *selectors, *(-self._variables[predicate] for predicate in denied)])
            verdict.chosen.update((model or classes) - classes)
            return model

        if (model := model_without(())) is None:
            return None
        candidates = (model - classes) & wanted
        if len(candidates) > 1:
            candidates &= model_without(candidates) or model
        while candidates:
            candidate = min(candidates)
            candidates.remove(candidate)
            if (model := model_without([candidate])) is not None:
                candidates &= model
                continue
            if not self._is_usable:
                return None
            crowded = {self._counts[variable] for variable in self._solver.core() if variable in self._counts}
            if self._solver.solve([*given, *sorted(self._sure.intersection(selectors)), -self._variables[candidate]]):
                verdict.doubts.append(candidate)
                verdict.crowded.update(crowded)
            else:
                verdict.entailed.append(candidate)
        return verdict

    def _model(self, assumptions: list[int]) -> set[int] | None:
        learner = self._learner
        while self._is_usable and self._solver.solve(assumptions):
            model = {self._classes[variable] for variable in self._solver.model()} - {-1}
            if learner:
                learner.check(model, self._learnt)
            if not learner or self._learnt == len(learner.rules):
                return model
            self._add_rules(learner.rules[self._learnt :])
            self._learnt = len(learner.rules)
        return None
