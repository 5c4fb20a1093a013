"""An ontology and a dataset as one input: each takes from the other what it would hold if they were one file."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from owl2dl.load.loader import load_ontology
from owl2dl.load.model import expressions as ex
from owl2dl.load.model.draft import ENTITY_KINDS, LABEL
from owl2dl.load.model.ontology import Ontology, Origin
from owl2dl.load.model.parts import ANONYMOUS, Source, Statements
from owl2dl.load.syntaxes.rdf import vocabulary as terms
from owl2dl.load.syntaxes.rdf.triples import spelt_as_fact
from owl2dl.run.horn.dataset import Dataset
from owl2dl.run.horn.schema import pick_schema
from owl2dl.signature import OWL
from owl2dl.sql.triples import CLASS, DATA_PROPERTY


def merge(
    ontology: Ontology, dataset: Dataset, *, catalog: Path | None = None, fetch_imports: bool = False
) -> Ontology:
    """The ontology with the axioms, declarations and imports of the data; the same object if there are none.

    The dataset gains what the ontology says about individuals beside its axioms, such as their labels.
    """
    picked = pick_schema(dataset)
    others = [feed.found.ontology for feed in dataset.feeds if feed.found.ontology]
    uses = property_uses(dataset)
    twice = _given_twice(ontology, dataset)
    if others or twice or _changes_kinds(ontology, uses) or (declared := _declared(ontology, picked)) is None:
        ontology = load_ontology(
            ontology, *others, *picked, *twice, catalog=catalog, fetch_imports=fetch_imports, uses=uses
        )
        dataset.rename(
            {node: ANONYMOUS + node[2:] for node in _origin(ontology).lifted if not node.startswith(ANONYMOUS)}
        )
    elif declared:
        entities = sorted({*ontology.entities, *declared}, key=lambda one: (ENTITY_KINDS.index(type(one)), one.iri))
        ontology = replace(ontology, entities=tuple(entities))
    stated = [
        *map(spelt_as_fact, ontology.about_individuals),
        *(one.triple for one in ontology.unread if one.asserts and one.triple),
    ]
    if stated:
        dataset.insert(stated)
    named = {entity.iri for entity in ontology.entities if type(entity) is ex.AnnotationProperty}
    dataset.annotation_properties = _origin(ontology).annotating | named
    dataset.annotations, dataset.is_merged, dataset.audit = ontology.annotations, True, None
    return ontology


def property_uses(dataset: Dataset) -> list[tuple[str, type]]:
    return [
        (name.text[1:-1], ex.DataProperty if name.sort == DATA_PROPERTY else ex.ObjectProperty)
        for name in dataset.names
        if name.sort != CLASS and terms.states_fact(name.text[1:-1], is_class=False)
    ]


def _origin(ontology: Ontology) -> Origin:
    return ontology.origin or Origin(())


def _given_twice(ontology: Ontology, dataset: Dataset) -> list[Statements]:
    """An empty document for each data file that the ontology has read too, to take the place of that reading."""
    read = {part.path.resolve() for part in _origin(ontology).parts if isinstance(part, Source) and part.path}
    files = [(feed.name, feed.path) for feed in dataset.feeds if feed.path and not feed.found.ontology]
    return [Statements(name, "data", (), path=path, picked=True) for name, path in files if path.resolve() in read]


def _changes_kinds(ontology: Ontology, uses: Sequence[tuple[str, type]]) -> bool:
    """Whether the data gives an undeclared property a kind of value that it was not read with."""
    undeclared = _origin(ontology).undeclared
    used = {kind(iri) for iri, kind in uses if iri in undeclared}
    return bool(used) and not used.issubset(ontology.entities)


def _declared(ontology: Ontology, picked: Sequence[Statements]) -> set[ex.Entity] | None:
    """The new entities, if the documents only declare names, and in no way that bears on the ontology's own."""
    if not picked:
        return set()
    origin, declared = _origin(ontology), set()
    for subject, predicate, value in {triple for document in picked for triple in document.triples}:
        if predicate == terms.TYPE and value in terms.DECLARATIONS and not subject.startswith("_:"):
            declared.add(terms.DECLARATIONS[value](subject))
            continue
        is_header = predicate == OWL + "versionIRI" or (predicate, value) == (terms.TYPE, OWL + "Ontology")
        is_found = predicate == OWL + "imports" and value in origin.present
        if not (is_found or predicate == LABEL or (is_header and not ontology.missing_imports)):
            return None
    if any(entity.iri in origin.undeclared for entity in declared):
        return None
    new = declared.difference(ontology.entities)
    taken = {entity.iri for entity in ontology.entities}
    if any(entity.iri in taken for entity in new):
        return None
    logical = (entity for entity in new if type(entity) is not ex.AnnotationProperty)
    return None if any(entity.iri in origin.annotating for entity in logical) else new
