"""Matching and counting the strings of patterns, by Antimirov's partial derivatives.

No input can make a match take exponential time, as it could with a backtracking matcher.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain, pairwise
from typing import NamedTuple

from owl2dl.graphs import reachable
from owl2dl.values.patterns import Characters, Pattern, Ranges, Repeat, Series, parse_pattern

State = frozenset[tuple[Pattern, ...]]
"""The ways in which a match can go on: each is a sequence of patterns still to be read."""

_MOST_STATES = 3000
_SURROGATES = (0xD800, 0xE000)


def _accepts_nothing_more(pattern: Pattern) -> bool:
    if isinstance(pattern, Characters):
        return False
    if isinstance(pattern, Repeat):
        return pattern.least == 0 or _accepts_nothing_more(pattern.part)
    return (any if pattern.is_choice else all)(map(_accepts_nothing_more, pattern.parts))


def _within(ranges: Ranges, code: int) -> bool:
    index = bisect_right(ranges, code, key=lambda pair: pair[0])
    return index > 0 and code < ranges[index - 1][1]


def _after(sequence: tuple[Pattern, ...], code: int) -> Iterator[tuple[Pattern, ...]]:
    for position, pattern in enumerate(sequence):
        rest = sequence[position + 1 :]
        if isinstance(pattern, Characters):
            if _within(pattern.ranges, code):
                yield rest
        elif isinstance(pattern, Series):
            for branch in [(part,) for part in pattern.parts] if pattern.is_choice else [pattern.parts]:
                yield from (way + rest for way in _after(branch, code))
        elif pattern.most != 0:
            again = Repeat(pattern.part, max(pattern.least - 1, 0), pattern.most and pattern.most - 1)
            yield from ((*way, again, *rest) for way in _after((pattern.part,), code))
        if not _accepts_nothing_more(pattern):
            return


@lru_cache(maxsize=1 << 15)
def _step(state: State, code: int) -> State:
    return frozenset(way for sequence in state for way in _after(sequence, code))


def _accepts(state: State) -> bool:
    return any(all(map(_accepts_nothing_more, sequence)) for sequence in state)


@lru_cache(maxsize=1024)
def _start(pattern: str) -> State:
    return frozenset({(parse_pattern(pattern),)})


def matches(pattern: str, text: str) -> bool:
    """
    >>> matches("[a-z-[aeiou]]+", "rhythm"), matches("[a-z-[aeiou]]+", "rhyme")
    (True, False)
    """
    state = _start(pattern)
    for character in text:
        state = _step(state, ord(character))
    return _accepts(state)


class Letter(NamedTuple):
    """Characters that the patterns cannot tell apart."""

    codes: tuple[range, ...]
    size: int


class Automaton(NamedTuple):
    """Deterministic, with start state 0. It has only the states from which a string can still be accepted."""

    moves: dict[int, list[tuple[Letter, int]]]
    accepting: frozenset[int]

    def counts(self) -> Iterator[int]:
        """How many strings are accepted of the lengths 0, 1, 2 and on, while longer strings remain."""
        reached = {0: 1} if 0 in self.moves else {}
        while reached:
            yield sum(count for state, count in reached.items() if state in self.accepting)
            following: dict[int, int] = defaultdict(int)
            for state, count in reached.items():
                for letter, target in self.moves[state]:
                    following[target] += count * letter.size
            reached = following

    def words(self, length: int) -> Iterator[str]:
        """The accepted strings of a length that has few."""
        ending = [self.accepting]
        for _ in range(length):
            ending.append(frozenset(s for s, moves in self.moves.items() if any(t in ending[-1] for _, t in moves)))
        begun = [("", 0)] if 0 in ending.pop() else []
        for targets in reversed(ending):
            moves = [(word, *move) for word, state in begun for move in self.moves[state] if move[1] in targets]
            begun = [(word + chr(code), target) for word, letter, target in moves for code in chain(*letter.codes)]
        yield from (word for word, _ in begun)


def _character_sets(pattern: Pattern) -> Iterator[Ranges]:
    if isinstance(pattern, Characters):
        yield pattern.ranges
    else:
        for part in (pattern.part,) if isinstance(pattern, Repeat) else pattern.parts:
            yield from _character_sets(part)


def _alphabet(patterns: tuple[str, ...]) -> list[Letter]:
    sets = list(dict.fromkeys(ranges for text in patterns for ranges in _character_sets(parse_pattern(text))))
    edges = {0, *_SURROGATES, 0x110000, *(edge for ranges in sets for pair in ranges for edge in pair)}
    groups: dict[tuple[bool, ...], list[range]] = defaultdict(list)
    for start, end in pairwise(sorted(edges)):
        if not _SURROGATES[0] <= start < _SURROGATES[1]:
            groups[tuple(_within(ranges, start) for ranges in sets)].append(range(start, end))
    return [Letter(tuple(codes), sum(map(len, codes))) for codes in groups.values()]


@lru_cache(maxsize=1024)
def automaton(matched: tuple[str, ...], unmatched: tuple[str, ...]) -> Automaton | None:
    """For the strings that match all the first patterns and none of the others. None if it is too large."""
    alphabet = _alphabet(matched + unmatched)
    states = [tuple(map(_start, matched + unmatched))]
    numbers = {states[0]: 0}
    moves: dict[int, list[tuple[Letter, int]]] = defaultdict(list)
    origins: dict[int, set[int]] = defaultdict(set)
    for number, state in enumerate(states):
        if len(states) > _MOST_STATES:
            return None
        for letter in alphabet:
            following = tuple(_step(part, letter.codes[0].start) for part in state)
            if all(following[: len(matched)]):
                target = numbers.setdefault(following, len(states))
                if target == len(states):
                    states.append(following)
                moves[number].append((letter, target))
                origins[target].add(number)
    wanted = [True] * len(matched) + [False] * len(unmatched)
    accepting = frozenset(number for number, state in enumerate(states) if list(map(_accepts, state)) == wanted)
    live = reachable(accepting, origins)
    return Automaton({state: [move for move in moves[state] if move[1] in live] for state in live}, accepting)
