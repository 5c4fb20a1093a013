"""The order of the passes."""

from __future__ import annotations

import gc
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from owl2dl.budget import Budget
from owl2dl.ddlog import on_demand as unnamed
from owl2dl.ddlog import resolve as resolution
from owl2dl.ddlog.named_rules import assume_unique_names
from owl2dl.ddlog.narrowing import narrow_to_data, narrow_to_queries
from owl2dl.ddlog.program import Program
from owl2dl.errors import UsageError
from owl2dl.inputs import Stage, read_stage
from owl2dl.load.bytes.limits import deep_recursion
from owl2dl.load.model.ontology import Ontology
from owl2dl.lookup import find_predicates
from owl2dl.normalise.forms import NormalOntology
from owl2dl.normalise.normalise import normalise
from owl2dl.notes import Gap, Notes, Reason
from owl2dl.options import Options
from owl2dl.rewrite import methods
from owl2dl.rewrite.result import Rewriting
from owl2dl.signature import Kind, Predicate
from owl2dl.skolem.clauses import ClauseSet
from owl2dl.skolem.skolemise import skolemise

STEPS_BEFORE_DEMAND = 60_000
"""With data at hand, saturation stops early, and the rest is found as the data needs it."""

UNIQUE_NAMES = "Different names, blank nodes included, denote different individuals."
FOUND_IMPORTS = "The guarantees are about the axioms that were found; the missing imports are ignored."
DATA_VOCABULARY = "The data uses only the classes and properties that the given data files use."


@dataclass
class Pipeline:
    """One input on its way through the passes. A stage is None if the input started later or stopped earlier."""

    options: Options
    progress: Callable[[str], None] = lambda _: None
    ontology: Ontology | None = None
    normal: NormalOntology | None = None
    clauses: ClauseSet | None = None
    disjunctive: Program | None = None
    rewriting: Rewriting | None = None
    saturated: bool | None = None
    successors: unnamed.Successors | None = None
    seconds: dict[str, float] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    started: float = field(default_factory=time.monotonic)
    alert: Callable[[str], None] = lambda _: None
    """Shows a warning at once."""

    def load(self, source: Any) -> None:
        with self.stage("load"):
            self._accept(read_stage(source, self.options))
        if self.ontology:
            self.warnings += self.ontology.warnings
            self.warnings += [f"the import <{iri}> was not found" for iri in self.ontology.missing_imports]

    def normalise(self) -> None:
        if self.ontology and not self.normal:
            with self.stage("normalise"):
                normal = normalise(self.ontology, unique_names=self.options.unique_names)
                self.normal = replace(normal, notes=self._with_account_of_input(self.ontology, normal.notes))

    def skolemise(self) -> None:
        self.normalise()
        if self.normal and not self.clauses:
            with self.stage("skolem"):
                self.clauses = skolemise(self.normal)

    def resolve(self, vocabulary: frozenset[Predicate] | None = None, *, on_demand: bool = False) -> Program:
        """DD(O), for data of this vocabulary if one is given."""
        self.skolemise()
        if self.clauses and not self.disjunctive:
            with self.stage("ddlog"):
                clauses = self.clauses
                if vocabulary is not None:
                    clauses = narrow_to_data(clauses, vocabulary)
                    clauses = replace(clauses, notes=_assuming(clauses.notes, *[DATA_VOCABULARY][on_demand:]))
                if queries := self.queries():
                    clauses = narrow_to_queries(clauses, queries)
                budget = self.budget(STEPS_BEFORE_DEMAND if on_demand else resolution.DEFAULT_STEPS)
                later = self.budget(unnamed.DEFAULT_STEPS) if on_demand else None
                self.disjunctive, self.saturated, self.successors = resolution.resolve(clauses, budget, on_demand=later)
        assert self.disjunctive
        return self.disjunctive

    def rewrite(self, vocabulary: frozenset[Predicate] | None = None) -> Program:
        program = self.resolve(vocabulary)
        if not self.rewriting:
            with self.stage("rewrite"):
                self.rewriting = methods.rewrite(
                    program,
                    method=self.options.method,
                    budget=self.budget(methods.DEFAULT_STEPS),
                    queries=self.queries() or None,
                    bounds=self.options.bounds,
                )
        return self.rewriting.program

    @property
    def notes(self) -> Notes:
        """Those of the latest stage."""
        self.normalise()
        latest = (self.rewriting and self.rewriting.program) or self.disjunctive or self.clauses or self.normal
        assert latest
        return latest.notes

    def warn(self, text: str) -> None:
        """For what the user should know before the work starts."""
        self.warnings.append(text)
        self.alert(text)

    def queries(self) -> frozenset[Predicate]:
        return find_predicates(self.options.queries, self.notes)

    def budget(self, steps: int) -> Budget:
        timeout = self.options.timeout
        return Budget(int(steps * self.options.effort), None if timeout is None else self.started + timeout)

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        """Time a stage. Passes make millions of small objects and few cycles, so collecting would only cost."""
        self.progress(name)
        start, collecting = time.monotonic(), gc.isenabled()
        gc.disable()
        try:
            with deep_recursion():
                yield
        finally:
            if collecting:
                gc.enable()
            self.seconds[name] = self.seconds.get(name, 0) + time.monotonic() - start

    def _accept(self, stage: Stage) -> None:
        if isinstance(stage, Ontology):
            self.ontology = stage
            return
        if self.options.unique_names and not stage.notes.unique_names:
            # What an earlier pass found to be exact need not be so under a new assumption.
            if not isinstance(stage, Program) or stage.notes.axioms:
                hint = "Start again from the ontology, with --unique-names."
                raise UsageError("this file was compiled without unique names", hint=hint)
            notes = replace(_assuming(stage.notes, UNIQUE_NAMES), unique_names=True)
            stage = Program(tuple(assume_unique_names(stage.rules)), notes)
        if isinstance(stage, NormalOntology):
            self.normal = stage
        elif isinstance(stage, ClauseSet):
            self.clauses = stage
        else:
            self.disjunctive = stage

    def _with_account_of_input(self, ontology: Ontology, notes: Notes) -> Notes:
        notes = _assuming(notes, *[UNIQUE_NAMES][: notes.unique_names])
        if ontology.missing_imports and self.options.ignore_missing_imports:
            notes = _assuming(notes, FOUND_IMPORTS)
        elif ontology.missing_imports:
            detail = "not found: " + ", ".join(f"<{iri}>" for iri in ontology.missing_imports)
            notes = notes.with_gaps(Gap(Reason.MISSING_IMPORT, detail, final=True))
        if unread := [statement for statement in ontology.unread if statement.logical]:
            detail = f"{len(unread)} of the statements could not be read as axioms, such as {unread[0].text}"
            properties = frozenset(Predicate(statement.asserts, 2, Kind.OBJECT_PROPERTY) for statement in unread)
            writes = properties if all(statement.asserts for statement in unread) else None
            notes = notes.with_gaps(Gap(Reason.UNREAD_INPUT, detail, writes=writes))
        return notes


def _assuming(notes: Notes, *assumptions: str) -> Notes:
    return replace(notes, assumptions=notes.assumptions + assumptions)
