"""The entry points of loading: files, texts or graphs in; one ontology with its imports merged out."""

from __future__ import annotations

import os
from collections.abc import Collection
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from owl2dl.errors import UsageError
from owl2dl.load.bytes.limits import deep_recursion
from owl2dl.load.bytes.sources import text_source
from owl2dl.load.bytes.unpacking import is_archive, reading
from owl2dl.load.imports.following import Importer
from owl2dl.load.in_memory import is_graph, statements_of
from owl2dl.load.model.ontology import Ontology
from owl2dl.load.model.parts import Source, Statements


def load_ontology(
    *sources: Any, catalog: Path | None = None, fetch_imports: bool = False, uses: Collection[tuple[str, type]] = ()
) -> Ontology:
    """Read the sources as one ontology.

    A source is a file in any syntax, compressed or not; a zip of an ontology with its imports; an rdflib Graph or
    Dataset; an owlready2 World, or an Ontology with the imports that it has loaded; or what this function returned.
    `uses` are the properties of a dataset that belongs to them, each with the kind that its values show.
    """
    with deep_recursion(), ExitStack() as folders:
        importer = Importer(catalog, fetch=fetch_imports)
        return importer.load([_part(source, importer, folders) for source in sources], uses)


def _part(source: Any, importer: Importer, folders: ExitStack) -> Path | Source | Statements | Ontology:
    if isinstance(source, Source | Statements | Ontology):
        return source
    if is_graph(source):
        return statements_of(source)
    if not isinstance(source, str | os.PathLike):
        hint = "Pass a path, an rdflib Graph, or an owlready2 Ontology or World."
        raise UsageError(f"cannot read an ontology from a {type(source).__name__}", hint=hint)
    path = Path(source)
    with reading(str(path)):
        zipped = is_archive(path)
    return importer.unpack(path, Path(folders.enter_context(TemporaryDirectory(prefix="owl2dl-")))) if zipped else path


def load_text(text: str, name: str = "<text>") -> Ontology:
    """Read a text in any syntax. It has no folder, so its imports are missing.

    >>> load_text("Prefix(:=<urn:>) Ontology(SubClassOf(:Cat :Pet))").axioms
    (SubClassOf(sub=Class(iri='urn:Cat'), super=Class(iri='urn:Pet')),)
    """
    return load_ontology(text_source(text, name))
