"""Rules in outline: with their arguments left out, as if there were one individual.

    H(…) ∨ … :- B₁(…), …, Bₙ(…)    gives the row    follows(H, B₁, Bₙ)
                                                    live(h) :- live(a), follows(h, a, b), live(b)

Two of the premises stand for them all, which can only make more predicates live. A predicate that is not live has no
fact: empty all of those in a model, and it stays a model.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from owl2dl.ddlog.program import Rule
from owl2dl.rewrite.check.listing import name_of, tag
from owl2dl.rewrite.fresh_names import FreshNames
from owl2dl.rewrite.rules import general_atom
from owl2dl.signature import BUILT_IN, NOTHING, SAME, THING, Predicate
from owl2dl.skolem.clauses import Atom, Clause, Term, X, Y, Z


class Outline:
    def __init__(self, names: FreshNames, signature: Sequence[Predicate], stem: str, meaning: str) -> None:
        self._signature = dict.fromkeys(signature)
        self.predicate = names.fresh(stem, stem, 1, meaning)
        self._follows = names.fresh(("follows", stem), "follows", 3, "a rule derives the first from the other two")
        self.others: dict[Predicate, Term] = {}
        """A constant for each predicate that results do not show."""

    def live(self, predicate: Predicate) -> Atom:
        if predicate in self._signature:
            return Atom(self.predicate, (name_of(predicate),))
        return Atom(self.predicate, (self.others.setdefault(predicate, tag(f"predicate:{len(self.others)}")),))

    def closure(self) -> Rule:
        live = self.predicate
        return Rule((Atom(live, (X,)),), (Atom(live, (Y,)), Atom(self._follows, (X, Y, Z)), Atom(live, (Z,))))

    def rows(self, head: Sequence[Atom], premises: Sequence[Predicate]) -> Iterator[Rule]:
        for atom in head:
            row = tuple(self.live(predicate).terms[0] for predicate in (atom.predicate, premises[0], premises[-1]))
            yield Rule((Atom(self._follows, row),), ())


def from_the_data(
    clauses: Sequence[Clause], signature: Sequence[Predicate], wanted: Atom, names: FreshNames
) -> tuple[Predicate, list[Rule]]:
    """A relation that, once it is wanted, lists each predicate that has a fact or can get one from the clauses."""
    outline = Outline(names, [*signature, SAME, NOTHING], "occurs", "the data can lead to a fact of the predicate")
    rules = [outline.closure(), *(Rule((outline.live(always),), (wanted,)) for always in (THING, SAME, NOTHING))]
    rules += (Rule((outline.live(predicate),), (wanted, general_atom(predicate))) for predicate in signature)
    for head, body, _, _ in clauses:
        premises = [predicate for predicate, _ in body if predicate not in BUILT_IN and not predicate.is_worked_out]
        rules += outline.rows(head, premises or [THING])
    return outline.predicate, rules
