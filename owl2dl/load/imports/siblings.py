"""Finding an ontology by its IRI among the files near another."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Container, Iterator
from functools import cached_property
from pathlib import Path
from urllib.parse import unquote

from owl2dl.errors import InputError
from owl2dl.load.bytes import limits
from owl2dl.load.bytes.sources import text_pieces
from owl2dl.load.imports.catalog import CATALOG_NAME, is_file
from owl2dl.load.model.draft import Draft, Memo
from owl2dl.load.model.parts import Source
from owl2dl.load.syntaxes.documents import Documents

_EXTENSIONS = re.compile(
    r"(?:\.(?:owl|rdfs?|xml|ttl|n3|nt|nq|trig|jsonld|json|owx|ofn|fss|omn|obo))+(?:\.(?:gz|xz|bz2))?$", re.IGNORECASE
)
_HEADER = re.compile(r"[:#]Ontology\b|\bOntology\s*[(:]|<Ontology\s|^ontology:|\"graphs\"", re.MULTILINE)
_IMPORT = re.compile(r"""imports?>?\s*(?:rdf:resource=|\()?\s*[<"'][^>"']*""")
_DEPTH = 3


def loosely(iri: str) -> str:
    """The IRI without the ways in which an import commonly differs from the name of what it imports.

    >>> loosely("https://example.org/pets.owl#") == loosely("http://example.org/pets")
    True
    """
    return _EXTENSIONS.sub("", iri.rstrip("#/").removeprefix("https://").removeprefix("http://"))


def _stem(name: str) -> str:
    return unquote(re.split("[/:]", loosely(name))[-1]).lower()


class Siblings:
    def __init__(self, folder: Path, open_file: Callable[[Path], Source], data: Container[Path] = ()) -> None:
        """`data` are files that may be large, and whose headers are already known."""
        self._data = data
        self._folder = folder
        self._open = open_file
        self.headers: Memo[Path, Draft | None] = Memo(self._header)
        self._heads: Memo[Path, str] = Memo(_head)
        self.faults: dict[Path, InputError] = {}

    @cached_property
    def files(self) -> list[Path]:
        """Files that may be ontologies, nearest first."""
        found: list[Path] = []
        level = [self._folder]
        for _ in range(_DEPTH + 1):
            entries = [entry for folder in level[: limits.DOCUMENTS] for entry in _entries(folder)]
            level = [entry for entry in entries if os.path.isdir(entry) and not os.path.islink(entry)]
            found += [
                entry
                for entry in entries
                if (_EXTENSIONS.search(entry.name) or (entry.parent == self._folder and not entry.suffix))
                and entry.name != CATALOG_NAME
                and is_file(entry)
                and entry.resolve() not in self._data
            ]
        return found[: limits.DOCUMENTS]

    def find(self, iri: str) -> Path | None:
        """The file that calls itself by this IRI. A like file name is not enough if the file claims another IRI."""
        fallback = None
        for path in self._candidates(iri):
            if header := self.headers[path]:
                own = [name for name in (header.iri, header.version) if name]
                if iri in own:
                    return path
                if loosely(iri) in map(loosely, own) or (not own and iri.endswith(f"/{path.name}")):
                    fallback = fallback or path
        return fallback

    def namesakes(self, iri: str) -> list[Path]:
        stem = _stem(iri)
        return [path for path in self.files if self._stems[path] == stem]

    @cached_property
    def _stems(self) -> dict[Path, str]:
        return {path: _stem(path.name) for path in self.files}

    def _candidates(self, iri: str) -> Iterator[Path]:
        yield from self.namesakes(iri)
        yield from (path for path in self.files if _stem(iri) in self._heads[path])

    def _header(self, path: Path) -> Draft | None:
        try:
            read = Documents().read(self._open(path))
        except InputError as error:
            self.faults[path] = error
            return None
        return Draft(read.name, read.syntax, Documents().names, read.iri, read.version, read.imports)


def _entries(folder: Path) -> list[Path]:
    try:
        return sorted(entry for entry in folder.iterdir() if not entry.name.startswith("."))
    except OSError:
        return []


def _head(path: Path) -> str:
    """The text before and around the ontology's header, in lower case; nothing if the file shows no header."""
    try:
        text = next(text_pieces(path, str(path), []), "")
    except InputError:
        return ""
    header = _HEADER.search(text)
    if not header:
        return ""
    # A file that only imports an ontology is no candidate for it.
    return _IMPORT.sub("", (text[:4_000] + text[max(0, header.start() - 1_000) : header.end() + 4_000]).lower())
