"""The figures of one ontology. All are counts, and so the same in every run."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from owl2dl.commands.check.advice import score_of
from owl2dl.commands.check.logic import logic_of
from owl2dl.commands.check.published import auto_is_exact, try_published
from owl2dl.context import Context
from owl2dl.errors import UsageError
from owl2dl.options import Options
from owl2dl.pipeline import enter, load, to_clauses, to_datalog, to_disjunctive
from owl2dl.rewrite.papers.verdicts import is_rl_with_union, is_simple
from owl2dl.signature import SAME

WITHOUT_EQUALITY = "_without_equality"


def measure(path: Path, options: Options, *, papers: bool) -> Iterator[dict[str, Any]]:
    """A few figures after each step, so that a limit loses only those of the later steps."""
    context = Context(replace(options, check=False))
    stages = to_clauses(load([path], context), context)
    if (ontology := stages.ontology) is None:
        raise UsageError("this is a compiled file, not an ontology", file=path)
    assert stages.normal and stages.clauses
    normal, clauses = stages.normal, stages.clauses.clauses
    predicates, is_horn = len(stages.notes.signature), all(clause.is_horn for clause in clauses)
    yield {
        "documents": [document.name for document in ontology.documents],
        "missing_imports": len(ontology.missing_imports),
        "axioms": len(ontology.axioms),
        "predicates": predicates,
        "logic": logic_of(ontology.axioms),
        "horn": is_horn,
    }
    stages = to_disjunctive(stages, context)
    disjunctive = stages.program
    yield {"dd_rules": len(disjunctive.rules), "dd_computed": bool(stages.saturated)}
    stages = to_datalog(stages, context)
    score, program = score_of(stages.program), stages.program
    is_exact = score == (predicates, True)
    reasons = sorted({gap.reason.value for gap in program.notes.gaps}) if not is_exact else []
    yield {
        "rules": len(program.rules),
        "exact": is_exact,
        "exact_predicates": score.exact,
        "reasons": " ".join(reasons),
    }
    if not is_exact or any(atom.predicate == SAME for clause in clauses for atom in clause.head):
        unique = Context(replace(context.options, unique_names=True))
        score = score_of(to_datalog(enter(ontology, unique), unique).program)
    yield {"exact_predicates_with_unique_names": score.exact}
    if not papers or is_horn:
        return
    with context.stage("papers"):
        yield {"rl_with_disjunction": bool(is_rl_with_union(normal)), "simple": bool(is_simple(normal, clauses))}
        for equality, suffix in ((True, ""), (False, WITHOUT_EQUALITY)) if stages.saturated else ():
            passes, datalog_predicates = try_published(disjunctive, context, equality=equality)
            totals = {"any_published": any(passes.values()), "auto": auto_is_exact(stages, context, equality=equality)}
            figures = {**passes, **totals, "datalog_predicates": datalog_predicates}
            yield {key + suffix: value for key, value in figures.items()}
