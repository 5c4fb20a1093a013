"""Edges from unnamed individuals to listed ones.

Such an edge shows in no result, so it matters only that some listed individual suits its other end. The unnamed
individual makes a *request* for one with and without certain classes, and its ancestors hand that up to a named
individual. Where classes do not say enough, it raises a flag instead, and nothing is called exact if that can be true.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from owl2dl.normalise.forms import AtLeast, Inclusion, SomeImplies
from owl2dl.notes import NO_SOURCES, Gap, Reason, Sources
from owl2dl.rewrite.closed.draft import Draft, Split
from owl2dl.rewrite.closed.hierarchy import Hierarchy
from owl2dl.signature import THING, Predicate
from owl2dl.skolem.clauses import Atom, Term, X, Y

MOST_CONDITIONS = 6
"""For one existential. Each subset of them is a request."""
MOST_REQUESTS = 400
UNFOLLOWED = "an unnamed individual can need an edge to a listed one, and what follows from that edge is not decided"


class Condition(NamedTuple):
    """If the parent is in its class, the successor must be in its own; or, with `lacks`, the same for being outside."""

    parent: Predicate | None
    """None if the condition always applies."""
    successor: Predicate
    lacks: bool


def add_requests(
    draft: Draft,
    hierarchy: Hierarchy,
    splits: Sequence[Split],
    made: Sequence[tuple[AtLeast, Sources]],
    anchors: Mapping[Predicate, Sequence[Term]],
) -> None:
    """`splits` are those that an unnamed individual can have. Also adds the axioms that make unnamed individuals."""
    unnamed = draft.names.invent("unnamed")
    raised: list[Predicate] = []
    unfollowed = []
    for split in splits:
        conditions = list(dict.fromkeys(_conditions(split, hierarchy)))
        always = [condition for condition in conditions if condition.parent is None]
        sometimes = [condition for condition in conditions if condition.parent is not None]
        is_many = len(sometimes) > MOST_CONDITIONS or len(raised) + 2 ** len(sometimes) > MOST_REQUESTS
        if split.candidates and (is_many or not split.is_single or not hierarchy.is_plain(split.role)):
            unfollowed.append(split)
            continue
        for size in range(len(sometimes) + 1 if split.candidates else 1):
            for some in combinations(sometimes, size):
                # Any listed member of an anchor answers a request for no more than that.
                if always or some or not split.candidates or not anchors.get(split.filler):
                    raised.append(_request(draft, split, unnamed, [*always, *some]))
    if unfollowed:
        raised.append(flag := draft.shared("unfollowed"))
        for split in unfollowed:
            draft.add(Inclusion((split.cases[0], unnamed), (flag,)), split.sources)
        sources = NO_SOURCES.union(*(split.sources for split in unfollowed))
        draft.gaps.append(Gap(Reason.NOMINAL, UNFOLLOWED, sources, reads=frozenset({flag})))

    marked: dict[Predicate, Predicate] = {}
    for minimum, sources in made:
        if raised and minimum.filler not in marked:
            marked[minimum.filler] = draft.below([minimum.filler, unnamed], sources)
        draft.add(replace(minimum, filler=marked.get(minimum.filler, minimum.filler)), sources)
    for request in raised:
        carried = draft.names.invent("carries")
        draft.add(Inclusion((request, unnamed), (carried,)), NO_SOURCES)
        for role in dict.fromkeys(minimum.role for minimum, _ in made):
            draft.add(SomeImplies(role, carried, request), NO_SOURCES)


def _conditions(split: Split, hierarchy: Hierarchy) -> Iterator[Condition]:
    """What holds whichever successor is chosen is left to the existential itself."""
    told = {THING, *hierarchy.above(split.filler)}
    for role in hierarchy.roles_above(split.role):
        for axiom in hierarchy.along.get(role, ()):
            if axiom.filler not in told and axiom.conclusion != THING:
                yield Condition(axiom.conclusion, axiom.filler, lacks=True)
        for axiom in hierarchy.along.get(role.inverted(), ()):
            if axiom.conclusion is not None and axiom.conclusion not in told:
                yield Condition(None if axiom.filler == THING else axiom.filler, axiom.conclusion, lacks=False)


def _request(draft: Draft, split: Split, unnamed: Predicate, conditions: Sequence[Condition]) -> Predicate:
    sources = split.sources
    request, answers = draft.shared("requests", split.filler), draft.input("answers", split.filler)
    inside, outside = ([c.parent for c in conditions if c.parent and c.lacks == lacks] for lacks in (False, True))
    draft.add(Inclusion((split.cases[0], unnamed, *dict.fromkeys(inside)), (request, *dict.fromkeys(outside))), sources)
    for _, name, lacks in (Condition(None, split.filler, lacks=False), *conditions):
        if name != THING:
            draft.add(Inclusion((answers, name), ()) if lacks else Inclusion((answers,), (name,)), sources)
    draft.rules += draft.choices.rules(Atom(answers, (Y,)), [Atom(request, (X,))], split.candidates, sources)
    return request
