"""The one place that opens an input: unpack it, decode it, and recognise its syntax by content."""

from __future__ import annotations

import re
from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path

from owl2dl.errors import InputError, LimitError
from owl2dl.load.bytes import limits
from owl2dl.load.bytes.decoding import decode, unix_lines
from owl2dl.load.bytes.unpacking import chunks, reading
from owl2dl.load.bytes.xml_guard import DOCTYPE, PROLOG
from owl2dl.load.model.parts import Source


class Syntax(StrEnum):
    RDF_XML = "RDF/XML"
    TURTLE = "Turtle"
    """With TriG, which extends it."""
    N_TRIPLES = "N-Triples"
    """With N-Quads."""
    JSON_LD = "JSON-LD"
    OWL_XML = "OWL/XML"
    FUNCTIONAL = "functional syntax"
    MANCHESTER = "Manchester syntax"
    OBO = "OBO"
    OBO_GRAPHS = "OBO Graphs JSON"


RDF_SYNTAXES = frozenset({Syntax.RDF_XML, Syntax.TURTLE, Syntax.N_TRIPLES, Syntax.JSON_LD})


_COMMENTS = re.compile(r"(?:\s++|[#!][^\n]*+)*+")
_XML_ROOT = re.compile(r"<(?:[\w.-]+:)?([\w.-]+)(\s+[\w:.-]+\s*=\s*[\"']|\s*/?>)")
_HTML = re.compile(r"<!doctype\s+html|<html[\s>]", re.IGNORECASE)
_NODE = r"(?:<[^<>\n]*>|_:[^\s<]+)"
_GRAPH_KEY = r"(?:id|lbl|meta|nodes|edges|prefixes|equivalentNodesSets|\w+Axioms)"
TRIPLE_LINE = re.compile(rf'{_NODE}[ \t]*<[^<>\n]*>[ \t]*(?:{_NODE}|".*"\S*|<<\(.*\)>>)[ \t]*{_NODE}?[ \t]*\.')
_BEGINNINGS = (
    (re.compile(r"(?:Prefix|Ontology)\s*\("), Syntax.FUNCTIONAL),
    (
        re.compile(r"(?:Prefix|Ontology|Namespace|Class|(?:Object|Data|Annotation)Property|Individual):(?:\s|<|$)"),
        Syntax.MANCHESTER,
    ),
    (
        re.compile(
            r"\[(?:Term|Typedef|Instance)\]|(?:format-version|data-version|ontology|date|saved-by|default-namespace"
            r"|auto-generated-by|subsetdef|synonymtypedef|idspace|import|remark):"
            r"|[A-Za-z][\w.-]*+:(?:[^\n]*+\n)+?[ \t]*(?:\[(?:Term|Typedef|Instance)\]|format-version:)"
        ),
        Syntax.OBO,
    ),
    (
        re.compile(
            rf'\{{(?:(?!"@(?:id|graph)").){{0,100000}}?"graphs"\s*:\s*\[\s*(?:\]|\{{\s*"{_GRAPH_KEY}")', re.DOTALL
        ),
        Syntax.OBO_GRAPHS,
    ),
    (re.compile(r'\{\s*["}]|\[\s*\{|\[\s*\]\s*\Z'), Syntax.JSON_LD),
    (TRIPLE_LINE, Syntax.N_TRIPLES),
    (
        re.compile(r"@(?:prefix|base|version)|(?i:prefix|base|version|graph)[\s<\"'#]|[<\[({]|[\w.-]*:\S*\s"),
        Syntax.TURTLE,
    ),
)
_SYNTAX_HINT = (
    "owl2dl reads RDF/XML, Turtle, N-Triples, JSON-LD, OWL/XML, functional syntax, Manchester syntax, OBO "
    "and OBO Graphs JSON."
)


def text_pieces(path: Path, name: str, warnings: list[str]) -> Iterator[str]:
    """The text of a file of any size, piece by piece."""
    return decode(chunks(path, name), name, warnings)


def open_source(path: Path, name: str | None = None) -> Source:
    """The whole text of a file."""
    name = name or str(path)
    with reading(name):
        _check_size(path.stat().st_size, name)
    warnings: list[str] = []
    text = whole_text(text_pieces(path, name, warnings), name)
    return Source(name, text, path.absolute().as_uri(), tuple(warnings), path)


def whole_text(stream: Iterator[str], name: str) -> str:
    pieces, size = [], 0
    for piece in stream:
        if not size:
            refuse_binary(piece, name)
        size += len(piece)
        _check_size(size, name)
        pieces.append(piece)
    return "".join(pieces)


def text_source(text: str, name: str) -> Source:
    _check_size(len(text), name)
    try:
        text.encode()
    except UnicodeError as error:
        raise InputError(f"not valid Unicode: {error}", file=name) from None
    return Source(name, "".join(unix_lines(iter([text]))))


def _check_size(size: int, name: str) -> None:
    if size > limits.DOCUMENT_BYTES:
        hint = "Keep the facts in a data file apart from the ontology: data files have no such limit."
        raise LimitError(f"larger than the limit of {limits.size_text(limits.DOCUMENT_BYTES)}", file=name, hint=hint)


def refuse_binary(head: str, name: str) -> None:
    if "\x00" in head[:24]:
        raise InputError("this is a binary file", file=name, hint=_SYNTAX_HINT)


def recognise(text: str, name: str) -> Syntax | None:
    """The syntax that `text` begins in, or None if it has only comments and white space.

    >>> recognise("# pets\\nPrefix: : <http://example.org/>", "pets.owl")
    <Syntax.MANCHESTER: 'Manchester syntax'>
    """
    start = _skip(_COMMENTS, text, 0)
    if start == len(text):
        return None
    if text[start] == "<" and (syntax := _xml_syntax(text, start, name)):
        return syntax
    if text.startswith("version https://git-lfs"):
        raise InputError("this is a Git LFS pointer, not the file itself", file=name, hint="Run `git lfs pull`.")
    for beginning, syntax in _BEGINNINGS:
        if beginning.match(text, start):
            return syntax
    refuse_binary(text, name)
    cause = f"no known syntax begins with {text[start : start + 40].splitlines()[0]!r}"
    raise InputError(cause, file=name, line=text.count("\n", 0, start) + 1, hint=_SYNTAX_HINT)


def _xml_syntax(text: str, start: int, name: str) -> Syntax | None:
    position = _skip(PROLOG, text, start)
    if _HTML.match(text, position):
        hint = "Download the raw file rather than the page that shows it."
        raise InputError("this is a web page, not an ontology or RDF data", file=name, hint=hint)
    position = _skip(PROLOG, text, _skip(DOCTYPE, text, position))
    root = _XML_ROOT.match(text, position)
    if not text.startswith(("<?", "<!"), start) and not (root and "=" in root[2]):
        return None
    tag = text[position : text.find(">", position)]
    if root and root[1] == "Ontology" and not re.search(r"\s[\w.-]+:(?:about|ID)\s*=", tag):
        return Syntax.OWL_XML
    return Syntax.RDF_XML


def _skip(pattern: re.Pattern[str], text: str, position: int) -> int:
    found = pattern.match(text, position)
    return found.end() if found else position
