"""SPARQL over the entailed facts."""

from __future__ import annotations

import re
from collections.abc import Iterable
from threading import Lock
from typing import Any

import pyoxigraph

from owl2dl.errors import LimitError, UnsupportedError
from owl2dl.load.model.draft import STANDARD_PREFIXES
from owl2dl.notes import Notes
from owl2dl.run.horn.dataset import Dataset
from owl2dl.run.result import Materialisation
from owl2dl.run.sparql.analysis import Completeness, not_monotone, offered_terms, suggestions
from owl2dl.run.sparql.parser import check_query, parse_query
from owl2dl.run.sparql.result import QueryResult, Row
from owl2dl.run.sparql.schema import Schema
from owl2dl.run.sparql.spellings import CUSTOM_AGGREGATES, CUSTOM_FUNCTIONS, MASK, is_typed, unmasked
from owl2dl.run.sparql.syntax import Pattern, Query, Term, is_iri, nodes, steps
from owl2dl.run.sparql.translation import translate
from owl2dl.run.sparql.views import View, Views, view_for
from owl2dl.signature import RDFS, XSD
from owl2dl.values.terms import parse_term

_SERIAL = re.compile(r"\A<.*[0-9]{2}[^/#:]*>\Z")


def prefixes_of(notes: Notes, dataset: Dataset) -> dict[str, str]:
    """Those that a query need not declare. The ontology's win over the data's."""
    return {**STANDARD_PREFIXES, **dataset.prefixes, **notes.prefixes}


class Endpoint:
    """Answers any number of queries on facts that stay the same."""

    def __init__(self, result: Materialisation, schema: Schema | None = None) -> None:
        self._result = result
        self._schema = schema or Schema()
        self._prefixes = prefixes_of(result.notes, result.store.dataset)
        self._views = Views(result, self._schema)
        self._completeness = Completeness(result, self._schema)
        self._lock = Lock()

    def query(self, sparql: str, file: str) -> QueryResult:
        """Variables range over the input's own individuals and literals. `file` names the query in messages."""
        check_query(sparql, file)
        query, base, prefixes = parse_query(sparql, file, self._prefixes)
        with self._lock:
            try:
                views, columns, rows = self._evaluate(query, base)
            except RecursionError:
                raise LimitError("the query is nested too deeply", file=file, hint="Split it up.") from None
            except (RuntimeError, ValueError, SyntaxError) as error:
                raise UnsupportedError(f"cannot run this query: {error}", file=file) from None
            unknown = suggestions(_names(query), self._result, self._schema)
            labels = self._labels(rows)
        if not query.order_by:
            rows.sort(key=lambda row: [term or "" for term in row])
        form = "CONSTRUCT" if query.form == "DESCRIBE" else query.form.split()[0]
        inexact, uncomputed = self._completeness.inexact(views), self._completeness.uncomputed(views)
        return QueryResult(form, columns, rows, inexact, not_monotone(query), uncomputed, unknown, prefixes, labels)

    def _evaluate(self, query: Query, base: str | None) -> tuple[list[View], tuple[str, ...], list[Row]]:
        offered = offered_terms(query)
        names, literals = frozenset(filter(is_iri, offered)), frozenset(filter(is_typed, offered))
        views: list[View] = []

        def graph_for(pattern: Pattern, by_value: bool) -> str:
            views.append(view_for(pattern, names))
            return self._views.graph(views[-1]._replace(spellings=literals if by_value else None))

        described = None
        if query.form == "DESCRIBE":
            views.append(View())
            described = pyoxigraph.NamedNode(self._views.graph(View())[1:-1])
        # Only once its views are loaded is it known which spellings a query meets.
        draft = translate(query, graph_for, has_masks=False)
        text = translate(query, graph_for, has_masks=self._views.has_masks or MASK in draft)
        answer = self._views.store.query(
            text,
            base_iri=base,
            default_graph=described,
            custom_functions=CUSTOM_FUNCTIONS,
            custom_aggregate_functions=CUSTOM_AGGREGATES,
        )
        if isinstance(answer, pyoxigraph.QueryTriples):
            return views, ("subject", "predicate", "object"), list(dict.fromkeys(map(_row, answer)))
        if not isinstance(answer, pyoxigraph.QuerySolutions):
            return views, ("answer",), [(f'"{str(bool(answer)).lower()}"^^<{XSD}boolean>',)]
        if not query.columns:
            return views, (), [() for _ in answer]
        return views, tuple(variable.value for variable in answer.variables), list(map(_row, answer))

    def _labels(self, rows: list[Row]) -> dict[Term | None, str]:
        """The ontology's label, or else the data's, with English and untagged ones before the others."""
        serial = {term for term in {term for row in rows for term in row} if term and _SERIAL.search(term)}
        if not serial:
            return {}
        database = self._result.store.database
        database.terms("serial", serial)
        joins = "JOIN term st ON s = st.id JOIN term ot ON o = ot.id SEMI JOIN serial ON st.text = serial.text"
        labelled = f"SELECT * FROM triple WHERE p IN (SELECT id FROM term WHERE text = '<{RDFS}label>')"
        order = """regexp_matches(ot.text, '"(@en(-.*)?)?$'), ot.text DESC"""
        stated = database.rows(f"SELECT st.text, ot.text FROM ({labelled}) {joins} ORDER BY {order}")
        labels = {name: parse_term(label).lexical for name, label in stated if label[0] == '"'}
        known = self._result.notes.labels
        return labels | {name: known[name[1:-1]] for name in serial if name[1:-1] in known}


def _row(terms: Iterable[Any]) -> Row:
    return tuple([None if term is None else _text(term) for term in terms])


def _text(term: Any) -> Term:
    if isinstance(term, pyoxigraph.Triple):
        return f"<<( {' '.join(map(_text, term))} )>>"
    return unmasked(str(term))


def _names(query: Query) -> set[Term]:
    """The IRIs that the query's patterns look for."""
    patterns = [node for node in nodes(query.where) if isinstance(node, Pattern)]
    return {name for one in patterns for name in (one.subject, *(steps(one.path) or ()), one.object) if is_iri(name)}
