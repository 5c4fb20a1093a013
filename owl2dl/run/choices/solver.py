"""A SAT solver under a budget, which prefers false and so finds minimal models."""

from __future__ import annotations

from collections.abc import Iterable, Sequence, Set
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
        self._preferred: Set[int] = frozenset()
        self._charged = 0
        for clause in clauses:
            self.add(clause)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._solver.delete()

    def cores(self, guarded: Set[int], batch: Set[int]) -> list[list[int]]:
        """Some of these variables that cannot all be false. With no such core, `model` has them false."""
        return [] if self.solve([-variable for variable in (*sorted(guarded), *sorted(batch))]) else [self.core()]

    def solve(self, assumptions: Sequence[int] = ()) -> bool:
        self._phase_new_variables()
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

    def _phase_new_variables(self) -> None:
        variables = max(0, self._solver.nof_vars())
        self._solver.set_phases(range(-self._phased - 1, -variables - 1, -1))
        self._phased = variables

    def prefer(self, variables: Set[int]) -> None:
        """Try these true first, in place of those that were preferred so far."""
        self._phase_new_variables()
        self._solver.set_phases(
            [*(-variable for variable in self._preferred - variables), *(variables - self._preferred)]
        )
        self._preferred = variables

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
