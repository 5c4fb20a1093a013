"""Deciding most individuals of large data by their profile, so that the solver sees only the rest.

A profile is an individual's classes in the lower bound, with the features of its edges. Its members can *sleep* if
the one-variable rules have models that avoid every hazard, and those models agree on nothing but what the rules
entail. Any of these models then fits beside any model of the other individuals. A sleeper wakes if the solver
derives something about it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass, field
from functools import cache

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Rule
from owl2dl.emit.sql_plan import stored
from owl2dl.run.grounding import when_awake
from owl2dl.run.hazards import Feature, Hazard, find_hazards, is_local
from owl2dl.run.solver import Solver
from owl2dl.run.store import Fact, Store
from owl2dl.run.unnamed import Learner
from owl2dl.signature import THING, Kind, Predicate

FEW_INDIVIDUALS = 400
"""Up to this many are all left to the solver."""


@dataclass(slots=True)
class Division:
    rules: list[Rule]
    """The rules to ground."""
    types: dict[int, frozenset[int]] = field(default_factory=dict)
    """Each term's classes in the lower bound."""
    awake: list[int] = field(default_factory=list)
    entailed: list[Fact] = field(default_factory=list)
    """What the sleepers have in every model, beyond the lower bound."""
    chosen: set[int] = field(default_factory=set)
    """The classes that some sleeper's model adds."""


def divide(
    store: Store,
    rules: Sequence[Rule],
    open_predicates: Set[Predicate] | None,
    wanted: Set[int],
    learner: Learner | None,
    budget: Budget,
) -> Division:
    """`open_predicates` are those that a choice can lead to, or None for all."""
    individuals = store.database.rows(f"SELECT count(*) FROM fact1 WHERE p = {store.numbers[THING]}")[0][0]
    if individuals <= FEW_INDIVIDUALS:
        anchored = [
            when_awake(rule, rule.body[0].terms[0]) if len(rule.head) > 1 and is_local(rule) else rule for rule in rules
        ]
        types = {term: frozenset(marks) for marks, terms in _profiles(store, []) for term in terms}
        return Division(anchored, types, sorted(types))

    def is_open(predicate: Predicate) -> bool:
        return open_predicates is None or predicate in open_predicates

    @cache
    def spread(predicate: Predicate, position: int) -> int:
        select = f"SELECT count(DISTINCT a{position}) FROM fact2 WHERE p = {store.numbers[predicate]}"
        return int(store.database.rows(select)[0][0])

    hazards, grounded = find_hazards(rules, store.predicates(), is_open, spread)
    division = Division(grounded)
    features = list(dict.fromkeys(hazard.feature for hazard in hazards if hazard.feature))
    with Solver(budget) as solver:
        local = _LocalModels(store, solver, filter(is_local, rules), hazards, learner)
        for marks, terms in _profiles(store, features):
            classes = frozenset(mark for mark in marks if mark >= 0)
            division.types.update(dict.fromkeys(terms, classes))
            entailed = local.entailed(classes, [features[~mark] for mark in marks if mark < 0], wanted)
            if entailed is None:
                division.awake += terms
            else:
                division.entailed += [(predicate, term) for predicate in entailed for term in terms]
        division.chosen = local.chosen
    return division


def _profiles(store: Store, features: list[Feature]) -> list[tuple[list[int], list[int]]]:
    """Each set of classes and features that occurs, with its terms. Feature i is the mark ~i."""

    def number(predicate: Predicate | None) -> int:
        return -1 if predicate is None else _number(store, predicate)

    rows = [
        (~i, number(predicate), position, few, number(has), number(lacks))
        for i, (predicate, position, few, has, lacks) in enumerate(features)
    ]
    store.database.numbers("feature", ["mark", "p", "position", "few", "has", "lacks"], rows)
    term, other = (f"CASE WHEN position = {position} THEN a0 ELSE a1 END" for position in (0, 1))
    edges = f"SELECT mark, few, has, lacks, {term} AS term, {other} AS other FROM fact2 JOIN feature USING (p)"
    counted = f"""
        SELECT mark, few, term FROM ({edges})
        LEFT JOIN (SELECT * FROM fact1 SEMI JOIN feature ON fact1.p = has) h ON h.p = has AND h.a0 = other
        LEFT JOIN (SELECT * FROM fact1 SEMI JOIN feature ON fact1.p = lacks) l ON l.p = lacks AND l.a0 = other
        WHERE (has < 0 OR h.p IS NOT NULL) AND l.p IS NULL
    """
    marks = "SELECT a0 AS term, p AS mark FROM fact1"
    if features:
        marks += f" UNION ALL SELECT term, mark FROM ({counted}) GROUP BY term, mark, few HAVING count(*) > few"
    profiles = f"SELECT term, list_sort(list(mark)) AS marks FROM ({marks}) GROUP BY term"
    return store.database.rows(f"SELECT marks, list_sort(list(term)) FROM ({profiles}) GROUP BY marks ORDER BY marks")


