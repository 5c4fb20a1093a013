"""Fresh, readable names for the predicates that a rewriting invents."""

from __future__ import annotations

import re
from collections.abc import Hashable

from owl2dl.ddlog.program import Program
from owl2dl.signature import Predicate, invented
from owl2dl.skolem.clauses import Atom

_NOT_IDENTIFIER = re.compile(r"[^A-Za-z0-9]+")
_LONGEST_STEM = 40


class FreshNames:
    """Hands out one predicate for each key, and keeps what each one means for `Notes.labels`."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._taken: set[str] | None = None
        self._repeats: dict[str, int] = {}
        self._made: dict[Hashable, Predicate] = {}
        self.meanings: dict[str, str] = {}

    def label(self, predicate: Predicate) -> str:
        """What a person calls the predicate."""
        name = predicate.name
        return self.meanings.get(name) or self._program.notes.labels.get(name) or local_name(name)

    def fresh(self, key: Hashable, stem: str, arity: int, meaning: str) -> Predicate:
        if key not in self._made:
            if self._taken is None:
                self._taken = {p.name for p in (*self._program.predicates(), *self._program.notes.signature)}
            name = stem
            while name in self._taken:
                self._repeats[stem] = self._repeats.get(stem, 1) + 1
                name = f"{stem}_{self._repeats[stem]}"
            self._taken.add(name)
            self.meanings[name] = meaning
            self._made[key] = invented(name, arity)
        return self._made[key]

    def variant(self, prefix: str, atom: Atom, extra: tuple[str, ...] = ()) -> Atom:
        """The atom under a predicate such as `not_Man`, with further arguments."""
        key = (prefix, atom.predicate, len(extra))
        predicate = self._made.get(key)
        if predicate is None:
            meaning = f"{prefix.replace('_', ' ')} {self.label(atom.predicate)}"
            predicate = self.fresh(key, f"{prefix}_{stem_of(atom.predicate)}", len(atom.terms + extra), meaning)
        return Atom(predicate, atom.terms + extra)


def stem_of(predicate: Predicate) -> str:
    """A part of an identifier that recalls the predicate.

    >>> stem_of(invented("http://example.org/zoo#sea-lion"))
    'sea_lion'
    """
    return _NOT_IDENTIFIER.sub("_", local_name(predicate.name)).strip("_")[:_LONGEST_STEM] or "p"


def local_name(name: str) -> str:
    return name[max(map(name.rfind, "/#:")) + 1 :] or name
