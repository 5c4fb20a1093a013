"""A dataset's own facts as terms, for the few passes that depend on the data."""

from __future__ import annotations

from owl2dl.run.horn.dataset import Dataset
from owl2dl.signature import Predicate
from owl2dl.skolem.clauses import Term
from owl2dl.sql.triples import OBJECT_PROPERTY, sorted_triples


class StatedFacts:
    def __init__(self, dataset: Dataset) -> None:
        self._database = dataset.database
        self._triples = sorted_triples(dataset.encoding)
        self._names = {name.predicate: name for name in dataset.names if name.is_fact}

    def of(self, predicate: Predicate) -> list[tuple[Term, ...]]:
        if (name := self._names.get(predicate)) is None:
            return []
        columns = ", ".join(["st.text", "ot.text"][: predicate.arity])
        rows = f"SELECT s, o FROM ({self._triples}) WHERE name = {name.id} AND sort = {name.sort}"
        joins = "JOIN term st ON s = st.id JOIN term ot ON o = ot.id"
        return self._database.rows(f"SELECT {columns} FROM ({rows}) {joins} ORDER BY s, o")

    def individuals(self) -> list[Term]:
        self._database.numbers("describing", ["name", "sort"], [(name.id, name.sort) for name in self._names.values()])
        rows = f"SELECT * FROM ({self._triples}) SEMI JOIN describing USING (name, sort)"
        ends = f"SELECT s AS id FROM ({rows}) UNION SELECT o FROM ({rows}) WHERE sort = {OBJECT_PROPERTY}"
        return [
            text for (text,) in self._database.rows(f"SELECT text FROM term SEMI JOIN ({ends}) USING (id) ORDER BY id")
        ]
