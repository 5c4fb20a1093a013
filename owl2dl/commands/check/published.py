"""The tests of Kaminski, Nenov and Cuenca Grau (2014) on one compilation, for `check` and `batch`."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from owl2dl.context import Context
from owl2dl.ddlog.program import Program
from owl2dl.notes import Reason
from owl2dl.pipeline import Stages, to_datalog
from owl2dl.rewrite.equality import without_equality
from owl2dl.rewrite.papers.verdicts import judge, resolution_ends, unfolding_ends

STEPS_PER_METHOD = 150_000
STEPS_PER_RULE = 30
"""Added to each budget, so that merely reading a large program does not use it up."""
METHODS = {
    "linear": "Linear",
    "weakly_linear": "Weakly linear",
    "markable": "Markable",
    "compile_horn": "Compile-Horn ends",
    "compile_horn_restricted": "Compile-Horn-Restricted ends",
    "unfolding": "Unfolding ends",
}


class Outcomes(NamedTuple):
    passes: dict[str, bool]
    """By the keys of METHODS."""
    datalog_predicates: int
    """How many of the ontology's own classes and properties depend on no disjunctive rule."""


def try_published(program: Program, context: Context, *, equality: bool) -> Outcomes:
    """On DD(O), or on those of its rules that do not mention equality."""
    verdicts = judge(program.rules, equality=equality)
    is_horn, steps = bool(verdicts.horn), STEPS_PER_METHOD + STEPS_PER_RULE * len(program.rules)

    def resolves(restricted: bool) -> bool:
        budget = context.budget(steps)
        return is_horn or resolution_ends(program, budget, restricted=restricted, equality=equality)

    passes = {
        "linear": bool(verdicts.linear),
        "weakly_linear": bool(verdicts.weakly_linear),
        "markable": bool(verdicts.markable),
        "compile_horn": resolves(restricted=False),
        "compile_horn_restricted": resolves(restricted=True),
        "unfolding": bool(verdicts.weakly_linear) or unfolding_ends(program, context.budget(steps), equality=equality),
    }
    return Outcomes(passes, len(set(program.notes.signature) - verdicts.disjunctive))


def auto_is_exact(stages: Stages, context: Context, *, equality: bool) -> bool:
    """Whether the rewriting of DD(O) is exact, which is all that the papers' methods promise."""
    program = stages.disjunctive
    assert program
    if not equality and len(rules := without_equality(program.rules)) < len(program.rules):
        simplified = Program(tuple(rules), replace(program.notes, gaps=()))
        stages = to_datalog(Stages(disjunctive=simplified), context.aside(context.options))
    return all(gap.reason is not Reason.NO_REWRITING for gap in stages.notes.gaps)
