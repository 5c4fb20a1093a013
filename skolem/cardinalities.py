"""Cardinalities that need not, or cannot, be skolemised as they stand."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from owl2dl.graphs import Partition, reachable
from owl2dl.normalise.forms import (
    AtLeast,
    AtMost,
    DisjointRoles,
    Inclusion,
    Nominal,
    NormalAxiom,
    NormalOntology,
    RoleInclusion,
    SafeRule,
    SelfImplies,
    SomeImplies,
)
from owl2dl.notes import Gap, Reason, Sources
from owl2dl.signature import THING, Kind, Predicate
from owl2dl.values.sets import ValueSet
from owl2dl.values.sizes import PLENTY

LARGEST_COUNT = 6
"""Clauses grow with the square of a cardinality, and resolution with its factorial."""
_MOST_CELLS = 64


def limit_cardinalities(ontology: NormalOntology) -> NormalOntology:
    """Make ≥n into ∃ where no one can tell them apart, and weaken the large cardinalities that remain.

    >>> from owl2dl.normalise.normal_text import parse_normal
    >>> ontology = parse_normal("Car ⊑ ≥4(hasPart, Wheel).  Duet ⊑ ≥2(sungBy, Singer).  Solo ⊑ ≤1(sungBy, Singer).")
    >>> [axiom.count for axiom, _ in limit_cardinalities(ontology).axioms]
    [1, 2, 1]
    """
    if not any(isinstance(axiom, AtLeast | AtMost) and axiom.count > 1 for axiom, _ in ontology.axioms):
        return ontology
    counted = _Counted(ontology)
    axioms: list[tuple[NormalAxiom, Sources]] = []
    gaps = []
    for axiom, sources in ontology.axioms:
        if isinstance(axiom, AtLeast) and axiom.count > 1 and not counted.matters(axiom):
            axioms.append((replace(axiom, count=1), sources))
        elif isinstance(axiom, AtLeast | AtMost) and axiom.count > LARGEST_COUNT:
            writes = frozenset({axiom.role.property}) if axiom.role.property.kind is Kind.DATA_PROPERTY else None
            if isinstance(axiom, AtLeast):
                detail = f"a minimum cardinality of {axiom.count} is weakened to {LARGEST_COUNT}"
                axioms.append((replace(axiom, count=LARGEST_COUNT), sources))
                axioms += [(clash, sources | more) for clash, more in counted.clashes(axiom)]
            else:
                detail = f"a maximum cardinality of {axiom.count} is compared only with minimum cardinalities"
            reads = frozenset({axiom.role.property if axiom.premise == THING else axiom.premise})
            gaps.append(Gap(Reason.LARGE_CARDINALITY, detail, sources, writes, reads))
        else:
            axioms.append((axiom, sources))
    return NormalOntology(tuple(axioms), ontology.notes.with_gaps(*gaps))


class _Counted:
    """Where a successor cannot simply be copied: under a maximum, in a nominal, or in a small set of values."""

    def __init__(self, ontology: NormalOntology) -> None:
        self._families: Partition[Predicate] = Partition()
        for axiom, _ in ontology.axioms:
            if isinstance(axiom, RoleInclusion) and len(axiom.chain) == 1:
                self._families.join(axiom.chain[0].property, axiom.role.property)
        self._maxima: dict[Predicate, list[tuple[AtMost, Sources]]] = defaultdict(list)
        self._value_sets: dict[Predicate, set[Predicate]] = defaultdict(set)
        self._excluding: set[Predicate] = set()
        """The families in which the data, by disjoint properties or by rules, can rule out any number of values."""
        premises: dict[Predicate, list[Predicate]] = defaultdict(list)
        for axiom, sources in ontology.axioms:
            if isinstance(axiom, AtMost):
                self._maxima[self._families.find(axiom.role.property)].append((axiom, sources))
            elif isinstance(axiom, Inclusion):
                for name in axiom.right:
                    premises[name] += axiom.left or (THING,)
            elif isinstance(axiom, SomeImplies):
                values = (axiom.filler, axiom.conclusion)
                tests = {name for name in values if name and name.kind is Kind.TEST}
                self._value_sets[self._families.find(axiom.role.property)] |= tests
            elif isinstance(axiom, DisjointRoles):
                self._excluding.update(self._families.find(role.property) for role in (axiom.first, axiom.second))
            elif isinstance(axiom, SafeRule):
                self._excluding.update(self._families.find(atom.predicate) for atom in axiom.body)
        nominals = [axiom.name for axiom, _ in ontology.axioms if isinstance(axiom, Nominal)]
        self._near_nominal = reachable(nominals, premises)
        derived = [axiom.conclusion for axiom, _ in ontology.axioms if isinstance(axiom, SomeImplies | SelfImplies)]
        self._nominal_anywhere = THING in self._near_nominal or any(name in self._near_nominal for name in derived)
        self._nominal_anywhere |= bool(nominals and self._maxima)

    def matters(self, minimum: AtLeast) -> bool:
        family = self._families.find(minimum.role.property)
        if family in self._maxima:
            return True
        if minimum.role.property.kind is not Kind.DATA_PROPERTY:
            return self._nominal_anywhere or minimum.filler in self._near_nominal
        cells = [ValueSet.ALL if minimum.filler == THING else ValueSet.parse(minimum.filler.name)]
        for test in sorted(self._value_sets[family]):
            values = ValueSet.parse(test.name)
            cells = [part for cell in cells for part in (cell & values, cell - values) if not part.is_empty]
            if len(cells) > _MOST_CELLS:
                return True
        # With a value to spare in each cell, the copies can avoid any one literal.
        needed = PLENTY if family in self._excluding else minimum.count + 1
        return any(not cell.is_counted or (cell.size() or needed) < needed for cell in cells)

    def clashes(self, minimum: AtLeast) -> list[tuple[Inclusion, Sources]]:
        """≥n R.B and ≤m R.B are disjoint if m < n."""
        return [
            (Inclusion(tuple(dict.fromkeys(p for p in (minimum.premise, maximum.premise) if p != THING)), ()), sources)
            for maximum, sources in self._maxima.get(self._families.find(minimum.role.property), ())
            if maximum.role == minimum.role
            and maximum.filler in (THING, minimum.filler)
            and maximum.count < minimum.count
        ]
