"""Abstraction: deciding most individuals of large data by their profile, so that the solver sees only the rest.

A profile is an individual's classes in the lower bound, with the features of its edges. Its members stay *abstract*
if the one-variable rules have models that avoid every interaction with other individuals, and those models agree on
nothing but what the rules entail. Any of these models then fits beside any model of the other individuals. The rest
are *concrete*. Refinement makes an individual concrete once the solver derives something about it.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence, Set
from dataclasses import dataclass, field

from owl2dl.budget import Budget
from owl2dl.ddlog.guarantee import Dependents
from owl2dl.ddlog.program import Program, Rule
from owl2dl.run.choices.colourings import Star, find_colourings, mark_stars
from owl2dl.run.choices.grounding import when_concrete
from owl2dl.run.choices.interactions import Feature, find_interactions
from owl2dl.run.choices.local_models import LocalModels, Verdict
from owl2dl.run.choices.missing_rules import Learner
from owl2dl.run.choices.solver import Solver
from owl2dl.run.horn.matching import is_local
from owl2dl.run.horn.store import Fact, Store
from owl2dl.signature import SAME, THING, Predicate

FEW_INDIVIDUALS = 400
"""Up to this many are all left to the solver, and five times as many if most have a profile of their own."""
Verdicts = dict[Hashable, dict[Hashable, Verdict | None]]
"""What one set of rules has said of each profile, under each set of interactions. It outlasts a change of the data."""


@dataclass(slots=True)
class Division:
    rules: list[Rule]
    """The rules to ground."""
    types: dict[int, frozenset[int]] = field(default_factory=dict)
    """Each term's classes in the lower bound."""
    concrete: list[int] = field(default_factory=list)
    doubtful: list[tuple[Verdict, list[int]]] = field(default_factory=list)
    """Those who can stay abstract only if their doubts are dispelled in another way."""
    entailed: list[Fact] = field(default_factory=list)
    """What the abstract individuals have in every model, beyond the lower bound."""
    chosen: set[int] = field(default_factory=set)
    """The classes that some abstract individual's model adds."""


def divide(
    store: Store,
    rules: Sequence[Rule],
    wanted: Set[int],
    learner: Learner | None,
    budget: Budget,
    verdicts: Verdicts,
) -> Division:
    individuals = store.database.rows(f"SELECT count(*) FROM fact1 WHERE p = {store.numbers[THING]}")[0][0]
    profiles = _profiles(store, [], with_stars=False) if individuals <= 5 * FEW_INDIVIDUALS else []
    if individuals <= max(FEW_INDIVIDUALS, 2 * len(profiles)):
        anchored = [
            when_concrete(rule, rule.body[0].terms[0]) if len(rule.head) > 1 and is_local(rule) else rule
            for rule in rules
        ]
        types = {term: frozenset(marks) for marks, terms in profiles for term in terms}
        return Division(anchored, types, sorted(types))

    # Equality makes an individual concrete, so what it derives is not open for an abstract one.
    without_equality = tuple(rule for rule in rules if all(atom.predicate != SAME for atom in rule.head))
    choices = {atom.predicate for rule in rules if len(rule.head) > 1 for atom in rule.head} - {SAME}
    open_predicates = None if learner else Dependents(Program(without_equality)).of(choices)

    def is_open(predicate: Predicate) -> bool:
        return open_predicates is None or predicate in open_predicates

    ends = "SELECT p, count(DISTINCT a0), count(DISTINCT a1) FROM fact2 GROUP BY p"
    spreads = {store.numbers.predicates[number]: counts for number, *counts in store.database.rows(ends)}

    def spread(predicate: Predicate, position: int) -> int:
        return int(spreads[predicate][position]) if predicate in spreads else 0

    colourings = find_colourings(rules, store.predicates())
    interactions, grounded = find_interactions(rules, colourings, is_open, spread)
    division = Division(grounded)
    features = list(dict.fromkeys(interaction.feature for interaction in interactions if interaction.feature))
    stars = mark_stars(store, list(colourings.values()), first=len(features))
    marked: list[Feature | Star] = [*features, *stars]
    # A learner's rules grow as it goes.
    known = {} if learner else verdicts.setdefault((tuple(interactions), frozenset(wanted)), {})
    with Solver(budget) as solver:
        local = LocalModels(store, solver, filter(is_local, rules), interactions, learner)
        for marks, terms in _profiles(store, features, with_stars=bool(stars)):
            classes = frozenset(mark for mark in marks if mark >= 0)
            division.types.update(dict.fromkeys(terms, classes))
            profile = classes, tuple([marked[~mark] for mark in marks if mark < 0])
            if profile not in known:
                known[profile] = local.verdict(*profile, wanted)
            if (verdict := known[profile]) is None:
                division.concrete += terms
                continue
            division.chosen |= verdict.chosen
            division.entailed += [(predicate, term) for predicate in verdict.entailed for term in terms]
            if verdict.doubts:
                division.doubtful.append((verdict, terms))
    return division


def _profiles(store: Store, features: list[Feature], with_stars: bool) -> list[tuple[list[int], list[int]]]:
    """Each set of classes and features that occurs, with its terms. Feature i is the mark ~i."""

    def number(predicate: Predicate | None) -> int:
        return -1 if predicate is None else store.number(predicate)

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
    if with_stars:
        marks += " UNION ALL SELECT term, mark FROM star_mark"
    profiles = f"SELECT term, list_sort(list(mark)) AS marks FROM ({marks}) GROUP BY term"
    return store.database.rows(f"SELECT marks, list_sort(list(term)) FROM ({profiles}) GROUP BY marks ORDER BY marks")
