"""Writing triples from DuckDB in each RDF syntax, and as tables with the columns s, p and o."""

from __future__ import annotations

import shutil
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import BinaryIO

from owl2dl.errors import OutputError
from owl2dl.files import replacing
from owl2dl.run.formats import Format
from owl2dl.run.horn.database import Database, quoted
from owl2dl.run.horn.dataset import sorted_by_text

MANY_TRIPLES = 700_000
"""From this many on, the time to import pyarrow is well spent."""
_AS_ROWS = "st.text AS s, pt.text AS p, ot.text AS o"
_PLAINLY = "USE_TMP_FILE false, PRESERVE_ORDER true"


def write_triples(
    database: Database, triples: str, out: Path | BinaryIO, format: Format, prefixes: Mapping[str, str], scratch: Path
) -> None:
    """Write the result of the query `triples`. A file is replaced only once all of it is written."""
    if format == Format.RDFXML:
        _check_fits_xml(database, triples)
    copy = _COPIERS.get(format)
    if isinstance(out, Path):
        with replacing(out) as draft:
            if copy and draft.is_file():
                copy(database, triples, draft)
            else:
                with draft.open("wb") as stream:
                    write_triples(database, triples, stream, format, prefixes, scratch)
        return
    with TemporaryDirectory(dir=scratch) as folder:
        file = Path(folder, "triples")
        if copy:
            copy(database, triples, file)
            with file.open("rb") as source:
                shutil.copyfileobj(source, out)
        else:
            copy_as_ntriples(database, triples, file)
            _convert(file, out, format, prefixes)


def as_rows(triples: str) -> str:
    """A query for the table of these triples, with terms as N-Triples writes them."""
    return sorted_by_text(triples, _AS_ROWS)


def copy_as_ntriples(database: Database, triples: str, file: Path) -> None:
    if not database.has_memory_limit and database.rows(f"SELECT count(*) FROM ({triples})")[0][0] >= MANY_TRIPLES:
        _write_with_arrow(database, triples, file)
        return
    lines = sorted_by_text(triples, "concat(st.text, ' ', pt.text, ' ', ot.text, ' .')")
    options = "FORMAT csv, HEADER false, QUOTE '', ESCAPE '', DELIMITER '\t', COMPRESSION none"
    database.execute(f"COPY ({lines}) TO {quoted(file.absolute())} ({options}, {_PLAINLY})")


def _write_with_arrow(database: Database, triples: str, file: Path) -> None:
    """Sorts numbers and not lines, and is more than twice as fast. But it holds every term's text in memory."""
    import pyarrow
    from pyarrow import compute

    with database.batches("SELECT text FROM term ORDER BY text") as batches:
        texts = batches.read_all().column(0).cast(pyarrow.large_string()).combine_chunks()
    end, space = (pyarrow.scalar(text, pyarrow.large_string()) for text in (".\n", " "))
    with (
        database.batches(sorted_by_text(triples, "st.place, pt.place, ot.place")) as batches,
        file.open("wb") as stream,
    ):
        for batch in batches:
            lines = compute.binary_join_element_wise(*map(texts.take, batch.columns), end, space)
            stream.write(lines.buffers()[2][: compute.sum(compute.binary_length(lines), min_count=0).as_py()])


def _copy_as_csv(database: Database, triples: str, file: Path) -> None:
    """No term starts as a spreadsheet's formula does: a literal keeps its quotation marks."""
    options = "FORMAT csv, HEADER true, COMPRESSION none"
    database.execute(f"COPY ({as_rows(triples)}) TO {quoted(file.absolute())} ({options}, {_PLAINLY})")


def _copy_as_parquet(database: Database, triples: str, file: Path) -> None:
    database.execute(f"COPY ({as_rows(triples)}) TO {quoted(file.absolute())} (FORMAT parquet, {_PLAINLY})")


def _copy_as_arrow(database: Database, triples: str, file: Path) -> None:
    import pyarrow

    with database.batches(as_rows(triples)) as batches, pyarrow.ipc.new_file(str(file), batches.schema) as writer:
        for batch in batches:
            writer.write_batch(batch)


_COPIERS = {
    Format.NTRIPLES: copy_as_ntriples,
    Format.NQUADS: copy_as_ntriples,
    Format.CSV: _copy_as_csv,
    Format.PARQUET: _copy_as_parquet,
    Format.ARROW: _copy_as_arrow,
}


def _check_fits_xml(database: Database, triples: str) -> None:
    """A property has to end in an XML name, and XML has no way to write most control characters."""
    for column, condition in (
        ("p", r"NOT regexp_matches(text, '[\pL_][\pL\pN_.-]*>$')"),
        ("o", r"regexp_matches(replace(text, '\\', ''), '\\(?:[bf]|u00[01]|uFFF[EF])')"),
    ):
        select = f"SELECT text FROM term SEMI JOIN ({triples}) ON id = {column} WHERE {condition} ORDER BY id LIMIT 1"
        for (term,) in database.rows(select):
            raise OutputError(f"RDF/XML cannot hold {term[:100]}", hint="Choose another --format.")


def _convert(lines: Path, out: BinaryIO, format: Format, prefixes: Mapping[str, str]) -> None:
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
