"""Maximum cardinalities that resolution does without, because it did not finish with them.

Such a maximum still counts named neighbours. What it means for unnamed ones is left as a gap, which matters only on
data that can put an individual under the maximum. The consequences that take no search are kept. For A ⊑ ≤n S.C, a
minimum B ⊑ ≥m R.D is *counted* if the told hierarchies put R below S and D below C. Then:

    A ⊓ B ⊑ ⊥                                    if m > n
    A ⊓ B ⊓ B′ ⊑ ⊥                               if m + m′ > n, and D and D′ are disjoint
    A(x) ∧ B(x) ∧ S(x,y) ∧ C(y) → R(x,y) ∧ D(y)  if n = 1
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Set
from itertools import combinations, islice

from owl2dl.ddlog.prepare.parts import Parts, Restriction
from owl2dl.ddlog.prepare.role_splitting import member, share_premise
from owl2dl.ddlog.prepare.roles import Roles
from owl2dl.graphs import reachable
from owl2dl.normalise.forms import Role
from owl2dl.notes import NO_SOURCES, Gap, Reason, Sources
from owl2dl.signature import THING, Predicate
from owl2dl.skolem.clauses import Atom, Clause, X, Y
from owl2dl.skolem.skolemise import edge

DEFERRED = "resolution did not finish with these maximum cardinalities, so they seldom apply to unnamed individuals"
MOST_PAIRS = 200
"""Of counted minima that are tried together, for one maximum. The gap covers the others."""


def defer_maxima(parts: Parts, properties: Set[Predicate], *, functional_too: bool) -> None:
    """Move the maxima on these properties to `parts.deferred`. Unqualified maxima of one go only if asked."""
    roles, told = Roles(parts), _Told(parts)
    groups: dict[tuple[int, Role, Predicate], list[Restriction]] = defaultdict(list)
    kept = []
    for maximum in parts.maxima:
        is_functional = maximum.count == 1 and maximum.filler == THING
        is_counted = maximum.role.property in properties and maximum.role.property not in parts.data_roles
        if is_counted and (functional_too or not is_functional):
            groups[maximum.count, maximum.role, maximum.filler].append(maximum)
            reads = frozenset({maximum.role.property if maximum.premise == THING else maximum.premise})
            parts.gaps.append(Gap(Reason.DEFERRED_CARDINALITY, DEFERRED, maximum.sources, reads=reads))
        else:
            kept.append(maximum)
    parts.maxima = kept
    counted: dict[tuple[Role, Predicate], list[Restriction]] = defaultdict(list)
    for minimum in parts.minima:
        for role in roles.supers(minimum.role):
            for filler in told.supers(minimum.filler) if role.property in properties else ():
                counted[role, filler].append(minimum)
    for (count, role, filler), group in groups.items():
        parts.deferred.append(maximum := share_premise(parts, group))
        parts.local += _clashes(maximum, counted[role, filler], told)
        if count == 1:
            parts.named += _foldings(maximum, counted[role, filler], roles, told)


def _clashes(maximum: Restriction, counted: list[Restriction], told: _Told) -> Iterator[Clause]:
    def clash(minima: tuple[Restriction, ...], sources: Sources) -> Clause:
        premises = dict.fromkeys(one.premise for one in (maximum, *minima))
        body = tuple(atom for premise in premises for atom in member(premise, X)) or (Atom(THING, (X,)),)
        reasons = (one.sources | told.why(one.filler, maximum.filler) for one in minima)
        return Clause((), body, maximum.sources.union(sources, *reasons))

    yield from (clash((one,), NO_SOURCES) for one in counted if one.count > maximum.count)
    pairs = combinations([one for one in counted if one.count <= maximum.count], 2)
    for first, second in islice(pairs, MOST_PAIRS):
        if first.count + second.count > maximum.count:
            sources = told.why_disjoint(first.filler, second.filler)
            if sources is not None:
                yield clash((first, second), sources)


def _foldings(maximum: Restriction, counted: list[Restriction], roles: Roles, told: _Told) -> Iterator[Clause]:
    neighbour = (*member(maximum.premise, X), edge(maximum.role, X, Y), *member(maximum.filler, Y))
    for minimum in counted:
        body = tuple(dict.fromkeys((*member(minimum.premise, X), *neighbour)))
        sources = maximum.sources | minimum.sources | told.why(minimum.filler, maximum.filler)
        if minimum.role not in roles.supers(maximum.role):
            yield Clause((edge(minimum.role, X, Y),), body, sources)
        if minimum.filler not in told.supers(maximum.filler):
            yield Clause(member(minimum.filler, Y), body, sources)


class _Told:
    """The class hierarchy and the disjoint pairs, as the axioms state them."""

    def __init__(self, parts: Parts) -> None:
        self._parents: dict[Predicate, dict[Predicate, Sources]] = defaultdict(dict)
        self._rivals: dict[Predicate, dict[Predicate, Sources]] = defaultdict(dict)
        self._supers: dict[Predicate, dict[Predicate, None]] = {}
        for head, body, sources, _ in parts.inclusions:
            self._parents[body[0].predicate][head[0].predicate] = sources
        for head, body, sources, _ in parts.local:
            if not head and len(body) == 2 and len(body[0].terms) == len(body[1].terms) == 1:
                first, second = body[0].predicate, body[1].predicate
                self._rivals[first][second] = self._rivals[second][first] = sources

    def supers(self, name: Predicate) -> dict[Predicate, None]:
        if name not in self._supers:
            self._supers[name] = reachable([name, THING], self._parents)
        return self._supers[name]

    def why(self, sub: Predicate, sup: Predicate) -> Sources:
        """The axioms on the ways from one class up to another."""
        if sup == THING:
            return NO_SOURCES
        steps = (step for name in self.supers(sub) for step in self._parents.get(name, {}).items())
        return NO_SOURCES.union(*(sources for parent, sources in steps if sup in self.supers(parent)))

    def why_disjoint(self, first: Predicate, second: Predicate) -> Sources | None:
        others = self.supers(second)
        for sup in self.supers(first):
            for rival, sources in self._rivals.get(sup, {}).items():
                if rival in others:
                    return sources | self.why(first, sup) | self.why(second, rival)
        return None
