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
from owl2dl.load.bytes.sources import open_source, text_pieces
from owl2dl.load.imports.catalog import CATALOG_NAME
from owl2dl.load.in_memory import is_from
from owl2dl.load.loader import load_ontology
from owl2dl.load.model.ontology import Ontology
from owl2dl.normalise.forms import NormalOntology
from owl2dl.normalise.normal_text import parse_normal
from owl2dl.options import Options
from owl2dl.skolem.clause_text import parse_clauses
from owl2dl.skolem.clauses import ClauseSet

__all__ = ["Stage", "files_behind", "is_from", "read_stage", "stage_in"]

Stage = Ontology | NormalOntology | ClauseSet | Program

PARSERS = {"normal": parse_normal, "clauses": parse_clauses, "program": parse_program}
ENOUGH_TO_RECOGNISE = 200_000


def read_stage(sources: Sequence[Any], options: Options) -> Stage:
    """A source is a path, an rdflib Graph, an owlready2 Ontology or World, or already a stage's language.

    Several ontologies are read as one. A later stage stands alone.
    """
    for source in sources:
        if (later := _later_stage(source)) is None:
            continue
        if len(sources) > 1:
            hint = "Give the ontology that it was compiled from in its place."
            file = source if isinstance(source, str | os.PathLike) else None
            raise UsageError("this is compiled already, and cannot take new axioms", hint=hint, file=file)
        return later
    if len(sources) == 1 and isinstance(sources[0], Ontology):
        return sources[0]
    return load_ontology(*sources, catalog=options.catalog, fetch_imports=options.fetch_imports)


def _later_stage(source: Any) -> Stage | None:
    if isinstance(source, NormalOntology | ClauseSet | Program):
        return source
    if isinstance(source, str | os.PathLike):
        path = Path(source)
        if (stage := stage_in(path)) in PARSERS:
            return PARSERS[stage](open_source(path).text, path)  # type: ignore[return-value]
        if stage == "existential":
            raise UsageError("this file holds existential rules", hint="Only `owl2dl chase` runs them.", file=path)
    return None


def files_behind(ontology: Ontology | None) -> list[Path]:
    """Its documents, imports included, and the catalogs that lie beside them."""
    documents = [Path(document.name) for document in ontology.documents] if ontology else []
    return [*documents, *{path.parent / CATALOG_NAME for path in documents}]


def stage_in(path: Path) -> str | None:
    # A pipe can be read only once. The loader explains whatever else goes wrong here.
    with suppress(Owl2dlError, OSError):
        if path.is_file():
            pieces: Iterator[str] = text_pieces(path, str(path), [])
            return stage_of(next(pieces, "")[:ENOUGH_TO_RECOGNISE])
    return None
