"""What the data must say of a named individual before a gap can matter.

A missing rule may be needed for an unnamed individual. That one hangs below a named one, by a line of existentials. So
the gap is harmless while no named individual has a fact that the rule reads, or is in a class that starts such a line.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Set
from functools import cached_property

from owl2dl.ddlog.calculus.existentials import Existentials
from owl2dl.ddlog.calculus.saturation import Saturation
from owl2dl.ddlog.calculus.theory import Theory
from owl2dl.ddlog.prepare.parts import Parts
from owl2dl.ddlog.prepare.roles import Roles
from owl2dl.graphs import reachable
from owl2dl.signature import NAMED, NOTHING, SAME, THING, Kind, Predicate
from owl2dl.skolem.clauses import Clause

MOST_READS = 3_000
"""A guard on more predicates than this would cost more than it tells."""


class Guards:
    def __init__(
        self, parts: Parts, roles: Roles, theory: Theory, existentials: Existentials, saturation: Saturation
    ) -> None:
        self._parts = parts
        self._roles = roles
        self._theory = theory
        self._existentials = existentials
        self._saturation = saturation

    @cached_property
    def _premises(self) -> dict[int, list[Predicate]]:
        """By trigger, the classes whose members need that existential."""
        premises = defaultdict(list)
        for premise, _, role, filler, _ in self._parts.minima:
            trigger = self._existentials.get(role, filler).trigger
            premises[trigger].append(self._theory.predicate(trigger) if premise == NOTHING else premise)
        return premises

    @cached_property
    def _origins(self) -> dict[Predicate, list[Predicate]]:
        """For an invented predicate, one premise of each rule that derives it. Later passes may drop the name."""
        parts, origins = self._parts, defaultdict(list, {NAMED: [THING]})
        for clause in (*parts.inclusions, *parts.local, *parts.upward, *self._existentials.rules, *parts.named):
            for atom in clause.head:
                if atom.predicate.kind is Kind.INVENTED:
                    origins[atom.predicate].append(_rarest(clause))
        return origins

    def reads(self, predicates: Set[Predicate] = frozenset(), atoms: Iterable[int] = ()) -> frozenset[Predicate] | None:
        """For a rule that is missing where one of these predicates holds, or one of these atoms of a successor.

        Nothing is known of an unfinished successor, so those always count. None if the gap matters on any data.
        """
        if not self._roles.looping.isdisjoint(predicates):
            return None
        on_edge = self._roles.on_edge
        roles = {role for role in self._roles.existential if any(held.property in predicates for held in on_edge(role))}
        triggers = {trigger for trigger, one in self._existentials.required.items() if one.role in roles}
        triggers.update(one.trigger for one in self._saturation.unfinished if one.required)
        new = {*triggers, *atoms, *(self._theory.atom(name) for name in predicates if name.arity == 1)}
        while new and len(triggers) <= MOST_READS:
            new = self._saturation.successors_with(new) - triggers
            triggers |= new
        if new:
            return None
        needed = reachable([*predicates, *(name for one in triggers for name in self._premises[one])], self._origins)
        reads = frozenset(name for name in needed if name.kind is not Kind.INVENTED)
        return reads if 0 < len(reads) <= MOST_READS and THING not in reads else None


def _rarest(clause: Clause) -> Predicate:
    """A predicate that must have a fact before the clause can fire: a class if there is one."""
    stored = (Kind.CLASS, Kind.OBJECT_PROPERTY, Kind.DATA_PROPERTY, Kind.INVENTED)
    premises = [name for name, _ in clause.body if name.kind in stored and name not in (THING, NAMED, SAME)]
    return min(premises, key=lambda name: name.arity, default=THING)
