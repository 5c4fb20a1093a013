"""The hierarchies in the result of `materialise`: as more triples, and to keep just the most specific types."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from functools import cached_property

from owl2dl.commands.classify.hierarchies import class_hierarchy, compile_whole, property_hierarchy
from owl2dl.commands.running import Run
from owl2dl.context import Context
from owl2dl.notes import Gap, Reason
from owl2dl.report import Report, contents_of
from owl2dl.run.hierarchy.result import VOCABULARY, Hierarchy, Triple
from owl2dl.run.result import Materialisation
from owl2dl.signature import THING, Kind

_DATA_MAY_ADD = Gap(Reason.NOMINAL, "the hierarchy is that of the ontology, and the data may add to it")


def with_hierarchies(run: Run, context: Context, *, schema: bool, direct: bool) -> Run:
    """`schema` adds every link, or with `direct` the direct ones. A name is exact only if its place is exact too."""
    result, report, stages = run
    if result.clash or not (schema or direct):
        return run
    whole = compile_whole(stages, context)
    hierarchies = [class_hierarchy(whole, context)]
    if schema:
        hierarchies.append(property_hierarchy(whole, context))
    inexact = dict(result.guarantee.inexact)
    for hierarchy in hierarchies:
        for name, gaps in hierarchy.guarantee.inexact.items():
            inexact[name] = tuple(dict.fromkeys((*inexact.get(name, ()), *gaps)))
    reads_individuals = any(hierarchy.reads_individuals for hierarchy in hierarchies)
    if context.options.closed or (reads_individuals and len(result.store.dataset)):
        for name in result.notes.signature:
            if any(name.name in hierarchy for hierarchy in hierarchies):
                inexact[name] = (*inexact.get(name, ()), _DATA_MAY_ADD)
    guarantee = replace(result.guarantee, inexact=dict(sorted(inexact.items())))
    shown = _WithHierarchies(
        **{field.name: getattr(result, field.name) for field in fields(Materialisation)},
        added=tuple(link for hierarchy in hierarchies for link in hierarchy.triples(direct=direct)) if schema else (),
        specific=hierarchies[0] if direct else None,
    )
    return Run(shown, Report(replace(contents_of(report), guarantee=guarantee), report.consistent), stages)


@dataclass(frozen=True)
class _WithHierarchies(Materialisation):
    added: tuple[Triple, ...] = ()
    specific: Hierarchy | None = None
    """If given, a type is left out where the individual has one below it."""

    def select(self, new_only: bool) -> str:
        select = super().select(new_only)
        if self.specific:
            select = f"SELECT * FROM ({select}) ANTI JOIN {self._general} USING (s, p, o)"
        return f"{select} UNION ALL SELECT * FROM {self._links}" if self.added else select

    @cached_property
    def _links(self) -> str:
        self._define("link", self.added)
        self.store.database.define("new_link", f"SELECT * FROM link EXCEPT ({super().select(new_only=False)})")
        return "new_link"

    @cached_property
    def _general(self) -> str:
        hierarchy, below = self.specific, VOCABULARY[Kind.CLASS].below
        assert hierarchy
        parents = ((name, hierarchy.parents(name) or [THING.name]) for name in hierarchy.names)
        self._define("parent", ((f"<{name}>", below, f"<{one}>") for name, above in parents for one in above))
        types = f"SELECT * FROM ({super().select(new_only=False)}) WHERE p = {self.store.dataset.encoding.type}"
        general = f"SELECT DISTINCT type.s, type.p, parent.o FROM ({types}) type JOIN parent ON type.o = parent.s"
        self.store.database.define("general", general)
        return "general"

    def _define(self, table: str, triples: Iterable[Triple]) -> None:
        rows = list(triples)
        ids = self.store.dataset.ids(term for triple in rows for term in triple)
        self.store.database.numbers(table, ["s", "p", "o"], ([ids[term] for term in triple] for triple in rows))
