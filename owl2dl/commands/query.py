"""Queries on the facts of a run, with the ontology's annotations and hierarchies at hand."""

from __future__ import annotations

from owl2dl.context import Context
from owl2dl.pipeline import Stages
from owl2dl.run.horn.dataset import Dataset
from owl2dl.run.result import Materialisation
from owl2dl.run.sparql.evaluation import Endpoint, prefixes_of
from owl2dl.run.sparql.parser import parse_query
from owl2dl.run.sparql.schema import Schema


def check_prefixes(sparql: str, file: str, stages: Stages, dataset: Dataset) -> None:
    """Raise an error for a prefix that nothing declares, which need not wait for the reasoning."""
    parse_query(sparql, file, prefixes_of(stages.notes, dataset))


def endpoint_of(stages: Stages, result: Materialisation, context: Context) -> Endpoint:
    """Keep it for as long as the facts stay the same: it holds on to what its queries load."""
    return Endpoint(result, Schema(stages.ontology))
