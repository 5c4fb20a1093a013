"""What a query returns."""

from __future__ import annotations

import html
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from importlib import import_module
from operator import itemgetter
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from owl2dl.errors import UsageError
from owl2dl.files import check_outputs, replacing
from owl2dl.phrases import counted
from owl2dl.report import Report
from owl2dl.values.terms import STRING, parse_term

if TYPE_CHECKING:
    import pyarrow
    from rdflib.term import Identifier

    from owl2dl.run.sparql.result import QueryResult

_ROWS_SHOWN = 10


class Row(tuple["Identifier | None", ...]):
    """A tuple whose cells are also attributes and keys, by the names of their columns."""

    __slots__ = ()
    _columns: ClassVar[tuple[str, ...]] = ()

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, str) and key not in self._columns:
            raise KeyError(key)
        return super().__getitem__(self._columns.index(key) if isinstance(key, str) else key)

    def __reduce__(self) -> tuple[Any, ...]:
        return _row, (self._columns, tuple(self))

    if TYPE_CHECKING:

        def __getattr__(self, column: str) -> Identifier | None: ...


@lru_cache(256)
def _row_type(columns: tuple[str, ...]) -> type[Row]:
    cells = {name: property(itemgetter(n)) for n, name in enumerate(columns) if not name.startswith("__")}
    return type("Row", (Row,), {**cells, "__slots__": (), "_columns": columns})


def _row(columns: tuple[str, ...], cells: tuple[Any, ...]) -> Row:
    return _row_type(columns)(cells)


@dataclass(frozen=True, kw_only=True, repr=False)
class Answer:
    """The answer to a SPARQL query. Iterating gives the rows, and an ASK query is true or false."""

    columns: tuple[str, ...]
    rows: list[Row]
    """rdflib terms, and None where a variable is unbound. CONSTRUCT gives triples, and a true ASK one empty row."""
    exact: bool
    """Nothing that the query reads is missing, if the input is consistent."""
    sound: bool
    """Every row is right. Only an inexact answer to a query with negation, an aggregate or the like may not be."""
    report: Report
    _found: QueryResult = field(compare=False)
    _inputs: Sequence[Path] = field(compare=False)

    @property
    def warnings(self) -> list[str]:
        """One for each name in the query that the input does not have."""
        return self._found.warnings

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def to_arrow(self, *, terms: bool = False) -> pyarrow.Table:
        """A column of booleans or of numbers has that type, and any other is text. `terms` gives N-Triples terms."""
        from owl2dl.run.sparql.writers import as_arrow

        return as_arrow(self._found, terms=terms)

    def to_pandas(self, *, terms: bool = False) -> Any:
        import pyarrow

        pandas = _optional("pandas")
        # NumPy's own types have no room for an unbound cell, and would turn integers into floats.
        nullable = {pyarrow.int64(): pandas.Int64Dtype(), pyarrow.bool_(): pandas.BooleanDtype()}
        return self.to_arrow(terms=terms).to_pandas(types_mapper=nullable.get)

    def to_polars(self, *, terms: bool = False) -> Any:
        return _optional("polars").from_arrow(self.to_arrow(terms=terms))

    def write(self, path: str | os.PathLike[str], *, format: str | None = None) -> None:
        """The formats are csv, json, parquet, arrow and table. By default the extension decides."""
        from owl2dl.run.sparql.writers import FORMATS, format_of, write_rows

        if format is not None and format not in FORMATS:
            raise UsageError(f"there is no format {format!r} for rows", hint=f"Choose from {', '.join(FORMATS)}.")
        check_outputs([Path(path)], self._inputs)
        with replacing(Path(path)) as draft, draft.open("wb") as stream:
            write_rows(self._found, stream, format or format_of(Path(path)))

    def __repr__(self) -> str:
        from owl2dl.run.sparql.writers import as_table

        return as_table(replace(self._found, rows=self._found.rows[:_ROWS_SHOWN])) + "\n".join(self._remarks())

    def _repr_html_(self) -> str:
        from owl2dl.run.sparql.writers import shown

        def line(tag: str, cells: Any) -> str:
            return f"<tr>{''.join(f'<{tag}>{html.escape(cell)}</{tag}>' for cell in cells)}</tr>"

        found = self._found
        body = "".join(line("td", (shown(term, found) for term in row)) for row in found.rows[:_ROWS_SHOWN])
        remarks = "".join(f"<p>{html.escape(remark)}</p>" for remark in self._remarks())
        return f"<table><thead>{line('th', found.columns)}</thead><tbody>{body}</tbody></table>{remarks}"

    def _remarks(self) -> list[str]:
        count = len(self._found.rows)
        rows = f"The first {_ROWS_SHOWN} of {count:,} rows" if count > _ROWS_SHOWN else counted(count, "row")
        return [f"{rows}. {self._found.verdict}", *(f"warning: {warning}" for warning in self.warnings)]


def answer_of(found: QueryResult, report: Report, inputs: Sequence[Path] = ()) -> Answer:
    """`inputs` are the files that `write` must not replace."""
    columns: tuple[str, ...]
    if found.form == "ASK":
        columns, rows = (), [Row()] if str(found.rows[0][0]).startswith('"true"') else []
    else:
        convert, row_type = cache(rdflib_term), _row_type(found.columns)
        columns = found.columns
        rows = [row_type([convert(term) if term else None for term in row]) for row in found.rows]
    return Answer(
        columns=columns, rows=rows, exact=found.exact, sound=found.sound, report=report, _found=found, _inputs=inputs
    )


def _optional(package: str) -> Any:
    try:
        return import_module(package)
    except ImportError:
        raise UsageError(f"{package} is not installed", hint=f"Install {package}, or use to_arrow().") from None


def rdflib_term(term: str) -> Identifier:
    """A literal keeps its spelling. rdflib has no triple terms, so one becomes its text."""
    import rdflib

    if term.startswith("<<("):
        return rdflib.Literal(term)
    if term[0] == "<":
        return rdflib.URIRef(term[1:-1])
    if term[0] == "_":
        return rdflib.BNode(term[2:])
    literal = parse_term(term)
    if literal.language:
        return rdflib.Literal(literal.lexical, lang=literal.language.partition("--")[0])
    datatype = None if literal.datatype == STRING else literal.datatype
    return rdflib.Literal(literal.lexical, datatype=datatype, normalize=False)
