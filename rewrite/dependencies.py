"""The dependency graph, and the tests that read it: Definition 3.1 of Kaminski, Nenov and Cuenca Grau (DL 2014).

Only predicates matter here, so the clauses may have function symbols.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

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


def reachable(clauses: Iterable[Clause], start: Iterable[Predicate]) -> set[Predicate]:
    """The given predicates, and those to which the dependency graph has a path from them."""
    readers: dict[Predicate, list[Clause]] = defaultdict(list)
    for clause in clauses:
        for atom in clause.body:
            readers[atom.predicate].append(clause)
    reached = set(start) - {THING}
    pending = list(reached)
    while pending:
        for clause in readers.get(pending.pop(), ()):
            for atom in clause.head:
                if atom.predicate not in reached and atom.predicate != THING:
                    reached.add(atom.predicate)
                    pending.append(atom.predicate)
    return reached


def disjunctive_predicates(clauses: Sequence[Clause]) -> set[Predicate]:
    """The predicates that depend on a disjunctive clause. The others are the datalog predicates."""
    return reachable(clauses, (atom.predicate for clause in clauses if len(clause.head) > 1 for atom in clause.head))


def intensional_predicates(clauses: Iterable[Clause]) -> set[Predicate]:
    """The predicates of heads. A plain fact counts as data, as the papers keep facts out of programs."""
    return {a.predicate for clause in clauses if clause.body or len(clause.head) > 1 for a in clause.head} - {THING}


def nonlinear_clauses(clauses: Iterable[Clause], predicates: Collection[Predicate]) -> list[Clause]:
    """The clauses with two or more body atoms over the predicates.

    With the intensional predicates there are none in a linear program; with the disjunctive ones, in a weakly linear.
    """
    return [clause for clause in clauses if sum(atom.predicate in predicates for atom in clause.body) > 1]
