"""The graphs that patterns read. Each is loaded into Oxigraph's store when a query first needs it, and stays there."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import pyoxigraph

from owl2dl.run.horn.database import quoted
from owl2dl.run.horn.dataset import Triple
from owl2dl.run.result import Materialisation
from owl2dl.run.sparql.schema import SUBCLASS, Schema
from owl2dl.run.sparql.spellings import forms_by_value, is_typed, stored_form, stored_forms
from owl2dl.run.sparql.syntax import Pattern, Term, is_iri, is_variable, may_be_empty, steps, variables_of
from owl2dl.signature import THING, Kind
from owl2dl.skolem.clauses import WITNESS
from owl2dl.sql.triples import TYPE
from owl2dl.values.literals import canonical

ANY_INDIVIDUAL = f"<{THING.name}>"
_IS_TYPED = "prefix({0}, '\"') AND suffix({0}, '>')"
_TABLES = count()


class View(NamedTuple):
    """Some of the facts, and what the schema adds to them."""

    properties: frozenset[Term] | None = None
    """None stands for all."""
    type: Term = ""
    """If given, the one class whose members are wanted."""
    named: frozenset[Term] = frozenset()
    """The classes and properties whose triples in the schema count too."""
    nodes: frozenset[Term] = frozenset()
    """Terms that are to be in the graph even if no triple has them, since only then does an empty path match."""
    spellings: frozenset[Term] | None = None
    """If given, each literal stands in every spelling that the input has for its value, and in these."""


def view_for(pattern: Pattern, offered: frozenset[Term]) -> View:
    """All that a pattern could match. `offered` are the names that the query may put in place of a variable."""
    properties, value = steps(pattern.path), pattern.object
    is_constant = not variables_of(value)
    named = set(properties or ())
    if is_variable(pattern.path) or (TYPE in named and not is_constant):
        named |= offered
    if is_constant and not named.isdisjoint((TYPE, SUBCLASS)):
        named.add(value)
    constants = frozenset(end for end in (pattern.subject, value) if not variables_of(end))
    if properties is None or (may_be_empty(pattern.path) and not constants):
        return View(named=frozenset(named))
    if may_be_empty(pattern.path):
        return View(frozenset(properties), named=frozenset(named), nodes=constants)
    return View(frozenset(properties), value if pattern.path == TYPE and is_iri(value) else "", frozenset(named))


class Views:
    def __init__(self, result: Materialisation, schema: Schema) -> None:
        self.store = pyoxigraph.Store()
        self.has_masks = False
        self._result, self._schema = result, schema
        self._database = result.store.database
        self._signature = {f"<{predicate.name}>" for predicate in result.notes.signature} | {TYPE}
        self._classes = {f"<{p.name}>" for p in result.notes.signature if p.kind is Kind.CLASS}
        self._graphs: dict[View, str] = {}
        self._numbers = count()
        self._added: dict[Term, bool] = {}
        """For each name that was looked up in the schema, whether it has triples there."""
        self._extra = f"from_schema{next(_TABLES)}"
        self._database.define(self._extra, "SELECT '' AS name, '' AS s, '' AS p, '' AS o WHERE FALSE")
        self._forms: dict[str, set[str]] | None = None

    def graph(self, view: View) -> str:
        """The IRI of a graph that holds the view."""
        view = view._replace(named=self._in_schema(view.named))
        if view.spellings:
            forms = self._forms_by_value()
            unusual = (term for term in view.spellings if stored_form(term) not in forms.get(canonical(term), ()))
            view = view._replace(spellings=frozenset(term for term in unusual if term != canonical(term)))
        if view not in self._graphs:
            graph = f"<urn:owl2dl:view:{next(self._numbers)}>"
            self._load(view, graph)
            self._graphs[view] = graph
        return self._graphs[view]

    def _in_schema(self, names: frozenset[Term]) -> frozenset[Term]:
        """Those that have triples beyond the facts, which this fetches."""
        for name in sorted(names - self._added.keys()):
            triples = self._from_schema(name)
            self._added[name] = bool(triples)
            if triples:
                self._database.terms("fetched", map("\t".join, triples))
                rows = f"SELECT {quoted(name)}, t[1], t[2], t[3] FROM (SELECT split(text, chr(9)) AS t FROM fetched)"
                self._database.append(self._extra, f"({rows})")
            if any(is_typed(value) for _, _, value in triples):
                # There may be new spellings.
                self._forms = None
                self._graphs = {view: graph for view, graph in self._graphs.items() if view.spellings is None}
        return frozenset(name for name in names if self._added[name])

    def _from_schema(self, name: Term) -> list[Triple]:
        if name == ANY_INDIVIDUAL:
            store = self._result.store
            ids = f"SELECT a0 AS id FROM fact1 WHERE p = {store.numbers[THING]} UNION SELECT a FROM same"
            individuals = self._database.rows(f"SELECT text FROM term SEMI JOIN ({ids}) USING (id)")
            members = [(text, TYPE, name) for (text,) in individuals if text != WITNESS]
            return members + [(below, SUBCLASS, name) for below in self._classes - {name}]
        if name in self._signature and name not in self._schema.annotation_properties:
            return []
        return list(self._schema.triples(name))

    def _rows(self, view: View) -> str:
        """A query for the texts of a view's triples."""
        facts, extra = self._result.select(new_only=False), f"SELECT s, p, o FROM {self._extra}"
        extra += f" WHERE name IN {_listed(view.named)}"
        for column, terms in (("p", view.properties), ("o", {view.type} if view.type else None)):
            if terms is not None:
                ids = f"SELECT id FROM term WHERE text IN {_listed(terms)}"
                facts = f"SELECT * FROM ({facts}) WHERE {column} IN ({ids})"
                extra += f" AND {column} IN {_listed(terms)}"
        if view.properties is None and SUBCLASS not in view.named:
            extra += f" AND p <> '{SUBCLASS}'"
        joins = " ".join(f"JOIN term {column}t ON {column} = {column}t.id" for column in "spo")
        return f"SELECT st.text AS s, pt.text AS p, ot.text AS o FROM ({facts}) {joins} UNION ALL {extra}"

    def _load(self, view: View, graph: str) -> None:
        database = self._database
        database.define("viewed", self._rows(view))
        quotes = database.rows("SELECT DISTINCT o FROM viewed WHERE prefix(o, '<<(')")
        respelt = [*self._respellings(view), *((term, stored_form(term)) for (term,) in quotes)]
        self.has_masks |= any(term != form for term, form in respelt)
        database.terms("respelt", map("\t".join, respelt))
        forms = "SELECT split_part(text, chr(9), 1) AS o, split_part(text, chr(9), 2) AS form FROM respelt"
        # A fixed order, so that LIMIT and SAMPLE always pick the same rows.
        line = f"concat(s, ' ', p, ' ', coalesce(form, o), ' {graph} .')"
        lines = f"SELECT {line} AS line FROM viewed LEFT JOIN ({forms}) USING (o) ORDER BY line DESC"
        options = "FORMAT csv, HEADER false, QUOTE '', ESCAPE '', DELIMITER '\t', PRESERVE_ORDER true"
        with TemporaryDirectory(dir=self._result.store.dataset.scratch) as folder:
            file = Path(folder, "view.nq")
            database.execute(f"COPY ({lines}) TO {quoted(file)} ({options})")
            with file.open("a", encoding="utf-8") as stream:
                stream.writelines(f"{graph} {graph} {stored_form(node)} {graph} .\n" for node in view.nodes)
            # Unlike `load`, this keeps the labels of blank nodes.
            self.store.bulk_extend(pyoxigraph.parse(path=file, format=pyoxigraph.RdfFormat.N_QUADS, lenient=True))
        database.execute("DROP TABLE viewed")

    def _respellings(self, view: View) -> list[tuple[str, str]]:
        """Each literal of the table `viewed` with the forms that it is to have. One that is not listed stays."""
        if view.spellings is None:
            typed = self._database.rows(f"SELECT DISTINCT o FROM viewed WHERE {_IS_TYPED.format('o')}")
            return [(term, form) for term, form in stored_forms(term for (term,) in typed).items() if term != form]
        literals = [term for (term,) in self._database.rows("SELECT DISTINCT o FROM viewed WHERE prefix(o, '\"')")]
        if not literals:
            return []
        known, given = self._forms_by_value(), forms_by_value(view.spellings)
        pairs = []
        for term in literals:
            value = canonical(term)
            forms = {*known.get(value, ()), *given.get(value, ()), *(() if is_typed(value) else (value,))}
            pairs += [(term, form) for form in forms if forms != {term}]
        return pairs

    def _forms_by_value(self) -> dict[str, set[str]]:
        if self._forms is None:
            texts = f"SELECT text FROM term UNION ALL SELECT o FROM {self._extra}"
            typed = self._database.rows(f"SELECT DISTINCT text FROM ({texts}) WHERE {_IS_TYPED.format('text')}")
            self._forms = forms_by_value(term for (term,) in typed)
        return self._forms


def _listed(terms: Iterable[Term]) -> str:
    return f"({', '.join(map(quoted, ['', *sorted(terms)]))})"
