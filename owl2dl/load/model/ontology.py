"""An ontology with its imports merged, and an account of what could not be used."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from owl2dl.load.model.axioms import Axiom
from owl2dl.load.model.expressions import Entity


@dataclass(frozen=True, slots=True)
class Document:
    """One file that was read."""

    name: str
    syntax: str
    axioms: int


@dataclass(frozen=True, slots=True)
class Unread:
    """A triple or statement that became neither an axiom, a declaration nor an annotation."""

    file: str
    text: str
    cause: str
    logical: bool = True
    """Whether it may carry logical meaning. If so, nothing is called exact."""
    asserts: str = ""
    """If it can mean no more than one fact about an object property, that property's IRI."""


@dataclass(frozen=True, slots=True)
class Ontology:
    axioms: tuple[Axiom, ...]
    """The logical axioms, without duplicates, in an order that depends only on the input."""
    entities: tuple[Entity, ...] = ()
    """Every entity that is declared or that occurs in an axiom."""
    iri: str = ""
    prefixes: Mapping[str, str] = field(default_factory=dict)
    labels: Mapping[str, str] = field(default_factory=dict)
    documents: tuple[Document, ...] = ()
    missing_imports: tuple[str, ...] = ()
    unread: tuple[Unread, ...] = ()
    warnings: tuple[str, ...] = ()
