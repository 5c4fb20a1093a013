"""What a run found, with its guarantee. It reads from the dataset's database, so use it while that is open."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any, BinaryIO

from owl2dl.ddlog.guarantee import Guarantee
from owl2dl.notes import Notes
from owl2dl.run.clashes import MOST_STATED_IN_A_CLASH, Clash, worth_showing
from owl2dl.run.formats import Format
from owl2dl.run.horn.check import Checked
from owl2dl.run.horn.dataset import Name, Triple, sorted_by_text
from owl2dl.run.horn.store import Fact, Store
from owl2dl.run.output import as_rows, write_triples
from owl2dl.signature import NOTHING, OWL, SAME, Kind, Predicate, invented
from owl2dl.skolem.clauses import WITNESS, Atom, is_literal
from owl2dl.sql.rules import shown_predicates
from owl2dl.sql.triples import CLASS, NO_PREDICATE, OBJECT_PROPERTY, TYPE, Encoding, entailed_triples, sorted_triples

__all__ = ["MOST_STATED_IN_A_CLASH", "Clash", "Materialisation", "as_triple", "worth_showing"]


def as_triple(atom: Atom) -> Triple:
    name = f"<{atom.predicate.name}>"
    return (atom.terms[0], TYPE, name) if len(atom.terms) == 1 else (atom.terms[0], name, atom.terms[1])


@dataclass(frozen=True)
class Materialisation:
    store: Store
    notes: Notes
    guarantee: Guarantee
    clashes: tuple[Clash, ...] = ()
    """With one everything follows, and unless the run kept going the triples are only those that were found first."""
    lists_every_clash: bool = True
    """Of those that the Horn rules find."""
    open_facts: tuple[Fact, ...] = ()
    checked: Checked | None = None
    """What the check of a datalog program found, if it has one and there is no clash."""

    @property
    def clash(self) -> Clash | None:
        return self.clashes[0] if self.clashes else None

    @property
    def consistent(self) -> bool | None:
        """None where neither was proved."""
        if self.clashes:
            return False
        return None if NOTHING.name in self.unsure else True

    @cached_property
    def unsure(self) -> frozenset[str]:
        """The IRIs of the classes and properties that may lack facts on this data, with owl:sameAs and owl:Nothing."""
        names = {predicate.name for predicate in self.guarantee.inexact if predicate.in_data}
        if not self.guarantee.finds_every_equality:
            names.add(SAME.name)
        if not self.guarantee.finds_every_clash:
            names.add(NOTHING.name)
        if self.checked is not None:
            names = set(self.checked.unsure)
        if SAME.name in names:
            names.update(name.predicate.name for name in self._unmentioned)
        return frozenset(names)

    @property
    def prefixes(self) -> dict[str, str]:
        return {**self.store.dataset.prefixes, **self.notes.prefixes}

    def triples(self, new_only: bool = False, most: int | None = None) -> Iterator[Triple]:
        limit = "" if most is None else f" ORDER BY ALL LIMIT {most}"
        return self.store.database.stream(sorted_by_text(self.select(new_only) + limit))

    def table(self, new_only: bool = False) -> Any:
        """The triples as an Arrow table."""
        with self.store.database.batches(as_rows(self.select(new_only))) as batches:
            return batches.read_all()

    def count(self, new_only: bool = False) -> int:
        return int(self.store.database.rows(f"SELECT count(*) FROM ({self.select(new_only)})")[0][0])

    def write(self, out: Path | BinaryIO, format: Format = Format.NTRIPLES, new_only: bool = False) -> None:
        store = self.store
        write_triples(store.database, self.select(new_only), out, format, self.prefixes, store.dataset.scratch)

    def undecided(self) -> list[Triple]:
        """The triples that hold in every model that the solver found, and that it could not prove."""
        return sorted(map(as_triple, self._for_all_names(self.open_facts)))

    def facts(self, predicate: Predicate) -> list[Atom]:
        """The facts of any predicate, such as a relation of a hand-written program, under all their names."""
        return sorted(self._for_all_names(self.store.facts(self.store.numbers[predicate])))

    def possible(self) -> list[Triple]:
        """What the upper bound of a program with bounds allows, less what is entailed."""
        found = set(self.checked.possible if self.checked else ())
        for _, (term, name) in self.facts(invented("possible_class", 2)):
            found.add((term, TYPE, name))
        for _, (subject, name, target) in self.facts(invented("possible_property", 3)):
            if subject != target or name != f"<{SAME.name}>":
                found.add((subject, name, target))
        return sorted(found.difference(self.triples())) if found else []

    def select(self, new_only: bool) -> str:
        """A query for the triples, as numbers of terms."""
        return f"SELECT * FROM {self._entailed}" + ("" if new_only else " UNION ALL SELECT * FROM triple")

    @cached_property
    def _entailed(self) -> str:
        store = self.store
        with_facts = replace(self.notes, signature=tuple(sorted(store.predicates().intersection(self.notes.signature))))
        numbers = {predicate: store.numbers[predicate] for predicate in shown_predicates(with_facts)}
        numbers[SAME] = NO_PREDICATE
        ids = store.dataset.ids(f"<{predicate.name}>" for predicate in numbers)
        store.database.numbers("shown", ["p", "name"], [(n, ids[f"<{p.name}>"]) for p, n in numbers.items()])
        store.database.numbers("constant", ["s"], [(n,) for text, n in store.ids.items() if is_literal(text)])
        encoding = store.dataset.encoding
        legal = f"s >= {encoding.first_iri} AND {store.ids.get(WITNESS, 0)} NOT IN (s, o)"
        select = f"SELECT * FROM ({entailed_triples(encoding)}) ANTI JOIN constant USING (s) WHERE {legal}"
        store.database.define("entailed", select)
        if self._unmentioned and store.database.rows("FROM same LIMIT 1"):
            store.database.numbers("unmentioned", ["name", "sort"], [(n.id, n.sort) for n in self._unmentioned])
            store.database.append("entailed", f"(FROM ({_copied_to_equals(encoding)}) WHERE {legal})")
        return "entailed"

    @cached_property
    def _unmentioned(self) -> list[Name]:
        """The data's classes and properties that the program does not have. Only equality adds to their facts."""
        names = [name for name in self.store.dataset.names if name.is_fact and not name.text.startswith(f"<{OWL}")]
        others = {name.predicate for name in names}.difference(self.notes.signature)
        return [name for name in names if name.predicate in others]

    def _for_all_names(self, facts: Iterable[Fact]) -> Iterator[Atom]:
        names: dict[int, list[int]] = {}
        for name, representative in self.store.database.rows("SELECT a, b FROM same"):
            names.setdefault(representative, [representative]).append(name)
        spread = [(fact[0], *terms) for fact in facts for terms in product(*(names.get(t, [t]) for t in fact[1:]))]
        for atom in self.store.atoms(spread):
            is_about_literal = atom.predicate.kind is Kind.CLASS and is_literal(atom.terms[0])
            if WITNESS not in atom.terms and not is_about_literal:
                yield atom


def _copied_to_equals(encoding: Encoding) -> str:
    """A query for the new triples that `same` makes of the stated ones whose names are in `unmentioned`."""
    members = "(SELECT a, b FROM same UNION SELECT b, b FROM same)"
    equals = f"(SELECT one.a AS term, other.a AS equal FROM {members} one JOIN {members} other USING (b))"
    stated = f"({sorted_triples(encoding)}) t JOIN unmentioned USING (name, sort)"
    columns = f"coalesce(x.equal, s) AS s, if(sort = {CLASS}, {encoding.type}, name) AS p, coalesce(y.equal, o) AS o"
    joins = f"LEFT JOIN {equals} x ON s = x.term LEFT JOIN {equals} y ON if(sort = {OBJECT_PROPERTY}, o, 0) = y.term"
    return f"SELECT {columns} FROM {stated} {joins} EXCEPT FROM triple"
