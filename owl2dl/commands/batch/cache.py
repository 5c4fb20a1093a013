"""Figures from earlier runs, kept for as long as the files, the options and the program stay the same."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from owl2dl.commands.batch.manifest import Entry
from owl2dl.files import make_folder, write_text
from owl2dl.load.bytes.sources import open_source
from owl2dl.load.imports.catalog import CATALOG_NAME
from owl2dl.load.imports.siblings import Siblings

FORMAT = 1
_PACKAGES = ("owl2dl", "owl2dl.normalise", "owl2dl.skolem", "owl2dl.ddlog", "owl2dl.rewrite")


class Cache:
    def __init__(self, folder: Path, catalog: Path | None = None) -> None:
        make_folder(folder)
        self._folder = folder
        self._catalog = catalog
        folders = [path for name in _PACKAGES for path in getattr(find_spec(name), "submodule_search_locations", ())]
        self._program = _digest(sorted({path for one in folders for path in Path(one).rglob("*.py")}))

    def read(self, entry: Entry, task: str) -> dict[str, Any] | None:
        try:
            stored = json.loads(self._file(entry, task).read_bytes())
            if stored["format"] != FORMAT or stored["main"] != self.snapshot(entry):
                return None
            return dict(stored["figures"]) if stored["others"] == _others(entry, stored["figures"]) else None
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def snapshot(self, entry: Entry) -> str:
        """Taken before a run, so that an edit in the meantime counts as a change."""
        return self._program + _digest([entry.path, entry.path.parent / CATALOG_NAME, *filter(None, [self._catalog])])

    def write(self, entry: Entry, task: str, figures: dict[str, Any], snapshot: str) -> None:
        stored = {"format": FORMAT, "main": snapshot, "others": _others(entry, figures), "figures": figures}
        write_text(self._file(entry, task), json.dumps(stored))

    def _file(self, entry: Entry, task: str) -> Path:
        key = json.dumps([entry.name, os.path.abspath(entry.path), entry.sha256, task])
        return self._folder / f"{hashlib.sha256(key.encode()).hexdigest()[:32]}.json"


def _others(entry: Entry, figures: dict[str, Any]) -> str:
    """The imports that were read. Where one was missing or loading failed, any file nearby might mend that."""
    digest = _digest(map(Path, figures.get("documents", ())))
    if figures.get("missing_imports", True):
        for path in Siblings(entry.path.parent, open_source).files:
            state = path.stat()
            digest = hashlib.sha256(f"{digest} {path.name!a} {state.st_size} {state.st_mtime_ns}".encode()).hexdigest()
    return digest


def _digest(paths: Iterable[Path]) -> str:
    digest = hashlib.sha256()
    for path in paths:
        try:
            with path.open("rb") as stream:
                digest.update(hashlib.file_digest(stream, "sha256").digest())
        except OSError:
            digest.update(b"unreadable")
    return digest.hexdigest()
