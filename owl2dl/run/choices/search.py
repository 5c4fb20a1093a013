"""Which open atoms hold in every model? Any model bounds them from above, and each survivor is then tested."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

from owl2dl.budget import Budget
from owl2dl.run.choices.grounding import Grounding
from owl2dl.run.choices.missing_rules import Learner
from owl2dl.run.choices.solver import OutOfBudget, Solver
from owl2dl.run.horn.lower_bound import Violation
from owl2dl.run.horn.store import Fact

_CLASH_STEPS = 1_000_000


class Inconsistent(Exception):
    pass


class Search:
    """Equalities are costly to expand, so each is *guarded*, assumed false, until a core shows that it is needed."""

    def __init__(self, grounding: Grounding, learner: Learner | None) -> None:
        self.candidates: set[int] | None = None
        """The variables that are true in every model found and not yet proved. None until there is a model."""
        self.violations: list[Violation] = []
        """Sets of constraints that cannot all hold, and were given up. Only a grounding that relaxes has any."""
        self._relaxed: set[int] = set()
        self._deriving: dict[int, list[int]] = defaultdict(list)
        """The positions of the clauses that have each variable in their head, among the first `_indexed`."""
        self._indexed = 0
        self._grounding = grounding
        self._solver = grounding.solver
        self._learner = learner
        self._learnt = 0
        self._needed: set[int] = set()
        self._tried: set[int] = set()

    def run(self, is_wanted: Callable[[Fact], bool], doubts: Sequence[Fact], progress: Callable[[str], None]) -> None:
        """Decide the wanted atoms. Raises Inconsistent or OutOfBudget.

        The `doubts` are all that is left to decide about some abstract individuals, refined once there is a model.
        """
        grounding = self._grounding
        self._prepare()
        model = self._model_without(set(), lambda *_: None)
        assert model is not None
        self._needed &= model
        self.candidates = {variable for variable in model if is_wanted(grounding.atoms[variable])}
        self.candidates.update(grounding.variable(fact) for fact in doubts if fact not in grounding.certain)
        grounding.refine(fact[1] for fact in doubts)
        self._prepare()
        costly: dict[int, list[int]] = {}

        def postpone(candidate: int, equalities: list[int]) -> bool:
            costly[candidate] = equalities
            return False

        while batch := self._unproved(self.candidates.difference(costly)):
            progress(f"{len(self.candidates):,} facts left to decide")
            self._refute(batch, postpone)

        def merge(candidate: int, equalities: list[int]) -> bool:
            cheap = list(filter(self._is_cheap, equalities))
            self._tried.update(cheap)
            if not cheap:
                left.discard(candidate)
            return bool(cheap)

        left = {candidate for candidate, equalities in costly.items() if any(map(self._is_cheap, equalities))}
        while left := left & self.candidates:
            progress(f"{len(self.candidates):,} facts left to decide, by merging individuals")
            # Merges for many candidates at once would run together into large classes.
            self._refute(self._unproved(sorted(left)[: 1 + len(left) // 30]), merge)
            self._tried.clear()

    def _prepare(self) -> None:
        grounding = self._grounding
        while self._learner:
            for term in grounding.concrete:
                self._learner.prepare(grounding.facts.classes[term])
            if not self._apply_learnt():
                return

    def _apply_learnt(self) -> bool:
        assert self._learner
        rules, self._learnt = self._learner.rules[self._learnt :], len(self._learner.rules)
        self._grounding.learn(rules)
        return bool(rules)

    def _unproved(self, candidates: Iterable[int]) -> set[int]:
        left = set()
        for candidate in sorted(candidates):
            if self._solver.propagates_to(candidate):
                self._prove(candidate)
            else:
                left.add(candidate)
        return left

    def _prove(self, candidate: int) -> None:
        assert self.candidates is not None
        self.candidates.discard(candidate)
        self._grounding.settle(candidate)

    def _refute(self, batch: set[int], on_equalities: Callable[[int, list[int]], bool]) -> None:
        assert self.candidates is not None
        if batch and (model := self._model_without(batch, on_equalities)) is not None:
            self.candidates &= model

    def _model_without(self, batch: set[int], on_equalities: Callable[[int, list[int]], object]) -> set[int] | None:
        """A model in which some of the batch are false, or None if the whole batch was dealt with otherwise.

        If a candidate can be false only with one of some equalities, `on_equalities` says whether to keep trying it.
        """
        grounding, solver = self._grounding, self._solver
        needs_model = not batch
        while batch or needs_model:
            guarded = set(grounding.equalities) - self._needed - self._tried - batch
            enforced = grounding.relaxations - self._relaxed
            cores = solver.cores(guarded | enforced, batch)
            if not cores:
                model = solver.model()
                if not grounding.expand(model) and self._is_witness(model):
                    return model
            for core in cores:
                candidates = [variable for variable in core if variable not in guarded and variable not in enforced]
                equalities = [variable for variable in core if variable in guarded]
                if not core:
                    raise Inconsistent
                if not candidates and not equalities:
                    self._give_up(core)
                elif not candidates:
                    self._needed.update(equalities)
                elif len(candidates) > 1:
                    batch.difference_update(candidates[1:])
                elif not equalities:
                    self._prove(candidates[0])
                    batch.discard(candidates[0])
                elif not on_equalities(candidates[0], equalities):
                    batch.discard(candidates[0])
        return None

    def _is_witness(self, model: set[int]) -> bool:
        """Whether the unnamed individuals that the model calls for can exist. If not, rules are added."""
        if self._learner is None:
            return True
        grounding = self._grounding
        false = defaultdict(set)
        for fact, variable in grounding.open.items():
            if variable not in model and len(fact) == 2:
                false[fact[1]].add(fact[0])
        self._solver.spend(len(grounding.open) // 20)
        for term in grounding.concrete:
            self._learner.check(grounding.facts.classes[term] - false[term], self._learnt)
        return not self._apply_learnt()

    def _is_cheap(self, equality: int) -> bool:
        """Merging a hub would copy all its edges, so that is done only if every model needs it."""
        return self._grounding.facts.hubs.isdisjoint(self._grounding.atoms[equality][1:])

    def _give_up(self, relaxations: list[int]) -> None:
        """These constraints cannot all hold. Keeping all but one would decide a case by a contradiction."""
        clauses = self._grounding.clauses
        for position in range(self._indexed, len(clauses)):
            for literal in clauses[position]:
                if literal > 0:
                    self._deriving[literal].append(position)
        self._indexed = len(clauses)
        variables, seen = list(relaxations), set(relaxations)
        relevant: set[int] = set()
        for variable in variables:
            relevant.update(self._deriving[variable])
            body = {-literal for position in self._deriving[variable] for literal in clauses[position] if literal < 0}
            variables += body - seen
            seen |= body
        core = self._small_core(sorted(relevant))
        self._relaxed.update(self._grounding.relaxations.intersection(clauses[position][0] for position in core))
        self.violations.append(self._grounding.violation(core))

    def violation(self) -> Violation:
        """After Inconsistent."""
        return self._grounding.violation(self._small_core(range(len(self._grounding.clauses))))

    def _small_core(self, positions: Sequence[int]) -> list[int]:
        """A few of these clauses that have no model either, as far as a fixed effort finds them."""
        clauses, relaxations = self._grounding.clauses, self._grounding.relaxations
        # Clause i is switched on by the variable i + 1, and the clauses' own variables come after those.
        needed = list(range(1, len(positions) + 1))
        numbers: dict[int, int] = {}

        def renumbered(literal: int) -> int:
            variable = numbers.setdefault(abs(literal), len(positions) + len(numbers) + 1)
            return variable if literal > 0 else -variable

        selectable = (
            [-selector, *(renumbered(literal) for literal in clauses[position] if literal not in relaxations)]
            for selector, position in enumerate(positions, 1)
        )
        with Solver(Budget(_CLASH_STEPS + len(positions)), selectable) as solver, suppress(OutOfBudget):
            while not solver.solve(needed) and len(solver.core()) < len(needed):
                needed = solver.core()
        return [positions[selector - 1] for selector in needed]
