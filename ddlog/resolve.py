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
from owl2dl.ddlog.gaps import Shortfalls, merge_gaps
from owl2dl.ddlog.named_rules import rules_about_names
from owl2dl.ddlog.on_demand import Successors
from owl2dl.ddlog.prepare.automata import Automata
from owl2dl.ddlog.prepare.box_pushing import push_boxes
from owl2dl.ddlog.prepare.parts import sort_clauses
from owl2dl.ddlog.prepare.role_splitting import split_maxima, split_minima
from owl2dl.ddlog.prepare.roles import Roles
from owl2dl.ddlog.prepare.unnamed_paths import add_unnamed_paths
from owl2dl.ddlog.prepare.value_theory import add_value_theory
from owl2dl.ddlog.program import Program
from owl2dl.ddlog.reach import Reach, unnamed_classes
from owl2dl.ddlog.simplify.steps import simplify
from owl2dl.signature import THING
from owl2dl.skolem.clauses import ClauseSet

DEFAULT_STEPS = 3_000_000


class Resolution(NamedTuple):
    program: Program
    finished: bool
    successors: Successors | None = None
    """With a budget `on_demand`, if saturation did not finish: finds the missing rules that a dataset needs."""


def resolve(clause_set: ClauseSet, budget: Budget, *, on_demand: Budget | None = None) -> Resolution:
    """A program that entails the same facts about named individuals as the clauses do, but for its `notes.gaps`."""
    parts = sort_clauses(clause_set)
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

    notes = clause_set.notes
    shortfalls = Shortfalls(parts, roles, theory, existentials)
    if gaps := merge_gaps([*notes.gaps, *parts.gaps, *shortfalls.gaps(saturation)]):
        notes = replace(notes, gaps=tuple(Reach(parts, roles).finalise(gaps, frozenset(notes.signature))))
    successors = None
    if on_demand and saturation.unfinished and existentials.define_every_report(unnamed_classes(parts, roles)):
        successors = Successors(theory, existentials, shortfalls, on_demand)
    rules = rules_about_names([*parts.local, *parts.upward, *existentials.rules, *parts.named], notes.unique_names)
    # Rules that come later may use any invented class, so then none can be simplified away.
    program = Program(tuple(rules if successors else simplify(rules)), notes)
    return Resolution(with_built_in_gaps(program, parts.named), not saturation.unfinished, successors)
