"""The entry points of loading: a file, a text or a graph in, an ontology with its imports merged out."""

from __future__ import annotations

from pathlib import Path

from owl2dl.load.draft import Draft, Names
from owl2dl.load.functional_reader import read_functional
from owl2dl.load.limits import deep_recursion
from owl2dl.load.ontology import Document, Ontology
from owl2dl.load.sources import Source, open_source, text_source


def load_ontology(path: Path, *, catalog: Path | None = None, fetch_imports: bool = False) -> Ontology:
    return _load(open_source(path))


def load_text(text: str, name: str = "<text>") -> Ontology:
    return _load(text_source(text, name))


def _load(source: Source) -> Ontology:
    with deep_recursion():
        draft = Draft(source.name, "functional syntax", Names())
        read_functional(source.text, draft)
        return Ontology(
            tuple(dict.fromkeys(draft.axioms)),
            draft.names.sorted_entities(),
            draft.iri,
            draft.prefixes,
            draft.names.labels(),
            (Document(draft.name, draft.syntax, len(draft.axioms)),),
            tuple(draft.missing_imports + draft.imports),
            tuple(draft.unread),
        )
