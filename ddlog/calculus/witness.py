"""Searching for the classes of one successor, given those of its parent."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass, field

from owl2dl.budget import Budget
from owl2dl.ddlog.calculus.theory import Implication, Theory

MOST_FAILURES = 60
"""Past this many failed cases, a SAT solver is quicker than going on."""
MOST_CONFLICTS = 200_000


class OutOfSteps(Exception):
    pass


class _Thrashing(Exception):
    pass


@dataclass(slots=True)
class Refutation:
    """Why there is no successor: these implications, under these cases."""

    used: set[Implication] = field(default_factory=set)
    cases: set[int] = field(default_factory=set)


class Search:
    """Horn propagation, then cases one at a time, jumping back over those that a contradiction does not rest on."""

    def __init__(self, theory: Theory, parent: Set[int], reports: Mapping[int, int], budget: Budget) -> None:
        self._theory = theory
        self._parent = parent
        self._reports = reports
        self._budget = budget
        self.held: dict[int, Implication | None] = {}
        """The atoms so far, in order, each with the implication that gave it."""
        self._seeds: set[int] = set()
        self._disjunctions: list[Implication] = []
        self._failures = 0
        self._guide: set[int] = set()

    def run(self, seeds: Iterable[int]) -> list[Refutation]:
        """No refutation if `held` now describes a successor. Otherwise one or more."""
        self._seeds = set(seeds)
        if broken := self._propagate(sorted(self._seeds), find_all=True):
            return [self._explain(implication) for implication in broken]
        start = len(self.held), len(self._disjunctions)
        try:
            refutation = self._take_cases(0)
        except _Thrashing:
            self._undo(*start)
            refutation = self._ask_solver() or self._take_cases(0)
        return [refutation] if refutation else []

    def _ask_solver(self) -> Refutation | None:
        """Refute the cases with a SAT solver, or keep its model as a guide that needs no backtracking."""
        from pysat.solvers import Solver

        theory, parent = self._theory, self._parent
        possible: dict[int, None] = {}
        implications: list[Implication] = []
        pending = sorted(self._seeds)
        for atom in pending:
            if atom not in possible:
                possible[atom] = None
                found = [
                    *theory.parents.get(atom, {}).values(),
                    *theory.triggered(atom, possible),
                    *self._unreported(atom),
                ]
                found = [one for one in found if all((c >> 1 in parent) != c & 1 for c in one.conditions)]
                implications += found
                pending += (head for one in found for head in one.head)
        variables = {atom: number for number, atom in enumerate(possible, 1)}
        selectors = dict(enumerate(implications, len(variables) + 1))
        with Solver(name="glucose4", bootstrap_with=[[variables[atom]] for atom in self._seeds]) as solver:
            for selector, (body, head, _, _) in selectors.items():
                solver.add_clause(
                    [-selector, *(-variables[atom] for atom in body), *(variables[atom] for atom in head)]
                )
            solver.conf_budget(MOST_CONFLICTS)
            verdict = solver.solve_limited(list(selectors))
            if not self._budget.spend(len(selectors) + 10 * solver.accum_stats()["conflicts"]) or verdict is None:
                raise OutOfSteps
            if not verdict:
                return Refutation({selectors[selector] for selector in solver.get_core()})
            model = set(solver.get_model())
        self._guide = {atom for atom, number in variables.items() if number in model}
        return None

    def _unreported(self, atom: int) -> list[Implication]:
        """The successor cannot have a reported atom unless its parent says so."""
        if atom in self._reports and self._reports[atom] not in self._parent:
            return [Implication((atom,), (), (2 * self._reports[atom] + 1,), frozenset())]
        return []

    def _undo(self, atom_count: int, disjunction_count: int) -> None:
        while len(self.held) > atom_count:
            self.held.popitem()
        del self._disjunctions[disjunction_count:]

    def _propagate(self, atoms: list[int], find_all: bool = False) -> list[Implication]:
        theory, held, parent = self._theory, self.held, self._parent
        pending: list[tuple[int, Implication | None]] = [(atom, None) for atom in atoms]
        broken = []
        steps = 0
        for atom, reason in pending:
            if atom in held:
                continue
            held[atom] = reason
            if atom in theory.parents:
                pending += theory.parents[atom].items()
            if atom in self._reports:
                broken += self._unreported(atom)
            if atom in theory.joint or atom in theory.single:
                triggered = theory.triggered(atom, held)
                steps += len(triggered)
                for implication in triggered:
                    for condition in implication.conditions:
                        if (condition >> 1 in parent) == condition & 1:
                            break
                    else:
                        if len(implication.head) == 1:
                            pending.append((implication.head[0], implication))
                        else:
                            (self._disjunctions if implication.head else broken).append(implication)
                            # Past a real contradiction, nothing more is worth learning.
                            find_all &= bool(implication.head or implication.conditions)
            if broken and not find_all:
                break
        if not self._budget.spend(1 + (len(pending) + steps >> 2)):
            raise OutOfSteps
        return broken

    def _explain(self, implication: Implication) -> Refutation:
        refutation = Refutation({implication})
        pending = list(implication.body)
        seen = set(pending)
        for atom in pending:
            if reason := self.held[atom]:
                refutation.used.add(reason)
                pending += (premise for premise in reason.body if premise not in seen)
                seen.update(reason.body)
            elif atom not in self._seeds:
                refutation.cases.add(atom)
        return refutation

    def _take_cases(self, position: int) -> Refutation | None:
        held, disjunctions = self.held, self._disjunctions
        while position < len(disjunctions) and not held.keys().isdisjoint(disjunctions[position].head):
            position += 1
        if position == len(disjunctions):
            return None
        disjunction = disjunctions[position]
        atom_count, disjunction_count = len(held), len(disjunctions)
        failures = []
        for case in sorted(
            disjunction.head, key=lambda atom: (atom not in self._guide, len(self._theory.supers(atom)))
        ):
            broken = self._propagate([case])
            failure = self._explain(broken[0]) if broken else self._take_cases(position + 1)
            if failure is None:
                return None
            self._undo(atom_count, disjunction_count)
            if case not in failure.cases:
                return failure
            failure.cases.remove(case)
            failures.append(failure)
            self._failures += 1
            if self._failures > MOST_FAILURES:
                raise _Thrashing
        refutation = self._explain(disjunction)
        for failure in failures:
            refutation.used |= failure.used
            refutation.cases |= failure.cases
        return refutation
