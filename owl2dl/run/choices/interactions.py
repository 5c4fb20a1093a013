"""What an individual must avoid so that its choices affect no other individual.

A rule over several terms gives an *interaction* at each of them: with these classes, and this feature among its
edges, the rule might fire. Of the two ends of an edge rule, one *leads*. The other interacts only with a leader that
has its class in the lower bound, and a refinement rule makes it concrete when the solver gives that class to a leader.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from owl2dl.ddlog.program import Rule
from owl2dl.run.choices.colourings import Colouring, classes_at
from owl2dl.run.choices.grounding import CONCRETE, when_concrete
from owl2dl.run.horn.matching import is_local
from owl2dl.signature import Kind, Predicate
from owl2dl.skolem.clauses import Atom, Term
from owl2dl.sql.rules import half_of_at_most_one


class Feature(NamedTuple):
    """Standing at this position in more than `few` facts of the predicate, counting only some other ends."""

    predicate: Predicate
    position: int
    few: int = 0
    other_has: Predicate | None = None
    other_lacks: Predicate | None = None


class Interaction(NamedTuple):
    classes: tuple[Predicate, ...]
    unless: tuple[Predicate, ...]
    """Classes that would satisfy the rule."""
    feature: Feature | None
    is_choice: bool
    """Otherwise it is void when the lower bound has all the classes, because that satisfies the Horn rules."""
    is_sure: bool = False
    """Whether the rule does fire, so that what follows from avoiding it is entailed."""


def _anchor_of(rule: Rule) -> Term | None:
    """A term that has a profile: one with a class or an edge."""
    atoms = (atom for atom in rule.body if len(atom.terms) == 1 or _is_edge(atom.predicate))
    return next((atom.terms[0] for atom in atoms), None)


def find_interactions(
    rules: Sequence[Rule],
    colourings: Mapping[Rule, Colouring],
    is_open: Callable[[Predicate], bool],
    spread: Callable[[Predicate, int], int],
) -> tuple[list[Interaction], list[Rule]]:
    """The interactions, and the rules to ground: with refinement rules, and each choice waiting for a concrete term.

    `spread` counts the terms at one end of a property.
    """
    interactions: dict[Interaction, None] = {}
    refinements: dict[Rule, None] = {}
    grounded = []
    for rule in rules:
        is_choice = len(rule.head) > 1
        anchor = _anchor_of(rule)
        if anchor is not None and not is_local(rule):
            found, refinement, anchor = _interactions_of(rule, anchor, colourings.get(rule), is_open, spread)
            interactions.update(
                (interaction, None)
                for interaction in found
                if interaction.is_choice or any(map(is_open, interaction.classes))
            )
            if refinement:
                refinements[refinement] = None
        grounded.append(when_concrete(rule, anchor) if is_choice and anchor else rule)
    return list(interactions), [*grounded, *refinements]


def _interactions_of(
    rule: Rule,
    anchor: Term,
    colouring: Colouring | None,
    is_open: Callable[[Predicate], bool],
    spread: Callable[[Predicate, int], int],
) -> tuple[list[Interaction], Rule | None, Term]:
    """The interactions, the refinement rule if one is needed, and the term at which a choice is made."""
    head, body, is_choice = rule.head, rule.body, len(rule.head) > 1
    leader, few = None, 0
    if (half := half_of_at_most_one(rule)) and len(half[0]) == 2:
        head, body, leader, few = (), half[1], half[0][0], 1
    edges = [atom for atom in body if len(atom.terms) > 1 and atom.predicate.kind is not Kind.TEST]
    variables = Rule((), body).variables()
    if len(variables) != 2 or not edges or edges[0].terms not in ((*variables,), (*variables[::-1],)):
        interactions = []
        for variable in rule.variables():
            features = (
                Feature(p, terms.index(variable)) for p, terms in rule.body if _is_edge(p) and variable in terms
            )
            classes, unless = classes_at(rule.body, variable), classes_at(rule.head, variable)
            interactions.append(Interaction(classes, unless, next(features, None), is_choice and variable == anchor))
        return interactions, None, anchor

    edge = edges[0]
    if colouring:
        leader, few = edge.terms[colouring.position], len(colouring.colours)

    def rank(variable: Term) -> tuple[bool, bool, int, int]:
        classes = classes_at(body, variable)
        chosen = len(classes_at(head, variable)) if is_choice else 0
        return not classes, any(map(is_open, classes)), -chosen, spread(edge.predicate, edge.terms.index(variable))

    leader = leader or min(variables, key=rank)
    follower = next(variable for variable in variables if variable != leader)
    key = next(iter(sorted(classes_at(body, leader), key=is_open)), None)
    interactions = []
    for variable, other, has in ((leader, follower, None), (follower, leader, key)):
        lacks = next(iter(classes_at(head, other)), None)
        feature = Feature(edge.predicate, edge.terms.index(variable), few if variable == leader else 0, has, lacks)
        classes, unless = classes_at(body, variable), classes_at(head, variable)
        is_sure = len(rule.body) == 1 + len(classes) + bool(has) and len(rule.head) == len(unless) and not half
        interactions.append(Interaction(classes, unless, feature, is_choice and variable == leader, is_sure))
    refinement = None
    if key and any(map(is_open, interactions[1].classes)):
        refinement = Rule((Atom(CONCRETE, (follower,)),), (Atom(key, (leader,)), edge))
    return interactions, refinement, leader


def _is_edge(predicate: Predicate) -> bool:
    return predicate.arity == 2 and predicate.kind is not Kind.TEST
