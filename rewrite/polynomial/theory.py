"""An ontology as the polynomial translations read it: clauses about one individual or one edge, and restrictions."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

from owl2dl.errors import UnsupportedError
from owl2dl.normalise.class_names import ClassNames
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
from owl2dl.normalise.normalise import roles_of
from owl2dl.notes import Notes, Reason, Sources
from owl2dl.signature import NOTHING, THING, Kind, Predicate
from owl2dl.skolem.clauses import Atom, Clause, Term, X, Y, is_variable
from owl2dl.skolem.skolemise import edge

LARGEST_COUNT = 50
"""The output is polynomial in the value of a cardinality, not in its digits."""
MOST_NAMED_AXIOMS = 10


class Logic(Enum):
    ALCHIO = "ALCHIO"
    ALCHIQ = "ALCHIQ"


class Restriction(NamedTuple):
    """premise ⊑ ≥amount role.filler among the minima, and ≤ among the maxima."""

    premise: Predicate
    amount: int
    role: Role
    filler: Predicate
    sources: Sources


@dataclass(slots=True)
class Theory:
    notes: Notes
    names: ClassNames
    local: list[Clause] = field(default_factory=list)
    """About ?x alone."""
    edges: list[Clause] = field(default_factory=list)
    """About ?x and ?y, with an edge between them in the body."""
    named: list[Clause] = field(default_factory=list)
    """About the individuals of the input alone."""
    minima: list[Restriction] = field(default_factory=list)
    maxima: list[Restriction] = field(default_factory=list)
    nominals: dict[Predicate, tuple[Term, Sources]] = field(default_factory=dict)

    def classes(self) -> list[Predicate]:
        """Those that make up a type. A class that only assertions mention is not among them."""
        found = [atom.predicate for clause in self.local + self.edges for atom in clause.atoms()]
        found += (name for minimum in self.minima for name in (minimum.premise, minimum.filler))
        return [name for name in dict.fromkeys([*found, *self.nominals]) if name.arity == 1 and name != THING]


def member(name: Predicate | None, term: Term) -> tuple[Atom, ...]:
    """The atom, or none for ⊤ in a body and for ⊥ in a head."""
    return () if name is None or name == THING else (Atom(name, (term,)),)


def theory_of(ontology: NormalOntology, logic: Logic, method: str) -> Theory:
    """Raises UnsupportedError, with the source axioms, unless the ontology is in the logic."""
    _check_logic(ontology, logic, method)
    theory = Theory(ontology.notes, ClassNames(ontology.notes.labels, predicates_of(ontology)))
    for axiom, sources in ontology.axioms:
        _add(theory, axiom, sources)
    return theory


def predicates_of(ontology: NormalOntology) -> Iterable[Predicate]:
    for axiom, _ in ontology.axioms:
        yield from (role.property for role in roles_of(axiom))
        match axiom:
            case Inclusion(left, right):
                yield from left + right
            case SomeImplies(_, filler, conclusion):
                yield from (filler, conclusion or THING)
            case AtLeast() | AtMost():
                yield from (axiom.premise, axiom.filler)
            case HasSelf(name, _) | Nominal(name, _):
                yield name
            case SelfImplies(_, conclusion):
                yield conclusion or THING
            case SafeRule(head, body):
                yield from (atom.predicate for atom in head + body)


def _add(theory: Theory, axiom: NormalAxiom, sources: Sources) -> None:
    match axiom:
        case Inclusion(left, right) if THING not in right and set(left).isdisjoint(right):
            body = tuple(atom for name in dict.fromkeys(left) for atom in member(name, X)) or (Atom(THING, (X,)),)
            clause = Clause(tuple(Atom(name, (X,)) for name in dict.fromkeys(right)), body, sources)
            # Only data can put an individual in owl:Nothing, so that class need not double the types.
            (theory.named if left == (NOTHING,) and not sources else theory.local).append(clause)
        case SomeImplies(role, filler, conclusion) if conclusion != THING:
            subject, value = (Y, X) if role.inverse else (X, Y)
            body = (edge(role, subject, value), *member(filler, value))
            theory.edges.append(Clause(member(conclusion, subject), body, sources))
        case RoleInclusion((sub,), role):
            theory.edges.append(Clause((edge(role, X, Y),), (edge(sub, X, Y),), sources))
        case DisjointRoles(first, second):
            theory.edges.append(Clause((), (edge(first, X, Y), edge(second, X, Y)), sources))
        case AtLeast(premise, count, role, filler) if count:
            theory.minima.append(Restriction(premise, count, role, filler, sources))
        case AtMost(premise, 0, role, filler):
            theory.edges.append(Clause((), (*member(premise, X), edge(role, X, Y), *member(filler, Y)), sources))
        case AtMost(premise, count, role, filler):
            theory.maxima.append(Restriction(premise, count, role, filler, sources))
        case Nominal(name, individual):
            theory.nominals[name] = individual, sources
        case SafeRule(head, conditions):
            atoms = (tuple(Atom(*statement) for statement in side) for side in (head, conditions))
            theory.named.append(Clause(next(atoms), next(atoms), sources))


def _obstacle(axiom: NormalAxiom, sources: Sources, logic: Logic) -> str | None:
    """The feature that puts the axiom outside the logic."""
    if isinstance(axiom, SafeRule):
        atoms = axiom.head + axiom.body
        if sources and any(is_variable(term) for atom in atoms for term in atom.terms):
            return "a key or rule"
        is_valued = any(atom.predicate.kind in (Kind.DATA_PROPERTY, Kind.TEST) for atom in atoms)
        return "a data property" if is_valued and axiom.body else None
    if any(role.property.kind is Kind.DATA_PROPERTY for role in roles_of(axiom)):
        return "a data property"
    match axiom:
        case HasSelf() | SelfImplies():
            return "a self restriction"
        case RoleInclusion(chain, _) if len(chain) != 1:
            return "transitivity or a property chain"
        case Nominal() if logic is Logic.ALCHIQ:
            return "a nominal"
        case DisjointRoles() if logic is Logic.ALCHIO:
            return "disjoint properties"
        case AtMost() | AtLeast() if logic is Logic.ALCHIO and axiom.count > isinstance(axiom, AtLeast):
            return "counting"
        case AtMost() | AtLeast() if axiom.count > LARGEST_COUNT:
            return f"a cardinality above {LARGEST_COUNT}"
    return None


def _check_logic(ontology: NormalOntology, logic: Logic, method: str) -> None:
    notes = ontology.notes
    found = [(sources, why) for axiom, sources in ontology.axioms if (why := _obstacle(axiom, sources, logic))]
    found += (
        (gap.sources, gap.detail)
        for gap in notes.gaps
        if gap.reason not in (Reason.MISSING_IMPORT, Reason.UNREAD_INPUT)
    )
    if not found:
        return
    named = {position: why for sources, why in reversed(found) for position in sources if position < len(notes.axioms)}
    lines = [f"{notes.axioms[position]} ({named[position]})" for position in sorted(named)]
    lines = lines or list(dict.fromkeys(why for _, why in found))
    if len(lines) > MOST_NAMED_AXIOMS:
        lines[MOST_NAMED_AXIOMS:] = [f"and {len(lines) - MOST_NAMED_AXIOMS:,} more"]
    cause = f"the method {method} is for {logic.value}, and these axioms are outside it:\n  " + "\n  ".join(lines)
    hint = "The default method takes any ontology."
    if logic is Logic.ALCHIO:
        hint = "The default method takes any ontology, and so does `materialise --closed`."
    raise UnsupportedError(cause, hint=hint)
