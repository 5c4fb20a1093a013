"""The words, symbols and terms of a SPARQL query. What `<` or `-` starts depends on what the parser expects."""

from __future__ import annotations

import re
from collections.abc import Mapping
from difflib import get_close_matches

import pyoxigraph

from owl2dl.errors import InputError
from owl2dl.run.sparql.syntax import Term
from owl2dl.signature import XSD
from owl2dl.values.terms import LANGUAGE_TAG, STRING, quote, unescape

_LETTER = r"\w\u00b7\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u1fff\u203f\u2040\u2070-\u218f\u3001-\ud7ff\U00010000-\U000effff"
_LOCAL = rf"[{_LETTER}:-]|%[0-9A-Fa-f]{{2}}|\\[^\w\s]|\\_"
_NAME = rf"[^\W\d_](?:[{_LETTER}.-]*[{_LETTER}-])?"
PREFIX = rf"(?:{_NAME})?:"
VARIABLE = rf"[?$][{_LETTER}]+"
BLANK_NODE = rf"_:[{_LETTER}](?:[{_LETTER}.-]*[{_LETTER}-])?"
NUMBER = r"[+-]?(?:(?:[0-9]+\.?[0-9]*|\.[0-9]+)[eE][+-]?[0-9]+|[0-9]*\.?[0-9]+)"
_IRI = r'<(?:[^\x00-\x20<>"{}|^`\\]|\\[uU])*>'
_PREFIXED = rf"{PREFIX}(?:(?:{_LOCAL})(?:(?:{_LOCAL}|\.)*(?:{_LOCAL}))?)?"
_LONG_STRING = r'"""(?:"{0,2}(?:[^"\\]|\\.))*"""' + r"|'''(?:'{0,2}(?:[^'\\]|\\.))*'''"
_SHORT_STRING = r'"(?:[^"\\\r\n]|\\.)*"' + r"|'(?:[^'\\\r\n]|\\.)*'"
_SPACE = re.compile(r"(?:[\s\ufeff]|#[^\r\n]*)*+")


class Scanner:
    def __init__(self, text: str, file: str, prefixes: Mapping[str, str] | None) -> None:
        """`prefixes` need no declaration. With None no prefix does, and the IRIs mean nothing."""
        self.text, self.file = text, file
        self.prefixes = dict(prefixes or {})
        self.base: str | None = None
        self._knows_prefixes = prefixes is not None
        self._position = self._last = 0
        self._advance(0)

    def sees(self, pattern: str) -> bool:
        return bool(re.compile(pattern).match(self.text, self._position))

    def take(self, pattern: str) -> str:
        """The next piece if it matches, and otherwise nothing."""
        match = re.compile(pattern).match(self.text, self._position)
        if not match:
            return ""
        self._advance(match.end())
        return match[0]

    def symbol(self, text: str) -> bool:
        return bool(self.take(re.escape(text)))

    def keyword(self, *words: str) -> str:
        return self.take(rf"(?!{PREFIX})(?i:{'|'.join(words)})(?![A-Za-z_])").upper()

    def expect(self, text: str) -> None:
        if not (self.keyword(text) if text.isalpha() else self.symbol(text)):
            raise self.unexpected(f"'{text}'")

    def variable(self) -> Term:
        name = self.take(VARIABLE)
        return name and f"?{name[1:]}"

    def iri(self) -> Term:
        if reference := self.take(_IRI):
            return self._resolved(self._unescaped(reference[1:-1]))
        if not (name := self.take(_PREFIXED)):
            return ""
        prefix, _, local = name.partition(":")
        if prefix not in self.prefixes and self._knows_prefixes:
            close = get_close_matches(prefix, self.prefixes, 1)
            hint = f"Did you mean {close[0]}:?" if close else f"Start the query with PREFIX {prefix}: <...>."
            raise self.fault(f"neither the query nor the input declares the prefix {prefix}:", hint, self._last)
        return self._resolved(self.prefixes.get(prefix, "urn:") + local.replace("\\", ""))

    def literal(self) -> Term:
        if number := self.take(NUMBER):
            datatype = "double" if "e" in number.lower() else "decimal" if "." in number else "integer"
            return f'"{number}"^^<{XSD}{datatype}>'
        if truth := self.keyword("true", "false"):
            return f'"{truth.lower()}"^^<{XSD}boolean>'
        if written := self.take(_LONG_STRING):
            text = quote(self._unescaped(written[3:-3]))
        elif written := self.take(_SHORT_STRING):
            text = quote(self._unescaped(written[1:-1]))
        else:
            return ""
        if not self.symbol("^^"):
            return text + self.take(f"@{LANGUAGE_TAG}").lower()
        datatype = self.required(self.iri(), "a datatype")
        return text if datatype == f"<{STRING}>" else f"{text}^^{datatype}"

    def required(self, piece: str, wanted: str) -> str:
        if not piece:
            raise self.unexpected(wanted)
        return piece

    def unexpected(self, wanted: str) -> InputError:
        found = self.text[self._position :].split(maxsplit=1)
        cause = f"not valid SPARQL: expected {wanted}, found {repr(found[0][:40]) if found else 'the end'}"
        return self.fault(cause, "Check this line.", min(self._position, len(self.text.rstrip())))

    def fault(self, cause: str, hint: str, position: int) -> InputError:
        return InputError(cause, file=self.file, line=self.text.count("\n", 0, position) + 1, hint=hint)

    def _advance(self, end: int) -> None:
        space = _SPACE.match(self.text, end)
        assert space
        self._last, self._position = self._position, space.end()

    def _unescaped(self, text: str) -> str:
        try:
            return unescape(text)
        except ValueError as error:
            raise self.fault(f"not valid SPARQL: {error}", "Write a backslash as two.", self._last) from None

    def _resolved(self, reference: str) -> Term:
        try:
            if self.base is None or re.search(r'[<>"\\\s]', reference):
                return str(pyoxigraph.NamedNode(reference))
            (triple,) = pyoxigraph.parse(f"<{reference}> a 0 .", pyoxigraph.RdfFormat.TURTLE, base_iri=self.base)
            return str(triple.subject)
        except (ValueError, SyntaxError):
            hint = "Write it in full, or start the query with BASE <...>."
            raise self.fault(f"not valid SPARQL: <{reference[:80]}> is no absolute IRI", hint, self._last) from None
