"""Plain triples from owlready2's store. Only what is already there is read, so nothing is fetched."""

from __future__ import annotations

from typing import Any

from owl2dl.load.model.draft import STRING, Memo, legal_iri
from owl2dl.load.syntaxes.rdf.triples import Term, Triple, tagged


def owlready_triples(source: Any) -> tuple[list[Triple], str, dict[str, str]]:
    """The triples of a World, or of an Ontology and its imports; the ontology's IRI; and a prefix for each."""
    is_world = hasattr(type(source), "get_ontology")
    world = source if is_world else source.world
    ontologies = list(dict.fromkeys(world.ontologies.values() if is_world else source.indirectly_imported_ontologies()))
    nodes: Memo[int, str] = Memo(
        lambda number: f"_:{-number}" if number < 0 else legal_iri(world._unabbreviate(number))
    )

    def term(value: Any, datatype: Any) -> Term:
        if datatype is None:
            return nodes[value]
        if isinstance(datatype, str) and datatype.startswith("@"):
            return tagged(str(value), datatype[1:])
        return (_lexical(value), nodes[datatype] if datatype else STRING, "")

    triples = [
        (nodes[subject], nodes[predicate], term(value, datatype))
        for ontology in ontologies
        for subject, predicate, value, datatype in ontology.graph._iter_triples()
    ]
    prefixes = {ontology.name: ontology.base_iri for ontology in ontologies if ontology.name != "anonymous"}
    return triples, "" if is_world else source.base_iri.rstrip("#"), prefixes


def _lexical(value: Any) -> str:
    """The store keeps numbers as numbers."""
    text = str(value)
    return {"inf": "INF", "-inf": "-INF", "nan": "NaN"}.get(text, text) if isinstance(value, float) else text
