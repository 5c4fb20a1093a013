"""Box pushing: ∃R.A ⊑ B, for an R that chains imply, becomes axioms that follow R's automaton an edge at a time."""

from __future__ import annotations

from collections import Counter, defaultdict
from typing import NamedTuple

from owl2dl.ddlog.prepare.automata import Automata, Automaton
from owl2dl.ddlog.prepare.composition import compose_links
from owl2dl.ddlog.prepare.parts import Parts, role_from
from owl2dl.ddlog.prepare.roles import Roles
from owl2dl.graphs import reachable
from owl2dl.normalise.forms import Role
from owl2dl.notes import Gap, Reason, Sources
from owl2dl.signature import NOTHING, THING, Kind, Predicate
from owl2dl.skolem.clauses import Atom, Clause, X, Y
from owl2dl.skolem.skolemise import edge

MOST_RULES = 60_000
"""On top of two for each clause of the input."""
MOST_IRREGULAR_LINKS = 5_000
"""Existentials times chains. An irregular hierarchy is outside OWL 2 EL, so its chains are composed only if cheap."""
FLAWS = {
    Reason.IRREGULAR_ROLES: "the role hierarchy is irregular, so some chains apply to named individuals only",
    Reason.CHAIN_BUDGET: "a role's automaton is too large, so some chains apply to named individuals only",
}
NON_SIMPLE = "a property that chains or transitivity imply is counted, made disjoint, or tested for loops"

Classes = frozenset[Predicate]


class Box(NamedTuple):
    """∃role.filler ⊑ conclusion"""

    role: Role
    filler: Predicate
    conclusion: Predicate


def as_box(clause: Clause) -> Box | None:
    edges = [atom for atom in clause.body if len(atom.terms) == 2]
    classes = [atom for atom in clause.body if len(atom.terms) == 1]
    if len(edges) != 1 or len(classes) > 1 or len(clause.head) > 1 or any(len(a.terms) != 1 for a in clause.head):
        return None
    start, end = edges[0].terms
    if (clause.head and clause.head[0].terms == (end,)) or (
        not clause.head and classes and classes[0].terms == (start,)
    ):
        start, end = end, start
    if start == end or (classes and classes[0].terms != (end,)):
        return None
    filler = classes[0].predicate if classes else THING
    return Box(role_from(edges[0], start), filler, clause.head[0].predicate if clause.head else NOTHING)


def push_boxes(parts: Parts, roles: Roles, automata: Automata) -> None:
    if not automata.chains:
        return
    pusher = _Pusher(parts, roles)
    kept = []
    for clause in parts.local:
        if all(automata.is_simple(Role(name)) for name, ends in clause.body if len(ends) == 2):
            kept.append(clause)
        elif box := as_box(clause):
            if not pusher.push(box, automata.of(box.role), clause.sources):
                kept.append(clause)
        else:
            kept.append(clause)
            if not (len(clause.body) == len(clause.head) == 1 and len(clause.head[0].terms) == 2):
                writes = frozenset(atom.predicate for atom in clause.head)
                parts.gaps.append(Gap(Reason.NON_SIMPLE_ROLE, NON_SIMPLE, clause.sources, writes))
    parts.local = kept + pusher.clauses
    is_small = len(parts.minima) * len(automata.chains) <= MOST_IRREGULAR_LINKS
    if pusher.flawed and (is_small or all(gap.reason is not Reason.IRREGULAR_ROLES for gap in parts.gaps)):
        compose_links(parts, roles, pusher.flawed)
    for maximum in parts.maxima:
        if not automata.is_simple(maximum.role):
            parts.gaps.append(Gap(Reason.NON_SIMPLE_ROLE, NON_SIMPLE, maximum.sources))


class _Told:
    """What the axioms already give an edge at a time, with no chain. Most domains and ranges need no pushing."""

    def __init__(self, parts: Parts, roles: Roles) -> None:
        self._roles = roles
        self._parents: dict[Predicate, list[Predicate]] = defaultdict(list)
        self._boxes: dict[Role, dict[Predicate, list[Predicate]]] = defaultdict(lambda: defaultdict(list))
        self._steps: dict[tuple[Role, Classes], Classes] = {}
        conclusions = [THING]
        for clause in parts.inclusions:
            self._parents[clause.body[0].predicate].append(clause.head[0].predicate)
        for clause in parts.local:
            if box := as_box(clause):
                self._boxes[box.role][box.filler].append(box.conclusion)
                conclusions.append(box.conclusion)
        self.concluded = reachable(conclusions, self._parents)
        """The classes that an edge can put an individual in."""

    def step(self, role: Role, classes: Classes) -> Classes:
        """The classes of an individual that has a `role` edge to one with these classes."""
        if (role, classes) not in self._steps:
            tables = [self._boxes[sup] for sup in self._roles.supers(role) if sup in self._boxes]
            found = [name for table in tables for filler in classes if filler in table for name in table[filler]]
            self._steps[role, classes] = frozenset(reachable([THING, *found], self._parents))
        return self._steps[role, classes]

    def guaranteed(self, automaton: Automaton, filler: Predicate) -> dict[int, Classes]:
        """For each state, the classes of any individual from which a path accepted there leads to the filler."""
        classes = dict.fromkeys(automaton.finals, frozenset(reachable([THING, filler], self._parents)))
        changed = True
        while changed:
            changed = False
            for state in reversed(range(len(automaton.moves))):
                for role, target in automaton.moves[state]:
                    if target in classes:
                        found = self.step(role, classes[target])
                        if state not in classes or not classes[state] <= found:
                            classes[state] = classes.get(state, found) & found
                            changed = True
        return classes


