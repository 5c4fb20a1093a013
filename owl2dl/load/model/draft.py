"""What a reader gathers from one document, and the names that all documents of an ontology share."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar
from urllib.parse import urljoin

from owl2dl.load.model import expressions as ex
from owl2dl.load.model.axioms import Axiom
from owl2dl.load.model.ontology import Unread
from owl2dl.load.model.parts import NO_BASE, SpeltTriple, Triple
from owl2dl.signature import OWL, RDF, RDFS, XSD

Key = TypeVar("Key")
Value = TypeVar("Value")

STANDARD_PREFIXES = {"owl": OWL, "rdf": RDF, "rdfs": RDFS, "xsd": XSD, "xml": "http://www.w3.org/XML/1998/namespace"}
STRING = XSD + "string"
LANGUAGE_STRING = RDF + "langString"
LABEL = RDFS + "label"
PREFERRED_LABEL = "http://www.w3.org/2004/02/skos/core#prefLabel"
ENTITY_KINDS = (ex.Class, ex.Datatype, ex.ObjectProperty, ex.DataProperty, ex.AnnotationProperty, ex.NamedIndividual)

_PLAIN_LITERAL = RDF + "PlainLiteral"
_NOT_IN_IRI = re.compile(r'[\x00-\x20<>"{}|^`\\\x7f]')
SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")
_PREFIX = re.compile(r"(?:[^\W\d_](?:[\w.-]*[\w-])?)?")
_LABEL_IN_DATA = re.compile(r"d[0-9]+[bn]")
LANGUAGE = re.compile(r"[a-z]+(-[a-z0-9]+)*")


class MalformedError(Exception):
    """A construct breaks its syntax. The reader that catches this knows the place."""


class Memo(dict[Key, Value]):
    """A dictionary that computes what it lacks. A hit costs no Python call."""

    def __init__(self, compute: Callable[[Key], Value]) -> None:
        self.compute = compute

    def __missing__(self, key: Key) -> Value:
        value = self[key] = self.compute(key)
        return value


def plain(value: Any) -> Any:
    """An IRI, individual or literal of the model, as a term of a plain triple."""
    if isinstance(value, ex.Literal):
        return (value.lexical, value.datatype, value.language)
    return f"_:{value.label}" if isinstance(value, ex.AnonymousIndividual) else getattr(value, "iri", value)


def legal_iri(text: str) -> str:
    """Percent-encode the characters that no syntax allows in an IRI, so that every file spells it alike.

    >>> legal_iri("http://example.org/crème brûlée")
    'http://example.org/crème%20brûlée'
    """
    return _NOT_IN_IRI.sub(_percent, text) if _NOT_IN_IRI.search(text) else text


def usable_prefixes(declared: Iterable[Mapping[str, str]]) -> dict[str, str]:
    """Those of the first document, and those of the others that clash with none before them."""
    prefixes: dict[str, str] = {}
    for own in declared:
        known = set(prefixes.values())
        for prefix, namespace in own.items():
            if namespace and namespace not in known and _PREFIX.fullmatch(prefix):
                prefixes.setdefault(prefix, legal_iri(namespace))
    return prefixes


def absolute_iri(reference: str, base: str) -> str:
    if not SCHEME.match(reference):
        try:
            reference = urljoin(base, reference)
        except ValueError:
            raise MalformedError(f"<{reference[:60]}> is no IRI") from None
    return legal_iri(reference)


def _percent(match: re.Match[str]) -> str:
    return f"%{ord(match[0]):02X}"


def literal(lexical: str, datatype: str = STRING, language: str = "") -> ex.Literal:
    """The one spelling that the model has for a literal."""
    if datatype == _PLAIN_LITERAL and not language:
        datatype = STRING
        if "@" in lexical:
            text, _, tag = lexical.rpartition("@")
            if not tag or LANGUAGE.fullmatch(tag.lower()):
                lexical, language = text, tag
    if language:
        tag = language.lower().replace("_", "-")
        if not LANGUAGE.fullmatch(tag):
            raise MalformedError(f"@{language[:60]} is no language tag")
        return ex.Literal(lexical, LANGUAGE_STRING, tag)
    return ex.Literal(lexical, datatype)


class Names:
    """One object for each entity, a label for each IRI, and anonymous individuals kept apart by document."""

    def __init__(self) -> None:
        self.entities: dict[type, Memo[str, Any]] = {kind: Memo(kind) for kind in ENTITY_KINDS}
        self.declared: dict[type, set[str]] = {kind: set() for kind in ENTITY_KINDS}
        self._labels: dict[str, tuple[int, str]] = {}
        self._anonymous: set[str] = set()

    def declare(self, kind: type, iri: str) -> Any:
        self.declared[kind].add(iri)
        return self.entities[kind][iri]

    def anonymous(self, wanted: str = "") -> ex.AnonymousIndividual:
        """A new individual. It keeps the label that its file gave it if that is free, in datasets too."""
        label = wanted if wanted.isascii() and wanted.isalnum() and not _LABEL_IN_DATA.match(wanted) else ""
        number = len(self._anonymous)
        while not label or label in self._anonymous:
            number += 1
            label = f"a{number}"
        self._anonymous.add(label)
        return ex.AnonymousIndividual(label)

    def label(self, iri: str, annotation: str, text: str, language: str) -> None:
        """Keep the best label: English, then untagged, then any; rdfs:label before SKOS; then the least."""
        rank = 2 if not language else 0 if language.lower().partition("-")[0] == "en" else 4
        candidate = (rank + (annotation != LABEL), text)
        if iri not in self._labels or candidate < self._labels[iri]:
            self._labels[iri] = candidate

    def labels(self) -> dict[str, str]:
        return {iri: self._labels[iri][1] for iri in sorted(self._labels)}

    def sorted_entities(self) -> tuple[ex.Entity, ...]:
        return tuple(table[iri] for table in self.entities.values() for iri in sorted(table))


@dataclass
class Draft:
    """One document while it is read."""

    name: str
    syntax: str
    names: Names
    iri: str = ""
    version: str = ""
    imports: list[str] = field(default_factory=list)
    prefixes: dict[str, str] = field(default_factory=dict)
    axioms: list[Axiom] = field(default_factory=list)
    unread: list[Unread] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    missing_imports: list[str] = field(default_factory=list)
    base: str = NO_BASE
    annotations: list[Triple] = field(default_factory=list)
    """Their blank nodes have the labels of anonymous individuals."""
    late_annotations: Callable[[], Iterable[Triple]] = tuple
    """Those that are about no individual, and too many to read unless somebody asks."""
    schema_nodes: set[str] = field(default_factory=set)
    """Subjects of annotations that are no entities, and no individuals either."""
    headers: set[str] = field(default_factory=set)
    """The ontologies that it describes beside its own."""

    def __post_init__(self) -> None:
        self.anonymous: Memo[str, ex.AnonymousIndividual] = Memo(self.names.anonymous)

    def annotate(self, subject: str, name: str, value: Any) -> None:
        self.annotations.append((subject, name, value))
        if name in (LABEL, PREFERRED_LABEL) and type(value) is tuple and not subject.startswith("_:"):
            self.names.label(subject, name, value[0], value[2])

    def leave(
        self, text: str, cause: str, *, logical: bool = True, asserts: str = "", triple: SpeltTriple | None = None
    ) -> None:
        self.unread.append(Unread(self.name, text, cause, logical, asserts, triple))
