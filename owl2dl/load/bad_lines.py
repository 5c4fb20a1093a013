"""Reading N-Triples and N-Quads past the lines that are no triple, and keeping count of those."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from owl2dl.errors import InputError
from owl2dl.load.bytes.sources import TRIPLE_LINE
from owl2dl.load.model.parts import Triple
from owl2dl.load.syntaxes.rdf.parser import RdfParser

SHOWN = 3
_BATCH = 512
_SAMPLE = 200
_OTHER_SYNTAX = re.compile(r"^[ \t]*(?:@prefix|@base|(?i:prefix|base)[\s<(]|<\?xml|<rdf:RDF)", re.MULTILINE)


def has_triple_lines(head: str) -> bool:
    """Whether a text is one triple a line for the most part, though its very first line may be bad."""
    lines = [line for line in head.split("\n", _SAMPLE)[:_SAMPLE] if line.strip() and not line.startswith("#")]
    good = sum(1 for line in lines if TRIPLE_LINE.match(line))
    return 2 * good >= len(lines) > 0 and not _OTHER_SYNTAX.search(head)


@dataclass
class BadLines:
    count: int = 0
    first: list[str] = field(default_factory=list)
    """Each with its place."""

    def add(self, other: BadLines) -> None:
        self.count += other.count
        self.first = [*self.first, *other.first][:SHOWN]

    def leaving_out(self, parser: RdfParser, content: str | Path) -> Iterator[Triple]:
        """The triples of the good lines. A line is good if it would be read, with repairs, in a file of its own."""
        with (
            content.open(encoding="utf-8", newline="\n")
            if isinstance(content, Path)
            else io.StringIO(content) as stream
        ):
            numbered = enumerate(stream, 1)
            while batch := list(islice(numbered, _BATCH)):
                triples = parser.parse_lines("".join(line for _, line in batch), lenient=False)
                if triples is not None:
                    yield from triples
                    continue
                for number, line in batch:
                    yield from self._read_or_count(parser, number, line)

    def _read_or_count(self, parser: RdfParser, number: int, line: str) -> list[Triple]:
        for lenient in (False, True):
            if (triples := parser.parse_lines(line, lenient=lenient)) is not None:
                return triples
        if _OTHER_SYNTAX.match(line):
            cause = "this is Turtle, and bad lines can be skipped only in N-Triples and N-Quads"
            raise InputError(cause, file=parser.name, line=number, hint="Leave out --skip-bad-lines.")
        self.add(BadLines(1, [f"{parser.name}:{number}: {line.strip()[:120]!r}"]))
        return []
