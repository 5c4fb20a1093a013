"""A DuckDB connection as the engine uses it: tables by name, in a schema of their own."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any

import duckdb

from owl2dl.errors import LimitError, OutputError, UsageError

_BATCH = 50_000
_SCHEMAS = count()


def quoted(text: object) -> str:
    return "'" + str(text).replace("'", "''") + "'"


@contextmanager
def _reporting() -> Iterator[None]:
    try:
        yield
    except duckdb.OutOfMemoryException:
        hint = "Raise --memory-limit, or make room in the folder that TMPDIR names."
        raise LimitError("the engine ran out of memory or of space to spill to", hint=hint) from None
    except duckdb.IOException as error:
        raise OutputError(str(error).splitlines()[0], hint="Check that the disk has room.") from None
    except RuntimeError as error:
        if "interrupted" in str(error).lower():
            raise KeyboardInterrupt from None
        raise


class Database:
    def __init__(self, connection: duckdb.DuckDBPyConnection, schema: str = "main", *, has_memory_limit: bool) -> None:
        self._connection = connection
        self.schema = schema
        self.has_memory_limit = has_memory_limit
        connection.execute(f"SET search_path = '{schema},main'")

    @classmethod
    def open(cls, scratch: Path, memory_limit: str | None) -> Database:
        connection = duckdb.connect(
            config={
                "temp_directory": str(scratch / "spill"),
                "autoinstall_known_extensions": False,
                "autoload_known_extensions": False,
                "preserve_insertion_order": False,
            }
        )
        connection.execute("SET enable_progress_bar = false")
        # Older versions lack some optimisers, and refuse their names.
        known = {name for (name,) in connection.execute("SELECT name FROM duckdb_optimizers()").fetchall()}
        unwanted = ",".join(sorted(known & {"join_order", "common_subplan"}))
        connection.execute(f"SET disabled_optimizers = '{unwanted}'")
        if memory_limit is not None:
            try:
                connection.execute(f"SET memory_limit = {quoted(memory_limit)}")
            except duckdb.Error:
                connection.close()
                raise UsageError(f"{memory_limit!r} is not an amount of memory", hint="Write it as 2GB.") from None
        return cls(connection, has_memory_limit=memory_limit is not None)

    def branch(self) -> Database:
        """A view of the same tables, in which new ones go to a fresh schema."""
        schema = f"run{next(_SCHEMAS)}"
        self.execute(f"CREATE SCHEMA {schema}")
        return Database(self._connection.cursor(), schema, has_memory_limit=self.has_memory_limit)

    def drop_branches(self) -> None:
        """Give back the room of every branch made so far."""
        for (schema,) in self.rows("SELECT schema_name FROM duckdb_schemas() WHERE prefix(schema_name, 'run')"):
            self.execute(f"DROP SCHEMA {schema} CASCADE")

    def close(self) -> None:
        self._connection.close()

    def execute(self, statement: str, *parameters: object) -> None:
        with _reporting():
            self._connection.execute(statement, parameters)

    def rows(self, select: str, *parameters: object) -> list[Any]:
        with _reporting():
            return self._connection.execute(select, parameters).fetchall()

    def stream(self, select: str) -> Iterator[Any]:
        """The rows, a batch at a time. Other queries may run meanwhile."""
        with _reporting(), self._connection.cursor() as cursor:
            cursor.execute(f"SET search_path = '{self.schema},main'")
            cursor.execute(select)
            while batch := cursor.fetchmany(_BATCH):
                yield from batch

    @contextmanager
    def batches(self, select: str) -> Iterator[Any]:
        """The rows as an Arrow reader."""
        with _reporting(), self._connection.cursor() as cursor:
            cursor.execute(f"SET search_path = '{self.schema},main'")
            rows: Any = cursor.sql(select)
            # DuckDB 1.5 renamed the method.
            yield (rows.to_arrow_reader if hasattr(type(rows), "to_arrow_reader") else rows.fetch_arrow_reader)(_BATCH)

    def define(self, name: str, select: str, *parameters: object) -> None:
        self.execute(f"CREATE OR REPLACE TABLE {name} AS {select}", *parameters)

    def append(self, name: str, table: str) -> None:
        self.execute(f"INSERT INTO {name} SELECT * FROM {table}")

    def numbers(self, name: str, columns: Sequence[str], rows: Iterable[Sequence[int]]) -> None:
        # One text goes in far faster than a list of Python values.
        template = ",".join(["%d"] * len(columns))
        cells = ", ".join(f"cells[{i + 1}]::INTEGER AS {column}" for i, column in enumerate(columns))
        lines = "SELECT string_split(line, ',') AS cells FROM unnest(string_split(?, ';')) t(line) WHERE line <> ''"
        self.define(name, f"SELECT {cells} FROM ({lines})", ";".join([template % tuple(row) for row in rows]))

    def terms(self, name: str, terms: Iterable[str]) -> None:
        """A table with the one column `text`. An N-Triples term holds no line break."""
        select = "SELECT text FROM unnest(string_split(?, chr(10))) t(text) WHERE text <> ''"
        self.define(name, select, "\n".join(terms))
