"""Plain triples: what every RDF parser and bridge gives."""

from __future__ import annotations

from typing import Any

from owl2dl.load.model.draft import LANGUAGE, LANGUAGE_STRING, STRING

Node = str
"""An IRI, or `_:` and a number that counts blank nodes in order of appearance."""
Text = tuple[str, str, str]
"""A literal: its lexical form, datatype and language."""
Term = Node | Text
Triple = tuple[Node, Node, Any]

_ESCAPES = {
    **{code: f"\\u{code:04X}" for code in (*range(0x20), 0x7F, 0xFFFE, 0xFFFF)},
    **{ord(raw): "\\" + escape for raw, escape in zip('\b\t\n\f\r"\\', 'btnfr"\\', strict=True)},
}


def tagged(lexical: str, language: str) -> Text:
    """A string with a language tag, which is repaired (`en_GB`) or dropped if RDF could not write it."""
    language = language.strip().lower().replace("_", "-")
    return (lexical, LANGUAGE_STRING, language) if LANGUAGE.fullmatch(language) else (lexical, STRING, "")


def term_text(term: Term) -> str:
    """The term as canonical N-Triples spells it."""
    if isinstance(term, str):
        return term if term.startswith("_:") else f"<{term}>"
    lexical, datatype, language = term
    suffix = f"@{language}" if language else "" if datatype == STRING else f"^^<{datatype}>"
    return f'"{lexical.translate(_ESCAPES)}"{suffix}'
