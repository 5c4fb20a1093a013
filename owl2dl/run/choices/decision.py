"""From the lower bound to the facts that hold in every model of a disjunctive program."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Rule
from owl2dl.run.choices.abstraction import Division, Verdicts, divide
from owl2dl.run.choices.counters import Maximum, over_the_maximum
from owl2dl.run.choices.exact import Decision
from owl2dl.run.choices.grounding import Grounding
from owl2dl.run.choices.missing_rules import Learner
from owl2dl.run.choices.search import Inconsistent, Search
from owl2dl.run.choices.solver import OutOfBudget
from owl2dl.run.choices.stored_facts import StoredFacts
from owl2dl.run.horn.lower_bound import LowerBound
from owl2dl.run.horn.store import Fact, Store
from owl2dl.signature import SAME
from owl2dl.sql.rules import HornRules

CROWD_WORTH_A_TRIAL = 200


@dataclass(frozen=True, slots=True)
class Decider:
    rules: Sequence[Rule]
    horn: HornRules
    wanted: frozenset[int]
    """The predicates whose facts are to be decided."""
    maxima: tuple[Maximum, ...]
    learner: Learner | None
    budget: Budget
    progress: Callable[[str], None]
    verdicts: Verdicts
    relaxes: bool = False
    """Whether to give up the constraints that cannot all hold, and go on."""

    def decide(self, store: Store, *, is_trial: bool = False) -> Decision:
        """The store holds the closure under the Horn rules."""
        choices = {atom.predicate for rule in self.rules if len(rule.head) > 1 for atom in rule.head}
        crowded = over_the_maximum(store, self.maxima)
        if not (choices or crowded or self.learner):
            return Decision(has_model=True)
        if any(not (maximum.counts_names or maximum.counts_values) for maximum in self.maxima):
            choices.add(SAME)
        try:
            division = divide(store, self.rules, self.wanted, self.learner, self.budget, self.verdicts)
        except OutOfBudget:
            return Decision(chosen=choices)
        decision = Decision()
        is_possible = None if is_trial else self._try_merging(store, division, decision)
        is_possible = is_possible or (lambda _: True)
        doubts = [(p, term) for verdict, terms in division.doubtful for term in terms for p in verdict.doubts]
        doubts = list(filter(is_possible, doubts))
        concrete = len(division.concrete) + len({term for _, term in doubts})
        self.progress(f"deciding the choices of {concrete:,} individuals")
        grounding = Grounding(
            StoredFacts(store, division.types), self.budget, concrete, self.maxima, relaxes=self.relaxes
        )
        search = Search(grounding, self.learner)
        with grounding.solver:
            try:
                grounding.add_rules(division.rules)
                grounding.add_counters(crowded)
                grounding.refine(division.concrete)
                search.run(lambda fact: fact[0] in self.wanted and is_possible(fact), doubts, self.progress)
            except Inconsistent:
                search.violations.append(search.violation())
            except OutOfBudget:
                pass
        decision.violations = search.violations
        decision.has_model = search.candidates is not None
        decision.entailed = list(dict.fromkeys([*division.entailed, *grounding.certain]))
        decision.undecided = sorted({grounding.atoms[v] for v in search.candidates or ()} - set(decision.entailed))
        decision.unnamed_exist = decision.has_model and self.learner is not None and self.learner.conclusive
        chosen = division.chosen.union(fact[0] for fact in grounding.atoms[1:])
        decision.chosen.update(store.numbers.predicates[number] for number in chosen)
        if not decision.has_model:
            decision.chosen |= choices
        return decision

    def _try_merging(self, store: Store, division: Division, decision: Decision) -> Callable[[Fact], bool] | None:
        """An upper bound, from a copy of the data in which the neighbours of crowded individuals are all equal.

        Whoever has three hobbies need not have many, since these may be one hobby. Merging hubs is far cheaper in SQL
        than through clauses, and what does not follow with the merges does not follow without them.
        """
        crowd = [
            (store.numbers[predicate], position, term)
            for verdict, terms in division.doubtful
            for predicate, position in verdict.crowded
            for term in terms
        ]
        if len(crowd) < CROWD_WORTH_A_TRIAL:
            return None
        self.progress("trying out merges")
        trial = store.copy()
        trial.database.numbers("crowd", ["p", "position", "term"], crowd)
        edges = " UNION ALL ".join(
            f"SELECT crowd.*, a{1 - i} AS other FROM fact2 JOIN crowd ON fact2.p = crowd.p AND a{i} = term "
            f"WHERE position = {i}"
            for i in (0, 1)
        )
        pairs = f"SELECT DISTINCT other, min(other) OVER (PARTITION BY p, position, term) FROM ({edges})"
        same = store.numbers[SAME]
        trial.insert((same, *pair) for pair in trial.database.rows(pairs))
        if not LowerBound(trial, self.horn, self.progress, stops=True).close():
            return None
        outcome = self.decide(trial, is_trial=True)
        if outcome.violations or not outcome.has_model:
            return None
        decision.chosen |= outcome.chosen | (trial.predicates() - store.predicates())
        representative = dict(trial.database.rows("SELECT a, b FROM same"))
        beyond = {*outcome.entailed, *outcome.undecided}
        closed: dict[int, set[Fact]] = {}

        def is_possible(fact: Fact) -> bool:
            predicate, *terms = fact[0], *(representative.get(term, term) for term in fact[1:])
            if predicate == same:
                return terms[0] == terms[1] or (same, *sorted(terms)) in beyond
            if predicate not in closed:
                closed[predicate] = set(trial.facts(predicate))
            return (predicate, *terms) in beyond or (predicate, *terms) in closed[predicate]

        return is_possible
