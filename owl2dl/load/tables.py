"""Tables of triples: Parquet, Arrow and CSV files, and data frames. Neither pandas nor polars is imported."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import Any

from owl2dl.errors import InputError
from owl2dl.load.in_memory import is_from

TABLE = "<table>"
COLUMNS = ("s", "p", "o")
HINT = (
    'A table has the columns s, p and o, with terms as in N-Triples: <http://example.org/a>, _:b, "text", "chat"@fr. '
    "An http, https or urn IRI may go without its brackets."
)
_BEGINNINGS = {
    "parquet": re.compile(b"PAR1"),
    "arrow": re.compile(b"ARROW1"),
    "csv": re.compile(rb'(?:\xef\xbb\xbf)?"?s"?,"?p"?,"?o"?(?:\r?\n|\Z)'),
}


def is_table(source: object) -> bool:
    return is_from(source, "pandas") or is_from(source, "polars") or hasattr(source, "__arrow_c_stream__")


def table_format(path: Path) -> str | None:
    """By content: "parquet", also for a folder as Spark writes one; "arrow"; or "csv", which has the header s,p,o."""
    try:
        if os.path.isdir(path):
            return "parquet" if parquet_files(path) else None
        if os.path.isfile(path):
            with path.open("rb") as stream:
                head = stream.read(32)
            return next((name for name, beginning in _BEGINNINGS.items() if beginning.match(head)), None)
    except OSError:
        # Reading it as text will give the message.
        pass
    return None


def parquet_files(path: Path) -> list[Path]:
    return sorted(path.glob("[!._]*.parquet")) if os.path.isdir(path) else [path]


def write_parquet(source: Any, file: Path, name: str) -> None:
    """The source is a table in memory, or the path of an Arrow file."""
    import pyarrow
    import pyarrow.feather
    import pyarrow.parquet

    try:
        if isinstance(source, Path):
            table = pyarrow.feather.read_table(source)
        elif is_from(source, "pandas"):
            wanted = [column for column in source.columns if str(column).lower() in COLUMNS]
            columns = wanted if len(wanted) == len(COLUMNS) else source.columns
            table = pyarrow.table({str(column): _cells(source[column]) for column in columns})
        else:
            table = source.lazy().collect().to_arrow() if is_from(source, "polars") else pyarrow.table(source)
        pyarrow.parquet.write_table(table, file, compression="none", write_statistics=False)
    except (pyarrow.ArrowException, ValueError, TypeError, AttributeError) as error:
        raise InputError(f"cannot read the table: {error}", file=name, hint=HINT) from None


def _cells(column: Any) -> Any:
    """rdflib's terms are strings too, and as such a literal would look like an IRI."""
    samples = {type(cell): cell for cell in column} if column.dtype == object else {}
    if not any(is_from(cell, "rdflib") for cell in samples.values()):
        return column
    from owl2dl.load.syntaxes.rdf.rdflib_bridge import spelt_term

    return [spelt_term(cell) if is_from(cell, "rdflib") else cell for cell in column]
