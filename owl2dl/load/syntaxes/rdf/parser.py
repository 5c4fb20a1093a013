"""Parsing the RDF syntaxes into plain triples, with pyoxigraph, and with rdflib for the RDF/XML that it refuses."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate
from pathlib import Path
from typing import Any

import pyoxigraph as ox

from owl2dl.errors import InputError, LimitError
from owl2dl.load.bytes import limits
from owl2dl.load.bytes.sources import Syntax
from owl2dl.load.bytes.xml_guard import XmlGuard
from owl2dl.load.model.draft import SCHEME, Memo, legal_iri
from owl2dl.load.syntaxes.rdf.triples import Triple, tagged
from owl2dl.signature import RDF

_FORMATS = {
    Syntax.RDF_XML: ox.RdfFormat.RDF_XML,
    Syntax.TURTLE: ox.RdfFormat.TRIG,
    Syntax.N_TRIPLES: ox.RdfFormat.N_QUADS,
    Syntax.JSON_LD: ox.RdfFormat.JSON_LD,
}
_PLACE = re.compile(r"Parser error (?:at|between) line[^:]*: ")
_JSON_OTHER = re.compile(r'(?:"(?:[^"\\]++|\\.)*+"|[^"\[\]{}]++)++')
_JSON_STEPS = {"{": 2, "}": -2, "[": 1, "]": -1, '"': 0}


class _NotTriplesError(Exception):
    """A tolerant parse gave something that is no RDF triple."""


class RdfParser:
    """Pass the text through `checked`, then hand it to `quads` or `parse`, itself or as a UTF-8 file."""

    def __init__(self, name: str, syntax: Syntax, base: str) -> None:
        self.name = name
        self.syntax = syntax
        self.base = base
        self.prefixes: dict[str, str] = {}
        self._ignored_keys: dict[str, None] = {}
        self._dropped_tags: dict[str, None] = {}
        self._guard = XmlGuard(name)

    def checked(self, pieces: Iterator[str]) -> Iterator[str]:
        if self.syntax is Syntax.RDF_XML:
            return self._rdf_xml(pieces)
        return self._shallow_json("".join(pieces)) if self.syntax is Syntax.JSON_LD else pieces

    def _rdf_xml(self, pieces: Iterator[str]) -> Iterator[str]:
        yield from self._guard.checked(pieces)
        if RDF not in self._guard.namespaces:
            cause = "this is not an ontology or RDF data: it is XML that never mentions the RDF namespace"
            raise InputError(cause, file=self.name, hint="Of the XML formats, owl2dl reads RDF/XML and OWL/XML.")

    def _shallow_json(self, text: str) -> Iterator[str]:
        depths = accumulate(map(_JSON_STEPS.__getitem__, _JSON_OTHER.sub("", text)))
        if max(depths, default=0) > 2 * limits.JSON_NESTING:
            cause = f"JSON nested deeper than the limit of {limits.JSON_NESTING:,} objects"
            raise LimitError(cause, file=self.name, hint="Save it in flattened form.")
        yield text

    def quads(self, content: str | Path, *, lenient: bool = False, syntax: Syntax | None = None) -> Any:
        """pyoxigraph's own parser, which raises SyntaxError."""
        if self._guard.entities_hold_markup:
            raise SyntaxError("entities hold markup")
        where: dict[str, Any] = {"path": content} if isinstance(content, Path) else {"input": content}
        # A strict JSON-LD parser drops, without a word, each triple that has an irregular IRI.
        lenient = lenient or self.syntax is Syntax.JSON_LD
        return ox.parse(**where, format=_FORMATS[syntax or self.syntax], base_iri=self.base, lenient=lenient)

    def parse(self, content: str | Path, take: Callable[[Iterator[Triple]], Any]) -> Any:
        """Give the triples to `take`, which is called afresh whenever a more tolerant parser has another try."""
        attempts = [(self.syntax, False), (self.syntax, True)]
        if self.syntax is Syntax.N_TRIPLES:
            attempts += [(Syntax.TURTLE, False), (Syntax.TURTLE, True)]
        errors = []
        for syntax, lenient in attempts:
            try:
                quads = self.quads(content, lenient=lenient, syntax=syntax)
                taken = take(self._plain(quads))
            except SyntaxError as error:
                errors.append(error)
            except MemoryError as error:
                hint = "Shorten the longest literal or comment."
                raise LimitError(f"a single term is too long: {error}", file=self.name, hint=hint) from None
            except _NotTriplesError as error:
                errors.append(errors[-1] if errors else SyntaxError(str(error)))
            else:
                self.prefixes = self._guard.prefixes or dict(sorted(quads.prefixes.items()))
                return taken
        if self.syntax is Syntax.RDF_XML:
            from owl2dl.load.syntaxes.rdf.rdflib_bridge import parse_rdf_xml

            self.prefixes = self._guard.prefixes
            return take(iter(parse_rdf_xml(content, self.name, self.base)))
        # The attempt that got furthest has found the real fault.
        raise self._refusal(max(errors, key=lambda error: error.lineno or 0))

    def warnings(self) -> list[str]:
        doubts = {
            "JSON keys that the context does not define were ignored": self._ignored_keys,
            "malformed language tags were dropped": self._dropped_tags,
        }
        return [
            f"{self.name}: {doubt}: {', '.join(map(repr, list(found)[:5]))}" for doubt, found in doubts.items() if found
        ]

    def _plain(self, quads: Iterable[Any]) -> Iterator[Triple]:
        iris: Memo[str, str] = Memo(self._iri)
        blanks: Memo[str, str] = Memo(lambda _: f"_:{len(blanks)}")
        named, blank, text = ox.NamedNode, ox.BlankNode, ox.Literal
        is_json = self.syntax is Syntax.JSON_LD
        for quad in quads:
            subject, predicate, value = quad.subject, quad.predicate.value, quad.object
            if is_json and not SCHEME.match(predicate):
                self._ignored_keys[predicate] = None
                continue
            kind = type(value)
            subject = (iris if type(subject) is named else blanks)[subject.value]
            if kind is text:
                language = value.language
                if language is None:
                    value = (value.value, iris[value.datatype.value], "")
                else:
                    value = tagged(value.value, language)
                    if language and not value[2]:
                        self._dropped_tags[language] = None
            elif kind is named or kind is blank:
                value = (iris if kind is named else blanks)[value.value]
            else:
                hint = "OWL 2 has no meaning for RDF 1.2 triple terms and annotations. Remove them."
                raise InputError(f"a triple is used as a term: {value}"[:300], file=self.name, hint=hint)
            yield subject, iris[predicate], value

    def _iri(self, iri: str) -> str:
        # Where an IRI lacks its closing bracket, a tolerant parser reads on into the next term.
        runaway = self.syntax in (Syntax.TURTLE, Syntax.N_TRIPLES) and ("<" in iri or "\n" in iri)
        if runaway or not SCHEME.match(iri):
            raise _NotTriplesError(f"{iri[:100]!r} is no absolute IRI")
        return legal_iri(iri)

    def _refusal(self, error: SyntaxError) -> InputError:
        cause = _PLACE.sub("", str(error.msg))[:300]
        if "LoadDocumentCallback" in cause:
            hint = "Remote contexts are never fetched. Put the context itself in place of its address."
            return InputError("the JSON-LD refers to a context in another document", file=self.name, hint=hint)
        return InputError(cause, file=self.name, line=error.lineno, hint=f"The file was read as {self.syntax}.")
