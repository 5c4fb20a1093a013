"""An ontology with its imports merged, and an account of what could not be used."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from owl2dl.load.model.axioms import Axiom
from owl2dl.load.model.expressions import Entity
from owl2dl.load.model.parts import Source, SpeltTriple, Statements, Triple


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
    """If it can mean no more than one fact about a property, that property's IRI."""
    triple: SpeltTriple | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True)
class Origin:
    """What it takes to read an ontology again beside further files, whose declarations can change its meaning."""

    parts: tuple[Source | Statements | Ontology, ...]
    present: frozenset[str] = frozenset()
    """The IRIs whose import needs no further file."""
    undeclared: frozenset[str] = frozenset()
    """The properties whose kind follows from their use."""
    annotating: frozenset[str] = frozenset()
    """The properties that its annotations use."""
    lifted: tuple[str, ...] = ()
    """The blank nodes of a dataset that became anonymous individuals, with the same labels."""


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
    about_individuals: tuple[Triple, ...] = field(default=(), compare=False, repr=False)
    """What is stated about individuals and is no axiom: their annotations and declarations."""
    annotations: Iterable[SpeltTriple] = field(default=(), compare=False, repr=False)
    """All annotation assertions, and the axioms about annotation properties. They are spelt out on demand."""
    annotation_axioms: tuple[SpeltTriple, ...] = field(default=(), compare=False, repr=False)
    """Just the subproperties, domains and ranges among those."""
    origin: Origin | None = field(default=None, compare=False, repr=False)

    def says_the_same(self, other: Ontology) -> bool:
        """Whether a program that was compiled from one serves for the other."""
        return (self.axioms, self.missing_imports, self.unread) == (other.axioms, other.missing_imports, other.unread)
