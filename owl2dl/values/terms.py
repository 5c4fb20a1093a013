"""N-Triples terms, spelled as pyoxigraph spells them."""

from __future__ import annotations

import re

from owl2dl.load.model.expressions import Literal
from owl2dl.signature import RDF, XSD

STRING = XSD + "string"
LANGUAGE_STRING = RDF + "langString"

QUOTED = r'"[^"\\]*(?:\\.[^"\\]*)*"'
LANGUAGE_TAG = r"[A-Za-z]+(?:--?[A-Za-z0-9]+)*"
_LITERAL = re.compile(rf"({QUOTED})(?:@(\S+)|\^\^(<.*>))?", re.DOTALL)
_SHORT_ESCAPES = {"t": "\t", "n": "\n", "r": "\r", "b": "\b", "f": "\f", '"': '"', "\\": "\\"}
_IN_STRINGS = {code: f"\\u{code:04X}" for code in (*range(32), 0x7F, 0xFFFE, 0xFFFF)} | {
    ord(character): "\\" + letter for letter, character in _SHORT_ESCAPES.items()
}
_NOT_IN_IRIS = re.compile(r'[\x00-\x20<>"{}|^`\\]')
_ESCAPE = re.compile(r"\\(u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|.?)", re.DOTALL)


def quote(text: str) -> str:
    return f'"{text.translate(_IN_STRINGS)}"'


def unescape(text: str) -> str:
    """Undo N-Triples escapes. Raises ValueError on one that is not allowed."""
    return _ESCAPE.sub(_unescaped, text) if "\\" in text else text


def _unescaped(match: re.Match[str]) -> str:
    escape = match[1]
    if len(escape) > 1 and (code := int(escape[1:], 16)) < 0x110000 and not 0xD800 <= code < 0xE000:
        return chr(code)
    if escape == "'":
        return escape
    if escape not in _SHORT_ESCAPES:
        raise ValueError(f"\\{escape} is not an escape")
    return _SHORT_ESCAPES[escape]


def iri_term(iri: str) -> str:
    """Characters that no IRI may hold are percent-encoded, so that the term is always legal.

    >>> iri_term("http://example.org/a b")
    '<http://example.org/a%20b>'
    """
    return "<" + _NOT_IN_IRIS.sub(lambda match: f"%{ord(match[0]):02X}", iri) + ">"


def term_of(literal: Literal) -> str:
    """
    >>> term_of(Literal("chat", LANGUAGE_STRING, "fr"))
    '"chat"@fr'
    """
    if literal.language:
        return f"{quote(literal.lexical)}@{literal.language.lower()}"
    if literal.datatype == STRING:
        return quote(literal.lexical)
    return f"{quote(literal.lexical)}^^{iri_term(literal.datatype)}"


def parse_term(term: str) -> Literal:
    """The inverse of `term_of`. Raises ValueError if the term is no literal."""
    match = _LITERAL.fullmatch(term)
    if not match:
        raise ValueError(f"{term} is not a literal")
    lexical = unescape(match[1][1:-1])
    if match[2]:
        return Literal(lexical, LANGUAGE_STRING, match[2].lower())
    return Literal(lexical, unescape(match[3][1:-1]) if match[3] else STRING)
