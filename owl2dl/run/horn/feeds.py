"""Each source of data as a query for its triples, spelt as in N-Triples.

A source is first taken on trust, since checking the distinct terms afterwards costs far less than checking every line.
"""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import duckdb

from owl2dl.errors import InputError, UsageError
from owl2dl.load import tables
from owl2dl.load.bytes.unpacking import chunks
from owl2dl.load.data import STANDARD_INPUT, Conversion, convert
from owl2dl.load.in_memory import is_graph, statements_of
from owl2dl.load.syntaxes.rdf.triples import renamed, spelt
from owl2dl.run.horn.database import Database, quoted
from owl2dl.signature import XSD

_FIRST_LINE = re.compile(rb"(?:#[^\n]*\n|\n)*[<_][^ \n]+ <[^ \n]+ [^\n]+ \.\n")
_LONGEST_LINE = 2_000_000
_BARE_IRI = r"(?:https?://|urn:)[^\s<>\"]*"
_ONE_TERM = r"(?s)<[^<>]*>|_:[^\s<>\"#]+|\"(?:[^\"\\]|\\.)*\"(?:@[\w-]+|\^\^<[^<>]*>)?|<<\( [^\n]* \)>>"
_CSV = """header = true, all_varchar = true, delim = ',', quote = '"', escape = '"', hive_partitioning = false"""
_DATATYPES = {"INT": "integer", "DECIMAL": "decimal", "DOUBLE": "double", "FLOAT": "float", "BOOLEAN": "boolean"}


@dataclass
class Feed:
    number: int
    name: str
    path: Path | None = None
    lines: Path | None = None
    """A file of N-Triples, unless there is a `select`."""
    select: str = ""
    trusted: bool = False
    """Whether the terms are still to be checked."""
    own_labels: bool = False
    """Whether the blank nodes still have the source's labels, which another source may use too."""
    found: Conversion = field(default_factory=Conversion)
    held: frozenset[str] = frozenset()
    """The ontologies that a graph in memory holds."""
    nodes: dict[str, Any] = field(default_factory=dict)
    """The blank nodes of an rdflib graph, by their labels here."""


class Feeder:
    def __init__(self, database: Database, folder: Path, *, skip_bad_lines: bool) -> None:
        self._database = database
        self._folder = folder
        self._skip = skip_bad_lines

    def open(self, source: Any, number: int) -> Feed:
        copy = self._folder / f"{number}.nt"
        if is_graph(source):
            return _graph_feed(source, number, copy)
        if tables.is_table(source):
            return self._arrow_feed(Feed(number, tables.TABLE), source)
        if source is not None and not isinstance(source, str | os.PathLike):
            hint = "Pass paths, rdflib Graphs, Arrow tables or data frames, each as an argument of its own."
            raise UsageError(f"cannot read data from a {type(source).__name__}", hint=hint)
        path = None if source is None else Path(source)
        feed = Feed(number, str(path or STANDARD_INPUT), path, copy)
        match path and tables.table_format(path):
            case "parquet" if path:
                return self._table_feed(feed, _parquet(tables.parquet_files(path)))
            case "arrow":
                return self._arrow_feed(feed, path)
            case "csv" if path:
                return self._table_feed(feed, f"read_csv({_patterns([path])}, {_CSV})")
        # A pipe cannot be read again.
        feed.trusted = bool(path and os.path.isfile(path))
        feed.own_labels = bool(path and feed.trusted and _unpack_if_ntriples(path, copy))
        if not feed.own_labels:
            feed.found = convert(path, copy, number, trusting=feed.trusted, skip_bad_lines=self._skip)
        return feed

    def check(self, feed: Feed) -> None:
        """Read a trusted source again, with every check and repair."""
        source = self._table_as_lines(feed) if feed.select else feed.path
        feed.lines = self._folder / f"{feed.number}-checked.nt"
        feed.found = convert(source, feed.lines, feed.number, name=feed.name, skip_bad_lines=self._skip)
        feed.select, feed.trusted, feed.own_labels = "", False, False

    def _arrow_feed(self, feed: Feed, source: Any) -> Feed:
        file = self._folder / f"{feed.number}.parquet"
        tables.write_parquet(source, file, feed.name)
        return self._table_feed(feed, _parquet([file]))

    def _table_feed(self, feed: Feed, table: str) -> Feed:
        try:
            types = {name.lower(): kind for name, kind, *_ in self._database.rows(f"DESCRIBE SELECT * FROM {table}")}
        except duckdb.Error as error:
            raise InputError(f"cannot read the table: {str(error).splitlines()[0]}", file=feed.name) from None
        if not types.keys() >= set(tables.COLUMNS):
            raise InputError(f"the table has the columns {', '.join(types)[:200]}", file=feed.name, hint=tables.HINT)
        columns = ", ".join(f"coalesce({_term(column, types[column])}, '') AS {column}" for column in tables.COLUMNS)
        feed.select, feed.lines = f"SELECT {columns} FROM {table}", None
        feed.trusted = feed.own_labels = True
        return feed

    def _table_as_lines(self, feed: Feed) -> Path:
        """Row n is line n. A row with a cell that is not one term becomes a line that is no triple."""
        text = "replace(replace(concat_ws(' ', s, p, o, '.'), chr(10), '\\n'), chr(13), '\\r')"
        whole = " AND ".join(f"regexp_full_match({column}, {quoted(_ONE_TERM)})" for column in tables.COLUMNS)
        file = self._folder / f"{feed.number}-rows.nt"
        try:
            with file.open("w", encoding="utf-8", newline="") as stream:
                rows = self._database.stream(
                    f"SELECT {text}, {whole} FROM ({feed.select}) ORDER BY row_number() OVER ()"
                )
                for number, (line, is_whole) in enumerate(rows, 1):
                    if not is_whole and not self._skip:
                        raise InputError(f"row {number} is no triple: {line[:200]!r}", file=feed.name, hint=tables.HINT)
                    stream.write(f"{line}\n" if is_whole else f"(no triple) {line}\n")
        except duckdb.Error as error:
            raise InputError(f"cannot read the table: {str(error).splitlines()[0]}", file=feed.name) from None
        return file


