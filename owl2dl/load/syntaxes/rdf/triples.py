"""Plain triples: what every RDF parser and bridge gives."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

from owl2dl.load.model.draft import LANGUAGE, LANGUAGE_STRING, STRING
from owl2dl.load.model.parts import ANONYMOUS, TRIPLE_TERM, SpeltTriple, Triple

__all__ = ["TRIPLE_TERM", "Triple"]

Node = str
"""An IRI, or `_:` and a number that counts blank nodes in order of appearance."""
Text = tuple[str, str, str]
"""A literal: its lexical form, datatype and language."""
Term = Node | Text

_ESCAPES = {
    **{code: f"\\u{code:04X}" for code in (*range(0x20), 0x7F, 0xFFFE, 0xFFFF)},
    **{ord(raw): "\\" + escape for raw, escape in zip('\b\t\n\f\r"\\', 'btnfr"\\', strict=True)},
}
_ESCAPE = re.compile(r"\\(u....|.)")
_UNESCAPED = {escape[1:]: chr(code) for code, escape in _ESCAPES.items()}


def tagged(lexical: str, language: str) -> Text:
    """A string with a language tag, which is repaired (`en_GB`) or dropped if RDF could not write it."""
    language = language.strip().lower().replace("_", "-")
    return (lexical, LANGUAGE_STRING, language) if LANGUAGE.fullmatch(language) else (lexical, STRING, "")


def term_text(term: Term) -> str:
    """The term as canonical N-Triples spells it."""
    if isinstance(term, str):
        return term if term.startswith("_:") else f"<{term}>"
    lexical, datatype, language = term
    if datatype == TRIPLE_TERM:
        return f"<<( {' '.join(map(term_text, lexical))} )>>"
    suffix = f"@{language}" if language else "" if datatype == STRING else f"^^<{datatype}>"
    return f'"{lexical.translate(_ESCAPES)}"{suffix}'


def spelt(triple: Triple) -> SpeltTriple:
    return term_text(triple[0]), f"<{triple[1]}>", term_text(triple[2])


def spelt_as_fact(triple: Triple) -> SpeltTriple:
    """A triple whose blank nodes are anonymous individuals of an ontology, spelt as results spell them."""
    subject, name, value = triple
    return spelt((renamed(subject, _as_anonymous), name, renamed(value, _as_anonymous)))


def _as_anonymous(node: Node) -> Node:
    return ANONYMOUS + node[2:]


def plain_term(text: str) -> Term:
    """The inverse of `term_text`, but that a triple term becomes a string.

    >>> plain_term('"a\\\\tb"@en')[::2], plain_term("<urn:a>")
    (('a\\tb', 'en'), 'urn:a')
    """
    if text.startswith("<<"):
        return (text, STRING, "")
    if text[0] != '"':
        return text[1:-1] if text[0] == "<" else text
    quoted, _, suffix = text[1:].rpartition('"')
    lexical = _ESCAPE.sub(lambda escape: _UNESCAPED[escape[1]], quoted)
    return (lexical, LANGUAGE_STRING, suffix[1:]) if suffix.startswith("@") else (lexical, suffix[3:-1] or STRING, "")


def renamed(term: Any, label: Callable[[Node], Node]) -> Any:
    """The term with new labels for its blank nodes."""
    if type(term) is str:
        return label(term) if term.startswith("_:") else term
    if term[1] == TRIPLE_TERM:
        return (tuple(renamed(inner, label) for inner in term[0]), TRIPLE_TERM, "")
    return term
