"""The report: what was read, what was left out and why, and the guarantee of each predicate."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from owl2dl import __version__
from owl2dl.account import warnings_of
from owl2dl.context import Context
from owl2dl.ddlog.guarantee import Guarantee
from owl2dl.lookup import find_predicates
from owl2dl.notes import Gap, Notes
from owl2dl.pipeline import Stages
from owl2dl.signature import Kind, Predicate

FORMAT = 1


@dataclass(frozen=True)
class Report:
    """Every fact of a result is entailed. The report says whether every entailed fact is in the result."""

    _guarantee: Guarantee = field(repr=False)
    _notes: Notes = field(repr=False)
    consistent: bool | None
    """True or False where that was proved."""
    _details: Mapping[str, Any] = field(repr=False)

    @property
    def exact(self) -> bool:
        """Every predicate is exact, and every inconsistency is found."""
        return self._guarantee.exact

    @property
    def warnings(self) -> list[str]:
        return list(self._details["warnings"])

    def is_exact(self, name: str) -> bool:
        """Whether the class or property with this IRI, prefixed name or label is exact."""
        return self._guarantee.inexact.keys().isdisjoint(find_predicates([name], self._notes))

    def to_dict(self) -> dict[str, Any]:
        """What `--report` writes."""
        notes, inexact = self._notes, self._guarantee.inexact
        gaps = dict.fromkeys([*notes.gaps, *(gap for gaps in inexact.values() for gap in gaps)])
        affected = dict.fromkeys(gaps, 0)
        for predicate_gaps in inexact.values():
            for gap in predicate_gaps:
                affected[gap] += 1
        hiding = not self._guarantee.finds_every_clash
        return {
            "format": FORMAT,
            "version": __version__,
            "ontology": notes.title,
            "exact": self.exact,
            "consistent": self.consistent,
            "finds_every_inconsistency": not hiding,
            "assumptions": list(notes.assumptions),
            **self._details,
            "gaps": [
                self._gap(gap, count) for gap, count in affected.items() if count or (hiding and gap.hides_clashes)
            ],
            "predicates": [self._predicate(p) for p in notes.signature if p.kind is not Kind.RELATION],
        }

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), indent=1, ensure_ascii=False) + "\n"

    def _gap(self, gap: Gap, count: int) -> dict[str, Any]:
        axioms = self._notes.axioms
        named = [axioms[position] for position in sorted(gap.sources) if position < len(axioms)]
        return {"reason": gap.reason.value, "detail": gap.detail, "predicates": count, "axioms": named}

    def _predicate(self, predicate: Predicate) -> dict[str, Any]:
        entry: dict[str, Any] = {"iri": predicate.name, "kind": predicate.kind.value, "guarantee": "exact"}
        if label := self._notes.labels.get(predicate.name):
            entry["label"] = label
        if gaps := self._guarantee.inexact.get(predicate):
            entry |= {"guarantee": "sound", "reasons": sorted({gap.reason.value for gap in gaps})}
        return entry


def make_report(
    stages: Stages, context: Context, notes: Notes, guarantee: Guarantee, consistent: bool | None = None, **extra: Any
) -> Report:
    ontology, rewriting = stages.ontology, stages.rewriting
    sizes = {
        "axioms": len(notes.axioms),
        "normal_axioms": stages.normal and len(stages.normal.axioms),
        "clauses": stages.clauses and len(stages.clauses.clauses),
        "disjunctive_program": stages.disjunctive and len(stages.disjunctive.rules),
        "datalog_program": rewriting and len(rewriting.program.rules),
    }
    details = {
        "documents": [{"name": d.name, "syntax": d.syntax, "axioms": d.axioms} for d in ontology.documents]
        if ontology
        else [],
        "missing_imports": list(ontology.missing_imports) if ontology else [],
        "unread": [
            {"file": one.file, "text": one.text, "cause": one.cause, "logical": one.logical}
            for one in (ontology.unread if ontology else ())
        ],
        "warnings": [*warnings_of(ontology), *context.warnings],
        "sizes": sizes,
        "saturated": stages.saturated,
        "groups": [
            {"method": group.method, "open_predicates": len(group.open_predicates)}
            for group in (rewriting.groups if rewriting else ())
        ],
        "seconds": {stage: round(seconds, 3) for stage, seconds in context.seconds.items()},
        **extra,
    }
    return Report(guarantee, notes, consistent, details)
