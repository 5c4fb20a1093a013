"""Readable names for invented predicates."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping

from owl2dl.signature import NAMED, THING, Kind, Predicate, invented

LONGEST_NAME = 60
_OTHER_SIGNS = re.compile(r"[^A-Za-z0-9]+")


class ClassNames:
    """Invents predicates whose names are new, and hint at their meaning.

    >>> names = ClassNames({"http://example.org/R7": "part of"})
    >>> part_of = Predicate("http://example.org/R7", 2, Kind.OBJECT_PROPERTY)
    >>> [names.invent("some", part_of).name for _ in range(2)]
    ['some_part_of', 'some_part_of_2']
    """

    def __init__(self, labels: Mapping[str, str], taken: Iterable[Predicate] = ()) -> None:
        self._labels = labels
        kind = Kind.INVENTED
        self._uses = {predicate.name: 1 for predicate in (NAMED, *taken) if predicate.kind is kind}
        self._words: dict[str, str] = {THING.name: ""}

    def word(self, part: Predicate | str) -> str:
        text = part if isinstance(part, str) else part.name
        if text not in self._words:
            short = self._labels.get(text) or text.rstrip("#/>").rpartition("/")[2].rpartition("#")[2]
            self._words[text] = _OTHER_SIGNS.sub("_", short).strip("_")
        return self._words[text]

    def invent(self, stem: str, *parts: Predicate | str, arity: int = 1) -> Predicate:
        name = base = "_".join([stem, *filter(None, map(self.word, parts))])[:LONGEST_NAME].rstrip("_")
        while name in self._uses:
            self._uses[base] += 1
            name = f"{base}_{self._uses[base]}"
        self._uses[name] = 1
        return invented(name, arity)
