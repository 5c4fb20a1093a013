"""The methods that are asked for by name. They take the program whole, with the papers' own definitions."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Rule
from owl2dl.errors import UnsupportedError
from owl2dl.notes import Gap, Notes, Reason
from owl2dl.rewrite.dependencies import disjunctive_predicates, intensional_predicates, nonlinear_clauses
from owl2dl.rewrite.equality import with_congruence
from owl2dl.rewrite.fresh_names import FreshNames
from owl2dl.rewrite.groups.layers import ChoiceGroup
from owl2dl.rewrite.groups.polarity import Polarity
from owl2dl.rewrite.groups.probing import probing_rules
from owl2dl.rewrite.groups.splitting import split_to_three_literals
from owl2dl.rewrite.papers.compile_horn import compile_horn
from owl2dl.rewrite.papers.flipping import Flipping
from owl2dl.rewrite.papers.linearising import Linearising
from owl2dl.rewrite.papers.marking import find_marking, unmarkable_core
from owl2dl.rewrite.papers.unfolding import answer_rules, expand_idb, unfold_until_weakly_linear
from owl2dl.rewrite.pruning import without_idle_helpers
from owl2dl.rewrite.result import Group, Outcome
from owl2dl.rewrite.rules import horn_part, rules_as_text, sources_of, without_repeats
from owl2dl.signature import SAME, Predicate

_STEPS_PER_FLIPPED_RULE = 15
_MOST_AXIOMS_SHOWN = 8


@dataclass(frozen=True)
class Task:
    method: str
    rules: Sequence[Rule]
    notes: Notes
    is_goal: Callable[[Predicate], bool]
    names: FreshNames
    budget: Budget

    def axiomatised(self) -> list[Rule]:
        return with_congruence(self.rules, self.notes.signature)

    def with_open_equality(self) -> tuple[list[Rule], set[Predicate]]:
        """The rules and their disjunctive predicates. While no choice reaches equality, the engine's is enough."""
        disjunctive = disjunctive_predicates(self.rules)
        if SAME not in disjunctive:
            return list(self.rules), disjunctive
        rules = self.axiomatised()
        return rules, disjunctive_predicates(rules)

    def outcome(self, rules: list[Rule], undecided: Collection[Predicate] | None = None, cause: str = "") -> Outcome:
        """With `undecided`, the method fell short. The Horn rules then keep the datalog predicates exact."""
        premises, disjunctive = self.with_open_equality()
        choices = tuple(rule for rule in premises if any(atom.predicate in disjunctive for atom in rule.atoms()))
        method, gaps, missed = self.method, [], frozenset(disjunctive.intersection(undecided or ()))
        if undecided is not None:
            rules = horn_part(self.rules) + rules
        if undecided is not None and choices:
            sources = sources_of(rule for rule in choices if not rule.is_horn)
            gaps = [Gap(Reason.NO_REWRITING, cause, sources, None if SAME in missed else missed, final=True)]
        group = Group(tuple(sorted(disjunctive)), None if gaps else method, choices, tuple(sorted(missed)), not gaps)
        return Outcome(without_repeats(rules), gaps, (group,) if choices else (), self.rules)

    def refusal(self, cause: str, rules: Sequence[Rule]) -> UnsupportedError:
        sources = [position for position in sorted(sources_of(rules)) if position < len(self.notes.axioms)]
        lines = [self.notes.axioms[position] for position in sources] or rules_as_text(rules).splitlines()
        if len(lines) > _MOST_AXIOMS_SHOWN:
            lines[_MOST_AXIOMS_SHOWN:] = [f"and {len(lines) - _MOST_AXIOMS_SHOWN} more"]
        shown = "".join(f"\n  {line}" for line in lines)
        hint = "The default, --method auto, takes every program."
        return UnsupportedError(f"the method {self.method} does not apply: {cause}. In the way:{shown}", hint=hint)


def horn(task: Task) -> Outcome:
    return task.outcome([], task.with_open_equality()[1], "the disjunctive rules were left out")


def linear(task: Task) -> Outcome:
    """Ξ."""
    rules = task.axiomatised()
    intensional = intensional_predicates(rules)
    if culprits := nonlinear_clauses(rules, intensional):
        raise task.refusal("a rule has two intensional body atoms", culprits)
    return _goal_by_goal(task, Flipping(rules, intensional, intensional, task.names), {p: p for p in intensional})


