"""The graphs of other libraries as plain triples. A library is imported only if one of its objects turns up."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from owl2dl.load.model.parts import Statements, Triple
from owl2dl.signature import OWL, RDF


def is_from(value: object, library: str) -> bool:
    """Whether the value's class comes from the library, which need not be installed."""
    return any(base.__module__.partition(".")[0] == library for base in type(value).__mro__)


def is_graph(value: object) -> bool:
    return not isinstance(value, str) and (is_from(value, "rdflib") or is_from(value, "owlready2"))


def statements_of(graph: Any, blanks: dict[Any, str] | None = None) -> Statements:
    """Nothing is fetched. `blanks` receives the label that each blank node of an rdflib graph was given."""
    if is_from(graph, "owlready2"):
        from owl2dl.load.syntaxes.rdf.owlready_bridge import owlready_triples

        triples, iri, prefixes = owlready_triples(graph)
        return Statements(iri or "<world>", "owlready2", triples, prefixes, iri, _ontologies_held(triples))
    from owl2dl.load.syntaxes.rdf.rdflib_bridge import graph_triples

    triples = graph_triples(graph, "<graph>", blanks)
    iris = "\n" + "\n".join({term for triple in triples for term in triple if isinstance(term, str)})
    # rdflib binds dozens of prefixes by itself, so only those in use are the graph's own.
    prefixes = {
        str(prefix): str(namespace) for prefix, namespace in sorted(graph.namespaces()) if f"\n{namespace}" in iris
    }
    return Statements("<graph>", "rdflib graph", triples, prefixes, held=_ontologies_held(triples))


def _ontologies_held(triples: Sequence[Triple]) -> frozenset[str]:
    """OWL 1 files type what they import as an ontology too, so a header needs more than its type to count."""
    types = [(subject, value) for subject, predicate, value in triples if predicate == RDF + "type"]
    typed = {subject for subject, value in types if value == OWL + "Ontology"}
    described = {subject for subject, predicate, _ in triples if subject in typed and predicate != RDF + "type"}
    named = {subject for subject, _ in types} - typed
    held = described | {iri for iri in typed if any(name.startswith(iri) for name in named)}
    versions = {value for _, predicate, value in triples if predicate == OWL + "versionIRI" and isinstance(value, str)}
    return frozenset(held | versions)
