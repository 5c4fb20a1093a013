"""Unit propagation as datalog: when all disjuncts but one are refuted, that one holds.

`not_P(s)` says that P(s) is refuted. It is derived only where `maybe_P(s)` holds, which says that a choice could derive
P(s). So refutations stay near the choices that they can decide, and never range over pairs of unrelated individuals.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product

from owl2dl.ddlog.program import Rule
from owl2dl.rewrite.fresh_names import FreshNames
from owl2dl.rewrite.groups.layers import ChoiceGroup
from owl2dl.skolem.clauses import Atom


def refuted(atom: Atom, names: FreshNames) -> Atom:
    return names.variant("not", atom)


def possible(atom: Atom, names: FreshNames) -> Atom:
    return names.variant("maybe", atom)


def replaced(atoms: Sequence[Atom], position: int, atom: Atom) -> tuple[Atom, ...]:
    return (*atoms[:position], atom, *atoms[position + 1 :])


def shifted_rules(group: ChoiceGroup, names: FreshNames) -> Iterator[Rule]:
    """Each rule of the group, solved for each of its open atoms. With φ for the settled atoms:

                    φ ∧ Q₁ ∧ … ∧ Qₘ → P₁ ∨ … ∨ Pₙ
    ────────────────────────────────────────────────────────────
    φ ∧ ⋀Qⱼ ∧ ⋀ not_Pₖ for k ≠ i                     → Pᵢ
    φ ∧ ⋀Qⱼ                                          → maybe_Pᵢ   if n > 1
    φ ∧ maybe_Qⱼ ∧ ⋀Qₖ for k ≠ j ∧ ⋀ not_Pᵢ          → not_Qⱼ
    φ ∧ maybe_Qⱼ ∧ ⋀Qₖ for k ≠ j                     → maybe_Pᵢ

    >>> from owl2dl.ddlog.program_text import parse_program
    >>> from owl2dl.rewrite.rules import rules_as_text
    >>> program = parse_program("Man(?x) | Woman(?x) :- Person(?x).  :- Man(?x), Mother(?x).")
    >>> group = ChoiceGroup(dict.fromkeys(program.predicates()[:2]), list(program.rules))
    >>> print(rules_as_text(shifted_rules(group, FreshNames(program))))
    Man(?x) :- Person(?x), not_Woman(?x).
    maybe_Man(?x) :- Person(?x).
    Woman(?x) :- Person(?x), not_Man(?x).
    maybe_Woman(?x) :- Person(?x).
    :- Man(?x), Mother(?x).
    not_Man(?x) :- maybe_Man(?x), Mother(?x).
    """
    for rule in group.rules:
        head, body, sources, _ = rule
        refutations = tuple(refuted(atom, names) for atom in head)
        for position, atom in enumerate(head):
            yield Rule((atom,), body + refutations[:position] + refutations[position + 1 :], sources)
            if len(head) > 1:
                yield Rule((possible(atom, names),), body, sources)
        if not head:
            yield rule
        for position, atom in enumerate(body):
            if atom.predicate in group.open_predicates:
                supposed = replaced(body, position, possible(atom, names))
                yield Rule((refuted(atom, names),), supposed + refutations, sources)
                for consequence in head:
                    yield Rule((possible(consequence, names),), supposed, sources)


def shifted_size(rule: Rule, group: ChoiceGroup) -> int:
    """How many rules `shifted_rules` makes of this one, besides a Horn rule itself."""
    backwards = sum(atom.predicate in group.open_predicates for atom in rule.body) * (1 + len(rule.head))
    return backwards if rule.is_horn else backwards + 2 * len(rule.head)


def joint_possibilities(group: ChoiceGroup, names: FreshNames) -> Iterator[Rule]:
    """The rules that make `maybe` an upper bound: two or more body atoms are only possible."""
    for head, body, sources, _ in group.rules:
        options = [(a, possible(a, names)) if a.predicate in group.open_predicates else (a,) for a in body]
        for supposed in product(*options) if head else ():
            if sum(atom != original for atom, original in zip(supposed, body, strict=True)) > 1:
                yield from (Rule((possible(atom, names),), supposed, sources) for atom in head)
