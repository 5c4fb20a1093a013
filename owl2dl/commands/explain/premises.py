"""A minimal set of axioms and triples from which a goal follows.

The compiled rules name their source axioms, so one refutation narrows the premises to a few. Those are compiled again
on their own, which both confirms them and lets each be left out in turn.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import NamedTuple

from owl2dl.commands.explain.minimising import minimal_subset
from owl2dl.commands.explain.neighbourhood import Neighbourhood, atom_of
from owl2dl.commands.explain.refutation import Outcome, refute
from owl2dl.context import Context
from owl2dl.ddlog.narrowing import derivable, narrow_to_queries
from owl2dl.ddlog.program import Rule
from owl2dl.load.model import axioms as ax
from owl2dl.load.model.ontology import Ontology
from owl2dl.notes import Reason
from owl2dl.pipeline import Stages, enter, to_disjunctive
from owl2dl.run.horn.dataset import Dataset, Triple
from owl2dl.signature import BUILT_IN
from owl2dl.skolem.clauses import Atom, ClauseSet, Term, is_constant, is_literal

STEPS_PER_REFUTATION = 2_000_000
_STEPS_PER_PART = 200_000
_STEPS_PER_FACT_OF_A_PART = 1_000
_ASSERTIONS = (ax.ClassAssertion, ax.ObjectPropertyAssertion, ax.DataPropertyAssertion)


class Claim(NamedTuple):
    """A fact follows; or with a `given` fact about fresh individuals, a subsumption does."""

    goal: Atom
    given: Atom | None = None


@dataclass(frozen=True)
class Premises:
    axioms: list[int]
    """Positions in the ontology."""
    triples: dict[int, Triple]
    """By the numbers that stand for them among the sources of `core`."""
    core: list[Rule]
    minimal: bool
    """Whether it was proved that none can be left out."""


def find_premises(
    stages: Stages, dataset: Dataset, context: Context, claim: Claim | None, centre: Sequence[Term]
) -> Premises | None:
    """With no claim, those of a contradiction near the centre. None if a budget ran out."""
    assert stages.ontology
    ontology, program = stages.ontology, stages.program
    rules = program.rules
    if claim and not claim.given and not stages.successors:
        rules = narrow_to_queries(ClauseSet(rules, program.notes), frozenset((claim.goal.predicate,))).clauses
    assertions = [rule for rule in rules if not rule.body and len(rule.head) == 1]
    general = [rule for rule in rules if rule.body or len(rule.head) != 1]
    relevant = {atom.predicate for rule in (*general, *_denial(claim)) for atom in rule.body} | BUILT_IN
    relevant.update(stages.successors.classes if stages.successors else ())
    nominals = [t for rule in general for atom in rule.atoms() for t in atom.terms if is_constant(t)]
    neighbourhood = Neighbourhood(assertions, dataset, relevant, len(ontology.axioms))
    for part in neighbourhood.parts(centre, (term for term in nominals if not is_literal(term))):
        budget = context.budget(min(STEPS_PER_REFUTATION, _STEPS_PER_PART + _STEPS_PER_FACT_OF_A_PART * len(part)))
        if core := refute([*_denial(claim), *part, *general], stages.successors, budget).core:
            trials = _Trials(context, ontology, neighbourhood.triples, claim)
            return trials.minimise(_sources(core), _further_premises(stages, core, part))
    return None


def _denial(claim: Claim | None) -> list[Rule]:
    if claim is None:
        return []
    denial = Rule((), (claim.goal,))
    return [Rule((claim.given,), ()), denial] if claim.given else [denial]


def _further_premises(stages: Stages, core: Sequence[Rule], part: Sequence[Rule]) -> Iterator[list[int]]:
    """A rule need not name every axiom that shaped it, such as the definition of a datatype. Likelier ones first."""
    assert stages.ontology and stages.clauses
    axioms = stages.ontology.axioms
    schema = [position for position, axiom in enumerate(axioms) if not isinstance(axiom, _ASSERTIONS)]
    yield [n for n in schema if not isinstance(axioms[n], ax.SubClassOf | ax.EquivalentClasses)]
    stated = [atom.predicate for rule in core if not rule.body for atom in rule.head]
    yield _sources(derivable([one for one in stages.clauses.clauses if one.body], [*stated, *BUILT_IN])[1])
    yield schema
    yield _sources(part)


def _sources(rules: Collection[Rule]) -> list[int]:
    return sorted(frozenset().union(*(rule.sources for rule in rules)))


class _Trials:
    """A premise is a number: the position of an axiom, or a key of `triples`."""

    def __init__(self, context: Context, ontology: Ontology, triples: dict[int, Triple], claim: Claim | None) -> None:
        self._context = context
        self._ontology = ontology
        self._triples = triples
        self._claim = claim
        self._outcomes: dict[frozenset[int], Outcome] = {}

    def minimise(self, used: list[int], others: Iterable[list[int]]) -> Premises | None:
        """If those that were used are not enough, the groups of others are added in turn."""
        axioms, candidates = self._ontology.axioms, used
        for more in chain([[]], others):
            if self._suffice(candidates := list(dict.fromkeys([*candidates, *more]))):
                break
        else:
            return None
        kept = sorted(minimal_subset(candidates, self._suffice) if more else candidates)
        # Trials that run out of budget are not monotone, so the result of the search needs confirming.
        kept = kept if self._suffice(kept) else candidates
        minimal = True
        for premise in reversed(kept):
            outcome = self._outcome(fewer := [other for other in kept if other != premise])
            kept = fewer if outcome.core else kept
            minimal &= bool(outcome.core) or outcome.has_model
        core = self._outcome(kept).core
        assert core
        triples = {number: self._triples[number] for number in kept if number >= len(axioms)}
        return Premises([number for number in kept if number < len(axioms)], triples, core, minimal)

    def _suffice(self, premises: list[int]) -> bool:
        return self._outcome(premises).core is not None

    def _outcome(self, premises: Sequence[int]) -> Outcome:
        if (key := frozenset(premises)) not in self._outcomes:
            self._outcomes[key] = self._try(sorted(premises))
        return self._outcomes[key]

    def _try(self, premises: Sequence[int]) -> Outcome:
        context, ontology = self._context.aside(replace(self._context.options, queries=())), self._ontology
        positions = [number for number in premises if number < len(ontology.axioms)]
        atoms = {number: atom_of(self._triples[number]) for number in premises[len(positions) :]}
        facts = [Rule((atom,), (), frozenset((number,))) for number, atom in atoms.items() if atom]
        part = Ontology(tuple(ontology.axioms[position] for position in positions), labels=ontology.labels)
        vocabulary = frozenset(atom.predicate for rule in (*_denial(self._claim), *facts) for atom in rule.head)
        stages = to_disjunctive(enter(part, context), context, vocabulary, on_demand=True)
        program = stages.program
        rules = [*_denial(self._claim), *facts, *program.rules]
        outcome = refute(rules, stages.successors, context.budget(STEPS_PER_REFUTATION))
        if outcome.core is None:
            made_up_for = Reason.RESOLUTION_BUDGET if stages.successors else None
            return Outcome(None, outcome.has_model and all(gap.reason is made_up_for for gap in program.notes.gaps))
        original = dict(enumerate(positions))
        return Outcome([r._replace(sources=frozenset(original.get(n, n) for n in r.sources)) for r in outcome.core])
