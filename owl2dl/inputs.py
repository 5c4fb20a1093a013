"""From whatever the user hands over to the language of one of the stages."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from owl2dl.ddlog.program import Program
from owl2dl.ddlog.program_text import parse_program, stage_of
from owl2dl.errors import Owl2dlError, UsageError
from owl2dl.files import check_outputs
from owl2dl.load import loader
from owl2dl.load.bytes.sources import open_source, text_pieces
from owl2dl.load.imports.catalog import CATALOG_NAME
from owl2dl.load.model.ontology import Ontology
from owl2dl.normalise.forms import NormalOntology
from owl2dl.normalise.normal_text import parse_normal
from owl2dl.options import Options
from owl2dl.skolem.clause_text import parse_clauses
from owl2dl.skolem.clauses import ClauseSet

Stage = Ontology | NormalOntology | ClauseSet | Program

PARSERS = {"normal": parse_normal, "clauses": parse_clauses, "program": parse_program}
ENOUGH_TO_RECOGNISE = 200_000


def read_stage(sources: Sequence[Any], options: Options) -> Stage:
    """A source is a path, an rdflib Graph, an owlready2 Ontology or World, or already a stage's language."""
    (source,) = sources
    if isinstance(source, Stage):
        return source
    if isinstance(source, str | os.PathLike):
        path = Path(source)
        if (stage := stage_in(path)) in PARSERS:
            return PARSERS[stage](open_source(path).text, path)  # type: ignore[return-value]
        if stage == "existential":
            raise UsageError("this file holds existential rules", hint="Only `owl2dl chase` runs them.", file=path)
        ontology = loader.load_ontology(path, catalog=options.catalog, fetch_imports=options.fetch_imports)
        check_outputs(options.outputs, files_behind(ontology))
        return ontology
    if is_from(source, "rdflib"):
        return loader.load_graph(source)
    if is_from(source, "owlready2"):
        return loader.load_owlready(source)
    hint = "Pass a path, an rdflib Graph, or an owlready2 Ontology or World."
    raise UsageError(f"cannot read an ontology from a {type(source).__name__}", hint=hint)


def files_behind(ontology: Ontology) -> list[Path]:
    """Its documents, imports included, and the catalogs that lie beside them."""
    documents = [Path(document.name) for document in ontology.documents]
    return [*documents, *{path.parent / CATALOG_NAME for path in documents}]


def is_from(value: object, library: str) -> bool:
    """Whether the value's class comes from the library, which need not be installed."""
    return any(base.__module__.partition(".")[0] == library for base in type(value).__mro__)


def stage_in(path: Path) -> str | None:
    # A pipe can be read only once. The loader explains whatever else goes wrong here.
    with suppress(Owl2dlError, OSError):
        if path.is_file():
            pieces: Iterator[str] = text_pieces(path, str(path), [])
            return stage_of(next(pieces, "")[:ENOUGH_TO_RECOGNISE])
    return None
