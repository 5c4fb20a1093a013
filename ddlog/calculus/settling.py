"""Which existentials the EL part settles, so that they need no labels.

Take a successor's EL closure, and add all that could come on top: whatever any parent could send down, and every case
of every disjunction. If the parent still learns nothing new, and nothing clashes, then every parent that satisfies the
EL results has such a successor. Otherwise the labelled calculus has to look closer.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Container, Set
from typing import Any, NamedTuple

from owl2dl.ddlog.calculus.completion import BOTTOM, Closure, Completion
from owl2dl.ddlog.calculus.existentials import Existential, Existentials
from owl2dl.ddlog.calculus.theory import Theory
from owl2dl.graphs import reachable
from owl2dl.normalise.forms import Role
from owl2dl.signature import THING


class _Inflow(NamedTuple):
    """What all successors along one role share."""

    possible: dict[int, None]
    watched: set[int]
    """Only from these atoms of a filler's closure can anything more follow."""


class Settled:
    def __init__(self, theory: Theory, existentials: Existentials, completion: Completion) -> None:
        self._theory = theory
        self._existentials = existentials
        self._successors = completion.successors
        self._settled: dict[Role, dict[Existential, Collection[int]]] = defaultdict(dict)
        """Each with the atoms that its successor may get on top of its closure and its role's inflow."""
        for existential in existentials.required.values():
            if BOTTOM not in self._closure(existential).held:
                self._settled[existential.role][existential] = ()
        self._beyond_el = {atom for implication in completion.beyond for atom in implication.body}
        """The body atoms of the implications that the completion did not use."""
        self._seen = theory.size
        self._inflows: dict[Role, Set[int]] = {}
        self._reported: set[int] = set()
        self._is_new = True

    def _closure(self, existential: Existential) -> Closure:
        return self._successors[existential.trigger]

    def successors_with(self, atoms: Set[int]) -> set[int]:
        """The triggers of the settled existentials whose successors may have one of the atoms."""
        found = set()
        for role, settled in self._settled.items():
            in_all = not self._inflows[role].isdisjoint(atoms)
            for existential, more in settled.items():
                if in_all or not self._closure(existential).held.keys().isdisjoint(atoms) or not atoms.isdisjoint(more):
                    found.add(existential.trigger)
        return found

    def release(self) -> list[Existential]:
        """The existentials that the theory, as it has grown, no longer leaves settled. Each is returned once."""
        theory, existentials = self._theory, self._existentials
        news = theory.implications[self._seen :]
        if not self._settled or not (news or self._is_new):
            return []
        self._seen, self._is_new = theory.size, False
        self._reported = existentials.nominal_edges.keys() | existentials.reported
        links = [one for one in news if existentials.is_link(one)]
        changed = {atom for one in news if not existentials.is_link(one) for atom in one.body}
        self._beyond_el |= changed
        # A link between two existentials matters only as the way to a rule beyond EL.
        watched = set(reachable(self._beyond_el, existentials.linked_from))
        changed.update(link.body[0] for link in links if link.head[0] in watched)
        changed.update(reachable(changed, existentials.linked_from))
        released = [one for role in list(self._settled) for one in self._release_along(role, watched, changed)]
        return sorted(released, key=lambda existential: existential.trigger)

    def _release_along(self, role: Role, watched: set[int], changed: set[int]) -> list[Existential]:
        inflow = self._inflow(role, watched)
        if inflow is None:
            return list(self._settled.pop(role))
        is_same = self._inflows.get(role) == inflow.possible.keys()
        self._inflows[role] = inflow.possible.keys()
        settled, released = self._settled[role], []
        for existential, more in settled.items():
            successor = self._closure(existential)
            if is_same and successor.held.keys().isdisjoint(changed) and changed.isdisjoint(more):
                continue
            if (found := self._on_top(successor, inflow)) is None:
                released.append(existential)
            else:
                settled[existential] = found
        for existential in released:
            del settled[existential]
        return released

    def _inflow(self, role: Role, watched: set[int]) -> _Inflow | None:
        """None if the role alone is enough to need labels."""
        bare = self._existentials.get(role, THING)
        closure = self._closure(bare)
        possible = dict.fromkeys(closure.held)
        starts = watched & possible.keys()
        if not self._reported.isdisjoint(possible) or self._spread(closure, possible, starts) is None:
            return None
        new = possible.keys() - closure.held.keys()
        partners = {other for atom in new for one in self._theory.mentioning(atom) for other in one.body}
        return _Inflow(possible, (watched | partners) - possible.keys() if new else watched)

    def _on_top(self, successor: Closure, inflow: _Inflow) -> Collection[int] | None:
        if not successor.held.keys().isdisjoint(self._reported):
            return None
        starts = successor.held.keys() & inflow.watched
        return self._spread(successor, {**successor.held, **inflow.possible}, starts) if starts else ()

    def _spread(self, successor: Closure, possible: dict[int, Any], starts: Collection[int]) -> list[int] | None:
        """Add to `possible` all that may follow from the starts, and return that. None if the parent could notice."""
        theory, certain = self._theory, successor.held.keys()
        told: Container[int] = successor.upward or ()
        pending = list(starts)
        for atom in pending:
            conclusions = list(theory.parents.get(atom, ()))
            for _, head, conditions, _ in theory.triggered(atom, possible):
                if any(condition & 1 and condition >> 1 in told for condition in conditions):
                    continue
                if not head:
                    return None
                if certain.isdisjoint(head):
                    conclusions += head
            for conclusion in conclusions:
                if conclusion not in possible:
                    if conclusion in self._reported:
                        return None
                    possible[conclusion] = None
                    pending.append(conclusion)
        return pending[len(starts) :]
