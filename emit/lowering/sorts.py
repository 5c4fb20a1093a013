"""Which arguments of which predicates can hold individuals, and which literals."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from owl2dl.ddlog.program import Rule
from owl2dl.signature import NAMED, Kind, Predicate
from owl2dl.skolem.clauses import Term, is_literal, is_variable

Column = tuple[Predicate, int]


def columns_of(rule: Rule, variable: Term) -> list[Column]:
    """Where the body binds a variable."""
    atoms = (atom for atom in rule.body if atom.predicate.kind is not Kind.TEST)
    return [(predicate, i) for predicate, terms in atoms for i, term in enumerate(terms) if term == variable]


class Sorts:
    def __init__(self, rules: Sequence[Rule], predicates: Iterable[Predicate] = ()) -> None:
        self._copies: dict[Column, list[tuple[Column, list[Column]]]] = defaultdict(list)
        self._origins: dict[Column, list[Column]] = defaultdict(list)
        self._constants: dict[Column, list[Term]] = defaultdict(list)
        known = set(predicates)
        for rule in rules:
            bound: dict[Term, list[Column]] = defaultdict(list)
            for predicate, terms in rule.body:
                known.add(predicate)
                if predicate.kind is not Kind.TEST:
                    for index, term in enumerate(terms):
                        bound[term].append((predicate, index))
            for predicate, terms in rule.head:
                known.add(predicate)
                for index, term in enumerate(terms):
                    if not is_variable(term):
                        self._constants[predicate, index].append(term)
                        continue
                    origins = bound[term]
                    self._origins[predicate, index] += origins
                    for origin in origins:
                        self._copies[origin].append(((predicate, index), origins))
        stated = {(p, index) for p in known if p.in_data or p == NAMED for index in range(p.arity)}
        values = {(p, index) for p, index in stated if p.kind is Kind.DATA_PROPERTY and index == 1}
        self.individuals = self._spread(stated - values | self._with(lambda term: not is_literal(term)))
        self.literals = self._spread(values | self._with(is_literal))
        self.spelled = self._spread(values, self.literals)
        """Where a literal of the data can stand, and so one value can have several spellings."""

    def _with(self, is_wanted: Callable[[Term], bool]) -> set[Column]:
        return {column for column, terms in self._constants.items() if any(map(is_wanted, terms))}

    def _spread(self, seeds: set[Column], within: set[Column] | None = None) -> set[Column]:
        reached, pending = set(seeds), list(seeds)
        within = reached if within is None else within
        while pending:
            for target, origins in self._copies[pending.pop()]:
                if target not in reached and within.issuperset(origins):
                    reached.add(target)
                    pending.append(target)
        return reached

    def sources(self, columns: Iterable[Column]) -> tuple[list[Predicate], list[Term]]:
        """The data properties, and the program's literals, that can reach these columns."""
        reached = set(columns) & self.literals
        pending = list(reached)
        while pending:
            new = self.literals.intersection(self._origins[pending.pop()]) - reached
            reached |= new
            pending += new
        properties = {predicate for predicate, _ in reached if predicate.kind is Kind.DATA_PROPERTY}
        return sorted(properties), sorted({t for column in reached for t in self._constants[column] if is_literal(t)})