def weakly_linear(task: Task) -> Outcome:
    """Ξ′."""
    rules, disjunctive = task.with_open_equality()
    if culprits := nonlinear_clauses(rules, disjunctive):
        raise task.refusal("a rule has two disjunctive body atoms", culprits + _choices(rules))
    return _goal_by_goal(task, Flipping(rules, disjunctive, disjunctive, task.names), {p: p for p in disjunctive})


def markable(task: Task) -> Outcome:
    """Ξ_M."""
    rules, disjunctive = task.with_open_equality()
    marking = find_marking(rules)
    if marking is None:
        raise task.refusal("there is no marking", unmarkable_core(rules))
    return _goal_by_goal(task, Flipping(rules, disjunctive, marking, task.names), {p: p for p in disjunctive})


def unfold(task: Task) -> Outcome:
    """Rewrite: unfold the IDB expansion until it is weakly linear, and apply Ξ′."""
    rules, disjunctive = task.with_open_equality()
    expanded, renaming = expand_idb(rules, disjunctive, task.names)
    unfolded = unfold_until_weakly_linear(expanded, task.budget)
    if unfolded is None:
        return task.outcome([], disjunctive, "unfolding did not reach a weakly linear program within its limits")
    remaining = disjunctive_predicates(unfolded)
    flipping = Flipping(unfolded, remaining, remaining, task.names)
    flipping.shared += answer_rules({old: new for old, new in renaming.items() if task.is_goal(old)})
    return _goal_by_goal(task, flipping, {old: new for old, new in renaming.items() if new in remaining})


def linearise(task: Task) -> Outcome:
    """Ψ, followed by the rules that copy its answers to the input's predicates."""
    if choices := _choices(task.rules):
        raise task.refusal("Ψ takes a datalog program", choices)
    linearising = Linearising(task.axiomatised(), task.names)
    answers = answer_rules({old: new for old, new in linearising.renaming.items() if task.is_goal(old)})
    linearising.shared = linearising.shared + answers
    return _goal_by_goal(task, linearising, linearising.renaming)


def _goal_by_goal(task: Task, translation: Flipping | Linearising, goals: dict[Predicate, Predicate]) -> Outcome:
    """`goals` gives, for a predicate of the input, the one that stands for it in the translation."""
    pending: list[Predicate | None] = [None] if translation.can_clash else []
    pending += sorted(filter(task.is_goal, goals))
    rules = list(translation.shared)
    for position, goal in enumerate(pending):
        if not task.budget.spend(_STEPS_PER_FLIPPED_RULE * translation.rules_per_goal):
            left = [goal for goal in pending[position:] if goal is not None]
            return task.outcome(rules, left, "the budget ended before every goal had its rules")
        rules += translation.rules_for(goal and goals[goal])
    return task.outcome(rules)


def resolution(task: Task) -> Outcome:
    """Compile-Horn, or Compile-Horn-Restricted."""
    rules = task.axiomatised()
    disjunctive = disjunctive_predicates(rules)
    resolvable = disjunctive if task.method == "compile-horn-restricted" else None
    horn_rules, finished = compile_horn(rules, task.budget, resolvable)
    # Engines supply the axioms of equality themselves.
    axioms = set(rules[len(task.rules) :])
    horn_rules = [rule for rule in horn_rules if rule not in axioms]
    return task.outcome(horn_rules, None if finished else disjunctive, "resolution did not end within its budget")


def probing(task: Task) -> Outcome:
    """Probing is sound for every program, so it is never refused."""
    rules, disjunctive = task.with_open_equality()
    choices = [rule for rule in rules if any(atom.predicate in disjunctive for atom in rule.atoms())]
    group = split_to_three_literals(ChoiceGroup(dict.fromkeys(sorted(disjunctive)), choices), task.names)
    polarity = Polarity(group.rules, group.open_predicates)
    goals = sorted(filter(task.is_goal, disjunctive))
    exact = polarity.probing_decides([*goals, *polarity.halves()])
    probed = list(dict.fromkeys([*goals, *polarity.halves()]))
    axioms = set(rules[len(task.rules) :])
    derived = [r for r in probing_rules(group, probed, task.names, polarity if exact else None) if r not in axioms]
    cause = "probing is complete only for markings and for rules with two open atoms"
    rules = without_idle_helpers(horn_part(task.rules) + derived, task.names)
    return task.outcome(rules, None if exact else disjunctive - polarity.decided(), cause)


def _choices(rules: Sequence[Rule]) -> list[Rule]:
    return [rule for rule in rules if not rule.is_horn]
