"""Parsing the RDF syntaxes into plain triples, with pyoxigraph, and with rdflib for the RDF/XML that it refuses."""

from __future__ import annotations

import mmap
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import accumulate, count, repeat
from pathlib import Path
from typing import Any

import pyoxigraph as ox

from owl2dl.errors import InputError, LimitError
from owl2dl.load.bytes import limits
from owl2dl.load.bytes.sources import Syntax
from owl2dl.load.bytes.xml_guard import XmlGuard
from owl2dl.load.model.draft import SCHEME, Memo, legal_iri
from owl2dl.load.syntaxes.rdf.triples import TRIPLE_TERM, Term, Triple, plain_term, tagged
from owl2dl.signature import RDF

_FORMATS = {
    Syntax.RDF_XML: ox.RdfFormat.RDF_XML,
    Syntax.TURTLE: ox.RdfFormat.TRIG,
    Syntax.N_TRIPLES: ox.RdfFormat.N_QUADS,
    Syntax.JSON_LD: ox.RdfFormat.JSON_LD,
}
_PLACE = re.compile(r"Parser error (?:at|between) line[^:]*: ")
_UNTIL_OPEN_QUOTE = re.compile(
    rb"""(?:[^"'<\#\\]++ | <[^<>\n]*+> | < | \#[^\n]*+ | \\.
        | "{3} (?:[^"\\]++ | \\. | "(?!""))*+ "{3} | '{3} (?:[^'\\]++ | \\. | '(?!''))*+ '{3}
        | "(?!"") (?:[^"\\\n]++ | \\.)*+ " | '(?!'') (?:[^'\\\n]++ | \\.)*+ '
    )*+""",
    re.VERBOSE | re.DOTALL,
)
_CANONICAL_IRI = re.compile(r'<[A-Za-z][A-Za-z0-9+.-]*+:[^\x00-\x20<>"{}|^`\\\x7f]*+>')
_CANONICAL_BLANK = re.compile(r"_:[A-Za-z0-9]++")
_CANONICAL_LITERAL = re.compile(
    rf'"(?:[^\n\r"\\]++|\\["\\nrt])*+"(?:@[a-z]++(?:-[a-z0-9]++)*+|\^\^{_CANONICAL_IRI.pattern})?'
)
_JSON_OTHER = re.compile(r'(?:"(?:[^"\\]++|\\.)*+"|[^"\[\]{}]++)++')
_JSON_STEPS = {"{": 2, "}": -2, "[": 1, "]": -1, '"': 0}


class _NotTriplesError(Exception):
    """A tolerant parse gave something that is no RDF triple."""


def _line_of_open_quote(text: Any) -> int | None:
    closed = _UNTIL_OPEN_QUOTE.match(text)
    end = closed.end() if closed else 0
    if end == len(text):
        return None
    return 1 + sum(
        text[start : min(end, start + limits.MEGABYTE)].count(b"\n") for start in range(0, end, limits.MEGABYTE)
    )


