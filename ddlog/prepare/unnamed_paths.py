"""Property facts from paths that leave the named individuals and come back (Carral, González and Koopmann, 2019).

The class `loop(p, q)` holds of x if a round trip from x takes the role's automaton from state p to state q.
Resolution finds those of the named individuals, and rules then run the automaton over edges and loops.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from owl2dl.ddlog.prepare.automata import Automata, Automaton
from owl2dl.ddlog.prepare.box_pushing import FLAWS
from owl2dl.ddlog.prepare.parts import Parts
from owl2dl.ddlog.prepare.roles import Roles
from owl2dl.normalise.forms import Role
from owl2dl.notes import Gap, Reason
from owl2dl.skolem.clauses import Atom, Clause, X, Y, Z
from owl2dl.skolem.skolemise import edge

MOST_RULES_FOR_A_ROLE = 1500

Pair = tuple[int, int]
Trip = tuple[Pair, Role, Pair | None, Role]
"""A loop, made of an edge down, perhaps a loop there, and an edge back."""


def add_unnamed_paths(parts: Parts, roles: Roles, automata: Automata) -> None:
    returns: dict[Role, set[Role]] = defaultdict(set)
    letters = {role.property for chain in automata.chains for role in (*chain.members, *roles.supers(chain.role))}
    for held in {roles.on_edge(role) for role in roles.existential} if letters else ():
        used = [role for role in held if role.property in letters]
        for down in used:
            returns[down].update(role.inverted() for role in used)
    done: set[Role] = set()
    for chain in automata.chains:
        role = Role(chain.role.property)
        if role in done:
            continue
        equivalent = [sup for sup in roles.supers(role) if role in roles.supers(sup)]
        done.update(equivalent, (other.inverted() for other in equivalent))
        automaton = automata.of(role)
        loops = _Loops(automaton, roles, returns)
        flaw = Reason.CHAIN_BUDGET if loops.too_many else automaton.flaw
        if flaw:
            parts.gaps.append(Gap(flaw, FLAWS[flaw], automaton.sources, frozenset({role.property})))
        if loops.trips:
            _add_rules(parts, role, automaton, loops)


class _Loops:
    """The loops that the ontology's existentials allow. One that leaves the automaton no better off is useless."""

    def __init__(self, automaton: Automaton, roles: Roles, returns: dict[Role, set[Role]]) -> None:
        self.trips: list[Trip] = []
        self.joins: list[tuple[Pair, Pair]] = []
        self.selves: list[tuple[Pair, Role]] = []
        self.too_many = False
        moves = [(start, role, end) for start, row in enumerate(automaton.moves) for role, end in row]
        arrivals: dict[int, list[tuple[int, Role]]] = defaultdict(list)
        for start, role, end in moves:
            if role in returns:
                arrivals[end].append((start, role))
        useless = _Simulation(automaton, roles)
        self.selves = [
            ((p, q), role) for p, role, q in moves if role.property in roles.looping and (p, q) not in useless
        ]
        self.pairs = dict.fromkeys(pair for pair, _ in self.selves)
        pending = [(state, state) for state in range(len(automaton.moves))] + list(self.pairs)
        joined: list[Pair] = []
        for inner in pending:
            found = []
            for start, down in arrivals[inner[0]]:
                for up, end in automaton.moves[inner[1]]:
                    if up in returns[down] and (start, end) not in useless:
                        self.trips.append(((start, end), down, inner if inner[0] != inner[1] else None, up))
                        found.append((start, end))
            if inner[0] != inner[1]:
                for first, second in _adjacent(inner, joined):
                    if (first[0], second[1]) not in useless:
                        self.joins.append((first, second))
                        found.append((first[0], second[1]))
                joined.append(inner)
            for pair in found:
                if pair not in self.pairs:
                    self.pairs[pair] = None
                    pending.append(pair)
            if len(self.trips) + len(self.joins) > MOST_RULES_FOR_A_ROLE:
                self.too_many = True
                break


def _adjacent(pair: Pair, others: list[Pair]) -> Iterator[tuple[Pair, Pair]]:
    for other in others:
        if other[1] == pair[0]:
            yield other, pair
        if pair[1] == other[0]:
            yield pair, other


class _Simulation:
    """The pairs (p, q) such that state p accepts every path that q does."""

    def __init__(self, automaton: Automaton, roles: Roles) -> None:
        self._automaton = automaton
        self._roles = roles
        self._rows = [dict(moves) for moves in automaton.moves]
        self._known: dict[Pair, bool] = {}

    def __contains__(self, pair: Pair) -> bool:
        if pair not in self._known:
            assumed: set[Pair] = set()
            self._known[pair] = self._holds(pair, assumed)
            if self._known[pair]:
                self._known.update(dict.fromkeys(assumed, True))
        return self._known[pair]

    def _holds(self, pair: Pair, assumed: set[Pair]) -> bool:
        pending = [pair]
        while pending:
            wide, narrow = current = pending.pop()
            if wide == narrow or current in assumed or self._known.get(current):
                continue
            if current in self._known or (narrow in self._automaton.finals and wide not in self._automaton.finals):
                return False
            assumed.add(current)
            row = self._rows[wide]
            for role, target in self._automaton.moves[narrow]:
                # The nearest role above has the move that accepts most.
                match = next((row[sup] for sup in self._roles.supers(role) if sup in row), None)
                if match is None:
                    return False
                pending.append((match, target))
        return True


def _add_rules(parts: Parts, role: Role, automaton: Automaton, loops: _Loops) -> None:
    names, sources = parts.names, automaton.sources
    loop = {pair: names.invent("loop", role.property, str(pair[0]), str(pair[1])) for pair in loops.pairs}

    def local(pair: Pair, *body: Atom) -> None:
        parts.unnamed.append(Clause((Atom(loop[pair], (X,)),), body, sources))

    for pair, down, inner, up in loops.trips:
        local(pair, *dict.fromkeys([edge(down, X, Y), edge(up, Y, X)]), *([Atom(loop[inner], (Y,))] if inner else []))
    for first, second in loops.joins:
        local((first[0], second[1]), Atom(loop[first], (X,)), Atom(loop[second], (X,)))
    for pair, letter in loops.selves:
        local(pair, edge(letter, X, X))

    path = [names.invent("path", role.property, str(state), arity=2) for state in range(len(automaton.moves))]

    def named(head: Atom, *body: Atom) -> None:
        parts.named.append(Clause((head,), body, sources))

    # The paths to this state are the role's own edges, which the chains' rules already extend, as under transitivity.
    whole = dict(automaton.moves[0]).get(role)
    for start, moves in enumerate(automaton.moves):
        for letter, end in moves:
            if start == 0:
                named(Atom(path[end], (X, Y)), edge(letter, X, Y))
            if not start == end == whole:
                named(Atom(path[end], (X, Z)), Atom(path[start], (X, Y)), edge(letter, Y, Z))
    for (start, end), name in loop.items():
        if start == 0:
            named(Atom(path[end], (X, X)), Atom(name, (X,)))
        named(Atom(path[end], (X, Y)), Atom(path[start], (X, Y)), Atom(name, (Y,)))
    for state in sorted(automaton.finals):
        named(edge(role, X, Y), Atom(path[state], (X, Y)))
