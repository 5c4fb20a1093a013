"""Unification, θ-subsumption and condensation for rules."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Rule
from owl2dl.signature import SAME, VALUE_EQUALS
from owl2dl.skolem.clauses import Atom, Term, X, Y, Z, is_literal, is_variable


class Unifier(NamedTuple):
    mapping: dict[Term, Term]
    conditions: tuple[Atom, ...]
    """Two constants still match if data says that they are the same, or if they spell the same value."""


def unify(first: Atom, second: Atom) -> Unifier | None:
    """The most general unifier of two atoms over one predicate."""
    mapping: dict[Term, Term] = {}
    conditions = []
    for left, right in zip(first.terms, second.terms, strict=True):
        left, right = mapping.get(left, left), mapping.get(right, right)
        if left == right:
            continue
        if not is_variable(left):
            left, right = right, left
        if is_variable(left):
            mapping = {old: right if new == left else new for old, new in mapping.items()} | {left: right}
        elif is_literal(left) != is_literal(right):
            return None
        else:
            conditions.append(Atom(VALUE_EQUALS if is_literal(left) else SAME, (min(left, right), max(left, right))))
    return Unifier(mapping, tuple(conditions))


def _standard_variables() -> Iterator[Term]:
    yield from (X, Y, Z)
    yield from (f"?v{number}" for number in count(4))


def renamed_apart(rule: Rule, other: Rule) -> dict[Term, Term]:
    """A renaming of the rule's variables to ones that the other rule does not use."""
    used = set(other.variables())
    return dict(zip(rule.variables(), (v for v in _standard_variables() if v not in used), strict=False))


def tidied(rule: Rule) -> Rule:
    """The rule with no repeated atom, its atoms in order and its variables named in order."""
    rule = Rule(tuple(sorted(set(rule.head))), tuple(sorted(set(rule.body))), rule.sources)
    variables = rule.variables()
    if variables == [X] or variables == [X, Y]:
        return rule
    mapping = dict(zip(variables, _standard_variables(), strict=False))
    head, body = (tuple(sorted(atom.substitute(mapping) for atom in side)) for side in (rule.head, rule.body))
    return Rule(head, body, rule.sources)


def embedding(general: Rule, special: Rule, budget: Budget) -> dict[Term, Term] | None:
    """A substitution that makes one rule a subset of the other. None if there is none, or if the budget ends."""
    options = []
    for atoms, targets in ((general.head, special.head), (general.body, special.body)):
        for predicate, terms in atoms:
            rows = [target.terms for target in targets if target.predicate == predicate]
            if not rows:
                return None
            options.append((terms, rows))
    options.sort(key=lambda option: len(option[1]))
    budget.spend(2 * len(options))
    return _extend(options, {}, budget)


def _extend(
    options: Sequence[tuple[tuple[Term, ...], list[tuple[Term, ...]]]], mapping: dict[Term, Term], budget: Budget
) -> dict[Term, Term] | None:
    # An explicit stack, as a rule may have more atoms than Python has frames.
    stack = [(0, mapping)]
    while stack:
        position, mapping = stack.pop()
        if position == len(options):
            return mapping
        terms, rows = options[position]
        if not budget.spend(1 + len(rows)):
            return None
        for row in rows:
            extended = dict(mapping)
            for term, value in zip(terms, row, strict=True):
                if (extended.setdefault(term, value) if term[0] == "?" else term) != value:
                    break
            else:
                stack.append((position + 1, extended))
    return None


def condensed(rule: Rule, budget: Budget) -> Rule:
    """A least subset of the rule that the rule subsumes."""
    for in_head, atoms in ((True, rule.head), (False, rule.body)):
        predicates = [atom.predicate for atom in atoms]
        if len(set(predicates)) == len(predicates):
            continue
        for atom in atoms:
            side = rule.head if in_head else rule.body
            if predicates.count(atom.predicate) > 1 and atom in side:
                rest = tuple(other for other in side if other != atom)
                mapping = embedding(rule, rule._replace(head=rest) if in_head else rule._replace(body=rest), budget)
                if mapping is not None:
                    rule = Rule(
                        tuple(dict.fromkeys(a.substitute(mapping) for a in rule.head)),
                        tuple(dict.fromkeys(a.substitute(mapping) for a in rule.body)),
                        rule.sources,
                    )
    return rule
