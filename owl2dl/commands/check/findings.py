"""Checking an ontology: the facts that both the text and the page present."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeVar

from owl2dl.commands.check.advice import Advice, advise
from owl2dl.commands.check.logic import logic_of
from owl2dl.commands.check.published import METHODS, try_published
from owl2dl.commands.classify.hierarchies import class_hierarchy
from owl2dl.commands.classify.root_causes import Unsatisfiable, by_root_cause
from owl2dl.commands.verdict import amount
from owl2dl.context import Context
from owl2dl.ddlog.guarantee import Guarantee, guarantee_of
from owl2dl.ddlog.program import Program, Rule
from owl2dl.errors import UsageError
from owl2dl.notes import NO_SOURCES, Gap, Reason
from owl2dl.phrases import counted, listed
from owl2dl.pipeline import Stages, Vocabulary, to_datalog
from owl2dl.report import Contents, Report, contents_of, make_report
from owl2dl.rewrite import obstacles
from owl2dl.rewrite.equality import without_equality
from owl2dl.rewrite.papers.verdicts import is_rl_with_union, is_simple, judge
from owl2dl.rewrite.result import Rewriting
from owl2dl.signature import SAME, THING, Predicate
from owl2dl.skolem.clauses import Clause

_MOST_AXIOMS_DRAWN = 3
_EFFORT_FOR_EMPTY_CLASSES = 0.1
Result = TypeVar("Result")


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
        if not self.minimal and self.reason is Reason.NO_REWRITING and len(self.axioms) > 1:
            return f"{harm} ({self.reason}). Fewer axioms than these may be enough to cause it."
        if not self.minimal:
            return f"{harm} ({self.reason})."
        enough = "This axiom is" if len(self.axioms) == 1 else f"These {len(self.axioms):,} axioms, and no fewer, are"
        return f"{harm} ({self.reason}). {enough} enough to cause it."


@dataclass(frozen=True)
class Compiled:
    """What is known as soon as the ontology is compiled, which is enough for the verdict."""

    stages: Stages = field(repr=False)
    contents: Contents = field(repr=False)
    logic: str

    @property
    def disjunctive(self) -> Program:
        assert self.stages.disjunctive
        return self.stages.disjunctive

    @property
    def rewriting(self) -> Rewriting:
        assert self.stages.rewriting
        return self.stages.rewriting

    @property
    def about_groups(self) -> str:
        counts = Counter(group.method for group in self.rewriting.groups)
        parts = [f"{count:,} rewritten by {method}" for method, count in counts.items() if method]
        if None in counts:
            parts.append(f"{counts[None]:,} with no exact rewriting")
        return f"Groups of choices: {listed(parts)}." if parts else ""

    def gain(self, advice: Advice) -> str:
        given = f"Together with {' '.join(advice.given)}, that" if advice.given else "That"
        gain = f"{given} makes {amount(advice.score.exact, len(self.stages.notes.signature))} exact on all data"
        if advice.score.finds_every_clash and not self.contents.guarantee.finds_every_clash:
            return f"{gain}, and finds every inconsistency."
        return f"{gain}."


@dataclass(frozen=True)
class Findings:
    compiled: Compiled
    unsatisfiable: list[Unsatisfiable]
    advice: list[Advice]
    blockers: list[Blocker]
    tests: list[Test]
    report: Report


def compile_to_check(stages: Stages, context: Context, vocabulary: Vocabulary | None) -> Compiled:
    if context.options.method == "linearise":
        raise UsageError("linearise gives no datalog program, so there is nothing to check")
    stages = to_datalog(stages, context, vocabulary)
    with context.stage("check"):
        program = stages.program
        report = make_report(stages, context, program.notes, guarantee_of(program), check=program.check)
        horn = "Horn" if all(clause.is_horn for clause in _clauses(stages)) else "non-Horn"
        logic = f"{logic_of(stages.ontology.axioms)}, {horn}" if stages.ontology else horn
    return Compiled(stages, contents_of(report), logic)


def examine(
    compiled: Compiled, context: Context, vocabulary: Vocabulary | None, *, with_advice: bool = True
) -> Findings:
    """The slower part: the empty classes, what would help, what stands in the way, and the papers' tests."""
    stages, guarantee, program = compiled.stages, compiled.contents.guarantee, compiled.stages.program
    unsatisfiable = _unsatisfiable(stages, context)
    with context.stage("advice"):
        advice = list(advise(stages, context, vocabulary)) if with_advice and not guarantee.exact else []
    with context.stage("check"):
        blockers = _blockers(compiled.disjunctive, compiled.rewriting, guarantee, context)
    with context.stage("papers"):
        tests = _tests(stages, compiled.disjunctive, context)
    details = {
        "logic": compiled.logic,
        "unsatisfiable": [one._asdict() for one in unsatisfiable],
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
    report = make_report(stages, context, program.notes, guarantee, None, check=program.check, **details)
    return Findings(compiled, unsatisfiable, advice, blockers, tests, report)


def _unsatisfiable(stages: Stages, context: Context) -> list[Unsatisfiable]:
    """Those that a short search finds. `classify` looks for all."""
    if not stages.ontology:
        return []
    options = replace(context.options, effort=context.options.effort * _EFFORT_FOR_EMPTY_CLASSES)
    empty = class_hierarchy(stages, replace(context, options=options, warnings=[])).unsatisfiable
    return by_root_cause(empty - {THING.name}, stages.ontology.axioms)


def _clauses(stages: Stages) -> Sequence[Clause]:
    """The input before resolution, if that is known."""
    assert stages.disjunctive
    return stages.clauses.clauses if stages.clauses else stages.disjunctive.rules


def _tests(stages: Stages, disjunctive: Program, context: Context) -> list[Test]:
    clauses = _clauses(stages)
    has_equality = any(atom.predicate == SAME for one in (*clauses, *disjunctive.rules) for atom in one.atoms())

    def both(test: Callable[[bool], Result]) -> tuple[Result, Result]:
        """With equality and without, which for many large ontologies is the same."""
        first = test(True)
        return first, test(False) if has_equality else first

    horn = both(lambda equality: all(one.is_horn for one in (clauses if equality else without_equality(clauses))))
    tests = [Test("Horn", *horn)]
    if normal := stages.normal:
        markable = horn if horn[0] else both(lambda equality: bool(judge(clauses, equality=equality).markable))
        tests += [
            Test("RL⊔", bool(is_rl_with_union(normal))),
            Test("Simple", bool(is_simple(normal, clauses)), bool(is_simple(normal, clauses, equality=False))),
            Test("Markable, before resolution", *markable),
        ]
    first, second = both(lambda equality: try_published(disjunctive, context, equality=equality).passes)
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
