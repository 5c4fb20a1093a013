"""ALCHIQ into terminating disjunctive existential rules of bounded size: Theorem 1 of Carral and Krötzsch (2020).

Individuals of one type share their successors, so a chase that applies the other rules first makes at most one
successor for each type and existential.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from owl2dl.ddlog.named_rules import assume_unique_names
from owl2dl.normalise.forms import NormalOntology, Role
from owl2dl.notes import NO_SOURCES, Notes, Sources
from owl2dl.rewrite.polynomial.edge_counting import eliminate_counting
from owl2dl.rewrite.polynomial.labels import Labels, role_of, roles_in
from owl2dl.rewrite.polynomial.theory import Logic, Theory, member, theory_of
from owl2dl.signature import THING, Predicate
from owl2dl.skolem.clauses import Atom, Clause, Term, X, Y, Z, is_variable

METHOD = "existential-rules"


class ExistentialRule(NamedTuple):
    """If the body holds, then so do all the atoms of one disjunct. A variable that the body lacks is existential."""

    head: tuple[tuple[Atom, ...], ...]
    body: tuple[Atom, ...]
    sources: Sources = NO_SOURCES

    def existential_variables(self, disjunct: tuple[Atom, ...]) -> list[Term]:
        bound = {term for atom in self.body for term in atom.terms}
        return list(dict.fromkeys(t for atom in disjunct for t in atom.terms if is_variable(t) and t not in bound))


@dataclass(frozen=True, slots=True)
class RuleSet:
    """owl:Thing holds of every individual, those that the rules make included."""

    rules: tuple[ExistentialRule, ...]
    notes: Notes


def existential_rules(ontology: NormalOntology) -> RuleSet:
    """Rules that entail the same facts about named individuals. None has more than five atoms in its body."""
    theory = theory_of(ontology, Logic.ALCHIQ, METHOD)
    is_alc = not theory.maxima and not any(minimum.role.inverse for minimum in theory.minima)
    is_alc &= all(len(list(roles_in(clause.atoms()))) == 1 for clause in theory.edges)
    eliminate_counting(theory)
    theory.local = [short for clause in theory.local for short in _shortened(clause, theory)]
    named = assume_unique_names(theory.named) if theory.notes.unique_names else theory.named
    clauses = [*named, *theory.local, *theory.edges]
    if is_alc:
        arcs = {minimum.role: minimum.role.property for minimum in theory.minima}
    else:
        arcs, on_arcs = _oriented(theory)
        clauses += on_arcs
    same_type = theory.names.invent("same_type", arity=2)
    rules = [*map(_plain, clauses), *map(_plain, _type_rules(theory, same_type))]

    successor = theory.names.invent("successor", arity=2)
    for premise, _, role, filler, sources in theory.minima:
        made = (Atom(arcs[role], (X, Y)), *member(filler, Y), Atom(successor, (X, Y)))
        rules.append(ExistentialRule((made,), (Atom(premise, (X,)),), sources))
    for arc in arcs.values():
        body = (Atom(same_type, (X, Z)), Atom(successor, (X, Y)), Atom(arc, (X, Y)))
        rules.append(ExistentialRule(((Atom(successor, (Z, Y)), Atom(arc, (Z, Y))),), body))
    return RuleSet(tuple(rules), theory.notes)


def _plain(clause: Clause) -> ExistentialRule:
    return ExistentialRule(tuple((atom,) for atom in clause.head), clause.body, clause.sources)


def _shortened(clause: Clause, theory: Theory) -> Iterator[Clause]:
    """Clauses of the forms A ⊓ B ⊑ C and A ⊑ B ⊔ C, or shorter."""
    head, body, sources = list(clause.head), list(clause.body), clause.sources
    while len(body) > (1 if len(head) > 1 else 2):
        pair = body.pop(0), body.pop(0)
        body.insert(0, Atom(theory.names.invent("both", *(atom.predicate for atom in pair)), (X,)))
        yield Clause((body[0],), pair, sources)
    while len(head) > 2:
        pair = head.pop(-2), head.pop()
        head.append(Atom(theory.names.invent("either", *(atom.predicate for atom in pair)), (X,)))
        yield Clause(pair, (head[-1],), sources)
    yield Clause(tuple(head), tuple(body), sources)


def _oriented(theory: Theory) -> tuple[dict[Role, Predicate], list[Clause]]:
    """A predicate for each role on an edge from a parent to a successor, and the clauses about such edges.

    Shared successors can be one another's parents. With the roles' own predicates the two edges would run together,
    and a maximum would count every parent.
    """
    labels = Labels(theory.edges)
    met = [labels[minimum.role] for minimum in theory.minima]
    arcs = {
        role: theory.names.invent("from_successor" if role.inverse else "to_successor", role.property, arity=2)
        for role in dict.fromkeys(role for label in met for role in label.possible)
    }

    def on_arc(atoms: tuple[Atom, ...]) -> tuple[Atom, ...]:
        return tuple(Atom(arcs[role_of(atom)], (X, Y)) if len(atom.terms) == 2 else atom for atom in atoms)

    clauses = dict.fromkeys(clause for label in met for clause in label.clauses)
    return arcs, [Clause(on_arc(clause.head), on_arc(clause.body), clause.sources) for clause in clauses]


def _type_rules(theory: Theory, same_type: Predicate) -> Iterator[Clause]:
    """Decide each class for each individual, and compare two individuals one class at a time."""
    agree: tuple[Atom, ...] = ()
    for number, name in enumerate(theory.classes(), 1):
        sides = name, theory.names.invent("not", name)
        choice = tuple(Atom(side, (X,)) for side in sides)
        yield Clause(choice, (Atom(THING, (X,)),))
        yield Clause((), choice)
        further = (Atom(theory.names.invent(f"same_classes_{number}", arity=2), (X, Z)),)
        yield from (Clause(further, (*agree, Atom(side, (X,)), Atom(side, (Z,)))) for side in sides)
        agree = further
    yield Clause((Atom(same_type, (X, Z)),), agree or (Atom(THING, (X,)), Atom(THING, (Z,))))
