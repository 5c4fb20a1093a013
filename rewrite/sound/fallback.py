"""Sound rules for a group that has no exact rewriting."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Rule
from owl2dl.rewrite.fresh_names import FreshNames
from owl2dl.rewrite.groups.closure import HornClosure, derivation
from owl2dl.rewrite.groups.layers import ChoiceGroup
from owl2dl.rewrite.groups.shifting import shifted_rules
from owl2dl.rewrite.groups.splitting import split_heads
from owl2dl.rewrite.rules import share_of
from owl2dl.rewrite.sound.cases import common_consequences
from owl2dl.rewrite.sound.classifying import nested_consequences
from owl2dl.signature import Predicate
from owl2dl.skolem.clauses import Atom, Term

_SHORTCUT_STEPS = 60_000
_CLASSIFYING_STEPS = 250_000
_CASE_STEPS = 200_000
MOST_SHIFTED = 40_000
"""Shifting makes about four rules of each, and many more of one with many variables."""
MOST_VARIABLES = 4


def sound_rules(group: ChoiceGroup, closure: HornClosure, names: FreshNames, budget: Budget) -> list[Rule]:
    """Shifting is never cut short, because the predicates that it decides are called exact."""
    with share_of(budget, _CLASSIFYING_STEPS + 20 * len(group.rules)) as part:
        nested = list(nested_consequences(group, closure, part))
    with share_of(budget, _SHORTCUT_STEPS) as part, closure.charging(part):
        shortcuts = list(_shortcuts(group, closure, part))
    # The Horn layer already derives what a shortcut does going forwards.
    redundant = set(shortcuts)
    split = split_heads(ChoiceGroup(group.open_predicates, group.rules + shortcuts + nested), names)
    rules = [rule for rule in shifted_rules(split, names) if rule not in redundant]
    return rules + _rules_by_cases(group, closure, names, budget)


def cheap_sound_rules(group: ChoiceGroup, closure: HornClosure, names: FreshNames, budget: Budget) -> list[Rule]:
    """For a group where no guarantee rests on shifting, so that it can be cut short."""
    if len(group.rules) > MOST_SHIFTED:
        return _rules_by_cases(group, closure, names, budget)
    narrow = [rule for rule in group.rules if not rule.is_horn or len(rule.variables()) <= MOST_VARIABLES]
    return sound_rules(ChoiceGroup(group.open_predicates, narrow), closure, names, budget)


def _rules_by_cases(group: ChoiceGroup, closure: HornClosure, names: FreshNames, budget: Budget) -> list[Rule]:
    with share_of(budget, _CASE_STEPS) as part, closure.charging(part):
        return list(common_consequences(group, closure, names, part))


def _shortcuts(group: ChoiceGroup, closure: HornClosure, budget: Budget) -> Iterator[Rule]:
    """Where one disjunct gives several atoms of a body, the rule with the disjunct in their place.

    Refutations and cases follow one open atom at a time, and would take the others for unproved.
    """
    givers: dict[Predicate, dict[Predicate, None]] = defaultdict(dict)
    for disjunct in dict.fromkeys(atom.predicate for rule in group.rules if not rule.is_horn for atom in rule.head):
        if disjunct.arity == 1:
            for code in closure.close((closure.number(disjunct),)):
                givers[closure.predicate(code)][disjunct] = None
    for rule in sorted(group.rules, key=lambda rule: len(rule.head + rule.body)):
        classes: dict[Term, list[Atom]] = defaultdict(list)
        for atom in rule.body:
            if len(atom.terms) == 1 and atom.predicate in group.open_predicates:
                classes[atom.terms[0]].append(atom)
        for term, atoms in classes.items():
            if len(atoms) < 2:
                continue
            given: dict[Predicate, list[Atom]] = defaultdict(list)
            for atom in atoms:
                for disjunct in givers[atom.predicate]:
                    given[disjunct].append(atom)
            if not budget.spend(len(given)):
                return
            for disjunct, covered in given.items():
                closed = closure.close((closure.number(disjunct),))
                if len(covered) > 1 and not _is_inherited(disjunct, covered, given, closure) and budget.spend(100):
                    sources = [derivation(closed, closure.number(atom.predicate))[1] for atom in covered]
                    body = (Atom(disjunct, (term,)), *(atom for atom in rule.body if atom not in covered))
                    if set(body).isdisjoint(rule.head):
                        yield Rule(rule.head, body, rule.sources.union(*sources))


def _is_inherited(
    disjunct: Predicate, covered: list[Atom], given: dict[Predicate, list[Atom]], closure: HornClosure
) -> bool:
    """Whether a more general disjunct gives the same atoms, so that its shortcut serves for both."""
    own = closure.number(disjunct)
    return any(
        given.get(closure.predicate(code)) == covered and own not in closure.close((code,))
        for code in closure.close((own,))
    )
