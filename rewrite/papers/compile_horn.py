"""Compile-Horn and Compile-Horn-Restricted: Section 4 of Kaminski, Nenov and Cuenca Grau (DL 2014).

The program is saturated by resolution and positive factoring, but two Horn rules are never resolved: the engine does
that. If saturation ends, its Horn rules are a rewriting. If not, they are still sound. Short rules go first, so that a
spent budget leaves the most useful ones.
"""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Rule
from owl2dl.rewrite.papers.unification import condensed, embedding, renamed_apart, tidied, unify
from owl2dl.signature import Predicate
from owl2dl.skolem.clauses import Atom, X

_STEPS_PER_ATOM = 5


class Saturation(NamedTuple):
    horn_rules: list[Rule]
    finished: bool


def compile_horn(
    rules: Sequence[Rule],
    budget: Budget,
    resolvable: Collection[Predicate] | None = None,
    most_variables: int | None = None,
) -> Saturation:
    """Saturate the rules, resolving only on `resolvable` if it is given: the restricted procedure.

    With `most_variables`, a longer rule is taken as a sign of divergence, and ends the attempt.

    >>> from owl2dl.ddlog.program_text import parse_program
    >>> from owl2dl.rewrite.rules import rules_as_text
    >>> program = parse_program("Man(?x) | Woman(?x) :- Adult(?x).  Person(?x) :- Man(?x).  Person(?x) :- Woman(?x).")
    >>> print(rules_as_text(compile_horn(program.rules, Budget(10_000)).horn_rules))
    Person(?x) :- Man(?x).
    Person(?x) :- Woman(?x).
    Person(?x) :- Adult(?x).
    """
    store = _Store(budget)
    queue: list[tuple[int, int]] = []
    partners: dict[tuple[bool, bool, Predicate], list[tuple[int, Atom]]] = defaultdict(list)

    def activate(number: int, rule: Rule) -> None:
        for in_head, atoms in ((True, rule.head), (False, rule.body)):
            for atom in atoms:
                if resolvable is None or atom.predicate in resolvable:
                    partners[rule.is_horn, in_head, atom.predicate].append((number, atom))

    def inferences(rule: Rule) -> Iterator[Rule]:
        yield from _factors(rule)
        for in_head, atoms in ((True, rule.head), (False, rule.body)):
            for atom in atoms:
                for horn in (False,) if rule.is_horn else (True, False):
                    for number, other_atom in partners.get((horn, not in_head, atom.predicate), ()):
                        if (other := store.rules.get(number)) is not None:
                            premises = (rule, atom, other, other_atom) if in_head else (other, other_atom, rule, atom)
                            yield from _resolvent(*premises)

    def keep(rule: Rule) -> None:
        if set(rule.head).isdisjoint(rule.body) and (number := store.add_unless_subsumed(rule)) is not None:
            heapq.heappush(queue, (len(rule.head) + len(rule.body), number))

    for rule in rules:
        if rule.is_horn:
            activate(store.add(rule), rule)
    for rule in rules:
        if not rule.is_horn and budget.spend(_STEPS_PER_ATOM * len(rule.head + rule.body)):
            keep(tidied(rule))
    diverges = False
    while queue and not budget.exhausted:
        number = heapq.heappop(queue)[1]
        given = store.rules.get(number)
        if given is None:
            continue
        if most_variables is not None and not given.is_horn and len(given.variables()) > most_variables:
            diverges = True
            break
        activate(number, given)
        for conclusion in inferences(given):
            if not budget.spend(_STEPS_PER_ATOM * len(conclusion.head + conclusion.body)):
                break
            keep(tidied(condensed(conclusion, budget)))
            if number not in store.rules:
                break
    return Saturation([rule for rule in store.rules.values() if rule.is_horn], not (diverges or budget.exhausted))


