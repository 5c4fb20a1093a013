"""A reasoner for small inputs that, unlike the engine, says which rule instances it used.

It grounds the rules over the atoms that have been true in some model so far. A model that brings no new atom satisfies
every instance, so it is a model of the rules.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from pysat.solvers import Solver

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Rule
from owl2dl.run.choices.missing_rules import UnnamedCheck
from owl2dl.run.instances import Instances, RuleIndex
from owl2dl.signature import Predicate
from owl2dl.skolem.clauses import Atom, Term, is_literal

_STEPS_PER_CONFLICT = 5


class Outcome(NamedTuple):
    core: list[Rule] | None
    """Ground rules that contradict each other, if the rules were refuted."""
    has_model: bool = False


def refute(rules: Iterable[Rule], unnamed: UnnamedCheck | None, budget: Budget) -> Outcome:
    with Solver(name="minisat22") as solver:
        return _Search(RuleIndex(rules), solver, budget).run(unnamed)


class _Search:
    def __init__(self, rules: RuleIndex, solver: Any, budget: Budget) -> None:
        self._solver = solver
        self._budget = budget
        self._instances = Instances(rules, budget)
        self._learned: set[Rule] = set()
        self._variables: dict[Atom, int] = {}
        self._ground: dict[Rule, None] = {}
        self._reasons: dict[Atom, Rule] = {}
        """For each atom that the Horn rules derive at the start, the first instance that did."""
        self._pending: deque[Rule] = deque([*self._instances.unconditional(), *rules.facts_of_individuals()])
        self._passed: set[frozenset[Predicate]] = set()
        self._conclusive = True

    def run(self, unnamed: UnnamedCheck | None) -> Outcome:
        if violated := self._close_under_horn_rules():
            return Outcome(self._ancestors([violated]))
        while self._budget.spend(len(self._variables) // 20):
            self._solver.set_phases([-variable for variable in self._variables.values()])
            self._solver.conf_budget(max(1, self._budget.left // _STEPS_PER_CONFLICT))
            satisfiable = self._solver.solve_limited()
            if satisfiable is None:
                break
            if not satisfiable:
                return Outcome(self._core())
            true = {literal for literal in self._solver.get_model() if literal > 0}
            model = [atom for atom, variable in self._variables.items() if variable in true]
            known = len(self._ground)
            for atom in model:
                self._pending += self._instances.add_atom(atom)
            if unnamed and not self._pending:
                self._check_types([*self._reasons, *model], unnamed)
            if violated := self._close_under_horn_rules():
                return Outcome(self._ancestors([violated]))
            if len(self._ground) == known:
                return Outcome(None, self._conclusive and not self._budget.exhausted and not self._instances.gave_up)
        return Outcome(None)

    def _close_under_horn_rules(self) -> Rule | None:
        """Breadth first, which keeps proofs short. The solver gets what is not certain. Returns a violated instance."""
        reasons = self._reasons
        while self._pending and not self._budget.exhausted:
            rule = self._pending.popleft()
            if rule in self._ground or any(atom in reasons for atom in rule.head):
                continue
            self._ground[rule] = None
            if rule.is_horn and all(atom in reasons for atom in rule.body):
                if not rule.head:
                    return rule
                reasons[rule.head[0]] = rule
                self._pending += self._instances.add_atom(rule.head[0])
                if rule.head[0] in self._variables:
                    self._solver.add_clause([self._variables[rule.head[0]]])
            else:
                self._solver.add_clause(self._clause(rule))
        return None

    def _clause(self, rule: Rule) -> list[int]:
        variables = self._variables
        body = [-variables.setdefault(atom, len(variables) + 1) for atom in rule.body if atom not in self._reasons]
        return body + [variables.setdefault(atom, len(variables) + 1) for atom in rule.head]

    def _check_types(self, model: Iterable[Atom], unnamed: UnnamedCheck) -> None:
        classes: dict[Term, set[Predicate]] = defaultdict(set)
        for predicate, terms in model:
            if predicate.arity == 1 and not is_literal(terms[0]):
                classes[terms[0]].add(predicate)
        for type in dict.fromkeys(unnamed.classes.intersection(one) for one in classes.values()):
            if type not in self._passed:
                broken = unnamed.violated(type)
                self._conclusive &= broken is not None
                for rule in broken or ():
                    if rule not in self._learned:
                        self._learned.add(rule)
                        self._pending += self._instances.learn(rule)
                if not broken:
                    self._passed.add(type)

    def _core(self) -> list[Rule]:
        """A minimal set of the uncertain instances, with the derivations of the certain atoms that they need."""
        reasons = self._reasons
        rules = [rule for rule in self._ground if not any(atom in reasons for atom in rule.head)]
        clauses = list(map(self._clause, rules))
        first = len(self._variables) + 1
        with Solver(name="minisat22") as solver:
            for number, clause in enumerate(clauses):
                solver.add_clause([*clause, -(first + number)])
            solver.solve(range(first, first + len(rules)))
            needed: list[int] = []
            doubtful = sorted(solver.get_core())
            while doubtful:
                selector = doubtful.pop()
                solver.conf_budget(max(1, self._budget.left // _STEPS_PER_CONFLICT))
                if solver.solve_limited(needed + doubtful) is False:
                    doubtful = sorted(set(solver.get_core()).intersection(doubtful))
                else:
                    needed.append(selector)
        return self._ancestors([rules[selector - first] for selector in sorted(needed)])

    def _ancestors(self, rules: Sequence[Rule]) -> list[Rule]:
        found = dict.fromkeys(rules)
        pending = list(found)
        for rule in pending:
            for atom in rule.body:
                if (reason := self._reasons.get(atom)) is not None and reason not in found:
                    found[reason] = None
                    pending.append(reason)
        return pending
