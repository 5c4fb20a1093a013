"""Documents in any mix of syntaxes, read into one ontology."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import TYPE_CHECKING

from owl2dl.errors import InputError
from owl2dl.load.bytes.sources import RDF_SYNTAXES, Syntax, recognise
from owl2dl.load.model import axioms as ax
from owl2dl.load.model import expressions as ex
from owl2dl.load.model.draft import LABEL, Draft, Memo, Names, usable_prefixes
from owl2dl.load.model.ontology import Document, Ontology, Origin
from owl2dl.load.model.parts import ANONYMOUS, Source, SpeltTriple, Statements, Triple
from owl2dl.load.syntaxes.functional_reader import read_functional
from owl2dl.load.syntaxes.functional_writer import Writer
from owl2dl.load.syntaxes.rdf.triples import spelt, spelt_as_fact
from owl2dl.load.syntaxes.rdf.vocabulary import RESERVED, STATEMENTS, TYPE
from owl2dl.signature import OWL

if TYPE_CHECKING:
    from owl2dl.load.syntaxes.rdf.graph import Graph


@dataclass(frozen=True, slots=True)
class _Annotations:
    read: Sequence[Triple]
    late: Sequence[Callable[[], Iterable[Triple]]]

    def __iter__(self) -> Iterator[SpeltTriple]:
        return map(spelt_as_fact, chain(self.read, *(read() for read in self.late)))


class Documents:
    """Each reader is imported when its syntax turns up, so that a run pays only for what it reads."""

    def __init__(self, uses: Collection[tuple[str, type]] = ()) -> None:
        """`uses` are the properties of a dataset that belongs to the documents, each with the kind of its values."""
        self._uses = uses
        self._parts: list[Source | Statements | Ontology] = []
        self.names = Names()
        self.drafts: list[Draft] = []
        self._graphs: list[Graph] = []
        self._unfinished: list[Callable[[], None]] = []

    def read(self, part: Source | Statements | Ontology) -> Draft:
        """Read at least the header and the declarations. Axioms that depend on other documents wait for `merge`."""
        if isinstance(part, Source):
            draft = self._read_text(part)
        elif isinstance(part, Statements):
            draft = self._read_statements(part)
        else:
            draft = self._take_over(part)
        self._parts.append(part)
        self.drafts.append(draft)
        return draft

    def _read_text(self, source: Source) -> Draft:
        syntax = recognise(source.text, source.name)
        if syntax is None:
            raise InputError(
                "the file is empty", file=source.name, hint="Check that it was saved or downloaded in full."
            )
        draft = Draft(source.name, syntax.value, self.names, warnings=list(source.warnings), base=source.base)
        if syntax in RDF_SYNTAXES:
            from owl2dl.load.syntaxes.rdf.graph import Graph
            from owl2dl.load.syntaxes.rdf.parser import RdfParser

            parser = RdfParser(source.name, syntax, source.base)
            triples = parser.parse_text("".join(parser.checked(iter([source.text]))))
            draft.prefixes = parser.prefixes
            draft.warnings += parser.warnings()
            if not triples:
                hint = f"It was read as {draft.syntax}."
                raise InputError("this is not an ontology: it holds no triples", file=draft.name, hint=hint)
            self._graphs.append(Graph(triples, draft))
        elif syntax is Syntax.FUNCTIONAL:
            read_functional(source.text, draft)
        elif syntax is Syntax.OWL_XML:
            from owl2dl.load.syntaxes.owlxml_reader import read_owl_xml

            read_owl_xml(source.text, draft)
        elif syntax is Syntax.MANCHESTER:
            from owl2dl.load.syntaxes.manchester_reader import read_manchester

            self._unfinished.append(read_manchester(source.text, draft))
        elif syntax is Syntax.OBO_GRAPHS:
            from owl2dl.load.syntaxes.obo_graphs_reader import read_obo_graphs

            read_obo_graphs(source.text, draft)
        else:
            from owl2dl.load.syntaxes.obo_reader import read_obo

            read_obo(source.text, draft)
        return draft

    def _read_statements(self, part: Statements) -> Draft:
        from owl2dl.load.syntaxes.rdf.graph import Graph

        draft = Draft(part.name, part.syntax, self.names, prefixes=dict(part.prefixes))
        if part.picked:
            draft.anonymous = Memo(lambda node: ex.AnonymousIndividual(node.removeprefix(ANONYMOUS).removeprefix("_:")))
        self._graphs.append(Graph(part.triples, draft, picked=part.picked))
        draft.iri = part.iri or draft.iri
        return draft

    def _take_over(self, ontology: Ontology) -> Draft:
        """One that was built, and not read."""
        draft = Draft(ontology.iri, "", self.names, ontology.iri, prefixes=dict(ontology.prefixes))
        draft.axioms += ontology.axioms
        draft.unread += ontology.unread
        draft.missing_imports += ontology.missing_imports
        for entity in ontology.entities:
            self.names.entities[type(entity)][entity.iri] = entity
        for iri, label in ontology.labels.items():
            self.names.label(iri, LABEL, label, "")
        for label in set(re.findall(r"_:(\w+)", Writer({}).exact(ontology.axioms))):
            self.names.anonymous(label)
        return draft

    def merge(self, missing_imports: Iterable[str], present: Iterable[str]) -> Ontology:
        for finish in self._unfinished:
            finish()
        undeclared: frozenset[str] = frozenset()
        if self._graphs:
            from owl2dl.load.syntaxes.rdf.axiom_mapping import read_graphs

            undeclared = read_graphs(self._graphs, self.names, self._uses)
        drafts, listed = self.drafts, []
        for part, draft in zip(self._parts, drafts, strict=True):
            if isinstance(part, Statements) and part.path is None:
                # Blank nodes get random names in memory, so the order of the triples must not decide the axioms'.
                draft.axioms.sort(key=Writer({}).exact)
            if draft.axioms or not (isinstance(part, Statements) and part.picked):
                listed.append(Document(draft.name, draft.syntax, len(draft.axioms)))
        axioms = self._axioms()
        remembered = [iri for draft in drafts for iri in draft.missing_imports]
        annotations = [triple for draft in drafts for triple in draft.annotations]
        lifted = [node for graph in self._graphs if graph.picked for node in graph.draft.anonymous]
        annotating = frozenset(name for _, name, _ in annotations)
        return Ontology(
            axioms=axioms,
            entities=self.names.sorted_entities(),
            iri=drafts[0].iri,
            prefixes=usable_prefixes(draft.prefixes for draft in drafts),
            labels=self.names.labels(),
            documents=tuple(listed),
            missing_imports=tuple(dict.fromkeys([*remembered, *missing_imports])),
            unread=tuple(unread for draft in drafts for unread in draft.unread),
            warnings=tuple(dict.fromkeys(warning for draft in drafts for warning in draft.warnings)),
            about_individuals=self._about_individuals(annotations),
            annotations=_Annotations(annotations, [draft.late_annotations for draft in drafts]),
            annotation_axioms=tuple(spelt(triple) for triple in annotations if triple[1] in STATEMENTS),
            origin=Origin(tuple(self._parts), frozenset(present), undeclared, annotating, tuple(lifted)),
        )

    def _axioms(self) -> tuple[ax.Axiom, ...]:
        axioms: list[ax.Axiom] = []
        objects, data = self.names.entities[ex.ObjectProperty], self.names.entities[ex.DataProperty]
        for axiom in chain.from_iterable(draft.axioms for draft in self.drafts):
            if type(axiom) is ax.InverseFunctionalObjectProperty and type(axiom.property) is ex.ObjectProperty:
                # Functional syntax has only this keyword, for data properties too.
                iri = axiom.property.iri
                tables = [table for table in (objects, data) if iri in table] or [objects]
                axioms += [ax.InverseFunctionalObjectProperty(table[iri]) for table in tables]
            else:
                axioms.append(axiom)
        return tuple(dict.fromkeys(axioms))

    def _about_individuals(self, annotations: Sequence[Triple]) -> tuple[Triple, ...]:
        """Whatever is described, and is neither a class, a property nor a header, is an individual."""
        names = self.names
        others = {subject for subject, _, _ in annotations}
        for kind, table in names.entities.items():
            if kind is not ex.NamedIndividual:
                others = {subject for subject in others if subject not in table}
        for draft in self.drafts:
            others -= draft.schema_nodes
        individuals = {subject for subject in others if not subject.startswith(RESERVED)}
        individuals.update(names.entities[ex.NamedIndividual])
        individuals.difference_update(*({draft.iri, *draft.headers} for draft in self.drafts))
        declarations = [(iri, TYPE, OWL + "NamedIndividual") for iri in sorted(names.declared[ex.NamedIndividual])]
        return (*declarations, *dict.fromkeys(triple for triple in annotations if triple[0] in individuals))
