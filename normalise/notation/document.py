"""Parsing a whole file of any stage: its first line, its notes, and statements that the stage reads itself."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import accumulate
from typing import Generic, NamedTuple

from owl2dl.normalise.notation.reader import Item, Reader
from owl2dl.normalise.notation.spelling import FORMATS, HEADER
from owl2dl.normalise.notation.tokens import Token
from owl2dl.notes import NO_SOURCES, Gap, Notes, Reason, Sources
from owl2dl.signature import Kind, Predicate

DIRECTIVES = (
    *("@prefix", "@title", "@signature", "@data", "@data-signature"),
    *("@unique-names", "@assumption", "@gap", "@axiom", "@label"),
)
_NUMBERS = re.compile("[0-9]{1,30}(?:, [0-9]{1,30})*")


class Entry(NamedTuple, Generic[Item]):
    statement: Item
    sources: Sources
    start: Token


class Document(Reader):
    def __init__(self, text: str, file: object) -> None:
        super().__init__(text, file)
        self.notes = Notes()
        self.states_signature = False
        self._signature: list[Predicate] = []
        self._axioms: list[str] = []
        self._labels: dict[str, str] = {}
        self._highest_source = (-1, 0)
        """With its offset."""

    def read(
        self,
        stage: str,
        statement: Callable[[], Item],
        *,
        directives: Mapping[str, Callable[[], None]] = {},
        line: Callable[[str, Sources], bool] | None = None,
    ) -> list[Entry[Item]]:
        """Read to the end of the file, and fill in `notes`. A stage may have `directives` of its own.

        `line` is a bulk path. It gets each statement that may fill a line, and says whether it has read it.
        """
        self._check_header(stage)
        lines = self.text.split("\n") if line else []
        starts = list(accumulate((len(text) + 1 for text in lines), initial=0))
        entries = []
        while True:
            if line:
                self._read_lines(lines, starts, line)
            start = self.current
            if start.kind == "end":
                break
            if start.text.upper() == "PREFIX" and self.following.kind == "prefixed":
                self.advance()
                self._prefix()
                self.take(".")
                continue
            if start.text in directives:
                directives[self.advance().text]()
            elif start.kind == "directive":
                self._directive()
            else:
                entries.append(Entry(statement(), self.sources(), start))
            self.expect(".", "End each statement with a full stop, and put commas between the atoms of a body.")
        source, offset = self._highest_source
        if self._axioms and source >= len(self._axioms):
            raise self.error(f"there is no @axiom {source}", "The file may have been cut short.", Token("", "", offset))
        self.notes = replace(
            self.notes,
            signature=tuple(self._signature),
            axioms=tuple(self._axioms),
            prefixes=self.prefixes,
            labels=self._labels,
        )
        return entries

    def _read_lines(self, lines: list[str], starts: list[int], read: Callable[[str, Sources], bool]) -> None:
        """If a line starts here, read whole lines for as long as they are plain."""
        first = number = bisect_left(starts, self.current.offset)
        if starts[first] != self.current.offset:
            return
        for number in range(first, len(lines)):
            line = lines[number]
            if not line or line[0] == "#":
                continue
            if line[0] == "@":
                if not self._plain_directive(line):
                    break
            elif line.endswith("]."):
                text, _, listed = line[:-2].rpartition(" [")
                if not _NUMBERS.fullmatch(listed):
                    break
                numbers = list(map(int, listed.split(", "))) if "," in listed else [int(listed)]
                if not read(text, frozenset(numbers)):
                    break
                for source in numbers:
                    if source > self._highest_source[0]:
                        self._highest_source = source, starts[number]
            elif line[-1] != "." or not read(line[:-1], NO_SOURCES):
                break
        else:
            number = len(lines)
        if number > first:
            self.seek(starts[number])

    def _plain_directive(self, line: str) -> bool:
        """Read one of the long lists of the notes, if the line has no escape. Says whether it did."""
        if line.startswith("@signature ") and line[-1] == ".":
            items = (item.rpartition("/") for item in line[11:-1].split(", "))
            found = [self.plain_predicate(name, int(n)) if n in ("1", "2") else None for name, _, n in items]
            if None in found:
                return False
            self.states_signature = True
            self._signature += filter(None, found)
            return True
        start, _, text = line.partition(' "')
        text, quote, end = text.partition('"')
        if not quote or end != "." or "\\" in text:
            return False
        if start == f"@axiom {len(self._axioms)}":
            self._axioms.append(text)
            return True
        labelled = self.plain_predicate(start[7:], 1) if start.startswith("@label ") else None
        if labelled is None or labelled.kind is not Kind.CLASS:
            return False
        self._labels[labelled.name] = text
        return True

    def _check_header(self, stage: str) -> None:
        header, top = HEADER.match(self.text), Token("", "", 0)
        if header and header[1] != stage:
            raise self.error(f"this file holds the stage '{header[1]}', not '{stage}'", "Give it to compile.", top)
        if header and header[2] not in FORMATS:
            hint = "Upgrade owl2dl, or compile the ontology again."
            cause = f"this file has format {header[2]}, and this release reads formats up to {FORMATS[-1]}"
            raise self.error(cause, hint, top)

    def _prefix(self) -> None:
        self.forget_names()
        if self.current.kind == "string":
            name = self.string()
            self.prefixes[name] = self.string()
        elif self.current.kind == "prefixed" and self.current.text.endswith(":"):
            name = self.advance().text[:-1]
            self.prefixes[name] = self.unquoted(self.expect_kind("iri", "an IRI in angle brackets"))
        else:
            raise self.unexpected("a prefix", "Declare one like this: PREFIX ex: <http://example.org/>")

    def _directive(self) -> None:
        match self.advance().text:
            case "@prefix":
                self._prefix()
            case "@title":
                self.notes = replace(self.notes, title=self.string())
            case "@signature":
                self.states_signature = True
                if self.current.text != ".":
                    self._signature += self.separated(lambda: self._with_arity(declaring=True), ",")
            case "@data":
                self.separated(self._data_property, ",")
            case "@data-signature":
                self.notes = replace(self.notes, data_signature=self.predicates())
            case "@unique-names":
                self.notes = replace(self.notes, unique_names=True)
            case "@assumption":
                self.notes = replace(self.notes, assumptions=(*self.notes.assumptions, self.string()))
            case "@gap":
                self.notes = self.notes.with_gaps(self._gap())
            case "@axiom":
                if self.count() != len(self._axioms):
                    raise self.error("this axiom is out of order", f"The next number is {len(self._axioms)}.")
                self._axioms.append(self.string())
            case "@label":
                name = self.string() if self.current.kind == "string" else self.iri()
                self._labels[name] = self.string()
            case unknown:
                raise self.error(f"{unknown} is no directive", f"There are {', '.join(DIRECTIVES)}.", self.previous)

    def _data_property(self) -> None:
        iri = self.iri()
        if iri in self.undeclared_properties:
            raise self.error(
                f"{self.previous.text} is declared after its first use", "Move this line up.", self.previous
            )
        self.data_properties.add(iri)
        self.forget_names()

    def _with_arity(self, declaring: bool = False) -> Predicate:
        name = self.name()
        self.expect("/", "Give the number of arguments, as in Person/1.")
        predicate = self.predicate(name, self.count())
        if declaring and name.marker == "data":
            self.data_properties.add(predicate.name)
            self.forget_names()
        return predicate

    def predicates(self) -> frozenset[Predicate]:
        self.expect("{")
        predicates = [] if self.current.text == "}" else self.separated(self._with_arity, ",")
        self.expect("}")
        return frozenset(predicates)

    def sources(self) -> Sources:
        if not self.take("["):
            return NO_SOURCES
        sources = frozenset(self.separated(self.count, ","))
        self._highest_source = max(self._highest_source, (max(sources), self.previous.offset))
        self.expect("]")
        return sources

    def _gap(self) -> Gap:
        if self.current.text not in list(Reason):
            raise self.unexpected("the reason for a gap", f"There are {', '.join(Reason)}.")
        return Gap(
            Reason(self.advance().text),
            self.string(),
            self.sources(),
            writes=self.predicates() if self.take("writes") else None,
            reads=self.predicates() if self.take("reads") else None,
            final=self.take("final"),
            hides_clashes=not self.take("hides-no-clash"),
        )
