"""Triples closed under rules, by semi-naive rounds of SQL."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from owl2dl.run.horn.database import Database
from owl2dl.run.horn.dataset import Dataset, Triple
from owl2dl.run.rdfs.rules import PRIVATE, TripleRule
from owl2dl.signature import RDF, RDFS, SAME
from owl2dl.sql.triples import TYPE

_SAME = f"<{SAME.name}>"


class Closure:
    """Its tables hold numbers of terms: `rdfs_known` all triples, and `rdfs_derived` those that a rule gave."""

    def __init__(self, dataset: Dataset, database: Database, rules: Sequence[TripleRule]) -> None:
        """`database` is the dataset's or a branch of it, which holds one closure at a time."""
        self.database = database
        self._dataset, self._rules = dataset, rules
        names = {term for rule in rules for triple in (rule.head, *rule.body) for term in triple if term[0] == "<"}
        self._ids = dataset.ids([*names, _SAME, TYPE])
        self._used: set[int] = set()
        """The properties and classes that some known triple has."""
        for table in ("rdfs_known", "rdfs_derived", "rdfs_given"):
            self.database.numbers(table, ["s", "p", "o"], [])
        members = self.database.rows(rf"SELECT text FROM term WHERE regexp_full_match(text, '<{RDF}_[1-9]\d*>')")
        self.give_triples((name, TYPE, f"<{RDFS}ContainerMembershipProperty>") for (name,) in members)

    def give(self, select: str) -> None:
        self.database.append("rdfs_given", f"({select})")

    def give_triples(self, triples: Iterable[Triple]) -> None:
        triples = list(triples)
        ids = self._dataset.ids(term for triple in triples for term in triple)
        self.database.numbers("rdfs_listed", ["s", "p", "o"], ((ids[s], ids[p], ids[o]) for s, p, o in triples))
        self.give("SELECT * FROM rdfs_listed")

    def close(self) -> None:
        """Derive all that follows from what was given so far."""
        database, encoding = self.database, self._dataset.encoding
        database.define("rdfs_latest", "SELECT DISTINCT * FROM rdfs_given ANTI JOIN rdfs_known USING (s, p, o)")
        database.execute("DELETE FROM rdfs_given")
        # A literal is no subject, and equal to no individual.
        is_legal = f"s >= {encoding.first_iri} AND (p <> {self._ids[_SAME]} OR (o >= {encoding.first_iri} AND s <> o))"
        while (latest := self._names_in("rdfs_latest")) and (selects := list(self._selects(latest))):
            database.append("rdfs_known", "rdfs_latest")
            found = f"SELECT DISTINCT * FROM ({' UNION ALL '.join(selects)}) WHERE {is_legal}"
            database.define("rdfs_latest", f"SELECT * FROM ({found}) ANTI JOIN rdfs_known USING (s, p, o)")
            database.append("rdfs_derived", "rdfs_latest")
        database.append("rdfs_known", "rdfs_latest")

    def new(self) -> str:
        """A query for the derived triples that RDF can hold."""
        properties = f"SELECT id FROM term WHERE prefix(text, '<') AND NOT prefix(text, '<{PRIVATE}')"
        return f"SELECT * FROM rdfs_derived WHERE p IN ({properties})"

    def _names_in(self, table: str) -> set[int]:
        select = f"SELECT p FROM {table} UNION SELECT o FROM {table} WHERE p = {self._ids[TYPE]}"
        return {number for (number,) in self.database.rows(select)}

    def _selects(self, latest: set[int]) -> Iterator[str]:
        """One for each way to use a latest triple in a rule, less those for which some name has no triple."""
        self._used |= latest
        for rule in self._rules:
            needs = [self._names_needed(triple) for triple in rule.body]
            if all(needed <= self._used for needed in needs):
                yield from (self._select(rule, position) for position, needed in enumerate(needs) if needed <= latest)

    def _names_needed(self, triple: tuple[str, ...]) -> set[int]:
        _, predicate, value = triple
        return {
            self._ids[name] for name in ((predicate, value) if predicate == TYPE else (predicate,)) if name[0] == "<"
        }

    def _select(self, rule: TripleRule, position: int) -> str:
        values = {name: str(number) for name, number in self._ids.items()}
        joins = []
        for number, triple in enumerate(rule.body):
            conditions = ["TRUE"]
            for column, term in zip("spo", triple, strict=True):
                cell = f"t{number}.{column}"
                if values.setdefault(term, cell) != cell:
                    conditions.append(f"{cell} = {values[term]}")
            if number and rule.body[0][1] == _SAME:
                # The engine closes equality itself, at far less than the cubic cost that it would have here.
                conditions.append(f"t{number}.p <> {values[_SAME]}")
            joins.append(
                (f"{'rdfs_latest' if number == position else 'rdfs_known'} t{number}", " AND ".join(conditions))
            )
        (first, condition), *rest = joins
        head = ", ".join(f"{values[term]} AS {column}" for column, term in zip("spo", rule.head, strict=True))
        return f"SELECT {head} FROM {first} {' '.join(f'JOIN {table} ON {on}' for table, on in rest)} WHERE {condition}"
