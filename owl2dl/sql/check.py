"""From a program's check to the plan that `strata` runs."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable
from dataclasses import dataclass

from owl2dl.ddlog.program import POSSIBLE_CLASS, POSSIBLE_PROPERTY, UNSURE, UNSURE_BECAUSE, Check, Program, Rule
from owl2dl.graphs import Partition
from owl2dl.signature import DISTINCT, SAME, Predicate, invented
from owl2dl.skolem.clauses import Atom, Term, is_literal
from owl2dl.sql.plan import Numbering, plan_rules
from owl2dl.sql.rules import rules_that_can_fire, simplify_body, singleton
from owl2dl.sql.strata import CheckPlan

_Column = tuple[Predicate, int]


@dataclass(frozen=True, slots=True)
class PlainCheck:
    """A check with no constants in its rules: each has become a class of one member."""

    strata: tuple[tuple[Rule, ...], ...] = ()
    members: tuple[Atom, ...] = ()
    """Facts about individuals and literals. They go with the program's, so that they follow merges and spellings."""
    names: tuple[Atom, ...] = ()
    """Facts about the IRIs of predicates and about tags, which no merge may change."""

    @property
    def rules(self) -> list[Rule]:
        return [rule for stratum in self.strata for rule in stratum]

    @property
    def fed(self) -> set[Predicate]:
        """The predicates whose stated facts it reads."""
        return {p for rule in self.rules for p, _ in rule.body + rule.negated if p.in_data}


def make_plain_check(program: Program) -> PlainCheck:
    check = program.check or Check()
    if not check.strata:
        return PlainCheck()
    individuals = {term for rule in program.rules for _, terms in rule.head + rule.body for term in terms}
    is_punned = any(f"<{predicate.name}>" in individuals for predicate in program.notes.signature)
    name_columns = _name_columns(check.rules) if is_punned else set()
    members: dict[Atom, None] = {}
    names: dict[Atom, None] = {}

    def is_name(term: Term, column: _Column) -> bool:
        return not is_literal(term) and (term not in individuals or column in name_columns)

    def plain(rule: Rule) -> Iterable[Rule]:
        predicate, terms = rule.head[0]
        if not rule.body + rule.negated and all(is_name(term, (predicate, i)) for i, term in enumerate(terms)):
            names[rule.head[0]] = None
            return
        guards: list[Atom] = []

        def variable(term: Term, column: _Column) -> Term:
            if term[0] == "?":
                return term
            if is_name(term, column):
                member = Atom(invented(f"is name {term}"), (term,))
                names[member] = None
            else:
                member = Atom(singleton(term, is_read=True), (term,))
                members[member] = None
            guards.append(Atom(member.predicate, (f"?constant {len(guards)}",)))
            return guards[-1].terms[0]

        def general(atom: Atom) -> Atom:
            if all(term[0] == "?" for term in atom.terms):
                return atom
            return Atom(atom.predicate, tuple(variable(t, (atom.predicate, i)) for i, t in enumerate(atom.terms)))

        head, body, negated = (tuple(map(general, atoms)) for atoms in (rule.head, rule.body, rule.negated))
        # One name stands for all its equals, so individuals that are not equal have different names.
        guards += (Atom(DISTINCT, atom.terms) for atom in negated if atom.predicate == SAME)
        negated = tuple(atom for atom in negated if atom.predicate != SAME)
        yield simplify_body(Rule(head, (*body, *guards), rule.sources, negated))

    strata = tuple(tuple(new for rule in stratum for new in plain(rule)) for stratum in check.strata)
    return PlainCheck(strata, tuple(members), tuple(names))


def _name_columns(rules: Iterable[Rule]) -> set[_Column]:
    """Where an IRI stands for a class or property, although the program may have an individual of that name."""
    linked: Partition[Hashable] = Partition()
    columns = set()
    for number, rule in enumerate(rules):
        for predicate, terms in rule.atoms():
            for index, term in enumerate(terms):
                columns.add((predicate, index))
                if term[0] == "?":
                    linked.join((predicate, index), (number, term))
    roots = {linked.find(column) for column in ((UNSURE, 0), (POSSIBLE_CLASS, 1), (POSSIBLE_PROPERTY, 1))}
    return {column for column in columns if linked.find(column) in roots}


def plan_check(check: PlainCheck, present: Collection[Predicate], numbers: Numbering) -> CheckPlan:
    """For a fixpoint in which only the `present` predicates have facts."""
    given = {fact.predicate for fact in check.names}
    present = {*present, *given}
    plans = []
    for number, stratum in enumerate(check.strata, 1):
        if rules := rules_that_can_fire(stratum, present):
            plans.append(plan_rules(rules, given, numbers, f"part{number}"))
            present.update(rule.head[0].predicate for rule in rules)
    widest = max([3, *(plan.widest for plan in plans), *(predicate.arity for predicate in given)])
    outputs = (UNSURE, UNSURE_BECAUSE, POSSIBLE_CLASS, POSSIBLE_PROPERTY)
    return CheckPlan(plans, widest, *map(numbers.__getitem__, outputs))
