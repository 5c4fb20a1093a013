"""What `materialise` and `query` return."""

from __future__ import annotations

import os
import weakref
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Self

from owl2dl.errors import Owl2dlError, UsageError
from owl2dl.report import Report
from owl2dl.values.terms import STRING, parse_term

if TYPE_CHECKING:
    import rdflib
    from rdflib.term import Identifier

    from owl2dl.run import result as engine
    from owl2dl.run.horn.dataset import Dataset


class InconsistentError(Owl2dlError):
    """The ontology and the data contradict each other, so that every fact would follow."""

    code = "inconsistent"

    def __init__(self, report: Report) -> None:
        clash = report.to_dict()["clash"]
        involved = "".join(f"\n  {line}" for line in (*clash["facts"][:5], *clash["axioms"][:5]))
        super().__init__(f"the input is inconsistent{involved}", hint="owl2dl.explain gives a minimal explanation.")
        self.report = report

    def __reduce__(self) -> tuple[type[InconsistentError], tuple[Report]]:
        return InconsistentError, (self.report,)


class Materialisation:
    """The stated and the entailed facts.

    They stay in a temporary database until the result is closed, leaves a `with` block, or is garbage collected.
    """

    def __init__(self, result: engine.Materialisation, dataset: Dataset, report: Report) -> None:
        self.report = report
        self._result = result
        self._closing = weakref.finalize(self, dataset.close)

    def count(self, *, new_only: bool = False) -> int:
        """`new_only` leaves out the triples that the data states, here and in the other methods."""
        return self._open().count(new_only)

    def triples(self, *, new_only: bool = False) -> Iterator[tuple[str, str, str]]:
        """The triples in a fixed order, each term spelt as in N-Triples."""
        # As a generator this keeps the database alive.
        yield from self._open().triples(new_only)

    def to_graph(self, *, new_only: bool = False) -> rdflib.Graph:
        import rdflib

        graph = rdflib.Graph()
        for prefix, namespace in self._result.notes.prefixes.items():
            graph.bind(prefix, namespace)
        for subject, predicate, value in self.triples(new_only=new_only):
            graph.add((rdflib_term(subject), rdflib_term(predicate), rdflib_term(value)))
        return graph

    def write(self, path: str | os.PathLike[str], *, format: str = "ntriples", new_only: bool = False) -> None:
        """The formats are ntriples, turtle, rdfxml, jsonld and nquads."""
        self._open().write(Path(path), format, new_only)

    def undecided(self) -> list[tuple[str, str, str]]:
        """The triples that the solver could neither prove nor refute within its budget."""
        return self._open().undecided()

    def close(self) -> None:
        self._closing()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _open(self) -> engine.Materialisation:
        if not self._closing.alive:
            raise UsageError("this result is closed", hint="Read it inside the `with` block.")
        return self._result


@dataclass(frozen=True, kw_only=True)
class Answer:
    """The answer to a SPARQL query. Iterating gives the rows, and an ASK query is true or false."""

    columns: tuple[str, ...]
    rows: list[tuple[Identifier | None, ...]]
    """rdflib terms, and None where a variable is unbound. CONSTRUCT gives triples, and a true ASK one empty row."""
    exact: bool
    """No fact that the query reads is missing, if the input is consistent."""
    sound: bool
    """Every row is right. Only an inexact answer to a query with negation, an aggregate or the like may not be."""
    report: Report

    def __iter__(self) -> Iterator[tuple[Identifier | None, ...]]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)


def rdflib_term(term: str) -> Identifier:
    import rdflib

    if term[0] == "<":
        return rdflib.URIRef(term[1:-1])
    if term[0] == "_":
        return rdflib.BNode(term[2:])
    literal = parse_term(term)
    if literal.language:
        return rdflib.Literal(literal.lexical, lang=literal.language)
    return rdflib.Literal(literal.lexical, datatype=None if literal.datatype == STRING else literal.datatype)
