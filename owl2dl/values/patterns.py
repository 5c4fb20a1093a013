"""The regular expressions of XML Schema, read into trees."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

Ranges = tuple[tuple[int, int], ...]
"""Code points, as sorted ranges that exclude their ends and do not touch."""


class Characters(NamedTuple):
    ranges: Ranges


class Series(NamedTuple):
    parts: tuple[Pattern, ...]
    is_choice: bool = False


class Repeat(NamedTuple):
    part: Pattern
    least: int
    most: int | None


Pattern = Characters | Series | Repeat

_END = 0x110000
_DEEPEST = 30
_LONGEST = 2000


def _merged(ranges: Iterable[tuple[int, int]]) -> Ranges:
    merged: list[tuple[int, int]] = []
    for start, end in sorted(ranges):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((start, end))
    return tuple(merged)


def _outside(ranges: Ranges) -> Ranges:
    edges = [0, *(edge for pair in ranges for edge in pair), _END]
    return tuple((start, end) for start, end in zip(edges[::2], edges[1::2], strict=True) if start < end)


def _spans(*spans: str) -> Ranges:
    return _merged((ord(span[0]), ord(span[-1]) + 1) for span in spans)


NAME_START = _spans(
    *(":", "AZ", "_", "az", "\xc0\xd6", "\xd8\xf6", "\xf8\u02ff", "\u0370\u037d", "\u037f\u1fff", "\u200c\u200d"),
    *("\u2070\u218f", "\u2c00\u2fef", "\u3001\ud7ff", "\uf900\ufdcf", "\ufdf0\ufffd", "\U00010000\U000effff"),
)
NAME_REST = _merged(NAME_START + _spans("-.", "09", "\xb7", "\u0300\u036f", "\u203f\u2040"))


@lru_cache(maxsize=1)
def _categories() -> list[tuple[str, int, int]]:
    runs, start = [], 0
    for category, run in groupby(map(unicodedata.category, map(chr, range(_END)))):
        end = start + len(list(run))
        runs.append((category, start, end))
        start = end
    return runs


def _category(*names: str) -> Ranges:
    return _merged((start, end) for category, start, end in _categories() if category.startswith(names))


@lru_cache(maxsize=1024)
def parse_pattern(text: str) -> Pattern:
    """Raises ValueError on what is malformed, too large, or names a Unicode block."""
    if len(text) > _LONGEST:
        raise ValueError("the pattern is too long")
    reader = _Reader(text)
    pattern = reader.choice(0)
    if reader.position < len(text):
        raise ValueError("unbalanced )")
    return pattern


class _Reader:
    def __init__(self, text: str) -> None:
        self.text = text
        self.position = 0

    def take(self, form: str) -> re.Match[str] | None:
        match = re.compile(form, re.DOTALL).match(self.text, self.position)
        if match:
            self.position = match.end()
        return match

    def expect(self, form: str) -> re.Match[str]:
        match = self.take(form)
        if not match:
            raise ValueError(f"unexpected text at position {self.position}")
        return match

    def choice(self, depth: int) -> Pattern:
        if depth > _DEEPEST:
            raise ValueError("the pattern is nested too deeply")
        branches: list[list[Pattern]] = [[]]
        while not self.take(r"(?=\))|\Z"):
            if self.take(r"\|"):
                branches.append([])
            else:
                branches[-1].append(self.quantified(self.atom(depth)))
        series = tuple(Series(tuple(branch)) for branch in branches)
        return series[0] if len(series) == 1 else Series(series, is_choice=True)

    def atom(self, depth: int) -> Pattern:
        if self.take(r"\("):
            inner = self.choice(depth + 1)
            self.expect(r"\)")
            return inner
        if self.take(r"\["):
            return Characters(self.group(depth + 1))
        if self.take(r"\."):
            return Characters(_outside(_spans("\n", "\r")))
        return Characters(self.escape() or _spans(self.expect(r"[^\\?*+{}\]]")[0]))

    def quantified(self, part: Pattern) -> Pattern:
        if mark := self.take(r"[?*+]"):
            return Repeat(part, int(mark[0] == "+"), 1 if mark[0] == "?" else None)
        if counts := self.take(r"\{([0-9]{1,9})(,([0-9]{0,9}))?\}"):
            least = int(counts[1])
            most = int(counts[3]) if counts[3] else None if counts[2] else least
            if most is not None and most < least:
                raise ValueError("the counts are the wrong way round")
            return Repeat(part, least, most)
        return part

    def group(self, depth: int) -> Ranges:
        if depth > _DEEPEST:
            raise ValueError("the pattern is nested too deeply")
        negated = self.take(r"\^")
        members = list(self.member())
        while not self.take(r"(?=\]|-\[)"):
            members += self.member()
        ranges = _outside(_merged(members)) if negated else _merged(members)
        if self.take(r"-\["):
            ranges = _outside(_merged(_outside(ranges) + self.group(depth + 1)))
        self.expect(r"\]")
        return ranges

    def member(self) -> Ranges:
        first = self.escape() or _spans(self.expect(r"[^\\\[\]]")[0])
        if len(first) > 1 or first[0][1] - first[0][0] > 1 or not self.take(r"-(?![\[\]])"):
            return first
        last = self.escape() or _spans(self.expect(r"[^\\]")[0])
        if len(last) > 1 or last[0][0] < first[0][0]:
            raise ValueError("a range of characters is malformed")
        return ((first[0][0], last[0][1]),)

    def escape(self) -> Ranges:
        if single := self.take(r"\\([nrt\\|.?*+(){}\-\[\]^])"):
            return _spans({"n": "\n", "r": "\r", "t": "\t"}.get(single[1], single[1]))
        match = self.take(r"\\([sSiIcCdDwW]|[pP](?=\{))")
        if not match:
            return ()
        letter = match[1].lower()
        if letter == "p":
            ranges = _category(self.expect(r"\{([LMNPZSC][a-z]?)\}")[1])
        elif letter in "dw":
            ranges = _category("Nd") if letter == "d" else _outside(_category("P", "Z", "C"))
        else:
            ranges = {"s": _spans(" ", "\t\n", "\r"), "i": NAME_START, "c": NAME_REST}[letter]
        if not ranges:
            raise ValueError("there is no such category")
        return ranges if match[1].islower() else _outside(ranges)
