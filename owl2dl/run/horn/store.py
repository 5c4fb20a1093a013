"""The facts of one run, as tables of numbers beside the dataset."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from copy import copy
from functools import cache

from owl2dl.ddlog.program import Rule
from owl2dl.run.horn.dataset import Dataset
from owl2dl.signature import DISTINCT, NAMED, THING, Kind, Predicate
from owl2dl.skolem.clauses import Atom
from owl2dl.sql.literals import literal_columns, literal_uses
from owl2dl.sql.plan import Numbering, stored
from owl2dl.sql.rounds import columns
from owl2dl.sql.rules import HornRules
from owl2dl.sql.triples import DATA_PROPERTY, NO_PREDICATE, is_about_individuals, stated_facts
from owl2dl.values.literals import canonical, holds

Fact = tuple[int, ...]
"""The number of a predicate, followed by the numbers of its terms."""


class Store:
    def __init__(self, dataset: Dataset, horn: HornRules, rules: Sequence[Rule], wanted: frozenset[Predicate]) -> None:
        """Load the program's facts, and the data's for the `wanted` predicates. `rules` are all that may read them."""
        self.dataset = dataset
        self.database = dataset.database.branch()
        self.numbers = Numbering()
        self.ids = dataset.ids(term for fact in horn.facts for term in fact.terms)
        self._texts = {number: text for text, number in self.ids.items()}
        self._holds = cache(holds)
        self.is_closed_by_rounds = False
        """Rounds of SQL have auxiliary facts of their own, and can resume only from where they ended."""
        self.widest = -1
        self.widen(2)
        self.database.numbers("same", ["a", "b"], [])

        feed = [
            (name.id, name.sort, self.numbers[horn.renamed.get(p, p)] if p in wanted else NO_PREDICATE)
            for name in dataset.names
            if (p := name.predicate) in wanted or is_about_individuals(name.text)
        ]
        self.database.numbers("feed", ["name", "sort", "p"], feed)
        values = self._evaluate_literals(horn, rules)
        unary, binary = stated_facts(dataset.encoding, self.numbers[THING], self.numbers[NAMED])
        self.database.append("fact1", f"({unary})")
        self.database.append("fact2", f"({binary})")
        ids = {text: values.get(number, number) for text, number in self.ids.items()}
        self.insert((self.numbers[predicate], *(ids[term] for term in terms)) for predicate, terms in horn.facts)

    def _evaluate_literals(self, horn: HornRules, rules: Sequence[Rule]) -> dict[int, int]:
        """Store the facts of the unary tests, and choose one spelling for each value that the rules join on."""
        original = {new: old for old, new in horn.renamed.items()}
        constants = literal_columns(Atom(original.get(p, p), terms) for p, terms in horn.facts)
        properties = {(name.predicate, 1): name.id for name in self.dataset.names if name.sort == DATA_PROPERTY}
        joined: dict[int, str] = {}
        tested: dict[Predicate, dict[int, str]] = defaultdict(dict)
        for column, use in literal_uses(rules, {**constants, **properties}).items():
            literals = {self.ids[term]: term for term in constants.get(column, ())}
            if column in properties:
                objects = (
                    f"SELECT o FROM triple WHERE p = {properties[column]} AND o < {self.dataset.encoding.first_iri}"
                )
                literals.update(self.database.rows(f"SELECT id, text FROM term SEMI JOIN ({objects}) ON id = o"))
            if use.joined:
                joined.update(literals)
            for test in use.tests:
                tested[test].update(literals)
        spellings = defaultdict(list)
        for number, text in sorted(joined.items()):
            spellings[canonical(text)].append(number)
        values = {number: alike[0] for alike in spellings.values() if len(alike) > 1 for number in alike}
        self.database.numbers("spelling", ["a", "b"], values.items())
        self.tests = {self.numbers[stored(test)] for test in tested}
        self.insert(
            (self.numbers[stored(test)], values.get(number, number))
            for test, literals in tested.items()
            for number, text in literals.items()
            if holds(test, (text,))
        )
        return values

    def copy(self) -> Store:
        """A store with the same facts and numbers, to try something out in."""
        other = copy(self)
        other.database = self.dataset.database.branch()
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
        return self._holds(test, tuple(self.texts([first, second])))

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
        by_arity = defaultdict(list)
        for fact in facts:
            by_arity[len(fact) - 1].append(fact)
        for arity, rows in by_arity.items():
            self.is_closed_by_rounds = False
            self.widen(arity)
            self.database.numbers("inserted", columns(arity), rows)
            self.database.append(f"fact{arity}", "inserted")

    def replace(self, facts: Iterable[Fact]) -> None:
        for arity in range(self.widest + 1):
            self.database.define(f"fact{arity}", f"SELECT * FROM fact{arity} WHERE FALSE")
        self.insert(facts)

    def size(self) -> int:
        counts = " + ".join(f"(SELECT count(*) FROM fact{arity})" for arity in range(self.widest + 1))
        return int(self.database.rows(f"SELECT {counts}")[0][0])

    def facts(self, predicate: int | None = None) -> list[Fact]:
        """The facts of one predicate or of all, in a fixed order."""
        arities: Iterable[int] = range(self.widest + 1)
        if predicate is not None:
            arities = {self.numbers.predicates[predicate].arity}.intersection(arities)
        condition = "TRUE" if predicate is None else f"p = {predicate}"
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
