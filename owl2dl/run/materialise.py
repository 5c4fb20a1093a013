"""A program and data in, the facts that follow out."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING

from owl2dl.budget import Budget
from owl2dl.ddlog.guarantee import Guarantee, guarantee_of
from owl2dl.ddlog.program import Program
from owl2dl.errors import UnsupportedError
from owl2dl.notes import Gap, Reason
from owl2dl.rewrite.check.static import doubted
from owl2dl.run.choices.exact import DEFAULT_SOLVER_STEPS, Decision, guarantee_on_data
from owl2dl.run.choices.missing_rules import Learner, UnnamedCheck
from owl2dl.run.clashes import describe
from owl2dl.run.horn.audit import audit
from owl2dl.run.horn.check import Checked, check_fixpoint
from owl2dl.run.horn.computing import Calculator, with_built_ins_answered
from owl2dl.run.horn.dataset import Dataset, Name
from owl2dl.run.horn.lower_bound import LowerBound
from owl2dl.run.horn.store import NumberedTriple, Store
from owl2dl.run.result import Materialisation
from owl2dl.run.rulebook import Rulebook
from owl2dl.signature import SAME, THING
from owl2dl.sql.triples import states_axiom

if TYPE_CHECKING:
    from owl2dl.run.choices.abstraction import Verdicts

__all__ = [
    "DEFAULT_SOLVER_STEPS",
    "Evaluation",
    "Materialisation",
    "UnnamedCheck",
    "materialise",
    "materialise_exactly",
]

Progress = Callable[[str], None]
_MOST_VIOLATIONS = 20_000
"""Unless all clashes are asked for, no more violated instances than this are traced and counted."""


def materialise(program: Program, dataset: Dataset, progress: Progress = lambda _: None) -> Materialisation:
    """Run a datalog program."""
    return Evaluation(Rulebook(program), dataset, progress).run(None)


def materialise_exactly(
    program: Program,
    dataset: Dataset,
    budget: Budget,
    unnamed: UnnamedCheck | None = None,
    progress: Progress = lambda _: None,
) -> Materialisation:
    """The facts that hold in every model of a disjunctive program: run its Horn rules, then decide what is open."""
    return Evaluation(Rulebook(program, unnamed), dataset, progress).run(budget)


def refutes_itself_soon(program: Program) -> bool:
    """Whether a Horn program's own facts give a contradiction within a fixed number of steps."""
    with Dataset([]) as dataset:
        return Evaluation(Rulebook(program), dataset, lambda _: None).bound.clashes_soon()


