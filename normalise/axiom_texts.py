"""The source axioms as text, each written when it is asked for: a large ontology has many, and few are ever shown."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from owl2dl.load.bytes.limits import deep_recursion
from owl2dl.load.model.axioms import Axiom
from owl2dl.load.syntaxes.functional_writer import Writer


class AxiomTexts(Sequence[str]):
    def __init__(self, axioms: Sequence[Axiom], prefixes: Mapping[str, str]) -> None:
        self._axioms = axioms
        self._writer = Writer(prefixes)

    def __len__(self) -> int:
        return len(self._axioms)

    def __getitem__(self, position: Any) -> Any:
        if isinstance(position, slice):
            return tuple(self[one] for one in range(len(self))[position])
        try:
            return self._writer.axiom(self._axioms[position])
        except RecursionError:
            with deep_recursion():
                return self._writer.axiom(self._axioms[position])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and tuple(self) == tuple(other)

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickled report holds the texts, and not the ontology."""
        return tuple, (tuple(self),)
