"""The lines of an OBO file, grouped into its header and stanzas."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from owl2dl.errors import InputError

HINT = "The file was read as OBO."

_VALUE = re.compile(r'((?:[^\\!{"]++|\\.|"(?:[^"\\]|\\.)*+"|")*+)(\{(?:[^"}]++|"(?:[^"\\]|\\.)*+")*+\})?')
_QUALIFIER = re.compile(r'([\w:-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*+)"|([^\s,}]+))')
_WORD = re.compile(r'"(?:[^"\\]|\\.)*+"|\S+')
_TEXT = re.compile(r"(.*?)(?:\s\{[\w:-]+=.*\})?(?:\s!.*)?", re.DOTALL)
_ESCAPE = re.compile(r"\\(.)")
_ESCAPED = {"n": "\n", "t": "\t", "W": " "}
_TAG = re.compile(r"[\w.-]+")


class Clause(NamedTuple):
    tag: str
    raw: str
    line: int

    def words(self) -> list[str]:
        """The value without its qualifiers and comment. A quoted string keeps its quotes."""
        return [unescape(word) for word in _WORD.findall(self._split()[0])]

    def qualifiers(self) -> dict[str, str]:
        return {name: quoted or bare for name, quoted, bare in _QUALIFIER.findall(self._split()[1])}

    def text(self) -> str:
        """The value as free text."""
        return unescape(_TEXT.findall(self.raw)[0] if "!" in self.raw or "{" in self.raw else self.raw).strip()

    def _split(self) -> tuple[str, str]:
        found = _VALUE.match(self.raw)
        return (found[1], found[2] or "") if found else ("", "")


@dataclass(slots=True)
class Stanza:
    kind: str
    line: int
    clauses: list[Clause] = field(default_factory=list)

    def tagged(self, tag: str) -> list[Clause]:
        return [clause for clause in self.clauses if clause.tag == tag]

    def word(self, tag: str) -> str:
        return next((word for clause in self.tagged(tag) for word in clause.words()), "")


def unescape(text: str) -> str:
    return _ESCAPE.sub(lambda found: _ESCAPED.get(found[1], found[1]), text) if "\\" in text else text


def read_stanzas(text: str, name: str) -> list[Stanza]:
    """The first is the header."""
    stanzas = [Stanza("", 1)]
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line or line[0] in "!#":
            continue
        if line[0] == "[" and "]" in line:
            stanzas.append(Stanza(line[1 : line.index("]")], number))
            continue
        tag, colon, value = line.partition(":")
        if not colon or not _TAG.fullmatch(tag.strip()):
            raise InputError(f"expected `tag: value`, found {line[:60]!r}", file=name, line=number, hint=HINT)
        stanzas[-1].clauses.append(Clause(tag.strip(), value.strip(), number))
    return stanzas
