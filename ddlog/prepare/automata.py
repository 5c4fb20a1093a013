"""Role automata: for each role, a minimal automaton of the paths that imply it (Horrocks and Sattler, 2004).

Chains among named individuals are left to the program's rules. So a chain enters an automaton only if one of its
members can touch an unnamed individual.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

from owl2dl.ddlog.prepare.parts import Chain, Parts
from owl2dl.ddlog.prepare.roles import Roles
from owl2dl.graphs import reachable
from owl2dl.normalise.forms import Role
from owl2dl.notes import NO_SOURCES, Reason, Sources
from owl2dl.signature import Predicate

MOST_STATES = 120

Moves = tuple[tuple[Role, int], ...]


@dataclass(frozen=True, slots=True)
class Automaton:
    """State 0 is initial. A move on a role also takes the edges of its sub-roles."""

    moves: tuple[Moves, ...]
    finals: frozenset[int]
    sources: Sources = NO_SOURCES
    flaw: Reason | None = None
    """Why it accepts only some of the paths."""


class _Sketch:
    """An automaton with empty moves, from state 0 to state 1."""

    def __init__(self) -> None:
        self.moves: list[list[tuple[Role, int]]] = [[], []]
        self.empty: dict[int, list[int]] = defaultdict(list)
        self.sources: set[int] = set()
        self.flaw: Reason | None = None

    def add_path(self, start: int, automata: list[Automaton], end: int) -> None:
        ends = [start]
        for automaton in automata:
            offset = len(self.moves)
            self.moves += [[(role, offset + target) for role, target in moves] for moves in automaton.moves]
            for state in ends:
                self.empty[state].append(offset)
            ends = [offset + state for state in sorted(automaton.finals)]
            self.sources |= automaton.sources
            self.flaw = self.flaw or automaton.flaw
        for state in ends:
            self.empty[state].append(end)


class Automata:
    def __init__(self, parts: Parts, roles: Roles) -> None:
        self._roles = roles
        self._built: dict[Role, Automaton] = {}
        self._building: set[Role] = set()
        self._chains: dict[Role, list[Chain]] = defaultdict(list)
        """The chains into each role and its sub-roles."""
        implied: dict[Predicate, list[Predicate]] = defaultdict(list)
        for chain in parts.chains:
            for member in chain.members:
                implied[member.property] += [sup.property for sup in roles.supers(chain.role)]
        touching = reachable(roles.generating | roles.looping, implied)
        self.chains = [chain for chain in parts.chains if any(role.property in touching for role in chain.members)]
        for chain in self.chains:
            for oriented in (chain, chain.mirrored()):
                for sup in roles.supers(oriented.role):
                    self._chains[sup].append(oriented)

    def is_simple(self, role: Role) -> bool:
        return role not in self._chains

    def of(self, role: Role) -> Automaton:
        if role in self._building:
            return _letter(role, Reason.IRREGULAR_ROLES)
        if role not in self._built:
            self._building.add(role)
            self._built[role] = self._build(role)
            self._building.remove(role)
        return self._built[role]

    def _build(self, role: Role) -> Automaton:
        if self.is_simple(role):
            return _letter(role)
        for nested in (True, False):
            sketch = self._sketch(role, nested)
            if automaton := self._determinise(sketch):
                return automaton
        return _letter(role, Reason.CHAIN_BUDGET)

    def _sketch(self, role: Role, nested: bool) -> _Sketch:
        """With `nested` false, the members of a chain stand for single edges only."""
        supers = self._roles.supers
        sketch = _Sketch()
        sketch.moves[0].append((role, 1))

        def part(member: Role) -> Automaton:
            return self.of(member) if nested else _letter(member, Reason.CHAIN_BUDGET)

        def is_role(member: Role) -> bool:
            return member in supers(role) and role in supers(member)

        lower = dict.fromkeys(chain.role for chain in self._chains[role] if not is_role(chain.role))
        for sub in lower:
            if not any(other in lower and sub not in supers(other) for other in supers(sub)):
                sketch.add_path(0, [part(sub)], 1)
        for members, target, sources in self._chains[role]:
            if not is_role(target):
                continue
            sketch.sources |= sources
            if len(members) == 2 and all(map(is_role, members)):
                sketch.empty[1].append(0)
            elif is_role(members[0]):
                sketch.add_path(1, list(map(part, members[1:])), 1)
            elif is_role(members[-1]):
                sketch.add_path(0, list(map(part, members[:-1])), 0)
            else:
                sketch.add_path(0, list(map(part, members)), 1)
        return sketch

    def _determinise(self, sketch: _Sketch) -> Automaton | None:
        supers = self._roles.supers
        letters = sorted({role for moves in sketch.moves for role, _ in moves})
        below = {letter: [sub for sub in letters if letter in supers(sub)] for letter in letters}
        closures = [frozenset(reachable([state], sketch.empty)) for state in range(len(sketch.moves))]
        subsets = [closures[0]]
        numbers = {closures[0]: 0}
        table: list[dict[Role, int]] = []
        for subset in subsets:
            targets: dict[Role, set[int]] = defaultdict(set)
            for state in subset:
                for role, target in sketch.moves[state]:
                    for letter in below[role]:
                        targets[letter] |= closures[target]
            row = {}
            for letter in sorted(targets):
                reached = frozenset(targets[letter])
                if reached not in numbers:
                    numbers[reached] = len(subsets)
                    subsets.append(reached)
                row[letter] = numbers[reached]
            table.append(row)
            if len(subsets) > 8 * MOST_STATES:
                return None
        blocks = _equivalent_states(table, [1 in subset for subset in subsets])
        if max(blocks) >= MOST_STATES:
            return None
        rows = {blocks[state]: {role: blocks[to] for role, to in row.items()} for state, row in enumerate(table)}
        moves = tuple(self._without_implied(rows[block]) for block in range(len(rows)))
        finals = frozenset(blocks[state] for state, subset in enumerate(subsets) if 1 in subset)
        return Automaton(moves, finals, frozenset(sketch.sources), sketch.flaw)

    def _without_implied(self, row: dict[Role, int]) -> Moves:
        kept = dict(row)
        for role, target in row.items():
            if any(sup != role and kept.get(sup) == target for sup in self._roles.supers(role)):
                del kept[role]
        return tuple(kept.items())


def _letter(role: Role, flaw: Reason | None = None) -> Automaton:
    return Automaton((((role, 1),), ()), frozenset({1}), flaw=flaw)


def _equivalent_states(table: list[dict[Role, int]], finals: list[bool]) -> list[int]:
    """Moore's partition refinement. Blocks are numbered in order of their first state."""
    blocks = [int(final) for final in finals]
    while True:
        numbers: dict[object, int] = {}
        refined = [
            numbers.setdefault((blocks[state], *((role, blocks[to]) for role, to in row.items())), len(numbers))
            for state, row in enumerate(table)
        ]
        if len(numbers) == len(set(blocks)):
            return refined
        blocks = refined
