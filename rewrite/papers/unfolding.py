"""IDB expansion, Unfold and Rewrite: Procedures 1 and 2 of Kaminski, Nenov and Cuenca Grau (AAAI 2014)."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Rule
from owl2dl.graphs import reachable
from owl2dl.rewrite.dependencies import disjunctive_predicates, nonlinear_clauses
from owl2dl.rewrite.fresh_names import FreshNames
from owl2dl.rewrite.papers.unification import renamed_apart, tidied, unify
from owl2dl.rewrite.rules import general_atom, without_repeats
from owl2dl.signature import Predicate
from owl2dl.skolem.clauses import Atom

MOST_UNFOLDINGS = 1000
"""The limit of the paper's evaluation."""
_STEPS_PER_ATOM = 8


def expand_idb(
    rules: Sequence[Rule], predicates: Collection[Predicate], names: FreshNames
) -> tuple[list[Rule], dict[Predicate, Predicate]]:
    """Rename each of the predicates Q to Q′, and add Q → Q′, so that data states nothing about a head."""
    stated = [general_atom(predicate) for predicate in sorted(predicates)]
    renaming = {atom.predicate: names.variant("derived", atom).predicate for atom in stated}

    def renamed(atoms: tuple[Atom, ...]) -> tuple[Atom, ...]:
        return tuple(Atom(renaming.get(atom.predicate, atom.predicate), atom.terms) for atom in atoms)

    expanded = [Rule(renamed(rule.head), renamed(rule.body), rule.sources) for rule in rules]
    return expanded + [Rule(renamed((atom,)), (atom,)) for atom in stated], renaming


def answer_rules(renaming: dict[Predicate, Predicate]) -> list[Rule]:
    """Q′ → Q, which brings the answers back to the input's vocabulary."""
    return [Rule((general_atom(old),), (general_atom(new),)) for old, new in renaming.items()]


def unfold(rules: Sequence[Rule], rule: Rule, atom: Atom, budget: Budget) -> list[Rule] | None:
    """Replace the rule by its resolvents on the body atom. None if the budget ends first.

    φ ∧ Q(t) → ψ      φ′ → Q(s) ∨ ψ′
    ────────────────────────────────   σ unifies s and t
          (φ ∧ φ′ → ψ ∨ ψ′)σ

    >>> from owl2dl.ddlog.program_text import parse_program
    >>> from owl2dl.rewrite.rules import rules_as_text
    >>> rules = parse_program("C(?x) :- A(?x), B(?x).  A(?x) | F(?x) :- E(?x).").rules
    >>> print(rules_as_text(unfold(rules, rules[0], rules[0].body[0], Budget(1000))))
    A(?x) | F(?x) :- E(?x).
    C(?x) | F(?x) :- B(?x), E(?x).
    """
    result = [other for other in rules if other != rule]
    for other in rules:
        candidates = tuple(head for head in other.head if head.predicate == atom.predicate)
        if candidates:
            for resolvent in _resolvents(rule, atom, other, candidates):
                if not budget.spend(_STEPS_PER_ATOM * len(resolvent.head + resolvent.body)):
                    return None
                if set(resolvent.head).isdisjoint(resolvent.body):
                    result.append(tidied(resolvent))
    return without_repeats(result)


def _resolvents(rule: Rule, atom: Atom, other: Rule, candidates: tuple[Atom, ...]) -> Iterator[Rule]:
    """Resolve a copy of the rule with each non-empty subset of the candidates, which are head atoms of `other`."""
    apart = renamed_apart(rule, other)
    for position, candidate in enumerate(candidates):
        unifier = unify(atom.substitute(apart), candidate)
        if unifier is None:
            continue
        rest = list(other.head)
        rest.remove(candidate)
        head = [a.substitute(apart) for a in rule.head] + rest
        body = [*(a.substitute(apart) for a in rule.body if a != atom), *other.body, *unifier.conditions]
        resolvent = Rule(
            tuple(a.substitute(unifier.mapping) for a in head),
            tuple(a.substitute(unifier.mapping) for a in body),
            rule.sources | other.sources,
        )
        yield resolvent
        later = tuple(a.substitute(unifier.mapping) for a in candidates[position + 1 :])
        yield from _resolvents(rule, atom, resolvent, later)


def unfold_until_weakly_linear(
    rules: Sequence[Rule], budget: Budget, most_unfoldings: int = MOST_UNFOLDINGS
) -> list[Rule] | None:
    """The loop of Rewrite, on a program whose heads data does not mention. None if a limit is reached."""
    current: list[Rule] | None = list(rules)
    for _ in range(most_unfoldings + 1):
        if current is None or not budget.spend(_STEPS_PER_ATOM * len(current)):
            break
        disjunctive = disjunctive_predicates(current)
        culprits = nonlinear_clauses(current, disjunctive)
        if not culprits:
            return current
        current = unfold(current, culprits[0], _least_recursive_atom(current, culprits[0], disjunctive), budget)
    return None


def _least_recursive_atom(rules: Sequence[Rule], culprit: Rule, disjunctive: set[Predicate]) -> Atom:
    """The disjunctive body atom that the fewest disjunctive predicates lead to, as its unfolding ends soonest."""
    premises: dict[Predicate, set[Predicate]] = {predicate: set() for predicate in disjunctive}
    for rule in rules:
        for head in rule.head:
            if head.predicate in disjunctive:
                premises[head.predicate].update(a.predicate for a in rule.body if a.predicate in disjunctive)

    def depth(atom: Atom) -> tuple[bool, int]:
        reached = reachable(premises[atom.predicate], premises)
        return atom.predicate in reached, len(reached)

    return min((atom for atom in culprit.body if atom.predicate in disjunctive), key=depth)
