"""How many values a region has, among those that match some patterns and not others."""

from __future__ import annotations

from collections.abc import Iterator
from math import inf

from owl2dl.values.automata import automaton, matches
from owl2dl.values.regions import NO_PART, Part, Region
from owl2dl.values.space import BINARIES, BY_LENGTH, STEPS, STRINGS, Family, Value

Batch = tuple[int | None, Value | None]
"""A positive number of values, or None for no known bound; and the value, if there is just one."""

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
"""Where there are strings longer than this, they are not counted."""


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
        yield from ((1, value) for value in sorted(exceptions) if part.has(value))
        removed = [value.point for value in exceptions if not part.has(value)]
        for length, count, example in _by_length(family, part, matched, unmatched):
            if count is None or family is Family.TAGGED:
                yield None, None
            elif count > removed.count(length):
                yield count - removed.count(length), Value(family, length, text=example) if count == 1 else None


def _in_order(family: Family, part: Part) -> Iterator[Batch]:
    for (low, low_step), (high, high_step) in part.intervals():
        if low == -inf or high == inf or (family in STEPS and low != high):
            yield None, None
        else:
            yield high_step - low_step if family in STEPS else int(high - low), Value(family, low, low_step)


def _by_length(
    family: Family, part: Part, matched: tuple[str, ...], unmatched: tuple[str, ...]
) -> Iterator[tuple[int, int | None, str]]:
    """The lengths that occur in the part's intervals, each with its number of values and an example."""
    if not part.cuts:
        return
    end = part.cuts[-1][0]
    if family in BINARIES and end <= _LONGEST_COUNTED:
        yield from ((length, 256**length, "") for length in range(int(end)) if part.covers((length, 0)))
        return
    if family not in MATCHABLE or (end == inf and not matched and not unmatched):
        yield 0, None, ""
        return
    if family in STRINGS:
        matched += tuple(form for owner, form in STRING_FORMS.items() if owner == family)
        unmatched += tuple(form for owner, form in STRING_FORMS.items() if owner == family - 1)
    strings = automaton(matched, unmatched)
    if strings is None:
        yield 0, None, ""
        return
    for length, (count, example) in enumerate(strings.counts()):
        if length >= end:
            return
        # A string as long as the number of states passes through a cycle.
        if length > _LONGEST_COUNTED or (end == inf and length >= len(strings.moves)):
            yield length, None, ""
            return
        if count and part.covers((length, 0)):
            yield length, count, example
