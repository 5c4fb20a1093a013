"""From clauses that hold of all individuals to rules about the names and literals of a dataset."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from owl2dl.ddlog.prepare.value_theory import test_of, values_of
from owl2dl.ddlog.program import Rule
from owl2dl.signature import DISTINCT, SAME, THING, Kind
from owl2dl.skolem.clauses import WITNESS, Atom, Clause, X, Y, is_constant, is_literal
from owl2dl.values.sets import ValueSet


def rules_about_names(clauses: Iterable[Clause], unique_names: bool) -> list[Rule]:
    rules, test = [], Kind.TEST
    for clause in clauses:
        for atom in clause.head + clause.body:
            if atom.predicate.kind is test:
                if rule := _with_tests_in_body(clause):
                    rules.append(rule)
                break
        else:
            rules.append(clause)
    terms = (term for rule in rules for atom in rule.atoms() for term in atom.terms)
    # Only a rule about every individual can tell that a model is never empty.
    bodies = [rule.body for rule in rules if not rule.body or rule.body[0].predicate == THING]
    is_general = any(all(atom.predicate == THING for atom in body) for body in bodies)
    if is_general and not any(is_constant(term) and not is_literal(term) for term in terms):
        rules.append(Rule((Atom(THING, (WITNESS,)),), ()))
    return list(assume_unique_names(rules)) if unique_names else rules


def _with_tests_in_body(clause: Clause) -> Rule | None:
    """A literal's value is known, so "it is in D" as a conclusion is "it is outside D" as a premise."""
    tests: dict[str, ValueSet] = {}
    sides: tuple[list[Atom], list[Atom]] = [], []
    for in_head, atoms in enumerate((clause.body, clause.head)):
        for atom in atoms:
            if atom.predicate.kind is Kind.TEST and len(atom.terms) == 1:
                values = values_of(atom.predicate)
                tests[atom.terms[0]] = tests.get(atom.terms[0], ValueSet.ALL) & (~values if in_head else values)
            else:
                sides[in_head].append(atom)
    for term, values in tests.items():
        if values.is_empty or (is_literal(term) and not values.contains(term)):
            return None
        if values != ValueSet.ALL and not is_literal(term):
            sides[0].append(Atom(test_of(values), (term,)))
    return Rule(tuple(sides[1]), tuple(sides[0]), clause.sources)


def assume_unique_names(rules: Iterable[Rule]) -> Iterator[Rule]:
    """Under unique names, an equality in a head holds exactly if its terms are one."""
    for rule in rules:
        equalities = [atom for atom in rule.head if atom.predicate == SAME]
        if equalities:
            head = tuple(atom for atom in rule.head if atom.predicate != SAME)
            body = rule.body or tuple(Atom(THING, (term,)) for term in equalities[0].terms)
            rule = rule._replace(head=head, body=(*body, *(Atom(DISTINCT, atom.terms) for atom in equalities)))
        yield rule
    yield Rule((), (Atom(SAME, (X, Y)), Atom(DISTINCT, (X, Y))))
