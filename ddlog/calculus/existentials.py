"""The existentials, and what their successors report to the parent besides classes: a merge, or being a constant."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Set
from dataclasses import dataclass, field

from owl2dl.ddlog.calculus.theory import TOP, Implication, Theory
from owl2dl.ddlog.prepare.parts import Parts, Restriction
from owl2dl.ddlog.prepare.role_splitting import member
from owl2dl.ddlog.prepare.roles import Roles
from owl2dl.ddlog.prepare.value_theory import values_of
from owl2dl.normalise.forms import Role
from owl2dl.notes import NO_SOURCES, Sources
from owl2dl.signature import NOTHING, THING, Kind, Predicate
from owl2dl.skolem.clauses import Atom, Clause, X, Y
from owl2dl.skolem.skolemise import edge

MOST_REPORTS = 20_000


@dataclass(eq=False, slots=True)
class Existential:
    """∃role.filler, and the invented class `trigger` that stands for it."""

    role: Role
    filler: Predicate
    trigger: int
    seeds: tuple[int, ...]
    """The atoms that hold of its successor from the start."""
    sources: Sources = NO_SOURCES
    required: bool = False
    """Whether an axiom asks for it. The others exist to share work."""
    certain: set[int] = field(default_factory=set)
    """The reported atoms that its successor always has. For these the trigger serves as the report."""
    reports: dict[int, int] = field(default_factory=dict)
    """For a reported atom of the successor, the class of the parent that says so."""


class Existentials:
    """Adds to the theory, and to `rules`, the clauses that give the triggers and reports their meaning."""

    def __init__(self, parts: Parts, roles: Roles, theory: Theory) -> None:
        self._parts = parts
        self._roles = roles
        self._theory = theory
        self._known: dict[tuple[Role, Predicate], Existential] = {}
        self._maxima: dict[int, Restriction] = {}
        self._undefined: dict[int, tuple[Existential, int]] = {}
        self.rules: list[Clause] = []
        self.required: dict[int, Existential] = {}
        """By trigger."""
        self.by_trigger: dict[int, Existential] = {}
        self.linked_from: dict[int, list[int]] = defaultdict(list)
        """For a trigger, the others that a rule says imply it."""
        self.nominal_edges: dict[int, tuple[Existential, Predicate]] = {}
        """The reports that a successor is a named individual, with the existential and the nominal."""
        for premise, _, role, filler, sources in parts.minima:
            existential = self.get(role, filler)
            if not existential.required:
                existential.required, existential.sources = True, sources
                self.required[existential.trigger] = existential
            if premise != NOTHING:
                self.add(Implication((theory.atom(premise),), (existential.trigger,), (), sources))
        for maximum in parts.maxima:
            marker = parts.names.invent("counted", maximum.role.property, maximum.filler)
            self._maxima[theory.atom(marker)] = maximum
            body = (theory.atom(maximum.role), *(theory.atom(atom.predicate) for atom in member(maximum.filler, Y)))
            theory.add(Implication(body, (theory.atom(marker),), (), NO_SOURCES))
        for existential in self.required.values():
            if existential.filler in parts.constants:
                existential.certain.add(theory.atom(existential.filler))
                self._define(existential.trigger, existential, theory.atom(existential.filler))
        self.reported = frozenset({*self._maxima, *map(theory.atom, parts.constants)})

    def get(self, role: Role, filler: Predicate) -> Existential:
        if (role, filler) not in self._known:
            atom = self._theory.atom
            name = self._parts.names.invent("needs_inverse" if role.inverse else "needs", role.property, filler)
            seeds = [atom(role)] if role.property in self._parts.data_roles else [atom(role), TOP]
            seeds += [atom(filler)] if filler != THING else []
            existential = Existential(role, filler, atom(name), tuple(seeds))
            self._known[role, filler] = self.by_trigger[existential.trigger] = existential
        return self._known[role, filler]

    def add(self, implication: Implication) -> None:
        """Add an implication between classes, which holds of named and unnamed individuals alike."""
        self._theory.add(implication)
        self.rules.append(self._theory.as_rule(implication))
        for atom in implication.head:
            if atom in self._undefined:
                self._define_report(atom)

    def link(self, below: int, above: int, sources: Sources) -> None:
        """Say that one existential implies another, by their triggers."""
        if above not in self._theory.parents.get(below, ()):
            self.linked_from[above].append(below)
            self.add(Implication((below,), (above,), (), sources))

    def is_link(self, implication: Implication) -> bool:
        body, head, conditions, _ = implication
        return len(body) == len(head) == 1 and not conditions and body[0] in self.linked_from.get(head[0], ())

    def _define_report(self, report: int) -> None:
        existential, atom = self._undefined.pop(report)
        if atom in self._maxima:
            self._theory.add(Implication((report,), (existential.trigger,), (), NO_SOURCES))
        self._define(report, existential, atom)

    def report(self, existential: Existential, atom: int) -> int | None:
        """The class of a parent whose successor has this reported atom, or None if nothing would follow from it."""
        maximum = self._maxima.get(atom)
        if atom in existential.certain or (maximum and not self._has_effect(existential, maximum)):
            return None
        if atom not in existential.reports:
            theory = self._theory
            words = (
                existential.role.property,
                existential.filler,
                maximum.role.property if maximum else theory.predicate(atom),
            )
            name = theory.atom(self._parts.names.invent("merges" if maximum else "meets", *words))
            existential.reports[atom] = name
            theory.interface.add(name)
            self._undefined[name] = existential, atom
        return existential.reports[atom]

    def _has_effect(self, existential: Existential, maximum: Restriction) -> bool:
        if maximum.count == 1:
            return bool(self._folding(existential, maximum))
        return existential.role not in self._parts.colours[maximum]

    def define_certain_merges(self, existentials: Iterable[Existential]) -> None:
        """Where the told hierarchies show that a successor is counted, its trigger serves as the report."""
        theory = self._theory
        markers: dict[Role, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for atom, maximum in self._maxima.items():
            markers[maximum.role][theory.atom(maximum.filler)].append(atom)
        for existential in existentials:
            tables = [markers[role] for role in self._roles.supers(existential.role) if role in markers]
            fillers = {TOP: None, **theory.supers(theory.atom(existential.filler))} if tables else {}
            for atom in [atom for table in tables for filler in fillers for atom in table.get(filler, ())]:
                if atom in existential.certain:
                    continue
                maximum = self._maxima[atom]
                existential.certain.add(atom)
                if self._has_effect(existential, maximum) and (existential.required or maximum.count == 1):
                    self._define(existential.trigger, existential, atom)

    def define_every_report(self, nominals: Set[Predicate]) -> bool:
        """Give the program the rules for any report that may come later, unless there are too many.

        Only the given nominals can be derived for an unnamed individual.
        """
        theory, constants = self._theory, self._parts.constants
        by_role = defaultdict(list)
        for atom, maximum in self._maxima.items():
            by_role[maximum.role].append(atom)
        values = [name for name in constants if name.kind is Kind.TEST]
        individuals = [name for name in constants if name in nominals and name.kind is not Kind.TEST]
        markers_on = {
            held: [atom for role in sorted(held) for atom in by_role.get(role, ())]
            for held in {self._roles.on_edge(role) for role in self._roles.existential}
        }
        if sum(len(markers_on[self._roles.on_edge(one.role)]) for one in self.required.values()) > MOST_REPORTS:
            return False
        for existential in self.required.values():
            filler = existential.filler
            if filler.kind is not Kind.TEST:
                names = [*individuals, filler] if filler in constants else individuals
            else:
                names = (
                    [filler] if filler in constants else [v for v in values if values_of(filler).contains(constants[v])]
                )
            markers = markers_on[self._roles.on_edge(existential.role)]
            for atom in (*markers, *map(theory.atom, names)):
                if (report := self.report(existential, atom)) in self._undefined:
                    self._define_report(report)
        return True

    def _folding(self, existential: Existential, maximum: Restriction) -> list[Atom]:
        heads = [] if existential.role in self._roles.supers(maximum.role) else [edge(existential.role, X, Y)]
        return heads if existential.filler == maximum.filler else [*heads, *member(existential.filler, Y)]

    def _define(self, report: int, existential: Existential, atom: int) -> None:
        """Folding, for A ⊑ ≤1 S.C and a successor for ∃R.B that is counted; or the edge to a constant c.

        merges(x)   A(x)   S(x,y)   C(y)            meets(x)
        ────────────────────────────────        ───────────────
                R(x,y)   B(y)                    R(x,c)   B(c)
        """
        theory = self._theory
        premise = Atom(theory.predicate(report), (X,))
        maximum = self._maxima.get(atom)
        if maximum and maximum.count > 1:
            self._share_out(report, existential, maximum)
            return
        if maximum:
            body = (premise, *member(maximum.premise, X), edge(maximum.role, X, Y), *member(maximum.filler, Y))
            for head in self._folding(existential, maximum):
                self.rules.append(Clause((head,), body, existential.sources | maximum.sources))
                theory.add_clause(self.rules[-1])
            return
        name = theory.predicate(atom)
        constant = self._parts.constants[name]
        heads = [edge(existential.role, X, constant)]
        if existential.filler != name:
            heads += member(existential.filler, constant)
        self.rules += [Clause((head,), (premise,), existential.sources) for head in heads]
        if existential.role.property not in self._parts.data_roles:
            self.nominal_edges[report] = existential, name

    def _share_out(self, report: int, existential: Existential, maximum: Restriction) -> None:
        """Under A ⊑ ≤n S.C, a counted successor is the neighbour of one of the n colours.

            merges(x)   A(x)             takesₖ(x)            takesₖ(x)   colourₖ(x,y)
        ─────────────────────────     ────────────────       ────────────────────────
        takes₁(x) ∨ … ∨ takesₙ(x)     ∃y. colourₖ(x,y)            R(x,y)   B(y)
        """
        theory, sources = self._theory, existential.sources | maximum.sources
        cases = []
        for colour in self._parts.colours[maximum]:
            name = self._parts.names.invent("takes", colour.property, "for", existential.filler)
            cases.append(theory.atom(name))
            # Resolution gains from knowing this, and the program would not.
            theory.add(Implication((cases[-1],), (existential.trigger,), (), NO_SOURCES))
            self.add(Implication((cases[-1],), (self.get(colour, THING).trigger,), (), sources))
            for head in self._folding(existential, maximum):
                self.rules.append(Clause((head,), (Atom(name, (X,)), edge(colour, X, Y)), sources))
                theory.add_clause(self.rules[-1])
        premises = (theory.atom(atom.predicate) for atom in member(maximum.premise, X))
        self.add(Implication((report, *premises), tuple(cases), (), sources))
