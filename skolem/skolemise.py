"""The pass from normal axioms to clauses."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from owl2dl.load.model.draft import Memo
from owl2dl.normalise.forms import (
    AtLeast,
    AtMost,
    DisjointRoles,
    HasSelf,
    Inclusion,
    Nominal,
    NormalAxiom,
    NormalOntology,
    Role,
    RoleInclusion,
    SafeRule,
    SelfImplies,
    SomeImplies,
)
from owl2dl.signature import SAME, THING, Predicate
from owl2dl.skolem.cardinalities import limit_cardinalities
from owl2dl.skolem.clauses import Atom, Clause, ClauseSet, Term, X, Y

Atoms = tuple[Atom, ...]
_AT_X = (X,)


def skolemise(ontology: NormalOntology) -> ClauseSet:
    """One function symbol for each successor that an axiom asks for. Equality also stands between values.

    >>> from owl2dl.normalise.normal_text import parse_normal
    >>> clauses = skolemise(parse_normal("Pet ⊑ ≥1(owns⁻, Person).")).clauses
    >>> [clause.head[0].terms for clause in clauses]
    [('f1(?x)', '?x'), ('f1(?x)',)]
    """
    ontology = limit_cardinalities(ontology)
    # Most clauses are inclusions between two classes, and share these sides.
    sides: Memo[Predicate, Atoms] = Memo(lambda name: (Atom(name, _AT_X),))
    clauses = []
    for position, (axiom, sources) in enumerate(ontology.axioms, 1):
        if isinstance(axiom, Inclusion) and len(axiom.left) == len(axiom.right) == 1:
            clauses.append(Clause(sides[axiom.right[0]], sides[axiom.left[0]], sources))
        else:
            for head, body in _clauses_of(axiom, f"f{position}", sides):
                clauses.append(Clause(head, body, sources))
    return ClauseSet(tuple(clauses), ontology.notes)


def edge(role: Role, subject: Term, value: Term) -> Atom:
    return Atom(role.property, (value, subject) if role.inverse else (subject, value))


def _member(name: Predicate | None, term: Term) -> Atoms:
    """The atom, or none for ⊤ in a body and for ⊥ in a head."""
    return () if name is None or name == THING else (Atom(name, (term,)),)


def _clauses_of(axiom: NormalAxiom, function: str, sides: Memo[Predicate, Atoms]) -> Iterator[tuple[Atoms, Atoms]]:
    match axiom:
        case Inclusion(left, right):
            yield tuple([sides[name][0] for name in right]), tuple([sides[name][0] for name in left or (THING,)])
        case AtLeast(premise, 1, role, filler):
            successor = f"{function}({X})"
            yield (edge(role, X, successor),), sides[premise]
            if filler != THING:
                yield (Atom(filler, (successor,)),), sides[premise]
        case SomeImplies(role, filler, conclusion):
            subject, value = (Y, X) if role.inverse else (X, Y)
            yield _member(conclusion, subject), (edge(role, subject, value), *_member(filler, value))
        case AtLeast(premise, count, role, filler):
            body = (Atom(premise, (X,)),)
            successors = [f"{function}_{n}({X})" for n in range(1, count + 1)]
            for successor in successors:
                for atom in (edge(role, X, successor), *_member(filler, successor)):
                    yield (atom,), body
            for pair in combinations(successors, 2):
                yield (), (*body, Atom(SAME, pair))
        case AtMost(premise, count, role, filler):
            neighbours = [f"?y{n}" for n in range(1, count + 2)]
            edges = (atom for term in neighbours for atom in (edge(role, X, term), *_member(filler, term)))
            yield tuple(Atom(SAME, pair) for pair in combinations(neighbours, 2)), (*_member(premise, X), *edges)
        case HasSelf(premise, role):
            yield (edge(role, X, X),), (Atom(premise, (X,)),)
        case SelfImplies(role, conclusion):
            yield _member(conclusion, X), (edge(role, X, X),)
        case RoleInclusion(chain, role):
            path = [X, *(f"?z{n}" for n in range(1, len(chain))), Y]
            yield (edge(role, X, Y),), tuple(map(edge, chain, path, path[1:]))
        case DisjointRoles(first, second):
            yield (), (edge(first, X, Y), edge(second, X, Y))
        case Nominal(name, individual):
            yield (Atom(name, (individual,)),), ()
            yield (Atom(SAME, (X, individual)),), (Atom(name, (X,)),)
        case SafeRule(head, conditions):
            yield tuple(Atom(*atom) for atom in head), tuple(Atom(*atom) for atom in conditions)
