"""A SAT solver for many small, nearly independent problems.

One solver would pass over all of them at each conflict. Here each connected part is solved alone, again only when it
changes, and once for all parts that are isomorphic. *Loose* variables, such as facts about a hub, would connect
everything. They are held false and connect nothing, until some part has no model without one.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence, Set
from typing import NamedTuple, Self

from owl2dl.budget import Budget
from owl2dl.run.choices.solver import OutOfBudget, Solver

LARGE_PART = 1_000
"""With this many clauses, a part keeps its solver."""


class _Outcome(NamedTuple):
    """In the part's own numbers: a model, a core, or the loose variables of which one is needed."""

    true: Sequence[int] = ()
    core: Sequence[int] | None = None
    needed: Sequence[int] = ()


class _Part:
    __slots__ = ("clauses", "loose", "numbers", "solver", "true", "variables")

    def __init__(self) -> None:
        self.numbers: dict[int, int] = {}
        """The part's own number for each literal."""
        self.variables = [0]
        self.loose: list[int] = []
        self.clauses: list[tuple[int, ...]] = []
        self.solver: Solver | None = None
        self.true: list[int] = []


class PartSolver:
    def __init__(self, budget: Budget, is_loose: Callable[[int], bool]) -> None:
        self._budget = budget
        self._is_loose = is_loose
        self._part_of: dict[int, _Part] = {}
        self._loose: dict[int, dict[_Part, None]] = defaultdict(dict)
        self._changed: dict[_Part, None] = {}
        self._true: set[int] = set()
        self._preferred: Set[int] = frozenset()
        self._known: dict[object, _Outcome] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for part in self._part_of.values():
            self._drop_solver(part)

    def spend(self, steps: int) -> None:
        if not self._budget.spend(steps):
            raise OutOfBudget

    def add(self, clause: Sequence[int]) -> None:
        part = None
        for literal in clause:
            other = self._part_of.get(abs(literal))
            if other is not None and other is not part:
                part = other if part is None else self._merge([part, other])
        self._put(part or _Part(), clause)

    def _put(self, part: _Part, clause: Sequence[int]) -> None:
        numbers = part.numbers
        for literal in clause:
            if literal not in numbers:
                variable = abs(literal)
                numbers[variable], numbers[-variable] = len(part.variables), -len(part.variables)
                part.variables.append(variable)
                if variable in self._part_of or not self._is_loose(variable):
                    self._part_of[variable] = part
                else:
                    self._loose[variable][part] = None
                    part.loose.append(variable)
        part.clauses.append(tuple(map(numbers.__getitem__, clause)))
        if part.solver:
            part.solver.add(part.clauses[-1])
        self._changed[part] = None

    def _merge(self, parts: Iterable[_Part]) -> _Part:
        *others, largest = sorted(parts, key=lambda part: len(part.clauses))
        for part in others:
            self._changed.pop(part, None)
            largest.true += part.true
            self._drop_solver(part)
            for variable in part.loose:
                self._loose.get(variable, {}).pop(part, None)
            variables = part.variables
            for clause in part.clauses:
                self._put(largest, [variables[n] if n > 0 else -variables[-n] for n in clause])
        return largest

    def _tie(self, variable: int) -> None:
        if variable in self._loose:
            parts = self._loose.pop(variable)
            self._part_of[variable] = next(iter(parts))
            part = self._part_of[variable] = self._merge(parts)
            self._changed[part] = None

    def _drop_solver(self, part: _Part) -> None:
        if part.solver:
            part.solver.close()
            part.solver = None

    def cores(self, guarded: Set[int], batch: Set[int]) -> list[list[int]]:
        """A core for each part in which these variables cannot all be false. With none, `model` has them false."""
        assumed = {*guarded, *batch}
        # A part's model stays good when assumptions are dropped, and a part with a core stays changed.
        for variable in sorted(self._true.intersection(assumed)):
            self._changed[self._part_of[variable]] = None
        failed: dict[_Part, list[int]] = {}
        while pending := [part for part in self._changed if part not in failed]:
            needed = []
            for part in pending:
                outcome = self._solve(part, guarded, batch)
                variables = part.variables
                if outcome.core is not None:
                    failed[part] = sorted(variables[number] for number in outcome.core)
                elif outcome.needed:
                    needed += [variables[number] for number in outcome.needed]
                else:
                    del self._changed[part]
                    self._true.difference_update(part.true)
                    part.true = [variables[number] for number in outcome.true]
                    self._true.update(part.true)
            for variable in needed:
                self._tie(variable)
        return list(failed.values())

    def _solve(self, part: _Part, guarded: Set[int], batch: Set[int]) -> _Outcome:
        self.spend(2 + len(part.variables) // 10)
        numbers = part.numbers
        assumed = tuple(
            numbers[-variable] for some in (guarded, batch) for variable in part.variables if variable in some
        )
        loose = tuple(numbers[-variable] for variable in part.loose if variable in self._loose)
        preferred = frozenset(map(numbers.__getitem__, filter(self._preferred.__contains__, part.variables)))
        if len(part.clauses) >= LARGE_PART:
            part.solver = part.solver or Solver(self._budget, part.clauses)
            return _solve(part.solver, assumed, loose, preferred)
        if (key := (tuple(part.clauses), assumed, loose, preferred)) not in self._known:
            self.spend(len(part.clauses) // 4)
            with Solver(self._budget, part.clauses) as solver:
                self._known[key] = _solve(solver, assumed, loose, preferred)
        return self._known[key]

    def prefer(self, variables: Set[int]) -> None:
        self._preferred = variables

    def model(self) -> set[int]:
        self.spend(len(self._true) // 50)
        return set(self._true)

    def propagates_to(self, variable: int) -> bool:
        part = self._part_of.get(variable)
        return bool(part and part.solver and part.solver.propagates_to(part.numbers[variable]))


def _solve(solver: Solver, assumed: tuple[int, ...], loose: tuple[int, ...], preferred: Set[int]) -> _Outcome:
    solver.prefer(preferred)
    if solver.solve(loose + assumed):
        return _Outcome(true=list(solver.model()))
    core = solver.core()
    needed = [variable for variable in core if -variable not in assumed]
    if needed and solver.solve(assumed):
        return _Outcome(needed=sorted(solver.model().intersection(needed)))
    return _Outcome(core=solver.core() if needed else core)
