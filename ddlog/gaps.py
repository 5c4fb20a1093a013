"""The gaps that resolution itself leaves: a spent budget, and edges from unnamed individuals to nominals."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from owl2dl.ddlog.calculus.existentials import Existential, Existentials
from owl2dl.ddlog.calculus.saturation import Saturation
from owl2dl.ddlog.calculus.theory import TOP, Implication, Theory
from owl2dl.ddlog.guards import Guards
from owl2dl.ddlog.prepare.parts import Parts
from owl2dl.ddlog.prepare.roles import Roles
from owl2dl.ddlog.reach import unnamed_classes
from owl2dl.normalise.forms import Role
from owl2dl.notes import Gap, Reason
from owl2dl.signature import Kind, Predicate

NOMINAL = "an unnamed individual can have an edge to a nominal, and facts do not pass along such an edge"
BUDGET = "resolution ran out of steps for these existentials"


def merge_gaps(gaps: Iterable[Gap]) -> list[Gap]:
    """One gap for each reason and detail."""
    groups: dict[tuple[Reason, str, bool], list[Gap]] = defaultdict(list)
    for gap in gaps:
        groups[gap.reason, gap.detail, gap.final].append(gap)
    merged = []
    for group in groups.values():
        merged.append(
            replace(
                group[0],
                sources=frozenset().union(*(gap.sources for gap in group)),
                writes=_union([gap.writes for gap in group]),
                reads=_union([gap.reads or None for gap in group]),
                hides_clashes=any(gap.hides_clashes for gap in group),
            )
        )
    return merged


def _union(sets: list[frozenset[Predicate] | None]) -> frozenset[Predicate] | None:
    """None stands for every predicate."""
    return None if None in sets else frozenset().union(*filter(None, sets))


class _Effect(NamedTuple):
    """Of an implication along an edge: the far end's classes in its body and head, and all that it derives."""

    needs: set[int]
    gives: set[int]
    written: set[Predicate]


