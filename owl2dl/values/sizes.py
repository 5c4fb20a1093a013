"""How many values a region has, and which, among those that match some patterns and not others."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from math import inf
from typing import NamedTuple

from owl2dl.values.automata import automaton, matches
from owl2dl.values.regions import NO_PART, Part, Region
from owl2dl.values.space import BINARIES, BY_LENGTH, STEPS, STRINGS, Family, Point, Value

PLENTY = 2**31
"""A set of this many values is as good as infinite: no dataset could use it up."""
MATCHABLE = frozenset({*STRINGS, Family.TAGGED, Family.URI})
"""A pattern matches no value of another family."""
STRING_FORMS = {
    Family.LANGUAGE: "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*",
    Family.NC_NAME: r"[\i-[:]][\c-[:]]*",
    Family.NAME: r"\i\c*",
    Family.NAME_TOKEN: r"\c+",
    Family.TOKEN: r"(\S+( \S+)*)?",
    Family.NORMALISED: r"[^\t\n\r]*",
}
_LONGEST_COUNTED = 1000
"""Strings that are longer than this are not counted."""


class Batch(NamedTuple):
    size: int | None
    """Positive, or None for no bound."""
    members: Iterable[Value] = ()
    """Lazy, and only for a batch that is certain and has a size."""
    is_certain: bool = True
    """If not, the size is only an upper bound, and the batch may be empty."""


_VAST = Batch(None)
_UNCOUNTED = Batch(None, is_certain=False)


def batches(region: Region, matched: tuple[str, ...] = (), unmatched: tuple[str, ...] = ()) -> Iterator[Batch]:
    """Disjoint batches that make up the values. They come lazily, as a caller may need only the first."""
    for family in Family:
        part = region.part(family)
        if part == NO_PART or (matched and family not in MATCHABLE):
            continue
        if family not in BY_LENGTH:
            yield from _in_order(family, part)
            continue
        exceptions = [
            value
            for value in part.exceptions
            if family not in MATCHABLE
            or (all(matches(p, value.text) for p in matched) and not any(matches(p, value.text) for p in unmatched))
        ]
        yield from (Batch(1, [value]) for value in sorted(exceptions) if part.has(value))
        removed = [value.point for value in exceptions if not part.has(value)]
        for length, batch in _by_length(family, part, matched, unmatched):
            if batch.size is None:
                yield batch
            elif family is Family.TAGGED:
                yield _VAST  # One string, with any language tag.
            elif batch.size > removed.count(length):
                yield Batch(batch.size - removed.count(length), filter(part.has, batch.members))


def _in_order(family: Family, part: Part) -> Iterator[Batch]:
    for (low, low_step), (high, high_step) in part.intervals():
        if low == -inf or high == inf or (family in STEPS and low != high):
            yield _VAST
        elif family in STEPS:
            yield Batch(high_step - low_step, _values(family, [low], range(low_step, high_step)))
        else:
            yield Batch(int(high - low), _values(family, range(int(low), int(high)), [0]))


def _values(family: Family, points: Iterable[Point], steps: Sequence[int]) -> Iterator[Value]:
    return (Value(family, point, step) for point in points for step in steps)


def _spelled(family: Family, length: int, texts: Iterable[str]) -> Iterator[Value]:
    return (Value(family, length, text=text) for text in texts)


def _octets(length: int) -> Iterator[str]:
    for octets in product(range(256), repeat=length):
        yield bytes(octets).hex()


def _by_length(
    family: Family, part: Part, matched: tuple[str, ...], unmatched: tuple[str, ...]
) -> Iterator[tuple[int, Batch]]:
    """The lengths that occur in the part's intervals, each with its values."""
    if not part.cuts:
        return
    end = part.cuts[-1][0]
    if family in BINARIES and end <= _LONGEST_COUNTED:
        lengths = (length for length in range(int(end)) if part.covers((length, 0)))
        yield from ((n, Batch(256**n, _spelled(family, n, _octets(n)))) for n in lengths)
        return
    if family not in MATCHABLE or (end > _LONGEST_COUNTED and not matched and not unmatched):
        yield 0, _VAST
        return
    if family in STRINGS:
        matched += tuple(form for owner, form in STRING_FORMS.items() if owner == family)
        unmatched += tuple(form for owner, form in STRING_FORMS.items() if owner == family - 1)
    strings = automaton(matched, unmatched)
    if strings is None:
        yield 0, _UNCOUNTED
        return
    for length, count in enumerate(strings.counts()):
        if length >= end:
            return
        # A string as long as the number of states passes through a cycle.
        if end == inf and length >= len(strings.moves):
            yield length, _VAST
            return
        if length > _LONGEST_COUNTED:
            yield length, _UNCOUNTED
            return
        if count and part.covers((length, 0)):
            yield length, Batch(count, _spelled(family, length, strings.words(length)))
