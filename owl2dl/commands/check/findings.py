"""Checking an ontology: the facts that both the text and the page present."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from owl2dl.commands.check.advice import Advice, Score, advise
from owl2dl.commands.check.logic import logic_of
from owl2dl.commands.check.published import METHODS, try_published
from owl2dl.context import Context
from owl2dl.ddlog.guarantee import Guarantee, guarantee_of
from owl2dl.ddlog.program import Program, Rule
from owl2dl.errors import UsageError
from owl2dl.notes import NO_SOURCES, Gap, Reason
from owl2dl.phrases import counted, listed
from owl2dl.pipeline import Stages, Vocabulary, to_datalog
from owl2dl.report import Report, make_report
from owl2dl.rewrite import obstacles
from owl2dl.rewrite.papers.verdicts import is_rl_with_union, is_simple, judge
from owl2dl.rewrite.result import Rewriting
from owl2dl.signature import SAME, Predicate

_MOST_AXIOMS_DRAWN = 3


class Test(NamedTuple):
    name: str
    passes: bool
    passes_without_equality: bool | None = None


@dataclass(frozen=True)
class Blocker:
    reason: Reason
    detail: str
    predicates: int
    """How many it leaves inexact. Other blockers may affect the same ones."""
    axioms: tuple[int, ...]
    minimal: bool = False
    rules: tuple[Rule, ...] = ()
    """Those to draw."""

    @property
    def heading(self) -> str:
        return f"{self.detail[0].upper()}{self.detail[1:]}"

    @property
    def effect(self) -> str:
        harm = f"Affects {counted(self.predicates, 'predicate')}" if self.predicates else "May hide an inconsistency"
        if not self.minimal:
            is_superset = self.reason is Reason.NO_REWRITING and len(self.axioms) > 1
            return f"{harm} ({self.reason}).{' Fewer axioms than these may be enough to cause it.' * is_superset}"
        enough = "This axiom is" if len(self.axioms) == 1 else f"These {len(self.axioms):,} axioms, and no fewer, are"
        return f"{harm} ({self.reason}). {enough} enough to cause it."


@dataclass(frozen=True)
class Findings:
    report: Report
    logic: str
    tests: list[Test]
    blockers: list[Blocker]
    advice: list[Advice]
    guarantee: Guarantee = field(repr=False)
    disjunctive: Program = field(repr=False)
    rewriting: Rewriting = field(repr=False)
    saturated: bool | None

    @property
    def total(self) -> int:
        return len(self.rewriting.program.notes.signature)

    @property
    def verdict(self) -> str:
        score = Score(self.total - len(self.guarantee.inexact), self.guarantee.finds_every_clash)
        return f"Exact for {self.amount(score)}."

    @property
    def meaning(self) -> str:
        if self.guarantee.exact:
            return "On any data, the rules derive every entailed fact and find every inconsistency."
        missed = ["facts of the inexact predicates"] * bool(self.guarantee.inexact)
        missed += ["an inconsistency"] * (not self.guarantee.finds_every_clash)
        return f"The rules never derive a wrong fact, but they may miss {', or '.join(missed)}."

    def amount(self, score: Score) -> str:
        if score.exact == self.total:
            return f"all {self.total:,} classes and properties"
        return f"{score.exact:,} of {self.total:,} classes and properties ({100 * score.exact // self.total}%)"

    def gain(self, advice: Advice) -> str:
        given = f"Together with {' '.join(advice.given)}, that" if advice.given else "That"
        clashes = advice.score.finds_every_clash and not self.guarantee.finds_every_clash
        return f"{given} makes {self.amount(advice.score)} exact{', and finds every inconsistency' * clashes}."

    @property
    def about_groups(self) -> str:
        counts = Counter(group.method for group in self.rewriting.groups)
        parts = [f"{count:,} rewritten by {method}" for method, count in counts.items() if method]
        parts += [f"{counts[None]:,} with no exact rewriting"] * (None in counts)
        return f"Groups of choices: {listed(parts)}." if parts else ""


def examine(stages: Stages, context: Context, vocabulary: Vocabulary | None, *, with_advice: bool = True) -> Findings:
    if context.options.method == "linearise":
        raise UsageError("linearise gives no datalog program, so there is nothing to check")
    stages = to_datalog(stages, context, vocabulary)
    program = stages.program
    assert stages.disjunctive and stages.rewriting
    with context.stage("check"):
        guarantee, tests = guarantee_of(program), _tests(stages, stages.disjunctive, context)
        blockers = _blockers(stages.disjunctive, stages.rewriting, guarantee, context)
        advice = list(advise(stages, context, vocabulary)) if with_advice else []
    horn = "Horn" if tests[0].passes else "non-Horn"
    logic = f"{logic_of(stages.ontology.axioms)}, {horn}" if stages.ontology else horn
    details = {
        "logic": logic,
        "tests": [test._asdict() for test in tests],
        "obstacles": [
            {
                "reason": one.reason.value,
                "minimal": one.minimal,
                "axioms": [program.notes.axioms[n] for n in one.axioms],
            }
            for one in blockers
        ],
        "advice": [
            {
                "change": one.change,
                "axiom": one.axiom,
                "unused": one.unused,
                "given": one.given,
                "exact_predicates": one.score.exact,
            }
            for one in advice
        ],
    }
    report = make_report(stages, context, program.notes, guarantee, None, **details)
    return Findings(
        report, logic, tests, blockers, advice, guarantee, stages.disjunctive, stages.rewriting, stages.saturated
    )


def _tests(stages: Stages, disjunctive: Program, context: Context) -> list[Test]:
    clauses = stages.clauses.clauses if stages.clauses else disjunctive.rules
    whole, simplified = judge(clauses), judge(clauses, equality=False)
    tests = [Test("Horn", bool(whole.horn), bool(simplified.horn))]
    if normal := stages.normal:
        tests += [
            Test("RL⊔", bool(is_rl_with_union(normal))),
            Test("Simple", bool(is_simple(normal, clauses)), bool(is_simple(normal, clauses, equality=False))),
            Test("Markable, before resolution", bool(whole.markable), bool(simplified.markable)),
        ]
    first, second = (try_published(disjunctive, context, equality=equality).passes for equality in (True, False))
    return tests + [Test(name, first[key], second[key]) for key, name in METHODS.items()]


def _blockers(disjunctive: Program, rewriting: Rewriting, guarantee: Guarantee, context: Context) -> list[Blocker]:
    notes = rewriting.program.notes
    affected: dict[Gap, set[Predicate]] = {gap: set() for gap in notes.gaps}
    for predicate, gaps in guarantee.inexact.items():
        for gap in gaps:
            affected[gap].add(predicate)
    alike: dict[tuple[Reason, str], list[Gap]] = {}
    for gap, predicates in affected.items():
        if (predicates or gap.hides_clashes) and gap.reason is not Reason.NOT_QUERIED:
            alike.setdefault((gap.reason, gap.detail), []).append(gap)

    def known(sources: frozenset[int]) -> tuple[int, ...]:
        return tuple(sorted(position for position in sources if position < len(notes.axioms)))

    blockers = []
    for obstacle in obstacles.find_obstacles(rewriting, context.budget(obstacles.DEFAULT_STEPS)):
        is_everywhere = obstacle.about_equality or SAME in obstacle.group.undecided
        count = len(notes.signature) if is_everywhere else len(set(obstacle.group.undecided) & guarantee.inexact.keys())
        detail = "no exact rewriting was found for a group of choices"
        if obstacle.about_equality:
            detail = "a choice can make individuals equal, and equality reaches every predicate"
        axioms = known(obstacle.sources)
        blockers.append(
            Blocker(Reason.NO_REWRITING, detail, count, axioms, obstacle.minimal and bool(axioms), obstacle.rules)
        )
    has_obstacles = bool(blockers)
    for (reason, detail), similar in alike.items():
        if reason is not Reason.NO_REWRITING or not has_obstacles:
            count = len(set().union(*map(affected.__getitem__, similar)))
            sources = NO_SOURCES.union(*(gap.sources for gap in similar))
            drawn = frozenset(known(sources)[:_MOST_AXIOMS_DRAWN])
            rules = tuple(rule for rule in disjunctive.rules if not rule.sources.isdisjoint(drawn))
            blockers.append(Blocker(reason, detail, count, known(sources), False, rules))
    return sorted(blockers, key=lambda blocker: -blocker.predicates)
