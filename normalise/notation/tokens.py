"""The tokens of the text forms of the stages."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from owl2dl.errors import InputError
from owl2dl.normalise.notation.spelling import IRI, LOCAL, PREFIX, WORD
from owl2dl.values.terms import LANGUAGE_TAG, unescape

_STRING = r'"[^"\\\n]*(?:\\.[^"\\\n]*)*"'
_FORMS = {
    "sign": r":-|=/=|[<>!=]=(?![^\s<>]*>)|\^\^|[(),|;\[\]{}/=>⊓⊔⊑⊤⊥∃≥≤∘≡⁻]|\.(?![0-9])",
    "variable": rf"\?(?:[\w']+|{_STRING})",
    "invented": rf"\$(?:\w+|{_STRING})",
    "blank": r"_:\w+(?:[-.]+\w+)*",
    "prefixed": rf"{PREFIX}:(?!-){LOCAL}",
    "word": WORD,
    "iri": IRI,
    "string": rf"{_STRING}(?:@{LANGUAGE_TAG})?",
    "number": r"[+-]?(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?",
    "test": r"`[^`\n]*(?:``[^`\n]*)*`",
    "directive": r"@[a-z]+(?:-[a-z]+)*",
    "end": r"\Z",
    "other": r"[<>!=]=|.",
}
_TOKEN = re.compile(r"(?:[\s\ufeff]+|[#%][^\n]*)*+(?:" + "|".join(f"(?P<{k}>{v})" for k, v in _FORMS.items()) + ")")


class Token(NamedTuple):
    kind: str
    text: str
    offset: int


def tokens_of(text: str, start: int = 0) -> Iterator[Token]:
    """The last token has the kind "end". What is no token has the kind "other", for the parser to refuse."""
    for match in _TOKEN.finditer(text, start):
        kind = match.lastgroup or ""
        yield Token(kind, match[kind], match.start(kind))


class Tokens:
    """A cursor over the tokens of a file."""

    def __init__(self, text: str, file: object) -> None:
        self.text = text
        self.file = file
        self.seek(0)

    def seek(self, offset: int) -> None:
        self._rest = tokens_of(self.text, offset)
        self.previous = self.current = next(self._rest)
        self.following = next(self._rest, self.current)

    def advance(self) -> Token:
        self.previous, self.current = self.current, self.following
        self.following = next(self._rest, self.following)
        return self.previous

    def take(self, text: str) -> bool:
        if self.current.text != text:
            return False
        self.advance()
        return True

    def expect(self, text: str, hint: str = "") -> None:
        if not self.take(text):
            raise self.unexpected(f"'{text}'", hint)

    def expect_kind(self, kind: str, what: str) -> str:
        if self.current.kind != kind:
            raise self.unexpected(what)
        return self.advance().text

    def count(self) -> int:
        if not re.fullmatch(r"[0-9]{1,30}", self.current.text):
            raise self.unexpected("a whole number")
        return int(self.advance().text)

    def string(self) -> str:
        if self.current.kind != "string" or self.current.text[-1] != '"':
            raise self.unexpected("text in double quotes")
        return self.unquoted(self.advance().text)

    def unquoted(self, text: str) -> str:
        """The text between quotes or angle brackets, from the token just read."""
        try:
            return unescape(text[1:-1])
        except ValueError as error:
            raise self.error(str(error), "Write a backslash as \\\\.", self.previous) from None

    def unexpected(self, wanted: str, hint: str = "") -> InputError:
        token = self.current
        if token.text in ('"', "`"):
            return self.error(f"{token.text} is not closed", "Close it on the same line; write a line break as \\n.")
        found = "the end of the file" if token.kind == "end" else repr(token.text[:40])
        hint = hint or "A rule looks like this: Blue(?x) | Green(?x) :- Vertex(?x)."
        # What is missing at the end of a line is noticed only on the next.
        at_fault = self.previous if token.kind == "end" or wanted in ("'.'", "')'") else token
        return self.error(f"expected {wanted}, found {found}", hint, at_fault)

    def error(self, cause: str, hint: str, token: Token | None = None) -> InputError:
        line = self.text.count("\n", 0, (token or self.current).offset) + 1
        return InputError(cause, hint=hint, file=self.file, line=line)
