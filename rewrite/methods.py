"""From disjunctive datalog to datalog, by the method of a given name."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Check, Program, lost_individuals
from owl2dl.errors import UnsupportedError, UsageError
from owl2dl.notes import Gap, Reason
from owl2dl.rewrite import published
from owl2dl.rewrite.auto import rewrite_in_layers
from owl2dl.rewrite.check.building import build_check
from owl2dl.rewrite.check.static import static_check
from owl2dl.rewrite.fresh_names import FreshNames
from owl2dl.rewrite.gaps import settle_gaps
from owl2dl.rewrite.pruning import needed_rules
from owl2dl.rewrite.published import Task
from owl2dl.rewrite.result import Outcome, Rewriting
from owl2dl.rewrite.rules import horn_part
from owl2dl.rewrite.simplifying import live_rules
from owl2dl.signature import SAME, THING, Kind, Predicate

DEFAULT_STEPS = 3_000_000
"""A step is about a microsecond of work."""


def _auto(task: Task) -> Outcome:
    rules = task.rules
    is_horn = all(len(rule.head) <= 1 for rule in rules)
    # Resolution has already dropped the rules of an ontology that cannot fire on any data.
    if task.notes.data_signature is not None or not (is_horn or task.notes.axioms):
        rules = live_rules(rules, task.notes)
        is_horn = all(rule.is_horn for rule in rules)
    if is_horn:
        return Outcome(list(rules), [], (), rules)
    return rewrite_in_layers(rules, task.notes, task.is_goal, task.names, task.budget)


_BY_NAME: dict[str, Callable[[Task], Outcome]] = {
    "auto": _auto,
    "horn": published.horn,
    "linear": published.linear,
    "weakly-linear": published.weakly_linear,
    "markable": published.markable,
    "compile-horn": published.resolution,
    "compile-horn-restricted": published.resolution,
    "unfold": published.unfold,
    "probing": published.probing,
    "linearise": published.linearise,
}
METHODS = tuple(_BY_NAME)


def rewrite(
    program: Program,
    *,
    method: str = "auto",
    budget: Budget,
    queries: frozenset[Predicate] | None = None,
    bounds: bool = False,
    check: bool = True,
) -> Rewriting:
    """A sound datalog program whose gaps say what it may miss. Only `linearise` gives a disjunctive one.

    With `queries`, the program is only for those predicates and for contradictions. With `bounds`, it has a check even
    if none is asked for, and that also lists the facts that may be missing.

    >>> from owl2dl.ddlog.program_text import parse_program
    >>> from owl2dl.rewrite.rules import rules_as_text
    >>> program = parse_program("Man(?x) | Woman(?x) :- Person(?x).  :- Man(?x), Mother(?x).")
    >>> rewriting = rewrite(program, budget=Budget(DEFAULT_STEPS))
    >>> print(rules_as_text(rule for rule in rewriting.program.rules if rule.head))
    Woman(?x) :- Mother(?x), Person(?x).
    >>> rewriting.program.notes.gaps
    ()
    """
    if method not in _BY_NAME:
        raise UsageError(f"there is no method called {method}", hint=f"The methods are {', '.join(METHODS)}.")
    if any(rule.negated for rule in program.rules):
        raise UnsupportedError("a program with negation cannot be rewritten", hint="The clingo target can run it.")
    if bounds and method == "linearise":
        raise UsageError("--bounds needs a datalog program, and linearise gives a disjunctive one")

    # A program that has its check was rewritten already, and a new check could only be coarser.
    if program.check and method == "auto" and queries is None and (program.check.lists_possible or not bounds):
        return Rewriting(program if check or bounds else replace(program, check=None))

    def is_goal(predicate: Predicate) -> bool:
        return predicate.kind != Kind.INVENTED if queries is None else predicate in queries

    notes, names = program.notes, FreshNames(program)
    # owl:Thing holds of every individual anyway, so a rule that concludes it says nothing.
    trivial = {rule for rule in program.rules for predicate, _ in rule.head if predicate == THING}
    premises = [rule for rule in program.rules if rule not in trivial] if trivial else program.rules
    outcome = _BY_NAME[method](Task(method, premises, notes, is_goal, names, budget))
    gaps = settle_gaps(notes.gaps, outcome.premises, [group.open_predicates for group in outcome.groups]) + outcome.gaps
    if queries is not None and (others := frozenset(notes.signature) - queries):
        gaps.append(Gap(Reason.NOT_QUERIED, "not among the queries", writes=others, final=True, hides_clashes=False))
    rules = outcome.rules
    result = Program(tuple(rules), replace(notes, gaps=tuple(gaps)), origin=program.origin if queries is None else None)
    if (check or bounds) and (method != "linearise" or result.is_datalog):
        result = replace(result, check=_check_of(result, outcome, method, names, bounds=bounds))
    if method in ("auto", "probing") and queries is not None:
        read = {atom.predicate for rule in (result.check or Check()).rules for atom in rule.body + rule.negated}
        wanted = {SAME, *queries, *read}
        rules = needed_rules(rules, wanted.__contains__)
    if method != "auto" or queries is not None or outcome.premises is not program.rules:
        rules += lost_individuals(program.rules, rules)
        # What a gap reads may hold by a rule that is now gone, so it says nothing about the result.
        gaps = [replace(gap, reads=None) for gap in gaps]
    used = {atom.predicate.name for rule in rules for atom in rule.head} if names.meanings else set()
    meanings = {name: meaning for name, meaning in names.meanings.items() if name in used}
    notes = replace(notes, gaps=tuple(gaps), labels={**notes.labels, **meanings} if meanings else notes.labels)
    return Rewriting(Program(tuple(rules), notes, result.check), outcome.groups, method)


def _check_of(result: Program, outcome: Outcome, method: str, names: FreshNames, *, bounds: bool) -> Check:
    """The worlds start from all that the Horn rules derive, which some of the papers' methods do not compute."""
    if method == "auto" or set(horn_part(outcome.premises)) <= set(outcome.rules):
        return build_check(result, outcome, names, bounds=bounds)
    return static_check(result, bounds=bounds)
