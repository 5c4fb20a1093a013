"""Probing: assume that R(y) fails, propagate units, and conclude R(y) from a contradiction.

On a markable group this is Ξ_M in an economical form. The goal is a column, so the rules are not copied for each goal.
What holds for every goal is derived once, by shifting, and never paired with a goal. A goal starts only where a choice
could derive it. `then_P(s, y, "R")` says that P(s) follows from the assumption, and `then_not_P` that P(s) is refuted.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product

from owl2dl.ddlog.program import Rule
from owl2dl.rewrite.fresh_names import FreshNames
from owl2dl.rewrite.groups.layers import ChoiceGroup
from owl2dl.rewrite.groups.polarity import Polarity
from owl2dl.rewrite.groups.shifting import joint_possibilities, possible, refuted, shifted_rules
from owl2dl.rewrite.rules import general_atom, unused_stem
from owl2dl.signature import Predicate
from owl2dl.skolem.clauses import Atom, Term


def probing_rules(
    group: ChoiceGroup, goals: Sequence[Predicate], names: FreshNames, polarity: Polarity | None
) -> Iterator[Rule]:
    """The rules of the group must have at most three open atoms.

    With a polarity, only the literals that have weight are derived: that is enough if it says that probing decides.
    """
    yield from shifted_rules(group, names)
    yield from joint_possibilities(group, names)
    stem = unused_stem(group.rules, "?g")
    for arity in sorted({goal.arity for goal in goals}):
        columns = (*(f"{stem}{position + 1}" for position in range(arity)), stem)
        absurd = names.fresh(("absurd", arity), "absurd", arity + 1, "the negation of this fact is contradictory")
        for goal in goals:
            if goal.arity == arity:
                atom = general_atom(goal)
                tagged = (*atom.terms, tag_of(atom, names))
                yield Rule((names.variant("then_not", atom, tagged),), (possible(atom, names),))
                yield Rule((atom,), (Atom(absurd, tagged),))
        for rule in group.rules:
            yield from _under_assumption(rule, group, Atom(absurd, columns), names, polarity)


def tag_of(atom: Atom, names: FreshNames) -> Term:
    """A constant for the predicate. It is a literal, because an IRI would count as an individual."""
    return f'"{possible(atom, names).predicate.name.removeprefix("maybe_")}"'


def _under_assumption(
    rule: Rule, group: ChoiceGroup, absurd: Atom, names: FreshNames, polarity: Polarity | None
) -> Iterator[Rule]:
    """Read the rule as φ → L₁ ∨ … ∨ Lₙ. Each ¬Lₖ below is known outright or follows from the assumption g, and at
    least one of them from the assumption.

    φ ∧ ⋀ ¬Lₖ            → absurd(g)
    φ ∧ ⋀ ¬Lₖ for k ≠ i  → then_Lᵢ(g)
    """
    settled = tuple(atom for atom in rule.body if atom.predicate not in group.open_predicates)
    literals = [(atom, True) for atom in rule.head]
    literals += [(atom, False) for atom in rule.body if atom.predicate in group.open_predicates]

    def assumed(atom: Atom, positive: bool) -> Atom:
        return names.variant("then" if positive else "then_not", atom, absurd.terms)

    def falsified(others: Sequence[tuple[Atom, bool]]) -> Iterator[tuple[Atom, ...]]:
        """The ways for all the literals to be false, one at least because of the assumption."""
        ways = product(*((refuted(a, names) if positive else a, assumed(a, not positive)) for a, positive in others))
        next(ways)
        return ways

    for premises in falsified(literals):
        yield Rule((absurd,), settled + premises, rule.sources)
    for position, (atom, positive) in enumerate(literals):
        if polarity is None or polarity.can_be_derived(atom.predicate, positive):
            guard = () if positive else (possible(atom, names),)
            for premises in falsified(literals[:position] + literals[position + 1 :]):
                yield Rule((assumed(atom, positive),), settled + guard + premises, rule.sources)
