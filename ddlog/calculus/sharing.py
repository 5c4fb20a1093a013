"""Trees of existentials along the role and class hierarchies, so that what they share is derived once."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from owl2dl.ddlog.calculus.existentials import Existential, Existentials
from owl2dl.ddlog.calculus.theory import TOP, Theory
from owl2dl.ddlog.prepare.roles import Roles
from owl2dl.normalise.forms import Role
from owl2dl.notes import NO_SOURCES, Sources
from owl2dl.signature import Kind

FEWEST_SHARING = 6
"""A common superclass of this many fillers gets a node of its own."""


@dataclass(eq=False, slots=True)
class Node:
    """An existential that implies its parent node's, and what is remembered of its last saturation."""

    existential: Existential
    children: list[Node] = field(default_factory=list)
    nogoods: list[int] = field(default_factory=list)
    atoms: dict[int, bool] = field(default_factory=dict)
    """The atoms that it added to its parent's, and for each whether it holds outright."""
    theory_size: int = -1
    level: int = -1
    complete: bool = False
    skipped_cases: bool = False

    def walk(self) -> list[Node]:
        nodes = [self]
        for node in nodes:
            nodes += node.children
        return nodes


def plant_trees(theory: Theory, roles: Roles, existentials: Existentials, members: Iterable[Existential]) -> list[Node]:
    """The roots. Each node's trigger is made to imply its parent's, which gives it the parent's results."""
    return _Planting(theory, roles, existentials).run(members)


class _Planting:
    def __init__(self, theory: Theory, roles: Roles, existentials: Existentials) -> None:
        self._theory = theory
        self._roles = roles
        self._existentials = existentials
        self._nodes: dict[tuple[Role, int], Node] = {}
        self._links: list[tuple[int, int, Sources]] = []
        self._primary: dict[int, int] = {}

    def run(self, members: Iterable[Existential]) -> list[Node]:
        theory, roles = self._theory, self._roles
        fillers: dict[Role, dict[int, None]] = defaultdict(dict)
        numbered = []
        for existential in members:
            role, filler = existential.role, theory.atom(existential.filler)
            # The roles that number the successors of a minimum differ from their super-role in nothing else.
            if role.property.kind is Kind.INVENTED and filler != TOP and (sup := self._role_above(role)):
                numbered.append((role, sup, filler))
                fillers[sup][filler] = None
            else:
                fillers[role][filler] = None
        for role, atoms in fillers.items():
            self._plant_fillers(role, atoms)
        for role, sup, atom in numbered:
            self._link((role, atom), (sup, atom), self._role_sources(role, sup))
        uses = Counter(sup for role in fillers for sup in roles.supers(role))
        roots, pending = [], list(fillers)
        for role in pending:
            sup = self._role_above(role)
            while sup and sup not in fillers and uses[sup] == uses[role]:
                sup = self._role_above(sup)
            if sup:
                if (sup, TOP) not in self._nodes:
                    pending.append(sup)
                self._link((role, TOP), (sup, TOP), self._role_sources(role, sup))
            else:
                roots.append(self._node(role, TOP))
        for link in self._links:
            self._existentials.link(*link)
        return roots

    def _node(self, role: Role, filler: int) -> Node:
        if (role, filler) not in self._nodes:
            self._nodes[role, filler] = Node(self._existentials.get(role, self._theory.predicate(filler)))
        return self._nodes[role, filler]

    def _link(self, child: tuple[Role, int], parent: tuple[Role, int], sources: Sources) -> None:
        below, above = self._node(*child), self._node(*parent)
        above.children.append(below)
        self._links.append((below.existential.trigger, above.existential.trigger, sources))

    def _role_above(self, role: Role) -> Role | None:
        """The super-role that says most."""
        supers = self._roles.supers
        return max(
            (sup for sup in supers(role) if role not in supers(sup)), key=lambda sup: len(supers(sup)), default=None
        )

    def _role_sources(self, role: Role, sup: Role) -> Sources:
        path = self._theory.path(self._theory.atom(role), self._theory.atom(sup))
        return frozenset().union(*(step.sources for step in path))

    def _class_above(self, atom: int) -> int:
        """The told superclass that says most."""
        if atom not in self._primary:
            theory = self._theory
            above = [sup for sup in theory.parents.get(atom, ()) if atom not in theory.supers(sup)]
            named = [sup for sup in above if theory.predicate(sup).kind is Kind.CLASS]
            self._primary[atom] = max(named, key=lambda sup: len(theory.supers(sup)), default=TOP)
        return self._primary[atom]

    def _plant_fillers(self, role: Role, fillers: dict[int, None]) -> None:
        self._node(role, TOP)
        below: Counter[int] = Counter()
        branches: dict[int, set[int]] = defaultdict(set)
        for atom in fillers:
            while atom != TOP:
                branches[self._class_above(atom)].add(atom)
                atom = self._class_above(atom)
                below[atom] += 1
        shared = [atom for atom, count in below.items() if count >= FEWEST_SHARING and len(branches[atom]) > 1]
        kept = dict.fromkeys((TOP, *fillers, *shared))
        for filler in list(kept)[1:]:
            atom, sources = filler, NO_SOURCES
            while atom == filler or atom not in kept:
                sub, atom = atom, self._class_above(atom)
                sources |= self._theory.parents[sub][atom].sources if atom != TOP else NO_SOURCES
            self._link((role, filler), (role, atom), sources)
