"""The role hierarchy, and which roles can lie on an edge to an unnamed individual."""

from __future__ import annotations

from collections import defaultdict

from owl2dl.ddlog.prepare.parts import Parts, role_from
from owl2dl.graphs import reachable
from owl2dl.normalise.forms import Role
from owl2dl.signature import Predicate


class Roles:
    def __init__(self, parts: Parts) -> None:
        self._parts = parts
        self._parents: dict[Role, list[Role]] = defaultdict(list)
        self._supers: dict[Role, dict[Role, None]] = {}
        self._edges: dict[Role, frozenset[Role]] = {}
        self._under_maximum: dict[Role, frozenset[Role]] = {}
        loops = []
        for clause in parts.local:
            for atom in clause.head:
                if len(atom.terms) != 2:
                    continue
                start, end = atom.terms
                if start == end:
                    loops.append(Role(atom.predicate))
                elif len(clause.head) == len(clause.body) == 1:
                    sub, sup = role_from(clause.body[0], start), role_from(atom, start)
                    self._parents[sub].append(sup)
                    self._parents[sub.inverted()].append(sup.inverted())
        self.existential = list(dict.fromkeys(minimum.role for minimum in parts.minima))
        self.looping: set[Predicate] = {role.property for role in reachable(loops, self._parents)}
        """The properties that can link an unnamed individual to itself."""
        self.generating: set[Predicate] = {role.property for role in reachable(self.existential, self._parents)}
        """The properties that can link an unnamed individual to another."""
        self._merged: dict[Role, list[Role]] = {maximum.role: [] for maximum in parts.maxima}
        for role in self.existential:
            for sup in self.supers(role):
                if sup in self._merged:
                    self._merged[sup].append(role)

    def supers(self, role: Role) -> dict[Role, None]:
        """The role and all that include it."""
        if role not in self._supers:
            self._supers[role] = reachable([role], self._parents)
        return self._supers[role]

    def on_edge(self, role: Role) -> frozenset[Role]:
        """The roles that can hold along the edge of an existential, once other existentials are merged into it."""
        if role not in self._edges:
            # All that are merged under one maximum reach the same roles, and there can be thousands of them.
            known = (self._under_maximum.get(sup, frozenset()) for sup in self.supers(role))
            shared = [held for held in known if role in held]
            self._edges[role] = shared[0] if shared else self._merge_from(role)
        return self._edges[role]

    def _merge_from(self, role: Role) -> frozenset[Role]:
        found = list(self.supers(role))
        seen = set(found)
        for held in found:
            backward = (other.inverted() for other in self._merged.get(held.inverted(), ()))
            for other in (*self._merged.get(held, ()), *backward):
                if other not in seen:
                    found += (sup for sup in self.supers(other) if sup not in seen)
                    seen.update(self.supers(other))
        reached = frozenset(seen)
        self._under_maximum.update((sup, reached) for sup in self.supers(role) if role in self._merged.get(sup, ()))
        return reached
