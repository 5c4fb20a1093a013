"""Data files, loaded in bulk into DuckDB as `term(id, text)` and `triple(s, p, o)`."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple, Self

import duckdb

from owl2dl.errors import OutputError
from owl2dl.load.bytes.unpacking import chunks
from owl2dl.load.data import ntriples_file
from owl2dl.run.horn.database import Database, quoted
from owl2dl.signature import XSD, Kind, Predicate
from owl2dl.sql.triples import TYPE, Encoding, is_about_individuals, sorted_triples

Triple = tuple[str, str, str]
"""Terms as N-Triples writes them."""

KINDS = (Kind.CLASS, Kind.OBJECT_PROPERTY, Kind.DATA_PROPERTY)
"""By the sorts of `sql_input`."""

CANONICAL_IRI = r"<[A-Za-z][A-Za-z0-9+.-]*:[^\x00-\x20<>\"{}|^`\\]*>"
_LITERAL = rf"\"(?:[^\x00-\x1f\x7f\"\\]|\\[\"\\nrt])*\"(?:@[a-z]+(?:-[a-z0-9]+)*|\^\^{CANONICAL_IRI})?"
_CANONICAL_TERM = rf"{CANONICAL_IRI}|_:[A-Za-z0-9]+|{_LITERAL}"
_FIRST_LINE = re.compile(rb"(?:#[^\n]*\n|\n)*[<_][^ \n]+ <[^ \n]+ [^\n]+ \.\n")
_READ_TWICE_FROM = 100_000_000
_LONGEST_LINE = 2_000_000


class Name(NamedTuple):
    """A class or property as the data uses it."""

    id: int
    text: str
    sort: int

    @property
    def predicate(self) -> Predicate:
        return Predicate(self.text[1:-1], 2 if self.sort else 1, KINDS[self.sort])


class Dataset:
    """The union of some RDF files, with None for standard input. Use it in a `with` block.

    Each file's blank nodes are its own. Past `memory_limit`, such as "2GB", DuckDB spills to a temporary folder.
    """

    def __init__(self, sources: Sequence[Path | None], *, memory_limit: str | None = None) -> None:
        self.warnings: list[str] = []
        with ExitStack() as stack:
            self.scratch = Path(stack.enter_context(TemporaryDirectory(prefix="owl2dl-")))
            self.database = Database.open(self.scratch, memory_limit)
            stack.callback(self.database.close)
            try:
                self._load(sources)
            except OSError as error:
                hint = "Make room in the folder that TMPDIR names."
                raise OutputError(f"cannot write a temporary file: {error.strerror}", hint=hint) from None
            self._resources = stack.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._resources.close()

    def __len__(self) -> int:
        return int(self.database.rows("SELECT count(*) FROM triple")[0][0])

    def triples(self) -> Iterator[Triple]:
        return self.database.stream(spelled_out("SELECT * FROM triple"))

    def vocabulary(self) -> frozenset[Predicate]:
        """The classes and properties of individuals that occur. A property's objects decide its kind."""
        return frozenset(name.predicate for name in self.names if is_about_individuals(name.text))

    @cached_property
    def names(self) -> list[Name]:
        used = f"SELECT DISTINCT name, sort FROM ({sorted_triples(self.encoding)})"
        rows = self.database.rows(f"SELECT id, text, sort FROM term JOIN ({used}) ON id = name ORDER BY ALL")
        return [Name(*row) for row in rows if row[1][0] == "<"]

    def ids(self, terms: Iterable[str]) -> dict[str, int]:
        """The number of each term. Those that the data lacks are numbered after its own."""
        self.database.terms("wanted", dict.fromkeys(terms))
        number = "(SELECT max(id) FROM term) + row_number() OVER (ORDER BY text)"
        self.database.execute(f"INSERT INTO term SELECT {number}, text FROM wanted ANTI JOIN term USING (text)")
        return dict(self.database.rows("SELECT text, id FROM term SEMI JOIN wanted USING (text)"))

    def texts(self, ids: Iterable[int]) -> dict[int, str]:
        self.database.numbers("wanted", ["id"], ((number,) for number in ids))
        return dict(self.database.rows("SELECT id, text FROM term SEMI JOIN wanted USING (id)"))

    def _load(self, sources: Sequence[Path | None]) -> None:
        with TemporaryDirectory(dir=self.scratch) as folder:
            converted: list[tuple[Path, str]] = []
            guessed: list[tuple[Path, str]] = []
            unchecked = []
            for number, source in enumerate(sources):
                if guess := _guess_ntriples(source, Path(folder, f"{number}.nt")):
                    guessed.append((guess, f"d{number}n"))
                    unchecked.append(source)
                else:
                    converted.append((ntriples_file(source, Path(folder), self.warnings), ""))
            if not guessed or not self._read_if_canonical(converted + guessed):
                self._read(converted + [(ntriples_file(one, Path(folder), self.warnings), "") for one in unchecked])

    def _read_if_canonical(self, files: list[tuple[Path, str]]) -> bool:
        """Checking the distinct terms afterwards costs far less than parsing every line beforehand."""
        try:
            self._read(files)
        except duckdb.InvalidInputException:
            return False
        _, first_iri, first_blank = self.encoding
        misplaced = f"SELECT 1 FROM triple WHERE s < {first_iri} OR p < {first_iri} OR p >= {first_blank}"
        misspelt = f"SELECT 1 FROM term WHERE NOT regexp_full_match(text, ?) OR suffix(text, '\"^^<{XSD}string>')"
        return not self.database.rows(f"{misplaced} UNION ALL {misspelt} LIMIT 1", _CANONICAL_TERM)

    def _read(self, files: list[tuple[Path, str]]) -> None:
        """Each file comes with the prefix that its blank nodes need."""
        database = self.database
        selects = [_split_lines(*file) for file in files]
        lines = f"({' UNION ALL '.join(selects) or 'SELECT NULL::TEXT AS s, s AS p, s AS o WHERE FALSE'})"
        if sum(file.stat().st_size for file, _ in files) < _READ_TWICE_FROM:
            database.define("line", lines)
            lines = "line"
        texts = f"SELECT unnest([s, p, o]) AS text FROM {lines} UNION SELECT '{TYPE}'"
        database.define("term", f"SELECT (row_number() OVER (ORDER BY text))::INTEGER AS id, text FROM ({texts})")
        joins = " ".join(f"JOIN term {column}t ON {column} = {column}t.text" for column in "spo")
        database.define("triple", f"SELECT DISTINCT st.id AS s, pt.id AS p, ot.id AS o FROM {lines} {joins}")
        database.execute("DROP TABLE IF EXISTS line")
        ranks = ", ".join(f"count(*) FILTER (text < '{text}') + 1" for text in (TYPE, "<", "_"))
        self.encoding = Encoding(*map(str, database.rows(f"SELECT {ranks} FROM term")[0]))


