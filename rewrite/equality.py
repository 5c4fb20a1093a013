"""Equality as the papers treat it: an ordinary predicate with the axioms of a congruence."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from owl2dl.rewrite.rules import general_atom, predicates_of
from owl2dl.signature import NOTHING, SAME, THING, Kind, Predicate
from owl2dl.skolem.clauses import Atom, Clause, X, Y, Z


def derives_equality(clauses: Iterable[Clause]) -> bool:
    """Whether equality stands in the head of a clause other than a fact."""
    return any(a.predicate == SAME for clause in clauses if clause.body or len(clause.head) > 1 for a in clause.head)


def congruence_rules(predicates: Iterable[Predicate], equality: Predicate = SAME) -> Iterator[Clause]:
    """Symmetry, transitivity and replacement. Reflexivity is left to the engine, whose facts count as data."""
    yield Clause((Atom(equality, (Y, X)),), (Atom(equality, (X, Y)),))
    yield Clause((Atom(equality, (X, Z)),), (Atom(equality, (X, Y)), Atom(equality, (Y, Z))))
    for predicate in dict.fromkeys(predicates):
        if predicate.kind != Kind.TEST and predicate not in (equality, THING, NOTHING):
            atom = general_atom(predicate)
            for term in atom.terms[:1] if predicate.kind == Kind.DATA_PROPERTY else atom.terms:
                yield Clause((atom.substitute({term: Z}),), (atom, Atom(equality, (term, Z))))


def with_congruence(clauses: Sequence[Clause], signature: Iterable[Predicate] = ()) -> list[Clause]:
    """The clauses, and if they derive equalities, the axioms of equality for their predicates and the signature."""
    if not derives_equality(clauses):
        return list(clauses)
    return [*clauses, *congruence_rules([*predicates_of(clauses), *signature])]


def without_equality(clauses: Iterable[Clause]) -> list[Clause]:
    """The papers' simplified programs, which lack every clause that mentions equality."""
    return [clause for clause in clauses if all(atom.predicate != SAME for atom in clause.atoms())]
