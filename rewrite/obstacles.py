"""Why a group has no exact rewriting, in terms of the source axioms."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Program, Rule
from owl2dl.graphs import reachable
from owl2dl.notes import Sources
from owl2dl.rewrite.dependencies import disjunctive_predicates
from owl2dl.rewrite.fresh_names import FreshNames
from owl2dl.rewrite.groups.exact import rewrite_exactly
from owl2dl.rewrite.groups.layers import ChoiceGroup
from owl2dl.rewrite.groups.polarity import Polarity
from owl2dl.rewrite.papers.marking import find_marking
from owl2dl.rewrite.result import Group, Rewriting
from owl2dl.rewrite.rules import predicates_of, sources_of
from owl2dl.signature import SAME, Kind, Predicate

DEFAULT_STEPS = 3_000_000
_STEPS_PER_RULE = 25
Status = Literal["settled", "open", "marked"]


@dataclass(frozen=True, slots=True)
class Obstacle:
    group: Group
    sources: Sources
    """Axioms whose rules in the group, on their own, already have no exact rewriting."""
    rules: tuple[Rule, ...]
    minimal: bool
    """Whether each of those axioms is needed for that. If not, the budget ended first."""
    about_equality: bool
    """Whether the trouble is that a choice can make individuals equal, which unique names would rule out."""


def find_obstacles(rewriting: Rewriting, budget: Budget) -> list[Obstacle]:
    """An obstacle for each inexact group, but for those that are inexact only through another group's equalities."""
    inexact = [group for group in rewriting.groups if group.method is None]
    obstacles = []
    for group in sorted(inexact, key=lambda group: SAME not in group.open_predicates):
        about_equality = SAME in group.open_predicates and _is_blocked(group.rules, True, budget)
        if about_equality or _is_blocked(group.rules, False, budget):
            sources = _least_sources(group, about_equality, budget)
            rules = tuple(rule for rule in group.rules if rule.sources <= sources)
            obstacles.append(Obstacle(group, sources, rules, not budget.exhausted, about_equality))
        elif not any(obstacle.about_equality for obstacle in obstacles):
            # The method that was asked for fell short, though another would do.
            choices = tuple(rule for rule in group.rules if not rule.is_horn)
            obstacles.append(Obstacle(group, sources_of(choices), choices, False, SAME in group.open_predicates))
    return obstacles


def _is_blocked(rules: Sequence[Rule], about_equality: bool, budget: Budget) -> bool:
    budget.spend(_STEPS_PER_RULE * len(rules))
    opened = dict.fromkeys(sorted(disjunctive_predicates(rules)))
    group = ChoiceGroup(opened, [rule for rule in rules if any(atom.predicate in opened for atom in rule.atoms())])
    polarity = Polarity(group.rules, opened)
    if about_equality:
        return SAME in opened and SAME not in polarity.decided()
    goals = [predicate for predicate in opened if predicate.kind != Kind.INVENTED]
    return rewrite_exactly(group, polarity, goals, FreshNames(Program(tuple(rules))), budget) is None


def _least_sources(group: Group, about_equality: bool, budget: Budget) -> Sources:
    """The last axiom of the shortest prefix that blocks is needed. Keep it, and search the prefix before it."""
    needed: list[int] = []
    candidates = _nearest_first(group)

    def blocks(length: int) -> bool:
        axioms = {*needed, *candidates[:length]}
        return _is_blocked([rule for rule in group.rules if rule.sources <= axioms], about_equality, budget)

    while candidates:
        length = _shortest(blocks, len(candidates), budget)
        if length is None:
            break
        needed += candidates[max(length - 1, 0) : length]
        del candidates[max(length - 1, 0) :]
    return frozenset(needed + candidates)


def _shortest(blocks: Callable[[int], bool], longest: int, budget: Budget) -> int | None:
    """Doubling comes first, because short prefixes are the cheap ones to try. None if the budget ends."""
    low, high = 0, 0
    while high < longest and not budget.exhausted and not blocks(high):
        low, high = high + 1, min(2 * high + 1, longest)
    length = bisect_left(range(high), True, low, key=lambda length: budget.exhausted or blocks(length))
    return None if budget.exhausted else length


def _nearest_first(group: Group) -> list[int]:
    """The group's axioms, in order of their distance from equality or from the first choice."""
    opened = set(group.open_predicates)
    neighbours: dict[Predicate | Rule, list[Predicate | Rule]] = defaultdict(list)
    for rule in sorted(group.rules, key=lambda rule: len(rule.sources)):
        for predicate in filter(opened.__contains__, predicates_of([rule])):
            neighbours[rule].append(predicate)
            neighbours[predicate].append(rule)
    starts: Sequence[Predicate | Rule] = [SAME] if SAME in opened else [r for r in group.rules if not r.is_horn][:1]
    rules = [node for node in reachable(starts, neighbours) if not isinstance(node, Predicate)]
    return list(dict.fromkeys(source for rule in (*rules, *group.rules) for source in sorted(rule.sources)))


def predicate_statuses(rewriting: Rewriting) -> dict[Predicate, Status]:
    """Whether each predicate is settled or open, and if its group has a marking, whether that marks it."""
    statuses: dict[Predicate, Status] = dict.fromkeys(rewriting.program.notes.signature, "settled")
    for group in rewriting.groups:
        marking = find_marking(group.rules) or ()
        for predicate in group.open_predicates:
            statuses[predicate] = "marked" if predicate in marking else "open"
    return statuses
