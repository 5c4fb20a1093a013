"""Reasoning by cases: a fact holds if every disjunct of a rule either is refuted or leads to it.

The cases are worked out here, once, so the rules that result derive no helper facts of their own.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Rule
from owl2dl.rewrite.fresh_names import FreshNames
from owl2dl.rewrite.groups.closure import CLASH, Closed, HornClosure, Pair, derivation, pair_of
from owl2dl.rewrite.groups.layers import ChoiceGroup
from owl2dl.rewrite.groups.shifting import refuted
from owl2dl.rewrite.groups.splitting import covering_names
from owl2dl.rewrite.rules import unused_stem
from owl2dl.signature import THING
from owl2dl.skolem.clauses import Atom, Term, Y

_STEPS_PER_RULE = 60
Condition = tuple[int, ...]


def common_consequences(group: ChoiceGroup, closure: HornClosure, names: FreshNames, budget: Budget) -> Iterator[Rule]:
    """Rules for what two or more disjuncts give. The group's shifted rules must be in the program.

    φ → P₁ ∨ … ∨ Pₙ      the Horn rules derive R from φ ∧ ψ ∧ Pᵢ, for each i in I
    ─────────────────────────────────────────────────────────────────────────────
                        φ ∧ ψ ∧ ⋀ not_Pⱼ for j outside I → R

    A first pass looks at each disjunctive rule alone. A second adds the other body atoms of a rule that one of the
    disjuncts feeds, which may be an edge to a neighbour. A third does the same for the cases that this leaves at the
    neighbour.
    """
    choices = sorted((rule for rule in group.rules if not rule.is_horn), key=lambda rule: len(rule.body))
    splits = [split for rule in choices if budget.spend(len(rule.head)) and (split := _Split.of(rule, closure, names))]
    for split in splits:
        yield from split.consequences((), budget)
    conditions = _conditions(group, closure)
    for split in splits:
        for condition in split.conditions(conditions, budget):
            yield from split.consequences(condition, budget)
    for split in splits:
        for rule in split.carried:
            if carried := _Split.of(rule, closure, names):
                for condition in carried.conditions(conditions, budget):
                    # No refutations are derived for these disjuncts, so every case must agree.
                    yield from carried.consequences(condition, budget, len(rule.head))


def _conditions(group: ChoiceGroup, closure: HornClosure) -> dict[int, list[tuple[int, Condition]]]:
    """For an open atom, the head and the body of each Horn rule that reads it along with other atoms."""
    conditions = defaultdict(list)
    for rule in group.rules:
        if len(rule.head) == 1 and len(rule.body) > 1 and (step := closure.step_of(rule)):
            for code in step.body:
                if closure.predicate(code) in group.open_predicates:
                    conditions[code].append((step.head, step.body))
                    conditions[code ^ 1].append((step.head ^ 1, tuple(other ^ 1 for other in step.body)))
    return conditions


def _neighbour_variable(rule: Rule) -> Term:
    return unused_stem([rule], "?n") if Y in rule.variables() else Y


class _Split:
    """A disjunctive rule over at most two terms, with the Horn closure of each of its cases."""

    def __init__(self, rule: Rule, pair: Pair, heads: Sequence[int], closure: HornClosure, names: FreshNames) -> None:
        self._rule, self._closure, self._names = rule, closure, names
        self._known = closure.close(code for atom in rule.body if (code := closure.code(atom, pair)) is not None)
        self._cases = [closure.extend(self._known, (code,)) for code in heads]
        self._pair = pair if len(pair) == 2 else (*pair, _neighbour_variable(rule))
        self._stated: dict[tuple[int, ...], list[tuple[Condition, Closed]]] = defaultdict(list)
        self.carried: list[Rule] = []
        """The disjunctions at a neighbour that `consequences` has come across."""

    @staticmethod
    def of(rule: Rule, closure: HornClosure, names: FreshNames) -> _Split | None:
        pair = pair_of(rule.head)
        heads = [code for atom in rule.head if (code := closure.code(atom, pair or ())) is not None]
        return _Split(rule, pair, heads, closure, names) if pair and len(heads) == len(rule.head) else None

    def conditions(self, readers: Mapping[int, list[tuple[int, Condition]]], budget: Budget) -> list[Condition]:
        """The sets of further atoms that would let one of the cases go on, smallest first."""
        found: dict[Condition, None] = {}
        for case in self._cases:
            for code in case:
                rules = () if code in self._known else readers.get(code, ())
                if not budget.spend(2 * len(rules)):
                    return []
                for head, body in rules:
                    if head not in case:
                        found[tuple(sorted(other for other in body if other not in case))] = None
        return sorted(filter(None, found), key=len)

    def consequences(self, condition: Condition, budget: Budget, least_cases: int = 2) -> Iterator[Rule]:
        closure = self._closure
        if not budget.spend(sum(map(len, self._cases)) // 4):
            return
        known = closure.extend(self._known, condition)
        if CLASH in known:
            return
        new = [code for code in known if code not in self._known]
        cases = [closure.extend(case, new) for case in self._cases]
        supporters: dict[int, list[int]] = defaultdict(list)
        for position, case in enumerate(cases):
            for code in () if CLASH in case else case:
                if code not in known:
                    supporters[code].append(position)
        if not budget.spend(sum(map(len, supporters.values())) // 2):
            return
        # The order of derivation puts a specific consequence before those that it implies.
        for code, positions in supporters.items():
            if len(positions) >= least_cases and self._is_news(code, positions, condition):
                budget.spend(_STEPS_PER_RULE)
                self._stated[tuple(positions)].append((condition, closure.extend(known, (code,))))
                yield self._rule_for(code, {position: cases[position] for position in positions}, condition, known)
        self._carry(cases, condition, known)

    def _carry(self, cases: Sequence[Closed], condition: Condition, known: Closed) -> None:
        far = self._closure.classes_of[1]
        firsts = [next((code for code in case if code in far and code not in known), None) for case in cases]
        codes = [code for code in firsts if code is not None]
        if len(codes) == len(cases) and len(set(codes)) > 1 and all(len(atom.terms) == 1 for atom in self._rule.head):
            used = [derivation({**case, **known}, code)[1] for code, case in zip(codes, cases, strict=True)]
            body = self._rule.body + self._atoms(condition)
            self.carried.append(Rule(self._atoms(dict.fromkeys(codes)), body, self._rule.sources.union(*used)))

    def _atoms(self, codes: Iterable[int]) -> tuple[Atom, ...]:
        return tuple(self._closure.atom(code, self._pair) for code in codes)

    def _is_news(self, code: int, positions: list[int], condition: Condition) -> bool:
        earlier = self._stated[tuple(positions)]
        return self._closure.predicate(code) != THING and not any(
            code in closed and set(needs) <= set(condition) for needs, closed in earlier
        )

    def _rule_for(self, code: int, cases: Mapping[int, Closed], condition: Condition, known: Closed) -> Rule:
        head, body, sources, _ = self._rule
        others = covering_names(head, {atom for n, atom in enumerate(head) if n not in cases}, self._names)
        premises = [*body, *self._atoms(condition)]
        premises += (refuted(atom, self._names) for atom in others)
        # A case's closure takes what follows from the condition as given, so those steps are in `known`.
        used = [derivation({**case, **known}, code)[1] for case in cases.values()]
        return Rule(self._atoms([code]), tuple(premises), sources.union(*used))
