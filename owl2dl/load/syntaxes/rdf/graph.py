"""One RDF document, sorted into its header, declarations, statements, and the parts that statements are made of."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from owl2dl.load.model.draft import LABEL, PREFERRED_LABEL, Draft, MalformedError
from owl2dl.load.syntaxes.rdf import vocabulary as terms
from owl2dl.load.syntaxes.rdf.triples import Node, Term, Triple
from owl2dl.load.syntaxes.rdf.vocabulary import FIRST, NIL, REST, TYPE
from owl2dl.signature import OWL, RDF

_REIFICATION = frozenset(terms.REIFICATION)
_HEADER = frozenset({OWL + "imports", OWL + "versionIRI"})
_NO_PARTS: dict[Node, list[Any]] = {}


class CyclicError(MalformedError):
    """A list or an expression contains itself."""


def is_blank(term: Term) -> bool:
    return term[0] == "_" and isinstance(term, str) and term[1] == ":"


def _with_final_names(triples: Sequence[Triple]) -> Sequence[Triple]:
    names = {value if predicate == TYPE else predicate for _, predicate, value in triples}
    if not any(type(name) is str and name.startswith(terms.DRAFTS) for name in names):
        return triples
    return [(s, terms.final_name(p), terms.final_name(o) if type(o) is str else o) for s, p, o in triples]


class Graph:
    def __init__(self, triples: Sequence[Triple], draft: Draft, *, picked: bool = False) -> None:
        self.draft = draft
        self.picked = picked
        self.annotations: list[Triple] = []
        self.statements: list[Triple] = []
        """Triples that each stand for an axiom or an annotation, in the order of the file."""
        self.parts: dict[Node, dict[Node, list[Any]]] = {}
        self.types: dict[Node, list[Node]] = {}
        """The reserved types of each node."""
        self.used: set[tuple[Node, Node]] = set()
        """The subject and predicate of each part that has been read."""
        self.whole: set[Node] = set()
        """Nodes of which every part has been read."""
        self._sort(list(dict.fromkeys(_with_final_names(triples))))
        self._read_header()
        self._read_reifications()
        odd = {
            name for name in {name for _, name, _ in self.statements} - terms.STATEMENTS if terms.resembles_part(name)
        }
        self.qualifiers = {subject: name for subject, name, _ in self.statements if name in odd and is_blank(subject)}
        """An unknown predicate by its blank node. An expression that is read without it might say too much."""

    def _sort(self, triples: Sequence[Triple]) -> None:
        names, parts = self.draft.names, self.parts
        for triple in triples:
            subject, predicate, value = triple
            if predicate in terms.PARTS or (predicate == terms.INVERSE_OF and is_blank(subject)):
                if subject in parts:
                    parts[subject].setdefault(predicate, []).append(value)
                else:
                    parts[subject] = {predicate: [value]}
                continue
            if predicate in terms.ANNOTATION_PROPERTIES or predicate == PREFERRED_LABEL:
                if predicate in (LABEL, PREFERRED_LABEL) and type(value) is tuple and not is_blank(subject):
                    names.label(subject, predicate, value[0], value[2])
                if predicate != PREFERRED_LABEL:
                    self.annotations.append(triple)
                    if predicate == terms.REIFIES:
                        self.types.setdefault(subject, []).append(terms.REIFIES)
                    continue
            if predicate == TYPE and type(value) is str and value.startswith(terms.RESERVED):
                self.types.setdefault(subject, []).append(value)
                if value in terms.DECLARATIONS:
                    if not is_blank(subject):
                        names.declare(terms.DECLARATIONS[value], subject)
                    continue
                if value in terms.SILENT_TYPES or value in terms.ATOM_TYPES:
                    continue
            self.statements.append(triple)

    def _read_header(self) -> None:
        draft = self.draft
        header = [triple for triple in self.statements if triple[1] in _HEADER]
        self.statements = [triple for triple in self.statements if triple[1] not in _HEADER]
        values = [(subject, name, value if type(value) is str else value[0].strip()) for subject, name, value in header]
        draft.imports += [value for _, name, value in values if name == OWL + "imports"]
        ontologies = [node for node, types in self.types.items() if OWL + "Ontology" in types and not is_blank(node)]
        draft.headers.update(ontologies)
        # OWL 1 types what it imports as an ontology too.
        headers = {subject for subject, _, _ in header}
        own = [node for node in ontologies if node in headers or node not in draft.imports]
        draft.iri = min(own, key=lambda node: node in draft.imports, default="")
        versions = (value for subject, name, value in values if (subject, name) == (draft.iri, OWL + "versionIRI"))
        draft.version = next(versions, "")

    def _read_reifications(self) -> None:
        """As in Protégé, an annotated axiom counts even if the file has only its reified form."""
        for node, parts in self.parts.items():
            if not _REIFICATION.isdisjoint(parts):
                self.used.update((node, predicate) for predicate in terms.REIFICATION)
                pieces = [parts.get(predicate, []) for predicate in terms.REIFICATION]
                if OWL + "Axiom" in self.types.get(node, ()) and all(len(piece) == 1 for piece in pieces):
                    (subject,), (predicate,), (value,) = pieces
                    if type(subject) is not str or type(predicate) is not str or predicate in terms.PARTS:
                        continue
                    silent = predicate == TYPE and (value in terms.DECLARATIONS or value in terms.SILENT_TYPES)
                    if not silent and predicate not in terms.ANNOTATION_PROPERTIES:
                        self.statements.append((subject, predicate, value))
        self.statements = list(dict.fromkeys(self.statements))

    def parts_of(self, node: Term) -> dict[Node, list[Any]]:
        return self.parts.get(node, _NO_PARTS)  # type: ignore[arg-type]

    def pair(self, node: Any, first: Node, second: Node) -> tuple[Any, Any] | None:
        """The values of a node that has just these two parts, once each: the form of nearly all nodes."""
        parts = self.parts.get(node, _NO_PARTS)
        if len(parts) == 2 and len(one := parts.get(first, [])) == len(other := parts.get(second, [])) == 1:
            self.whole.add(node)
            return one[0], other[0]
        return None

    def values(self, node: Node, predicate: Node) -> list[Any]:
        self.used.add((node, predicate))
        return self.parts_of(node).get(predicate, [])

    def value(self, node: Node, predicate: Node) -> Any:
        values = self.values(node, predicate)
        if len(values) != 1:
            raise MalformedError(f"expected one {predicate.partition('#')[2]}, found {len(values)}")
        return values[0]

    def members(self, cell: Term) -> list[Any]:
        """The members of an RDF list. Its cells may have names."""
        members: dict[Any, Any] = {}
        while cell != NIL:
            if cell not in members and (pair := self.pair(cell, FIRST, REST)):
                members[cell], cell = pair
                continue
            if members and isinstance(cell, str) and cell.startswith(RDF) and cell not in self.parts:
                self.draft.warnings.append(f"{self.draft.name}: a list ends in <{cell}>, which was read as rdf:nil.")
                break
            if not isinstance(cell, str) or FIRST not in self.parts_of(cell):
                raise MalformedError("expected an RDF list that ends in rdf:nil")
            if cell in members:
                raise CyclicError("an RDF list is cyclic")
            members[cell] = self.value(cell, FIRST)
            cell = self.value(cell, REST)
        return list(members.values())

    def peek_members(self, cell: Term) -> list[Any]:
        """As many members as can be found, without counting them as read."""
        members: dict[Term, Any] = {}
        while cell not in members and FIRST in (parts := self.parts_of(cell)):
            members[cell] = parts[FIRST][0]
            cell = parts.get(REST, [NIL])[0]
        return list(members.values())

    def is_about_schema(self, node: Node) -> bool:
        """Whether the node is typed as something other than an individual, such as an ontology or an axiom."""
        types = self.types.get(node, ())
        individual = any(name in (OWL + "NamedIndividual", OWL + "Thing") for name in types)
        return not individual and (bool(types) or node in self.parts)
