"""Documents in any mix of syntaxes, read into one ontology."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

from owl2dl.errors import InputError
from owl2dl.load.bytes.sources import RDF_SYNTAXES, Source, Syntax, recognise
from owl2dl.load.model.draft import Draft, Names, legal_iri
from owl2dl.load.model.ontology import Document, Ontology
from owl2dl.load.syntaxes.functional_reader import read_functional

if TYPE_CHECKING:
    from owl2dl.load.syntaxes.rdf.graph import Graph
    from owl2dl.load.syntaxes.rdf.triples import Triple

_PREFIX = re.compile(r"(?:[^\W\d_](?:[\w.-]*[\w-])?)?")


class Documents:
    """Each reader is imported when its syntax turns up, so that a run pays only for what it reads."""

    def __init__(self) -> None:
        self.names = Names()
        self.drafts: list[Draft] = []
        self._graphs: list[Graph] = []
        self._unfinished: list[Callable[[], None]] = []

    def read(self, source: Source) -> Draft:
        """Read at least the header and the declarations. Axioms that depend on other documents wait for `merge`."""
        syntax = recognise(source.text, source.name)
        if syntax is None:
            raise InputError(
                "the file is empty", file=source.name, hint="Check that it was saved or downloaded in full."
            )
        draft = Draft(source.name, syntax.value, self.names, warnings=list(source.warnings), base=source.base)
        if syntax in RDF_SYNTAXES:
            from owl2dl.load.syntaxes.rdf.parser import RdfParser

            parser = RdfParser(source.name, syntax, source.base)
            triples = parser.parse("".join(parser.checked(iter([source.text]))), list)
            draft.prefixes = parser.prefixes
            draft.warnings += parser.warnings()
            return self.read_triples(triples, draft)
        if syntax is Syntax.FUNCTIONAL:
            read_functional(source.text, draft)
        elif syntax is Syntax.OWL_XML:
            from owl2dl.load.syntaxes.owlxml_reader import read_owl_xml

            read_owl_xml(source.text, draft)
        elif syntax is Syntax.MANCHESTER:
            from owl2dl.load.syntaxes.manchester_reader import read_manchester

            self._unfinished.append(read_manchester(source.text, draft))
        else:
            from owl2dl.load.syntaxes.obo_reader import read_obo

            read_obo(source.text, draft)
        self.drafts.append(draft)
        return draft

    def read_triples(self, triples: Sequence[Triple], draft: Draft) -> Draft:
        from owl2dl.load.syntaxes.rdf.graph import Graph

        if not triples and draft.syntax in RDF_SYNTAXES:
            hint = f"It was read as {draft.syntax}."
            raise InputError("this is not an ontology: it holds no triples", file=draft.name, hint=hint)
        self._graphs.append(Graph(triples, draft))
        self.drafts.append(draft)
        return draft

    def merge(self, missing_imports: Iterable[str]) -> Ontology:
        for finish in self._unfinished:
            finish()
        if self._graphs:
            from owl2dl.load.syntaxes.rdf.axiom_mapping import read_graphs

            read_graphs(self._graphs, self.names)
        drafts = self.drafts
        remembered = [iri for draft in drafts for iri in draft.missing_imports]
        return Ontology(
            axioms=tuple(dict.fromkeys(axiom for draft in drafts for axiom in draft.axioms)),
            entities=self.names.sorted_entities(),
            iri=drafts[0].iri,
            prefixes=self._prefixes(),
            labels=self.names.labels(),
            documents=tuple(Document(draft.name, draft.syntax, len(draft.axioms)) for draft in drafts),
            missing_imports=tuple(dict.fromkeys([*remembered, *missing_imports])),
            unread=tuple(unread for draft in drafts for unread in draft.unread),
            warnings=tuple(dict.fromkeys(warning for draft in drafts for warning in draft.warnings)),
        )

    def _prefixes(self) -> dict[str, str]:
        """Those of the main document, and those of its imports that clash with none before them."""
        prefixes: dict[str, str] = {}
        for draft in self.drafts:
            known = set(prefixes.values())
            for prefix, namespace in draft.prefixes.items():
                if namespace and namespace not in known and _PREFIX.fullmatch(prefix):
                    prefixes.setdefault(prefix, legal_iri(namespace))
        return prefixes
