"""Clauses sorted by the part that they play in resolution."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import combinations
from typing import NamedTuple

from owl2dl.normalise.class_names import ClassNames
from owl2dl.normalise.forms import Role
from owl2dl.notes import Gap, Reason, Sources
from owl2dl.signature import DIFFERENT, NAMED, NOTHING, SAME, THING, Kind, Predicate
from owl2dl.skolem.clauses import Atom, Clause, ClauseSet, Term, X, is_constant, is_skolem, is_variable


class Restriction(NamedTuple):
    """premise ⊑ ≥count role.filler among the minima, and ≤ among the maxima."""

    premise: Predicate
    count: int  # type: ignore[assignment]
    role: Role
    filler: Predicate
    sources: Sources


class Chain(NamedTuple):
    members: tuple[Role, ...]
    role: Role
    sources: Sources

    def mirrored(self) -> Chain:
        """The same axiom, read from the other end."""
        return Chain(tuple(role.inverted() for role in self.members[::-1]), self.role.inverted(), self.sources)


@dataclass(slots=True)
class Parts:
    """The working state of the passes that prepare resolution.

    A local clause has no constant, and speaks of one individual or of the two ends of one edge.
    """

    names: ClassNames
    unique_names: bool
    inclusions: list[Clause] = field(default_factory=list)
    """The local clauses A(x) → B(x). Most clauses are these, and few passes need to see them."""
    local: list[Clause] = field(default_factory=list)
    """Other local clauses that both resolution and the program use."""
    unnamed: list[Clause] = field(default_factory=list)
    """Local clauses that only resolution needs."""
    named: list[Clause] = field(default_factory=list)
    """Rules of any form that only the program has."""
    minima: list[Restriction] = field(default_factory=list)
    maxima: list[Restriction] = field(default_factory=list)
    deferred: list[Restriction] = field(default_factory=list)
    """Maxima that count named neighbours only."""
    chains: list[Chain] = field(default_factory=list)
    constants: dict[Predicate, Term] = field(default_factory=dict)
    """The individual of each nominal, and the literal of each set of one value."""
    colours: dict[Restriction, list[Role]] = field(default_factory=dict)
    """For each maximum above one, the functional roles that share out its edges."""
    upward: list[Clause] = field(default_factory=list)
    """Rules of the program that resolution applies only where ?x is the successor and ?y its parent."""
    data_roles: set[Predicate] = field(default_factory=set)
    gaps: list[Gap] = field(default_factory=list)


def role_from(atom: Atom, start: Term) -> Role:
    return Role(atom.predicate, atom.terms[0] != start)


def function_of(clause: Clause) -> str | None:
    """The family of the clause's function symbols: f7 for f7(?x) and for f7_2(?x)."""
    for atom in clause.head + clause.body:
        for term in atom.terms:
            if term[0] != "?" and is_skolem(term):
                return term.partition("(")[0].partition("_")[0]
    return None


def sort_clauses(clause_set: ClauseSet) -> Parts:
    predicates = {atom.predicate for clause in clause_set.clauses for atom in clause.head + clause.body}
    parts = Parts(ClassNames(clause_set.notes.labels, predicates), clause_set.notes.unique_names)
    parts.gaps += clause_set.notes.gaps
    parts.data_roles = {p for p in predicates if p.arity == 2 and p.kind is Kind.DATA_PROPERTY}
    families: dict[str, list[Clause]] = defaultdict(list)
    at_x, has_named = (X,), NAMED in predicates
    for clause in clause_set.clauses:
        head, body, _, _ = clause
        is_inclusion = len(head) == len(body) == 1 and head[0].terms == body[0].terms == at_x
        if is_inclusion and not (has_named and NAMED in (head[0].predicate, body[0].predicate)):
            parts.inclusions.append(clause)
        elif function := function_of(clause):
            families[function].append(clause)
        elif _is_local(clause):
            parts.local.append(clause)
        elif maximum := _as_maximum(clause):
            parts.maxima.append(maximum)
        else:
            parts.named.append(clause)
            _sort_named(clause, parts)
    for family in families.values():
        if minimum := _as_minimum(family):
            parts.minima.append(minimum)
        else:
            sources = frozenset().union(*(clause.sources for clause in family))
            parts.gaps.append(Gap(Reason.UNSUPPORTED_AXIOM, "these clauses do not skolemise an existential", sources))
    return parts


def drop_silent_minima(parts: Parts) -> None:
    """In a taxonomy whose existentials nothing tests, counts or contradicts, a successor tells its parent nothing."""
    if parts.maxima or parts.constants or parts.data_roles or parts.gaps:
        return
    if any(len(set(chain.members)) > 1 or chain.members[0] != chain.role for chain in parts.chains):
        return
    for head, body, _, _ in parts.local:
        is_sub_role = len(head) == len(body) == 1 and len(head[0].terms) == 2 and head[0].terms == body[0].terms
        if not is_sub_role and body != (Atom(NOTHING, (X,)),):
            return
    conclusions = [clause.head[0].predicate for clause in parts.inclusions] + [one.filler for one in parts.minima]
    if NOTHING not in conclusions:
        parts.minima = []


