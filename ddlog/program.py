"""Disjunctive datalog programs: the one form that every rewriting, emitter and engine takes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from owl2dl.notes import Notes
from owl2dl.signature import THING, Predicate
from owl2dl.skolem.clauses import Atom, Clause

Rule = Clause
"""A clause with no function symbol, in which a body atom other than a test binds every variable."""


@dataclass(frozen=True, slots=True)
class Program:
    """Rules and facts. A fact is a rule with an empty body.

    The meaning includes what `owl2dl.signature` says of THING, NAMED and SAME. Literals are compared by value, so a
    variable that occurs twice joins "07" with 7.0, and a constant literal matches every spelling of its value.
    """

    rules: tuple[Rule, ...]
    notes: Notes = field(default_factory=Notes)

    @property
    def is_datalog(self) -> bool:
        return all(len(rule.head) <= 1 and not rule.negated for rule in self.rules)

    def predicates(self) -> list[Predicate]:
        """The predicates of the rules, in order of first occurrence."""
        return list(dict.fromkeys(atom.predicate for rule in self.rules for atom in rule.atoms()))


def lost_individuals(before: Sequence[Clause], after: Sequence[Clause]) -> list[Rule]:
    """Facts for the individuals that only the dropped rules mention: rules about owl:Thing still apply to them."""
    had, has = ({t: None for r in rules for a in r.head + r.body for t in a.terms} for rules in (before, after))
    return [Rule((Atom(THING, (term,)),), ()) for term in had if term[0] in "<_" and term not in has]
