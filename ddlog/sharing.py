"""A tree of existentials for each role, along the class hierarchy, so that what they share is derived once."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import dataclass, field

from owl2dl.ddlog.existentials import Existential, Existentials
from owl2dl.ddlog.theory import TOP, Implication, Theory
from owl2dl.normalise.forms import Role
from owl2dl.notes import NO_SOURCES
from owl2dl.signature import THING, Kind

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


def plant_trees(theory: Theory, existentials: Existentials) -> list[Node]:
    primary: dict[int, int] = {}

    def parent_of(atom: int) -> int:
        """The told superclass that says most."""
        if atom not in primary:
            above = [sup for sup in theory.parents.get(atom, ()) if atom not in theory.supers(sup)]
            named = [sup for sup in above if theory.predicate(sup).kind is Kind.CLASS]
            primary[atom] = max(named, key=lambda sup: len(theory.supers(sup)), default=TOP)
        return primary[atom]

    def plant(role: Role, required: list[Existential]) -> Node:
        nodes = {TOP: Node(existentials.get(role, THING))}
        fillers = dict.fromkeys(theory.atom(existential.filler) for existential in required)
        below: Counter[int] = Counter()
        branches: dict[int, set[int]] = defaultdict(set)
        for atom in fillers:
            while atom != TOP:
                below[parent_of(atom)] += 1
                branches[parent_of(atom)].add(atom)
                atom = parent_of(atom)
        shared = [atom for atom, count in below.items() if count >= FEWEST_SHARING and len(branches[atom]) > 1]
        for atom in (*fillers, *shared):
            if atom not in nodes:
                nodes[atom] = Node(existentials.get(role, theory.predicate(atom)))
        for atom, node in list(nodes.items())[1:]:
            sources = NO_SOURCES
            while True:
                below_it, atom = atom, parent_of(atom)
                sources |= theory.parents[below_it][atom].sources if atom != TOP else NO_SOURCES
                if atom in nodes:
                    break
            nodes[atom].children.append(node)
            links.append(Implication((node.existential.trigger,), (nodes[atom].existential.trigger,), (), sources))
        return nodes[TOP]

    links: list[Implication] = []
    roots = [plant(role, required) for role, required in existentials.by_role.items()]
    for link in links:
        existentials.add(link)
    return roots
