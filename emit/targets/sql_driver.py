"""The part of the SQL target that talks to the user's DuckDB. The target embeds this file."""

from __future__ import annotations

import argparse
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import duckdb

from owl2dl.sql.job import Job, run_job

_LINE = re.compile(r'\s*(<[^\s>]*>|_:\S+)\s*(<[^\s>]*>)\s*(<[^\s>]*>|_:\S*[^\s.]|"(?:[^"\\]|\\.)*"\S*?)\s*\.\s*(#.*)?')
_STRING = "^^<http://www.w3.org/2001/XMLSchema#string>"


class DuckTables:
    """Temporary tables, which go when the connection closes."""

    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self.connection = connection

    def define(self, name: str, select: str, *parameters: str) -> None:
        self.connection.execute(f"CREATE OR REPLACE TEMP TABLE {name} AS {select}", parameters)

    def append(self, name: str, table: str) -> None:
        self.connection.execute(f"INSERT INTO {name} SELECT * FROM {table}")

    def rows(self, select: str) -> list[Any]:
        return self.connection.execute(select).fetchall()

    def numbers(self, name: str, columns: Sequence[str], rows: Sequence[Sequence[int]]) -> None:
        self.texts(name, columns, rows, columns)

    def texts(
        self, name: str, columns: Sequence[str], rows: Sequence[Sequence[Any]], numeric: Sequence[str] = ("p", "sort")
    ) -> None:
        cells = ", ".join(f"cells[{i}]{'::INTEGER' * (c in numeric)} AS {c}" for i, c in enumerate(columns, 1))
        lines = "SELECT string_split(line, chr(0)) AS cells FROM unnest(string_split(?, chr(10))) t(line)"
        text = "\n".join("\0".join(map(str, row)) for row in rows)
        self.define(name, f"SELECT {cells} FROM ({lines} WHERE line <> '')", text)

    def compute(self, name: str, select: str, function: Callable[..., str]) -> None:
        rows = self.rows(select)
        columns = [column[0] for column in self.connection.description]
        self.texts(name, [*columns, "result"], [(*row, function(*row)) for row in rows])


def run_on(job: Job, connection: duckdb.DuckDBPyConnection, source: str, target: str) -> bool:
    """Fill the table `target` with the triples that follow from those of `source`. False on a contradiction.

    The check's tables, such as `unsure`, have the name of any other target than `entailed` before their own.
    """
    with connection.cursor() as cursor:
        tables = DuckTables(cursor)
        tables.define("triple", f"SELECT DISTINCT s::TEXT AS s, p::TEXT AS p, o::TEXT AS o FROM {source}")
        queries, clash, _ = run_job(job, tables, lambda _: None)
        for name, query in queries.items():
            table = target if name == "entailed" else _table(name, target)
            cursor.execute(f"CREATE OR REPLACE TABLE {table} AS FROM ({query}) WHERE {clash is None} ORDER BY ALL")
    return clash is None


def _table(output: str, target: str) -> str:
    return output if target == "entailed" else f"{target}_{output}"


def _report(job: Job, connection: duckdb.DuckDBPyConnection, folder: str | None) -> None:
    """Say what the check found, and write its tables to the folder if there is one."""
    if "unsure" in job.outputs and (unsure := [name for (name,) in connection.execute("FROM unsure").fetchall()]):
        print(f"facts may be missing for {len(unsure)} predicates, such as {unsure[0]}", file=sys.stderr)
    if folder is not None:
        Path(folder).mkdir(parents=True, exist_ok=True)
        for name in job.outputs:
            rows = connection.execute(f"FROM {name}").fetchall()
            Path(folder, f"{name}.csv").write_bytes("".join("\t".join(row) + "\n" for row in rows).encode())


def _read_triples(paths: Sequence[str]) -> Iterator[tuple[str, ...]]:
    for number, path in enumerate(paths):
        with open(path, encoding="utf-8") as lines:
            for position, line in enumerate(lines, 1):
                if match := _LINE.fullmatch(line.rstrip()):
                    terms = (match[1], match[2], match[3].removesuffix(_STRING))
                    yield tuple(f"_:d{number}n{term[2:]}" if term[0] == "_" else term for term in terms)
                elif line.strip() and not line.lstrip().startswith("#"):
                    raise ValueError(f"{path}:{position}: this is not N-Triples")


def command_line(job: Job) -> int:
    parser = argparse.ArgumentParser(description="Derive the triples that follow. Exit status 4 means a contradiction.")
    parser.add_argument("data", nargs="*", help="N-Triples files; the new triples go to standard output")
    parser.add_argument("--database", help="or a DuckDB file, in which to fill the table `entailed`")
    parser.add_argument("--table", default="triple", help="its table or view with the columns s, p and o")
    parser.add_argument("--results", metavar="FOLDER", help="where to write what the check of completeness finds")
    options = parser.parse_args()
    if options.database and options.data:
        parser.error("give either files or --database")
    try:
        with duckdb.connect(options.database or ":memory:", config={"disabled_optimizers": "join_order"}) as connection:
            if not options.database:
                DuckTables(connection).texts("lines", "spo", list(_read_triples(options.data)), ())
                connection.execute(f"CREATE TABLE {options.table} AS SELECT * FROM lines")
            if not run_on(job, connection, options.table, "entailed"):
                print("inconsistent", file=sys.stderr)
                return 4
            _report(job, connection, options.results)
            if not options.database:
                connection.execute("SELECT concat_ws(' ', s, p, o, '.') || chr(10) FROM entailed")
                while batch := connection.fetchmany(10_000):
                    sys.stdout.buffer.write("".join(line for (line,) in batch).encode())
    except (OSError, ValueError, duckdb.Error) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except ImportError:
        print("error: these rules compare data values, which needs the owl2dl package", file=sys.stderr)
        return 2
    return 0
