"""Checking existential rules on a small dataset."""

from __future__ import annotations

from pathlib import Path

from owl2dl.account import warnings_of
from owl2dl.commands.translations import translate_to_existential_rules
from owl2dl.context import Context
from owl2dl.errors import LimitError, UsageError
from owl2dl.inputs import stage_in
from owl2dl.load.bytes.sources import open_source
from owl2dl.pipeline import load
from owl2dl.rewrite.polynomial.existential import RuleSet
from owl2dl.rewrite.polynomial.existential_text import STAGE, parse_rules
from owl2dl.run.chase import DEFAULT_STEPS, OutOfSteps, certain_facts
from owl2dl.run.horn.dataset import Dataset, Triple
from owl2dl.run.horn.stated import StatedFacts
from owl2dl.run.result import as_triple
from owl2dl.signature import THING
from owl2dl.skolem.clauses import Atom

MOST_PRACTICAL = 20_000
"""Rules times pairs of individuals: the rules compare the classes of every pair."""


def read_rules(source: Path, context: Context) -> RuleSet:
    """The rules in the file, or those for the ontology in it."""
    if stage_in(source) != STAGE:
        stages = load([source], context)
        context.warnings.extend(warnings_of(stages.ontology))
        return translate_to_existential_rules(stages, context)
    rule_set = parse_rules(open_source(source).text, source)
    if context.options.unique_names and not rule_set.notes.unique_names:
        hint = "Start again from the ontology, with --unique-names."
        raise UsageError("this file was compiled without unique names", hint=hint)
    return rule_set


def chase_on(rule_set: RuleSet, dataset: Dataset, context: Context) -> list[Triple] | None:
    """The stated and entailed triples, or None if the data is inconsistent with the rules."""
    context.warnings.extend(dataset.warnings)
    stated = StatedFacts(dataset)
    individuals = stated.individuals()
    if len(rule_set.rules) * max(len(individuals), 5) ** 2 > MOST_PRACTICAL:
        context.warn(
            f"with {len(rule_set.rules):,} rules and {len(individuals):,} individuals in the data, the chase may not "
            "finish in any practical time. `owl2dl materialise` takes the ontology itself."
        )
    facts = [Atom(THING, (term,)) for term in individuals]
    facts += (Atom(name, terms) for name in sorted(dataset.vocabulary()) for terms in stated.of(name))
    with context.stage("chase"):
        try:
            certain = certain_facts(rule_set, facts, context.budget(DEFAULT_STEPS))
        except OutOfSteps:
            hint = "It is a checker for small inputs. Raise --effort or --timeout, or use `owl2dl materialise`."
            raise LimitError("the chase did not finish within its budget", hint=hint) from None
    return None if certain is None else sorted({*dataset.triples(), *map(as_triple, certain)})
