"""Ever larger parts of the facts, nearest first, so that a proof is looked for where it is likely to be."""

from __future__ import annotations

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence, Set

from owl2dl.ddlog.program import Rule
from owl2dl.load.syntaxes.rdf.vocabulary import states_fact
from owl2dl.run.horn.dataset import Dataset, Triple, spelled_out
from owl2dl.signature import OWL, THING, Kind, Predicate
from owl2dl.skolem.clauses import Atom, Term, is_literal
from owl2dl.sql.triples import TYPE

_FIRST_SIZE = 30
_GROWTH = 3
_DISTANCE_OF_LATER = 3


def atom_of(triple: Triple) -> Atom | None:
    """None if the triple says nothing about an individual."""
    subject, name, value = triple
    if name == TYPE and value[0] == "<":
        predicate = THING if value == f"<{OWL}NamedIndividual>" else Predicate(value[1:-1], 1, Kind.CLASS)
        return Atom(predicate, (subject,)) if predicate == THING or states_fact(value[1:-1], is_class=True) else None
    kind = Kind.DATA_PROPERTY if is_literal(value) else Kind.OBJECT_PROPERTY
    return Atom(Predicate(name[1:-1], 2, kind), (subject, value)) if states_fact(name[1:-1], is_class=False) else None


class Neighbourhood:
    """Over the ontology's assertions, and those of the data's triples whose predicates are `relevant`.

    Each triple becomes a fact whose source is a number from `first_source` on, which `triples` translates back.
    """

    def __init__(self, assertions: Sequence[Rule], dataset: Dataset, relevant: Set[Predicate], first_source: int):
        self.triples: dict[int, Triple] = {}
        self._dataset = dataset
        self._relevant = relevant
        self._first_source = first_source
        self._facts: dict[Triple, Rule] = {}
        self._assertions = assertions
        self._asserted: dict[Term, list[Rule]] = defaultdict(list)
        for rule in assertions:
            for term in dict.fromkeys(rule.head[0].terms):
                self._asserted[term].append(rule)

    def parts(self, centre: Iterable[Term], later: Iterable[Term]) -> Iterator[list[Rule]]:
        """The last part is everything. The `later` terms count as a few steps away from the centre.

        A fact is further away the more facts of its kind the same term has, so a hub does not crowd out the rest.
        """
        chosen: dict[Rule, None] = {}
        waiting: list[tuple[int, int, Rule]] = []
        frontier, later = list(centre), list(later)
        seen, distance, serial, shown = set(frontier), 0, 0, 0
        while frontier or waiting or distance < _DISTANCE_OF_LATER:
            ranks: Counter[tuple[object, ...]] = Counter()
            near = set(frontier)
            for fact in self._around(frontier):
                predicate, terms = fact.head[0]
                for position, term in enumerate(terms):
                    if term in near:
                        ranks[key := (predicate, position, term)] += 1
                        cost = 0 if len(terms) == 1 else ranks[key].bit_length() + 2 * is_literal(term)
                        heapq.heappush(waiting, (distance + cost, serial := serial + 1, fact))
            if len(chosen) >= max(_FIRST_SIZE, _GROWTH * shown):
                # The classes of the terms just reached belong to this part.
                while waiting and waiting[0][0] <= distance:
                    chosen[heapq.heappop(waiting)[2]] = None
                shown = len(chosen)
                yield list(chosen)
            distance += 1
            reached = list(later) if distance == _DISTANCE_OF_LATER else []
            while waiting and waiting[0][0] <= distance:
                chosen[fact := heapq.heappop(waiting)[2]] = None
                reached += fact.head[0].terms
            frontier = [term for term in dict.fromkeys(reached) if term not in seen]
            seen.update(frontier)
        if len(chosen) > shown:
            yield list(chosen)
        yield list(
            dict.fromkeys([*chosen, *self._assertions, *self._as_facts(self._dataset.triples(), even_irrelevant=True)])
        )

    def _around(self, terms: Sequence[Term]) -> list[Rule]:
        if not terms:
            return []
        database = self._dataset.database
        database.terms("frontier", terms)
        database.define("near", "SELECT id FROM term SEMI JOIN frontier USING (text)")
        touching = "SELECT * FROM triple WHERE s IN (FROM near) UNION SELECT * FROM triple WHERE o IN (FROM near)"
        asserted = dict.fromkeys(rule for term in terms for rule in self._asserted.get(term, ()))
        return [*asserted, *self._as_facts(database.rows(spelled_out(touching)))]

    def _as_facts(self, triples: Iterable[Triple], *, even_irrelevant: bool = False) -> Iterator[Rule]:
        for triple in triples:
            if (atom := atom_of(triple)) and (even_irrelevant or atom.predicate in self._relevant):
                if triple not in self._facts:
                    source = self._first_source + len(self.triples)
                    self.triples[source] = triple
                    self._facts[triple] = Rule((atom,), (), frozenset((source,)))
                yield self._facts[triple]
