"""Terms, atoms and clauses."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from owl2dl.notes import NO_SOURCES, Notes, Sources
from owl2dl.signature import Predicate

Term = str
"""A variable `?x`, a constant as N-Triples writes it, or a function symbol applied to a variable, `f1(?x)`."""

X, Y, Z = "?x", "?y", "?z"
WITNESS = "_:owl2dl_witness"
"""Stands for the individual that every model has, where the ontology names none. Results never show it."""


def is_variable(term: Term) -> bool:
    return term[0] == "?"


def is_constant(term: Term) -> bool:
    return term[0] in '<_"'


def is_literal(term: Term) -> bool:
    return term[0] == '"'


def is_skolem(term: Term) -> bool:
    return term[0] not in '?<_"'


class Atom(NamedTuple):
    predicate: Predicate
    terms: tuple[Term, ...]

    def substitute(self, mapping: Mapping[Term, Term]) -> Atom:
        return Atom(self.predicate, tuple(mapping.get(term, term) for term in self.terms))


class Clause(NamedTuple):
    """If all of `body` holds, and none of `negated` is derived, then one of `head` holds.

    An empty head is a contradiction. Only the translation for closed predicates uses `negated`.
    """

    head: tuple[Atom, ...]
    body: tuple[Atom, ...]
    sources: Sources = NO_SOURCES
    negated: tuple[Atom, ...] = ()

    @property
    def is_horn(self) -> bool:
        return len(self.head) <= 1

    def atoms(self) -> Iterator[Atom]:
        yield from self.head
        yield from self.body
        yield from self.negated

    def variables(self) -> list[Term]:
        """The variables, in order of first occurrence in the body and then the head."""
        atoms = self.body + self.negated + self.head
        return list(dict.fromkeys(term for atom in atoms for term in atom.terms if term[0] == "?"))


@dataclass(frozen=True, slots=True)
class ClauseSet:
    clauses: tuple[Clause, ...]
    notes: Notes
