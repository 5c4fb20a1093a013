"""The formats that facts are written in, by name and by extension."""

from __future__ import annotations

from enum import StrEnum
from pathlib import Path

from owl2dl.errors import UsageError
from owl2dl.files import extension_of


class Format(StrEnum):
    NTRIPLES = "ntriples"
    TURTLE = "turtle"
    RDFXML = "rdfxml"
    JSONLD = "jsonld"
    NQUADS = "nquads"
    PARQUET = "parquet"
    CSV = "csv"
    ARROW = "arrow"


_NAMES = {
    **{format.value: format for format in Format},
    "nt": Format.NTRIPLES,
    "ttl": Format.TURTLE,
    "n3": Format.TURTLE,
    "trig": Format.TURTLE,
    "rdf": Format.RDFXML,
    "owl": Format.RDFXML,
    "xml": Format.RDFXML,
    "json": Format.JSONLD,
    "nq": Format.NQUADS,
    "feather": Format.ARROW,
}


def choose_format(name: str | None, path: Path | None) -> Format:
    """The format of this name, or else of the path's extension, or else N-Triples.

    >>> [choose_format(*given).value for given in [("JSON-LD", None), (None, Path("a.ttl.gz")), (None, Path("a.out"))]]
    ['jsonld', 'turtle', 'ntriples']
    """
    if name is None:
        return _NAMES.get(extension_of(path)[1:], Format.NTRIPLES)
    if format := _NAMES.get(name.lower().replace("-", "").replace("/", "")):
        return format
    raise UsageError(f"there is no output format {name!r}", hint=f"Choose from {', '.join(Format)}.")
