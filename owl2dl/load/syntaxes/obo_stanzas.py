"""The lines of an OBO file, grouped into its header and stanzas."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from owl2dl.load.model.draft import MalformedError

REST_OF_STANZA = r"[^\n]*+(?:\n(?![ \t]*+\[)[^\n]*+)*+"

_STANZA = re.compile(REST_OF_STANZA)
_HEADER = re.compile(rf"(?![ \t]*+\[){REST_OF_STANZA}|")
_HEADING = re.compile(r"\s*\[([^\]\n]*)\]")
_STRING = r'"(?:[^"\\]++|\\.)*+"'
_VALUE = re.compile(rf'((?:[^\\!{{"]++|\\.?|{_STRING}|")*+)(\{{(?:[^"}}]++|{_STRING})*+\}})?\s*(.*)')
_MEANINGFUL = re.compile("gci_|ardinality|all_only")
_QUALIFIER = re.compile(r'([^\s=,{}"]+)\s*=\s*(?:"((?:[^"\\]|\\.)*+)"|([^\s,}]+))')
_WORD = re.compile(rf"{_STRING}|\S+")
_TEXT = re.compile(r"(.*?)(?:\s\{[\w:-]+=.*\})?(?:\s!.*)?", re.DOTALL)
_ESCAPE = re.compile(r"\\(.)")
_ESCAPED = {"n": "\n", "t": "\t", "W": " "}
_TAG = re.compile(r"[\w.-]+")


class OboError(MalformedError):
    def __init__(self, cause: str, offset: int) -> None:
        super().__init__(cause)
        self.offset = offset


class Clause(NamedTuple):
    tag: str
    raw: str
    offset: int
    """Where its line starts in the file."""

    def words(self, *counts: int) -> list[str]:
        """The value without its qualifiers and comment. A quoted string keeps its quotes."""
        words = [unescape(word) for word in _WORD.findall(self._split()[0])]
        if counts and len(words) not in counts:
            cause = f"{self.tag} takes {' or '.join(map(str, counts))} identifiers, found {len(words)}"
            raise OboError(cause, self.offset)
        return words

    def qualifiers(self) -> list[tuple[str, str]]:
        _, block, following = self._split()
        if _MEANINGFUL.search(_QUALIFIER.sub("", block) + following.partition("!")[0]):
            raise OboError('qualifiers must have the form {name="value", ...}, and end the line', self.offset)
        return [(name, quoted or bare) for name, quoted, bare in _QUALIFIER.findall(block)]

    def is_true(self) -> bool:
        word = self.words(1)[0].lower()
        if word not in ("true", "false"):
            raise OboError(f"{self.tag} takes true or false, found {word[:60]}", self.offset)
        return word == "true"

    def text(self) -> str:
        """The value as free text."""
        found = _TEXT.fullmatch(self.raw) if "!" in self.raw or "{" in self.raw else None
        return unescape(found[1] if found else self.raw).strip()

    def _split(self) -> tuple[str, ...]:
        """The value, its block of qualifiers, and the rest."""
        found = _VALUE.match(self.raw)
        return found.groups("") if found else ("", "", "")


@dataclass(slots=True)
class Stanza:
    kind: str
    offset: int
    clauses: list[Clause] = field(default_factory=list)

    def tagged(self, tag: str) -> list[Clause]:
        return [clause for clause in self.clauses if clause.tag == tag]

    def word(self, tag: str) -> str:
        return next((word for clause in self.tagged(tag) for word in clause.words()), "")


def unescape(text: str) -> str:
    return _ESCAPE.sub(lambda found: _ESCAPED.get(found[1], found[1]), text) if "\\" in text else text


def read_clauses(lines: str, offset: int) -> list[Clause]:
    clauses = []
    for whole in lines.split("\n"):
        line = whole.strip()
        if line and line[0] not in "!#":
            tag, colon, value = line.partition(":")
            if not colon or not _TAG.fullmatch(tag.strip()):
                raise OboError(f"expected `tag: value`, found {line[:60]!r}", offset)
            clauses.append(Clause(tag.strip(), value.strip(), offset))
        offset += len(whole) + 1
    return clauses


def read_stanza(lines: str, offset: int) -> Stanza:
    heading = _HEADING.match(lines)
    if not heading:
        raise OboError("the heading of this stanza lacks its ]", offset)
    start = len(lines.partition("\n")[0])
    return Stanza(heading[1], offset, read_clauses(lines[start:], offset + start))


def read_header(text: str) -> tuple[Stanza, int]:
    """With the place where it ends."""
    found = _HEADER.match(text)
    lines = found[0] if found else ""
    return Stanza("", 0, read_clauses(lines, 0)), len(lines)


def stanzas_of(kind: str, text: str) -> Iterator[Stanza]:
    start = text.find(f"[{kind}]")
    while start >= 0:
        if not text[text.rfind("\n", 0, start) + 1 : start].strip() and (found := _STANZA.match(text, start)):
            yield read_stanza(found[0], start)
        start = text.find(f"[{kind}]", start + 1)
