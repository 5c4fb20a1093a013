"""Sets of known values that are made of intervals and single values."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from owl2dl.values.space import EXTENT, Cut, Family, Point, Value, cut_at

Connective = Callable[[int, int], int]
"""A bitwise operation that maps two zeros to zero."""


class Part(NamedTuple):
    """Some values of one family."""

    cuts: tuple[Cut, ...] = ()
    """Sorted. Each interval runs from an even cut to the next."""
    exceptions: frozenset[Value] = frozenset()
    """Values that are members exactly if their place is in no interval."""

    def covers(self, place: Cut) -> bool:
        return bisect_right(self.cuts, place) % 2 == 1

    def has(self, value: Value) -> bool:
        return self.covers(value.place) != (value in self.exceptions)

    def intervals(self) -> Iterator[tuple[Cut, Cut]]:
        return zip(self.cuts[::2], self.cuts[1::2], strict=True)

    def combine(self, connective: Connective, other: Part) -> Part:
        cuts: list[Cut] = []
        for cut in sorted(self.cuts + other.cuts):
            if connective(self.covers(cut), other.covers(cut)) != len(cuts) % 2:
                cuts.append(cut)
        plain = Part(tuple(cuts))
        if not self.exceptions and not other.exceptions:
            return plain
        exceptions = (
            value
            for value in self.exceptions | other.exceptions
            if connective(self.has(value), other.has(value)) != plain.covers(value.place)
        )
        return Part(plain.cuts, frozenset(exceptions))


NO_PART = Part()
WHOLE = tuple(Part(extent) for extent in EXTENT)


class Region(NamedTuple):
    whole: int = 0
    """A bit for each family that is included in full."""
    parts: tuple[tuple[Family, Part], ...] = ()
    """For the families that are included in part, in their order."""

    def part(self, family: Family) -> Part:
        if self.whole >> family & 1:
            return WHOLE[family]
        return next((part for owner, part in self.parts if owner == family), NO_PART)

    def has(self, value: Value) -> bool:
        return self.part(value.family).has(value)

    def combine(self, connective: Connective, other: Region) -> Region:
        families = {family for family, _ in self.parts + other.parts}
        parts = {family: self.part(family).combine(connective, other.part(family)) for family in families}
        return _region(parts, connective(self.whole, other.whole) & ~sum(1 << family for family in families))


NOWHERE = Region()
EVERYWHERE = Region((1 << len(Family)) - 1)


def without(first: int, second: int) -> int:
    return first & ~second


def _region(parts: dict[Family, Part], whole: int = 0) -> Region:
    whole |= sum(1 << family for family, part in parts.items() if part == WHOLE[family])
    return Region(whole, tuple(sorted(item for item in parts.items() if item[1] not in (NO_PART, WHOLE[item[0]]))))


def whole(families: Iterable[Family]) -> Region:
    return Region(sum(1 << family for family in families))


def between(bounds: Iterable[tuple[Family, Cut, Cut]]) -> Region:
    """One interval in each of some families."""
    clamped = ((family, max(low, EXTENT[family][0]), min(high, EXTENT[family][1])) for family, low, high in bounds)
    return _region({family: Part((low, high)) for family, low, high in clamped if low < high})


def interval(
    families: Iterable[Family], low: Point, high: Point, *, open_low: bool = False, open_high: bool = False
) -> Region:
    return between((f, cut_at(f, low, after=open_low), cut_at(f, high, after=not open_high)) for f in families)


def listing(values: Iterable[Value]) -> Region:
    cuts: dict[Family, set[Cut]] = defaultdict(set)
    exceptions: dict[Family, set[Value]] = defaultdict(set)
    for value in set(values):
        if value.shares_place:
            exceptions[value.family].add(value)
        else:
            # The cut between two neighbours comes twice, and cancels.
            cuts[value.family] ^= {value.place, value.next_place}
    return _region({f: Part(tuple(sorted(cuts[f])), frozenset(exceptions[f])) for f in {*cuts, *exceptions}})
