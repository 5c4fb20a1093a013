"""Removing the rules that cannot fire, or whose conclusions nobody reads."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence

from owl2dl.ddlog.program import Rule
from owl2dl.rewrite.fresh_names import FreshNames
from owl2dl.rewrite.rules import without_repeats
from owl2dl.signature import Kind, Predicate


def firing_rules(rules: Sequence[Rule], is_given: Callable[[Predicate], bool]) -> list[Rule]:
    """The rules whose body predicates are all given, or derived by other such rules."""
    waiting: dict[Predicate, list[int]] = defaultdict(list)
    for position, rule in enumerate(rules):
        for predicate, _ in rule.body:
            waiting[predicate].append(position)
    lacking = [len(rule.body) for rule in rules]
    supplied = [predicate for predicate in waiting if is_given(predicate)]
    supplied += (atom.predicate for rule in rules if not rule.body for atom in rule.head)
    for predicate in supplied:
        for position in waiting.pop(predicate, ()):
            lacking[position] -= 1
            if not lacking[position]:
                supplied += [atom.predicate for atom in rules[position].head]
    return [rule for rule, count in zip(rules, lacking, strict=True) if not count]


def needed_rules(rules: Sequence[Rule], is_wanted: Callable[[Predicate], bool]) -> list[Rule]:
    """The Horn rules that can help to derive a wanted predicate or a contradiction."""
    writers: dict[Predicate, list[int]] = defaultdict(list)
    kept: list[int] = []
    for position, rule in enumerate(rules):
        (writers[rule.head[0].predicate] if rule.head else kept).append(position)
    for predicate in [predicate for predicate in writers if is_wanted(predicate)]:
        kept += writers.pop(predicate)
    for position in kept:
        for predicate, _ in rules[position].body + rules[position].negated:
            kept += writers.pop(predicate, ())
    return [rules[position] for position in sorted(kept)]


def without_idle_helpers(rules: Sequence[Rule], names: FreshNames) -> list[Rule]:
    """Each rule once, and none for a fresh predicate that cannot hold or that leads to nothing."""

    def is_given(predicate: Predicate) -> bool:
        return predicate.kind != Kind.INVENTED or predicate.name not in names.meanings

    return needed_rules(firing_rules(without_repeats(rules), is_given), is_given)
