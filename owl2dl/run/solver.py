"""A SAT solver under a budget, which prefers false and so finds minimal models."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence, Set
from typing import Self

from pysat.solvers import MinisatGH

from owl2dl.budget import Budget

_CONFLICTS_AT_ONCE = 2_000
"""Between two looks at the budget, the clock and Ctrl-C."""
_PROPAGATIONS_FOR_A_STEP = 40


class OutOfBudget(Exception):
    pass


class Solver:
    def __init__(self, budget: Budget, clauses: Iterable[Sequence[int]] = ()) -> None:
        self._budget = budget
        self._solver = MinisatGH()
        self.add = self._solver.add_clause
        self._phased = 0
        self._charged = 0
        for clause in clauses:
            self.add(clause)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._solver.delete()

    def solve(self, assumptions: Sequence[int] = ()) -> bool:
        variables = self._solver.nof_vars()
        self._solver.set_phases(range(-self._phased - 1, -variables - 1, -1))
        self._phased = variables
        while True:
            self._solver.conf_budget(_CONFLICTS_AT_ONCE)
            # Expecting an interrupt keeps the solver from taking over SIGINT.
            verdict = self._solver.solve_limited(assumptions, expect_interrupt=True)
            statistics = self._solver.accum_stats()
            work = statistics["conflicts"] * 4 + statistics["propagations"] // _PROPAGATIONS_FOR_A_STEP
            self.spend(work - self._charged + 5 + len(assumptions) // _PROPAGATIONS_FOR_A_STEP)
            self._charged = work
            if verdict is not None:
                return bool(verdict)

    def spend(self, steps: int) -> None:
        if not self._budget.spend(steps):
            raise OutOfBudget

    def model(self) -> set[int]:
        """The variables that are true."""
        model = self._solver.get_model()
        self._budget.spend(len(model) // _PROPAGATIONS_FOR_A_STEP)
        return {literal for literal in model if literal > 0}

    def core(self) -> list[int]:
        """The variables of some assumptions that cannot all hold."""
        return sorted(map(abs, self._solver.get_core() or ()))

    def propagates_to(self, variable: int) -> bool:
        """Whether unit propagation alone refutes that the variable is false."""
        return not self._solver.propagate([-variable])[0]


def cores_by_part(
    clauses: Sequence[Sequence[int]], candidates: Set[int], guarded: Set[int], budget: Budget
) -> Iterator[list[int]]:
    """Sets of variables that cannot all be false, found in time linear in the number of connected parts.

    One solver would pass over all parts for each core. Guarded variables are meant to stay false, so they connect
    nothing. No two cores share a candidate. Isomorphic parts are solved once.
    """
    known: dict[object, list[list[int]]] = {}
    for part in _parts(clauses, guarded):
        budget.spend(len(part) // 2)
        numbers: dict[int, int] = {}
        renumbered = tuple(
            tuple(numbers.setdefault(abs(n), len(numbers) + 1) * (1 if n > 0 else -1) for n in clause)
            for clause in part
        )
        wanted = tuple(number for variable, number in numbers.items() if variable in candidates)
        guards = tuple(number for variable, number in numbers.items() if variable in guarded)
        if not wanted and not guards:
            continue
        if (key := (renumbered, wanted, guards)) not in known:
            known[key] = _cores(renumbered, set(wanted), set(guards), budget)
        variables = list(numbers)
        yield from ([variables[number - 1] for number in core] for core in known[key])


def _cores(clauses: Sequence[Sequence[int]], wanted: set[int], guards: set[int], budget: Budget) -> list[list[int]]:
    cores: list[list[int]] = []
    with Solver(budget, clauses) as solver:
        while not solver.solve([-variable for variable in (*guards, *wanted)]):
            cores.append(solver.core())
            if not cores[-1]:
                break
            (guards if wanted.isdisjoint(cores[-1]) else wanted).difference_update(cores[-1])
    return cores


def _parts(clauses: Sequence[Sequence[int]], guarded: Set[int]) -> Iterable[list[Sequence[int]]]:
    parent: dict[int, int] = {}

    def find(variable: int) -> int:
        while (above := parent.get(variable, variable)) != variable:
            parent[variable] = variable = parent.get(above, above)
        return variable

    anchored = []
    for clause in clauses:
        if any(-literal in guarded for literal in clause):
            continue
        first, *others = [abs(literal) for literal in clause if literal not in guarded] or clause or [0]
        anchored.append((first, clause))
        for other in others:
            parent[find(other)] = find(first)
    parts = defaultdict(list)
    for first, clause in anchored:
        parts[find(first)].append(clause)
    return parts.values()
