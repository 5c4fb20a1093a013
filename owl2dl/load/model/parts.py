"""The parts that an input is made of, before they are read as OWL."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

NO_BASE = "http://owl2dl.invalid/"
"""Relative IRIs resolve against this in input that has no location."""

ANONYMOUS = "_:ontology_"
"""With its label, the term that an anonymous individual has in programs and results."""

Triple = tuple[str, str, Any]
"""Bare IRIs, and blank nodes with their `_:`. A literal is a tuple of its lexical form, datatype and language."""
TRIPLE_TERM = "triple term"
"""A triple term of RDF 1.2 has the form of a literal, with this as its datatype and a triple as its lexical form."""
SpeltTriple = tuple[str, str, str]
"""Terms as canonical N-Triples spells them."""


@dataclass(frozen=True, slots=True)
class Source:
    """The text of a document."""

    name: str
    text: str
    base: str = NO_BASE
    warnings: tuple[str, ...] = ()
    path: Path | None = None


@dataclass(frozen=True, slots=True)
class Statements:
    """A document that is already parsed: a graph in memory, or the triples that were picked out of a data file."""

    name: str
    syntax: str
    triples: Sequence[Triple]
    prefixes: Mapping[str, str] = field(default_factory=dict)
    iri: str = ""
    held: frozenset[str] = frozenset()
    """The ontologies that it holds, so that their imports need no file."""
    path: Path | None = None
    picked: bool = False
    """Whether the document's facts stayed behind in a dataset, whose labels its blank nodes then keep."""
