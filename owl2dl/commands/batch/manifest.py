"""Which ontologies a batch covers."""

from __future__ import annotations

import codecs
import csv
import io
import os
import re
from collections import Counter
from contextlib import suppress
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from owl2dl.errors import InputError

_ONTOLOGY = re.compile(r"\.(?:(?:owl|owx|ofn|omn|obo|rdf|ttl|nt|jsonld)(?:\.(?:gz|bz2|xz))?|zip)$", re.IGNORECASE)
_COLUMNS = "A manifest is a TSV or CSV file. Its header names the columns, of which `name` and `main_file` are needed."
_SEPARATORS = "\t,;| "
_MOST_TITLE_LINES = 50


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
            Entry(row["name"], _located(row["main_file"], root or source.parent), row.get("sha256") or "")
            for row in rows
        ]
    if not entries:
        raise InputError("there is no ontology here", file=source, hint="Give a folder of ontologies, or a manifest.")
    name, uses = Counter(entry.name for entry in entries).most_common(1)[0]
    if uses > 1:
        raise InputError(f"{uses} ontologies are called {name}", file=source, hint="Give each a name of its own.")
    return entries


def _located(name: str, root: Path) -> Path:
    """A manifest from Windows has backslashes between its folders."""
    return root / name if os.path.exists(root / name) else root / name.replace("\\", "/")


def read_manifest(path: Path, *needed: str) -> list[dict[str, str]]:
    """The rows by column, however a spreadsheet or R saved them. Titles and empty lines are skipped."""
    lines = io.StringIO(_text_of(path), newline="").readlines()
    start, separator, columns = _header(lines, needed, path)
    reader = csv.reader(lines[start + 1 :], delimiter=separator, skipinitialspace=True, strict=True)
    rows: list[dict[str, str]] = []
    try:
        for cells in reader:
            line, cells = start + 1 + reader.line_num, [cell.strip() for cell in cells]
            if not any(cells) or list(map(_column, cells)) == columns:
                continue
            # R writes each row's number in front, under no heading.
            if len(cells) == len(columns) + 1 and cells[0] == str(len(rows) + 1) and cells[-1]:
                cells = cells[1:]
            if any(cells[len(columns) :]):
                raise InputError("this row has more cells than the header", file=path, line=line, hint=_COLUMNS)
            row = dict(zip_longest(columns, cells[: len(columns)], fillvalue=""))
            if empty := [column for column in needed if not row[column] or "\0" in row[column]]:
                if cells[0].startswith("#"):
                    continue
                raise InputError(f"this row has no usable `{empty[0]}`", file=path, line=line, hint=_COLUMNS)
            rows.append({column: "" if cell == "NA" and column not in needed else cell for column, cell in row.items()})
    except csv.Error as error:
        hint = "A cell that starts with a quote must end with one, and a quote inside it is doubled."
        raise InputError(
            f"cannot read this row: {error}", file=path, line=start + 1 + reader.line_num, hint=hint
        ) from None
    return rows


def _text_of(path: Path) -> str:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read: {error.strerror}", file=path) from None
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif b"\0" in content[:2]:
        encodings = ["utf-16-le" if content[0] else "utf-16-be"]
    else:
        encodings = ["utf-8-sig", "cp1252"]
    for encoding in encodings:
        with suppress(UnicodeDecodeError):
            return content.decode(encoding).removesuffix("\x1a")
    raise InputError("this is not a manifest in UTF-8", file=path, hint=_COLUMNS)


def _header(lines: list[str], needed: tuple[str, ...], path: Path) -> tuple[int, str, list[str]]:
    """The first line that names the needed columns: its position, its separator and its columns."""
    seen: set[str] = set()
    for position, line in enumerate(lines[:_MOST_TITLE_LINES]):
        for separator in _SEPARATORS:
            with suppress(csv.Error):
                columns = list(map(_column, next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])))
                if twice := [column for column in needed if columns.count(column) > 1]:
                    raise InputError(f"two columns are called `{twice[0]}`", file=path, line=position + 1)
                if set(needed) <= set(columns):
                    return position, separator, columns
                seen.update(columns)
    absent = next((column for column in needed if column not in seen), needed[-1])
    raise InputError(f"there is no column `{absent}`", file=path, line=1, hint=_COLUMNS)


def _column(heading: str) -> str:
    """
    >>> _column(" Main File "), _column("main.file")
    ('main_file', 'main_file')
    """
    return re.sub(r"[\s.-]+", "_", heading.strip().lower())


def _ontology_files(folder: Path) -> list[Path]:
    found: list[Path] = []
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(".")]
        found += (Path(parent, name) for name in names if _ONTOLOGY.search(name) and not name.startswith("."))
    return sorted(found)