class RdfParser:
    """Pass the text through `checked`, then hand it to `quads` or `parse`, itself or as a UTF-8 file."""

    def __init__(self, name: str, syntax: Syntax, base: str, blank_prefix: str = "_:") -> None:
        self.blank_prefix = blank_prefix
        self.name = name
        self.syntax = syntax
        self.base = base
        self.prefixes: dict[str, str] = {}
        self._ignored_keys: dict[str, None] = {}
        self._dropped_tags: dict[str, None] = {}
        self._directions: dict[str, None] = {}
        self._labels_of_lines = self._new_labels()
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
                taken = take(self._plain(quads, self._new_labels()))
            except SyntaxError as error:
                errors.append(error)
            except MemoryError as error:
                self._refuse_open_quote(content, None)
                hint = "Shorten the longest literal or comment."
                raise LimitError(f"a single term is too long: {error}", file=self.name, hint=hint) from None
            except _NotTriplesError as error:
                errors.append(errors[-1] if errors else SyntaxError(str(error)))
            else:
                self.note_prefixes(quads)
                return taken
        if self.syntax is Syntax.RDF_XML:
            from owl2dl.load.syntaxes.rdf.rdflib_bridge import parse_rdf_xml

            self.prefixes = self._guard.prefixes
            triples = parse_rdf_xml(content, self.name, self.base)
            return take((self._prefixed(subject), name, self._prefixed(value)) for subject, name, value in triples)
        # The attempt that got furthest has found the real fault.
        furthest = max(errors, key=lambda error: error.lineno or 0)
        self._refuse_open_quote(content, furthest.lineno)
        raise self._refusal(furthest)

    def parse_text(self, text: str) -> list[Triple]:
        if self.syntax is Syntax.N_TRIPLES:
            with suppress(_NotTriplesError, ValueError):
                return self._split_canonical(text)
        return self.parse(text, list)  # type: ignore[no-any-return]

    def _split_canonical(self, text: str) -> list[Triple]:
        """Canonical N-Triples needs no parser, and each distinct term is checked once."""
        labels = self._new_labels()

        def node(word: str) -> str:
            if _CANONICAL_BLANK.fullmatch(word):
                return labels[word]
            return iri(word)

        def iri(word: str) -> str:
            if not _CANONICAL_IRI.fullmatch(word):
                raise _NotTriplesError
            return word[1:-1]

        def value(words: str) -> Term:
            if _CANONICAL_LITERAL.fullmatch(words):
                return plain_term(words)
            return subjects[words]

        subjects, predicates, values = Memo(node), Memo(iri), Memo(value)
        lines = text.removesuffix(" .\n").split(" .\n") if text.endswith(" .\n") else [""]
        return [(subjects[s], predicates[p], values[o]) for s, p, o in map(str.split, lines, repeat(" "), repeat(2))]

    def parse_lines(self, lines: str, *, lenient: bool) -> list[Triple] | None:
        """Some lines of N-Quads, or None if one is bad. Blank nodes keep their labels from call to call."""
        try:
            return list(self._plain(self.quads(lines, lenient=lenient), self._labels_of_lines))
        except (SyntaxError, MemoryError, _NotTriplesError):
            return None

    def _new_labels(self) -> Memo[str, str]:
        numbers = count()
        return Memo(lambda _: f"{self.blank_prefix}{next(numbers)}")

    def note_prefixes(self, quads: Any) -> None:
        """Of a parser that has come to its end."""
        self.prefixes = self._guard.prefixes or dict(sorted(quads.prefixes.items()))

    def _prefixed(self, term: Any) -> Any:
        return self.blank_prefix + term[2:] if isinstance(term, str) and term.startswith("_:") else term

    def _refuse_open_quote(self, content: str | Path, before: int | None) -> None:
        """A tolerant parser reads on past an unclosed quotation mark, and fails far from the fault."""
        if self.syntax not in (Syntax.TURTLE, Syntax.N_TRIPLES):
            return
        if isinstance(content, Path):
            with content.open("rb") as stream, mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as text:
                line = _line_of_open_quote(text)
        else:
            line = _line_of_open_quote(content.encode())
        if line is not None and (before is None or line <= before):
            hint = f"The file was read as {self.syntax}."
            raise InputError("a quotation mark is never closed", file=self.name, line=line, hint=hint) from None

    def warnings(self) -> list[str]:
        doubts = {
            "JSON keys that the context does not define were ignored": self._ignored_keys,
            "malformed language tags were dropped": self._dropped_tags,
            "the direction of writing was dropped from strings": self._directions,
        }
        return [
            f"{self.name}: {doubt}: {', '.join(map(repr, list(found)[:5]))}" for doubt, found in doubts.items() if found
        ]

    def _plain(self, quads: Iterable[Any], blanks: Memo[str, str]) -> Iterator[Triple]:
        iris: Memo[str, str] = Memo(self._iri)
        named, blank = ox.NamedNode, ox.BlankNode

        def term(value: Any) -> Any:
            if type(value) is ox.Literal:
                return self._literal(value, iris)
            if type(value) is ox.Triple:
                return (tuple(map(term, value)), TRIPLE_TERM, "")
            return (iris if type(value) is named else blanks)[value.value]

        is_json = self.syntax is Syntax.JSON_LD
        for quad in quads:
            subject, predicate, value = quad.subject, quad.predicate.value, quad.object
            if is_json and not SCHEME.match(predicate):
                self._ignored_keys[predicate] = None
                continue
            kind = type(value)
            yield (
                (iris if type(subject) is named else blanks)[subject.value],
                iris[predicate],
                iris[value.value] if kind is named else blanks[value.value] if kind is blank else term(value),
            )

    def _literal(self, literal: Any, iris: Memo[str, str]) -> Term:
        language = literal.language
        if language is None:
            return (literal.value, iris[literal.datatype.value], "")
        text = tagged(literal.value, language)
        if language and not text[2]:
            self._dropped_tags[language] = None
        if literal.direction is not None:
            self._directions[literal.value[:40]] = None
        return text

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
