"""What the rules may do with a literal. Most literals only pass through them, and need no value worked out."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from owl2dl.ddlog.program import Rule
from owl2dl.signature import DISTINCT, Kind, Predicate
from owl2dl.skolem.clauses import Atom, Term, is_literal

Column = tuple[Predicate, int]


class Reading(NamedTuple):
    """A rule that takes a literal for this term, and the other atoms of its body that have the term."""

    rule: Rule
    term: Term
    users: tuple[Atom, ...]


def readers_of(rules: Iterable[Rule]) -> dict[Predicate, list[Rule]]:
    readers: dict[Predicate, list[Rule]] = defaultdict(list)
    for rule in rules:
        for predicate in {atom.predicate: None for atom in rule.body}:
            readers[predicate].append(rule)
    return readers


def copies(column: Column, readers: Mapping[Predicate, Sequence[Rule]]) -> list[Column]:
    """The column, and all that the rules can copy its literals to."""
    reached, seen = [column], {column}
    for predicate, position in reached:
        for rule in readers.get(predicate, ()):
            taken = {atom.terms[position] for atom in rule.body if atom.predicate == predicate}
            for target in ((p, index) for p, terms in rule.head for index, term in enumerate(terms) if term in taken):
                if target not in seen:
                    seen.add(target)
                    reached.append(target)
    return reached


def readings(column: Column, readers: Mapping[Predicate, Sequence[Rule]]) -> Iterator[Reading]:
    """Wherever a literal that starts in the column can be matched."""
    for predicate, position in copies(column, readers):
        for rule in readers.get(predicate, ()):
            for atom in (atom for atom in rule.body if atom.predicate == predicate):
                term = atom.terms[position]
                others = [other for other in rule.body if other != atom or atom.terms.count(term) > 1]
                yield Reading(rule, term, tuple(o for o in others if term in o.terms and o.predicate != DISTINCT))


def compared_properties(rules: Sequence[Rule]) -> dict[Predicate, list[Rule]]:
    """The data properties whose values are tested or joined, each with the rules that do so.

    On an opaque literal of such a property, those rules may fail to fire.

    >>> from owl2dl.ddlog.program_text import parse_program
    >>> rules = parse_program('''@signature data age/2, data years/2, data name/2.
    ...     age(?x, ?v) :- years(?x, ?v).   Adult(?x) :- age(?x, ?v), ?v >= 18.   Known(?x) :- name(?x, ?v).''').rules
    >>> [predicate.name.rpartition("#")[2] for predicate in compared_properties(rules)]
    ['age', 'years']
    """
    readers = readers_of(rules)
    found = {
        predicate: [one.rule for one in readings((predicate, 1), readers) if one.users or is_literal(one.term)]
        for predicate in sorted(predicate for predicate in readers if predicate.kind is Kind.DATA_PROPERTY)
    }
    return {predicate: list(dict.fromkeys(some)) for predicate, some in found.items() if some}
