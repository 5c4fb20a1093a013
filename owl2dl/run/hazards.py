"""What an individual must avoid so that its choices affect no other individual.

A rule over several terms gives a *hazard* at each of them: with these classes, and this feature among its edges, the
rule might fire. Of the two ends of an edge rule, one *leads*. The other is at hazard only beside a leader that has its
class in the lower bound, and an *alarm* rule wakes it when the solver gives that class to a leader.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence, Set
from typing import NamedTuple

from owl2dl.ddlog.program import Rule
from owl2dl.emit.sql_rules import half_of_at_most_one
from owl2dl.run.grounding import AWAKE, when_awake
from owl2dl.signature import Kind, Predicate
from owl2dl.skolem.clauses import Atom, Term


class Feature(NamedTuple):
    """Standing at this position in more than `few` facts of the predicate, counting only some other ends."""

    predicate: Predicate
    position: int
    few: int = 0
    other_has: Predicate | None = None
    other_lacks: Predicate | None = None


class Hazard(NamedTuple):
    classes: tuple[Predicate, ...]
    unless: tuple[Predicate, ...]
    """Classes that would satisfy the rule."""
    feature: Feature | None
    is_choice: bool
    """Otherwise there is no hazard when the lower bound has all the classes, because it satisfies the Horn rules."""


def is_local(rule: Rule) -> bool:
    terms = rule.body[0].terms
    return len(terms) == 1 and all(atom.terms == terms for atom in rule.body + rule.head)


def _anchor_of(rule: Rule) -> Term | None:
    """A term that has a profile: one with a class or an edge."""
    atoms = (atom for atom in rule.body if len(atom.terms) == 1 or _is_edge(atom.predicate))
    return next((atom.terms[0] for atom in atoms), None)


def find_hazards(
    rules: Sequence[Rule],
    populated: Set[Predicate],
    is_open: Callable[[Predicate], bool],
    spread: Callable[[Predicate, int], int],
) -> tuple[list[Hazard], list[Rule]]:
    """The hazards, and the rules to ground: with alarms, and with each choice waiting for a term to be awake.

    The `populated` predicates have facts in the lower bound. `spread` counts the terms at one end of a property.
    """
    colours = {colour: centre for colour, centre in _private_colours(rules).items() if colour not in populated}
    hazards: dict[Hazard, None] = {}
    alarms: dict[Rule, None] = {}
    grounded = []
    for rule in rules:
        is_choice = len(rule.head) > 1
        anchor = _anchor_of(rule)
        if anchor is not None and not is_local(rule):
            found, alarm, anchor = _hazards_of(rule, anchor, colours, is_open, spread)
            hazards.update((hazard, None) for hazard in found if hazard.is_choice or any(map(is_open, hazard.classes)))
            if alarm:
                alarms[alarm] = None
        grounded.append(when_awake(rule, anchor) if is_choice and anchor else rule)
    return list(hazards), [*grounded, *alarms]


def _classes(atoms: Sequence[Atom], variable: Term) -> tuple[Predicate, ...]:
    return tuple(atom.predicate for atom in atoms if atom.terms == (variable,))


def _hazards_of(
    rule: Rule,
    anchor: Term,
    colours: dict[Predicate, int],
    is_open: Callable[[Predicate], bool],
    spread: Callable[[Predicate, int], int],
) -> tuple[list[Hazard], Rule | None, Term]:
    """The hazards, the alarm if one is needed, and the term at which a choice is made."""
    head, body, is_choice = rule.head, rule.body, len(rule.head) > 1
    leader, few = None, 0
    if (half := half_of_at_most_one(rule)) and len(half[0]) == 2:
        head, body, leader, few = (), half[1], half[0][0], 1
    edges = [atom for atom in body if len(atom.terms) > 1 and atom.predicate.kind is not Kind.TEST]
    variables = Rule((), body).variables()
    if len(variables) != 2 or not edges or edges[0].terms not in ((*variables,), (*variables[::-1],)):
        hazards = []
        for variable in rule.variables():
            features = (
                Feature(p, terms.index(variable)) for p, terms in rule.body if _is_edge(p) and variable in terms
            )
            classes, unless = _classes(rule.body, variable), _classes(rule.head, variable)
            hazards.append(Hazard(classes, unless, next(features, None), is_choice and variable == anchor))
        return hazards, None, anchor

    edge = edges[0]
    coloured = [atom for atom in head if atom.predicate in colours and set(atom.terms) == set(variables)]
    if len(centres := {atom.terms[colours[atom.predicate]] for atom in coloured}) == 1:
        leader, few = centres.pop(), len({atom.predicate for atom in coloured})

    def rank(variable: Term) -> tuple[bool, bool, int]:
        classes = _classes(body, variable)
        return not classes, any(map(is_open, classes)), spread(edge.predicate, edge.terms.index(variable))

    leader = leader or min(variables, key=rank)
    follower = next(variable for variable in variables if variable != leader)
    key = next(iter(sorted(_classes(body, leader), key=is_open)), None)
    hazards = []
    for variable, other, has in ((leader, follower, None), (follower, leader, key)):
        lacks = next(iter(_classes(head, other)), None)
        feature = Feature(edge.predicate, edge.terms.index(variable), few if variable == leader else 0, has, lacks)
        classes, unless = _classes(body, variable), _classes(head, variable)
        hazards.append(Hazard(classes, unless, feature, is_choice and variable == leader))
    alarm = None
    if key and any(map(is_open, hazards[1].classes)):
        alarm = Rule((Atom(AWAKE, (follower,)),), (Atom(key, (leader,)), edge))
    return hazards, alarm, leader


def _is_edge(predicate: Predicate) -> bool:
    return predicate.arity == 2 and predicate.kind is not Kind.TEST


def _private_colours(rules: Sequence[Rule]) -> dict[Predicate, int]:
    """The invented roles that one choice derives and only at-most-one rules read, each with its centre's position.

    With n of them to choose from, an individual with at most n edges can give each edge its own.
    """
    binary_heads = [atom.predicate for rule in rules for atom in rule.head if len(atom.terms) == 2]
    derived = Counter(predicate for predicate in binary_heads if predicate.kind is Kind.INVENTED)
    centres: dict[Predicate, set[int | None]] = defaultdict(set)
    for rule in rules:
        if any(atom.predicate in derived for atom in rule.body):
            terms, body = half_of_at_most_one(rule) or ((), rule.body)
            for predicate, ends in body:
                is_counted = len(terms) == 2 and ends in (terms, terms[::-1])
                centres[predicate].add(ends.index(terms[0]) if is_counted else None)
    return {
        predicate: position
        for predicate, count in derived.items()
        if count == 1 and len(centres[predicate]) == 1
        for position in centres[predicate]
        if position is not None
    }
