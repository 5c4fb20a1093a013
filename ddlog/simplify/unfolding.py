"""Eliminating an invented class by resolving its definitions with its uses, where that leaves fewer rules.

φ → N(x) ∨ C      N(x) ∧ ψ → D
──────────────────────────────
        φ ∧ ψ → C ∨ D
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Set

from owl2dl.ddlog.program import Rule
from owl2dl.signature import THING, Kind, Predicate
from owl2dl.skolem.clauses import X, Y, is_variable

LONGEST_UNFOLDED = 5
"""Atoms in a rule that unfolding makes. Long rules have many shapes, and each shape costs an engine a join."""


def unfold(rules: Iterable[Rule], helpers: Set[Predicate]) -> list[Rule]:
    return _Unfolding(rules, helpers).run()


class _Unfolding:
    def __init__(self, rules: Iterable[Rule], helpers: Set[Predicate]) -> None:
        self._helpers = helpers
        self._rules: dict[int, Rule] = {}
        self._places: dict[int, int] = {}
        self._definitions: dict[Predicate, dict[int, None]] = defaultdict(dict)
        self._uses: dict[Predicate, dict[int, None]] = defaultdict(dict)
        for place, rule in enumerate(rules):
            self._add(rule, place)

    def _entries(self, rule: Rule) -> Iterable[dict[int, None]]:
        for atoms, index in ((rule.head, self._definitions), (rule.body, self._uses)):
            for atom in atoms:
                if len(atom.terms) == 1 and atom.predicate in self._helpers:
                    yield index[atom.predicate]

    def _add(self, rule: Rule, place: int) -> None:
        number = len(self._places)
        self._rules[number], self._places[number] = rule, place
        for entry in self._entries(rule):
            entry[number] = None

    def run(self) -> list[Rule]:
        for predicate in list(self._definitions):
            self._eliminate(predicate)
        return [self._rules[number] for number in sorted(self._rules, key=self._places.__getitem__)]

    def _eliminate(self, predicate: Predicate) -> None:
        definitions, uses = list(self._definitions[predicate]), list(self._uses[predicate])
        if len(definitions) * len(uses) >= len(definitions) + len(uses) or not set(definitions).isdisjoint(uses):
            return
        resolvents = []
        for use in uses:
            for definition in definitions:
                resolvent = _resolve(self._rules[definition], self._rules[use], predicate)
                if resolvent is None or (len(uses) > 1 and not self._rules[definition].is_horn):
                    return
                if set(resolvent.head).isdisjoint(resolvent.body):
                    resolvents.append((resolvent, self._places[use]))
        for number in definitions + uses:
            for entry in self._entries(self._rules.pop(number)):
                entry.pop(number, None)
        for resolvent, place in resolvents:
            self._add(resolvent, place)


def _resolve(definition: Rule, use: Rule, predicate: Predicate) -> Rule | None:
    """The resolvent, if it is short and still speaks of one individual or one edge."""
    defined = [atom for atom in definition.head if atom.predicate == predicate]
    used = [atom for atom in use.body if atom.predicate == predicate]
    if len(defined) != 1 or len(used) != 1 or not is_variable(defined[0].terms[0]) or not is_variable(used[0].terms[0]):
        return None
    [source], [target] = defined[0].terms, used[0].terms
    others = [variable for variable in definition.variables() if variable != source]
    if others and len(others) + len(use.variables()) > 2:
        return None
    if source != target or others:
        renaming = {source: target, **dict.fromkeys(others, Y if target == X else X)}
        head, body = (tuple(atom.substitute(renaming) for atom in side) for side in (definition.head, definition.body))
    else:
        head, body = definition.head, definition.body
    body = tuple(dict.fromkeys(new for atom in use.body for new in (body if atom.predicate == predicate else (atom,))))
    if len(body) > 1:
        bound = {
            term
            for atom in body
            if atom.predicate.kind is not Kind.TEST and atom.predicate != THING
            for term in atom.terms
        }
        body = tuple(atom for atom in body if atom.predicate != THING or atom.terms[0] not in bound)
    head = tuple(dict.fromkeys((*use.head, *(atom for atom in head if atom.predicate != predicate))))
    longest = max(LONGEST_UNFOLDED, *(len(rule.head) + len(rule.body) for rule in (definition, use)))
    return Rule(head, body, definition.sources | use.sources) if len(head) + len(body) <= longest else None
