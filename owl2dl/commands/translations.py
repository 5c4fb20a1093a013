"""The polynomial translations: routes from the normal axioms straight to a disjunctive program."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from owl2dl.context import Context
from owl2dl.errors import LimitError, UnsupportedError, UsageError
from owl2dl.lookup import find_predicates, short_name
from owl2dl.normalise.forms import NormalOntology
from owl2dl.options import Options
from owl2dl.pipeline import Stages
from owl2dl.signature import Kind, Predicate

if TYPE_CHECKING:
    from owl2dl.rewrite.polynomial.existential import RuleSet
    from owl2dl.rewrite.polynomial.losing_types import Game

TYPE_GAME, POLYNOMIAL_DATALOG, EXISTENTIAL_RULES = METHODS = "type-game", "polynomial-datalog", "existential-rules"
WIDEST_PRACTICAL = 16
"""Bits in a type. Each one more doubles the time and memory that grounding takes."""
MOST_TERMS = 20_000_000


def chosen_translation(options: Options, *, compiling: bool) -> str | None:
    """The translation that the options ask for, if any. Raises UsageError for a wrong method or a bad combination."""
    if options.method != "auto":
        _check_method(options.method)
    if options.closed and options.method not in ("auto", TYPE_GAME):
        raise UsageError(f"the method {options.method} cannot close predicates", hint="Leave out --method.")
    if options.close_entailed and (compiling or not options.closed):
        raise UsageError("--close-entailed needs --closed, and data", hint="Use both with materialise or query.")
    method = TYPE_GAME if options.closed and compiling else options.method
    if method in METHODS and options.bounds:
        raise UsageError(f"--bounds needs a datalog program, and {method} gives a disjunctive one")
    return method if method in METHODS else None


def _check_method(method: str) -> None:
    from owl2dl.rewrite import methods

    if method not in (known := (*methods.METHODS, *METHODS)):
        raise UsageError(f"there is no method called {method}", hint=f"The methods are {', '.join(known)}.")


def check_target(options: Options, method: str, target: str) -> None:
    if method == EXISTENTIAL_RULES and target != "text":
        hint = f"Use --target text, which `owl2dl chase` runs; or --method {POLYNOMIAL_DATALOG} --target clingo."
        raise UnsupportedError(f"the {target} target cannot express disjunctive existential rules", hint=hint)
    if target not in ("clingo", "text"):
        needs = "--closed needs disjunction and negation" if options.closed else f"{method} needs disjunction"
        hint = "Use --target clingo to run the program, or --target text to read it; or use `owl2dl materialise`."
        raise UnsupportedError(f"{needs}, which the {target} target cannot express", hint=hint)


def translate(stages: Stages, context: Context, method: str) -> Stages:
    """The program of type-game or polynomial-datalog takes the place of DD(O)."""
    from owl2dl.rewrite.polynomial.datalog import polynomial_datalog
    from owl2dl.rewrite.polynomial.type_game import type_game

    ontology, review = normal_ontology(stages, f"the method {method}"), partial(_review, context, method)
    closed = closed_predicates(stages, context.options)
    with context.stage("translate"):
        program = type_game(ontology, closed, review) if method == TYPE_GAME else polynomial_datalog(ontology, review)
    return Stages(stages.ontology, ontology, disjunctive=program)


def translate_to_existential_rules(stages: Stages, context: Context) -> RuleSet:
    from owl2dl.rewrite.polynomial.existential import existential_rules

    ontology = normal_ontology(stages, f"the method {EXISTENTIAL_RULES}")
    with context.stage("translate"):
        return existential_rules(ontology)


def closed_predicates(stages: Stages, options: Options) -> frozenset[Predicate]:
    closed = find_predicates(options.closed, stages.notes)
    for predicate in sorted(closed):
        if predicate.kind not in (Kind.CLASS, Kind.OBJECT_PROPERTY):
            name = short_name(predicate.name, stages.notes)
            raise UnsupportedError(
                f"{name} is a data property", hint="Only classes and object properties can be closed."
            )
    return closed


def translation_to_run(options: Options, *, datalog_only: bool) -> str | None:
    """As `chosen_translation`, and refuses what the engine cannot run."""
    method, closed = chosen_translation(options, compiling=False), options.closed
    if datalog_only and (method or closed):
        cause = f"{'--closed' if closed else method} gives no datalog program"
        raise UsageError(cause, hint="Leave out --datalog-only.")
    if method == EXISTENTIAL_RULES:
        raise UnsupportedError("the engine cannot run existential rules", hint="Use `owl2dl chase`, on small inputs.")
    if method and closed:
        hint = "Leave out --method, or run the program of `owl2dl compile --target clingo`."
        raise UnsupportedError(f"with --closed, {method} needs negation, which the engine lacks", hint=hint)
    return method


def normal_ontology(stages: Stages, asker: str) -> NormalOntology:
    if stages.normal is None:
        raise UsageError(f"{asker} needs an ontology, and this file holds a later stage", hint="Give the ontology.")
    return stages.normal


def _review(context: Context, method: str, game: Game) -> None:
    instead = "`owl2dl materialise --closed`" if context.options.closed else "The default method"
    hint = f"{instead} does not enumerate types."
    if game.size > MOST_TERMS * context.options.effort:
        cause = f"{method} would write about {game.size:,} terms, for a program that enumerates 2^{game.width} types"
        raise LimitError(cause, hint=f"{hint} To write this program anyway, raise --effort.")
    if game.width > WIDEST_PRACTICAL:
        context.warn(
            f"the program of {method} enumerates 2^{game.width} types when it runs, and past "
            f"2^{WIDEST_PRACTICAL} it may not finish in any practical time. {hint}"
        )
