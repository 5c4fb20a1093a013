"""A hierarchy of classes or of properties, with its guarantee."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from owl2dl.ddlog.guarantee import Guarantee
from owl2dl.notes import Gap
from owl2dl.signature import NOTHING, OWL, RDFS, THING, Kind, Predicate

Triple = tuple[str, str, str]
Above = tuple[str, ...] | None
"""The IRIs of all that subsume a name, itself included. None if it is unsatisfiable."""


class Vocabulary(NamedTuple):
    """How RDF says that one name is below another, or equivalent to it, and its name for the empty one."""

    below: str
    equivalent: str
    bottom: str


VOCABULARY = {
    Kind.CLASS: Vocabulary(f"<{RDFS}subClassOf>", f"<{OWL}equivalentClass>", f"<{NOTHING.name}>"),
    Kind.OBJECT_PROPERTY: Vocabulary(
        f"<{RDFS}subPropertyOf>", f"<{OWL}equivalentProperty>", f"<{OWL}bottomObjectProperty>"
    ),
    Kind.DATA_PROPERTY: Vocabulary(
        f"<{RDFS}subPropertyOf>", f"<{OWL}equivalentProperty>", f"<{OWL}bottomDataProperty>"
    ),
}


@dataclass(slots=True)
class Subsumers:
    """What was found of each name on its own."""

    above: dict[Predicate, Above] = field(default_factory=dict)
    gaps: dict[Predicate, tuple[Gap, ...]] = field(default_factory=dict)
    """Why it may have more."""
    reads_individuals: bool = False

    def add(self, name: Predicate, above: Above, gaps: tuple[Gap, ...], reads_individuals: bool) -> None:
        self.above[name] = above
        if gaps:
            self.gaps[name] = gaps
        self.reads_individuals |= reads_individuals


class Hierarchy:
    """Names are IRIs. One is exact if all that subsume it are known, provided that the ontology is consistent."""

    def __init__(self, found: Subsumers) -> None:
        self.reads_individuals = found.reads_individuals
        """Whether it depends on the ontology's individuals, so that data about them could add links."""
        self.guarantee = Guarantee({p: found.gaps[p] for p in sorted(found.gaps) if p != THING}, True)
        self._kinds = {p.name: p.kind for p in found.above if p != THING}
        self.names = sorted(self._kinds)
        known = _transitive({p.name: above for p, above in found.above.items()}, [p.name for p in found.gaps])
        self.unsatisfiable = frozenset(name for name, above in known.items() if above is None)
        """With owl:Thing only if the ontology is inconsistent."""
        self._above = {name: above for name, above in known.items() if above is not None}
        self._sizes = defaultdict(int, {name: len(above) for name, above in self._above.items()})
        self.has_an_instance = any(p not in found.gaps for p, above in found.above.items() if above is not None)
        """Whether one of its names is known to be satisfiable, if the ontology's assertions are consistent."""

    def __contains__(self, name: str) -> bool:
        return name in self._kinds

    def equivalents(self, name: str) -> list[str]:
        """With owl:Thing, for a class that holds of everything."""
        return sorted(other for other in self._groups.get(name, ()) if other != name)

    def ancestors(self, name: str) -> list[str]:
        """All that are strictly above it, but for owl:Thing."""
        return sorted(set(self._above.get(name, ())).difference(self._groups.get(name, ()), (name, THING.name)))

    def parents(self, name: str) -> list[str]:
        above = set(self._above.get(name, ())).difference(self._groups.get(name, (name,)))
        return self.most_specific(above)

    def children(self, name: str) -> list[str]:
        return self._children.get(name, [])

    def most_specific(self, names: Iterable[str]) -> list[str]:
        """Those that are strictly above none of the others. Never owl:Thing."""
        above, groups = self._above, self._groups
        left = set(names)
        left.discard(THING.name)
        kept: list[str] = []
        # A name has more above it than any of its ancestors has.
        for name in sorted(left, key=self._sizes.__getitem__, reverse=True):
            if name in left:
                kept += left.intersection(groups.get(name, (name,)))
                left.difference_update(above.get(name, ()))
        return sorted(kept)

    def triples(self, *, direct: bool = True) -> Iterator[Triple]:
        """In a fixed order. None is reflexive or puts a class below owl:Thing, and an unsatisfiable name has one."""
        for name in self.names:
            subject, words = f"<{name}>", VOCABULARY[self._kinds[name]]
            if name in self.unsatisfiable:
                yield subject, words.below, words.bottom
                continue
            equivalents = self.equivalents(name)
            above = self.parents(name) if direct else sorted({*self._above[name]} - {name, THING.name})
            yield from ((subject, words.below, f"<{other}>") for other in above)
            yield from ((subject, words.equivalent, f"<{other}>") for other in equivalents)

    @cached_property
    def _children(self) -> dict[str, list[str]]:
        children: dict[str, list[str]] = {}
        for name in self.names:
            for parent in self.parents(name):
                children.setdefault(parent, []).append(name)
        return children

    @cached_property
    def _groups(self) -> dict[str, list[str]]:
        """For each name that has equivalents, all of them and itself."""
        sizes = self._sizes
        groups = {}
        for name, above in self._above.items():
            size = sizes[name]
            group = [other for other in above if sizes[other] == size and name in self._above[other]]
            if len(group) > 1:
                groups[name] = group
        return groups


def _transitive(above: dict[str, Above], inexact: list[str]) -> dict[str, Above]:
    """A name that is not exact may lack what was found of the names above it."""
    has_grown = True
    while has_grown:
        has_grown = False
        for name in inexact:
            if (own := above[name]) is not None:
                theirs = [above[other] for other in own]
                union = set(own).union(*filter(None, theirs))
                if None in theirs or len(union) > len(own):
                    above[name] = None if None in theirs else tuple(union)
                    has_grown = True
    return above
