"""The triples of an ontology that the rules over triples read."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import permutations

from owl2dl.load.model import axioms as ax
from owl2dl.load.model import expressions as ex
from owl2dl.load.model.ontology import Ontology, Unread
from owl2dl.signature import RDFS

SUBCLASS, SUBPROPERTY, DOMAIN, RANGE = OF_RDFS = tuple(
    f"<{RDFS}{name}>" for name in ("subClassOf", "subPropertyOf", "domain", "range")
)
_NAMES = (ex.Class, ex.ObjectProperty, ex.DataProperty)


def is_of_rdfs(statement: Unread) -> bool:
    """Whether this is no OWL axiom, but a link between two names that the rules apply in full."""
    triple = statement.triple
    return triple is not None and triple[1] in OF_RDFS and triple[0][0] == triple[2][0] == "<"


def outside_owl(ontology: Ontology) -> Iterator[tuple[str, str, str]]:
    """The annotations, the axioms about annotation properties, and the triples that became no axiom."""
    yield from ontology.annotations
    yield from (statement.triple for statement in ontology.unread if statement.triple)


def links_outside_owl(ontology: Ontology) -> list[tuple[str, str, str]]:
    """Those of `outside_owl` that are axioms of RDFS."""
    links = [statement.triple for statement in ontology.unread if statement.triple and is_of_rdfs(statement)]
    if ontology.origin and any(link[1:-1] in ontology.origin.annotating for link in OF_RDFS):
        links += [triple for triple in ontology.annotations if triple[1] in OF_RDFS]
    return links


def links_between_names(ontology: Ontology) -> Iterator[tuple[str, str, str]]:
    """The axioms that RDFS can state. The engine applies them too, but only to facts of the right kind."""
    for axiom in ontology.axioms:
        for first, link, second in _links(axiom):
            if isinstance(first, _NAMES) and isinstance(second, _NAMES):
                yield f"<{first.iri}>", link, f"<{second.iri}>"


def _links(axiom: ax.Axiom) -> list[tuple[object, str, object]]:
    match axiom:
        case ax.SubClassOf():
            return [(axiom.sub, SUBCLASS, axiom.super)]
        case ax.EquivalentClasses():
            return [(first, SUBCLASS, second) for first, second in permutations(axiom.operands, 2)]
        case ax.SubObjectPropertyOf() if len(axiom.chain) == 1:
            return [(axiom.chain[0], SUBPROPERTY, axiom.super)]
        case ax.SubDataPropertyOf():
            return [(axiom.sub, SUBPROPERTY, axiom.super)]
        case ax.EquivalentObjectProperties() | ax.EquivalentDataProperties():
            return [(first, SUBPROPERTY, second) for first, second in permutations(axiom.properties, 2)]
        case ax.ObjectPropertyDomain() | ax.DataPropertyDomain():
            return [(axiom.property, DOMAIN, axiom.domain)]
        case ax.ObjectPropertyRange():
            return [(axiom.property, RANGE, axiom.range)]
    return []
