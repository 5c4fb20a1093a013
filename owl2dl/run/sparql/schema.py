"""What the ontology adds to the facts, for a query that names it: annotations, declarations and hierarchies."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from owl2dl.load.model import expressions as ex
from owl2dl.load.model.ontology import Ontology
from owl2dl.run.horn.dataset import Triple
from owl2dl.signature import OWL, RDFS
from owl2dl.sql.triples import TYPE

SUBCLASS = f"<{RDFS}subClassOf>"
OF_CLASSES = (SUBCLASS, f"<{OWL}equivalentClass>")
OF_PROPERTIES = (f"<{RDFS}subPropertyOf>", f"<{OWL}equivalentProperty>")
DECLARATIONS = {
    f"<{OWL}Class>": ex.Class,
    f"<{OWL}ObjectProperty>": ex.ObjectProperty,
    f"<{OWL}DatatypeProperty>": ex.DataProperty,
    f"<{OWL}AnnotationProperty>": ex.AnnotationProperty,
}


class Links(NamedTuple):
    """A hierarchy, closed under transitivity."""

    triples: Sequence[Triple]
    exact: bool


def _none() -> Links:
    return Links((), exact=False)


@dataclass(frozen=True)
class Schema:
    """Each part is computed when a query first reads it."""

    ontology: Ontology | None = None
    """None for a compiled program."""
    class_links: Callable[[], Links] = _none
    property_links: Callable[[], Links] = _none

    def hierarchy(self, name: str) -> Links | None:
        """The one that has links of this name."""
        if name in OF_CLASSES:
            return self._classes
        return self._properties if name in OF_PROPERTIES else None

    def triples(self, name: str) -> Sequence[Triple]:
        """Those with this property, or with this class as their type."""
        if links := self.hierarchy(name):
            return [triple for triple in links.triples if triple[1] == name]
        if name in DECLARATIONS:
            return [(entity, TYPE, name) for entity in self.entities(DECLARATIONS[name])]
        return self._annotations.get(name, ())

    def entities(self, kind: type = object) -> list[str]:
        entities = self.ontology.entities if self.ontology else ()
        return [f"<{entity.iri}>" for entity in entities if isinstance(entity, kind)]

    @cached_property
    def annotation_properties(self) -> frozenset[str]:
        return frozenset(self.entities(ex.AnnotationProperty))

    @cached_property
    def _classes(self) -> Links:
        return self.class_links()

    @cached_property
    def _properties(self) -> Links:
        return self.property_links()

    @cached_property
    def _annotations(self) -> dict[str, list[Triple]]:
        found = defaultdict(list)
        for triple in self.ontology.annotations if self.ontology else ():
            found[triple[1]].append(triple)
        return found
