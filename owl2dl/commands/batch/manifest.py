"""Which ontologies a batch covers."""

from __future__ import annotations

import csv
import os
import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from owl2dl.errors import InputError

_ONTOLOGY = re.compile(r"\.(?:(?:owl|owx|ofn|omn|obo|rdf|ttl|nt|jsonld)(?:\.(?:gz|bz2|xz))?|zip)$", re.IGNORECASE)
_COLUMNS = "A manifest is tab-separated. Its first line names the columns, of which `name` and `main_file` are needed."


class Entry(NamedTuple):
    name: str
    path: Path
    sha256: str = ""


def entries_of(source: Path, root: Path | None = None) -> list[Entry]:
    """Those of a manifest, whose paths start at `root` or else at its folder; or the ontology files under a folder."""
    if source.is_dir():
        entries = [Entry(path.relative_to(source).as_posix(), path) for path in _ontology_files(source)]
    else:
        rows = read_manifest(source, "name", "main_file")
        entries = [
            Entry(row["name"], (root or source.parent) / row["main_file"], row.get("sha256") or "") for row in rows
        ]
    if not entries:
        raise InputError("there is no ontology here", file=source, hint="Give a folder of ontologies, or a manifest.")
    name, uses = Counter(entry.name for entry in entries).most_common(1)[0]
    if uses > 1:
        raise InputError(f"{uses} ontologies are called {name}", file=source, hint="Give each a name of its own.")
    return entries


def read_manifest(path: Path, *needed: str) -> list[dict[str, str]]:
    try:
        with path.open(encoding="utf-8-sig", newline="") as stream:
            reader = csv.DictReader(stream, delimiter="\t", quoting=csv.QUOTE_NONE)
            if absent := [column for column in needed if column not in (reader.fieldnames or ())]:
                raise InputError(f"there is no column `{absent[0]}`", file=path, line=1, hint=_COLUMNS)
            rows = []
            for row in reader:
                if empty := [column for column in needed if not row[column] or "\0" in row[column]]:
                    raise InputError(f"this row has no usable `{empty[0]}`", file=path, line=reader.line_num)
                rows.append(row)
    except OSError as error:
        raise InputError(f"cannot read: {error.strerror}", file=path) from None
    except (UnicodeDecodeError, csv.Error):
        raise InputError("this is not a manifest in UTF-8", file=path, hint=_COLUMNS) from None
    return rows


def _ontology_files(folder: Path) -> list[Path]:
    found: list[Path] = []
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(".")]
        found += (Path(parent, name) for name in names if _ONTOLOGY.search(name) and not name.startswith("."))
    return sorted(found)
