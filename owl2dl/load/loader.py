"""The entry points of loading: a file, a text or a graph in; an ontology with its imports merged out."""

from __future__ import annotations

import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from owl2dl.load.bytes.limits import deep_recursion
from owl2dl.load.bytes.sources import text_source
from owl2dl.load.bytes.unpacking import is_archive, reading
from owl2dl.load.imports.following import Importer
from owl2dl.load.imports.siblings import loosely
from owl2dl.load.model.draft import Draft
from owl2dl.load.model.ontology import Ontology
from owl2dl.load.syntaxes.documents import Documents
from owl2dl.load.syntaxes.functional_writer import Writer
from owl2dl.signature import OWL, RDF


def load_ontology(path: Path, *, catalog: Path | None = None, fetch_imports: bool = False) -> Ontology:
    """Read a file in any syntax, compressed or not, or a zip of an ontology with its imports."""
    with deep_recursion():
        importer = Importer(catalog, fetch=fetch_imports)
        with reading(str(path)):
            zipped = is_archive(path)
        if not zipped:
            return importer.load(path)
        with tempfile.TemporaryDirectory(prefix="owl2dl-") as folder:
            return importer.load(importer.unpack(path, Path(folder)))


def load_text(text: str, name: str = "<text>") -> Ontology:
    """Read a text in any syntax. It has no folder, so its imports are missing.

    >>> load_text("Prefix(:=<urn:>) Ontology(SubClassOf(:Cat :Pet))").axioms
    (SubClassOf(sub=Class(iri='urn:Cat'), super=Class(iri='urn:Pet')),)
    """
    with deep_recursion():
        documents = Documents()
        return Importer(None, fetch=False).complete(documents, documents.read(text_source(text, name)), None)


def load_graph(graph: Any, name: str = "<graph>") -> Ontology:
    """Read an rdflib Graph or Dataset. An import counts as found if the graph holds that ontology's header."""
    from owl2dl.load.syntaxes.rdf.rdflib_bridge import graph_triples

    triples = graph_triples(graph, name)
    iris = {term for triple in triples for term in triple if isinstance(term, str)}
    # rdflib binds dozens of prefixes by itself, so only those in use are the ontology's own.
    prefixes = {
        str(prefix): str(namespace)
        for prefix, namespace in sorted(graph.namespaces())
        if any(iri.startswith(str(namespace)) for iri in iris)
    }
    return _load_triples(triples, name, "rdflib graph", prefixes)


def load_owlready(source: Any) -> Ontology:
    """Read an owlready2 World, or an Ontology with the imports that it has already loaded. Nothing is fetched."""
    from owl2dl.load.syntaxes.rdf.owlready_bridge import owlready_triples

    triples, iri, prefixes = owlready_triples(source)
    ontology = _load_triples(triples, iri or "<world>", "owlready2", prefixes)
    return replace(ontology, iri=iri or ontology.iri)


def _load_triples(triples: list[Any], name: str, syntax: str, prefixes: dict[str, str]) -> Ontology:
    with deep_recursion():
        documents = Documents()
        draft = documents.read_triples(triples, Draft(name, syntax, documents.names, prefixes=prefixes))
        present = _ontologies_held(triples)
        draft.imports = [iri for iri in draft.imports if loosely(iri) not in present]
        ontology = Importer(None, fetch=False).complete(documents, draft, None)
        # Blank nodes get random names in memory, so the order of the triples must not decide that of the axioms.
        return replace(ontology, axioms=tuple(sorted(ontology.axioms, key=Writer({}).exact)))


def _ontologies_held(triples: list[Any]) -> set[str]:
    """OWL 1 files type what they import as an ontology too, so a header needs more than its type to count."""
    typed = {subject for subject, *rest in triples if rest == [RDF + "type", OWL + "Ontology"]}
    described = {subject for subject, predicate, _ in triples if subject in typed and predicate != RDF + "type"}
    named = {subject for subject, predicate, _ in triples if predicate == RDF + "type"} - typed
    held = described | {iri for iri in typed if any(name.startswith(iri) for name in named)}
    versions = {value for _, predicate, value in triples if predicate == OWL + "versionIRI" and isinstance(value, str)}
    return set(map(loosely, held | versions))