def _is_local(clause: Clause) -> bool:
    variables: set[Term] = set()
    for predicate, terms in clause.head + clause.body:
        if len(terms) == 1:
            if predicate == NAMED:
                return False
        elif len(terms) != 2 or predicate.kind is Kind.TEST or predicate in (SAME, DIFFERENT):
            return False
        variables.update(terms)
    if not clause.body or not all(map(is_variable, variables)):
        return False
    if len(variables) == 1:
        return True
    edges = [set(atom.terms) for atom in clause.head + clause.body if len(atom.terms) == 2]
    return any(len(atom.terms) == 2 for atom in clause.body) and all(ends == variables for ends in edges)


def _sort_named(clause: Clause, parts: Parts) -> None:
    match clause:
        case Clause((Atom(predicate, (variable, individual)),), (Atom(name, (member,)),)) if (
            predicate == SAME and variable == member and is_variable(variable) and is_constant(individual)
        ):
            parts.constants[name] = individual
            return
    guarded = {
        term
        for predicate, terms in clause.body
        for term in (
            terms[1:] if predicate.kind is Kind.DATA_PROPERTY else terms if predicate in (NAMED, DIFFERENT) else ()
        )
    }
    guarded.update(term for predicate, terms in clause.body if predicate.kind is Kind.COMPUTED for term in terms)
    if guarded.issuperset(clause.variables()):
        return
    if chain := _as_chain(clause):
        parts.chains.append(chain)
    else:
        parts.gaps.append(
            Gap(Reason.UNSUPPORTED_AXIOM, "this clause is applied to named individuals only", clause.sources)
        )


def _as_chain(clause: Clause) -> Chain | None:
    if len(clause.head) != 1 or any(len(atom.terms) != 2 for atom in clause.atoms()):
        return None
    ends = clause.head[0].terms
    for start, end in (ends, ends[::-1]):
        members, path = [], [start]
        for atom in clause.body:
            if path[-1] not in atom.terms:
                break
            members.append(role_from(atom, path[-1]))
            path.append(atom.terms[atom.terms[0] == path[-1]])
        else:
            if path[-1] == end and len(set(path)) == len(path) and all(map(is_variable, path)):
                return Chain(tuple(members), role_from(clause.head[0], start), clause.sources)
    return None


def _as_maximum(clause: Clause) -> Restriction | None:
    neighbours = list(dict.fromkeys(term for atom in clause.head for term in atom.terms))
    centres = [variable for variable in clause.variables() if variable not in neighbours]
    # A key on one property looks like a maximum, but holds of named individuals only.
    if len(neighbours) < 2 or len(centres) != 1 or any(atom.predicate == NAMED for atom in clause.body):
        return None
    [centre] = centres
    role = next((role_from(atom, centre) for atom in clause.body if len(atom.terms) == 2), None)
    if role is None or set(clause.head) != {Atom(SAME, pair) for pair in combinations(neighbours, 2)}:
        return None
    classes = {atom.terms[0]: atom.predicate for atom in clause.body if len(atom.terms) == 1}
    premise, filler = classes.get(centre, THING), classes.get(neighbours[0], THING)
    expected = {Atom(premise, (centre,))}
    for term in neighbours:
        expected |= {Atom(role.property, (term, centre) if role.inverse else (centre, term)), Atom(filler, (term,))}
    if set(clause.body) != {atom for atom in expected if atom.predicate != THING}:
        return None
    return Restriction(premise, len(neighbours) - 1, role, filler, clause.sources)


def _as_minimum(family: list[Clause]) -> Restriction | None:
    first = family[0]
    if len(first.body) != 1 or len(first.body[0].terms) != 1 or len(first.head) != 1 or len(first.head[0].terms) != 2:
        return None
    [premise], [variable] = first.body, first.body[0].terms
    role = role_from(first.head[0], variable)
    if len(family) == 2:
        [(_, ends)], (head, body, _, _) = first.head, family[1]
        successor = ends[0] if role.inverse else ends[1]
        is_pair = variable in ends and successor != variable and body == first.body and len(head) == 1
        if is_pair and head[0].terms == (successor,):
            return Restriction(premise.predicate, 1, role, head[0].predicate, first.sources)
    heads = [atom for clause in family for atom in clause.head]
    filler = next((atom.predicate for atom in heads if len(atom.terms) == 1), THING)
    successors = list(dict.fromkeys(term for atom in heads for term in atom.terms if term != variable))
    atoms = [Atom(role.property, (term, variable) if role.inverse else (variable, term)) for term in successors]
    atoms += [Atom(filler, (term,)) for term in successors if filler != THING]
    expected: set[tuple[tuple[Atom, ...], tuple[Atom, ...]]] = {((atom,), (premise,)) for atom in atoms}
    expected |= {((), (premise, Atom(SAME, pair))) for pair in combinations(successors, 2)}
    if {(clause.head, clause.body) for clause in family} != expected:
        return None
    return Restriction(premise.predicate, len(successors), role, filler, first.sources)
