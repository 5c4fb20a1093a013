"""Writing triples from DuckDB in each RDF syntax."""

from __future__ import annotations

import shutil
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import BinaryIO

from owl2dl.errors import OutputError, UsageError
from owl2dl.files import replacing
from owl2dl.run.horn.database import Database, quoted
from owl2dl.run.horn.dataset import spelled_out

FORMATS = ("ntriples", "turtle", "rdfxml", "jsonld", "nquads")


def write_triples(
    database: Database, triples: str, out: Path | BinaryIO, format: str, prefixes: Mapping[str, str], scratch: Path
) -> None:
    """Write the result of the query `triples`. A file is replaced only once all of it is written."""
    if format not in FORMATS:
        raise UsageError(f"there is no output format {format!r}", hint=f"Choose from {', '.join(FORMATS)}.")
    if format == "rdfxml":
        _check_fits_xml(database, triples)
    is_lines = format in ("ntriples", "nquads")
    if isinstance(out, Path):
        with replacing(out) as draft:
            if is_lines and draft.is_file():
                copy_as_ntriples(database, triples, draft)
            else:
                with draft.open("wb") as stream:
                    write_triples(database, triples, stream, format, prefixes, scratch)
        return
    with TemporaryDirectory(dir=scratch) as folder:
        lines = Path(folder, "triples.nt")
        copy_as_ntriples(database, triples, lines)
        if is_lines:
            with lines.open("rb") as source:
                shutil.copyfileobj(source, out)
        else:
            _convert(lines, out, format, prefixes)


def copy_as_ntriples(database: Database, triples: str, file: Path) -> None:
    lines = spelled_out(triples, "concat(st.text, ' ', pt.text, ' ', ot.text, ' .')")
    options = "FORMAT csv, HEADER false, QUOTE '', ESCAPE '', DELIMITER '\t', COMPRESSION none, USE_TMP_FILE false"
    database.execute(f"COPY ({lines}) TO {quoted(file.absolute())} ({options}, PRESERVE_ORDER true)")


def _check_fits_xml(database: Database, triples: str) -> None:
    """A property has to end in an XML name, and XML has no way to write most control characters."""
    for column, condition in (
        ("p", r"NOT regexp_matches(text, '[\pL_][\pL\pN_.-]*>$')"),
        ("o", r"regexp_matches(replace(text, '\\', ''), '\\(?:[bf]|u00[01]|uFFF[EF])')"),
    ):
        select = f"SELECT text FROM term SEMI JOIN ({triples}) ON id = {column} WHERE {condition} ORDER BY id LIMIT 1"
        for (term,) in database.rows(select):
            raise OutputError(f"RDF/XML cannot hold {term[:100]}", hint="Choose another --format.")


def _convert(lines: Path, out: BinaryIO, format: str, prefixes: Mapping[str, str]) -> None:
    import pyoxigraph
    from pyoxigraph import RdfFormat

    syntax = {"turtle": RdfFormat.TURTLE, "rdfxml": RdfFormat.RDF_XML, "jsonld": RdfFormat.JSON_LD}[format]
    usable = {}
    for prefix, iri in sorted(prefixes.items()):
        name = prefix.removesuffix(":")
        try:
            pyoxigraph.NamedNode(iri)
        except ValueError:
            continue
        if name.isascii() and name.isalnum() and name[0].isalpha() and not name.lower().startswith("xml"):
            usable[name] = iri
    triples = pyoxigraph.parse(path=lines, format=RdfFormat.N_TRIPLES, lenient=True)
    try:
        pyoxigraph.serialize(triples, out, syntax, prefixes=usable if format == "turtle" else None)
    except (OSError, ValueError) as error:
        if isinstance(error, OSError) and error.errno:
            raise
        raise OutputError(f"cannot write these triples as {syntax.name}: {error}", hint="Use N-Triples.") from None
