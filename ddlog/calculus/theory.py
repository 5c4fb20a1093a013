"""Local clauses over interned atoms, indexed for reasoning about one unnamed successor.

An atom is a class of the successor, or a role from the parent to it. What a clause says of the parent becomes its
conditions: 2·A for "the parent is an A", and 2·A + 1 for "it is not".
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import NamedTuple

from owl2dl.ddlog.prepare.parts import Parts
from owl2dl.ddlog.prepare.roles import Roles
from owl2dl.graphs import reachable
from owl2dl.load.model.draft import Memo
from owl2dl.normalise.forms import Role
from owl2dl.notes import Sources
from owl2dl.signature import THING, Predicate
from owl2dl.skolem.clauses import Atom, Clause, Term, X, Y

TOP = 0
"""The atom for owl:Thing."""


class Implication(NamedTuple):
    body: tuple[int, ...]
    head: tuple[int, ...]
    conditions: tuple[int, ...]
    sources: Sources


class Theory:
    def __init__(self, parts: Parts, roles: Roles) -> None:
        self.meanings: list[Predicate | Role] = [THING]
        self._atoms: dict[Predicate | Role, int] = {THING: TOP}
        self._parts = parts
        self._looping = roles.looping
        self._loops: dict[Predicate, Predicate] = {}
        self.parents: dict[int, dict[int, Implication]] = defaultdict(dict)
        """The implications from one atom to one other, with no condition."""
        self.single: dict[int, list[Implication]] = defaultdict(list)
        """The other implications with one body atom."""
        self.joint: dict[int, dict[int, tuple[list[Implication], dict[int, list[Implication]]]]] = defaultdict(dict)
        """Those with more, under each body atom, then a second, and then a third if there is one."""
        self.rivals: dict[int, dict[int, Implication]] = defaultdict(dict)
        """For each atom, those that it is disjoint with."""
        self.disjoint: dict[int, list[int]] = defaultdict(list)
        """The same, with each pair listed one way only."""
        self.interface: set[int] = set()
        """The classes that a condition or a disjointness mentions."""
        self.implications: list[Implication] = []
        """All but the inclusions that it began with, in order."""
        self.work = 0
        """Effort spent in here, for the caller to charge to its budget."""
        self.news: dict[int, list[tuple[int, Implication]]] = defaultdict(list)
        """What was added since `start_news`, with the size before it, under its first body atom."""
        self._keeps_news = False
        self._sides: Memo[tuple[int, ...], tuple[Atom, ...]] = Memo(
            lambda atoms: tuple([Atom(self.predicate(atom), (X,)) for atom in atoms])
        )
        self._dormant: dict[Role, list[tuple[Clause, Term]]] = defaultdict(list)
        """Clauses along a role that no successor's edge can have so far, each with its variable for the parent."""
        self._supers: dict[int, dict[int, None]] = {}
        for held in dict.fromkeys(map(roles.on_edge, roles.existential)):
            for role in sorted(held):
                self.atom(role)
        atom, parents = self.atom, self.parents
        for ((sup, _),), ((sub, _),), sources, _ in parts.inclusions if parts.minima else ():
            below, above = atom(sub), atom(sup)
            if below != above:
                parents[below].setdefault(above, Implication((below,), (above,), (), sources))
        for clause in parts.local + parts.unnamed:
            self.add_clause(clause)
        for clause in parts.upward:
            if clause.head[0].predicate not in parts.data_roles:
                self.add(self._along_edge(clause, Y))

    @property
    def size(self) -> int:
        return len(self.implications)

    def start_news(self) -> None:
        self._keeps_news = True

    def atom(self, meaning: Predicate | Role) -> int:
        atom = self._atoms.get(meaning)
        if atom is None:
            atom = self._atoms[meaning] = len(self.meanings)
            self.meanings.append(meaning)
            if isinstance(meaning, Role):
                for clause, parent in self._dormant.pop(meaning, ()):
                    self.add(self._along_edge(clause, parent))
        return atom

    def predicate(self, atom: int) -> Predicate:
        meaning = self.meanings[atom]
        return meaning.property if isinstance(meaning, Role) else meaning

    def as_rule(self, implication: Implication) -> Clause:
        """An implication between classes, as a rule."""
        return Clause(self._sides[implication.head], self._sides[implication.body], implication.sources)

    def add_clause(self, clause: Clause) -> None:
        """A clause about an edge applies from either end, and to a loop."""
        head, body, sources, _ = clause
        edges = [atom for atom in body if len(atom.terms) == 2]
        if edges and edges[0].terms[0] != edges[0].terms[1]:
            predicate, ends = edges[0]
            for parent in ends[:1] if predicate in self._parts.data_roles else ends:
                role = Role(predicate, parent != ends[0])
                if role in self._atoms or len(edges) > 1:
                    self.add(self._along_edge(clause, parent))
                else:
                    self._dormant[role].append((clause, parent))
        if not edges or self._looping.issuperset([atom.predicate for atom in edges]):
            premises, cases = dict.fromkeys(map(self._at_one, body)), dict.fromkeys(map(self._at_one, head))
            self.add(Implication(tuple(premises), tuple(cases), (), sources))

    def _at_one(self, atom: Atom) -> int:
        predicate = atom.predicate
        if len(atom.terms) == 2:
            if predicate not in self._loops:
                self._loops[predicate] = self._parts.names.invent("self", predicate)
            predicate = self._loops[predicate]
        return self.atom(predicate)

    def _along_edge(self, clause: Clause, parent: Term) -> Implication:
        sides: tuple[list[int], list[int]] = [], []
        conditions = []
        for negative, atoms in enumerate((clause.body, clause.head)):
            for predicate, terms in atoms:
                if len(terms) == 2:
                    sides[negative].append(self.atom(Role(predicate, terms[0] != parent)))
                elif terms[0] == parent:
                    conditions.append(2 * self.atom(predicate) + negative)
                else:
                    sides[negative].append(self.atom(predicate))
        return Implication(tuple(dict.fromkeys(sides[0])), tuple(sides[1]), tuple(conditions), clause.sources)

    def add(self, implication: Implication) -> None:
        body, head, conditions, _ = implication
        for atom in head:
            if atom in body:
                return
        if self._keeps_news:
            self.news[body[0]].append((self.size, implication))
        self.implications.append(implication)
        for condition in conditions:
            self.interface.add(condition >> 1)
        if len(body) > 1:
            for atom in body:
                second, *others = [other for other in body[:3] if other != atom]
                pairs, longer = self.joint[atom].setdefault(second, ([], {}))
                (longer.setdefault(others[0], []) if others else pairs).append(implication)
            if len(body) == 2 and not head and not conditions:
                self.interface.update(body)
                self.disjoint[body[0]].append(body[1])
                self.rivals[body[0]][body[1]] = self.rivals[body[1]][body[0]] = implication
        elif len(head) == 1 and not conditions:
            self.parents[body[0]].setdefault(head[0], implication)
        else:
            self.single[body[0]].append(implication)

    def supers(self, atom: int) -> dict[int, None]:
        """The atom and what follows from it alone, as of the last `refresh` or later."""
        if atom not in self._supers:
            self._supers[atom] = reachable([atom], self.parents)
        return self._supers[atom]

    def path(self, start: int, end: int) -> list[Implication]:
        """Implications of `parents` that lead from one atom to the other, if there are such."""
        path: list[Implication] = []
        while start != end and len(path) < len(self.meanings):
            steps = self.parents.get(start, {})
            step = (
                end
                if end in steps
                else next((a for a in steps if end in self.supers(a) and start not in self.supers(a)), None)
            )
            if step is None:
                break
            path.append(steps[step])
            start = step
        return path

    def refresh(self) -> None:
        self._supers.clear()

    def triggered(self, atom: int, held: Mapping[int, object]) -> list[Implication]:
        """The implications, other than `parents`, whose body has this atom and lies within `held`."""
        found = list(self.single.get(atom, ()))
        if partners := self.joint.get(atom):
            present = held.keys()
            for partner in partners.keys() & present:
                pairs, longer = partners[partner]
                found += pairs
                for third in longer.keys() & present if longer else ():
                    candidates = longer[third]
                    self.work += len(candidates)
                    found += [one for one in candidates if len(one.body) == 3 or present >= set(one.body)]
        return found

    def mentioning(self, atom: int) -> Iterator[Implication]:
        """The implications with this atom in their body."""
        yield from self.parents.get(atom, {}).values()
        yield from self.single.get(atom, ())
        for pairs, longer in self.joint.get(atom, {}).values():
            yield from chain(pairs, *longer.values())

    def extend(self, closed: dict[int, None], atoms: Iterable[int]) -> bool:
        """Add the atoms to a set of classes and close it under the Horn implications. False on a contradiction."""
        pending = list(atoms)
        while pending:
            atom = pending.pop()
            if atom in closed:
                continue
            closed[atom] = None
            self.work += 2
            pending += self.parents.get(atom, ())
            if atom in self.joint or atom in self.single:
                for implication in self.triggered(atom, closed):
                    if not implication.head:
                        return False
                    if len(implication.head) == 1:
                        pending += implication.head
        return True
