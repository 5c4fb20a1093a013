"""Parsing a whole file of any stage: its first line, its notes, and statements that the stage reads itself."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Generic, NamedTuple

from owl2dl.normalise.notation.reader import Item, Reader
from owl2dl.normalise.notation.spelling import FORMAT, HEADER
from owl2dl.normalise.notation.tokens import Token
from owl2dl.notes import NO_SOURCES, Gap, Notes, Reason, Sources
from owl2dl.signature import Predicate

DIRECTIVES = (
    *("@prefix", "@title", "@signature", "@data", "@data-signature"),
    *("@unique-names", "@assumption", "@gap", "@axiom", "@label"),
)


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
        self._highest_source = (-1, self.current)

    def read(self, stage: str, statement: Callable[[], Item]) -> list[Entry[Item]]:
        """Read to the end of the file, and fill in `notes`."""
        self._check_header(stage)
        entries = []
        while self.current.kind != "end":
            start = self.current
            if start.text.upper() == "PREFIX" and self.following.kind == "prefixed":
                self.advance()
                self._prefix()
                self.take(".")
                continue
            if start.kind == "directive":
                self._directive()
            else:
                entries.append(Entry(statement(), self._sources(), start))
            self.expect(".", "End each statement with a full stop, and put commas between the atoms of a body.")
        source, place = self._highest_source
        if self._axioms and source >= len(self._axioms):
            raise self.error(f"there is no @axiom {source}", "The file may have been cut short.", place)
        self.notes = replace(
            self.notes,
            signature=tuple(self._signature),
            axioms=tuple(self._axioms),
            prefixes=self.prefixes,
            labels=self._labels,
        )
        return entries

    def _check_header(self, stage: str) -> None:
        header, top = HEADER.match(self.text), Token("", "", 0)
        if header and header[1] != stage:
            raise self.error(f"this file holds the stage '{header[1]}', not '{stage}'", "Give it to compile.", top)
        if header and header[2] != str(FORMAT):
            hint = "Upgrade owl2dl, or compile the ontology again."
            raise self.error(f"this file has format {header[2]}, and this release reads format {FORMAT}", hint, top)

    def _prefix(self) -> None:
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
                self.notes = replace(self.notes, data_signature=self._set())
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

    def _with_arity(self, declaring: bool = False) -> Predicate:
        name = self.name()
        self.expect("/", "Give the number of arguments, as in Person/1.")
        predicate = self.predicate(name, self.count())
        if declaring and name.marker == "data":
            self.data_properties.add(predicate.name)
        return predicate

    def _set(self) -> frozenset[Predicate]:
        self.expect("{")
        predicates = [] if self.current.text == "}" else self.separated(self._with_arity, ",")
        self.expect("}")
        return frozenset(predicates)

    def _sources(self) -> Sources:
        if not self.take("["):
            return NO_SOURCES
        sources = frozenset(self.separated(self.count, ","))
        self._highest_source = max(self._highest_source, (max(sources), self.previous))
        self.expect("]")
        return sources

    def _gap(self) -> Gap:
        if self.current.text not in list(Reason):
            raise self.unexpected("the reason for a gap", f"There are {', '.join(Reason)}.")
        return Gap(
            Reason(self.advance().text),
            self.string(),
            self._sources(),
            writes=self._set() if self.take("writes") else None,
            reads=self._set() if self.take("reads") else None,
            final=self.take("final"),
            hides_clashes=not self.take("hides-no-clash"),
        )
