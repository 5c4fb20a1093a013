"""Adding triples to a dataset, and removing them. A blank node's label means what it means in the dataset."""

from __future__ import annotations

from collections.abc import Collection

from owl2dl.run.horn.dataset import Dataset, Triple
from owl2dl.run.horn.schema import is_schema
from owl2dl.run.horn.store import NumberedTriple, name_and_sort


def numbered(dataset: Dataset, triples: Collection[Triple]) -> list[NumberedTriple]:
    ids = dataset.ids(term for triple in triples for term in triple)
    return list({(ids[s], ids[p], ids[o]) for s, p, o in triples})


def add_triples(dataset: Dataset, triples: Collection[NumberedTriple]) -> list[NumberedTriple]:
    """Returns those that are new."""
    database = dataset.database
    plain = {(name.id, name.sort) for name in dataset.names if not is_schema(name)}
    database.numbers("changed", "spo", triples)
    database.define("changed", "FROM changed ANTI JOIN (FROM triple SEMI JOIN changed USING (s)) USING (s, p, o)")
    database.append("triple", "changed")
    added = database.rows("FROM changed ORDER BY ALL")
    quotes = database.rows("FROM term SEMI JOIN changed ON id = o WHERE prefix(text, '<<') LIMIT 1")
    # More facts with the names that it has already leave the account of the dataset as it is.
    if quotes or not plain.issuperset(name_and_sort(triple, dataset.encoding) for triple in added):
        dataset.changed()
    return added


def remove_triples(dataset: Dataset, triples: Collection[NumberedTriple]) -> list[NumberedTriple]:
    """Returns those that were there."""
    dataset.database.numbers("changed", "spo", triples)
    removed = dataset.database.rows("FROM triple SEMI JOIN changed USING (s, p, o) ORDER BY ALL")
    if removed:
        dataset.database.execute("DELETE FROM triple t USING changed c WHERE t.s = c.s AND t.p = c.p AND t.o = c.o")
        dataset.changed()
    return removed
