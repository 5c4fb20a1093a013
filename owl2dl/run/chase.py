"""The datalog-first restricted chase for disjunctive existential rules. It is a checker for small inputs.

One branch is kept at a time. Each fact carries the choices that it rests on, as bits of an integer, so that a
contradiction jumps back over the others.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from owl2dl.budget import Budget
from owl2dl.rewrite.polynomial.existential import ExistentialRule, RuleSet
from owl2dl.signature import DISTINCT, SAME, THING, Predicate
from owl2dl.skolem.clauses import WITNESS, Atom, Term, X, Y, Z, is_literal, is_variable

DEFAULT_STEPS = 20_000_000
"""A step is one look at a fact."""
NULL = "_:owl2dl null "
"""How the individuals that the chase makes start. No blank node of an input has a space."""

Binding = dict[Term, Term]


class OutOfSteps(Exception):
    pass


class Trigger(NamedTuple):
    rule: ExistentialRule
    binding: Binding
    choices: int


@dataclass(slots=True)
class _Choice:
    trigger: Trigger
    state: tuple[int, int, int, int, int]
    left: list[tuple[Atom, ...]]
    blamed: int = 0


def certain_facts(rule_set: RuleSet, facts: Sequence[Atom], budget: Budget) -> list[Atom] | None:
    """The facts about the signature and the input's individuals that every branch has, or None if all close.

    Raises OutOfSteps.
    """
    branch = chase(rule_set.rules, facts, budget)
    if branch is None:
        return None
    shown = {*rule_set.notes.signature, SAME}
    candidates = [
        fact
        for fact in branch
        if fact.predicate in shown
        and not any(term == WITNESS or term.startswith(NULL) for term in fact.terms)
        and (fact.predicate != SAME or fact.terms[0] != fact.terms[1])
    ]
    certain = [fact for fact in candidates if not branch[fact]]
    candidates = [fact for fact in candidates if branch[fact]]
    while candidates:
        fact = candidates.pop()
        other = chase([ExistentialRule((), (fact,)), *rule_set.rules], facts, budget)
        if other is None:
            certain.append(fact)
        else:
            candidates = [candidate for candidate in candidates if candidate in other]
    return sorted(certain)


def chase(rules: Sequence[ExistentialRule], facts: Sequence[Atom], budget: Budget) -> dict[Atom, int] | None:
    """The facts of one finished branch with no contradiction, each with the choices that it rests on, or None."""
    atoms = [*facts, *(atom for rule in rules for part in (rule.body, *rule.head) for atom in part)]
    terms = dict.fromkeys(term for atom in atoms for term in atom.terms if term[0] in "<_") or [WITNESS]
    if any(atom.predicate == SAME for atom in [*facts, *(a for rule in rules for part in rule.head for a in part)]):
        rules = [*rules, *_equality_rules(dict.fromkeys(atom.predicate for atom in atoms))]
    return _Branch(rules, budget).run([*facts, *(Atom(THING, (term,)) for term in terms)])


def _equality_rules(predicates: Iterable[Predicate]) -> Iterator[ExistentialRule]:
    yield ExistentialRule(((Atom(SAME, (X, X)),),), (Atom(THING, (X,)),))
    for predicate in predicates:
        terms = tuple(f"?x{place}" for place in range(predicate.arity))
        for term in terms if predicate not in (THING, DISTINCT) else ():
            atom = Atom(predicate, terms)
            body = (atom.substitute({term: Y}), Atom(SAME, (Y, Z)))
            yield ExistentialRule(((atom.substitute({term: Z}),),), body)


class _Branch:
    def __init__(self, rules: Sequence[ExistentialRule], budget: Budget) -> None:
        self._rules = rules
        self._budget = budget
        self._facts: dict[Atom, int] = {}
        self._index: dict[tuple[object, ...], list[Atom]] = defaultdict(list)
        self._readers: dict[Predicate, list[tuple[ExistentialRule, Atom, list[Atom]]]] = defaultdict(list)
        for rule in rules:
            for atom in rule.body:
                rest = sorted((a for a in rule.body if a != atom), key=lambda other: other.predicate == DISTINCT)
                self._readers[atom.predicate].append((rule, atom, rest))
        self._generating = {id(rule) for rule in rules if any(map(rule.existential_variables, rule.head))}
        self._pending: list[tuple[Atom, int]] = []
        self._waiting: tuple[list[Trigger], list[Trigger]] = [], []
        """The disjunctive datalog triggers, and then those that make individuals."""
        self._done = [0, 0]
        self._nulls = 0

    def run(self, facts: Iterable[Atom]) -> dict[Atom, int] | None:
        self._pending += ((fact, 0) for fact in facts)
        if not all(self._meet(Trigger(rule, {}, 0)) for rule in self._rules if not rule.body):
            return None
        stack: list[_Choice] = []
        while True:
            if (blamed := self._propagate()) is None:
                if (trigger := self._next_trigger()) is None:
                    return self._facts
                state = (len(self._facts), len(self._waiting[0]), len(self._waiting[1]), self._done[0], self._done[1])
                stack.append(_Choice(trigger, state, list(trigger.rule.head)))
            elif not self._jump_back(stack, blamed):
                return None
            choice = stack[-1]
            # The last disjunct goes first: it is the complement in a guess, which asks for least.
            disjunct = choice.left.pop()
            own = 1 << len(stack) if choice.left else choice.blamed
            self._apply(choice.trigger, disjunct, choice.trigger.choices | own)

    def _jump_back(self, stack: list[_Choice], blamed: int) -> bool:
        """Undo the latest choice that is to blame. A last disjunct is no choice, so that one has another."""
        if not blamed:
            return False
        del stack[blamed.bit_length() - 1 :]
        choice = stack[-1]
        choice.blamed |= blamed ^ (1 << len(stack))
        facts, disjunctive, generating, *self._done = choice.state
        del self._waiting[0][disjunctive:], self._waiting[1][generating:], self._pending[:]
        while len(self._facts) > facts:
            for key in _keys(self._facts.popitem()[0]):
                self._index[key].pop()
        return True

    def _apply(self, trigger: Trigger, disjunct: tuple[Atom, ...], choices: int) -> None:
        binding = trigger.binding
        for variable in trigger.rule.existential_variables(disjunct) if id(trigger.rule) in self._generating else ():
            self._nulls += 1
            binding = binding | {variable: f"{NULL}{self._nulls}"}
            self._pending.append((Atom(THING, (binding[variable],)), choices))
        self._pending += [(atom.substitute(binding), choices) for atom in disjunct]

    def _meet(self, trigger: Trigger) -> bool:
        """Apply a datalog trigger, or put another in its queue. False for a contradiction."""
        rule = trigger.rule
        if (is_generating := id(rule) in self._generating) or len(rule.head) > 1:
            self._waiting[is_generating].append(trigger)
        elif rule.head:
            self._apply(trigger, rule.head[0], trigger.choices)
        return bool(rule.head)

    def _propagate(self) -> int | None:
        """Close under the datalog rules. If that breaks a constraint, return the choices to blame."""
        for fact, choices in self._pending:
            if fact in self._facts:
                continue
            self._facts[fact] = choices
            for key in _keys(fact):
                self._index[key].append(fact)
            for rule, atom, rest in self._readers.get(fact.predicate, ()):
                if (start := _unified(atom, fact, {})) is not None:
                    for binding, more in self._matches(rest, start):
                        if not self._meet(Trigger(rule, binding, choices | more)):
                            return choices | more
        self._pending.clear()
        return None

    def _next_trigger(self) -> Trigger | None:
        for kind, waiting in enumerate(self._waiting):
            while self._done[kind] < len(waiting):
                trigger = waiting[self._done[kind]]
                self._done[kind] += 1
                if not any(next(self._matches(disjunct, trigger.binding), None) for disjunct in trigger.rule.head):
                    return trigger
        return None

    def _matches(self, atoms: Sequence[Atom], binding: Binding) -> Iterator[tuple[Binding, int]]:
        if not atoms:
            yield binding, 0
            return
        atom, rest = atoms[0].substitute(binding), atoms[1:]
        known = [(atom.predicate, place, term) for place, term in enumerate(atom.terms) if not is_variable(term)]
        if atom.predicate == DISTINCT:
            if atom.terms[0] != atom.terms[1] and not any(map(is_literal, atom.terms)):
                yield from self._matches(rest, binding)
            return
        if len(known) == len(atom.terms):
            facts = [atom] if atom in self._facts else []
        else:
            facts = self._index[known[0] if known else (atom.predicate,)]
        if not self._budget.spend(1 + len(facts)):
            raise OutOfSteps
        for fact in facts:
            if (extended := _unified(atom, fact, binding)) is not None:
                for complete, choices in self._matches(rest, extended):
                    yield complete, choices | self._facts[fact]


def _keys(fact: Atom) -> list[tuple[object, ...]]:
    return [(fact.predicate,), *((fact.predicate, place, term) for place, term in enumerate(fact.terms))]


def _unified(atom: Atom, fact: Atom, binding: Binding) -> Binding | None:
    binding = dict(binding)
    for term, value in zip(atom.terms, fact.terms, strict=True):
        if (binding.setdefault(term, value) if term[0] == "?" else term) != value:
            return None
    return binding
