"""Counting, reduced to ∃ and at-most-one by splitting a role into invented ones.

A ⊑ ≥n R.B   becomes   A ⊑ ∃Rᵢ.B, for n disjoint sub-roles Rᵢ of R
A ⊑ ≤n R.B   becomes   A(x) ∧ R(x,y) ∧ B(y) → R₁(x,y) ∨ … ∨ Rₙ(x,y), for n functional roles Rᵢ
"""

from __future__ import annotations

from collections import defaultdict
from itertools import combinations

from owl2dl.ddlog.prepare.parts import Parts, Restriction
from owl2dl.ddlog.prepare.roles import Roles
from owl2dl.normalise.forms import Role
from owl2dl.notes import Gap, Reason
from owl2dl.signature import NOTHING, SAME, THING, VALUE_DIFFERS, Predicate
from owl2dl.skolem.clauses import Atom, Clause, Term, X, Y
from owl2dl.skolem.skolemise import edge


def member(name: Predicate, term: Term) -> tuple[Atom, ...]:
    return () if name == THING else (Atom(name, (term,)),)


def split_minima(parts: Parts) -> None:
    minima = []
    split: dict[tuple[Role, Predicate], list[Role]] = defaultdict(list)
    for minimum in parts.minima:
        if minimum.count == 1:
            minima.append(minimum)
            continue
        role, sources = minimum.role, minimum.sources
        subs = split[role, minimum.filler]
        while len(subs) < minimum.count:
            sub = _invent_role(parts, "nth", role)
            parts.local.append(Clause((edge(role, X, Y),), (edge(sub, X, Y),), sources))
            parts.local += [Clause((), (edge(other, X, Y), edge(sub, X, Y)), sources) for other in subs]
            subs.append(sub)
        minima += [minimum._replace(count=1, role=sub) for sub in subs[: minimum.count]]
    parts.minima = minima


def split_maxima(parts: Parts, roles: Roles) -> None:
    """Leave in `parts.maxima` one for each count, role and filler that an unnamed individual can meet."""
    groups: dict[tuple[int, Role, Predicate, bool], list[Restriction]] = defaultdict(list)
    for maxima, generating in ((parts.maxima, roles.generating), (parts.deferred, set())):
        for maximum in maxima:
            groups[maximum.count, maximum.role, maximum.filler, maximum.role.property in generating].append(maximum)
    parts.maxima = []
    for (*_, unnamed), group in groups.items():
        maximum = share_premise(parts, group)
        premise, count, role, filler, sources = maximum
        if unnamed and role.property in roles.looping:
            parts.gaps.append(Gap(Reason.SELF_WITH_COUNTING, "a counted property can also form loops", sources))
        # Where names or values tell neighbours apart, the rule for the named ones is Horn at any count.
        by_name = parts.unique_names or role.property in parts.data_roles
        if count == 1 or by_name:
            parts.named.append(_rule_for_named(parts, maximum))
        if count == 1:
            if unnamed:
                parts.maxima.append(maximum)
        elif unnamed or not by_name:
            colours = [_invent_role(parts, "colour", role) for _ in range(count)]
            body = (*member(premise, X), edge(role, X, Y), *member(filler, Y))
            colouring = Clause(tuple(edge(colour, X, Y) for colour in colours), body, sources)
            functional = [Restriction(THING, 1, colour, THING, sources) for colour in colours]
            parts.named += [_rule_for_named(parts, restriction) for restriction in functional]
            if not unnamed:
                parts.named.append(colouring)
                continue
            # A parent colours the edges to its successors itself, by asking for successors of each colour.
            parts.upward.append(colouring)
            parts.maxima += [maximum, *functional]
            parts.colours[maximum] = colours
            # One colour an edge is enough, and spares resolution the merges between two of them.
            parts.unnamed += [
                Clause((), (edge(first, X, Y), edge(second, X, Y)), sources)
                for first, second in combinations(colours, 2)
            ]
            for colour in colours:
                parts.minima.append(Restriction(NOTHING, 1, colour, THING, sources))
                heads = (edge(role, X, Y), *member(filler, Y))
                parts.local += [Clause((head,), (edge(colour, X, Y),), sources) for head in heads]


def _invent_role(parts: Parts, stem: str, role: Role) -> Role:
    name = parts.names.invent(stem, role.property, arity=2)
    if role.property in parts.data_roles:
        parts.data_roles.add(name)
    return Role(name)


def share_premise(parts: Parts, group: list[Restriction]) -> Restriction:
    first = next((maximum for maximum in group if maximum.premise == THING), group[0])
    if first.premise == THING or len(group) == 1:
        return first
    name = parts.names.invent("is", first.role.property, f"max{first.count}", first.filler)
    parts.inclusions += [Clause(member(name, X), member(maximum.premise, X), maximum.sources) for maximum in group]
    return first._replace(premise=name)


def _rule_for_named(parts: Parts, maximum: Restriction) -> Clause:
    neighbours = [f"?y{n}" for n in range(1, maximum.count + 2)]
    body = list(member(maximum.premise, X))
    for term in neighbours:
        body += [edge(maximum.role, X, term), *member(maximum.filler, term)]
    pairs = list(combinations(neighbours, 2))
    if maximum.role.property in parts.data_roles:
        return Clause((), (*body, *(Atom(VALUE_DIFFERS, pair) for pair in pairs)), maximum.sources)
    return Clause(tuple(Atom(SAME, pair) for pair in pairs), tuple(body), maximum.sources)
