"""From violated constraints to the few stated facts that clash.

The engine keeps no proofs. So the Horn rules run once more, in memory and with a trace, on ever more of the triples
around the individuals concerned, until they have derived the facts that each violation starts from.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from owl2dl.budget import Budget
from owl2dl.notes import NO_SOURCES, Sources
from owl2dl.run.horn.closure import Closure
from owl2dl.run.horn.dataset import Triple, spelled_out
from owl2dl.run.horn.lower_bound import LowerBound, Violation
from owl2dl.run.horn.store import Fact, NumberedTriple, Store
from owl2dl.signature import NAMED, SAME, THING, Kind
from owl2dl.skolem.clauses import Atom
from owl2dl.sql.rules import ALWAYS, EQUATED, is_singleton
from owl2dl.sql.triples import CLASS, NO_PREDICATE

MOST_STATED_IN_A_CLASH = 20
"""Where no trace was found."""
_MOST_LOOKED_UP = 100
"""Of the clashes with no trace, this many get some triples about their individuals."""
_RADII = (0, 1, 2, 4, 8, 16, None)
"""How many links away from a violation the triples may be. None takes them all."""
_STEPS = 1_000_000
_STEPS_FOR_A_VIOLATION = 1_000


@dataclass(frozen=True, slots=True)
class Clash:
    sources: Sources
    """The axioms behind the rules that are violated."""
    facts: tuple[Atom, ...]
    """What those rules were applied to. These may be derived, and have invented predicates."""
    stated: tuple[Triple, ...]
    """The data's triples from which `facts` follow, or if not `is_traced`, some about the same individuals."""
    through: Sources = NO_SOURCES
    """The other axioms that lead from `stated` to `facts`, the ontology's own assertions among them."""
    is_traced: bool = False


class _Support(NamedTuple):
    given: frozenset[Fact]
    """The stated facts at the leaves of a proof."""
    sources: Sources


def worth_showing(atoms: Iterable[Atom]) -> tuple[Atom, ...]:
    """Without the atoms that the engine added to a rule."""
    return tuple(
        atom._replace(predicate=SAME) if atom.predicate == EQUATED else atom
        for atom in atoms
        if atom.predicate not in (ALWAYS, NAMED) and not is_singleton(atom.predicate)
    )


def describe(violations: Sequence[Violation], bound: LowerBound, asserted: Mapping[Atom, Sources]) -> list[Clash]:
    """The simplest clash first. One that needs all the stated facts of another is left out.

    `asserted` has the axioms behind the program's own facts.
    """
    store = bound.store
    tracer = _Tracer(bound, asserted)
    supports = tracer.supports(violations)
    kept = _simplest(supports)
    untraced = [position for position in range(len(violations)) if position not in supports]
    store.texts([term for violation in violations for fact in violation.facts for term in fact[1:]])
    store.texts([term for position in kept for triple in tracer.triples(supports[position]) for term in triple])
    clashes = []
    for position in (*kept, *untraced):
        rules, facts = violations[position]
        sources, atoms = NO_SOURCES.union(*(rule.sources for rule in rules)), worth_showing(store.atoms(facts))
        if support := supports.get(position):
            stated = tuple((s, p, o) for s, p, o in map(store.texts, tracer.triples(support)))
            clashes.append(Clash(sources, atoms, stated, support.sources - sources, is_traced=True))
        else:
            is_early = len(clashes) < len(kept) + _MOST_LOOKED_UP
            clashes.append(Clash(sources, atoms, _triples_about(facts, store) if is_early else ()))
    return clashes


def _simplest(supports: Mapping[int, _Support]) -> list[int]:
    kept = []
    by_least: dict[Fact, list[frozenset[Fact]]] = defaultdict(list)
    for position in sorted(supports, key=lambda n: (len(supports[n].given), len(supports[n].sources), n)):
        given = supports[position].given
        if not any(other <= given for fact in given for other in by_least.get(fact, ())):
            kept.append(position)
            if given:
                by_least[min(given)].append(given)
    return kept


