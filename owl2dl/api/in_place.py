"""What the drop-ins share: one run whose facts and hierarchies are at hand, and a word on what may be missing."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple

from owl2dl.api.arguments import loaded, open_dataset
from owl2dl.api.results import InconsistentError
from owl2dl.report import Report

if TYPE_CHECKING:
    from owl2dl.run.hierarchy.result import Hierarchy
    from owl2dl.run.result import Materialisation


class Found(NamedTuple):
    facts: Materialisation
    hierarchies: tuple[Hierarchy, ...]
    """Of the classes and of the properties, if they were asked for."""
    report: Report
    doubts: list[str]


@contextmanager
def reasoning(ontology: Any, data: Sequence[Any], options: Mapping[str, Any], *, schema: bool) -> Iterator[Found]:
    """Raises InconsistentError."""
    from owl2dl.commands.classify.hierarchies import class_hierarchy, compile_whole, property_hierarchy
    from owl2dl.commands.materialise import materialise_on

    stages, context = loaded(ontology, options, runs=True)
    with open_dataset(data, context) as dataset:
        facts, report, stages = materialise_on(stages, dataset, context)
        if report.consistent is False:
            raise InconsistentError(report)
        hierarchies: tuple[Hierarchy, ...] = ()
        if schema:
            stages = compile_whole(stages, context)
            hierarchies = class_hierarchy(stages, context), property_hierarchy(stages, context)
        doubts = report.warnings
        if not report.exact:
            reasons = ", ".join(sorted({gap["reason"] for gap in report.to_dict()["gaps"]}))
            doubts.append(f"every added fact is entailed, but some may be missing ({reasons}); see the returned report")
        elif any(not one.guarantee.exact or (one.reads_individuals and data) for one in hierarchies):
            doubts.append("every added link between classes or properties is entailed, but some may be missing")
        yield Found(facts, hierarchies, report, doubts)


def warn_caller(found: Found) -> Report:
    """Scripts that were written for another reasoner do not look at the report."""
    for doubt in found.doubts:
        warnings.warn(f"owl2dl: {doubt}", stacklevel=3)
    return found.report
