"""Query results as a table for a terminal, as CSV, as SPARQL's JSON, and as Arrow and Parquet."""

from __future__ import annotations

import csv
import io
import json
import re
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from owl2dl.files import extension_of
from owl2dl.run.sparql.result import QueryResult
from owl2dl.run.sparql.spellings import is_typed
from owl2dl.run.sparql.syntax import Term, is_iri
from owl2dl.signature import XSD
from owl2dl.values.lexical import value_of
from owl2dl.values.literals import canonical, parse_term

if TYPE_CHECKING:
    import pyarrow

FORMATS = ("table", "csv", "json", "parquet", "arrow")
_SUFFIXES = {
    ".csv": "csv",
    ".json": "json",
    ".srj": "json",
    ".parquet": "parquet",
    ".arrow": "arrow",
    ".feather": "arrow",
}
_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_WIDEST_PADDING = 80


def format_of(path: Path | None) -> str:
    """
    >>> format_of(Path("rows.csv.gz")), format_of(Path("rows.txt"))
    ('csv', 'table')
    """
    return _SUFFIXES.get(extension_of(path), "table")


def write_rows(result: QueryResult, out: BinaryIO, format: str) -> None:
    if format == "parquet":
        import pyarrow.parquet

        pyarrow.parquet.write_table(as_arrow(result), out)
    elif format == "arrow":
        import pyarrow.feather

        pyarrow.feather.write_feather(as_arrow(result), out)
    else:
        out.write({"table": as_table, "csv": as_csv, "json": as_json}[format](result).encode())


def shown(term: Term | None, result: QueryResult) -> str:
    """A term as a reader wants it: with a prefix if one fits, and with the label of a name that says nothing."""
    text = re.sub(r'<[^<>"]*>\Z', lambda match: result.short(match[0]), term or "")
    return f"{text} ({result.labels[term]})" if term in result.labels else text


def as_table(result: QueryResult) -> str:
    """Aligned columns of terms, with control characters escaped so that they cannot drive the terminal."""

    def cell(term: str | None) -> str:
        text = shown(term, result)
        return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)

    rows = [list(result.columns), *([cell(term) for term in row] for row in result.rows)]
    widths = [min(_WIDEST_PADDING, max(map(len, column))) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    return "".join("  ".join(map(str.ljust, row, widths)).rstrip() + "\n" for row in rows)


def as_csv(result: QueryResult) -> str:
    """SPARQL's CSV, but with an apostrophe before any text that a spreadsheet would take for a formula."""

    def cell(term: str | None) -> str:
        text = "" if term is None else _text(term)
        is_formula = text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r", "\n"))
        return f"'{text}" if is_formula and not _NUMBER.fullmatch(text) else text

    output = io.StringIO()
    csv.writer(output).writerows([result.columns, *(map(cell, row) for row in result.rows)])
    return output.getvalue()


def as_json(result: QueryResult) -> str:
    """The W3C results format, with the keys `exact` and `sound` added."""
    document: dict[str, object]
    if result.form == "ASK":
        document = {"head": {}, "boolean": str(result.rows[0][0]).startswith('"true"')}
    else:
        bindings = [
            {name: _describe(term) for name, term in zip(result.columns, row, strict=True) if term}
            for row in result.rows
        ]
        document = {"head": {"vars": result.columns}, "results": {"bindings": bindings}}
    return json.dumps({**document, "exact": result.exact, "sound": result.sound}, ensure_ascii=False) + "\n"


def as_arrow(result: QueryResult, *, terms: bool = False) -> pyarrow.Table:
    """A column of booleans or of numbers has that type, and any other is text. `terms` gives N-Triples terms."""
    import pyarrow

    columns = [[row[position] for row in result.rows] for position in range(len(result.columns))]
    arrays = [pyarrow.array(column, pyarrow.string()) if terms else _array(column) for column in columns]
    verdict = {"exact": json.dumps(result.exact), "sound": json.dumps(result.sound)}
    return pyarrow.table(arrays, names=list(result.columns), metadata=verdict)


def _array(column: Sequence[Term | None]) -> pyarrow.Array:
    import pyarrow

    values = {term: _python_value(term) for term in set(column) if term}
    kinds = {type(value) for value in values.values()}
    if kinds == {int, float} and all(float(value) == value for value in values.values() if isinstance(value, int)):
        kinds = {float}
    for kind, arrow_type in ((bool, pyarrow.bool_()), (int, pyarrow.int64()), (float, pyarrow.float64())):
        if kinds == {kind}:
            return pyarrow.array([term and kind(values[term]) for term in column], arrow_type)
    texts = {term: _text(term) for term in values}
    return pyarrow.array([term and texts[term] for term in column], pyarrow.string())


def _python_value(term: Term) -> bool | int | float | str:
    """The term itself unless it is a boolean, or a number that 64 bits can hold."""
    if not is_typed(term) or value_of(term) is None:
        return term
    literal = parse_term(canonical(term))
    datatype, lexical = literal.datatype.removeprefix(XSD), literal.lexical
    if datatype == "boolean":
        return lexical == "true"
    if datatype == "integer" and not term.endswith("#decimal>"):
        return int(lexical) if len(lexical) < 21 and abs(int(lexical)) < 1 << 63 else term
    if datatype in ("integer", "decimal"):
        return float(lexical) if Decimal(repr(float(lexical))) == Decimal(lexical) else term
    return float(lexical) if datatype in ("double", "float") else term


def _text(term: Term) -> str:
    if term[0] == '"':
        return parse_term(term).lexical
    return term[1:-1] if is_iri(term) else term


def _describe(term: Term) -> dict[str, object]:
    if term.startswith("<<("):
        subject, predicate, value = map(_describe, term[4:-4].split(" ", 2))
        return {"type": "triple", "value": {"subject": subject, "predicate": predicate, "object": value}}
    if term[0] != '"':
        return {"type": "uri", "value": term[1:-1]} if term[0] == "<" else {"type": "bnode", "value": term[2:]}
    literal = parse_term(term)
    description: dict[str, object] = {"type": "literal", "value": literal.lexical}
    if literal.language:
        description["xml:lang"] = literal.language
    elif literal.datatype != XSD + "string":
        description["datatype"] = literal.datatype
    return description