class Evaluation:
    """One program on one dataset. After a `run` with no clash, it can `take` more triples and run again."""

    def __init__(self, rulebook: Rulebook, dataset: Dataset, progress: Progress, *, past_clashes: bool = False) -> None:
        self.rulebook = rulebook
        self._progress = progress
        self._past_clashes = past_clashes
        self._verdicts: Verdicts = {}
        audit(dataset, rulebook.program.notes)
        self._vocabulary = dataset.vocabulary()
        self._selection = rulebook.select(self._vocabulary, past_clashes=past_clashes)
        rules, horn = self._selection
        self.store = Store(dataset, horn, [*rules, *rulebook.check.rules], rulebook.fed)
        self._calculator = (
            Calculator(self.store, rulebook.questions, [*rules, *rulebook.check.rules]) if rulebook.questions else None
        )
        self.bound = LowerBound(self.store, horn, progress, stops=not past_clashes, calculator=self._calculator)

    def take(self, triples: Sequence[NumberedTriple]) -> bool:
        """Load what the dataset has gained. False if that brings more rules into play, and calls for a new start."""
        if self._calculator:
            return False  # A new literal may spell a value that was computed.
        vocabulary = self.store.dataset.vocabulary()
        if vocabulary != self._vocabulary and self.rulebook.select(vocabulary) != self._selection:
            return False
        self._vocabulary = vocabulary
        self.store.withdraw_decided()
        self.store.take(triples)
        return True

    def run(self, budget: Budget | None, *, keep_going: bool = False) -> Materialisation:
        """The solver gets the budget. Without one the program must be datalog.

        With `keep_going`, inconsistent data gives every clash, and what follows without the broken constraints.
        """
        program = self.rulebook.program
        if budget is None and not self.rulebook.is_horn:
            raise UnsupportedError("this program is disjunctive", hint="Leave out --datalog-only.")
        spare = budget and Budget(budget.left, budget.deadline)
        holds = self.bound.close()
        decision = self._decide(budget) if holds and budget else Decision(has_model=True)
        if holds and not decision.violations:
            holds = self._accept(decision)
        dataset = self.store.dataset
        gaps = [*audit(dataset, program.notes).gaps, *_unforeseen_vocabulary(program, dataset.names)]
        if not decision.has_model and not decision.violations:
            gaps.append(Gap(Reason.SOLVER_BUDGET, "the solver found no model within its budget", writes=frozenset()))
        gaps += *self.store.literal_gaps(), *(self._calculator.gaps() if self._calculator else ())
        if self._calculator and not self.rulebook.unnamed and not self.rulebook.maxima:
            program = with_built_ins_answered(program)
        program = replace(program, notes=program.notes.with_gaps(*gaps))
        guarantee = guarantee_on_data(program, decision, self.store) if budget else guarantee_of(program)
        result = Materialisation(self.store, program.notes, guarantee, open_facts=tuple(decision.undecided))
        if holds and not decision.violations:
            is_settled = budget or program.check is None or (self._calculator and guarantee.exact)
            return result if is_settled else replace(result, checked=self._check(gaps))
        if keep_going or not decision.violations:
            # A rewriting reasons by cases through its Horn rules, so clashes are sought in the program before it.
            again = Evaluation(self.rulebook.before_rewriting, self.store.dataset, self._progress, past_clashes=True)
            result = again._find_clashes(result, spare, keep_going=keep_going)
        if not result.clashes:
            violations = decision.violations or [next(self.bound.violations())]
            result = replace(result, clashes=tuple(describe(violations, self.bound, self.rulebook.asserted)))
        return replace(result, open_facts=())

    def _check(self, gaps: Sequence[Gap]) -> Checked:
        """The program's check knows nothing of the gaps of this run, so all that those can reach is unsure too."""
        self._progress("checking completeness")
        checked = check_fixpoint(self.store, self.rulebook.check)
        if not gaps:
            return checked
        # The rules that the program lacks may carry a fact further than its own.
        program = self.rulebook.program
        doubts = doubted(replace(program, notes=program.notes.with_gaps(*gaps)))
        return checked._replace(unsure=checked.unsure.union(predicate.name for predicate in doubts))

    def _find_clashes(self, result: Materialisation, budget: Budget | None, *, keep_going: bool) -> Materialisation:
        self._progress("looking for every contradiction")
        self.bound.close()
        violations = list(islice(self.bound.violations(), None if keep_going else _MOST_VIOLATIONS))
        if not keep_going:
            clashes = tuple(describe(violations, self.bound, self.rulebook.asserted))
            return replace(result, clashes=clashes, lists_every_clash=len(violations) < _MOST_VIOLATIONS)
        decision = self._decide(budget) if budget else Decision()
        clashes = tuple(describe(violations + decision.violations, self.bound, self.rulebook.asserted))
        self._accept(decision)
        gap = Gap(Reason.INCONSISTENT, "the facts are those that follow without the constraints that are broken")
        inexact = dict.fromkeys(result.notes.signature, (gap,))
        guarantee = Guarantee(inexact, finds_every_clash=False, finds_every_equality=False)
        return Materialisation(self.store, result.notes, guarantee, clashes, lists_every_clash=True)

    def _decide(self, budget: Budget) -> Decision:
        rulebook, store, (rules, horn) = self.rulebook, self.store, self._selection
        if not rulebook.unnamed and not rulebook.maxima and (rulebook.is_horn or all(r.is_horn for r in rules)):
            return Decision(has_model=True)
        from owl2dl.run.choices.decision import Decider

        budget.left += store.size()
        derived = {atom.predicate for rule in rules for atom in rule.head}
        possible = rulebook.shown if rulebook.unnamed else rulebook.shown & (derived | store.predicates())
        wanted = frozenset(store.numbers[predicate] for predicate in (*sorted(possible), SAME))
        learner = Learner(rulebook.unnamed, store.numbers) if rulebook.unnamed else None
        decider = Decider(
            rules, horn, wanted, rulebook.maxima, learner, budget, self._progress, self._verdicts, self._past_clashes
        )
        return decider.decide(store)

    def _accept(self, decision: Decision) -> bool:
        """Store what was decided. Says whether every constraint still holds once its equalities are applied."""
        same, holds = self.store.numbers[SAME], True
        if equalities := [fact for fact in decision.entailed if fact[0] == same]:
            self.store.insert(equalities)
            holds = self.bound.close()
        self.store.add_decided([fact for fact in decision.entailed if fact[0] != same])
        return holds


def data_gaps(program: Program, names: Sequence[Name]) -> list[Gap]:
    """Where data that no `audit` can read, since it is on a cluster, is not what the guarantee is about."""
    gaps = _unforeseen_vocabulary(program, names)
    if axioms := [name.text for name in names if states_axiom(name.text)]:
        gaps.append(Gap(Reason.UNREAD_INPUT, f"the data states axioms, with {axioms[0]}: put them in the ontology"))
    return gaps


def _unforeseen_vocabulary(program: Program, names: Sequence[Name]) -> list[Gap]:
    gaps = []
    if (assumed := program.notes.data_signature) is not None:
        unforeseen = ({name.predicate for name in names} - assumed - {THING}).intersection(program.notes.signature)
        if unforeseen:
            detail = f"the program was compiled for data that does not use <{min(unforeseen).name}>"
            gaps.append(Gap(Reason.UNREAD_INPUT, detail))
    return gaps
