"""Chains along existentials, composed link by link as ELK does, where a role's automaton is too large or irregular.

An automaton follows a chain in both directions, and can be exponential. Downwards alone, a polynomial number of axioms
is enough. With `link_S_B` for "has an S-edge to an unnamed B":

    A ⊑ ∃S.B           R₁ ∘ … ∘ Rₙ ∘ S ⊑ T
    ────────────       ──────────────────────────────────────────────────
    A ⊑ link_S_B       ∃R₁. … ∃Rₙ.link_S_B ⊑ link_T_B     link_T_B ⊑ ∃T.B

So a flawed automaton costs no consequence of the EL part.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from owl2dl.ddlog.prepare.parts import Chain, Parts, Restriction, role_from
from owl2dl.ddlog.prepare.role_splitting import member
from owl2dl.ddlog.prepare.roles import Roles
from owl2dl.graphs import reachable
from owl2dl.normalise.forms import Role
from owl2dl.notes import NO_SOURCES, Sources
from owl2dl.signature import THING, Predicate
from owl2dl.skolem.clauses import Atom, Clause, X, Y
from owl2dl.skolem.skolemise import edge


def compose_links(parts: Parts, roles: Roles, tested: Iterable[Role]) -> None:
    """Make the chains that lead to the tested roles work on the successors of existentials."""
    into: dict[Role, list[Chain]] = defaultdict(list)
    for chain in parts.chains:
        for oriented in (chain, chain.mirrored()):
            for sup in roles.supers(oriented.role):
                into[sup].append(oriented)
    members = {role: [one for chain in chains for one in chain.members] for role, chains in into.items()}
    chains = dict.fromkeys(chain for role in reachable(tested, members) for chain in into.get(role, ()))
    links = _Links(parts, roles, chains)
    for minimum in list(parts.minima):
        links.start(minimum)


class _Links:
    def __init__(self, parts: Parts, roles: Roles, chains: Iterable[Chain]) -> None:
        self._parts = parts
        self._roles = roles
        self._ending: dict[Role, list[Chain]] = defaultdict(list)
        for chain in chains:
            self._ending[chain.members[-1]].append(chain)
        self._ranges: dict[Role, list[tuple[Predicate, Sources]]] = defaultdict(list)
        for head, body, sources, _ in parts.local:
            if len(head) == len(body) == len(head[0].terms) == 1 and len(set(body[0].terms)) == 2:
                self._ranges[role_from(body[0], head[0].terms[0]).inverted()].append((head[0].predicate, sources))
        self._fillers: dict[tuple[Role, Predicate], Predicate] = {}
        self._links: dict[tuple[Role, Predicate], Predicate] = {}
        self._pending: list[tuple[Role, Predicate]] = []

    def start(self, minimum: Restriction) -> None:
        if not self._ending.keys().isdisjoint(self._roles.supers(minimum.role)):
            link = self._link(minimum.role, self._with_ranges(minimum.role, minimum.filler))
            self._include(minimum.premise, link, minimum.sources)
        while self._pending:
            role, filler = self._pending.pop()
            for sup in self._roles.supers(role):
                for chain in self._ending.get(sup, ()):
                    self._extend(chain, self._links[role, filler], filler)

    def _with_ranges(self, role: Role, filler: Predicate) -> Predicate:
        """A filler that keeps the ranges of its role, which a composed link would forget."""
        ranges = [one for sup in self._roles.supers(role) for one in self._ranges.get(sup, ())]
        if ranges and (role, filler) not in self._fillers:
            name = self._fillers[role, filler] = self._parts.names.invent("is", filler, "by", role.property)
            for sup, sources in [(filler, NO_SOURCES), *ranges]:
                if sup != THING:
                    self._include(name, sup, sources)
        return self._fillers.get((role, filler), filler)

    def _link(self, role: Role, filler: Predicate) -> Predicate:
        if (role, filler) not in self._links:
            name = self._links[role, filler] = self._parts.names.invent("link", role.property, filler)
            self._parts.minima.append(Restriction(name, 1, role, filler, NO_SOURCES))
            self._pending.append((role, filler))
        return self._links[role, filler]

    def _extend(self, chain: Chain, link: Predicate, filler: Predicate) -> None:
        first, *between, _ = chain.members
        for role in reversed(between):
            link, rest = self._parts.names.invent("link", role.property, link), link
            self._step(role, rest, link, chain.sources)
        self._step(first, link, self._link(chain.role, filler), chain.sources)

    def _step(self, role: Role, filler: Predicate, conclusion: Predicate, sources: Sources) -> None:
        self._parts.local.append(Clause(member(conclusion, X), (edge(role, X, Y), *member(filler, Y)), sources))

    def _include(self, sub: Predicate, sup: Predicate, sources: Sources) -> None:
        self._parts.inclusions.append(Clause((Atom(sup, (X,)),), (Atom(sub, (X,)),), sources))
