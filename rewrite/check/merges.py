"""A bound for data on which every world merges individuals. Following the merges could take quadratic time.

An individual is `near` if it is connected to a merge, through any edges. Take all of those for one individual. What can
be derived about it follows from the rules in outline, and `live` lists the predicates. The rest of the data
merges nothing, so the worlds bound it as usual, provided that no rule reaches from the one part into the other. Where
one could, every individual counts as near.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import permutations

from owl2dl.ddlog.program import UNSURE, Rule
from owl2dl.graphs import reachable
from owl2dl.rewrite.check.listing import tag
from owl2dl.rewrite.check.outline import Outline
from owl2dl.rewrite.fresh_names import FreshNames
from owl2dl.rewrite.rules import general_atom, predicates_of
from owl2dl.signature import NAMED, SAME, THING, Kind, Predicate
from owl2dl.skolem.clauses import Atom, Term, X, is_variable


class Collapse:
    def __init__(self, names: FreshNames, signature: Sequence[Predicate]) -> None:
        self._signature = dict.fromkeys(signature)
        self._near = names.fresh("near", "near", 1, "is connected to a merge")
        self._outline = Outline(names, signature, "live", "may hold of an individual that is connected to a merge")
        self.live = self._outline.live
        self._hidden = names.fresh("hidden", "hidden", 1, "a predicate that results do not show")
        self._spills = Atom(names.fresh("spills", "spills", 1, "a merge may affect any individual"), (tag("yes"),))

    def near(self, term: Term) -> Atom:
        return Atom(self._near, (term,))

    def hidden(self) -> Iterator[Rule]:
        """Facts for an earlier stratum, once all rules are made."""
        return (Rule((Atom(self._hidden, (name,)),), ()) for name in self._outline.others.values())

    def rules(self, premises: Sequence[Rule], in_groups: Iterable[Rule]) -> Iterator[Rule]:
        """All but the rule that starts `near`. The second rules are those of the premises that a choice can fire."""
        yield Rule((self.near(X),), (self._spills, Atom(THING, (X,))))
        yield self._outline.closure()
        yield Rule((Atom(UNSURE, (X,)),), (Atom(self._outline.predicate, (X,)),), negated=(Atom(self._hidden, (X,)),))
        steps = _productive(premises)
        read = {THING, *(atom.predicate for rule in steps for atom in rule.body)}
        for predicate in dict.fromkeys([THING, SAME, *self._signature, *predicates_of(premises)]):
            atom = general_atom(predicate)
            places = _places(atom)
            yield from (Rule((self.near(other),), (self.near(one), atom)) for one, other in permutations(places, 2))
            if places and (predicate in read or predicate in self._signature):
                yield Rule((self.live(predicate),), (self.near(places[0]), atom))
            if not atom.terms:
                yield Rule((self._spills,), (self.near(X),))
        for rule in steps:
            yield from self._of_rule(rule)
        for rule in in_groups:
            # A choice can link a far individual to a near constant or value. If it merges them, it is near anyway.
            links = [a for a in rule.head if a.predicate != SAME or not any(map(is_variable, a.terms))]
            for term in _new_places(rule._replace(head=tuple(links))):
                yield Rule((self._spills,), (self.near(term),))

    def _of_rule(self, rule: Rule) -> Iterator[Rule]:
        read = dict.fromkeys(atom.predicate for atom in rule.body if _places(atom))
        new_places = _new_places(rule)
        if not _is_connected(rule.body) or any(map(is_variable, new_places)):
            yield from (Rule((self._spills,), (self.live(predicate),)) for predicate in read)
        telling = [predicate for predicate in read if predicate not in (THING, NAMED)] or [THING]
        premises = (self.live(telling[0]), self.live(telling[-1]))
        yield from self._outline.rows(rule.head, telling)
        for constant in new_places:
            if not is_variable(constant):
                yield Rule((self.near(constant),), premises[:1] if premises[0] == premises[1] else premises)


def _productive(rules: Sequence[Rule]) -> list[Rule]:
    """The rules that can fire anew. The facts of two individuals together are closed under those with one premise."""
    joins, simple = [], defaultdict(list)
    for rule in rules:
        if rule.is_horn and len(rule.body) == 1 and _is_general(rule.body[0]):
            simple[rule.body[0].predicate].append(rule)
        elif rule.body or not rule.is_horn:
            joins.append(rule)
    heads = {premise: [a.predicate for rule in some for a in rule.head] for premise, some in simple.items()}
    derived = reachable((atom.predicate for rule in joins for atom in rule.head), heads)
    return joins + [rule for premise, some in simple.items() if premise in derived for rule in some]


def _is_general(atom: Atom) -> bool:
    return atom.predicate != SAME and all(map(is_variable, atom.terms)) and len(set(atom.terms)) == len(atom.terms)


def _places(atom: Atom) -> tuple[Term, ...]:
    """The terms that the atom connects. Individuals that share the value of a data property are not connected by it."""
    if atom.predicate.kind in (Kind.TEST, Kind.COMPUTED):
        return ()
    return atom.terms[:1] if atom.predicate.kind == Kind.DATA_PROPERTY else atom.terms


def _new_places(rule: Rule) -> list[Term]:
    known = {term for atom in rule.body for term in _places(atom)}
    return [term for atom in rule.head for term in _places(atom) if term not in known]


def _is_connected(body: Sequence[Atom]) -> bool:
    neighbours: dict[Term, list[Term]] = defaultdict(list)
    for places in map(_places, body):
        for term in places:
            neighbours[term] += places
    return len(reachable(list(neighbours)[:1], neighbours)) == len(neighbours)
