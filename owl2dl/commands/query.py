"""Queries on the facts of a run, with the ontology's annotations and hierarchies at hand."""

from __future__ import annotations

from functools import cache

from owl2dl.context import Context
from owl2dl.pipeline import Stages
from owl2dl.run.horn.dataset import Dataset
from owl2dl.run.result import Materialisation
from owl2dl.run.sparql.evaluation import Endpoint, prefixes_of
from owl2dl.run.sparql.parser import parse_query
from owl2dl.run.sparql.schema import Links, Schema


def check_prefixes(sparql: str, file: str, stages: Stages, dataset: Dataset) -> None:
    """Raise an error for a prefix that nothing declares, which need not wait for the reasoning."""
    parse_query(sparql, file, prefixes_of(stages.notes, dataset))


def endpoint_of(stages: Stages, result: Materialisation, context: Context) -> Endpoint:
    """Keep it for as long as the facts stay the same: it holds on to what its queries load."""
    options = context.options

    @cache
    def whole() -> Stages:
        from owl2dl.commands.classify.hierarchies import compile_whole

        # A program for closed predicates holds for one dataset only.
        return compile_whole(Stages(stages.ontology, stages.normal) if options.closed else stages, Context(options))

    def links(*, of_classes: bool) -> Links:
        from owl2dl.commands.classify.hierarchies import class_hierarchy, property_hierarchy

        # A query may come long after the run, so it gets a clock of its own.
        hierarchy = (class_hierarchy if of_classes else property_hierarchy)(whole(), Context(options, context.progress))
        data_may_add = bool(options.closed) or (hierarchy.reads_individuals and len(result.store.dataset) > 0)
        return Links(list(hierarchy.triples(direct=False)), hierarchy.guarantee.exact and not data_may_add)

    return Endpoint(result, Schema(stages.ontology, lambda: links(of_classes=True), lambda: links(of_classes=False)))
