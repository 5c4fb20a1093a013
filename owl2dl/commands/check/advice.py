"""What would make more of an ontology exact. Each suggestion is tried, by compiling again, before it is made."""

from __future__ import annotations

import gc
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any, NamedTuple

from owl2dl.budget import Budget
from owl2dl.context import Context
from owl2dl.ddlog.guarantee import guarantee_of
from owl2dl.ddlog.program import Program
from owl2dl.graphs import reachable
from owl2dl.load.model.ontology import Ontology
from owl2dl.lookup import display_name, labelled_axiom
from owl2dl.notes import Gap, Reason
from owl2dl.options import Options
from owl2dl.phrases import listed
from owl2dl.pipeline import Stages, Vocabulary, enter, to_datalog
from owl2dl.signature import BUILT_IN, Kind, Predicate

MOST_NAMES = 12
_MOST_AXIOMS_TRIED = 6
_STEPS_FOR_ALL_TRIALS = 6_000_000
_STEPS_PER_CLAUSE = 40
"""For the passes that count no steps of their own."""
_MOST_OF_THE_VOCABULARY = 0.25


class Score(NamedTuple):
    exact: int
    finds_every_clash: bool


@dataclass(frozen=True)
class Advice:
    change: str
    score: Score
    given: tuple[str, ...] = ()
    """The options of earlier suggestions, which this one was tried with."""
    axiom: str = ""
    unused: tuple[str, ...] = ()
    """All that the data must not use, of which `change` may name only some."""


def score_of(program: Program) -> Score:
    guarantee = guarantee_of(program)
    return Score(len(program.notes.signature) - len(guarantee.inexact), guarantee.finds_every_clash)


def advise(stages: Stages, context: Context, vocabulary: Vocabulary | None) -> Iterator[Advice]:
    """The options that help, each on top of the last; then changes to the data or the ontology on top of those.

    The options are always tried, and the rest for as long as a budget lasts.
    """
    if (ontology := stages.ontology) is None:
        return
    best, options, score = stages, context.options, score_of(stages.program)
    budget = context.budget(_STEPS_FOR_ALL_TRIALS)
    given: tuple[str, ...] = ()
    trials = count(1)
    perfect = Score(len(stages.notes.signature), True)

    def attempt(changed: Ontology, options: Options, data: Vocabulary | None) -> tuple[Stages, Score]:
        context.progress(f"compiling again, with change {next(trials)}")
        # The collector is off, and the last trial's cycles can be as large as the ontology.
        gc.collect(0)
        granted: list[tuple[int, Budget]] = []
        metered = replace(
            context.aside(replace(options, check=False)), watch=lambda one: granted.append((one.left, one))
        )
        trial = to_datalog(enter(changed, metered), metered, data)
        assert trial.clauses
        budget.spend(_STEPS_PER_CLAUSE * len(trial.clauses.clauses) + sum(steps - one.left for steps, one in granted))
        return trial, score_of(trial.program)

    flags = [
        ("ignore_missing_imports", bool(ontology.missing_imports), "if the missing imports do not matter to you"),
        ("unique_names", True, "if different names always denote different individuals"),
    ]
    for name, may_help, condition in flags:
        if may_help and score < perfect and not getattr(options, name):
            settings: dict[str, Any] = {name: True}
            trial, gain = attempt(ontology, replace(options, **settings), vocabulary)
            flag = "--" + name.replace("_", "-")
            if gain > score:
                yield Advice(f"Pass {flag}, {condition}", gain, given)
            # Missing imports hide every other cause, so later trials ignore them even if that alone is no gain.
            if gain > score or name == "ignore_missing_imports":
                best, options, score, given = trial, replace(options, **settings), gain, (*given, flag)
    if score == perfect:
        return
    if vocabulary is None and (unused := _entrances(best)):
        _, gain = attempt(ontology, options, frozenset(best.notes.signature).difference(unused))
        if gain > score:
            names = tuple(display_name(predicate.name, best.notes) for predicate in unused)
            yield Advice(
                f"Pass --data FILE, if your data never uses {listed(names, MOST_NAMES)}", gain, given, unused=names
            )
    changes = []
    for position in _suspects(best)[:_MOST_AXIOMS_TRIED]:
        if not budget.exhausted:
            fewer = replace(ontology, axioms=ontology.axioms[:position] + ontology.axioms[position + 1 :])
            if (gain := attempt(fewer, options, vocabulary)[1]) > score:
                changes.append(Advice("Remove this axiom", gain, given, labelled_axiom(position, best.notes)))
    yield from sorted(changes, key=lambda advice: advice.score, reverse=True)


def _worst_first(stages: Stages) -> list[Gap]:
    """Among gaps that reach equally far, one with few axioms is the easier to close."""
    everything = len(stages.notes.signature)
    gaps = [gap for gap in stages.notes.gaps if gap.sources and gap.reason is not Reason.NOT_QUERIED]
    return sorted(gaps, key=lambda gap: (-(everything if gap.writes is None else len(gap.writes)), len(gap.sources)))


def _suspects(stages: Stages) -> list[int]:
    """The first axiom of each gap, then the second of each, and so on."""
    turns = [(turn, position) for gap in _worst_first(stages) for turn, position in enumerate(sorted(gap.sources))]
    return list(dict.fromkeys(position for _, position in sorted(turns, key=lambda pair: pair[0])))


def _entrances(stages: Stages) -> Sequence[Predicate]:
    """A few classes and properties without which data cannot set off the axioms of the worst gaps."""
    assert stages.clauses
    clauses, signature = stages.clauses.clauses, frozenset(stages.notes.signature)
    # To stop a clause it is enough to stop one of its conditions, and a class is the more likely to be avoidable.
    feeders: dict[Predicate, list[Predicate]] = defaultdict(list)
    guards: dict[int, list[Predicate]] = defaultdict(list)
    for clause in clauses:
        conditions = [
            a.predicate for a in clause.body if a.predicate not in BUILT_IN and a.predicate.kind is not Kind.TEST
        ]
        for guard in sorted(conditions, key=lambda predicate: predicate.arity)[:1]:
            for atom in clause.head:
                feeders[atom.predicate].append(guard)
            for source in clause.sources:
                guards[source].append(guard)
    unused: set[Predicate] = set()
    for gap in _worst_first(stages):
        starts = [guard for source in gap.sources for guard in guards[source]]
        if len(more := unused | signature.intersection(reachable(starts, feeders))) <= _MOST_OF_THE_VOCABULARY * len(
            signature
        ):
            unused = more
    return sorted(unused)