def _number(store: Store, predicate: Predicate) -> int:
    return store.numbers[stored(predicate) if predicate.kind is Kind.TEST else predicate]


class _LocalModels:
    """The one-variable rules as propositional clauses, and each hazard as a clause that a selector switches on."""

    def __init__(
        self, store: Store, solver: Solver, rules: Iterable[Rule], hazards: list[Hazard], learner: Learner | None
    ) -> None:
        self.chosen: set[int] = set()
        self._store = store
        self._solver = solver
        self._learner = learner
        self._learnt = 0
        self._is_usable = True
        self._variables: dict[int, int] = {}
        self._classes: list[int] = [-1]
        """By variable, with -1 for a selector."""
        self._hazards: dict[Feature | None, list[tuple[int, frozenset[int] | None]]] = defaultdict(list)
        self._known: dict[tuple[frozenset[int], tuple[int, ...]], list[int] | None] = {}
        self._add_rules(rules)
        for hazard in hazards:
            self._classes.append(-1)
            selector = len(self._classes) - 1
            solver.add([-selector, *self._clause(hazard.unless, hazard.classes)])
            void_with = None if hazard.is_choice else frozenset(_number(store, p) for p in hazard.classes)
            self._hazards[hazard.feature].append((selector, void_with))

    def _variable(self, predicate: int) -> int:
        if predicate not in self._variables:
            self._variables[predicate] = len(self._classes)
            self._classes.append(predicate)
        return self._variables[predicate]

    def _clause(self, head: Iterable[Predicate], body: Iterable[Predicate]) -> list[int]:
        signed = ((1, head), (-1, body))
        return [sign * self._variable(_number(self._store, p)) for sign, predicates in signed for p in predicates]

    def _add_rules(self, rules: Iterable[Rule]) -> None:
        for rule in rules:
            self._is_usable &= is_local(rule)
            self._solver.add(self._clause((a.predicate for a in rule.head), (a.predicate for a in rule.body)))

    def entailed(self, classes: frozenset[int], features: list[Feature], wanted: Set[int]) -> list[int] | None:
        """The further wanted classes that the profile entails, or None if its members cannot sleep."""
        hazards = (hazard for feature in (None, *features) for hazard in self._hazards.get(feature, ()))
        selectors = tuple(selector for selector, void_with in hazards if void_with is None or not void_with <= classes)
        if (classes, selectors) not in self._known:
            self._known[classes, selectors] = self._decide(classes, selectors, wanted)
        return self._known[classes, selectors]

    def _decide(self, classes: frozenset[int], selectors: tuple[int, ...], wanted: Set[int]) -> list[int] | None:
        given = [self._variable(predicate) for predicate in sorted(classes)]
        if self._learner:
            self._learner.prepare(classes)
        model = self._model(classes, [*given, *selectors])
        if model is None:
            return None
        candidates = (model - classes) & wanted
        entailed = []
        while candidates:
            candidate = min(candidates)
            candidates.remove(candidate)
            denied = -self._variable(candidate)
            if (model := self._model(classes, [*given, *selectors, denied])) is not None:
                candidates &= model
            elif not self._is_usable or self._solver.solve([*given, denied]):
                return None
            else:
                entailed.append(candidate)
        return entailed

    def _model(self, classes: frozenset[int], assumptions: list[int]) -> set[int] | None:
        learner = self._learner
        while self._is_usable and self._solver.solve(assumptions):
            model = {self._classes[variable] for variable in self._solver.model()} - {-1}
            if learner:
                learner.check(model, self._learnt)
            if not learner or self._learnt == len(learner.rules):
                self.chosen |= model - classes
                return model
            self._add_rules(learner.rules[self._learnt :])
            self._learnt = len(learner.rules)
        return None
