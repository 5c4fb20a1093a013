"""OASIS XML catalogs, as Protégé writes them: from an import's IRI to the place of its file."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urljoin, urlsplit
from xml.etree import ElementTree

from owl2dl.errors import InputError
from owl2dl.load.bytes.sources import open_source
from owl2dl.load.bytes.xml_guard import XmlGuard
from owl2dl.load.model.draft import legal_iri

CATALOG_NAME = "catalog-v001.xml"
_BASE = "{http://www.w3.org/XML/1998/namespace}base"


@dataclass
class Catalog:
    _tables: list[tuple[dict[str, str], dict[str, str]]] = field(default_factory=list)
    """For each file, its entries and its rewritings of prefixes."""
    _files: set[Path] = field(default_factory=set)

    def add(self, path: Path) -> None:
        """A file that was added earlier wins, whatever the kind of its entry."""
        if path.resolve() in self._files:
            return
        self._files.add(path.resolve())
        source = open_source(path)
        root = ElementTree.fromstring("".join(XmlGuard(source.name).checked(iter([source.text]))))
        if root.tag.rpartition("}")[2] != "catalog":
            raise InputError("this is not an XML catalog", file=path, hint=f"Protégé saves one as {CATALOG_NAME}.")
        following = []
        entries: dict[str, str] = {}
        rewrites: dict[str, str] = {}
        self._tables.append((entries, rewrites))
        pending = [(root, source.base)]
        while pending:
            element, base = pending.pop()
            base = _join(base, element.get(_BASE, ""))
            pending += [(child, base) for child in reversed(element)]
            match element.tag.rpartition("}")[2], element.attrib:
                case ("uri", {"name": iri, "uri": target}) | ("system", {"systemId": iri, "uri": target}):
                    entries.setdefault(legal_iri(iri.removeprefix("duplicate:")), _join(base, target))
                case ("rewriteURI", {"uriStartString": start, "rewritePrefix": target}) | (
                    "rewriteSystem",
                    {"systemIdStartString": start, "rewritePrefix": target},
                ):
                    rewrites.setdefault(start, _join(base, target))
                case "nextCatalog", {"catalog": target}:
                    following.append(local_path(_join(base, target)))
        for other in following:
            if other and is_file(other):
                self.add(other)

    def address(self, iri: str) -> str | None:
        for entries, rewrites in self._tables:
            if iri in entries:
                return entries[iri]
            start = max((start for start in rewrites if iri.startswith(start)), key=len, default=None)
            if start is not None:
                return rewrites[start] + iri[len(start) :]
        return None


def _join(base: str, reference: str) -> str:
    try:
        return urljoin(base, reference.replace("\\", "/"))
    except ValueError:
        return reference


def local_path(address: str) -> Path | None:
    """The path in a `file:` address that names no other host."""
    if not address.startswith("file:"):
        return None
    # This module takes longer to import than most ontologies take to read.
    from urllib.request import url2pathname

    try:
        parts = urlsplit(address)
    except ValueError:
        return None
    return Path(url2pathname(parts.path)) if parts.netloc in ("", "localhost") else None


def is_file(path: Path) -> bool:
    """False too for a path that the system cannot even look up."""
    try:
        return path.is_file()
    except (OSError, ValueError):
        return False
