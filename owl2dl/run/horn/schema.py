"""Picking out of a dataset the few triples that stand for axioms, declarations and imports."""

from __future__ import annotations

from itertools import groupby
from operator import itemgetter

from owl2dl.load.model.draft import LABEL, Memo
from owl2dl.load.model.parts import Statements
from owl2dl.load.syntaxes.rdf import vocabulary as terms
from owl2dl.load.syntaxes.rdf.triples import Term, plain_term
from owl2dl.run.horn.dataset import FIRST_BLANK, Dataset, Name
from owl2dl.run.horn.feeds import Feed
from owl2dl.signature import OWL, RDF
from owl2dl.sql.triples import CLASS, DATA_PROPERTY

_TAKING_LISTS = (
    terms.CLASS_CONSTRUCTORS
    | {OWL + name for name in ("members", "distinctMembers", "disjointUnionOf", "propertyChainAxiom", "hasKey")}
    | {OWL + "withRestrictions", terms.SWRL + "body", terms.SWRL + "head"}
)
_ON_DEMAND = frozenset({terms.FIRST, terms.REST, *terms.REIFICATION})
"""Data may be full of lists, and of notes on its own triples."""
_SILENT_TYPES = frozenset({RDF + "List", OWL + "Axiom", OWL + "Annotation"})


def is_schema(name: Name) -> bool:
    """Whether every triple with this name goes to the reader of ontologies."""
    iri = terms.final_name(name.text[1:-1])
    if name.sort == CLASS:
        return not terms.states_fact(iri, is_class=True) and iri not in _SILENT_TYPES
    if iri in _ON_DEMAND or iri in terms.ANNOTATION_PROPERTIES:
        return False
    if name.sort == DATA_PROPERTY:
        return iri in terms.PARTS or iri in terms.STATEMENTS
    return not terms.states_fact(iri, is_class=False)


def pick_schema(dataset: Dataset) -> list[Statements]:
    """A document for each source that has such triples."""
    database, names, type_id = dataset.database, dataset.names, dataset.encoding.type
    ids = {terms.final_name(name.text[1:-1]): name.id for name in names if name.sort != CLASS}
    picked = [name for name in names if is_schema(name)]
    if not _TAKING_LISTS.isdisjoint(ids):
        picked += [name for name in names if name.text[1:-1] in (terms.FIRST, terms.REST)]
    reified = all(iri in ids for iri in terms.REIFICATION)
    if not (picked or reified or dataset.has_unnamed_classes):
        return []
    database.numbers("picked_name", ["name", "sort"], [(name.id, name.sort) for name in picked])
    is_class = f"p = {type_id} AND o >= {dataset.encoding.first_iri}"
    sort = f"CASE WHEN {is_class} THEN {CLASS} WHEN o < {dataset.encoding.first_iri} THEN {DATA_PROPERTY} ELSE 1 END"
    selects = [
        f"SELECT * FROM triple SEMI JOIN picked_name ON name = if({is_class}, o, p) AND sort = {sort}",
        f"SELECT * FROM triple WHERE p = {type_id} AND o >= {FIRST_BLANK}",
    ]
    if reified:
        selects.append(_only_reified(*(ids[iri] for iri in terms.REIFICATION)))
    database.define("picked", " UNION ".join(selects))
    # An unknown qualifier must reach the reader, which then refuses the expression.
    unknown = [number for iri, number in ids.items() if iri not in terms.STATEMENTS and terms.resembles_part(iri)]
    beside = f"s >= {FIRST_BLANK} AND list_contains({unknown}::INTEGER[], p) OR p = {ids.get(LABEL, 0)}"
    all_picked = f"SELECT * FROM picked UNION SELECT * FROM triple SEMI JOIN picked USING (s) WHERE {beside}"
    files = "origin" if len(dataset.feeds) > 1 else "(SELECT *, 0 AS file FROM picked WHERE FALSE)"
    placed = f"SELECT DISTINCT s, p, o, coalesce(file, 0) AS file FROM ({all_picked}) LEFT JOIN {files} USING (s, p, o)"
    joins = " ".join(f"JOIN term {column}t ON {column} = {column}t.id" for column in "spo")
    rows = database.rows(f"SELECT file, st.text, pt.text, ot.text FROM ({placed}) {joins} ORDER BY file, s, p, o")
    plain: Memo[str, Term] = Memo(plain_term)
    documents = []
    for number, group in groupby(rows, itemgetter(0)):
        feed = dataset.feeds[number] if dataset.feeds else Feed(0, "<data>")
        triples = [(str(plain[s]), str(plain[p]), plain[o]) for _, s, p, o in group]
        documents.append(
            Statements(feed.name, "data", triples, feed.found.prefixes, held=feed.held, path=feed.path, picked=True)
        )
    return documents


def _only_reified(source: int, predicate: int, target: int) -> str:
    """The triples of each annotated axiom whose plain triple is not stated."""
    parts = " JOIN ".join(
        f"(SELECT s AS node, o AS {column} FROM triple WHERE p = {part})" + (" USING (node)" if column != "s" else "")
        for column, part in zip("spo", (source, predicate, target), strict=True)
    )
    nodes = f"SELECT node AS s FROM (SELECT * FROM {parts}) ANTI JOIN triple USING (s, p, o)"
    return f"SELECT * FROM triple SEMI JOIN ({nodes}) USING (s)"
