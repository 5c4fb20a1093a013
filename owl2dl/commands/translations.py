"""The routes that leave the usual order of the passes: the polynomial translations, and closed predicates."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from owl2dl.ddlog.program import Program
from owl2dl.errors import LimitError, UnsupportedError, UsageError
from owl2dl.lookup import find_predicates, short_name
from owl2dl.normalise.forms import NormalOntology
from owl2dl.pipeline import Pipeline
from owl2dl.rewrite import methods
from owl2dl.signature import Kind, Predicate

if TYPE_CHECKING:
    from owl2dl.rewrite.polynomial.existential import RuleSet
    from owl2dl.rewrite.polynomial.losing_types import Game
    from owl2dl.run.horn.dataset import Dataset
    from owl2dl.run.result import Materialisation

TYPE_GAME, POLYNOMIAL_DATALOG, EXISTENTIAL_RULES = METHODS = "type-game", "polynomial-datalog", "existential-rules"
WIDEST_PRACTICAL = 16
"""Bits in a type. Each one more doubles the time and memory that grounding takes."""
MOST_TERMS = 20_000_000


def chosen_translation(pipeline: Pipeline, *, compiling: bool) -> str | None:
    """The translation that the options ask for, if any. Raises UsageError for a wrong method or a bad combination."""
    options = pipeline.options
    if options.method not in (known := (*methods.METHODS, *METHODS)):
        raise UsageError(f"there is no method called {options.method}", hint=f"The methods are {', '.join(known)}.")
    if options.closed and options.method not in ("auto", TYPE_GAME):
        raise UsageError(f"the method {options.method} cannot close predicates", hint="Leave out --method.")
    if options.close_entailed and (compiling or not options.closed):
        raise UsageError("--close-entailed needs --closed, and data", hint="Use both with materialise or query.")
    method = TYPE_GAME if options.closed and compiling else options.method
    if method in METHODS and options.bounds:
        raise UsageError(f"--bounds needs a datalog program, and {method} gives a disjunctive one")
    return method if method in METHODS else None


def check_target(pipeline: Pipeline, method: str, target: str) -> None:
    if method == EXISTENTIAL_RULES and target != "text":
        hint = f"Use --target text, which `owl2dl chase` runs; or --method {POLYNOMIAL_DATALOG} --target clingo."
        raise UnsupportedError(f"the {target} target cannot express disjunctive existential rules", hint=hint)
    if target not in ("clingo", "text"):
        needs = "--closed needs disjunction and negation" if pipeline.options.closed else f"{method} needs disjunction"
        hint = "Use --target clingo to run the program, or --target text to read it; or use `owl2dl materialise`."
        raise UnsupportedError(f"{needs}, which the {target} target cannot express", hint=hint)


def translate(pipeline: Pipeline, method: str) -> Program:
    """The program of type-game or polynomial-datalog. It takes the place of DD(O) in the pipeline."""
    from owl2dl.rewrite.polynomial.datalog import polynomial_datalog
    from owl2dl.rewrite.polynomial.type_game import type_game

    ontology, review = _normal_ontology(pipeline, f"the method {method}"), partial(_review, pipeline, method)
    closed = closed_predicates(pipeline)
    with pipeline.stage("translate"):
        program = type_game(ontology, closed, review) if method == TYPE_GAME else polynomial_datalog(ontology, review)
    pipeline.disjunctive = program
    return program


def translate_to_existential_rules(pipeline: Pipeline) -> RuleSet:
    from owl2dl.rewrite.polynomial.existential import existential_rules

    ontology = _normal_ontology(pipeline, f"the method {EXISTENTIAL_RULES}")
    with pipeline.stage("translate"):
        return existential_rules(ontology)


def closed_predicates(pipeline: Pipeline) -> frozenset[Predicate]:
    closed = find_predicates(pipeline.options.closed, pipeline.notes)
    for predicate in sorted(closed):
        if predicate.kind not in (Kind.CLASS, Kind.OBJECT_PROPERTY):
            name = short_name(predicate.name, pipeline.notes)
            raise UnsupportedError(
                f"{name} is a data property", hint="Only classes and object properties can be closed."
            )
    return closed


def program_to_run(
    pipeline: Pipeline, dataset: Dataset, vocabulary: frozenset[Predicate], *, datalog_only: bool
) -> Program | None:
    """The disjunctive program that `materialise` runs on this data, or None if that is the usual DD(O)."""
    method, closed = chosen_translation(pipeline, compiling=False), pipeline.options.closed
    if not method and not closed:
        return None
    if datalog_only:
        cause = f"{'--closed' if closed else method} gives no datalog program"
        raise UsageError(cause, hint="Leave out --datalog-only.")
    if method == EXISTENTIAL_RULES:
        raise UnsupportedError("the engine cannot run existential rules", hint="Use `owl2dl chase`, on small inputs.")
    if method and closed:
        hint = "Leave out --method, or run the program of `owl2dl compile --target clingo`."
        raise UnsupportedError(f"with --closed, {method} needs negation, which the engine lacks", hint=hint)
    return translate(pipeline, method) if method else _resolve_closed(pipeline, dataset, vocabulary)


def _resolve_closed(pipeline: Pipeline, dataset: Dataset, vocabulary: frozenset[Predicate]) -> Program:
    from owl2dl.rewrite.closed.enumeration import close
    from owl2dl.rewrite.closed.listing import Listing
    from owl2dl.rewrite.standard_names import with_standard_names
    from owl2dl.run.horn.stated import StatedFacts

    ontology, closed = _normal_ontology(pipeline, "--closed"), closed_predicates(pipeline)
    notes = with_standard_names(ontology.notes, closed, entailed=pipeline.options.close_entailed)
    entailed = _entailed_instances(pipeline, dataset, closed) if pipeline.options.close_entailed else {}
    with pipeline.stage("close"):
        stated = StatedFacts(dataset)
        listing = Listing(ontology, lambda name: entailed.get(name) or stated.of(name), stated.individuals())
        closing = close(replace(ontology, notes=notes), closed, listing)
    # Through a closed predicate any axiom can bear on any query, so nothing is narrowed to the queries.
    pipeline.queries()
    inner = replace(pipeline, options=replace(pipeline.options, queries=()), normal=closing.ontology, clauses=None)
    resolved = inner.resolve(vocabulary | closing.inputs, on_demand=True)
    # For the same reason, a gap of resolution can reach further than resolution knows.
    gaps = (*(replace(gap, writes=None) for gap in resolved.notes.gaps), *closing.gaps)
    pipeline.disjunctive = Program((*resolved.rules, *closing.rules), replace(resolved.notes, gaps=gaps))
    pipeline.saturated, pipeline.successors = inner.saturated, inner.successors
    return pipeline.disjunctive


def _entailed_instances(
    pipeline: Pipeline, dataset: Dataset, closed: frozenset[Predicate]
) -> dict[Predicate, list[tuple[str, ...]]]:
    """The instances that follow with nothing closed. After a contradiction none, and the closed run finds it again."""
    from owl2dl.commands.materialise import materialise_on

    options = replace(pipeline.options, closed=(), close_entailed=False, queries=(), unique_names=True)
    opened = Pipeline(options, pipeline.progress, seconds=pipeline.seconds, started=pipeline.started)
    assert pipeline.normal
    opened.load(pipeline.ontology or replace(pipeline.normal, notes=replace(pipeline.normal.notes, unique_names=True)))
    result, _ = materialise_on(opened, dataset)
    if result.consistent is False:
        return {}
    if unsure := closed.intersection(result.guarantee.inexact):
        # A list with an instance missing would give wrong facts.
        detail = result.guarantee.inexact[min(unsure)][0].detail
        cause = f"some instances of {short_name(min(unsure).name, result.notes)} may not have been found: {detail}"
        raise UnsupportedError(cause, hint="List them all in the data, and leave out --close-entailed.")
    return {predicate: [fact.terms for fact in result.facts(predicate)] for predicate in closed}


def unlisted_instances(pipeline: Pipeline, dataset: Dataset, result: Materialisation) -> list[str]:
    """After a contradiction, a warning for each closed predicate that has more instances than are listed."""
    from owl2dl.rewrite.closed.listing import Listing
    from owl2dl.run.horn.stated import StatedFacts

    if not pipeline.options.closed or pipeline.options.close_entailed or not pipeline.normal:
        return []
    listing, warnings = Listing(pipeline.normal, StatedFacts(dataset).of, ()), []
    for predicate in sorted(closed_predicates(pipeline)):
        if extra := sorted({fact.terms for fact in result.facts(predicate)}.difference(listing.facts(predicate))):
            warnings.append(
                f"{short_name(predicate.name, result.notes)} is closed, but the data does not list {len(extra):,} of "
                f"the instances that follow, such as {' '.join(extra[0])}. --close-entailed counts them as listed."
            )
    return warnings


def _normal_ontology(pipeline: Pipeline, asker: str) -> NormalOntology:
    pipeline.normalise()
    if pipeline.normal is None:
        raise UsageError(f"{asker} needs an ontology, and this file holds a later stage", hint="Give the ontology.")
    return pipeline.normal


def _review(pipeline: Pipeline, method: str, game: Game) -> None:
    instead = "`owl2dl materialise --closed`" if pipeline.options.closed else "The default method"
    hint = f"{instead} does not enumerate types."
    if game.size > MOST_TERMS * pipeline.options.effort:
        cause = f"{method} would write about {game.size:,} terms, for a program that enumerates 2^{game.width} types"
        raise LimitError(cause, hint=f"{hint} To write this program anyway, raise --effort.")
    if game.width > WIDEST_PRACTICAL:
        pipeline.warn(
            f"the program of {method} enumerates 2^{game.width} types when it runs, and past "
            f"2^{WIDEST_PRACTICAL} it may not finish in any practical time. {hint}"
        )
