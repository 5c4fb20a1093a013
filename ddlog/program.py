"""Disjunctive datalog programs: the one form that every rewriting, emitter and engine takes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from owl2dl.notes import Notes, Sources
from owl2dl.signature import THING, Predicate, invented
from owl2dl.skolem.clauses import Atom, Clause, Term

Rule = Clause
"""A clause with no function symbol, in which a body atom other than a test binds every variable."""

UNSURE = invented("unsure", 1)
"""The IRI of a class or property that may lack facts on this data, or owl:sameAs, or owl:Nothing."""
UNSURE_BECAUSE = invented("unsure_because", 2)
"""An individual that set the check off, and the `name` of a `Cause`."""
POSSIBLE_CLASS = invented("possible_class", 2)
"""An individual and the IRI of a class that it may be in."""
POSSIBLE_PROPERTY = invented("possible_property", 3)
"""A triple that may follow."""


class Cause(NamedTuple):
    """Something that data can do, after which facts may be missing."""

    name: Term
    """The IRI that stands for it in `UNSURE_BECAUSE`."""
    text: str
    """Completes the words "the data", as in "puts a new individual in 'Weekday'"."""
    sources: Sources


@dataclass(frozen=True, slots=True)
class Check:
    """Rules that run after a datalog program's fixpoint, and derive `UNSURE`. If there is none, no fact is missing.

    Each stratum runs to its own fixpoint. Its rules have one head, of a predicate that neither the program nor another
    stratum derives, and their negated atoms read only the program and earlier strata. The last stratum derives the
    outputs. The rules make no individuals and need no axioms of equality: a constant such as a class's IRI is only a
    name, and owl:sameAs in a body is the program's equality, which is reflexive.
    """

    strata: tuple[tuple[Rule, ...], ...] = ()
    causes: tuple[Cause, ...] = ()
    conditional: frozenset[Predicate] = frozenset()
    """The predicates that are not exact on all data, but are unless the data does one of the `conditions`."""
    conditions: tuple[Cause, ...] = ()
    lists_possible: bool = False
    """Whether it also derives `POSSIBLE_CLASS` and `POSSIBLE_PROPERTY`, for every fact that may be missing."""

    @property
    def rules(self) -> list[Rule]:
        return [rule for stratum in self.strata for rule in stratum]


@dataclass(frozen=True, slots=True)
class Program:
    """Rules and facts. A fact is a rule with an empty body.

    The meaning includes what `owl2dl.signature` says of THING, NAMED and SAME. Literals are compared by value, so a
    variable that occurs twice joins "07" with 7.0, and a constant literal matches every spelling of its value.
    """

    rules: tuple[Rule, ...]
    notes: Notes = field(default_factory=Notes)
    check: Check | None = None
    """A check with no rules says that the program is exact. With None, the program has no output `UNSURE`."""
    origin: tuple[Clause, ...] | None = field(default=None, compare=False, repr=False)
    """The clauses that resolution started from, if they say all that the input does. Files do not keep them."""

    @property
    def is_datalog(self) -> bool:
        return all(len(rule.head) <= 1 and not rule.negated for rule in self.rules)

    def predicates(self) -> list[Predicate]:
        """The predicates of the rules, in order of first occurrence."""
        return list(dict.fromkeys(atom.predicate for rule in self.rules for atom in rule.atoms()))


def lost_individuals(before: Sequence[Clause], after: Sequence[Clause]) -> list[Rule]:
    """Facts for the individuals that only the dropped rules mention: rules about owl:Thing still apply to them."""
    had = _individuals(before)
    has = _individuals(after) if had else {}
    return [Rule((Atom(THING, (term,)),), ()) for term in had if term not in has]


def _individuals(rules: Sequence[Clause]) -> dict[Term, None]:
    terms = {term: None for rule in rules for _, terms in rule.head + rule.body for term in terms}
    return {term: None for term in terms if term[0] in "<_"}
