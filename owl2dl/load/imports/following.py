"""Following owl:imports: through catalogs, then nearby files, then the network if that was asked for."""

from __future__ import annotations

import os
from collections import deque
from dataclasses import replace
from pathlib import Path

from owl2dl.errors import InputError, LimitError
from owl2dl.load.bytes import limits
from owl2dl.load.bytes.sources import Source, open_source
from owl2dl.load.bytes.unpacking import extract
from owl2dl.load.imports.catalog import CATALOG_NAME, Catalog, is_file, local_path
from owl2dl.load.imports.siblings import Siblings, loosely
from owl2dl.load.model.draft import Draft, Memo
from owl2dl.load.model.ontology import Ontology
from owl2dl.load.syntaxes.documents import Documents
from owl2dl.signature import OWL, RDF, RDFS, XSD

_SWRL = ("http://www.w3.org/2003/11/swrl", "http://www.w3.org/2003/11/swrlb")
_BUILT_IN = frozenset(map(loosely, (OWL, RDF, RDFS, XSD, *_SWRL)))
"""Importing the language's own vocabulary adds nothing to its meaning."""


class Importer:
    def __init__(self, catalog: Path | None, *, fetch: bool) -> None:
        self._fetch = fetch
        self._catalog = Catalog()
        self._siblings: Memo[Path, Siblings] = Memo(lambda folder: Siblings(folder, self._open))
        self._archive: tuple[Path, Path] | None = None
        self._seen: set[Path] = set()
        if catalog:
            self._catalog.add(catalog)

    def unpack(self, archive: Path, folder: Path) -> Path:
        """Unpack a zip into `folder`, and find its main file: the ontology that no other imports."""
        extract(archive, folder, str(archive))
        self._archive = archive, folder
        members = sorted(path for path in folder.rglob("*") if path.is_file() and path.name != CATALOG_NAME)
        if len(members) == 1:
            return members[0]
        siblings = self._siblings[folder]
        headers = {path: header for path in members if (header := siblings.headers[path])}
        for path in sorted(folder.rglob(CATALOG_NAME), key=lambda path: len(path.parts)):
            self._catalog.add(path)
        imports = {
            path: {self._locate(iri, [path.parent, folder]) for iri in headers[path].imports} for path in headers
        }
        reached = {path: _reachable(path, imports) for path in headers}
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

    def load(self, path: Path) -> Ontology:
        documents = Documents()
        self._seen.add(path.resolve())
        return self.complete(documents, documents.read(self._open(path)), path.parent)

    def complete(self, documents: Documents, main: Draft, folder: Path | None) -> Ontology:
        """Read what `main` imports. `folder` is where its file lies, if it has one."""
        home = [folder] if folder else []
        home += [self._archive[1]] if self._archive else []
        pending = deque((iri, home) for iri in main.imports)
        present = {main.iri, main.version}
        missing: dict[str, list[Path]] = {}
        while pending:
            iri, folders = pending.popleft()
            if iri in present or iri in missing or loosely(iri) in _BUILT_IN:
                continue
            if len(documents.drafts) >= limits.DOCUMENTS:
                raise LimitError(f"more than the limit of {limits.DOCUMENTS:,} imported documents", file=main.name)
            if path := self._locate(iri, folders):
                source = None if path.resolve() in self._seen else self._open(path)
                self._seen.add(path.resolve())
                folders = list(dict.fromkeys([path.parent, *home]))
            elif source := self._download(iri, main):
                # What comes from the network has no say over which local files are read.
                folders = []
            else:
                missing[iri] = folders
                continue
            present.add(iri)
            if source:
                draft = documents.read(source)
                present.update((draft.iri, draft.version))
                pending += [(imported, folders) for imported in draft.imports]
        absent = [iri for iri in missing if iri not in present]
        for iri in absent:
            main.warnings += self._near_misses(iri, missing[iri])
        return documents.merge(absent)

    def _open(self, path: Path) -> Source:
        if self._archive and path.is_relative_to(self._archive[1]):
            shown = self._archive[0] / path.relative_to(self._archive[1])
            return replace(open_source(path, str(shown)), base=shown.absolute().as_uri())
        return open_source(path)

    def _locate(self, iri: str, folders: list[Path]) -> Path | None:
        for folder in reversed(folders):
            if is_file(folder / CATALOG_NAME):
                self._catalog.add(folder / CATALOG_NAME)
        for address in (self._catalog.address(iri), iri if folders else None):
            path = local_path(address or "")
            if path and self._archive and path.is_relative_to(self._archive[0].absolute()):
                path = self._archive[1] / path.relative_to(self._archive[0].absolute())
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

        def opened(path: Path) -> Source:
            return replace(open_source(path, address), base=address)

        try:
            return opened(fetch(address, lambda path: Documents().read(opened(path))))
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


def _reachable(start: Path, imports: dict[Path, set[Path | None]]) -> set[Path]:
    reached, pending = {start}, [start]
    while pending:
        fresh = {path for path in imports.get(pending.pop(), ()) if path} - reached
        reached |= fresh
        pending += fresh
    return reached
