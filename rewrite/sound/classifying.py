"""The classes that follow for one individual through any number of nested cases, found by a SAT solver."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Rule
from owl2dl.rewrite.groups.closure import Closed, HornClosure, derivation
from owl2dl.rewrite.groups.layers import ChoiceGroup
from owl2dl.rewrite.rules import sources_of
from owl2dl.signature import Kind, Predicate
from owl2dl.skolem.clauses import Atom, X

_MOST_CONFLICTS = 200


def nested_consequences(group: ChoiceGroup, closure: HornClosure, budget: Budget) -> Iterator[Rule]:
    """Horn rules that the group's rules about a single individual entail, and that its Horn rules do not.

    Their bodies are those of the disjunctive rules, and then the single classes that set off a choice.
    """
    local = [rule for rule in group.rules if _is_about_one_term(rule.head + rule.body) and rule.variables()]
    if all(rule.is_horn for rule in local) or not budget.spend(6 * len(local)):
        return
    from pysat.solvers import Solver

    choices = [rule for rule in group.rules if not rule.is_horn and _is_about_one_term(rule.head)]
    with Solver("minisat22") as solver, Solver("minisat22") as explainer:
        classifier = _Classifier(local, choices, closure, solver, explainer, budget)
        for rule in choices:
            yield from classifier.consequences_of_rule(rule)
        yield from classifier.consequences_of_classes()


class _Classifier:
    """The explainer has a selector on each clause. That makes it slow, so it only finds the sources of a result."""

    def __init__(
        self,
        local: Sequence[Rule],
        choices: Sequence[Rule],
        closure: HornClosure,
        solver: Any,
        explainer: Any,
        budget: Budget,
    ) -> None:
        self._closure, self._solver, self._explainer, self._budget = closure, solver, explainer, budget
        atoms = [atom for rule in local for atom in rule.atoms()] + [atom for rule in choices for atom in rule.head]
        self._codes = [0, *dict.fromkeys(closure.number(atom.predicate) for atom in atoms)]
        self._variables = {code: variable for variable, code in enumerate(self._codes) if variable}
        self._selected = dict(enumerate(local, len(self._codes)))
        self._last_variable = len(self._codes) + len(local)
        for selector, rule in self._selected.items():
            clause = self._literals(rule.head) + [-literal for literal in self._literals(rule.body)]
            solver.add_clause(clause)
            explainer.add_clause([-selector, *clause])

    def _literals(self, atoms: Sequence[Atom]) -> list[int]:
        return [self._variables[self._closure.number(atom.predicate)] for atom in atoms]

    def _given(self, known: Closed) -> list[int]:
        return sorted(self._variables[code] for code in known.keys() & self._variables.keys())

    def consequences_of_rule(self, rule: Rule) -> Iterator[Rule]:
        if self._budget.exhausted:
            return
        terms = rule.head[0].terms
        known = self._closure.close(self._closure.number(atom.predicate) for atom in rule.body if atom.terms == terms)
        self._last_variable = switch = self._last_variable + 1
        for solver in (self._solver, self._explainer):
            solver.add_clause([-switch, *self._literals(rule.head)])
        for predicate, sources in self._entailed(known, known, [switch]):
            yield Rule((Atom(predicate, terms),), rule.body, rule.sources | sources)
        self._solver.add_clause([-switch])

    def consequences_of_classes(self) -> Iterator[Rule]:
        closure = self._closure
        bodies = [self._literals(rule.body) for rule in self._selected.values() if not rule.is_horn]
        triggers = {literal for body in bodies for literal in body}
        questions: list[tuple[int, int, tuple[int, ...]]] = []
        classes = dict.fromkeys([*closure.readers, *(closure.predicate(self._codes[literal]) for literal in triggers)])
        with closure.charging(self._budget):
            for predicate in (predicate for predicate in classes if predicate.kind == Kind.CLASS):
                if self._budget.left > len(questions) * 50:
                    code = closure.number(predicate)
                    known = closure.close((code,))
                    if not triggers.isdisjoint(given := self._given(known)):
                        questions.append((len(known), code, tuple(given)))
        # Superclasses come first, and what they entail is not stated again for their subclasses.
        found: dict[int, list[int]] = defaultdict(list)
        barren = set()
        for _, code, premises in sorted(questions):
            if premises not in barren and not self._budget.exhausted:
                known = closure.close((code,))
                inherited = closure.extend(known, [new for above in known for new in found.get(above, ())])
                for predicate, sources in self._entailed(known, inherited, []):
                    found[code].append(closure.number(predicate))
                    yield Rule((Atom(predicate, (X,)),), (Atom(closure.predicate(code), (X,)),), sources)
                if code not in found and len(inherited) == len(known):
                    barren.add(premises)

    def _entailed(self, known: Closed, old: Closed, switches: list[int]) -> Iterator[tuple[Predicate, frozenset[int]]]:
        """The classes outside `old` that hold in every model of `known`, without those that another one implies."""
        given = self._given(known)
        first = self._model(switches + given)
        candidates = [n for n in sorted(first) if self._codes[n] not in old] if isinstance(first, set) else []
        while candidates and not self._budget.exhausted:
            candidate = candidates.pop()
            other = self._model([*switches, *given, -candidate])
            if isinstance(other, set):
                candidates = [variable for variable in candidates if variable in other]
            elif other is False:
                self._budget.spend(50 + len(self._selected) // 6)
                self._explainer.solve([*self._selected, *switches, *given, -candidate])
                core = self._explainer.get_core()
                sources = sources_of(self._selected[literal] for literal in core if literal in self._selected)
                steps = [derivation(known, self._codes[literal])[1] for literal in core if literal in given]
                yield self._closure.predicate(self._codes[candidate]), sources.union(*steps)
                implied = self._closure.close((self._codes[candidate],))
                candidates = [variable for variable in candidates if self._codes[variable] not in implied]

    def _model(self, assumptions: list[int]) -> set[int] | bool:
        """The true classes of a model; False if there is none, and True if the search was cut short."""
        if not self._budget.spend(10 + len(self._codes) // 8):
            return True
        self._solver.conf_budget(_MOST_CONFLICTS)
        found = self._solver.solve_limited(assumptions)
        if not found:
            return found is None
        return {literal for literal in self._solver.get_model()[: len(self._codes) - 1] if literal > 0}


def _is_about_one_term(atoms: tuple[Atom, ...]) -> bool:
    return bool(atoms) and len(atoms[0].terms) == 1 and all(atom.terms == atoms[0].terms for atom in atoms)