class Shortfalls:
    def __init__(self, parts: Parts, roles: Roles, theory: Theory, existentials: Existentials) -> None:
        self._parts = parts
        self._roles = roles
        self._theory = theory
        self._existentials = existentials
        self._on_edge: dict[frozenset[Role], list[Implication]] = {}
        self._effects: dict[Role, list[_Effect]] = {}

    def gaps(self, saturation: Saturation) -> list[Gap]:
        """Those of resolution and of all that came before, each with the `reads` that named individuals show."""
        existentials = self._existentials
        # What lies below a nominal is also derived for that individual by name.
        nodes = [node for node in saturation.nodes if node.existential.filler not in self._parts.constants]
        met = {atom for node in nodes for atom in node.atoms.keys() & existentials.nominal_edges.keys()}
        nominal = {atom: gap for atom in sorted(met) if (gap := self.nominal_gap(atom))}
        if not (self._parts.gaps or nominal or saturation.unfinished):
            return []
        guards = Guards(self._parts, self._roles, self._theory, existentials, saturation)
        gaps = [replace(gap, reads=gap.reads and guards.reads(gap.reads)) for gap in merge_gaps(self._parts.gaps)]
        gaps += (replace(gap, reads=guards.reads(atoms=nominal)) for gap in merge_gaps(nominal.values()))
        if saturation.unfinished:
            sources = frozenset().union(*(existential.sources for existential in saturation.unfinished))
            writes = self._unfinished_writes(saturation)
            gaps.append(Gap(Reason.RESOLUTION_BUDGET, BUDGET, sources, writes, guards.reads()))
        return gaps

    def _edge_implications(self, role: Role) -> list[Implication]:
        """The implications that can apply along the edge of an existential with this role."""
        held = self._roles.on_edge(role)
        if held not in self._on_edge:
            theory = self._theory
            atoms = {theory.atom(one) for one in sorted(held)}
            found = dict.fromkeys(one for atom in sorted(atoms) for one in theory.mentioning(atom))
            self._on_edge[held] = [
                one for one in found if all(a in atoms or not isinstance(theory.meanings[a], Role) for a in one.body)
            ]
        return self._on_edge[held]

    def _edge_effects(self, role: Role) -> list[_Effect]:
        if role not in self._effects:
            theory = self._theory

            def classes(atoms: Iterable[int]) -> set[int]:
                return {atom for atom in atoms if not isinstance(theory.meanings[atom], Role)}

            self._effects[role] = [
                _Effect(classes(body), classes(head), {*map(theory.predicate, [*head, *(c >> 1 for c in up if c & 1)])})
                for body, head, up, _ in self._edge_implications(role)
            ]
        return self._effects[role]

    def _meets_other_edges(self, held: frozenset[Role]) -> bool:
        """Whether these roles are disjoint from one that a second edge between the same two individuals can have."""
        theory = self._theory
        bodies = (one.body for role in held for one in theory.mentioning(theory.atom(role)))
        others = (theory.meanings[atom] for body in bodies for atom in body)
        return any(isinstance(o, Role) and o not in held and o.property in self._roles.generating for o in others)

    def nominal_gap(self, report: int) -> Gap | None:
        """What is lost if an unnamed individual has this edge to a nominal, or None if the edge carries nothing."""
        return self._edge_gap(*self._existentials.nominal_edges[report])

    def _edge_gap(self, existential: Existential, nominal: Predicate) -> Gap | None:
        theory, held = self._theory, self._roles.on_edge(existential.role)
        properties = {role.property for role in held}
        if any(maximum.role.property in properties for maximum in self._parts.maxima):
            return Gap(Reason.NOMINAL, NOMINAL, existential.sources)
        told: dict[int, None] = {}
        theory.extend(told, (TOP, theory.atom(nominal)))
        writes = {c.role.property for c in self._parts.chains if any(role.property in properties for role in c.members)}
        lossy = theory.atom(existential.filler) not in told
        writes.update([existential.filler] * lossy)
        lossy |= self._meets_other_edges(held)
        present = told.keys()
        for needs, gives, written in self._edge_effects(existential.role):
            if present.isdisjoint(gives) and (gives or not present >= needs):
                lossy = True
                writes |= written
        return Gap(Reason.NOMINAL, NOMINAL, existential.sources, frozenset(writes)) if lossy or writes else None

    def _unfinished_writes(self, saturation: Saturation) -> frozenset[Predicate] | None:
        """The heads of the missing results that take no cases. `finalise` adds all that cases can derive."""
        parts, theory = self._parts, self._theory
        # The choice of a colour can make any two individuals equal, so nothing finer could be said.
        writes = None if parts.colours and not parts.unique_names else self._unfinished_nominals()
        if writes is None:
            return None
        # The cases of a value are clauses about no property, so nothing else shows where they lead.
        writes.update(one.role.property for one in saturation.unfinished if one.role.property in parts.data_roles)
        by_edge: dict[frozenset[Role], list[Existential]] = defaultdict(list)
        for existential in saturation.unfinished_horn:
            by_edge[self._roles.on_edge(existential.role)].append(existential)
        counted = {maximum.role for maximum in parts.maxima}
        upward: set[Role] = set()
        for held, group in by_edge.items():
            ups = {c >> 1 for one in self._edge_implications(group[0].role) for c in one.conditions if c & 1}
            known = set(theory.supers(group[0].trigger)).intersection(*(theory.supers(one.trigger) for one in group))
            writes.update(map(theory.predicate, ups - known))
            if group[0].role.property in parts.data_roles or not counted.isdisjoint(held):
                writes.update(name for one in group for name in (one.role.property, one.filler))
            upward |= counted.intersection(role.inverted() for role in held)
        # A successor's own merges reach its parent.
        for _, _, role, filler, _ in parts.minima if upward else ():
            if not upward.isdisjoint(self._roles.on_edge(role)):
                writes.update((role.property, filler))
        return frozenset(writes)

    def _unfinished_nominals(self) -> set[Predicate] | None:
        """What the edges to nominals could lose, where saturation did not get to show that no unnamed one has them."""
        parts = self._parts
        nominals = {name for name in parts.constants if name.kind is not Kind.TEST}
        possible = unnamed_classes(parts, self._roles) if nominals else set()
        if not nominals.isdisjoint(possible):
            return None
        writes: set[Predicate] = set()
        for role, filler in dict.fromkeys((m.role, m.filler) for m in parts.minima if m.premise in possible):
            if filler in nominals and (gap := self._edge_gap(self._existentials.get(role, filler), filler)):
                if gap.writes is None:
                    return None
                writes |= gap.writes
        return writes
