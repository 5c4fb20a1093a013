"""What stands between a query and an exact answer, and which of its names the input does not have."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from difflib import get_close_matches
from itertools import pairwise

from owl2dl.load.syntaxes.rdf.vocabulary import ANNOTATION_PROPERTIES, RESERVED
from owl2dl.run.horn.database import quoted
from owl2dl.run.result import Materialisation
from owl2dl.run.sparql.schema import DECLARATIONS, OF_CLASSES, OF_PROPERTIES, Schema
from owl2dl.run.sparql.spellings import is_typed
from owl2dl.run.sparql.syntax import AGGREGATES, Bind, Call, Nested, Query, Term, Values, is_iri, nodes
from owl2dl.run.sparql.views import View
from owl2dl.signature import NOTHING, RDF, RDFS, SAME, THING, Kind, Predicate
from owl2dl.sql.triples import TYPE

_AS_STATED = {
    *(f"<{iri}>" for iri in ANNOTATION_PROPERTIES),
    *(f"<{RDF}{name}>" for name in ("value", "subject", "predicate", "object", "Statement", "reifies")),
}
"""The reserved names about which OWL entails nothing."""
_COMPUTED = {TYPE, *(f"<{predicate.name}>" for predicate in (SAME, THING, NOTHING))}
_VOCABULARY = {*_AS_STATED, *_COMPUTED, *OF_CLASSES, *OF_PROPERTIES, *DECLARATIONS}
_MOST_CANDIDATES = 20


def not_monotone(query: Query) -> tuple[str, ...]:
    """The query's keywords under which one more fact can undo an answer."""
    found: list[str] = []
    for node in nodes(query):
        if isinstance(node, Nested) and node.keyword not in ("", "LATERAL"):
            found.append(node.keyword)
        elif isinstance(node, Call) and node.name in AGGREGATES:
            found.append(node.name)
        elif isinstance(node, Query):
            found += [keyword for keyword, _ in node.slice]
    return tuple(dict.fromkeys(found))


def offered_terms(query: Query) -> frozenset[Term]:
    """The constants that a variable may be set to or equated with."""
    found: list[object] = []
    for node in nodes(query):
        if isinstance(node, Values):
            found += [term for row in node.rows for term in row]
        elif isinstance(node, Bind):
            found += _leaves(node.expression)
        elif isinstance(node, Call) and node.name in ("IN", "SAMETERM"):
            found += _leaves(node.arguments)
        elif isinstance(node, tuple):
            found += [item for pair in pairwise(node) if "=" in pair for item in pair]
    return frozenset(term for term in found if isinstance(term, str) and (is_iri(term) or is_typed(term)))


def _leaves(tree: object) -> Iterator[object]:
    return (item for node in nodes(tree) if isinstance(node, tuple) for item in node)


class Completeness:
    """Which names a result has all the triples for."""

    def __init__(self, result: Materialisation, schema: Schema) -> None:
        self._schema = schema
        self._signature = {f"<{predicate.name}>" for predicate in result.notes.signature}
        gaps = {gap for some in result.guarantee.inexact.values() for gap in some} or result.notes.gaps
        is_open = not result.guarantee.exact and any(gap.writes is None for gap in gaps)
        self._anything = is_open or result.consistent is False
        """Whether even a name that no axiom is known to use may lack facts."""
        known = {*result.notes.signature, *result.store.dataset.vocabulary(), SAME}
        inexact = {*result.guarantee.inexact, *(predicate for predicate in known if predicate.name in result.unsure)}
        if self._anything:
            inexact |= {*known, THING}
        self._inexact = sorted(inexact)
        self._in_data = {name.text for name in result.store.dataset.names}

    def inexact(self, views: Sequence[View]) -> tuple[Predicate, ...]:
        """The classes and properties that these views read, and that may lack facts."""

        def reads(view: View, predicate: Predicate) -> bool:
            if view.properties is None:
                return True
            if predicate.kind is Kind.CLASS:
                return TYPE in view.properties and view.type in ("", f"<{predicate.name}>")
            return f"<{predicate.name}>" in view.properties

        return tuple(predicate for predicate in self._inexact if any(reads(view, predicate) for view in views))

    def uncomputed(self, views: Sequence[View]) -> tuple[Term, ...]:
        """The other names that they read, and whose triples were not all computed."""
        return tuple(name for name in sorted({n for view in views for n in view.named}) if not self._is_whole(name))

    def _is_whole(self, name: Term) -> bool:
        if links := self._schema.hierarchy(name):
            return links.exact and not self._anything
        if name in _COMPUTED or not is_iri(name):
            return True
        if name[1:].startswith(RESERVED) and name not in _AS_STATED and not name.startswith(f"<{RDF}_"):
            return False
        if name in self._signature:
            return True
        # A compiled program has lost the ontology's annotations.
        has_annotations = self._schema.ontology is not None or (name in self._in_data and name not in _AS_STATED)
        return has_annotations and not self._anything


def suggestions(names: Iterable[Term], result: Materialisation, schema: Schema) -> dict[Term, Term | None]:
    """Those names that the input does not have, each with a similar one if there is any."""
    database = result.store.database
    unknown = set(names) - _VOCABULARY - {f"<{predicate.name}>" for predicate in result.notes.signature}
    if unknown:
        held = database.rows(f"SELECT text FROM term WHERE text IN ({', '.join(map(quoted, unknown))})")
        unknown -= {text for (text,) in held}
    if not unknown:
        return {}
    labels = {f"<{iri}>": label for iri, label in result.notes.labels.items()}
    known = {*_VOCABULARY, *labels, *schema.entities(), *(f"<{p.name}>" for p in result.notes.signature)}
    found: dict[Term, Term | None] = {}
    for name in sorted(unknown - known):
        if name[1:].startswith(RESERVED):
            # Most reserved names are right, and merely not computed.
            if close := get_close_matches(_local(name), map(_local, _AS_STATED | {f"<{RDFS}subClassOf>"}), 1, 0.8):
                found[name] = next(one for one in sorted(_VOCABULARY) if _local(one) == close[0])
        elif not schema.triples(name):
            likeness = f"jaro_winkler_similarity(lower(regexp_extract(text, '([^#/:]*)>$', 1)), {quoted(_local(name))})"
            select = f"SELECT text FROM term WHERE prefix(text, '<') ORDER BY {likeness} DESC, text"
            candidates = known.union(text for (text,) in database.rows(f"{select} LIMIT {_MOST_CANDIDATES}"))
            spelt = {label.casefold(): iri for iri, label in labels.items()}
            spelt |= {_local(one): one for one in sorted(candidates, reverse=True)}
            close = get_close_matches(_local(name), spelt, 1, 0.7)
            found[name] = spelt[close[0]] if close else None
    return found


def _local(name: Term) -> str:
    return name[max(map(name.rfind, "#/:")) + 1 : -1].casefold()