def spelled_out(triples: str, columns: str = "st.text, pt.text, ot.text") -> str:
    """A query for the texts of these triples, in a fixed order."""
    joins = " ".join(f"JOIN term {column}t ON {column} = {column}t.id" for column in "spo")
    return f"SELECT {columns} FROM ({triples}) {joins} ORDER BY s, p, o"


def _guess_ntriples(source: Path | None, copy: Path) -> Path | None:
    """The unpacked file if it starts as canonical N-Triples does, under a name that DuckDB takes for no pattern."""
    if source is None or not source.is_file():
        return None
    pieces = chunks(source, str(source))
    start = next(pieces, b"")
    if not _FIRST_LINE.match(start):
        return None
    with source.open("rb") as stream:
        packed = stream.read(16) != start[:16]
    if packed:
        with copy.open("wb") as stream:
            stream.write(start)
            stream.writelines(pieces)
    else:
        copy.symlink_to(source.resolve())
    return copy


def _longest_line(file: Path) -> int:
    """An upper bound in bytes, which DuckDB's reader needs. A block with a line break in it ends any line."""
    longest = blocks = 0
    with file.open("rb") as stream:
        for offset in range(0, file.stat().st_size, _LONGEST_LINE // 2):
            stream.seek(offset)
            blocks = 0 if stream.readline(_LONGEST_LINE // 2).endswith(b"\n") else blocks + 1
            longest = max(longest, blocks)
    return (longest + 2) * _LONGEST_LINE // 2


def _split_lines(file: Path, blank_prefix: str) -> str:
    longest = _longest_line(file)
    options = "columns = {'line': 'TEXT'}, delim = '\n', quote = '', escape = '', header = false, auto_detect = false"
    sizes = f"max_line_size = {longest}, buffer_size = {2 * longest}, compression = 'none'"
    pattern = re.sub(r"[*?\[]", r"[\g<0>]", str(file))
    lines = f"SELECT line FROM read_csv({quoted(pattern)}, {options}, {sizes}) WHERE NOT prefix(line, '#')"
    # A line that does not end as it should gets an object that is no term.
    rest = "CASE WHEN suffix(line, ' .') THEN line[length(s) + length(p) + 3:-3] ELSE '' END"
    split = f"SELECT s, p, {rest} AS o FROM (SELECT line, string_split(line, ' ') AS w, w[1] AS s, "
    split += f"coalesce(w[2], '') AS p FROM ({lines}))"
    if not blank_prefix:
        return split
    s, o = (f"if(prefix({c}, '_:') AND {c} <> '_:', '_:{blank_prefix}' || {c}[3:], {c}) AS {c}" for c in "so")
    return f"SELECT {s}, p, {o} FROM ({split})"
