"""Query results as a table for a terminal, as CSV, and as SPARQL's JSON."""

from __future__ import annotations

import csv
import io
import json
import re
from collections.abc import Mapping

from owl2dl.run.sparql.evaluation import QueryResult
from owl2dl.signature import XSD
from owl2dl.values.literals import parse_term

_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_WIDEST_PADDING = 80


def as_table(result: QueryResult, prefixes: Mapping[str, str] | None = None) -> str:
    """Aligned columns of terms, with control characters escaped so that they cannot drive the terminal."""
    by_length = sorted({"xsd": XSD, **(prefixes or {})}.items(), key=lambda item: (-len(item[1]), item[0]))

    def shorten(iri: str) -> str:
        for prefix, namespace in by_length:
            if iri.startswith(namespace, 1) and re.fullmatch(r"[\w-]+", rest := iri[1 + len(namespace) : -1]):
                return f"{prefix.removesuffix(':')}:{rest}"
        return iri

    def cell(term: str | None) -> str:
        text = re.sub(r'<[^<>"]*>\Z', lambda match: shorten(match[0]), term or "")
        return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)

    rows = [list(result.columns), *([cell(term) for term in row] for row in result.rows)]
    widths = [min(_WIDEST_PADDING, max(map(len, column))) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    return "".join("  ".join(map(str.ljust, row, widths)).rstrip() + "\n" for row in rows)


def as_csv(result: QueryResult) -> str:
    """SPARQL's CSV, but with an apostrophe before any text that a spreadsheet would take for a formula."""

    def cell(term: str | None) -> str:
        text = "" if term is None else term if term[0] == "_" else _describe(term)["value"]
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


def _describe(term: str) -> dict[str, str]:
    if term[0] != '"':
        return {"type": "uri", "value": term[1:-1]} if term[0] == "<" else {"type": "bnode", "value": term[2:]}
    literal = parse_term(term)
    description = {"type": "literal", "value": literal.lexical}
    if literal.language:
        description["xml:lang"] = literal.language
    elif literal.datatype != XSD + "string":
        description["datatype"] = literal.datatype
    return description
