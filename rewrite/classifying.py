"""The classes that follow from a disjunctive rule's body through any number of nested cases, found by a SAT solver."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Rule
from owl2dl.rewrite.closure import HornClosure, derivation
from owl2dl.rewrite.layers import ChoiceGroup
from owl2dl.rewrite.rules import sources_of
from owl2dl.signature import Predicate
from owl2dl.skolem.clauses import Atom

_MOST_CONFLICTS = 200


def nested_consequences(group: ChoiceGroup, closure: HornClosure, budget: Budget) -> Iterator[Rule]:
    """Horn rules that the group's rules about a single individual entail, and that its Horn rules do not."""
    local = [rule for rule in group.rules if _is_about_one_term(rule.head + rule.body) and rule.variables()]
    if all(rule.is_horn for rule in local) or not budget.spend(6 * len(local)):
        return
    from pysat.solvers import Solver

    numbers: dict[Predicate, int] = {}

    def literals(atoms: tuple[Atom, ...], sign: int) -> list[int]:
        return [sign * numbers.setdefault(atom.predicate, len(numbers) + 1) for atom in atoms]

    clauses = [literals(rule.head, 1) + literals(rule.body, -1) for rule in local]
    choices = [rule for rule in group.rules if not rule.is_horn and _is_about_one_term(rule.head)]
    disjuncts = [literals(rule.head, 1) for rule in choices]
    predicates = list(numbers)
    selectors = range(len(numbers) + 1, len(numbers) + 1 + len(local))
    switches = count(selectors.stop)
    guarded = [[-selector, *clause] for selector, clause in zip(selectors, clauses, strict=True)]
    with Solver("minisat22", clauses) as solver, Solver("minisat22", guarded) as explainer:

        def model(*assumptions: int) -> set[int] | bool:
            """The true classes of a model; False if there is none, and True if the search was cut short."""
            if not budget.spend(10 + len(numbers) // 4):
                return True
            solver.conf_budget(_MOST_CONFLICTS)
            found = solver.solve_limited(assumptions)
            return {n for n in solver.get_model()[: len(numbers)] if n > 0} if found else found is None

        for rule, heads in zip(choices, disjuncts, strict=True):
            term = rule.head[0].terms
            known = closure.close(closure.number(atom.predicate) for atom in rule.body if atom.terms == term)
            given = [numbers[p] for code in known if (p := closure.predicate(code)) in numbers]
            switch = next(switches)
            solver.add_clause([-switch, *heads])
            explainer.add_clause([-switch, *heads])
            first = model(switch, *given)
            candidates = sorted(first.difference(given)) if isinstance(first, set) else []
            while candidates and not budget.exhausted:
                candidate = candidates.pop()
                other = model(switch, *given, -candidate)
                if isinstance(other, set):
                    candidates = [number for number in candidates if number in other]
                elif other is False:
                    budget.spend(50 + len(local) // 6)
                    explainer.solve([*selectors, switch, *given, -candidate])
                    core = explainer.get_core()
                    sources = sources_of([rule, *(local[n - selectors.start] for n in core if n in selectors)])
                    steps = [derivation(known, closure.number(predicates[n - 1]))[1] for n in core if n in given]
                    yield Rule((Atom(predicates[candidate - 1], term),), rule.body, sources.union(*steps))
                    implied = closure.close((closure.number(predicates[candidate - 1]),))
                    candidates = [n for n in candidates if closure.number(predicates[n - 1]) not in implied]
            solver.add_clause([-switch])


def _is_about_one_term(atoms: tuple[Atom, ...]) -> bool:
    return bool(atoms) and len(atoms[0].terms) == 1 and all(atom.terms == atoms[0].terms for atom in atoms)
