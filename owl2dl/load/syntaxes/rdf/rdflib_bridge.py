"""Plain triples from rdflib's terms. Importing this module imports rdflib, which is slow."""

from __future__ import annotations

import io
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any
from xml.sax import SAXException

import rdflib
from rdflib.exceptions import Error as RdflibError
from rdflib.parser import create_input_source
from rdflib.plugins.parsers.rdfxml import RDFXMLHandler, create_parser

from owl2dl.errors import InputError
from owl2dl.load.model.draft import STRING, legal_iri
from owl2dl.load.syntaxes.rdf.triples import Term, Triple, tagged, term_text

_PLACE = re.compile(r".*?:(\d+):\d+: (.*)", re.DOTALL)


class _Recorder(rdflib.Graph):
    """Keeps triples in the order of the file, which a graph's store forgets."""

    def __init__(self) -> None:
        super().__init__()
        self.recorded: list[Any] = []

    def add(self, triple: Any) -> _Recorder:
        self.recorded.append(triple)
        return self


class _VerbatimHandler(RDFXMLHandler):
    """Keeps typed literals from rdflib, which would respell them, and log those that it cannot convert."""

    def property_element_end(self, name: tuple[str, str], qname: Any) -> None:
        current = self.current
        if current.data is not None and current.object is None and current.datatype is not None:
            current.object, current.data = (current.data, legal_iri(str(current.datatype)), ""), None
        super().property_element_end(name, qname)


def plain_triples(triples: Iterable[Any], name: str, labels: dict[Any, str] | None = None) -> list[Triple]:
    blanks = {} if labels is None else labels

    def plain(term: Any) -> Term:
        if type(term) is tuple:
            return term
        return _text(term) if isinstance(term, rdflib.Literal) else node(term)

    def node(term: Any) -> str:
        if isinstance(term, rdflib.BNode):
            return blanks.setdefault(term, f"_:{len(blanks)}")
        if isinstance(term, rdflib.URIRef):
            return legal_iri(str(term))
        raise InputError(f"{term!r} stands where RDF allows only an IRI or a blank node", file=name)

    return [(node(subject), node(predicate), plain(value)) for subject, predicate, value in triples]


def _text(literal: rdflib.Literal) -> Term:
    if literal.language:
        return tagged(str(literal), literal.language)
    return (str(literal), legal_iri(str(literal.datatype or STRING)), "")


def spelt_term(term: Any) -> str:
    """As N-Triples spells it."""
    if isinstance(term, rdflib.Literal):
        return term_text(_text(term))
    return f"_:{term}" if isinstance(term, rdflib.BNode) else f"<{legal_iri(str(term))}>"


def graph_triples(graph: Any, name: str, blanks: dict[Any, str] | None = None) -> list[Triple]:
    """Sorted, since the order of a graph depends on the hash seed. A dataset gives those of all its graphs."""
    statements = graph.quads((None, None, None, None)) if hasattr(graph, "quads") else graph
    ordered = sorted((statement[:3] for statement in statements), key=lambda triple: [*map(_order, triple)])
    return plain_triples(ordered, name, blanks)


def _order(term: Any) -> tuple[bool, str, str, str]:
    datatype, language = getattr(term, "datatype", None), getattr(term, "language", None)
    return isinstance(term, rdflib.BNode), str(term), str(datatype), str(language)


def parse_rdf_xml(content: str | Path, name: str, base: str) -> list[Triple]:
    """The content has passed the XML guard, so it names no external entity."""
    recorder = _Recorder()
    with content.open("rb") if isinstance(content, Path) else io.BytesIO(content.encode()) as stream:
        try:
            source = create_input_source(source=stream, publicID=base)
            parser, handler = create_parser(source, recorder), _VerbatimHandler(recorder)
            handler.setDocumentLocator(source)  # type: ignore[arg-type]
            parser.setContentHandler(handler)  # type: ignore[arg-type]
            parser.parse(source)
        except (RdflibError, SAXException, ValueError, TypeError, AttributeError) as error:
            place = _PLACE.match(str(error))
            line, cause = (int(place[1]), place[2]) if place else (None, str(error))
            raise InputError(cause, file=name, line=line, hint="The file was read as RDF/XML.") from None
    return plain_triples(recorder.recorded, name)
