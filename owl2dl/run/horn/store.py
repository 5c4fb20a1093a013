"""The facts of one run, as tables of numbers beside the dataset."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from copy import copy
from functools import cache

from owl2dl.ddlog.literal_flow import Column
from owl2dl.ddlog.program import Rule
from owl2dl.notes import Gap
from owl2dl.run.horn.dataset import Dataset
from owl2dl.signature import DISTINCT, NAMED, THING, Kind, Predicate
from owl2dl.skolem.clauses import Atom
from owl2dl.sql.literals import literal_columns, literal_uses, opaque_gaps
from owl2dl.sql.plan import Numbering, stored
from owl2dl.sql.rounds import columns
from owl2dl.sql.rules import HornRules
from owl2dl.sql.triples import CLASS, DATA_PROPERTY, NO_PREDICATE, OBJECT_PROPERTY, Encoding, stated_facts
from owl2dl.values.literals import canonical, holds, is_opaque

Fact = tuple[int, ...]
"""The number of a predicate, followed by the numbers of its terms."""
NumberedTriple = tuple[int, int, int]


def name_and_sort(triple: NumberedTriple, encoding: Encoding) -> tuple[int, int]:
    """The class or property that a triple is about, as `Name` has it."""
    _, name, target = triple
    if target < int(encoding.first_iri):
        return name, DATA_PROPERTY
    return (target, CLASS) if name == int(encoding.type) else (name, OBJECT_PROPERTY)


class Store:
    def __init__(self, dataset: Dataset, horn: HornRules, rules: Sequence[Rule], wanted: frozenset[Predicate]) -> None:
        """Load the program's facts, and the data's for the `wanted` predicates. `rules` are all that may read them."""
        self.dataset = dataset
        self.database = dataset.database.branch()
        self.numbers = Numbering()
        self.ids = dataset.ids(term for fact in horn.facts for term in fact.terms)
        self._texts = {number: text for text, number in self.ids.items()}
        self._holds = cache(holds)
        self._horn, self._rules, self._wanted = horn, rules, wanted
        self.since_rounds: list[Fact] | None = None
        """The facts inserted since rounds of SQL found a fixpoint, from which they can resume. Else None."""
        self.tests: set[int] = set()
        """The predicates that hold the literals which pass a unary test."""
        self._values: dict[int, int] = {}
        """For each literal whose value has several spellings, the one that stands for it."""
        self._by_value: dict[str, int] = {}
        """The literal that stands for each value that the rules join on, by its canonical spelling."""
        self._opaque: dict[Column, list[str]] = {}
        self._opaque_compared: dict[Predicate, str] = {}
        self._decided: list[int] = []
        """The arities that have a table `decided`."""
        self.widest = -1
        self.widen(2)
        self.database.execute("CREATE TABLE same (a INTEGER, b INTEGER)")
        self._read_names()
        self._evaluate_literals()
        unary, binary = stated_facts(dataset.encoding, self.numbers[THING], self.numbers[NAMED])
        self.database.append("fact1", f"({unary})")
        self.database.append("fact2", f"({binary})")
        self.insert(map(self.fact, horn.facts))

    def take(self, triples: Sequence[NumberedTriple]) -> None:
        """Load the facts of triples that the dataset has just gained."""
        self._read_names()
        first_iri = int(self.dataset.encoding.first_iri)
        if any(target < first_iri for _, _, target in triples):
            self._evaluate_literals()
        self.insert(self.with_representatives({fact for _, fact in self.stated_facts(triples)}))

    def with_representatives(self, facts: Iterable[Fact]) -> list[Fact]:
        """With each term replaced by the one that stands for its equals in this store."""
        representative = dict(self.database.rows("SELECT a, b FROM same"))
        return [(predicate, *(representative.get(term, term) for term in terms)) for predicate, *terms in facts]

    def fact(self, atom: Atom) -> Fact:
        """A fact of the program, in numbers."""
        terms = (self.ids[term] for term in atom.terms)
        return (self.numbers[atom.predicate], *(self._values.get(term, term) for term in terms))

    def stated_facts(self, triples: Iterable[NumberedTriple]) -> Iterator[tuple[NumberedTriple, Fact]]:
        """Each triple with each fact that it states: for a few triples, what `sql.triples` does for them all."""
        encoding = self.dataset.encoding
        thing, named, first_blank = self.numbers[THING], self.numbers[NAMED], int(encoding.first_blank)
        for triple in triples:
            (subject, _, target), (name, sort) = triple, name_and_sort(triple, encoding)
            if (predicate := self._feed.get((name, sort))) is None:
                continue
            for individual in (subject, target) if sort == OBJECT_PROPERTY else (subject,):
                yield triple, (thing, individual)
                if individual < first_blank:
                    yield triple, (named, individual)
            if predicate != NO_PREDICATE:
                terms = (subject,) if sort == CLASS else (subject, self._values.get(target, target))
                yield triple, (predicate, *terms)

    def _read_names(self) -> None:
        """Say which predicate gets the triples of each class and property."""
        self._feed: dict[tuple[int, int], int] = {}
        for name in self.dataset.names:
            if not name.is_fact:
                continue
            if (predicate := name.predicate) in self._wanted:
                self._feed[name.id, name.sort] = self.numbers[self._horn.renamed.get(predicate, predicate)]
            else:
                self._feed[name.id, name.sort] = NO_PREDICATE
        self.database.numbers("feed", ["name", "sort", "p"], [(*name, p) for name, p in self._feed.items()])

    def _evaluate_literals(self) -> None:
        """Store the facts of the unary tests, and choose one spelling for each value that the rules join on."""
        original = {new: old for old, new in self._horn.renamed.items()}
        constants = literal_columns(Atom(original.get(p, p), terms) for p, terms in self._horn.facts)
        properties = {(name.predicate, 1): name.id for name in self.dataset.names if name.sort == DATA_PROPERTY}
        joined: dict[int, str] = {}
        tested: dict[Predicate, dict[int, str]] = defaultdict(dict)
        for column, use in literal_uses(self._rules, {**constants, **properties}).items():
            literals = {self.ids[term]: term for term in constants.get(column, ())}
            if column in properties:
                objects = (
                    f"SELECT o FROM triple WHERE p = {properties[column]} AND o < {self.dataset.encoding.first_iri}"
                )
                literals.update(self.database.rows(f"SELECT id, text FROM term SEMI JOIN ({objects}) ON id = o"))
            if opaque := list(filter(is_opaque, literals.values())):
                self._opaque[column] = opaque
            if use.joined:
                joined.update(literals)
            for test in use.tests:
                tested[test].update(literals)
        spellings = defaultdict(list)
        for number, text in sorted(joined.items()):
            spellings[canonical(text)].append(number)
        self._values = {number: alike[0] for alike in spellings.values() if len(alike) > 1 for number in alike}
        self._by_value = {value: alike[0] for value, alike in spellings.items()}
        self.database.numbers("spelling", ["a", "b"], self._values.items())
        self.tests.update(self.numbers[stored(test)] for test in tested)
        self.insert(
            (self.numbers[stored(test)], self._values.get(number, number))
            for test, literals in tested.items()
            for number, text in literals.items()
            if holds(test, (text,))
        )

    def copy(self) -> Store:
        """A store with the same facts and numbers, to try something out in."""
        other = copy(self)
        other.database = self.dataset.database.branch()
        other.since_rounds = copy(self.since_rounds)
        for table in ("same", *(f"fact{arity}" for arity in range(self.widest + 1))):
            other.database.define(table, f"SELECT * FROM {self.database.schema}.{table}")
        return other

    def number(self, predicate: Predicate) -> int:
        """For a test, the number under which its facts are stored."""
        return self.numbers[stored(predicate) if predicate.kind is Kind.TEST else predicate]

    def compare(self, test: Predicate, first: int, second: int) -> bool:
        """Whether a binary test holds."""
        if test == DISTINCT:
            return first != second
        terms = tuple(self.texts([first, second]))
        if self._holds(test, terms):
            return True
        if first != second and (term := next(filter(is_opaque, terms), None)):
            self._opaque_compared.setdefault(test, term)
        return False

    def literal_gaps(self) -> Iterator[Gap]:
        """Where a rule has met a literal whose value is not known."""
        return opaque_gaps(self._rules, self._opaque, self._opaque_compared)

    def numbers_for(self, literals: Collection[str]) -> dict[str, int]:
        """For each literal that was computed, the number that stands for its value."""
        if new := [term for term in literals if canonical(term) not in self._by_value]:
            for term, number in self.dataset.ids(new).items():
                self._by_value.setdefault(canonical(term), number)
                self._texts[number] = term
        return {term: self._by_value[canonical(term)] for term in literals}

    def texts(self, ids: Sequence[int]) -> list[str]:
        if missing := [number for number in ids if number not in self._texts]:
            self._texts.update(self.dataset.texts(missing))
        return [self._texts[number] for number in ids]

    def atoms(self, facts: Sequence[Fact]) -> list[Atom]:
        self.texts([term for fact in facts for term in fact[1:]])
        return [Atom(self.numbers.predicates[fact[0]], tuple(self.texts(fact[1:]))) for fact in facts]

    def widen(self, arity: int) -> None:
        while self.widest < arity:
            self.widest += 1
            self.database.execute(f"CREATE TABLE fact{self.widest} ({' INTEGER, '.join(columns(self.widest))} INTEGER)")

    def insert(self, facts: Iterable[Fact]) -> None:
        for arity, rows in _by_arity(facts).items():
            if self.since_rounds is not None:
                self.since_rounds += rows
            self.widen(arity)
            self.database.numbers("inserted", columns(arity), rows)
            self.database.append(f"fact{arity}", "inserted")

    def replace(self, facts: Iterable[Fact]) -> None:
        self.since_rounds = None
        by_arity = _by_arity(facts)
        self.widest = max(self.widest, *by_arity, 0)
        for arity in range(self.widest + 1):
            self.database.numbers(f"fact{arity}", columns(arity), by_arity[arity])

    def add_decided(self, facts: Sequence[Fact]) -> None:
        """Facts that hold in every model. The Horn rules have not run on them: they are beside the lower bound."""
        for arity, rows in _by_arity(set(self.with_representatives(facts)) if facts else ()).items():
            self.widen(arity)
            self.database.numbers("inserted", columns(arity), rows)
            unknown = f"FROM inserted ANTI JOIN fact{arity} USING ({', '.join(columns(arity))})"
            self.database.define(f"decided{arity}", unknown)
            self.database.append(f"fact{arity}", f"decided{arity}")
            self._decided.append(arity)

    def withdraw_decided(self) -> None:
        while self._decided:
            arity = self._decided.pop()
            self._delete(arity, f"decided{arity}")

    def _delete(self, arity: int, table: str) -> None:
        match = " AND ".join(f"f.{column} = n.{column}" for column in columns(arity))
        self.database.execute(f"DELETE FROM fact{arity} f USING {table} n WHERE {match}")

    def set_apart(self, facts: Iterable[Fact]) -> list[int]:
        """Move these facts to the tables `found`, where rounds resume. Returns their arities."""
        by_arity = _by_arity(set(facts))
        for arity, rows in by_arity.items():
            self.database.numbers(f"found{arity}", columns(arity), rows)
            self._delete(arity, f"found{arity}")
        return sorted(by_arity)

    def size(self) -> int:
        counts = " + ".join(f"(SELECT count(*) FROM fact{arity})" for arity in range(self.widest + 1))
        return int(self.database.rows(f"SELECT {counts}")[0][0])

    def facts(self, predicate: int | None = None) -> list[Fact]:
        """The facts of one predicate or of all, in a fixed order."""
        return self._select(range(self.widest + 1), "TRUE") if predicate is None else self.facts_of([predicate])

    def facts_of(self, predicates: Collection[int]) -> list[Fact]:
        arities = {self.numbers.predicates[predicate].arity for predicate in predicates}
        listed = ", ".join(map(str, predicates))
        return self._select(sorted(arities.intersection(range(self.widest + 1))), f"p IN ({listed})")

    def _select(self, arities: Iterable[int], condition: str) -> list[Fact]:
        selects = (f"SELECT * FROM fact{arity} WHERE {condition} ORDER BY ALL" for arity in arities)
        return [fact for select in selects for fact in self.database.rows(select)]

    def facts_about(self, term: int) -> list[Fact]:
        arities = range(1, self.widest + 1)
        selects = (f"SELECT * FROM fact{n} WHERE {term} IN ({', '.join(columns(n)[1:])}) ORDER BY ALL" for n in arities)
        return [fact for select in selects for fact in self.database.rows(select)]

    def predicates(self) -> set[Predicate]:
        """Those that have facts."""
        select = " UNION ".join(f"SELECT DISTINCT p FROM fact{arity}" for arity in range(self.widest + 1))
        return {self.numbers.predicates[number] for (number,) in self.database.rows(select)}


def _by_arity(facts: Iterable[Fact]) -> dict[int, list[Fact]]:
    by_arity = defaultdict(list)
    for fact in facts:
        by_arity[len(fact) - 1].append(fact)
    return by_arity
