"""What the data and the ontology state, and rules that confine facts to it without negation."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise

from owl2dl.ddlog.program import Rule
from owl2dl.normalise.class_names import ClassNames
from owl2dl.normalise.forms import Nominal, NormalOntology, Role, SafeRule
from owl2dl.notes import Sources
from owl2dl.rewrite.standard_names import asserted_facts
from owl2dl.signature import Predicate
from owl2dl.skolem.clauses import WITNESS, Atom, Term, X, Y, Z

LONGEST_FLAT_CHOICE = 8

Stated = Callable[[Predicate], Iterable[tuple[Term, ...]]]
"""The data's facts about a class or object property."""


class Listing:
    def __init__(self, ontology: NormalOntology, stated: Stated, individuals: Iterable[Term]) -> None:
        self._stated = stated
        self._asserted: dict[Predicate, list[tuple[Term, ...]]] = defaultdict(list)
        for predicate, terms in asserted_facts(ontology):
            self._asserted[predicate].append(terms)
        self._facts: dict[Predicate, list[tuple[Term, ...]]] = {}
        names = set(individuals)
        for axiom, _ in ontology.axioms:
            if isinstance(axiom, SafeRule):
                names.update(term for atom in axiom.head + axiom.body for term in atom.terms if term[0] in "<_")
            elif isinstance(axiom, Nominal):
                names.add(axiom.individual)
        self.individuals = sorted(names) or [WITNESS]

    def facts(self, predicate: Predicate) -> list[tuple[Term, ...]]:
        if predicate not in self._facts:
            in_data = self._stated(predicate) if predicate.in_data else ()
            self._facts[predicate] = sorted({*self._asserted.get(predicate, ()), *in_data})
        return self._facts[predicate]

    def members(self, name: Predicate) -> list[Term]:
        return [term for (term,) in self.facts(name)]

    def neighbours(self, role: Role) -> dict[Term, list[Term]]:
        found: dict[Term, list[Term]] = defaultdict(list)
        for ends in self.facts(role.property):
            found[ends[role.inverse]].append(ends[not role.inverse])
        return dict(found)


def fact(predicate: Predicate, *terms: Term) -> Rule:
    return Rule((Atom(predicate, terms),), ())


def all_but(
    exceptions: dict[Predicate, Iterable[Term]], individuals: Sequence[Term], names: ClassNames
) -> Iterator[Rule]:
    """Put in each class every individual but its exceptions, with one fact for each individual in all."""
    spared: dict[Term, list[Predicate]] = defaultdict(list)
    for name, terms in exceptions.items():
        for term in terms:
            spared[term].append(name)
    groups: dict[frozenset[Predicate], Predicate] = {}
    for term in individuals:
        key = frozenset(spared.get(term, ()))
        if key not in groups:
            group = groups[key] = names.invent("listed_alike")
            yield from (Rule((Atom(name, (X,)),), (Atom(group, (X,)),)) for name in exceptions if name not in key)
        yield fact(groups[key], term)


def no_other_edges(name: Predicate, objects: dict[Term, list[Term]], names: ClassNames) -> Iterator[Rule]:
    """Forbid the unlisted edges between a property's listed subjects and objects.

    The objects fall into blocks of 1, 2, 4 and so on, each called after its first. A subject is barred from the largest
    blocks that hold none of its objects, which takes a logarithmic number of facts for each edge.
    """
    order = sorted({term for terms in objects.values() for term in terms})
    places = {term: place for place, term in enumerate(order)}
    for level in range(max(len(order) - 1, 0).bit_length()):
        within, barred = (names.invent(stem, name, arity=2) for stem in ("in_block", "barred_from"))
        yield Rule((), (Atom(name, (X, Y)), Atom(within, (Y, Z)), Atom(barred, (X, Z))))
        yield from (fact(within, term, order[place >> level << level]) for term, place in places.items())
        for subject, terms in objects.items():
            blocks = {places[term] >> level for term in terms}
            firsts = (block << level for block in sorted({block ^ 1 for block in blocks} - blocks))
            yield from (fact(barred, subject, order[first]) for first in firsts if first < len(order))


class Choices:
    """Rules that choose one of many individuals. A long list becomes a tree, to be grounded a path at a time."""

    def __init__(self, names: ClassNames) -> None:
        self._names = names
        self._trees: dict[tuple[Term, ...], tuple[Predicate, Predicate]] = {}
        self._lists: dict[Role, tuple[Predicate, Predicate, Predicate]] = {}

    def rules(self, chosen: Atom, body: Sequence[Atom], candidates: Sequence[Term], sources: Sources) -> Iterator[Rule]:
        """If the body holds, then so does the atom `chosen`, with one of the candidates for ?y."""
        if len(candidates) <= LONGEST_FLAT_CHOICE:
            yield Rule(tuple(chosen.substitute({Y: term}) for term in candidates), tuple(body), sources)
            return
        if (key := tuple(candidates)) not in self._trees:
            fork, leaf = self._trees[key] = self._names.invent("fork", arity=3), self._names.invent("leaf")
            for place, term in enumerate(candidates):
                children = candidates[2 * place + 1 : 2 * place + 3]
                yield fact(fork, term, children[0], children[-1]) if children else fact(leaf, term)
        fork, leaf = self._trees[key]
        under = Atom(self._names.invent("chosen_under", arity=len(chosen.terms)), chosen.terms)
        left, right = (under.substitute({Y: child}) for child in ("?left", "?right"))
        yield Rule((under.substitute({Y: candidates[0]}),), tuple(body), sources)
        yield Rule((chosen, left, right), (under, Atom(fork, (Y, "?left", "?right"))), sources)
        yield Rule((chosen,), (under, Atom(leaf, (Y,))), sources)

    def among_neighbours(
        self, chosen: Atom, body: Sequence[Atom], role: Role, listing: Listing, sources: Sources
    ) -> Iterator[Rule]:
        """The same where the candidates are the listed neighbours of ?x. One that has none is left alone."""
        if role not in self._lists:
            invent = self._names.invent
            self._lists[role] = invent("first", arity=2), invent("next", arity=3), invent("last", arity=2)
            first, following, last = self._lists[role]
            for subject, terms in listing.neighbours(role).items():
                yield from (fact(first, subject, terms[0]), fact(last, subject, terms[-1]))
                yield from (fact(following, subject, *pair) for pair in pairwise(terms))
        first, following, last = self._lists[role]
        onward = Atom(self._names.invent("chosen_from", arity=2), (X, Y))
        yield Rule((onward,), (*body, Atom(first, (X, Y))), sources)
        yield Rule((chosen, onward.substitute({Y: Z})), (onward, Atom(following, (X, Y, Z))), sources)
        yield Rule((chosen,), (onward, Atom(last, (X, Y))), sources)
