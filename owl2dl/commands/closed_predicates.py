"""The route of `--closed` with data at hand: the listed instances enter the ontology, which is then resolved."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from owl2dl.commands.translations import closed_predicates, normal_ontology
from owl2dl.context import Context
from owl2dl.ddlog.program import Program
from owl2dl.lookup import find_predicates, short_name
from owl2dl.pipeline import Stages, to_disjunctive
from owl2dl.rewrite.closed.enumeration import close
from owl2dl.rewrite.closed.listing import Listing
from owl2dl.rewrite.standard_names import with_standard_names
from owl2dl.run.horn.dataset import Dataset
from owl2dl.run.horn.stated import StatedFacts
from owl2dl.run.result import Materialisation
from owl2dl.signature import Predicate

Instances = Mapping[Predicate, list[tuple[str, ...]]]


def resolve_closed(stages: Stages, dataset: Dataset, context: Context, entailed: Instances) -> Stages:
    """The `entailed` instances count as listed."""
    options = context.options
    ontology, closed = normal_ontology(stages, "--closed"), closed_predicates(stages, options)
    notes = with_standard_names(ontology.notes, closed, entailed=options.close_entailed)
    with context.stage("close"):
        stated = StatedFacts(dataset)
        listing = Listing(ontology, lambda name: entailed.get(name) or stated.of(name), stated.individuals())
        closing = close(replace(ontology, notes=notes), closed, listing)
    # Through a closed predicate any axiom can bear on any query, so the queries are only checked for their spelling.
    find_predicates(options.queries, stages.notes)
    unnarrowed = replace(context, options=replace(options, queries=()))
    vocabulary = dataset.vocabulary() | closing.inputs
    resolved = to_disjunctive(Stages(normal=closing.ontology), unnarrowed, vocabulary, on_demand=True)
    # For the same reason, a gap of resolution can reach further than resolution knows.
    gaps = (*(replace(gap, writes=None, reads=None) for gap in resolved.notes.gaps), *closing.gaps)
    program = Program((*resolved.program.rules, *closing.rules), replace(resolved.notes, gaps=gaps))
    return Stages(stages.ontology, ontology, None, program, resolved.saturated, resolved.successors)


def unlisted_instances(stages: Stages, dataset: Dataset, context: Context, result: Materialisation) -> list[str]:
    """After a contradiction, a warning for each closed predicate that has more instances than are listed."""
    listing, warnings = Listing(normal_ontology(stages, "--closed"), StatedFacts(dataset).of, ()), []
    for predicate in sorted(closed_predicates(stages, context.options)):
        if extra := sorted({fact.terms for fact in result.facts(predicate)}.difference(listing.facts(predicate))):
            warnings.append(
                f"{short_name(predicate.name, result.notes)} is closed, but the data does not list {len(extra):,} of "
                f"the instances that follow, such as {' '.join(extra[0])}. --close-entailed counts them as listed."
            )
    return warnings
