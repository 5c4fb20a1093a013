"""Plain triples from rdflib's terms. Importing this module imports rdflib, which is slow."""

from __future__ import annotations

import io
import logging
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from warnings import catch_warnings, simplefilter
from xml.sax import SAXException

import rdflib
from rdflib.exceptions import Error as RdflibError

from owl2dl.errors import InputError
from owl2dl.load.model.draft import STRING, Memo, legal_iri
from owl2dl.load.syntaxes.rdf.triples import Term, Triple, tagged

_PLACE = re.compile(r".*?:(\d+):\d+: (.*)", re.DOTALL)


class _Recorder(rdflib.Graph):
    """Keeps triples in the order of the file, which a graph's store forgets."""

    def __init__(self) -> None:
        super().__init__()
        self.recorded: list[Any] = []

    def add(self, triple: Any) -> _Recorder:
        self.recorded.append(triple)
        return self


def plain_triples(triples: Iterable[Any], name: str) -> list[Triple]:
    blanks: Memo[Any, str] = Memo(lambda _: f"_:{len(blanks)}")

    def plain(term: Any) -> Term:
        if isinstance(term, rdflib.Literal):
            if term.language:
                return tagged(str(term), term.language)
            return (str(term), legal_iri(str(term.datatype or STRING)), "")
        return node(term)

    def node(term: Any) -> str:
        if isinstance(term, rdflib.BNode):
            return blanks[term]
        if isinstance(term, rdflib.URIRef):
            return legal_iri(str(term))
        raise InputError(f"{term!r} stands where RDF allows only an IRI or a blank node", file=name)

    return [(node(subject), node(predicate), plain(value)) for subject, predicate, value in triples]


def graph_triples(graph: Any, name: str) -> list[Triple]:
    """Sorted, since the order of a graph depends on the hash seed. A dataset gives those of all its graphs."""
    statements = graph.quads((None, None, None, None)) if hasattr(graph, "quads") else graph
    ordered = sorted((statement[:3] for statement in statements), key=lambda triple: [*map(_order, triple)])
    return plain_triples(ordered, name)


def _order(term: Any) -> tuple[bool, str, str, str]:
    datatype, language = getattr(term, "datatype", None), getattr(term, "language", None)
    return isinstance(term, rdflib.BNode), str(term), str(datatype), str(language)


def parse_rdf_xml(content: str | Path, name: str, base: str) -> list[Triple]:
    """The content has passed the XML guard, so it names no external entity."""
    recorder = _Recorder()
    with _verbatim(), content.open("rb") if isinstance(content, Path) else io.BytesIO(content.encode()) as stream:
        try:
            recorder.parse(source=stream, format="xml", publicID=base)
        except (RdflibError, SAXException, ValueError, TypeError, AttributeError) as error:
            place = _PLACE.match(str(error))
            line, cause = (int(place[1]), place[2]) if place else (None, str(error))
            raise InputError(cause, file=name, line=line, hint="The file was read as RDF/XML.") from None
    return plain_triples(recorder.recorded, name)


@contextmanager
def _verbatim() -> Iterator[None]:
    """Stop rdflib from respelling literals, and from logging those that it cannot convert."""
    logger = logging.getLogger("rdflib.term")
    before = rdflib.NORMALIZE_LITERALS, logger.disabled
    rdflib.NORMALIZE_LITERALS, logger.disabled = False, True
    try:
        with catch_warnings():
            simplefilter("ignore")
            yield
    finally:
        rdflib.NORMALIZE_LITERALS, logger.disabled = before
