"""The order of the passes.

    files ─ load ─ normalise ─ skolemise ─ resolve ─ rewrite ─ a datalog program, to emit or to run

Each function takes the `Stages` so far and returns them with more added. An input may enter at any stage, and a
function starts from the latest one that is there. So stages that were compiled once can be run on many datasets.

>>> from owl2dl.load.loader import load_text
>>> ontology, context = load_text("Prefix(:=<urn:>) Ontology(SubClassOf(:Cat :Pet))"), Context()
>>> rule = to_datalog(load([ontology], context), context).program.rules[0]
>>> rule.body[0].predicate.name, rule.head[0].predicate.name, list(context.seconds)
('urn:Cat', 'urn:Pet', ['load', 'normalise', 'skolem', 'ddlog', 'rewrite'])
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from owl2dl.account import DATA_VOCABULARY, assuming, under_unique_names, with_account_of_input
from owl2dl.context import Context
from owl2dl.ddlog import on_demand as unnamed
from owl2dl.ddlog import resolve as resolution
from owl2dl.ddlog.narrowing import narrow_to_data, narrow_to_queries
from owl2dl.ddlog.program import Program
from owl2dl.files import check_outputs
from owl2dl.inputs import Stage, files_behind, read_stage
from owl2dl.load.model.ontology import Ontology
from owl2dl.lookup import find_predicates
from owl2dl.normalise.forms import NormalOntology
from owl2dl.normalise.normalise import normalise
from owl2dl.notes import Notes
from owl2dl.rewrite.result import Rewriting
from owl2dl.signature import Predicate
from owl2dl.skolem.clauses import ClauseSet
from owl2dl.skolem.skolemise import skolemise

if TYPE_CHECKING:
    from owl2dl.run.horn.dataset import Dataset

Vocabulary = frozenset[Predicate]
"""The classes and properties that some data uses."""


@dataclass(frozen=True, slots=True)
class Stages:
    """The result of each pass on one input: None if the input entered later, or has not come so far."""

    ontology: Ontology | None = None
    normal: NormalOntology | None = None
    clauses: ClauseSet | None = None
    disjunctive: Program | None = None
    saturated: bool | None = None
    successors: unnamed.Successors | None = None
    rewriting: Rewriting | None = None

    @property
    def program(self) -> Program:
        """The datalog program, or before rewriting the disjunctive one."""
        latest = self.rewriting.program if self.rewriting else self.disjunctive
        assert latest
        return latest

    @property
    def notes(self) -> Notes:
        """Those of the latest stage."""
        latest = self.program if self.disjunctive else self.clauses or self.normal
        assert latest
        return latest.notes


def load(sources: Sequence[Any], context: Context) -> Stages:
    """Read the sources as one input, and `enter` it."""
    with context.stage("load"):
        stage = read_stage(sources, context.options)
    if isinstance(stage, Ontology):
        check_outputs(context.options.outputs, files_behind(stage))
    return enter(stage, context)


def enter(stage: Stage, context: Context) -> Stages:
    """The first stages of an input. An ontology is normalised at once, since that gives it its notes."""
    options = context.options
    if isinstance(stage, Ontology):
        with context.stage("normalise"):
            normal = normalise(stage, unique_names=options.unique_names)
            return Stages(stage, replace(normal, notes=with_account_of_input(normal.notes, stage, options)))
    if options.unique_names and not stage.notes.unique_names:
        stage = under_unique_names(stage)
    if isinstance(stage, NormalOntology):
        return Stages(normal=stage)
    if isinstance(stage, ClauseSet):
        return Stages(clauses=stage)
    return Stages(disjunctive=stage)


def with_data(stages: Stages, dataset: Dataset, context: Context) -> Stages:
    """Make one input of the two, before the dataset's vocabulary is read.

    Stages that are compiled already are kept, unless the data has new axioms. Without an ontology, those leave a gap.
    """
    from owl2dl.run.horn.audit import audit
    from owl2dl.run.horn.one_input import merge

    if (ontology := stages.ontology) and not dataset.is_merged:
        with context.stage("load"):
            options = context.options
            merged = merge(ontology, dataset, catalog=options.catalog, fetch_imports=options.fetch_imports)
        if merged is not ontology:
            check_outputs(options.outputs, files_behind(merged))
            serves = stages.disjunctive and merged.says_the_same(ontology)
            stages = replace(stages, ontology=merged) if serves else enter(merged, context)
    with context.stage("data"):
        account = audit(dataset, stages.notes)
    warnings = account.warnings if context.options.rdfs else account.warnings + account.unknown
    context.warnings.extend(warning for warning in warnings if warning not in context.warnings)
    return stages


def to_clauses(stages: Stages, context: Context) -> Stages:
    if stages.clauses or not stages.normal:
        return stages
    with context.stage("skolem"):
        return replace(stages, clauses=skolemise(stages.normal))


def to_disjunctive(
    stages: Stages, context: Context, vocabulary: Vocabulary | None = None, *, on_demand: bool = False
) -> Stages:
    """DD(O), for data of this vocabulary if one is given. `on_demand` is for data at hand, and stops early."""
    if stages.disjunctive:
        return stages
    stages = to_clauses(stages, context)
    clauses = stages.clauses
    assert clauses
    with context.stage("ddlog"):
        if vocabulary is not None:
            clauses = narrow_to_data(clauses, vocabulary)
            if not on_demand:
                clauses = replace(clauses, notes=assuming(clauses.notes, DATA_VOCABULARY))
        if queries := find_predicates(context.options.queries, stages.notes):
            clauses = narrow_to_queries(clauses, queries)
        budget = context.budget(resolution.steps_for(clauses, on_demand=on_demand))
        later = context.budget(unnamed.DEFAULT_STEPS) if on_demand else None
        program, saturated, successors = resolution.resolve(clauses, budget, on_demand=later)
    return replace(stages, disjunctive=program, saturated=saturated, successors=successors)


def to_datalog(stages: Stages, context: Context, vocabulary: Vocabulary | None = None) -> Stages:
    if stages.rewriting:
        return stages
    # Finding exact answers needs no rewriting, and starts sooner without this import.
    from owl2dl.rewrite import methods

    stages, options = to_disjunctive(stages, context, vocabulary), context.options
    with context.stage("rewrite"):
        rewriting = methods.rewrite(
            stages.program,
            method=options.method,
            budget=context.budget(methods.DEFAULT_STEPS),
            queries=find_predicates(options.queries, stages.notes) or None,
            bounds=options.bounds,
            check=options.check,
        )
    return replace(stages, rewriting=rewriting)
