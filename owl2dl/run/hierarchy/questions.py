"""What follows from one fact about fresh individuals, where choices or the ontology's own individuals play a part.

The fresh individuals are blank nodes, so keys and DL-safe rules pass them by unless they turn out to be named ones.
They are first taken apart from the ontology's individuals: a model of theirs that mentions none of those can be put
beside any model of the assertions. Only if there is no such model are the assertions brought in.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence, Set
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Program, Rule
from owl2dl.graphs import Partition
from owl2dl.notes import Gap, Notes, Reason
from owl2dl.run.choices.missing_rules import UnnamedCheck
from owl2dl.run.choices.solver import OutOfBudget
from owl2dl.run.hierarchy.models import Model, Models, Types
from owl2dl.run.hierarchy.witnesses import Witnesses
from owl2dl.run.instances import RuleIndex
from owl2dl.signature import DISTINCT, NAMED, THING, Kind, Predicate
from owl2dl.skolem.clauses import Atom, Term, is_literal, is_variable

FRESH, OTHER, VALUE = "_:fresh individual", "_:other individual", "_:any value"
"""A space keeps them apart from the names of a program. No test holds of VALUE."""
DEFAULT_STEPS = 5_000_000
_STEPS_PER_QUESTION = 2_000
_SPARE_ATOMS = 1_500
"""A model costs time for each atom that the solver knows, so it starts afresh once earlier questions left this many."""

OUT_OF_STEPS = Gap(Reason.SOLVER_BUDGET, "the solver ran out of steps")
UNIQUE_NAMES = Gap(Reason.NOMINAL, "the hierarchy makes no use of unique names")


@dataclass(slots=True)
class Answer:
    above: set[Predicate] = field(default_factory=set)
    """The predicates that are proved to hold of the same terms."""
    is_satisfiable: bool = True
    """False only if that was proved."""
    is_decided: bool = True
    """Whether the program is known to entail no more."""
    unnamed_exist: bool = True
    """Whether every model that was used passed the UnnamedCheck."""
    reads_individuals: bool = False
    populated: set[Predicate] = field(default_factory=set)
    """The predicates that have a fact in some model that was used."""


class Questions:
    """Use it in a `with` block."""

    def __init__(self, program: Program, unnamed: UnnamedCheck | Witnesses | None, budget: Budget) -> None:
        self.rules: Sequence[Rule] = program.rules
        self.types = Types(unnamed) if unnamed and not isinstance(unnamed, Witnesses) else None
        self._unnamed = unnamed if isinstance(unnamed, Witnesses) else self.types
        self._gaps_of_names = tuple(gap for gap in program.notes.gaps if _is_in_safe_rules(gap, program.notes))
        """Those that only the ontology's individuals can meet."""
        self._gaps = tuple(gap for gap in program.notes.gaps if gap not in self._gaps_of_names)
        if program.notes.unique_names:
            # A fresh individual may be a named one, so it must not be told from any by its name.
            self.rules = [rule for rule in self.rules if all(atom.predicate != DISTINCT for atom in rule.body)]
            self._gaps += (UNIQUE_NAMES,)
        self.has_gaps = bool(self._gaps)
        self.watched = frozenset(predicate for gap in self._gaps for predicate in gap.reads or ())
        """The predicates whose facts can make a gap count."""
        self.can_stand_apart = all(map(_stays_among_neighbours, self.rules))
        self._signature = frozenset(program.notes.signature)
        self._budget = budget
        self._askers: dict[tuple[bool, tuple[Term, ...]], _Asker] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for asker in self._askers.values():
            asker.close()

    def ask(self, fact: Atom, known: Iterable[Predicate] = ()) -> Answer:
        """The `known` predicates are taken as proved."""
        answer = self._asker(fact, is_apart=True).ask(fact, {fact.predicate, *known})
        if answer.is_satisfiable and (answer.reads_individuals or not self.can_stand_apart):
            return self.ask_among_individuals(fact, answer.above)
        return answer

    def ask_among_individuals(self, fact: Atom, known: Iterable[Predicate] = ()) -> Answer:
        answer = self._asker(fact, is_apart=False).ask(fact, {fact.predicate, *known})
        answer.reads_individuals = True
        return answer

    def gaps(self, answer: Answer) -> tuple[Gap, ...]:
        """A missing rule that can fire in a model may be one that it breaks, and then everything subsumes.

        Input that was not read may have more names, so it counts even where everything is known to subsume.
        """
        if not answer.is_satisfiable:
            return tuple(gap for gap in self._gaps if gap.reason in (Reason.MISSING_IMPORT, Reason.UNREAD_INPUT))
        gaps = self._gaps + self._gaps_of_names if answer.reads_individuals else self._gaps
        if self.types and answer.unnamed_exist:
            gaps = tuple(gap for gap in gaps if gap.reason is not Reason.RESOLUTION_BUDGET)
        if not answer.is_decided:
            return (*gaps, OUT_OF_STEPS)
        return tuple(gap for gap in gaps if not gap.reads or not gap.reads.isdisjoint(answer.populated))

    @cached_property
    def _index(self) -> RuleIndex:
        return RuleIndex(self.rules)

    def _asker(self, fact: Atom, is_apart: bool) -> _Asker:
        individuals = tuple(term for term in fact.terms if term in (FRESH, OTHER))

        def start(budget: Budget) -> Models:
            return Models(self._index, _is_about_others if is_apart else lambda _: False, self._unnamed, budget)

        def fill(models: Models) -> None:
            models.add_facts(Rule((Atom(THING, (term,)),), ()) for term in individuals)
            if not is_apart:
                models.add_facts(self._index.facts_of_individuals())
                models.add_unconditional_rules()

        if (is_apart, individuals) not in self._askers:
            total = Budget(self._budget.left, self._budget.deadline)
            self._askers[is_apart, individuals] = _Asker(start, fill, self._signature, total)
        return self._askers[is_apart, individuals]


