"""A minimal subset with a monotone property: QuickXplain (Junker, AAAI 2004)."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

Item = TypeVar("Item")


def minimal_subset(items: Sequence[Item], suffices: Callable[[list[Item]], bool]) -> list[Item]:
    """All the items must suffice. Earlier ones are preferred, and k of n cost about 2k log(n/k) tests.

    >>> minimal_subset(range(100), lambda numbers: 7 in numbers and max(numbers) >= 90)
    [7, 90]
    """

    def search(kept: list[Item], has_grown: bool, candidates: list[Item]) -> list[Item]:
        if has_grown and suffices(kept):
            return []
        if len(candidates) <= 1:
            return candidates
        first, second = candidates[: len(candidates) // 2], candidates[len(candidates) // 2 :]
        of_second = search(kept + first, True, second)
        return search(kept + of_second, bool(of_second), first) + of_second

    return search([], True, list(items))
