"""The last stratum: from what is in doubt to the outputs of the check."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from owl2dl.ddlog.program import POSSIBLE_CLASS, POSSIBLE_PROPERTY, UNSURE, Rule
from owl2dl.rewrite.fresh_names import FreshNames
from owl2dl.signature import NOTHING, THING, Predicate
from owl2dl.skolem.clauses import Atom, Term, X


def tag(name: str) -> Term:
    return f"<urn:owl2dl:{name}>"


ANYTHING = tag("anything")
"""In the place of a possible value, where there is no bound on the values of a property."""


class Vocabulary(NamedTuple):
    """The relations that all groups share. A group, a world, a cause and a predicate each have a constant."""

    world: Predicate
    merger: Predicate
    failed: Predicate
    bound: Predicate
    doubt: Predicate
    doubtful: Predicate

    @staticmethod
    def of(names: FreshNames) -> Vocabulary:
        def relation(name: str, arity: int, meaning: str) -> Predicate:
            return names.fresh(("check", name), name, arity, meaning)

        return Vocabulary(
            world=relation("world", 2, "the group tries this way to make its open choices"),
            merger=relation("merger", 3, "the individual has this cause for a merge in the world"),
            failed=relation("failed", 2, "the world is no model of the group"),
            bound=relation("bound", 3, "what the group entails holds in both worlds"),
            doubt=relation("doubt", 2, "the group may leave facts of the predicate unproved"),
            doubtful=relation("doubtful", 1, "the group may leave something unproved"),
        )


def name_of(predicate: Predicate) -> Term:
    return f"<{predicate.name}>"


def possible_fact(atom: Atom) -> Atom:
    """A fact of a class or property, as a row of the output of `--bounds`."""
    subject, *rest = atom.terms
    return Atom(POSSIBLE_PROPERTY if rest else POSSIBLE_CLASS, (subject, name_of(atom.predicate), *rest))


def give_up(
    predicates: Iterable[Predicate],
    alarm: Atom | None,
    names: FreshNames,
    *,
    bounds: bool = False,
    among: Predicate | None = None,
) -> Iterator[Rule]:
    """Once the alarm holds, or at once if there is none, the predicates are unsure and all their facts are possible.

    With an alarm and `among`, only those that this relation lists. The predicates stand in a table of facts, which
    costs an engine less than a rule for each.
    """

    def condition(name: Term) -> tuple[Atom, ...]:
        if alarm is None:
            return ()
        return (alarm,) if among is None else (alarm, Atom(among, (name,)))

    predicates = list(predicates)
    if not predicates:
        return
    if alarm is None:
        yield from (Rule((Atom(UNSURE, (name_of(predicate),)),), ()) for predicate in predicates)
    else:
        table = names.fresh(("at risk", alarm), f"at_risk_if_{alarm.predicate.name}", 1, "unsure if that holds")
        yield from (Rule((Atom(table, (name_of(predicate),)),), ()) for predicate in predicates)
        yield Rule((Atom(UNSURE, (X,)),), (*condition(X), Atom(table, (X,))))
    if bounds:
        for predicate in predicates:
            if predicate.in_data and predicate != NOTHING:
                fact = Atom(predicate, (X, ANYTHING)[: predicate.arity])
                yield Rule((possible_fact(fact),), (*condition(name_of(predicate)), Atom(THING, (X,))))
