"""From Horn rules to the tables of numbers that `rounds` evaluates."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from owl2dl.ddlog.program import Rule
from owl2dl.graphs import reachable
from owl2dl.signature import DISTINCT, SAME, VALUE_DIFFERS, VALUE_LESS, Kind, Predicate, invented
from owl2dl.skolem.clauses import Atom, Term
from owl2dl.sql.long_bodies import split_long_bodies
from owl2dl.sql.rounds import Join, Plan
from owl2dl.sql.rules import ALWAYS, HornRules, is_inclusion
from owl2dl.sql.shapes import Group, group_by_shape, merge_alike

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
    given = {*(fact.predicate for fact in horn.facts), *horn.renamed.values()}
    plan = plan_rules(horn.rules, given, numbers)
    return plan._replace(
        widest=max(plan.widest, *(len(fact.terms) for fact in horn.facts)),
        keys=[(numbers[key], key.arity) for key in horn.keys],
        clashes=[numbers[clash] for clash in horn.clashes],
    )


def plan_rules(rules: Sequence[Rule], given: Collection[Predicate], numbers: Numbering, name: str = "part") -> Plan:
    """For rules with one head and no constants. Besides those of the data, the `given` predicates may have facts."""
    questions: dict[Predicate, Predicate] = {}
    groups = [
        group._replace(shape=shape)
        for group in group_by_shape(rules)
        for shape in _look_up_tests(group.shape, questions, name)
    ]
    groups = merge_alike(split_long_bodies(groups, name), lambda predicate: predicate == DISTINCT)
    joins = [_join(group, numbers) for group in groups]
    inclusions = [join for join, group in zip(joins, groups, strict=True) if is_inclusion(group.shape)]
    others = [join for join, group in zip(joins, groups, strict=True) if not is_inclusion(group.shape)]
    entries = {rule[0] for join in others for rule in join.rules}
    derived = {above for join in inclusions for above, _ in join.rules}
    below = {below for join in inclusions for _, below in join.rules}
    for number in below:
        predicate = numbers.predicates[number]
        if number not in derived or predicate.in_data or predicate in given:
            entries.add(number)
    hierarchy = _close_hierarchy(inclusions, entries)
    return Plan(
        joins if hierarchy is None else others,
        hierarchy or [],
        max([2, *(len(atom.terms) for group in groups for atom in group.shape.atoms())]),
        numbers[SAME],
        [],
        [],
        [(numbers[question], numbers[stored(test)]) for test, question in questions.items()],
    )


def _join(group: Group, numbers: Numbering) -> Join:
    variables: dict[Term, int] = {}

    def pattern(atom: Atom) -> tuple[int, ...]:
        return tuple(variables.setdefault(term, len(variables)) for term in atom.terms)

    (head,), body, _, negated = group.shape
    rows = zip(*(map(numbers.__getitem__, column) for column in group.predicates.values()), strict=True)
    return Join(
        pattern(head),
        [pattern(atom) for atom in body if atom.predicate != DISTINCT],
        list(map(pattern, negated)),
        [pattern(atom) for atom in body if atom.predicate == DISTINCT],
        list(dict.fromkeys(rows)),
    )


def _look_up_tests(rule: Rule, questions: dict[Predicate, Predicate], name: str) -> Iterable[Rule]:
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
        question = questions.setdefault(test, invented(f"question {name} {test.name}", 2))
        rules.append(Rule((Atom(question, terms),), tuple(body), rule.sources))
        body.append(Atom(stored(test), terms))
    return [*rules, rule._replace(body=tuple(body))]


def _close_hierarchy(inclusions: Iterable[Join], entries: set[int]) -> list[tuple[int, int, int]] | None:
    """All that lies above each predicate at which facts enter the hierarchy, or None if that is too much."""
    above: dict[int, list[int]] = defaultdict(list)
    # The node 2n is the predicate n, and 2n + 1 its inverse.
    for join in inclusions:
        inverts = int(join.head != join.body[0])
        for higher, lower in join.rules:
            above[2 * lower].append(2 * higher + inverts)
            if len(join.head) == 2:
                above[2 * lower + 1].append(2 * higher + 1 - inverts)
    rows: list[tuple[int, int, int]] = []
    for entry in sorted(entries):
        if 2 * entry in above:
            rows += [(entry, node >> 1, node & 1) for node in reachable([2 * entry], above) if node != 2 * entry]
        if len(rows) > _LARGEST_HIERARCHY:
            return None
    return rows
