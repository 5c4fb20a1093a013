"""Rules that mark the types from which the builder loses the game of Ahmetaj, Ortiz and Šimkus (2016).

A type is a row of bits, one for each class. The bits are literals, so that no rule takes them for individuals.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from owl2dl.ddlog.program import Rule
from owl2dl.normalise.forms import Role
from owl2dl.notes import NO_SOURCES, Sources
from owl2dl.rewrite.polynomial.labels import Labels, role_of
from owl2dl.rewrite.polynomial.theory import Restriction, Theory
from owl2dl.signature import THING, Predicate
from owl2dl.skolem.clauses import Atom, Term, X, is_variable

NO, YES = '"0"', '"1"'

Bits = Mapping[Term, Term]
"""Values for some of the variables that stand for bits."""


class Move(NamedTuple):
    """What decides whether a successor suits its parent, for one existential."""

    minimum: Restriction
    variables: list[Term]
    """?p for the parent's classes, ?e for the edge's roles and ?t for the successor's classes."""
    clashes: list[tuple[Bits, Sources]]


class Game:
    """Each method adds to `rules`. Counting has been eliminated from the theory."""

    def __init__(self, theory: Theory) -> None:
        self.theory = theory
        self.labels = Labels(theory.edges)
        self.variables = {name: f"?t{number}" for number, name in enumerate(theory.classes(), 1)}
        self._bit = theory.names.invent("bit")
        self.rules = [Rule((Atom(self._bit, (value,)),), ()) for value in (NO, YES)]
        self.marked = self.relation("marked")
        self.moves = [self._move(minimum) for minimum in theory.minima]
        self.absent: dict[Predicate, Predicate] = {}
        """For each class, its complement among the named individuals."""

    @property
    def width(self) -> int:
        """The most bits that one rule ranges over. Grounding takes about two to this power."""
        return max([len(self.variables), *(len(move.variables) for move in self.moves)])

    @property
    def size(self) -> int:
        """About how many terms the rules will have."""
        return (
            2 * self.width * (self.width * (len(self.moves) + len(self.theory.nominals) + 1) + len(self.theory.local))
        )

    def relation(self, stem: str, terms: Iterable[Term] | None = None) -> Atom:
        """A new predicate, by default about a type."""
        terms = tuple(self.variables.values() if terms is None else terms)
        return Atom(self.theory.names.invent(stem, arity=len(terms)), terms)

    def having(self, classes: Iterable[Predicate], value: Term = YES) -> dict[Term, Term]:
        return {self.variables[name]: value for name in classes if name != THING}

    def derive(
        self,
        head: Atom,
        bits: Bits,
        body: Sequence[Atom] = (),
        sources: Sources = NO_SOURCES,
        negated: Sequence[Atom] = (),
    ) -> None:
        """The head holds for these bits, whatever the others are."""
        head = head.substitute(bits)
        body, negated = ([atom.substitute(bits) for atom in atoms] for atoms in (body, negated))
        bound = {term for atom in body for term in atom.terms}
        free = (Atom(self._bit, (term,)) for term in head.terms if is_variable(term) and term not in bound)
        self.rules.append(Rule((head,), (*body, *free), sources, tuple(negated)))

    def for_all(self, atom: Atom, variables: Iterable[Term], stem: str, sources: Sources = NO_SOURCES) -> Atom:
        """An atom that holds if this one does for all values of these bits. Each rule removes one bit."""
        for variable in variables:
            rest = self.relation(stem, (term for term in atom.terms if is_variable(term) and term != variable))
            self.rules.append(Rule((rest,), tuple(atom.substitute({variable: v}) for v in (NO, YES)), sources))
            atom = rest
        return atom

    def mark_losing_types(self) -> None:
        """Those that break a clause, and those with an existential for which every successor is marked or clashes."""
        for clause in self.theory.local:
            left, right = ([atom.predicate for atom in side] for side in (clause.body, clause.head))
            self.derive(self.marked, self.having(left) | self.having(right, NO), sources=clause.sources)
        for move in self.moves:
            stuck = self.stuck(move, self.marked)
            self.derive(self.marked, self.having([move.minimum.premise]), [stuck], move.minimum.sources)
        # A model is never empty, even where the data is.
        self.rules.append(Rule((), (self.for_all(self.marked, self.variables.values(), "all_marked"),)))

    def stuck(self, move: Move, barred: Atom) -> Atom:
        """An atom about a type with the move's premise: each successor has a barred type, or clashes with it."""
        sources = move.minimum.sources
        barred = barred.substitute(self.having([move.minimum.filler]))
        unseen = [term for term in barred.terms if is_variable(term) and term not in move.variables]
        fails = self.relation("fails", move.variables)
        self.derive(fails, {}, [self.for_all(barred, unseen, "all_barred", sources)], sources)
        for bits, more in move.clashes:
            self.derive(fails, bits, sources=sources | more)
        stuck = self.for_all(fails, [term for term in move.variables if term[1] != "p"], "all_fail", sources)
        return stuck.substitute({term: "?t" + term[2:] for term in stuck.terms})

    def guess_types(self, closed: frozenset[Predicate] = frozenset()) -> Atom:
        """Give each named individual an unmarked type. Returns the atom that says that ?x has a type."""
        thing = typed = Atom(THING, (X,))
        for name, variable in self.variables.items():
            self.absent[name] = self.theory.names.invent("not", name)
            present, absent = Atom(name, (X,)), Atom(self.absent[name], (X,))
            if name in closed:
                self.rules.append(Rule((absent,), (thing,), negated=(present,)))
            else:
                self.rules += [Rule((present, absent), (thing,)), Rule((), (present, absent))]
            longer = self.relation("has_type", (*typed.terms, variable))
            self.derive(longer, {variable: YES}, [typed, present])
            self.derive(longer, {variable: NO}, [typed, absent])
            typed = longer
        self.rules.append(Rule((), (typed, self.marked)))
        return typed

    def _move(self, minimum: Restriction) -> Move:
        label = self.labels[minimum.role]
        roles: dict[Role, Term] = {role: f"?e{number}" for number, role in enumerate(label.possible, 1)}

        def variable(atom: Atom) -> Term:
            if len(atom.terms) == 2:
                return roles[role_of(atom)]
            own = self.variables[atom.predicate]
            return "?p" + own[2:] if atom.terms[0] == X else own

        true = {roles[role] for role in label.certain} | self.having([minimum.filler]).keys()
        true.update("?p" + term[2:] for term in self.having([minimum.premise]))
        clashes: list[tuple[Bits, Sources]] = []
        for clause in label.clauses:
            body = dict.fromkeys((term for term in map(variable, clause.body) if term not in true), YES)
            head = dict.fromkeys(map(variable, clause.head), NO)
            if true.isdisjoint(head) and body.keys().isdisjoint(head):
                clashes.append((body | head, clause.sources))
        return Move(minimum, list(dict.fromkeys(term for bits, _ in clashes for term in bits)), clashes)