def _parquet(files: Sequence[Path]) -> str:
    return f"read_parquet({_patterns(files)}, hive_partitioning = false)"


def _term(column: str, sql_type: str) -> str:
    """A column of numbers or booleans holds literals of that type."""
    text = f"{column}::TEXT"
    if datatype := next(
        (name for word, name in _DATATYPES.items() if re.fullmatch(rf"[A-Z]*{word}(EGER|\(.*\))?", sql_type)), None
    ):
        text = f"replace(replace({text}, 'inf', 'INF'), 'nan', 'NaN')"
        return f"""'"' || {text} || '"^^<{XSD}{datatype}>'"""
    bare = f"regexp_full_match({text}, {quoted(_BARE_IRI)})"
    return f"CASE WHEN {text} < 'a' THEN {text} WHEN {bare} THEN '<' || {text} || '>' ELSE {text} END"


def _graph_feed(graph: Any, number: int, file: Path) -> Feed:
    def label(node: str) -> str:
        return f"_:d{number}n{node[2:]}"

    blanks: dict[Any, str] = {}
    statements = statements_of(graph, blanks)
    with file.open("w", encoding="utf-8", errors="replace", newline="") as stream:
        for subject, name, value in statements.triples:
            stream.write(" ".join(spelt((renamed(subject, label), name, renamed(value, label)))) + " .\n")
    found, nodes = Conversion(dict(statements.prefixes)), {label(text): node for node, text in blanks.items()}
    return Feed(number, statements.name, lines=file, found=found, held=statements.held, nodes=nodes)


def _unpack_if_ntriples(source: Path, copy: Path) -> bool:
    """If the file starts as canonical N-Triples does, put it unpacked in the place of `copy`."""
    pieces = chunks(source, str(source))
    start = next(pieces, b"")
    if not _FIRST_LINE.match(start):
        return False
    with source.open("rb") as stream:
        packed = stream.read(16) != start[:16]
    if packed:
        with copy.open("wb") as stream:
            stream.write(start)
            stream.writelines(pieces)
    else:
        copy.symlink_to(source.resolve())
    return True


def all_triples(feeds: Sequence[Feed]) -> str:
    """A query with the columns s, p, o and file. Files are read in one scan, however many there are."""
    selects = [_relabelled(f"SELECT *, {feed.number} AS file FROM ({feed.select})") for feed in feeds if feed.select]
    if labelled := [feed for feed in feeds if feed.lines and feed.own_labels]:
        selects.append(_relabelled(_split_lines(labelled)))
    if converted := [feed for feed in feeds if feed.lines and not feed.own_labels]:
        selects.append(_split_lines(converted))
    return " UNION ALL ".join(selects) or "SELECT NULL::TEXT AS s, s AS p, s AS o, 0 AS file WHERE FALSE"


def _relabelled(triples: str) -> str:
    s, o = (f"if(prefix({c}, '_:') AND {c} <> '_:', concat('_:d', file, 'n', {c}[3:]), {c}) AS {c}" for c in "so")
    return f"SELECT {s}, p, {o}, file FROM ({triples})"


def _patterns(files: Sequence[Path]) -> str:
    return "[" + ", ".join(quoted(re.sub(r"[*?\[]", r"[\g<0>]", str(file.absolute()))) for file in files) + "]"


def _longest_line(file: Path) -> int:
    """An upper bound in bytes, which DuckDB's reader needs. A block with a line break in it ends any line."""
    longest = blocks = 0
    with file.open("rb") as stream:
        for offset in range(0, file.stat().st_size, _LONGEST_LINE // 2):
            stream.seek(offset)
            blocks = 0 if stream.readline(_LONGEST_LINE // 2).endswith(b"\n") else blocks + 1
            longest = max(longest, blocks)
    return (longest + 2) * _LONGEST_LINE // 2


def _split_lines(feeds: Sequence[Feed]) -> str:
    files = [feed.lines for feed in feeds if feed.lines]
    longest = max(map(_longest_line, files))
    options = "columns = {'line': 'TEXT'}, delim = '\n', quote = '', escape = '', header = false, auto_detect = false"
    sizes = f"max_line_size = {longest}, buffer_size = {2 * longest}, compression = 'none', hive_partitioning = false"
    number = f"{[feed.number for feed in feeds]}[file_index::INTEGER + 1]" if len(feeds) > 1 else feeds[0].number
    scan = f"read_csv({_patterns(files)}, {options}, {sizes})"
    lines = f"SELECT line, {number} AS file FROM {scan} WHERE NOT prefix(line, '#')"
    # A line that does not end as it should gets an object that is no term.
    rest = "CASE WHEN suffix(line, ' .') THEN line[length(s) + length(p) + 3:-3] ELSE '' END"
    words = f"SELECT line, file, string_split(line, ' ') AS w, w[1] AS s, coalesce(w[2], '') AS p FROM ({lines})"
    return f"SELECT s, p, {rest} AS o, file FROM ({words})"
