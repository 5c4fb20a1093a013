"""Laying plain rules out by shape: one rule for each shape, and a table with a row for each rule of that shape."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable

from owl2dl.ddlog.program import Rule
from owl2dl.emit.lowering.plain import Section, own, own_name, text
from owl2dl.signature import Kind, Predicate
from owl2dl.skolem.clauses import Atom, Term
from owl2dl.sql.shapes import Filling, Shape, shape_of

_Key = tuple[Shape, tuple[Predicate | None, ...]]


def by_shape(
    sections: Iterable[Section], apart: Collection[Predicate], name: Callable[[Predicate], str]
) -> list[Section]:
    """Facts go to one relation for each arity, with the predicate's name in front, except those kept `apart`."""

    def is_apart(predicate: Predicate) -> bool:
        return predicate in apart or predicate.kind is Kind.TEST or own_name(predicate) is not None

    def stored(atoms: tuple[Atom, ...]) -> tuple[Atom, ...]:
        return tuple(a if is_apart(a.predicate) else _stored(text(name(a.predicate)), a.terms) for a in atoms)

    def alone(rule: Rule) -> Rule:
        return Rule(stored(rule.head), stored(rule.body), rule.sources, stored(rule.negated))

    laid_out: list[Section] = []
    groups: dict[_Key, dict[Filling, Rule]] = {}
    for title, rules in sections:
        kept = []
        for rule in rules:
            if not rule.body or rule.negated or all(is_apart(atom.predicate) for atom in rule.atoms()):
                kept.append(alone(rule))
            else:
                shape, filling = shape_of(rule)
                key = shape, tuple(predicate if is_apart(predicate) else None for predicate in filling.predicates)
                groups.setdefault(key, {}).setdefault(filling, rule)
        laid_out.append(Section(title, kept))
    single = [alone(rule) for group in groups.values() if len(group) == 1 for rule in group.values()]
    general: list[Rule] = []
    rows: list[Rule] = []
    for number, (key, group) in enumerate(item for item in groups.items() if len(item[1]) > 1):
        table = f"shape_{number + 1}"
        general.append(_general_rule(table, *key))
        for (predicates, constants), rule in group.items():
            names = (text(name(predicate)) for predicate in predicates if not is_apart(predicate))
            rows.append(Rule((own(table, *names, *constants),), (), rule.sources))
    return [
        Section("A rule for each shape. In fact_N, the first argument names a predicate of arity N", general),
        Section("Rules that share their shape with no other", single),
        *laid_out,
        Section("The rules of each shape: their predicates from the head on, and then their constants", rows),
    ]


def _stored(name: Term, terms: tuple[Term, ...]) -> Atom:
    return own(f"fact_{len(terms)}", name, *terms)


def _general_rule(table: str, shape: Shape, apart: tuple[Predicate | None, ...]) -> Rule:
    names: list[Term] = []
    constants: list[Term] = []

    def fresh(taken: list[Term], letter: str) -> Term:
        taken.append(f"?{letter}{len(taken) + 1}")
        return taken[-1]

    atoms = []
    patterns = (*shape.head, *shape.body, *(pattern for _, pattern in shape.tests))
    for predicate, pattern in zip((*apart, *(test for test, _ in shape.tests)), patterns, strict=True):
        terms = tuple(fresh(constants, "c") if number is None else f"?x{number + 1}" for number in pattern)
        atoms.append(_stored(fresh(names, "p"), terms) if predicate is None else Atom(predicate, terms))
    heads = len(shape.head)
    return Rule(tuple(atoms[:heads]), (own(table, *names, *constants), *atoms[heads:]))
