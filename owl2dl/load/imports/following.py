"""Following owl:imports: through catalogs, then nearby files, then the network if that was asked for."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

from owl2dl.errors import InputError, LimitError
from owl2dl.graphs import reachable
from owl2dl.load.bytes import limits
from owl2dl.load.bytes.sources import open_source
from owl2dl.load.bytes.unpacking import extract
from owl2dl.load.imports.catalog import CATALOG_NAME, Catalog, is_file, local_path
from owl2dl.load.imports.siblings import Siblings, loosely
from owl2dl.load.model.draft import Draft, Memo
from owl2dl.load.model.ontology import Ontology
from owl2dl.load.model.parts import Source, Statements
from owl2dl.load.syntaxes.documents import Documents
from owl2dl.signature import OWL, RDF, RDFS, XSD

_SWRL = ("http://www.w3.org/2003/11/swrl", "http://www.w3.org/2003/11/swrlb")
_BUILT_IN = frozenset(map(loosely, (OWL, RDF, RDFS, XSD, *_SWRL)))
"""Importing the language's own vocabulary adds nothing to its meaning."""


class Importer:
    def __init__(self, catalog: Path | None, *, fetch: bool) -> None:
        self._fetch = fetch
        self._catalog = Catalog()
        self._siblings: Memo[Path, Siblings] = Memo(lambda folder: Siblings(folder, self._open, self._data))
        self._archives: dict[Path, Path] = {}
        """Each zip, by the folder that it was unpacked into."""
        self._data: set[Path] = set()
        self._seen: set[Path] = set()
        if catalog:
            self._catalog.add(catalog)

    def unpack(self, archive: Path, folder: Path) -> Path:
        """Unpack a zip into `folder`, and find its main file: the ontology that no other imports."""
        extract(archive, folder, str(archive))
        self._archives[folder] = archive
        members = sorted(path for path in folder.rglob("*") if path.is_file() and path.name != CATALOG_NAME)
        if len(members) == 1:
            return members[0]
        siblings = self._siblings[folder]
        headers = {path: header for path in members if (header := siblings.headers[path])}
        for path in sorted(folder.rglob(CATALOG_NAME), key=lambda path: len(path.parts)):
            self._catalog.add(path)
        imports = {
            path: [found for iri in header.imports if (found := self._locate(iri, [path.parent, folder]))]
            for path, header in headers.items()
        }
        reached = {path: set(reachable([path], imports)) for path in headers}
        roots = [path for path in headers if all(other in reached[path] for other in headers if path in reached[other])]
        roots = [path for path in roots if headers[path].iri or headers[path].imports] or roots
        named = [path for path in roots if loosely(path.name) == loosely(archive.stem)]
        if len(named) == 1 or (roots and set(roots) <= reached[roots[0]]):
            # The main file may be the very one that cannot be read.
            for path, fault in siblings.faults.items():
                if not named and path in siblings.files and path.suffix not in ("", ".xml", ".json"):
                    raise fault
            return (named or roots)[0]
        hint = "Unpack it, and name the main file."
        listed = ", ".join(str(path.relative_to(folder)) for path in roots[:10])
        cause = (
            f"this zip holds several ontologies that none imports: {listed}" if roots else "this zip holds no ontology"
        )
        raise InputError(cause, file=archive, hint=hint)

    def load(
        self, inputs: Sequence[Path | Source | Statements | Ontology], uses: Collection[tuple[str, type]]
    ) -> Ontology:
        """Read the inputs as one, with all that they import."""
        documents = Documents(uses)
        self._data.update(one.path.resolve() for one in inputs if isinstance(one, Statements) and one.path)
        pending: deque[tuple[str, list[Path]]] = deque()
        present: set[str] = set()
        for one in inputs:
            origin = one.origin if isinstance(one, Ontology) else None
            imports = list(one.missing_imports) if origin and isinstance(one, Ontology) else []
            present.update(origin.present if origin else ())
            parts = origin.parts if origin else [self._open(one) if isinstance(one, Path) else one]
            for part in parts:
                if self._is_new(part):
                    draft = documents.read(part)
                    present.update((draft.iri, draft.version, *getattr(part, "held", ())))
                    if not origin:
                        imports += draft.imports
            pending += [(iri, self._home(getattr(parts[0], "path", None))) for iri in imports]
        return self._complete(documents, pending, present)

    def _is_new(self, part: Source | Statements | Ontology) -> bool:
        """A file is read once, so that its blank nodes are not doubled. If it is given as data, that reading counts."""
        if isinstance(part, Ontology) or part.path is None:
            return True
        path = part.path.resolve()
        known = path in self._seen or (isinstance(part, Source) and path in self._data)
        if not known:
            self._seen.add(path)
        return not known

    def _home(self, path: Path | None) -> list[Path]:
        """Where the imports of an input are looked for."""
        return [path.parent, *(folder for folder in self._archives if path.is_relative_to(folder))] if path else []

    def _complete(self, documents: Documents, inputs: deque[tuple[str, list[Path]]], present: set[str]) -> Ontology:
        main, given = documents.drafts[0], _BUILT_IN.union(map(loosely, present))
        pending = deque((iri, home, home) for iri, home in inputs)
        most = len(documents.drafts) - 1 + limits.DOCUMENTS
        missing: dict[str, list[Path]] = {}
        while pending:
            iri, folders, home = pending.popleft()
            if iri in present or missing.get(iri) == folders or loosely(iri) in _BUILT_IN:
                continue
            if len(documents.drafts) >= most:
                raise LimitError(f"more than the limit of {limits.DOCUMENTS:,} imported documents", file=main.name)
            source = None
            if path := self._locate(iri, folders):
                source = None if path.resolve() in self._seen else self._open(path)
                self._seen.add(path.resolve())
                folders = list(dict.fromkeys([path.parent, *home]))
            elif loosely(iri) not in given:
                source = None if iri in missing else self._download(iri, main)
                if source is None:
                    missing[iri] = folders
                    continue
                # What comes from the network has no say over which local files are read.
                folders = []
            present.add(iri)
            if source:
                draft = documents.read(source)
                present.update((draft.iri, draft.version))
                pending += [(imported, folders, home) for imported in draft.imports]
        absent = [iri for iri in missing if iri not in present]
        for iri in absent:
            main.warnings += self._near_misses(iri, missing[iri])
        return documents.merge(absent, present)

    def _open(self, path: Path) -> Source:
        for folder, archive in self._archives.items():
            if path.is_relative_to(folder):
                shown = archive / path.relative_to(folder)
                return replace(open_source(path, str(shown)), base=shown.absolute().as_uri())
        return open_source(path)

    def _locate(self, iri: str, folders: list[Path]) -> Path | None:
        for folder in reversed(folders):
            if is_file(folder / CATALOG_NAME):
                self._catalog.add(folder / CATALOG_NAME)
        for address in (self._catalog.address(iri), iri if folders else None):
            path = local_path(address or "")
            for folder, archive in self._archives.items():
                if path and path.is_relative_to(archive.absolute()):
                    path = folder / path.relative_to(archive.absolute())
            if path and is_file(path):
                return _as_reached_from(folders, path)
        if ":" not in iri:
            # A bare file name, as OBO files import each other.
            return next((folder / iri for folder in folders if is_file(folder / iri)), None)
        return next(filter(None, (self._siblings[folder].find(iri) for folder in folders)), None)

    def _download(self, iri: str, main: Draft) -> Source | None:
        places = (self._catalog.address(iri) or "", iri)
        address = next((place for place in places if place.startswith(("http://", "https://"))), None)
        if not self._fetch or not address:
            return None
        from owl2dl.load.imports.fetching import fetch

        def opened(path: Path, base: str) -> Source:
            return replace(open_source(path, address), base=base, path=None)

        try:
            return opened(*fetch(address, lambda path: Documents().read(opened(path, address))))
        except InputError as error:
            main.warnings.append(f"{address}: {error.cause}")
            return None

    def _near_misses(self, iri: str, folders: list[Path]) -> list[str]:
        warnings = []
        for siblings in (self._siblings[folder] for folder in folders):
            for path in siblings.namesakes(iri):
                if path in siblings.faults:
                    warnings.append(f"The import {iri} may be a file that cannot be read: {siblings.faults[path]}")
                elif (header := siblings.headers[path]) and path.resolve() not in self._seen:
                    warnings.append(
                        f"{header.name} was not taken for the import {iri}, since it calls itself "
                        f"{header.iri or 'nothing'}. If it is the right file, list it in {CATALOG_NAME}."
                    )
        return list(dict.fromkeys(warnings))


def _as_reached_from(folders: list[Path], path: Path) -> Path:
    """Spell the path as the user spelt its folder, so that reports do not depend on where the files lie."""
    if not folders or folders[-1].is_absolute():
        return path
    spelt = Path(os.path.normpath(folders[-1] / os.path.relpath(path, folders[-1])))
    return spelt if is_file(spelt) and spelt.samefile(path) else path
