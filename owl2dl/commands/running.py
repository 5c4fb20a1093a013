"""An input on one dataset, whose triples may change between runs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from owl2dl.commands import translations
from owl2dl.commands.clashes import clash_entry, entries_by_axiom
from owl2dl.commands.unsure import cause_entries
from owl2dl.context import Context
from owl2dl.ddlog import on_demand
from owl2dl.ddlog.narrowing import narrow_to_data
from owl2dl.errors import UnsupportedError
from owl2dl.lookup import local_name, namespace, short_name
from owl2dl.notes import Notes
from owl2dl.pipeline import Stages, Vocabulary, enter, to_datalog, to_disjunctive, with_data
from owl2dl.report import Report, make_report
from owl2dl.run.choices.large_maxima import count_large_maxima, without_counted_gaps
from owl2dl.run.horn.dataset import Dataset
from owl2dl.run.horn.store import NumberedTriple
from owl2dl.run.materialise import DEFAULT_SOLVER_STEPS, Evaluation, Materialisation
from owl2dl.run.rdfs.passed_over import passed_over
from owl2dl.run.rulebook import Rulebook
from owl2dl.signature import OWL, RDF, RDFS, Predicate


class Run(NamedTuple):
    result: Materialisation
    report: Report
    stages: Stages
    """With the program that was run."""


class Compiled(NamedTuple):
    """An input that is ready to run."""

    source: Stages
    stages: Stages
    rulebook: Rulebook
    vocabulary: Vocabulary | None = None
    """If given, only the axioms that such data can reach were compiled."""

    @property
    def is_spent(self) -> bool:
        """Resolution on demand cannot go on from where its budget ran out."""
        return self.stages.successors is not None and self.stages.successors.budget.exhausted

    def renew(self, context: Context) -> None:
        """Give resolution on demand a whole budget for the next run. It keeps what it has learnt."""
        if self.stages.successors and not self.is_spent:
            budget, fresh = self.stages.successors.budget, context.budget(on_demand.DEFAULT_STEPS)
            budget.left, budget.deadline = fresh.left, fresh.deadline

    def suits(self, vocabulary: Vocabulary) -> bool:
        if self.vocabulary is None or vocabulary <= self.vocabulary:
            return True
        assert self.stages.clauses
        old, new = (narrow_to_data(self.stages.clauses, v) for v in (self.vocabulary, self.vocabulary | vocabulary))
        return (old.clauses, old.notes.gaps) == (new.clauses, new.notes.gaps)


def compile_to_run(source: Stages, context: Context, dataset: Dataset | None, *, datalog_only: bool) -> Compiled:
    """For this dataset, or with None for any. Closed predicates need the dataset."""
    options = context.options
    vocabulary = counting = None
    if method := translations.translation_to_run(options, datalog_only=datalog_only):
        stages = translations.translate(source, context, method)
    elif options.closed:
        from owl2dl.commands.closed_predicates import resolve_closed

        assert dataset is not None
        entailed = _entailed_instances(source, dataset, context) if options.close_entailed else {}
        stages = resolve_closed(source, dataset, context, entailed)
    elif datalog_only:
        stages = to_datalog(source, context)
    elif source.disjunctive:
        stages = source
    else:
        vocabulary = None if dataset is None else dataset.vocabulary()
        counting = count_large_maxima(source.normal) if source.normal else None
        start = replace(source, normal=counting.ontology, clauses=None) if counting and counting.maxima else source
        stages = to_disjunctive(start, context, vocabulary, on_demand=True)
    program = stages.disjunctive
    assert program
    with context.stage("run"):
        if datalog_only:
            rulebook = Rulebook(stages.program, rewritten_from=program)
        elif counting:
            # `Compiled.suits` answers for the vocabulary, and allows more than the notes do.
            program = replace(program, notes=replace(program.notes, data_signature=source.notes.data_signature))
            rulebook = Rulebook(without_counted_gaps(program, counting), stages.successors, counting.maxima)
        else:
            rulebook = Rulebook(program, stages.successors)
    return Compiled(source, stages, rulebook, vocabulary)


class Running:
    def __init__(
        self,
        source: Stages,
        dataset: Dataset,
        compiled: Compiled | None = None,
        *,
        datalog_only: bool = False,
        keep_going: bool = False,
    ) -> None:
        """`compiled` comes from `source`, and is used for as long as it serves the data."""
        self.source = source
        self.dataset = dataset
        self.keep_going = keep_going
        self._compiled = self._given = compiled
        self._datalog_only = datalog_only
        self._has_run = False
        self._evaluation: Evaluation | None = None
        """That of the last run, if it can go on."""

    def start(self, context: Context) -> Run:
        """From the stated facts alone."""
        if self._compiled and self._compiled.stages.ontology is not self.source.ontology:
            # It has statements of the data, which may be gone.
            self._compiled, self.dataset.is_merged = self._given, False
        self._evaluation = None
        return self.go_on((), context)

    def go_on(self, added: Sequence[NumberedTriple], context: Context) -> Run:
        """From the last fixpoint if possible, after the dataset has gained these triples."""
        result, stages = self._evaluate(added, context)
        if context.options.rdfs and (self.keep_going or not result.clashes):
            result = self._with_rdfs(result, stages, context)
            stages = self._compiled.stages if self._compiled else stages
        return Run(result, self._report(result, stages, context), stages)

    def _with_rdfs(self, result: Materialisation, stages: Stages, context: Context) -> Materialisation:
        from owl2dl.run.rdfs.alternation import with_rdfs

        assert stages.ontology
        context.progress("applying RDFS")
        try:
            return with_rdfs(result, stages.ontology, lambda added: self._evaluate(added, context)[0])
        finally:
            # It has read triples that the dataset no longer has.
            self._evaluation = None

    def _evaluate(self, added: Sequence[NumberedTriple], context: Context) -> tuple[Materialisation, Stages]:
        if context.options.rdfs and (self.source.ontology is None or context.options.closed):
            raise UnsupportedError("--rdfs needs the ontology itself, with no closed predicates", hint="Leave it out.")
        evaluation, self._evaluation = self._evaluation, None
        compiled = self._compiled = self._compile(context)
        with context.stage("run"):
            if evaluation is None or evaluation.rulebook is not compiled.rulebook or not evaluation.take(added):
                if self._has_run:
                    self.dataset.database.drop_branches()
                self._has_run = True
                evaluation = Evaluation(compiled.rulebook, self.dataset, context.progress)
            compiled.renew(context)
            budget = None if self._datalog_only else context.budget(DEFAULT_SOLVER_STEPS)
            result = evaluation.run(budget, keep_going=self.keep_going)
        if not result.clashes:
            self._evaluation = evaluation
        return result, compiled.stages

    def _compile(self, context: Context) -> Compiled:
        old, dataset = self._compiled, self.dataset
        if old is None or context.options.closed:
            dataset.is_merged &= old is None
            source = with_data(self.source, dataset, context)
            return compile_to_run(source, context, dataset, datalog_only=self._datalog_only)
        stages = with_data(old.stages, dataset, context)
        if stages.disjunctive is not old.stages.disjunctive:
            return compile_to_run(stages, context, dataset, datalog_only=self._datalog_only)
        if old.is_spent or not old.suits(dataset.vocabulary()):
            # Data that has outgrown one vocabulary is likely to outgrow the next.
            return compile_to_run(
                replace(old.source, ontology=stages.ontology), context, None, datalog_only=self._datalog_only
            )
        return old._replace(stages=stages)

    def _report(self, result: Materialisation, stages: Stages, context: Context) -> Report:
        options = context.options
        warn_about_data(self.dataset, result.notes, context)
        entries: dict[str, Any] = {
            "triples": {"stated": len(self.dataset), "undecided": len(result.open_facts)},
            "unsure": sorted(result.unsure),
        }
        if stages.ontology and not options.rdfs and (triples := passed_over(result, stages.ontology)):
            entries["passed_over"] = triples
        if result.checked:
            entries["unsure_because"] = cause_entries(result.checked.because, stages.program, self.dataset)
        if result.clash:
            how = {"keep_going": self.keep_going, "counted_all": result.lists_every_clash}
            entries["clash"] = clash_entry(result.clash, result.notes) | how
            entries["clashes"] = entries_by_axiom(result.clashes, result.notes, self.dataset)
        if result.clash and options.closed and not options.close_entailed:
            from owl2dl.commands.closed_predicates import unlisted_instances

            context.warnings.extend(unlisted_instances(stages, self.dataset, context, result))
        return make_report(stages, context, result.notes, result.guarantee, result.consistent, **entries)


def _entailed_instances(stages: Stages, dataset: Dataset, context: Context) -> dict[Predicate, list[tuple[str, ...]]]:
    """What follows with nothing closed. After a contradiction nothing, and the closed run finds it again."""
    normal = translations.normal_ontology(stages, "--closed")
    closed = translations.closed_predicates(stages, context.options)
    options = replace(context.options, closed=(), close_entailed=False, queries=(), unique_names=True)
    opened = replace(context, options=options, warnings=[])
    source = stages.ontology or replace(normal, notes=replace(normal.notes, unique_names=True))
    result = Running(enter(source, opened), dataset).start(opened).result
    if result.consistent is False:
        return {}
    if unsure := closed.intersection(result.guarantee.inexact):
        # A list with an instance missing would give wrong facts.
        detail = result.guarantee.inexact[min(unsure)][0].detail
        cause = f"some instances of {short_name(min(unsure).name, result.notes)} may not have been found: {detail}"
        raise UnsupportedError(cause, hint="List them all in the data, and leave out --close-entailed.")
    return {predicate: [fact.terms for fact in result.facts(predicate)] for predicate in closed}


def warn_about_data(dataset: Dataset, notes: Notes, context: Context) -> None:
    warnings = [*dataset.warnings, *_foreign_vocabulary(dataset.vocabulary(), notes)]
    context.warnings.extend(warning for warning in warnings if warning not in context.warnings)


def _foreign_vocabulary(vocabulary: frozenset[Predicate], notes: Notes) -> list[str]:
    """A warning if the data uses none of the ontology's names, which is nearly always a mistyped namespace."""
    used = {predicate.name for predicate in vocabulary if not predicate.name.startswith((OWL, RDF, RDFS))}
    if not used or not notes.signature or any(predicate.name in used for predicate in notes.signature):
        return []
    known = {predicate.name for predicate in notes.signature}
    shared = {local_name(iri) for iri in used} & {local_name(iri) for iri in known}
    theirs, ours = (
        Counter(namespace(iri) for iri in sorted(side) if not shared or local_name(iri) in shared).most_common(1)[0][0]
        for side in (used, known)
    )
    return [f"the data uses none of the ontology's classes and properties: it has <{theirs}>; did you mean <{ours}>?"]
