"""Cutting the clauses down to those that can matter, before resolution starts."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from owl2dl.ddlog.prepare.parts import function_of
from owl2dl.ddlog.program import lost_individuals
from owl2dl.graphs import reachable
from owl2dl.notes import Gap, Reason
from owl2dl.signature import BUILT_IN, SAME, Kind, Predicate
from owl2dl.skolem.clauses import Clause, ClauseSet


def derivable(clauses: Sequence[Clause], given: Iterable[Predicate]) -> tuple[set[Predicate], list[Clause]]:
    """The predicates that can get a fact from facts about the given ones, and the clauses that can fire."""
    reached = set(given)
    waiting: dict[Predicate, list[int]] = defaultdict(list)
    lacking = []
    for position, clause in enumerate(clauses):
        wanted = {atom.predicate for atom in clause.body if not atom.predicate.is_worked_out} - reached
        lacking.append(len(wanted))
        for predicate in wanted:
            waiting[predicate].append(position)
    ready = [position for position, count in enumerate(lacking) if not count]
    for position in ready:
        for atom in clauses[position].head:
            reached.add(atom.predicate)
            for other in waiting.pop(atom.predicate, ()):
                lacking[other] -= 1
                if not lacking[other]:
                    ready.append(other)
    return reached, [clause for clause, count in zip(clauses, lacking, strict=True) if not count]


def narrow_to_data(clause_set: ClauseSet, vocabulary: frozenset[Predicate]) -> ClauseSet:
    """Keep what can fire on data that uses only this vocabulary, and the gaps that such data can meet."""
    notes = clause_set.notes
    live: list[Gap] = []
    while True:
        written = (predicate for gap in live for predicate in gap.writes or ())
        reached, clauses = derivable(clause_set.clauses, (*vocabulary, *BUILT_IN, *written))
        met = [gap for gap in notes.gaps if not gap.reads or not gap.reads.isdisjoint(reached)]
        if len(met) == len(live):
            return ClauseSet(tuple(clauses), replace(notes, gaps=tuple(live), data_signature=vocabulary))
        live = met


def narrow_to_queries(clause_set: ClauseSet, queries: frozenset[Predicate]) -> ClauseSet:
    """Keep what can derive a queried fact, or rule out a case on the way to one."""
    clauses = clause_set.clauses
    # A node is a predicate that is needed, a clause that is kept, or ("case", P) for a P that a kept choice can derive.
    needs: dict[object, list[object]] = defaultdict(list)
    for position, clause in enumerate(clauses):
        body = [atom.predicate for atom in clause.body]
        head = [atom.predicate for atom in clause.head]
        needs[position] += body
        for predicate in head:
            needs[predicate].append(position)
            if len(head) > 1:
                needs[position].append(("case", predicate))
        for predicate in body:
            needs["case", predicate] += [position, *(("case", derived) for derived in head)]
        if function := function_of(clause):
            needs[function].append(position)
            needs[position].append(function)
        # What is known of values is not written in the clauses, so those of one data property stay together,
        # and whatever a test derives may be one of several cases.
        data = [predicate for predicate in body + head if predicate.kind is Kind.DATA_PROPERTY]
        for predicate in data:
            needs[predicate].append(position)
            needs[position].append(predicate)
        if any(predicate.kind is Kind.TEST for predicate in body):
            needs[position] += (("case", predicate) for predicate in head)
    needs["case", SAME] += range(len(clauses))
    kept = reachable([*queries, SAME], needs)
    notes = clause_set.notes
    others = frozenset(notes.signature) - queries
    gap = Gap(Reason.NOT_QUERIED, "only the queried predicates were compiled", writes=others, final=True)
    narrowed = tuple(clause for position, clause in enumerate(clauses) if position in kept)
    notes = notes.with_gaps(gap) if len(narrowed) < len(clauses) else notes
    return ClauseSet((*narrowed, *lost_individuals(clauses, narrowed)), notes)
