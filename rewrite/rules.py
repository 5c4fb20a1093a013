"""Small operations on rules that several rewritings share."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Rule
from owl2dl.notes import NO_SOURCES, Sources
from owl2dl.rewrite.fresh_names import FreshNames, local_name
from owl2dl.signature import THING, Kind, Predicate
from owl2dl.skolem.clauses import Atom, Term, X, Y, is_literal, is_variable


def general_atom(predicate: Predicate, stem: str = "?x") -> Atom:
    """The predicate applied to distinct variables."""
    if stem == X and predicate.arity <= 2:
        return Atom(predicate, (X, Y)[: predicate.arity])
    return Atom(predicate, tuple(f"{stem}{position + 1}" for position in range(predicate.arity)))


def unused_stem(rules: Iterable[Rule], stem: str) -> str:
    """A prefix for variables that no variable of the rules starts with."""
    terms = {term for rule in rules for atom in rule.atoms() for term in atom.terms}
    while any(term.startswith(stem) for term in terms):
        stem += stem[-1]
    return stem


def variables_of(atoms: Iterable[Atom]) -> tuple[Term, ...]:
    return tuple(dict.fromkeys(term for atom in atoms for term in atom.terms if is_variable(term)))


def predicates_of(rules: Iterable[Rule]) -> list[Predicate]:
    return list(dict.fromkeys(atom.predicate for rule in rules for atom in rule.head + rule.body))


def sources_of(rules: Iterable[Rule]) -> Sources:
    return NO_SOURCES.union(*(rule.sources for rule in rules))


def horn_part(rules: Iterable[Rule]) -> list[Rule]:
    return [rule for rule in rules if len(rule.head) <= 1]


def without_repeats(rules: Iterable[Rule]) -> list[Rule]:
    first: dict[tuple[tuple[Atom, ...], tuple[Atom, ...]], Rule] = {}
    for rule in rules:
        first.setdefault((rule.head, rule.body), rule)
    return list(first.values())


def rules_as_text(rules: Iterable[Rule]) -> str:
    """A line for each rule, with short names, for a person to read."""

    def spelled(atoms: Iterable[Atom]) -> list[str]:
        return [f"{local_name(predicate.name)}({', '.join(terms)})" for predicate, terms in atoms]

    return "\n".join(f"{' | '.join(spelled(rule.head))} :- {', '.join(spelled(rule.body))}.".strip() for rule in rules)


@contextmanager
def share_of(budget: Budget, steps: int) -> Iterator[Budget]:
    """A smaller budget for one attempt, whose spending is charged to the whole."""
    granted = min(steps, budget.left)
    part = Budget(granted, budget.deadline)
    yield part
    budget.spend(max(0, granted - max(part.left, 0)))


class Domain:
    """The papers' ⊤, which makes a flipped rule safe. Unlike owl:Thing it also holds of literals."""

    def __init__(self, rules: Sequence[Rule], names: FreshNames) -> None:
        literals = dict.fromkeys(t for rule in rules for atom in rule.atoms() for t in atom.terms if is_literal(t))
        valued = [predicate for predicate in predicates_of(rules) if predicate.kind == Kind.DATA_PROPERTY]
        self.predicate = THING
        self.rules: list[Rule] = []
        if literals or valued:
            self.predicate = names.fresh("term", "term", 1, "an individual or a literal")
            self.rules.append(Rule((Atom(self.predicate, (X,)),), (Atom(THING, (X,)),)))
            self.rules += (Rule((Atom(self.predicate, (Y,)),), (Atom(p, (X, Y)),)) for p in valued)
            self.rules += (Rule((Atom(self.predicate, (literal,)),), ()) for literal in literals)

    def safe(self, head: Iterable[Atom], body: Iterable[Atom], sources: Sources = NO_SOURCES) -> Rule:
        """The rule, with the fewest ⊤ atoms that bind all of its variables."""
        head, body = tuple(head), tuple(body)
        bound = {term for atom in body if atom.predicate.kind != Kind.TEST for term in atom.terms}
        tops = (Atom(self.predicate, (variable,)) for variable in variables_of(head + body) if variable not in bound)
        return Rule(head, (*tops, *body), sources)
