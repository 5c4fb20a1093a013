"""The report: what was read, what was left out and why, and the guarantee of each predicate."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import Any

from owl2dl import __version__
from owl2dl.account import check_account, warnings_of
from owl2dl.context import Context
from owl2dl.ddlog.guarantee import Guarantee
from owl2dl.ddlog.program import Cause, Check
from owl2dl.lookup import find_predicates
from owl2dl.notes import Gap, Notes, Reason, Sources
from owl2dl.pipeline import Stages
from owl2dl.signature import Kind, Predicate

FORMAT = 1


@dataclass(frozen=True)
class Contents:
    """What a report is made from. The summary reads this, and so spells out no predicate that it does not show."""

    guarantee: Guarantee
    notes: Notes
    check: Check | None
    """That of a program which was compiled, and not run."""
    details: Mapping[str, Any]

    @cached_property
    def gaps(self) -> dict[Gap, int]:
        """Those that cost something, each with the number of predicates that it affects."""
        affected = Counter(chain.from_iterable(self.guarantee.inexact.values()))
        hiding = not self.guarantee.finds_every_clash
        gaps = dict.fromkeys([*self.notes.gaps, *affected])
        return {gap: affected[gap] for gap in gaps if affected[gap] or (hiding and gap.hides_clashes)}

    @cached_property
    def total(self) -> int:
        return sum(predicate.kind is not Kind.RELATION for predicate in self.notes.signature)

    @cached_property
    def exact(self) -> int:
        inexact = self.guarantee.inexact
        return sum(one.kind is not Kind.RELATION and one not in inexact for one in self.notes.signature)

    @cached_property
    def conditional(self) -> frozenset[Predicate]:
        """The predicates that are exact unless the data does one of the check's conditions."""
        named = self.check.conditional if self.check else ()
        return frozenset(one for one in named if one in self.guarantee.inexact and one.kind is not Kind.RELATION)

    @property
    def is_exact_as_asked(self) -> bool:
        """Exact, but for the predicates that `--query` left out."""
        return self.guarantee.exact or {gap.reason for gap in self.gaps} == {Reason.NOT_QUERIED}

    def positions(self, sources: Sources) -> list[int]:
        """Of those sources that are axioms."""
        return sorted(position for position in sources if position < len(self.notes.axioms))


@dataclass(frozen=True, repr=False)
class Report:
    """Every fact of a result is entailed. The report says whether every entailed fact is in the result."""

    _contents: Contents = field(repr=False)
    consistent: bool | None
    """True or False where that was proved."""

    def __repr__(self) -> str:
        contents = self._contents
        return f"<Report: exact for {contents.exact:,} of {contents.total:,} predicates, consistent={self.consistent}>"

    @property
    def exact(self) -> bool:
        """Every predicate is exact, and every inconsistency is found."""
        return self._contents.guarantee.exact

    @property
    def warnings(self) -> list[str]:
        return list(self._contents.details["warnings"])

    def is_exact(self, name: str) -> bool:
        """Whether the class or property with this IRI, prefixed name or label is exact."""
        return self._contents.guarantee.inexact.keys().isdisjoint(find_predicates([name], self._contents.notes))

    def to_dict(self) -> dict[str, Any]:
        """What `--report` writes."""
        contents = self._contents
        notes, check = contents.notes, contents.check
        return {
            "format": FORMAT,
            "version": __version__,
            "ontology": notes.title,
            "exact": self.exact,
            "consistent": self.consistent,
            "finds_every_inconsistency": contents.guarantee.finds_every_clash,
            "exact_predicates": contents.exact,
            "conditional_predicates": len(contents.conditional),
            "conditions": [self._cause(one) for one in check.conditions] if check and contents.conditional else [],
            "outputs_unsure": check is not None,
            "causes": [self._cause(one) for one in check.causes] if check else [],
            "assumptions": list(notes.assumptions),
            **contents.details,
            "gaps": [self._gap(gap, count) for gap, count in contents.gaps.items()],
            "predicates": [self._predicate(p) for p in notes.signature if p.kind is not Kind.RELATION],
        }

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), indent=1, ensure_ascii=False) + "\n"

    def _axioms(self, sources: Sources) -> list[str]:
        return [self._contents.notes.axioms[position] for position in self._contents.positions(sources)]

    def _gap(self, gap: Gap, count: int) -> dict[str, Any]:
        axioms = self._axioms(gap.sources)
        return {"reason": gap.reason.value, "detail": gap.detail, "predicates": count, "axioms": axioms}

    def _cause(self, cause: Cause) -> dict[str, Any]:
        return {"iri": cause.name[1:-1], "text": f"the data {cause.text}", "axioms": self._axioms(cause.sources)}

    def _predicate(self, predicate: Predicate) -> dict[str, Any]:
        contents = self._contents
        entry: dict[str, Any] = {"iri": predicate.name, "kind": predicate.kind.value, "guarantee": "exact"}
        if label := contents.notes.labels.get(predicate.name):
            entry["label"] = label
        if gaps := contents.guarantee.inexact.get(predicate):
            entry |= {"guarantee": "sound", "reasons": sorted({gap.reason.value for gap in gaps})}
            if predicate in contents.conditional:
                entry["conditional"] = True
        return entry


def contents_of(report: Report) -> Contents:
    return report._contents


def make_report(
    stages: Stages,
    context: Context,
    notes: Notes,
    guarantee: Guarantee,
    consistent: bool | None = None,
    *,
    check: Check | None = None,
    **extra: Any,
) -> Report:
    ontology, rewriting = stages.ontology, stages.rewriting
    if ontology and consistent is not False:
        check_account(ontology, context.options, notes, guarantee)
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
    return Report(Contents(guarantee, notes, check, details), consistent)
