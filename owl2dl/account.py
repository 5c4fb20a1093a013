"""The account of the input: what was not used leaves a gap, and what is taken for granted is stated."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from owl2dl.ddlog.guarantee import Guarantee
from owl2dl.ddlog.named_rules import assume_unique_names
from owl2dl.ddlog.program import Program
from owl2dl.errors import UsageError
from owl2dl.load.model.ontology import Ontology
from owl2dl.normalise.forms import NormalOntology
from owl2dl.notes import Gap, Notes, Reason
from owl2dl.options import Options
from owl2dl.run.rdfs.seeds import is_of_rdfs
from owl2dl.signature import Kind, Predicate
from owl2dl.skolem.clauses import ClauseSet
from owl2dl.values.ill_formed import literal_warnings

UNIQUE_NAMES = "Different names, blank nodes included, denote different individuals."
FOUND_IMPORTS = "The guarantees are about the axioms that were found; the missing imports are ignored."
DATA_VOCABULARY = "The data uses only the classes and properties that the given data files use."


def with_account_of_input(notes: Notes, ontology: Ontology, options: Options) -> Notes:
    if notes.unique_names:
        notes = assuming(notes, UNIQUE_NAMES)
    if ontology.missing_imports and options.ignore_missing_imports:
        notes = assuming(notes, FOUND_IMPORTS)
    return notes.with_gaps(*_unused(ontology, options))


def _unused(ontology: Ontology, options: Options) -> Iterator[Gap]:
    if ontology.missing_imports and not options.ignore_missing_imports:
        detail = "not found: " + ", ".join(f"<{iri}>" for iri in ontology.missing_imports)
        yield Gap(Reason.MISSING_IMPORT, detail, final=True)
    if unread := [one for one in ontology.unread if one.logical and not (options.rdfs and is_of_rdfs(one))]:
        detail = f"{len(unread)} of the statements could not be read as axioms, such as {unread[0].text}"
        kinds = (Kind.OBJECT_PROPERTY, Kind.DATA_PROPERTY)
        properties = frozenset(Predicate(statement.asserts, 2, kind) for statement in unread for kind in kinds)
        yield Gap(Reason.UNREAD_INPUT, detail, writes=properties if all(one.asserts for one in unread) else None)


def check_account(ontology: Ontology, options: Options, notes: Notes, guarantee: Guarantee) -> None:
    """Every report passes here. Whichever route made it, it must not call exact what unused input could add to."""
    if len(notes.axioms) != len(ontology.axioms):
        raise AssertionError(f"the result is about {len(notes.axioms)} axioms, and {len(ontology.axioms)} were read")
    for gap in _unused(ontology, options):
        reached = notes.signature if gap.writes is None else gap.writes.intersection(notes.signature)
        if any(one not in guarantee.inexact for one in reached) or (gap.writes is None and guarantee.exact):
            raise AssertionError(f"the guarantee overlooks a part of the input ({gap.detail})")


def warnings_of(ontology: Ontology | None) -> list[str]:
    if ontology is None:
        return []
    missing = (f"the import <{iri}> was not found" for iri in ontology.missing_imports)
    return [*ontology.warnings, *missing, *literal_warnings(ontology.axioms)]


def under_unique_names(stage: NormalOntology | ClauseSet | Program) -> Program:
    """Only for a hand-written program: what a pass found to be exact need not be so under a new assumption."""
    if not isinstance(stage, Program) or stage.notes.axioms:
        hint = "Start again from the ontology, with --unique-names."
        raise UsageError("this file was compiled without unique names", hint=hint)
    notes = replace(assuming(stage.notes, UNIQUE_NAMES), unique_names=True)
    return Program(tuple(assume_unique_names(stage.rules)), notes)


def assuming(notes: Notes, *assumptions: str) -> Notes:
    return replace(notes, assumptions=notes.assumptions + assumptions)
