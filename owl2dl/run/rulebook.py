"""A program, prepared once for any number of datasets."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from owl2dl.ddlog.built_ins import questions_of
from owl2dl.ddlog.program import Program, Rule
from owl2dl.notes import Sources
from owl2dl.run.choices.counters import Maximum
from owl2dl.run.choices.missing_rules import UnnamedCheck
from owl2dl.signature import NAMED, SAME, THING, Kind, Predicate
from owl2dl.skolem.clauses import Atom
from owl2dl.sql.check import make_plain_check
from owl2dl.sql.rules import ALWAYS, EQUATED, HornRules, fed_predicates, make_horn, make_plain, shown_predicates

_ALWAYS_GIVEN = (Kind.TEST, Kind.COMPUTED)


class Selection(NamedTuple):
    """What can fire on data of one vocabulary."""

    rules: Sequence[Rule]
    horn: HornRules


class Rulebook:
    def __init__(
        self,
        program: Program,
        unnamed: UnnamedCheck | None = None,
        maxima: Sequence[Maximum] = (),
        rewritten_from: Program | None = None,
    ) -> None:
        self._rewritten_from = rewritten_from
        self.program = program
        self.unnamed = unnamed
        self.maxima = tuple(maxima)
        self.shown = frozenset(shown_predicates(program.notes))
        self.questions = questions_of(program.rules)
        asking = [question.asking for question in self.questions if question.asking]
        self.check = make_plain_check(program)
        self._plain = make_plain(
            dict.fromkeys([*program.rules, *asking]), program.notes.unique_names, self.check.members
        )
        self.fed = fed_predicates(self._plain, program.notes) | self.check.fed
        """The predicates whose stated facts matter."""
        if unnamed:
            self.fed |= {predicate for predicate in unnamed.classes if predicate.in_data}
        self._readers: dict[Predicate, list[int]] = defaultdict(list)
        self._needs: list[int] = []
        """For each rule, the number of its body atoms that wait for a fact."""
        for position, rule in enumerate(self._plain.rules):
            needed = [predicate for predicate, _ in rule.body if predicate.kind not in _ALWAYS_GIVEN] or [ALWAYS]
            self._needs.append(len(needed))
            for predicate in needed:
                self._readers[predicate].append(position)

    def select(self, vocabulary: frozenset[Predicate], *, past_clashes: bool = False) -> Selection:
        """The work is in proportion to the rules that such data can reach, however many others there are."""
        plain, stated = self._plain, vocabulary & self.fed
        reached = {THING, NAMED, SAME, EQUATED, *stated, *(fact.predicate for fact in plain.facts)}
        pending, needs, ready = list(reached), self._needs.copy(), []
        while pending:
            for position in self._readers.get(pending.pop(), ()):
                needs[position] -= 1
                if not needs[position]:
                    ready.append(position)
                    for predicate, _ in plain.rules[position].head:
                        if predicate not in reached:
                            reached.add(predicate)
                            pending.append(predicate)
        rules = tuple([plain.rules[position] for position in sorted(ready)])
        if past_clashes:
            rules = tuple([rule for rule in rules if not _spreads_contradiction(rule)])
        if self.is_horn:
            # All of these can fire, and `make_horn` would leave those that derive a class as they are.
            for_classes = [rule for rule in rules if rule.head and len(rule.head[0].terms) == 1]
            others = tuple([rule for rule in rules if not rule.head or len(rule.head[0].terms) != 1])
            horn = make_horn(replace(plain, rules=others), reached)
            horn = replace(horn, rules=(*for_classes, *horn.rules))
        else:
            horn = make_horn(replace(plain, rules=rules), stated)
        # A rule that is found on demand may derive anything.
        return Selection(plain.rules if self.unnamed else rules, horn)

    @cached_property
    def is_horn(self) -> bool:
        return all(rule.is_horn for rule in self.program.rules)

    @cached_property
    def before_rewriting(self) -> Rulebook:
        return Rulebook(self._rewritten_from) if self._rewritten_from else self

    @cached_property
    def asserted(self) -> dict[Atom, Sources]:
        """The axioms behind each of the program's own facts."""
        return {rule.head[0]: rule.sources for rule in self.program.rules if not rule.body and len(rule.head) == 1}


def _spreads_contradiction(rule: Rule) -> bool:
    """Whether this is a rewriting's rule that says of any individual at all what a contradiction elsewhere implies."""
    anyone = {terms[0] for predicate, terms in rule.body if predicate == THING}
    if not anyone or len(rule.head) != 1 or rule.head[0].predicate.kind is not Kind.INVENTED:
        return False
    others = {term for predicate, terms in rule.body if predicate != THING for term in terms}
    return bool(others) and not others.issuperset(anyone.intersection(rule.head[0].terms))