class _Asker:
    """A question may take a third of the steps that are left, so that a hard one does not starve the others."""

    def __init__(
        self, start: Callable[[Budget], Models], fill: Callable[[Models], None], wanted: Set[Predicate], total: Budget
    ) -> None:
        self._start = start
        self._fill = fill
        self._wanted = wanted
        self._total = total
        self._grant = _STEPS_PER_QUESTION * total.left // DEFAULT_STEPS
        self._share = Budget(0, total.deadline)
        self._models: Models | None = None
        self._most_atoms = 0

    def close(self) -> None:
        if self._models is not None:
            self._models.close()
        self._models, self._most_atoms = None, 0

    def ask(self, fact: Atom, known: set[Predicate]) -> Answer:
        answer = Answer(known)
        self._share.left = share = max(self._total.left, 0) // 3 + self._grant
        try:
            if self._models is None:
                self._models = self._start(self._share)
                self._fill(self._models)
            self._decide(self._models, fact, answer)
            self._most_atoms = self._most_atoms or 3 * len(self._models) + _SPARE_ATOMS
            if len(self._models) > self._most_atoms:
                self.close()
        except OutOfBudget:
            answer.is_decided = answer.unnamed_exist = False
            self.close()
        self._total.left += self._grant - (share - self._share.left)
        return answer

    def _decide(self, models: Models, fact: Atom, answer: Answer) -> None:
        """One model bounds the answer from above. Each candidate is then false in another model, or proved."""
        candidates: list[Atom] | None = None
        batch: list[Atom] = []
        while candidates is None or candidates:
            found = models.find(fact, batch)
            if isinstance(found, Model):
                answer.reads_individuals |= found.reaches_outside
                answer.unnamed_exist &= found.unnamed_exist
                answer.is_decided &= not models.may_lack_instances
                answer.populated.update(models.certain_predicates, (atom.predicate for atom in found.atoms))
                true = set(found.atoms)
                if candidates is None:
                    candidates = self._candidates([*models.certain, *found.atoms], fact, answer)
                batch = candidates = [atom for atom in candidates if atom in true or atom in models.certain]
            elif not found:
                answer.is_satisfiable = False
                return
            elif len(found) == 1:
                assert candidates
                answer.above.add(found[0].predicate)
                batch = candidates = [atom for atom in candidates if atom != found[0]]
            else:
                batch = [atom for atom in batch if atom not in found[1:]]

    def _candidates(self, atoms: Iterable[Atom], fact: Atom, answer: Answer) -> list[Atom]:
        alike = (atom for atom in atoms if atom.terms == fact.terms and atom.predicate.kind is fact.predicate.kind)
        return [a for a in dict.fromkeys(alike) if a.predicate in self._wanted and a.predicate not in answer.above]


def _is_in_safe_rules(gap: Gap, notes: Notes) -> bool:
    if gap.reason is not Reason.UNSUPPORTED_AXIOM or not gap.sources or max(gap.sources) >= len(notes.axioms):
        return False
    return all(notes.axioms[position].startswith("DLSafeRule(") for position in gap.sources)


def _is_about_others(atom: Atom) -> bool:
    own = [term for term in atom.terms if not is_literal(term) and term != VALUE]
    return not own or any(" " not in term for term in own)


def _stays_among_neighbours(rule: Rule) -> bool:
    """Whether an instance that reads a fact about an individual with no name reads only of it and its neighbours.

    All rules of DD(O) are so. Those of a rewriting, or of a program written by hand, need not be.
    """
    body = rule.body
    if 1 <= len(body) <= 2:
        first, last = body[0].terms, body[-1].terms
        if first and last and (first[0] in last or last[0] in first):
            return True
    linked: Partition[Term] = Partition()
    individuals: dict[Term, None] = {}
    for predicate, terms in body:
        if not predicate.is_worked_out:
            own = terms[:1] if predicate.kind is Kind.DATA_PROPERTY else terms
            if not own:
                return False
            for term in own:
                individuals[term] = None
                linked.join(own[0], term)
    named = {linked.find(t) for t in individuals if not is_variable(t) or Atom(NAMED, (t,)) in body}
    parts = set(map(linked.find, individuals))
    return len(parts) <= 1 or parts == named
