"""An exact rewriting for a group whose rules each speak of one individual: shifting, completed by a SAT solver.

Such a group is a propositional formula, the same for every individual. Horn rules are exact for it if every set of
atoms that is closed under them is an intersection of its models. One solver proposes a closed set that the models seen
so far do not account for. The other answers with a further model, or with a proof, which becomes a further rule.
Resolution would list every Horn consequence; this lists only those that shifting misses.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Rule
from owl2dl.rewrite.groups.layers import ChoiceGroup
from owl2dl.rewrite.rules import sources_of
from owl2dl.signature import Predicate
from owl2dl.skolem.clauses import Atom, X

_MOST_CONFLICTS = 1000


def is_local(group: ChoiceGroup) -> bool:
    """Whether `?x` is the only variable, and the only argument of each open atom."""
    return all(
        rule.variables() == [X] and all(a.terms == (X,) for a in rule.atoms() if a.predicate in group.open_predicates)
        for rule in group.rules
    )


def missing_rules(
    group: ChoiceGroup, sound: Sequence[Rule], goals: Sequence[Predicate], budget: Budget
) -> list[Rule] | None:
    """The Horn rules that make the sound ones exact for a local group. None if the budget ends first."""
    from pysat.solvers import Solver

    numbers: dict[Atom, int] = {}

    def clause_of(rule: Rule) -> list[int]:
        heads = [numbers.setdefault(atom, len(numbers) + 1) for atom in rule.head]
        return heads + [-numbers.setdefault(atom, len(numbers) + 1) for atom in rule.body]

    formula = [clause_of(rule) for rule in group.rules]
    atoms = dict(enumerate(numbers, 1))
    horn = [clause_of(rule) for rule in sound]
    # While a goal's switch is on, the models that hold the goal account for nothing.
    switches = {numbers[Atom(goal, (X,))]: switch for switch, goal in enumerate(goals, len(numbers) + 1)}
    learned = []
    with Solver("minisat22", formula) as models, Solver("minisat22", horn) as closed_sets:
        models.set_phases(list(atoms))
        for goal in (None, *switches):
            fails = [] if goal is None else [-goal]
            question = fails + [-switch for other, switch in switches.items() if other != goal]
            question += [] if goal is None else [switches[goal]]
            while (proposed := _solve(closed_sets, question, len(numbers), budget)) is not False:
                if proposed is None:
                    return None
                given = [literal for literal in closed_sets.get_model()[: len(atoms)] if literal > 0]
                answer = _solve(models, fails + given, len(atoms), budget)
                if answer is None:
                    return None
                if answer:
                    model = models.get_model()
                    escapes = [-literal if literal < 0 else switches.get(literal) for literal in model]
                    closed_sets.add_clause([literal for literal in escapes if literal])
                    continue
                core = _least_core(models, fails, budget)
                closed_sets.add_clause([-literal for literal in fails + core])
                head = tuple(atoms[-literal] for literal in fails)
                learned.append(Rule(head, tuple(atoms[literal] for literal in core)))
    return _with_sources(learned, group.rules, formula, numbers)


def _solve(solver: Any, assumptions: list[int], size: int, budget: Budget) -> bool | None:
    if not budget.spend(20 + size // 3):
        return None
    solver.conf_budget(_MOST_CONFLICTS)
    answer: bool | None = solver.solve_limited(assumptions)
    return answer


def _least_core(solver: Any, fails: list[int], budget: Budget) -> list[int]:
    core = sorted(literal for literal in solver.get_core() or () if literal > 0)
    for literal in list(core):
        if _solve(solver, fails + [other for other in core if other != literal], 0, budget) is False:
            core.remove(literal)
    budget.spend(200)
    return core


def _with_sources(
    learned: Sequence[Rule], premises: Sequence[Rule], formula: Sequence[list[int]], numbers: dict[Atom, int]
) -> list[Rule]:
    from pysat.solvers import Solver

    selectors = dict(enumerate(premises, len(numbers) + 1))
    explained = []
    with Solver("minisat22", [[-s, *clause] for s, clause in zip(selectors, formula, strict=True)]) as solver:
        for rule in learned:
            solver.solve([*selectors, *(numbers[atom] for atom in rule.body), *(-numbers[atom] for atom in rule.head)])
            used = (selectors[literal] for literal in solver.get_core() if literal in selectors)
            explained.append(rule._replace(sources=sources_of(used)))
    return explained
