"""What the axioms say at a glance: the told hierarchies, and the classes that a successor could come to have."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from owl2dl.graphs import Partition, reachable
from owl2dl.normalise.forms import (
    AtLeast,
    AtMost,
    DisjointRoles,
    HasSelf,
    Inclusion,
    NormalAxiom,
    Role,
    RoleInclusion,
    SelfImplies,
    SomeImplies,
)
from owl2dl.signature import THING, Predicate

Feature = Predicate | Role
"""Being in a class, or having an edge."""


class Hierarchy:
    def __init__(self, axioms: Sequence[NormalAxiom]) -> None:
        self._parents: dict[Feature, list[Feature]] = defaultdict(list)
        self._children: dict[Feature, list[Feature]] = defaultdict(list)
        self._families: Partition[Predicate] = Partition()
        self._entangled: set[Predicate] = set()
        self.along: dict[Role, list[SomeImplies]] = defaultdict(list)
        """The axioms that pass a class back along an edge with this role."""
        self._rules: list[tuple[int, Sequence[Feature]]] = []
        self._readers: dict[Feature, list[int]] = defaultdict(list)
        for axiom in axioms:
            self._index(axiom)
        self._pools = self._pool_counted_successors(axioms)

    def above(self, feature: Feature) -> dict[Feature, None]:
        return reachable([feature], self._parents)

    def below(self, feature: Feature) -> dict[Feature, None]:
        return reachable([feature], self._children)

    def roles_above(self, role: Role) -> list[Role]:
        return [above for above in self.above(role) if isinstance(above, Role)]

    def is_plain(self, role: Role) -> bool:
        """Whether an edge with this role does no more than pass classes between its ends."""
        return all(above.property not in self._entangled for above in self.roles_above(role))

    def successor_features(self, role: Role, filler: Predicate) -> set[Feature]:
        """All that a successor for ∃role.filler could be forced to have, whatever its neighbours are."""
        pool = self._pools.get(self._families.find(role.property), [])
        pending: list[Feature] = [THING, filler, role.inverted(), *pool]
        reached: set[Feature] = set()
        met: Counter[int] = Counter()
        for feature in pending:
            if feature not in reached:
                reached.add(feature)
                for number in self._readers.get(feature, ()):
                    met[number] += 1
                    if met[number] == self._rules[number][0]:
                        pending += self._rules[number][1]
        return reached

    def _implies(self, premises: Iterable[Feature], conclusions: Sequence[Feature]) -> None:
        distinct = set(premises) or {THING}
        for premise in distinct:
            self._readers[premise].append(len(self._rules))
        self._rules.append((len(distinct), conclusions))

    def _tell(self, child: Feature, parent: Feature) -> None:
        self._parents[child].append(parent)
        self._children[parent].append(child)

    def _index(self, axiom: NormalAxiom) -> None:
        match axiom:
            case Inclusion(left, right):
                self._implies(left, right)
                if len(left) == len(right) == 1:
                    self._tell(left[0], right[0])
            case SomeImplies(role, _, conclusion):
                self.along[role].append(axiom)
                self._implies([role], [conclusion or THING])
            case AtLeast(premise, _, role, _):
                self._implies([premise], [role])
            case AtMost(_, _, role, _):
                self._entangled.add(role.property)
            case HasSelf(premise, role):
                self._implies([premise], [role, role.inverted()])
            case SelfImplies(role, conclusion):
                self._implies([role], [conclusion or THING])
            case DisjointRoles(first, second):
                self._entangled.update((first.property, second.property))
            case RoleInclusion(chain, role):
                self._implies([chain[0]], [role])
                self._implies([chain[-1].inverted()], [role.inverted()])
                if len(chain) == 1:
                    self._tell(chain[0], role)
                    self._tell(chain[0].inverted(), role.inverted())
                    self._families.join(chain[0].property, role.property)
                else:
                    self._entangled.update(member.property for member in chain)

    def _pool_counted_successors(self, axioms: Sequence[NormalAxiom]) -> dict[Predicate, list[Feature]]:
        """Under a maximum, a successor can merge with its sibling or its grandparent, which gets its features."""
        counted = {self._families.find(axiom.role.property) for axiom in axioms if isinstance(axiom, AtMost)}
        pools: dict[Predicate, list[Feature]] = defaultdict(list)
        for axiom in axioms:
            if isinstance(axiom, AtLeast) and (family := self._families.find(axiom.role.property)) in counted:
                pools[family] += (axiom.filler, axiom.role.inverted())
        inverse_counted = {
            self._families.find(axiom.role.property)
            for axiom in axioms
            if isinstance(axiom, AtMost)
            and self._counts_parents(axiom, pools[self._families.find(axiom.role.property)])
        }
        for axiom in axioms:
            if isinstance(axiom, AtLeast) and (family := self._families.find(axiom.role.property)) in inverse_counted:
                self._implies([axiom.premise], pools[family])
        return pools

    def _counts_parents(self, maximum: AtMost, pool: Sequence[Feature]) -> bool:
        """Whether a successor can count both its parent and a successor of its own."""
        counted = self.below(maximum.role)
        upward = [feature for feature in pool if isinstance(feature, Role)]
        return any(role in counted for role in upward) and any(role.inverted() in counted for role in upward)
