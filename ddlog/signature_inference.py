"""The signature of a hand-written program that does not state one."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Hashable
from dataclasses import replace

from owl2dl.ddlog.program import Program
from owl2dl.signature import BUILT_IN, DISTINCT, SAME, VALUE_DIFFERS, VALUE_EQUALS, Kind, Predicate
from owl2dl.skolem.clauses import Atom, is_literal, is_variable


def with_inferred_signature(program: Program, data_properties: Collection[str]) -> Program:
    """Give each predicate the kind that suits its arguments, and read `=` and `!=` between literals by value.

    A predicate that takes literals where no class or property can becomes a relation.
    """
    literals, individuals = _sorts(program)
    namespace = program.notes.prefixes.get("", "")

    def retyped(predicate: Predicate) -> Predicate:
        if predicate in BUILT_IN or predicate.kind not in (Kind.CLASS, Kind.OBJECT_PROPERTY):
            return predicate
        taking_literals = [index for index in range(predicate.arity) if (predicate, index) in literals]
        if taking_literals == [1] and (predicate, 1) not in individuals:
            return predicate._replace(kind=Kind.DATA_PROPERTY)
        if taking_literals:
            return Predicate(predicate.name.removeprefix(namespace), predicate.arity, Kind.RELATION)
        return predicate

    kinds = {predicate: retyped(predicate) for predicate in program.predicates()}

    def atoms(number: int, given: tuple[Atom, ...], is_head: bool = False) -> tuple[Atom, ...]:
        by_value = {} if is_head else {SAME: VALUE_EQUALS, DISTINCT: VALUE_DIFFERS}
        return tuple(
            Atom(by_value[predicate], terms)
            if predicate in by_value and any(is_literal(term) or (number, term) in literals for term in terms)
            else Atom(kinds[predicate], terms)
            for predicate, terms in given
        )

    rules = tuple(
        rule._replace(head=atoms(n, rule.head, True), body=atoms(n, rule.body), negated=atoms(n, rule.negated))
        for n, rule in enumerate(program.rules)
    )
    signature = {p for p in kinds.values() if p.kind is not Kind.INVENTED and not p.is_worked_out and p not in BUILT_IN}
    signature.update(Predicate(iri, 2, Kind.DATA_PROPERTY) for iri in data_properties)
    return Program(rules, replace(program.notes, signature=tuple(sorted(signature))))


def _sorts(program: Program) -> tuple[set[Hashable], set[Hashable]]:
    """The arguments of predicates, and the variables of rules, that literals reach; and that individuals reach."""
    neighbours: dict[Hashable, list[Hashable]] = defaultdict(list)
    literals: set[Hashable] = set()
    individuals: set[Hashable] = set()
    for number, rule in enumerate(program.rules):
        for predicate, terms in rule.atoms():
            if predicate in BUILT_IN or predicate == DISTINCT:
                continue
            for index, term in enumerate(terms):
                if predicate.is_worked_out or (predicate.kind is Kind.DATA_PROPERTY and index == 1):
                    literals.add((number, term))
                elif is_variable(term):
                    neighbours[number, term].append((predicate, index))
                    neighbours[predicate, index].append((number, term))
                else:
                    (literals if is_literal(term) else individuals).add((predicate, index))
    for reached in (literals, individuals):
        pending = list(reached)
        while pending:
            new = set(neighbours[pending.pop()]) - reached
            reached |= new
            pending += new
    return literals, individuals
