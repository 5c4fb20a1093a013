"""Counting, reduced to clauses about one edge, and to equality between named individuals.

What is left has the models of ALCHI in which individuals of one type share their successors. Unravelling such a model,
and giving an individual a successor only for an existential that its neighbours so far do not satisfy, breaks no
maximum.
"""

from __future__ import annotations

from itertools import combinations

from owl2dl.graphs import Partition
from owl2dl.normalise.forms import Role
from owl2dl.rewrite.polynomial.labels import Labels, roles_in
from owl2dl.rewrite.polynomial.theory import Restriction, Theory, member
from owl2dl.signature import SAME, THING, Predicate
from owl2dl.skolem.clauses import Atom, Clause, Term, X, Y, Z
from owl2dl.skolem.skolemise import edge


def eliminate_counting(theory: Theory) -> None:
    """Afterwards every minimum is an existential, and there is no maximum."""
    _split_minima(theory)
    functional = [one for maximum in theory.maxima for one in _split_maximum(theory, maximum)]
    theory.maxima = []
    for maximum in functional:
        body = dict.fromkeys((*_counted(maximum, Y), *_counted(maximum, Z)))
        theory.named.append(Clause((Atom(SAME, (Y, Z)),), tuple(body), maximum.sources))
    existentials = {(minimum.role, minimum.filler): minimum for minimum in reversed(theory.minima)}
    apart = [(maximum, minimum) for maximum in functional for minimum in existentials.values()]
    # Folding puts more roles on edges, and so can bring more successors under a maximum.
    while apart:
        labels = Labels(theory.edges)
        meeting = dict.fromkeys(pair for pair in apart if pair[0].role in labels[pair[1].role].possible)
        if not meeting:
            return
        apart = [pair for pair in apart if pair not in meeting]
        for maximum, minimum in meeting:
            _fold(theory, maximum, minimum)


def _counted(maximum: Restriction, neighbour: Term) -> tuple[Atom, ...]:
    return *member(maximum.premise, X), edge(maximum.role, X, neighbour), *member(maximum.filler, neighbour)


def _split_minima(theory: Theory) -> None:
    """A ⊑ ≥n R.B becomes A ⊑ ∃Rᵢ.B for n disjoint sub-roles, or just A ⊑ ∃R.B if nothing stops copies."""
    families: Partition[Predicate] = Partition()
    for clause in theory.edges:
        first, *others = roles_in(clause.atoms())
        for other in others:
            families.join(first.property, other.property)
    counted = {families.find(maximum.role.property) for maximum in theory.maxima}
    minima = []
    for minimum in theory.minima:
        role, sources = minimum.role, minimum.sources
        if minimum.amount == 1 or families.find(role.property) not in counted:
            minima.append(minimum._replace(amount=1))
            continue
        subs = [Role(theory.names.invent("nth", role.property, arity=2)) for _ in range(minimum.amount)]
        theory.edges += [Clause((edge(role, X, Y),), (edge(sub, X, Y),), sources) for sub in subs]
        theory.edges += [Clause((), (edge(a, X, Y), edge(b, X, Y)), sources) for a, b in combinations(subs, 2)]
        minima += [minimum._replace(amount=1, role=sub) for sub in subs]
    theory.minima = minima


def _split_maximum(theory: Theory, maximum: Restriction) -> list[Restriction]:
    """A ⊑ ≤n R.B shares the counted edges out among n functional roles, in choices of two."""
    if maximum.amount == 1:
        return [maximum]

    def invent(stem: str) -> Role:
        return Role(theory.names.invent(stem, maximum.role.property, arity=2))

    colours = [invent("colour") for _ in range(maximum.amount)]
    body = _counted(maximum, Y)
    for colour in colours[:-1]:
        rest = edge(colours[-1] if colour == colours[-2] else invent("later_colour"), X, Y)
        theory.edges.append(Clause((edge(colour, X, Y), rest), body, maximum.sources))
        body = (rest,)
    return [Restriction(THING, 1, colour, THING, maximum.sources) for colour in colours]


def _fold(theory: Theory, maximum: Restriction, minimum: Restriction) -> None:
    """For A ⊑ ≤1 R.B and ∃S.C: if one counted neighbour satisfies the existential, then any does.

    A(x)  R(x,y)  B(y)  S(x,y)  C(y)            folds(x)  R(x,y)  B(y)
    ────────────────────────────────            ──────────────────────
                folds(x)                             S(x,y)  C(y)
    """
    neighbour = (edge(maximum.role, X, Y), *member(maximum.filler, Y))
    witness = [atom for atom in (edge(minimum.role, X, Y), *member(minimum.filler, Y)) if atom not in neighbour]
    if witness:
        folds = Atom(theory.names.invent("folds", minimum.role.property, minimum.filler), (X,))
        sources = maximum.sources | minimum.sources
        theory.edges.append(Clause((folds,), (*_counted(maximum, Y), *witness), sources))
        theory.edges += [Clause((atom,), (folds, *neighbour), sources) for atom in witness]
