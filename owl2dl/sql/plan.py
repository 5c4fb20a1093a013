"""From Horn rules to the tables of numbers that `sql_rounds` evaluates."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import cast

from owl2dl.ddlog.program import Rule
from owl2dl.signature import DISTINCT, SAME, VALUE_DIFFERS, VALUE_LESS, Kind, Predicate, invented
from owl2dl.skolem.clauses import Atom
from owl2dl.sql.rounds import Join, Plan
from owl2dl.sql.rules import ALWAYS, HornRules, is_inclusion
from owl2dl.sql.shapes import group_by_shape, split_long_bodies

_LARGEST_HIERARCHY = 500_000


class Numbering(dict[Predicate, int]):
    """Gives a predicate the next number when it is first looked up."""

    def __init__(self) -> None:
        super().__init__()
        self.predicates: list[Predicate] = []

    def __missing__(self, predicate: Predicate) -> int:
        self[predicate] = len(self.predicates)
        self.predicates.append(predicate)
        return self[predicate]


def is_value_comparison(predicate: Predicate) -> bool:
    return predicate.kind is Kind.TEST and predicate.arity == 2 and predicate != DISTINCT


def stored(test: Predicate) -> Predicate:
    """The predicate whose facts are the values that are known to pass the test."""
    return invented(f"passes {test.name}", test.arity)


def make_plan(horn: HornRules, numbers: Numbering) -> Plan:
    questions: dict[Predicate, Predicate] = {}
    rules = split_long_bodies(new for rule in horn.rules for new in _look_up_tests(rule, questions))
    others = [rule for rule in rules if not is_inclusion(rule)]
    inclusions = [rule for rule in rules if is_inclusion(rule)]
    entries = {numbers[rule.head[0].predicate] for rule in others}
    derived = {rule.head[0].predicate for rule in inclusions}.difference(fact.predicate for fact in horn.facts)
    derived.difference_update(horn.renamed.values())
    entries.update(numbers[p] for rule in inclusions if (p := rule.body[0].predicate).in_data or p not in derived)
    hierarchy = _close_hierarchy(inclusions, entries, numbers)
    joins = [
        Join(
            cast("tuple[int, ...]", shape.head[0]),
            cast("tuple[tuple[int, ...]]", shape.body),
            [cast("tuple[int, ...]", pattern) for _, pattern in shape.tests],
            [[numbers[predicate] for predicate in filling.predicates] for filling in fillings],
        )
        for shape, fillings in group_by_shape(rules if hierarchy is None else others).items()
    ]
    arities = [len(atom.terms) for rule in rules for atom in rule.atoms()] + [len(fact.terms) for fact in horn.facts]
    return Plan(
        joins,
        hierarchy or [],
        max(2, *arities),
        numbers[SAME],
        [(numbers[key], key.arity) for key in horn.keys],
        [numbers[clash] for clash in horn.clashes],
        [(numbers[question], numbers[stored(test)]) for test, question in questions.items()],
    )


def _look_up_tests(rule: Rule, questions: dict[Predicate, Predicate]) -> Iterable[Rule]:
    """Leave only DISTINCT as a test. A comparison is asked for just those pairs that the rest of the body finds."""
    if all(atom.predicate.kind is not Kind.TEST for atom in rule.body):
        return [rule]
    body = [
        Atom(stored(atom.predicate), atom.terms) if atom.predicate.kind is Kind.TEST and len(atom.terms) == 1 else atom
        for atom in rule.body
        if not is_value_comparison(atom.predicate)
    ] or [Atom(ALWAYS, ())]
    rules = []
    for test, terms in (atom for atom in rule.body if is_value_comparison(atom.predicate)):
        if test in (VALUE_DIFFERS, VALUE_LESS):
            body.append(Atom(DISTINCT, terms))
        question = questions.setdefault(test, invented(f"question {test.name}", 2))
        rules.append(Rule((Atom(question, terms),), tuple(body), rule.sources))
        body.append(Atom(stored(test), terms))
    return [*rules, rule._replace(body=tuple(body))]


def _close_hierarchy(rules: list[Rule], entries: set[int], numbers: Numbering) -> list[tuple[int, int, int]] | None:
    """All that lies above each predicate at which facts enter the hierarchy, or None if that is too much."""
    above = defaultdict(list)
    for (head,), (body,), *_ in rules:
        above[numbers[body.predicate]].append((numbers[head.predicate], int(head.terms != body.terms)))
    rows: list[tuple[int, int, int]] = []
    for entry in sorted(entries.intersection(above)):
        reached = [(entry, 0)]
        seen = set(reached)
        for predicate, inverted in reached:
            for higher, inverts in above.get(predicate, ()):
                if (step := (higher, inverted ^ inverts)) not in seen:
                    seen.add(step)
                    reached.append(step)
        rows += [(entry, *step) for step in reached[1:]]
        if len(rows) > _LARGEST_HIERARCHY:
            return None
    return rows
