"""What a run found, with its guarantee. It reads from the dataset's database, so use it while that is open."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import BinaryIO

from owl2dl.ddlog.guarantee import Guarantee
from owl2dl.notes import Notes, Sources
from owl2dl.run.horn.dataset import Triple, spelled_out
from owl2dl.run.horn.store import Fact, Store
from owl2dl.run.output import write_triples
from owl2dl.signature import NAMED, SAME, Kind, Predicate, invented
from owl2dl.skolem.clauses import WITNESS, Atom, is_literal
from owl2dl.sql.rules import ALWAYS, EQUATED, is_singleton, shown_predicates
from owl2dl.sql.triples import NO_PREDICATE, TYPE, entailed_triples

MOST_STATED_IN_A_CLASH = 20


@dataclass(frozen=True, slots=True)
class Clash:
    """The last step of a contradiction."""

    sources: Sources
    """The axioms behind the rules that are violated."""
    facts: tuple[Atom, ...]
    """What those rules were applied to. These may be derived, and have invented predicates."""
    stated: tuple[Triple, ...]
    """Some of the data's triples about the individuals in `facts`."""


def worth_showing(atoms: Iterable[Atom]) -> tuple[Atom, ...]:
    """Without the atoms that the engine added to a rule."""
    return tuple(
        atom._replace(predicate=SAME) if atom.predicate == EQUATED else atom
        for atom in atoms
        if atom.predicate not in (ALWAYS, NAMED) and not is_singleton(atom.predicate)
    )


def as_triple(atom: Atom) -> Triple:
    name = f"<{atom.predicate.name}>"
    return (atom.terms[0], TYPE, name) if len(atom.terms) == 1 else (atom.terms[0], name, atom.terms[1])


@dataclass(frozen=True)
class Materialisation:
    store: Store
    notes: Notes
    guarantee: Guarantee
    consistent: bool | None
    """None where neither was proved."""
    clash: Clash | None = None
    """With a clash everything follows, and the triples are only those that were found first."""
    open_facts: tuple[Fact, ...] = ()

    def triples(self, new_only: bool = False) -> Iterator[Triple]:
        return self.store.database.stream(spelled_out(self.select(new_only)))

    def count(self, new_only: bool = False) -> int:
        return int(self.store.database.rows(f"SELECT count(*) FROM ({self.select(new_only)})")[0][0])

    def write(self, out: Path | BinaryIO, format: str = "ntriples", new_only: bool = False) -> None:
        store = self.store
        write_triples(store.database, self.select(new_only), out, format, self.notes.prefixes, store.dataset.scratch)

    def undecided(self) -> list[Triple]:
        """The triples that hold in every model that the solver found, and that it could not prove."""
        return sorted(map(as_triple, self._for_all_names(self.open_facts)))

    def facts(self, predicate: Predicate) -> list[Atom]:
        """The facts of any predicate, such as a relation of a hand-written program, under all their names."""
        return sorted(self._for_all_names(self.store.facts(self.store.numbers[predicate])))

    def possible(self) -> list[Triple]:
        """What the upper bound of a program with bounds allows, less what is entailed."""
        found: set[Triple] = set()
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
        numbers = {p: store.numbers[p] for p in shown_predicates(self.notes) if p in store.numbers}
        numbers[SAME] = NO_PREDICATE
        ids = store.dataset.ids(f"<{predicate.name}>" for predicate in numbers)
        store.database.numbers("shown", ["p", "name"], [(n, ids[f"<{p.name}>"]) for p, n in numbers.items()])
        store.database.numbers("constant", ["s"], [(n,) for text, n in store.ids.items() if is_literal(text)])
        encoding = store.dataset.encoding
        legal = f"s >= {encoding.first_iri} AND {store.ids.get(WITNESS, 0)} NOT IN (s, o)"
        select = f"SELECT * FROM ({entailed_triples(encoding)}) ANTI JOIN constant USING (s) WHERE {legal}"
        store.database.define("entailed", select)
        return "entailed"

    def _for_all_names(self, facts: Iterable[Fact]) -> Iterator[Atom]:
        names: dict[int, list[int]] = {}
        for name, representative in self.store.database.rows("SELECT a, b FROM same"):
            names.setdefault(representative, [representative]).append(name)
        spread = [(fact[0], *terms) for fact in facts for terms in product(*(names.get(t, [t]) for t in fact[1:]))]
        for atom in self.store.atoms(spread):
            is_about_literal = atom.predicate.kind is Kind.CLASS and is_literal(atom.terms[0])
            if WITNESS not in atom.terms and not is_about_literal:
                yield atom
