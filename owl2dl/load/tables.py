"""Tables of triples: Parquet files, Arrow tables and data frames. Neither pandas nor polars is imported."""

from __future__ import annotations

import os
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


def is_table(source: object) -> bool:
    return is_from(source, "pandas") or is_from(source, "polars") or hasattr(source, "__arrow_c_stream__")


def parquet_files(path: Path) -> list[Path]:
    """The file if it is Parquet, or those of a folder as Spark writes one. Otherwise none."""
    try:
        if os.path.isdir(path):
            return sorted(path.glob("[!._]*.parquet"))
        if os.path.isfile(path):
            with path.open("rb") as stream:
                return [path] if stream.read(4) == b"PAR1" else []
    except OSError:
        # Reading it as text will give the message.
        pass
    return []


def write_parquet(source: Any, file: Path) -> None:
    import pyarrow
    import pyarrow.parquet

    try:
        if is_from(source, "pandas"):
            wanted = [column for column in source.columns if str(column).lower() in COLUMNS]
            columns = wanted if len(wanted) == len(COLUMNS) else source.columns
            table = pyarrow.table({str(column): _cells(source[column]) for column in columns})
        else:
            table = source.lazy().collect().to_arrow() if is_from(source, "polars") else pyarrow.table(source)
        pyarrow.parquet.write_table(table, file, compression="none", write_statistics=False)
    except (pyarrow.ArrowException, ValueError, TypeError, AttributeError) as error:
        raise InputError(f"cannot read the table: {error}", file=TABLE, hint=HINT) from None


def _cells(column: Any) -> Any:
    """rdflib's terms are strings too, and as such a literal would look like an IRI."""
    samples = {type(cell): cell for cell in column} if column.dtype == object else {}
    if not any(is_from(cell, "rdflib") for cell in samples.values()):
        return column
    from owl2dl.load.syntaxes.rdf.rdflib_bridge import spelt_term

    return [spelt_term(cell) if is_from(cell, "rdflib") else cell for cell in column]
