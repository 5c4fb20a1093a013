"""Which arguments of which predicates can hold individuals, and which literals."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import chain

from owl2dl.ddlog.program import Rule
from owl2dl.emit.lowering.plain import own_name
from owl2dl.signature import NAMED, Kind, Predicate
from owl2dl.skolem.clauses import Term, is_literal, is_variable
from owl2dl.sql.shapes import Group, predicates_of, refine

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
        values |= {(p, index) for p in known if p.kind is Kind.COMPUTED for index in range(p.arity)}
        self.literals = self._spread(values | self._with(is_literal))
        self.carriers = {predicate for predicate, _ in self.literals}
        """The predicates that can hold a literal."""
        # Other rules than these may fill the other predicates.
        others = {(p, index) for p in known - self.carriers for index in range(p.arity)}
        self.individuals = self._spread(stated - values | others | self._with(lambda term: not is_literal(term)))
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


def about_literals(parts: Sequence[list[Group]], stated: Iterable[Predicate]) -> tuple[Sorts, list[list[Group]]]:
    """The sorts, and the same parts with each rule that has a test or can meet a literal in a group of its own.

    Such rules are few. The others can hold only individuals, and need not be looked at.
    """
    mentioned = chain(stated, predicates_of(chain.from_iterable(parts), lambda rule: rule.head))
    data_property = Kind.DATA_PROPERTY
    carriers = {predicate for predicate in mentioned if predicate.kind is data_property}
    while True:
        parts = [_set_apart(part, carriers) for part in parts]
        rules = [group.shape for part in parts for group in part if not group.predicates and not group.constants]
        sorts = Sorts(rules, carriers)
        if sorts.carriers <= carriers:
            return sorts, parts
        carriers |= sorts.carriers


def _set_apart(groups: Iterable[Group], carriers: Collection[Predicate]) -> list[Group]:
    result: list[Group] = []
    for group in refine(groups, dict.fromkeys(carriers, True)):
        if (group.predicates or group.constants) and _meets_literals(group, carriers):
            result += (Group(group.rule(row), origins=[origin]) for row, origin in enumerate(group.origins))
        else:
            result.append(group)
    return result


def _meets_literals(group: Group, carriers: Collection[Predicate]) -> bool:
    predicates = (group.column(predicate)[0] for predicate, _ in group.shape.atoms())
    return has_test_or_literal(group.shape) or any(predicate in carriers for predicate in predicates)


def has_test_or_literal(rule: Rule) -> bool:
    """The emitters' own conditions do not count."""
    return any(
        (predicate.kind is Kind.TEST and own_name(predicate) is None) or any(map(is_literal, terms))
        for predicate, terms in rule.atoms()
    )
