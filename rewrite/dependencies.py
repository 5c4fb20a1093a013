"""The dependency graph, and the tests that read it: Definition 3.1 of Kaminski, Nenov and Cuenca Grau (DL 2014).

Only predicates matter here, so the clauses may have function symbols.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from owl2dl.graphs import reachable
from owl2dl.signature import THING, Predicate
from owl2dl.skolem.clauses import Clause

DependencyGraph = dict[Predicate, dict[Predicate, list[Clause]]]
"""For a body predicate and a head predicate, the clauses that label the edge between them."""


def dependency_graph(clauses: Iterable[Clause]) -> DependencyGraph:
    graph: DependencyGraph = {}
    for clause in clauses:
        heads = dict.fromkeys(atom.predicate for atom in clause.head if atom.predicate != THING)
        for source in dict.fromkeys(atom.predicate for atom in clause.body):
            edges = graph.setdefault(source, {})
            for target in heads:
                edges.setdefault(target, []).append(clause)
        for target in heads:
            graph.setdefault(target, {})
    return graph


def dependents(clauses: Iterable[Clause], start: Iterable[Predicate]) -> set[Predicate]:
    """The given predicates, and those to which the dependency graph has a path from them."""
    heads: dict[Predicate, list[Predicate]] = defaultdict(list)
    for head, body, _, _ in clauses:
        for premise, _ in body:
            heads[premise] += [predicate for predicate, _ in head]
    # owl:Thing holds of every individual already, so no path leads through it.
    heads.pop(THING, None)
    return reachable(start, heads).keys() - {THING}


def disjunctive_predicates(clauses: Sequence[Clause]) -> set[Predicate]:
    """The predicates that depend on a disjunctive clause. The others are the datalog predicates."""
    return dependents(clauses, (atom.predicate for clause in clauses if len(clause.head) > 1 for atom in clause.head))


def intensional_predicates(clauses: Iterable[Clause]) -> set[Predicate]:
    """The predicates of heads. A plain fact counts as data, as the papers keep facts out of programs."""
    return {a.predicate for clause in clauses if clause.body or len(clause.head) > 1 for a in clause.head} - {THING}


def nonlinear_clauses(clauses: Iterable[Clause], predicates: Collection[Predicate]) -> list[Clause]:
    """The clauses with two or more body atoms over the predicates.

    With the intensional predicates there are none in a linear program; with the disjunctive ones, in a weakly linear.
    """
    return [clause for clause in clauses if sum(atom.predicate in predicates for atom in clause.body) > 1]
