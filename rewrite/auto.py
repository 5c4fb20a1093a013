"""The default method: two layers, the best rewriting for each group of choices, and sound rules for the rest.

The layers read equality as an ordinary predicate. That is enough if equality is settled, since one individual can then
stand for all that equal it. It is also enough if propagation decides equality: there is then a model with no equalities
but the derived ones. Otherwise a choice can merge individuals, and so reach every predicate.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Rule
from owl2dl.notes import Gap, Notes, Reason
from owl2dl.rewrite.dependencies import disjunctive_predicates
from owl2dl.rewrite.equality import congruence_rules
from owl2dl.rewrite.fresh_names import FreshNames
from owl2dl.rewrite.groups.closure import HornClosure
from owl2dl.rewrite.groups.exact import by_probing, rewrite_exactly
from owl2dl.rewrite.groups.layers import VAST, ChoiceGroup, choice_groups
from owl2dl.rewrite.groups.polarity import Polarity
from owl2dl.rewrite.pruning import without_idle_helpers
from owl2dl.rewrite.result import Group, Outcome
from owl2dl.rewrite.rules import horn_part, predicates_of, share_of, sources_of
from owl2dl.rewrite.simplifying import simplify_disjunctions
from owl2dl.rewrite.sound.fallback import sound_rules
from owl2dl.rewrite.sound.merging import merging_rules, nominal_rules
from owl2dl.signature import SAME, Predicate

_SPARE_RULES, _RULES_PER_AXIOM, _LEAST_ROOM, _MOST_ROOM = 1000, 8, 400, 10_000
"""The rules on which no guarantee rests are cut short, to keep a program in proportion to its ontology."""


class _Part(NamedTuple):
    group: Group
    rules: list[Rule]


def rewrite_in_layers(
    rules: Sequence[Rule], notes: Notes, is_goal: Callable[[Predicate], bool], names: FreshNames, budget: Budget
) -> Outcome:
    rules = [*rules, *nominal_rules(rules)]
    # The analysis gets only a share, so that a large program leaves steps for the sound rules.
    with share_of(budget, budget.left // 2) as share:
        closure = HornClosure(rules, share)
        rules = simplify_disjunctions(rules, closure, share)
        groups = sorted(choice_groups(rules, closure, share), key=lambda group: len(group.rules))
    merging = next((group for group in groups if SAME in group.open_predicates), None)
    equality = None if merging is None or merging.is_vast else Polarity(merging.rules, merging.open_predicates)
    merges_freely = merging is not None and (equality is None or SAME not in equality.decided())

    def rewritten(group: ChoiceGroup, room: int) -> _Part:
        goals = list(filter(is_goal, group.open_predicates))
        if group is merging and merges_freely:
            derived = list(merging_rules(group, rules, notes.signature, names, room))
            derived += sound_rules(group, closure, names, budget, max(room - len(derived), 0))
            return _Part(_described(group, None, {*goals, SAME}, finds_clashes=False), derived)
        if group.is_vast:
            derived = sound_rules(group, closure, names, budget, room)
            return _Part(_described(group, None, goals, finds_clashes=False), derived)
        polarity = equality if equality and group is merging else Polarity(group.rules, group.open_predicates)
        if group is not merging and (exact := rewrite_exactly(group, polarity, goals, names, budget)):
            return _Part(_described(group, exact.method), exact.rules)
        decided = polarity.decided(SAME if group is merging else None)
        undecided, finds_clashes = [goal for goal in goals if goal not in decided], not polarity.halves()
        derived = sound_rules(group, closure, names, budget)
        if group is merging:
            derived += merging_rules(group, rules, notes.signature, names, room)
        method = "shifting" if finds_clashes and not undecided else None
        return _Part(_described(group, method, undecided, finds_clashes=finds_clashes), derived)

    parts: list[_Part] = []
    room = _SPARE_RULES + _RULES_PER_AXIOM * (len(notes.axioms) or len(rules)) - len(rules)
    for group in sorted(groups, key=lambda group: group is merging):
        parts.append(rewritten(group, min(max(room, _LEAST_ROOM), _MOST_ROOM)))
        room -= len(parts[-1].rules)
    inexact = [part.group for part in parts if part.group.method is None]
    may_probe = inexact and merging and not merges_freely and len(rules) <= VAST
    if may_probe and (outcome := _with_explicit_equality(rules, notes, is_goal, names)):
        return outcome
    derived = [rule for part in parts for rule in part.rules]
    # Free merging is the one cause worth naming, since it reaches every predicate.
    gaps = [_gap_of(group) for group in inexact if SAME in group.undecided or not merges_freely]
    return _outcome(rules, derived, gaps, [part.group for part in parts], names)


def _outcome(
    premises: Sequence[Rule], derived: Sequence[Rule], gaps: list[Gap], groups: Sequence[Group], names: FreshNames
) -> Outcome:
    """The Horn layer, and those of the derived rules that add to it."""
    horn_rules = horn_part(premises)
    heads = {rule.head for rule in derived}
    known = {(rule.head, rule.body) for rule in horn_rules if rule.head in heads}
    added = without_idle_helpers([rule for rule in derived if (rule.head, rule.body) not in known], names)
    return Outcome(horn_rules + added, gaps, tuple(groups), premises)


def _described(
    group: ChoiceGroup, method: str | None, undecided: Iterable[Predicate] = (), *, finds_clashes: bool = True
) -> Group:
    opened = tuple(sorted(group.open_predicates))
    return Group(opened, method, tuple(group.rules), tuple(sorted(undecided)), finds_clashes)


def _gap_of(group: Group) -> Gap:
    sources = sources_of(rule for rule in group.rules if not rule.is_horn)
    if SAME in group.undecided:
        detail = "a choice can make individuals equal, and equality reaches every predicate"
        return Gap(Reason.NO_REWRITING, detail, sources, None, final=True)
    detail = "no exact rewriting was found for these choices"
    writes = frozenset(group.undecided)
    return Gap(Reason.NO_REWRITING, detail, sources, writes, final=True, hides_clashes=not group.finds_clashes)


def _with_explicit_equality(
    rules: Sequence[Rule], notes: Notes, is_goal: Callable[[Predicate], bool], names: FreshNames
) -> Outcome | None:
    """Probe the whole program as one group, with the axioms of equality, for the goals whose proofs need a merge."""
    axioms = dict.fromkeys(congruence_rules([*predicates_of(rules), *notes.signature]))
    whole = [*rules, *axioms]
    opened = dict.fromkeys(sorted(disjunctive_predicates(whole)))
    group = ChoiceGroup(opened, [rule for rule in whole if any(atom.predicate in opened for atom in rule.atoms())])
    exact = by_probing(group, Polarity(group.rules, opened), list(filter(is_goal, opened)), names)
    if exact is None:
        return None
    derived = [rule for rule in exact.rules if rule not in axioms]
    return _outcome(rules, derived, [], [_described(group, exact.method)], names)
