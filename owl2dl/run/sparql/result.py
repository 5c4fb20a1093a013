"""The rows of a query, and how far they can be trusted."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from owl2dl.run.sparql.syntax import Term
from owl2dl.signature import Predicate

Row = tuple[Term | None, ...]


@dataclass(frozen=True, slots=True)
class QueryResult:
    form: str
    """SELECT, ASK, or CONSTRUCT, whose rows are triples. ASK has one row with one boolean."""
    columns: tuple[str, ...]
    rows: list[Row]
    """N-Triples terms, and None where a variable is unbound. Sorted, unless the query orders them."""
    inexact: tuple[Predicate, ...] = ()
    """The predicates that the query reads and that may lack facts."""
    not_monotone: tuple[str, ...] = ()
    """The query's keywords under which one more fact can undo an answer."""
    uncomputed: tuple[Term, ...] = ()
    """The other names that it reads, such as owl:differentFrom, for which not all that follows was computed."""
    unknown: Mapping[Term, Term | None] = field(default_factory=dict)
    """The names that it uses and the input does not have, each with a similar one if there is any."""
    prefixes: Mapping[str, str] = field(default_factory=dict)
    """The input's and the query's."""
    labels: Mapping[Term | None, str] = field(default_factory=dict)
    """For the IRIs in the rows that are serial numbers."""

    @property
    def exact(self) -> bool:
        return not self.inexact and not self.uncomputed

    @property
    def sound(self) -> bool:
        """Whether each row would still be there if no fact were missing."""
        return self.exact or not self.not_monotone

    @property
    def verdict(self) -> str:
        if self.exact:
            return "The answer is exact."
        names = self.uncomputed or tuple(f"<{predicate.name}>" for predicate in self.inexact)
        some = self.short(names[0]) + (f" and {len(names) - 1} more" if len(names) > 1 else "")
        cause = f"not every triple was computed for {some}" if self.uncomputed else f"facts may be missing for {some}"
        if self.sound:
            return f"Every row is right, but there may be others: {cause}."
        return f"Rows may be wrong or missing: {cause}, and the query uses {', '.join(self.not_monotone)}."

    @property
    def warnings(self) -> list[str]:
        return [
            f"the input has no {self.short(name)}" + (f"; did you mean {self.short(similar)}?" if similar else "")
            for name, similar in self.unknown.items()
        ]

    def short(self, iri: Term) -> str:
        """The IRI with a prefix, if one fits."""
        names = (
            f"{prefix}:{local}"
            for prefix, namespace in self.prefixes.items()
            if iri.startswith(namespace, 1) and re.fullmatch(r"\w(?:[\w.-]*\w)?", local := iri[1 + len(namespace) : -1])
        )
        return min(names, key=lambda name: (len(name), name), default=iri)