class _Pusher:
    def __init__(self, parts: Parts, roles: Roles) -> None:
        self._parts = parts
        self._told = _Told(parts, roles)
        self._languages: dict[object, int] = {}
        self._language_of: dict[tuple[Role, int], int] = {}
        self._classes: dict[tuple[int, Predicate, bool], Predicate] = {}
        clauses = parts.inclusions + parts.local + parts.named
        self._definitions = Counter([atom.predicate for clause in clauses for atom in clause.head])
        self._definitions.update(minimum.filler for minimum in parts.minima)
        self._most_rules = MOST_RULES + 2 * len(clauses)
        self.clauses: list[Clause] = []
        self.flawed: dict[Role, None] = {}
        """The roles of the boxes that could not be pushed along every path."""

    def push(self, box: Box, automaton: Automaton, sources: Sources) -> bool:
        """Add the axioms for the box, and say whether they replace it."""
        # Such a class only names the box, so it can be the one that the paths lead back to.
        is_name = box.conclusion.kind is Kind.INVENTED and self._definitions[box.conclusion] == 1
        if is_name and box.filler not in self._told.concluded:
            guaranteed: dict[int, Classes] = defaultdict(frozenset)
            missing = list(automaton.moves[0])
        else:
            guaranteed = self._told.guaranteed(automaton, box.filler)
            given = self._told.step
            missing = [(r, to) for r, to in automaton.moves[0] if box.conclusion not in given(r, guaranteed[to])]
        flaw = Reason.CHAIN_BUDGET if missing and len(self.clauses) > self._most_rules else automaton.flaw
        sources |= automaton.sources
        if flaw:
            self.flawed[box.role] = None
            self._parts.gaps.append(Gap(flaw, FLAWS[flaw], sources, frozenset({box.conclusion} - {NOTHING})))
        if not missing or len(self.clauses) > self._most_rules:
            return False

        def after(state: int) -> Predicate:
            """A class for the individuals from which a path that this state accepts leads to the filler."""
            if state not in automaton.finals:
                return onward(state)
            if box.filler in guaranteed[state]:
                return box.filler
            key = (self._language(box.role, automaton, state), box.filler, True)
            if key not in self._classes:
                name = self._classes[key] = self._parts.names.invent(
                    "is_or_reaches", box.filler, "by", box.role.property
                )
                self._include(box.filler, name, sources)
                self._include(onward(state), name, sources)
            return self._classes[key]

        def onward(state: int, name: Predicate | None = None) -> Predicate:
            """The same, for paths of at least one edge."""
            key = (self._language(box.role, automaton, state), box.filler, False)
            if key not in self._classes:
                name = name or self._parts.names.invent("reaches", box.filler, "by", box.role.property)
                self._classes[key] = name
                for role, target in automaton.moves[state]:
                    self._step(role, after(target), name, sources)
            return self._classes[key]

        if box.filler == THING:
            for role, target in missing:
                self._step(role, after(target), box.conclusion, sources)
            return False
        if (first := onward(0, box.conclusion if is_name else None)) != box.conclusion:
            self._include(first, box.conclusion, sources)
        return True

    def _language(self, role: Role, automaton: Automaton, state: int) -> int:
        """A number for the non-empty paths that the state accepts, so that automata share their classes."""
        if (role, state) not in self._language_of:
            order: list[int] = []
            numbers: dict[int, int] = {}
            rows = []
            for position, current in enumerate(pending := [state]):
                for _, target in automaton.moves[current]:
                    if target not in numbers:
                        numbers[target] = len(order)
                        order.append(target)
                        pending.append(target)
                final = position > 0 and current in automaton.finals
                rows.append((final, *((letter, numbers[target]) for letter, target in automaton.moves[current])))
            self._language_of[role, state] = self._languages.setdefault(tuple(rows), len(self._languages))
        return self._language_of[role, state]

    def _include(self, sub: Predicate, sup: Predicate, sources: Sources) -> None:
        if sup == NOTHING:
            self.clauses.append(Clause((), (Atom(sub, (X,)),), sources))
        else:
            self._parts.inclusions.append(Clause((Atom(sup, (X,)),), (Atom(sub, (X,)),), sources))

    def _step(self, role: Role, filler: Predicate, conclusion: Predicate, sources: Sources) -> None:
        body = (edge(role, X, Y),) if filler == THING else (edge(role, X, Y), Atom(filler, (Y,)))
        self.clauses.append(Clause(() if conclusion == NOTHING else (Atom(conclusion, (X,)),), body, sources))
