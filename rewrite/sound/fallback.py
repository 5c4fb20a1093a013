"""Sound rules for a group that has no exact rewriting."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Set
from itertools import islice

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Rule
from owl2dl.rewrite.fresh_names import FreshNames
from owl2dl.rewrite.groups.closure import HornClosure, derivation
from owl2dl.rewrite.groups.layers import ChoiceGroup
from owl2dl.rewrite.groups.shifting import shifted_rules, shifted_size
from owl2dl.rewrite.groups.splitting import split_heads
from owl2dl.rewrite.rules import share_of
from owl2dl.rewrite.sound.cases import common_consequences
from owl2dl.rewrite.sound.classifying import nested_consequences
from owl2dl.signature import Kind, Predicate
from owl2dl.skolem.clauses import Atom, Term

_SHORTCUT_STEPS = 60_000
_CLASSIFYING_STEPS = 250_000
_CASE_STEPS = 200_000
_MOST_VARIABLES = 4
_MOST_OPEN_PREMISES = 2


def sound_rules(
    group: ChoiceGroup, closure: HornClosure, names: FreshNames, budget: Budget, room: int | None = None
) -> list[Rule]:
    """Shifting and reasoning by cases.

    Without `room`, every rule is shifted, so that the predicates that unit propagation decides are exact. With it, only
    those are shifted that are most likely to add a fact, and the result has about that many rules at most.
    """
    if room is not None and group.is_vast:
        group = _nearest_to_choices(group, set(), room)
    with share_of(budget, _CLASSIFYING_STEPS + 20 * len(group.rules)) as part:
        nested = list(nested_consequences(group, closure, part))
    with share_of(budget, _SHORTCUT_STEPS) as part, closure.charging(part):
        shortcuts = list(_shortcuts(group, closure, part))
    with share_of(budget, _CASE_STEPS) as part, closure.charging(part):
        cases = list(islice(common_consequences(group, closure, names, part), None if room is None else room // 4))
    split = split_heads(ChoiceGroup(group.open_predicates, group.rules + shortcuts + nested), names)
    if room is not None:
        split = _nearest_to_choices(split, set(nested), room - len(cases))
    # The Horn layer already derives what a shortcut does going forwards.
    redundant = set(shortcuts)
    return [rule for rule in shifted_rules(split, names) if rule not in redundant] + cases


def _is_promising(rule: Rule, group: ChoiceGroup) -> bool:
    """To refute one premise of a Horn rule, shifting must first have proved all the other open ones."""
    if not rule.is_horn:
        return True
    hidden = [a for a in rule.body if a.predicate in group.open_predicates and a.predicate.kind == Kind.INVENTED]
    return len(hidden) <= _MOST_OPEN_PREMISES and len(rule.variables()) <= _MOST_VARIABLES


def _nearest_to_choices(group: ChoiceGroup, preferred: Set[Rule], room: int) -> ChoiceGroup:
    """As many of the rules as can be shifted in that room: the choices, and then the fewest steps from a disjunct."""
    rules = group.rules
    readers: dict[Predicate, list[int]] = defaultdict(list)
    for position, rule in enumerate(rules):
        for predicate, _ in rule.body:
            readers[predicate].append(position)
    starts = [position for position, rule in enumerate(rules) if not rule.is_horn or rule in preferred]
    layer = sorted(starts, key=lambda position: len(rules[position].head + rules[position].body))
    kept: set[int] = set()
    while layer and room > 0:
        taken = []
        for position in layer:
            if room > 0 and position not in kept and _is_promising(rules[position], group):
                room -= shifted_size(rules[position], group)
                kept.add(position)
                taken.append(rules[position])
        layer = [position for rule in taken for atom in rule.head for position in readers.pop(atom.predicate, ())]
    return ChoiceGroup(group.open_predicates, [rules[position] for position in sorted(kept)])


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