def _factors(rule: Rule) -> Iterator[Rule]:
    """From φ → P(s) ∨ P(t) ∨ ψ, conclude (φ → P(s) ∨ ψ)σ, where σ unifies s and t."""
    if len({atom.predicate for atom in rule.head}) == len(rule.head):
        return
    for first, second in combinations(rule.head, 2):
        if first.predicate == second.predicate and (unifier := unify(first, second)):
            head = [atom for atom in rule.head if atom != second]
            yield _instance(head, [*rule.body, *unifier.conditions], unifier.mapping, rule, rule)


def _resolvent(giver: Rule, given: Atom, taker: Rule, taken: Atom) -> Iterator[Rule]:
    """From φ → P(s) ∨ ψ and P(t) ∧ φ′ → ψ′, conclude (φ ∧ φ′ → ψ ∨ ψ′)σ, where σ unifies s and t."""
    head = list(taker.head)
    body = [atom for atom in taker.body if atom != taken]
    if given.terms == taken.terms == (X,) and all(atom.terms == (X,) for atom in giver.atoms()):
        yield _instance(head + [atom for atom in giver.head if atom != given], [*body, *giver.body], {}, giver, taker)
        return
    apart = renamed_apart(giver, taker)
    if unifier := unify(given.substitute(apart), taken):
        head += [atom.substitute(apart) for atom in giver.head if atom != given]
        body += [*(atom.substitute(apart) for atom in giver.body), *unifier.conditions]
        yield _instance(head, body, unifier.mapping, giver, taker)


def _instance(head: list[Atom], body: list[Atom], mapping: dict[str, str], first: Rule, second: Rule) -> Rule:
    if mapping:
        head, body = [atom.substitute(mapping) for atom in head], [atom.substitute(mapping) for atom in body]
    return Rule(tuple(dict.fromkeys(head)), tuple(dict.fromkeys(body)), first.sources | second.sources)


class _Store:
    """The rules that are kept, indexed for θ-subsumption by their signed predicates."""

    def __init__(self, budget: Budget) -> None:
        self.rules: dict[int, Rule] = {}
        self._budget = budget
        self._codes: dict[Predicate, int] = {}
        self._signatures: list[frozenset[int]] = []
        self._containing: dict[int, set[int]] = defaultdict(set)
        self._filed_under: dict[int, list[int]] = defaultdict(list)

    def _signature(self, rule: Rule) -> frozenset[int]:
        codes = self._codes
        heads = [codes.setdefault(atom.predicate, len(codes) + 1) for atom in rule.head]
        return frozenset(heads + [-codes.setdefault(atom.predicate, len(codes) + 1) for atom in rule.body])

    def add(self, rule: Rule) -> int:
        number, signature = len(self._signatures), self._signature(rule)
        self.rules[number] = rule
        self._signatures.append(signature)
        for code in signature:
            self._containing[code].add(number)
        self._filed_under[min(signature, key=lambda code: len(self._filed_under[code]), default=0)].append(number)
        return number

    def add_unless_subsumed(self, rule: Rule) -> int | None:
        """Keep the rule, and delete those that it subsumes. None if a kept rule subsumes it."""
        signature, signatures = self._signature(rule), self._signatures
        for code in (0, *signature):
            filed = self._filed_under.get(code, ())
            self._budget.spend(1 + len(filed) // 16)
            for number in filed:
                if signatures[number] <= signature and self._subsumes(self.rules.get(number), rule):
                    return None
        holders = sorted((self._containing[code] for code in signature), key=len) or [set(self.rules)]
        self._budget.spend(1 + len(holders[0]) // 16)
        for number in sorted(holders[0].intersection(*holders[1:])):
            if self._subsumes(rule, self.rules[number]):
                del self.rules[number]
                for code in signatures[number]:
                    self._containing[code].discard(number)
        return self.add(rule)

    def _subsumes(self, general: Rule | None, special: Rule) -> bool:
        # A rule must not subsume its own factors, nor a disjunctive rule a Horn one.
        return (
            general is not None
            and len(general.head) <= len(special.head)
            and len(general.head) + len(general.body) <= len(special.head) + len(special.body)
            and embedding(general, special, self._budget) is not None
        )
