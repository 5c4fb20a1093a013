"""One rdflib graph as an ontology and as data, so that the bulk of its facts never become axioms."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

import rdflib
from rdflib import OWL, RDF, RDFS, BNode, Literal, URIRef

from owl2dl.load.loader import load_graph
from owl2dl.load.model import axioms as ax
from owl2dl.load.model import expressions as ex
from owl2dl.load.model.ontology import Ontology
from owl2dl.normalise.concepts import term_of_individual

_MARK = URIRef("urn:owl2dl:blank-node")
_RESERVED = (str(OWL), str(RDF), str(RDFS), "http://www.w3.org/2003/11/swrl#")
_OF_INDIVIDUALS = {OWL.Thing, OWL.NamedIndividual, OWL.sameAs, OWL.differentFrom, RDFS.label, RDFS.comment}


class Parts(NamedTuple):
    ontology: Ontology
    data: rdflib.Graph
    blank_nodes: dict[str, BNode]
    """The graph's own node for each anonymous individual of the ontology, by its N-Triples term."""


def split(graph: Any) -> Parts:
    statements = graph.quads((None, None, None, None)) if hasattr(graph, "quads") else graph
    triples = [statement[:3] for statement in statements]
    kinds: dict[Any, set[Any]] = {}
    for subject, predicate, value in triples:
        if predicate == RDF.type and value in (OWL.Class, OWL.ObjectProperty, OWL.DatatypeProperty, RDFS.Class):
            kinds.setdefault(subject, set()).add(value)
    for annotation in graph.subjects(RDF.type, OWL.AnnotationProperty):
        kinds.pop(annotation, None)
    # What is said of an ontology or of its terms may be an annotation, which only the loader can tell.
    described = {*kinds, *graph.subjects(RDF.type, OWL.Ontology)}
    schema, data = rdflib.Graph(namespace_manager=graph.namespace_manager), rdflib.Graph()
    for triple in triples:
        (data if triple[0] not in described and _is_plain_fact(kinds, *triple) else schema).add(triple)
    nodes = _blank_individuals(schema)
    for number, node in enumerate(nodes):
        schema.add((node, _MARK, Literal(str(number))))
    schema.add((_MARK, RDF.type, OWL.DatatypeProperty))
    ontology, marks = _without_marks(load_graph(schema))
    return Parts(ontology, data, {term: nodes[number] for term, number in marks.items()})


def _is_plain_fact(kinds: dict[Any, set[Any]], subject: Any, predicate: Any, value: Any) -> bool:
    name = value if predicate == RDF.type else predicate
    if not isinstance(subject, URIRef) or isinstance(value, BNode) or str(name).startswith(_RESERVED):
        return False
    if predicate == RDF.type:
        return not kinds.get(name, set()).isdisjoint((OWL.Class, RDFS.Class))
    return kinds.get(name) == {OWL.DatatypeProperty if isinstance(value, Literal) else OWL.ObjectProperty}


def _blank_individuals(schema: rdflib.Graph) -> list[BNode]:
    """The blank nodes that are no part of an expression, a list or an axiom."""
    nodes: set[BNode] = set()
    structural = set()
    for subject, predicate, value in schema:
        name = value if predicate == RDF.type else predicate
        if str(name).startswith(_RESERVED) and name not in _OF_INDIVIDUALS:
            structural.add(subject)
        else:
            nodes.update(node for node in (subject, value) if isinstance(node, BNode))
    return sorted(nodes - structural)


def _without_marks(ontology: Ontology) -> tuple[Ontology, dict[str, int]]:
    """Loading renames blank nodes, and the marks say which became which."""
    mark = ex.DataProperty(str(_MARK))
    marks, axioms = {}, []
    for axiom in ontology.axioms:
        if not isinstance(axiom, ax.DataPropertyAssertion) or axiom.property != mark:
            axioms.append(axiom)
        elif isinstance(axiom.subject, ex.AnonymousIndividual):
            marks[term_of_individual(axiom.subject)] = int(axiom.value.lexical)
    entities = tuple(entity for entity in ontology.entities if entity != mark)
    return replace(ontology, axioms=tuple(axioms), entities=entities), marks