class _Tracer:
    def __init__(self, bound: LowerBound, asserted: Mapping[Atom, Sources]) -> None:
        store = self._store = bound.store
        self._closure = Closure(store, bound.horn, traces=True)
        self._triples: dict[Fact, NumberedTriple] = {}
        original = {new: old for old, new in bound.horn.renamed.items()}
        self._asserted: dict[Fact, Sources] = {}
        for atom in bound.horn.facts:
            for written in (atom, atom._replace(predicate=original.get(atom.predicate, atom.predicate))):
                if written in asserted:
                    self._asserted[store.fact(atom)] = asserted[written]
        computed = [number for predicate, number in store.numbers.items() if predicate.kind is Kind.COMPUTED]
        self._closure.take([*store.facts_of([*store.tests, *computed]), *map(store.fact, bound.horn.facts)])

    def triples(self, support: _Support) -> list[NumberedTriple]:
        return sorted(self._triples[fact] for fact in support.given if fact in self._triples)

    def supports(self, violations: Sequence[Violation]) -> dict[int, _Support]:
        """By position, for those that could be traced within the budget."""
        found: dict[int, _Support] = {}
        budget = Budget(_STEPS + _STEPS_FOR_A_VIOLATION * len(violations))
        left = dict(enumerate(violations))
        individual = {self._store.numbers[THING], self._store.numbers[NAMED]}
        for radius in _RADII:
            terms = {term for violation in left.values() for fact in violation.facts for term in fact[1:]}
            triples = self._around(terms, radius, most=budget.left)
            for triple, fact in self._store.stated_facts(triples):
                if fact[0] not in individual:
                    self._triples.setdefault(fact, triple)
                self._closure.take([fact])
            finished = budget.spend(len(triples)) and self._closure.run(budget)
            for position, violation in list(left.items()):
                if support := self._support(violation.facts):
                    found[position] = support
                    del left[position]
            if not left or not finished:
                break
        return found

    def _around(self, terms: Iterable[int], radius: int | None, most: int) -> list[NumberedTriple]:
        database = self._store.database
        near = "SELECT * FROM triple"
        if radius is not None:
            _involve(terms, self._store)
            near += " WHERE s IN (FROM involved) OR o IN (FROM involved)"
            properties = f"SELECT name FROM feed WHERE sort <> {CLASS} AND p <> {NO_PREDICATE}"
            links = f"(SELECT s, o FROM ({near}) WHERE p IN ({properties}))"
            for _ in range(radius):
                database.define("involved", f"FROM involved UNION SELECT unnest([s, o]) FROM {links}")
        return database.rows(f"{near} ORDER BY ALL LIMIT {most + 1}")

    def _support(self, goals: Sequence[Fact]) -> _Support | None:
        closure, inferences = self._closure, self._closure.inferences
        assert inferences is not None
        pending = []
        for goal in goals:
            if goal in inferences:
                pending.append(goal)
            elif (rewritten := closure.rewritten(goal)) in inferences:
                pending += [rewritten, *closure.equalities(goal[1:])]
            else:
                return None
        seen, given, sources = set(pending), set(), set[int]()
        for fact in pending:
            rule, premises = inferences[fact]
            if rule:
                sources |= rule.sources
            elif not premises and (fact in self._triples or fact in self._asserted):
                given.add(fact)
                if fact not in self._triples:
                    sources |= self._asserted[fact]
            pending += [premise for premise in premises if premise not in seen]
            seen.update(premises)
        return _Support(frozenset(given), frozenset(sources))


def _involve(terms: Iterable[int], store: Store) -> None:
    """Make the table `involved` list these terms under all their names."""
    store.database.numbers("involved", ["id"], [(term,) for term in terms])
    store.database.append("involved", "(SELECT a FROM same SEMI JOIN involved ON b = id)")


def _triples_about(facts: Sequence[Fact], store: Store) -> tuple[Triple, ...]:
    _involve({term for fact in facts for term in fact[1:]}, store)
    subject, target = (f"({column} IN (FROM involved))" for column in "so")
    order = f"NOT ({subject} AND {target}), p <> {store.dataset.encoding.type}, NOT {subject}, s, p, o"
    stated = f"SELECT * FROM triple WHERE {subject} OR {target} ORDER BY {order} LIMIT {MOST_STATED_IN_A_CLASH}"
    return tuple(store.database.rows(spelled_out(stated)))
