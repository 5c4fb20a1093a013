"""An upper bound in datalog: take every disjunct, and ignore the constraints."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from owl2dl.ddlog.program import Rule
from owl2dl.errors import UnsupportedError
from owl2dl.notes import Notes
from owl2dl.rewrite.dependencies import disjunctive_predicates, reachable
from owl2dl.rewrite.equality import with_congruence
from owl2dl.rewrite.fresh_names import FreshNames
from owl2dl.rewrite.rules import general_atom
from owl2dl.signature import SAME, THING, Kind, Predicate, invented
from owl2dl.skolem.clauses import Atom, X

POSSIBLE_CLASS = invented("possible_class", 2)
POSSIBLE_PROPERTY = invented("possible_property", 3)


def upper_bound(rules: Sequence[Rule], notes: Notes, inexact: Iterable[Predicate], names: FreshNames) -> Iterator[Rule]:
    """Rules that list as possible every fact of the inexact predicates that follows from consistent data."""
    unbounded = _written_by_missing_rules(rules, notes)
    disjunctive = disjunctive_predicates(rules)
    if SAME in disjunctive:
        rules = with_congruence(rules, notes.signature)
        disjunctive = disjunctive_predicates(rules)

    def upper(atom: Atom) -> Atom:
        return names.variant("at_most", atom) if atom.predicate in disjunctive else atom

    for predicate in inexact:
        atom, name = general_atom(predicate), f"<{predicate.name}>"
        is_bounded = unbounded is not None and predicate not in unbounded
        if predicate.kind == Kind.CLASS:
            yield Rule((Atom(POSSIBLE_CLASS, (X, name)),), (upper(atom) if is_bounded else Atom(THING, (X,)),))
        elif is_bounded and predicate.in_data:
            yield Rule((Atom(POSSIBLE_PROPERTY, (X, name, atom.terms[1])),), (upper(atom),))
        else:
            cause = "is no class or property" if is_bounded else "may follow from axioms that have no rules"
            raise UnsupportedError(
                f"there is no upper bound for {predicate.name}, which {cause}",
                hint="Leave out --bounds, or name other predicates with --query. `owl2dl check` lists what is missing.",
            )
    for atom in map(general_atom, sorted(disjunctive)):
        yield Rule((upper(atom),), (atom,))
    for rule in rules:
        for atom in rule.head:
            if atom.predicate in disjunctive:
                yield Rule((upper(atom),), tuple(map(upper, rule.body)), rule.sources)


def _written_by_missing_rules(rules: Sequence[Rule], notes: Notes) -> set[Predicate] | None:
    """None stands for every predicate. A missing constraint cannot add to the bound, which has none."""
    if any(gap.writes is None for gap in notes.gaps):
        return None
    written = reachable(rules, (predicate for gap in notes.gaps for predicate in gap.writes or ()))
    return None if SAME in written else written
