"""The pass from clauses to disjunctive datalog: DD(O) of Hustadt, Motik and Sattler (2007)."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from owl2dl.budget import Budget
from owl2dl.ddlog.built_ins import with_built_in_gaps
from owl2dl.ddlog.calculus.completion import Completion
from owl2dl.ddlog.calculus.covering import add_el_results
from owl2dl.ddlog.calculus.existentials import Existentials
from owl2dl.ddlog.calculus.saturation import Saturation
from owl2dl.ddlog.calculus.settling import Settled
from owl2dl.ddlog.calculus.theory import Theory
from owl2dl.ddlog.gaps import Shortfalls
from owl2dl.ddlog.named_rules import rules_about_names
from owl2dl.ddlog.on_demand import Successors
from owl2dl.ddlog.prepare.automata import Automata
from owl2dl.ddlog.prepare.box_pushing import push_boxes
from owl2dl.ddlog.prepare.lazy_counting import defer_maxima
from owl2dl.ddlog.prepare.parts import Parts, drop_silent_minima, sort_clauses
from owl2dl.ddlog.prepare.role_splitting import split_maxima, split_minima
from owl2dl.ddlog.prepare.roles import Roles
from owl2dl.ddlog.prepare.unnamed_paths import add_unnamed_paths
from owl2dl.ddlog.prepare.value_theory import add_value_theory
from owl2dl.ddlog.program import Program
from owl2dl.ddlog.reach import finalise, unnamed_classes
from owl2dl.ddlog.simplify.steps import simplify
from owl2dl.notes import Notes, Reason
from owl2dl.signature import THING
from owl2dl.skolem.clauses import ClauseSet

DEFAULT_STEPS = 3_000_000
STEPS_BEFORE_DEMAND = 60_000
"""With data at hand, saturation stops early, and the rest is found as the data needs it."""
STEPS_FOR_A_CLAUSE = 1
MOST_CLAUSES_RETRIED = 100_000
FIRST_SHARE, LAZY_SHARE = 0.25, 0.125
"""The parts of the budget for a first try with every maximum, and for each try without some."""


class Resolution(NamedTuple):
    program: Program
    finished: bool
    successors: Successors | None = None
    """With a budget `on_demand`, if saturation did not finish: finds the missing rules that a dataset needs."""


class Saturated(NamedTuple):
    parts: Parts
    roles: Roles
    theory: Theory
    existentials: Existentials
    saturation: Saturation


def steps_for(clause_set: ClauseSet, *, on_demand: bool) -> int:
    """The default budget. It grows with the input, so that it limits difficulty and not size."""
    return (STEPS_BEFORE_DEMAND if on_demand else DEFAULT_STEPS) + STEPS_FOR_A_CLAUSE * len(clause_set.clauses)


def resolve(clause_set: ClauseSet, budget: Budget, *, on_demand: Budget | None = None) -> Resolution:
    """A program that entails the same facts about named individuals as the clauses do, but for its `notes.gaps`.

    >>> from owl2dl.ddlog.program_text import write_program
    >>> from owl2dl.normalise.normal_text import parse_normal
    >>> from owl2dl.skolem.skolemise import skolemise
    >>> clauses = skolemise(parse_normal("Diabetic ⊑ ≥1(takes, Insulin). Insulin ⊑ Drug. ∃(takes, Drug) ⊑ Treated."))
    >>> [line for line in write_program(resolve(clauses, Budget(0)).program).splitlines() if "Diabetic(" in line]
    ['Treated(?x) :- Diabetic(?x).']
    """
    if on_demand or len(clause_set.clauses) > MOST_CLAUSES_RETRIED:
        saturated = saturate(sort_clauses(clause_set), budget)
    else:
        saturated = _saturate_with_lazy_counting(clause_set, budget)
    resolution = program_of(saturated, clause_set.notes, on_demand)
    # A cardinality that was weakened could add equalities and clashes, but no fact of another predicate.
    if all(gap.reason is Reason.LARGE_CARDINALITY for gap in clause_set.notes.gaps):
        return resolution._replace(program=replace(resolution.program, origin=clause_set.clauses))
    return resolution


def program_of(saturated: Saturated, notes: Notes, on_demand: Budget | None = None) -> Resolution:
    parts, roles, theory, existentials, saturation = saturated
    shortfalls = Shortfalls(parts, roles, theory, existentials)
    notes = replace(notes, gaps=finalise(shortfalls.gaps(saturation), parts, roles, notes.signature))
    successors = None
    if on_demand and saturation.unfinished and existentials.define_every_report(unnamed_classes(parts, roles)):
        successors = Successors(theory, existentials, shortfalls, on_demand)
    clauses = [*parts.inclusions, *parts.local, *parts.upward, *existentials.rules, *parts.named]
    rules = rules_about_names(clauses, notes.unique_names)
    # Rules that come later may use any invented class, so then none can be simplified away.
    if not successors:
        rules = simplify(rules)
    program = with_built_in_gaps(Program(tuple(rules), notes), parts.named)
    return Resolution(program, not saturation.unfinished, successors)


def saturate(parts: Parts, budget: Budget) -> Saturated:
    drop_silent_minima(parts)
    add_value_theory(parts)
    split_minima(parts)
    roles = Roles(parts)
    automata = Automata(parts, roles)
    push_boxes(parts, roles, automata)
    split_maxima(parts, roles)
    roles = Roles(parts)
    add_unnamed_paths(parts, roles, automata)

    theory = Theory(parts, roles)
    existentials = Existentials(parts, roles, theory)
    bare = [existentials.get(role, THING) for role in roles.existential]
    completion = Completion(theory, [*bare, *existentials.required.values()])
    add_el_results(theory, existentials, completion, parts.chains)
    saturation = Saturation(theory, roles, existentials, Settled(theory, existentials, completion))
    saturation.run(budget)
    return Saturated(parts, roles, theory, existentials, saturation)


def _saturate_with_lazy_counting(clause_set: ClauseSet, budget: Budget) -> Saturated:
    """With every maximum if that finishes soon, else without those in the way. Failing that, the best try goes on."""
    steps = budget.left

    def attempt(parts: Parts, share: float) -> Saturated:
        allowed = int(steps * share)
        saturated = saturate(parts, part := Budget(allowed, budget.deadline))
        budget.spend(allowed - part.left)
        return saturated

    parts = sort_clauses(clause_set)
    # A deferred maximum puts every predicate in doubt. Under unique names, unfinished work reaches only some.
    if not parts.maxima or parts.unique_names or budget.exhausted:
        return saturate(parts, budget)
    best = whole = attempt(parts, FIRST_SHARE)
    roles = {existential.role for existential in whole.saturation.unfinished}
    properties = {held.property for role in roles for held in whole.roles.on_edge(role)}
    deferred = 0
    for functional_too in (False, True):
        if not best.saturation.unfinished:
            return best
        parts = sort_clauses(clause_set)
        defer_maxima(parts, properties, functional_too=functional_too)
        if len(parts.deferred) > deferred and budget.spend():
            deferred = len(parts.deferred)
            lazy = attempt(parts, LAZY_SHARE)
            if 2 * len(lazy.saturation.unfinished) < len(best.saturation.unfinished):
                best = lazy
    if best.saturation.unfinished:
        best.saturation.run(budget)
    return best
