"""Making a program smaller without changing what it says of the input's own predicates."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from owl2dl.ddlog.narrowing import derivable
from owl2dl.ddlog.program import Rule, lost_individuals
from owl2dl.graphs import reachable
from owl2dl.signature import NAMED, THING, Kind, Predicate
from owl2dl.skolem.clauses import X, Y, is_variable

LONGEST_UNFOLDED = 5
"""Atoms in a rule that unfolding makes. Long rules have many shapes, and each shape costs an engine a join."""


def simplify(rules: Sequence[Rule]) -> list[Rule]:
    kept = drop_subsumed(_Unfolding(drop_unused(rules)).run())
    return kept + lost_individuals(rules, kept)


def _is_invented(predicate: Predicate) -> bool:
    return predicate.kind is Kind.INVENTED and predicate != NAMED


def drop_unused(rules: Sequence[Rule]) -> list[Rule]:
    """Drop the rules that need an invented predicate that nothing derives, or derive one that nothing needs."""
    given = {atom.predicate for rule in rules for atom in rule.body if not _is_invented(atom.predicate)}
    rules = derivable(rules, given)[1]
    lacking = [len({atom.predicate for atom in rule.head if _is_invented(atom.predicate)}) for rule in rules]
    waiting: dict[Predicate, set[int]] = defaultdict(set)
    for position, rule in enumerate(rules):
        for atom in rule.head if lacking[position] else ():
            waiting[atom.predicate].add(position)
    useful = [position for position, count in enumerate(lacking) if not count]
    for position in useful:
        for atom in rules[position].body:
            for other in waiting.pop(atom.predicate, ()) if _is_invented(atom.predicate) else ():
                lacking[other] -= 1
                if not lacking[other]:
                    useful.append(other)
    return [rules[position] for position in sorted(useful)]


class _Unfolding:
    """Eliminates an invented class by resolving its definitions with its uses, where that leaves fewer rules."""

    def __init__(self, rules: Iterable[Rule]) -> None:
        self._rules: dict[int, Rule] = {}
        self._places: dict[int, int] = {}
        self._definitions: dict[Predicate, dict[int, None]] = defaultdict(dict)
        self._uses: dict[Predicate, dict[int, None]] = defaultdict(dict)
        for place, rule in enumerate(rules):
            self._add(rule, place)

    def _entries(self, rule: Rule) -> Iterable[dict[int, None]]:
        for atoms, index in ((rule.head, self._definitions), (rule.body, self._uses)):
            for atom in atoms:
                if len(atom.terms) == 1 and _is_invented(atom.predicate):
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


def drop_subsumed(rules: Sequence[Rule]) -> list[Rule]:
    """Drop duplicates, rules that contain a shorter rule, and inclusions that two or more others give."""
    literals = [frozenset((*rule.body, *((atom,) for atom in rule.head))) for rule in rules]
    frequency = Counter(literal for members in literals for literal in members)
    index: dict[object, list[frozenset[object]]] = defaultdict(list)
    kept = []
    seen = set()
    for position in sorted(range(len(rules)), key=lambda position: len(literals[position])):
        members = literals[position]
        if members in seen or (
            len(members) > 2 and any(o <= members for literal in members for o in index.get(literal, ()))
        ):
            continue
        seen.add(members)
        kept.append(position)
        if members:
            index[min(members, key=frequency.__getitem__)].append(members)
    return _drop_shortcuts([rules[position] for position in sorted(kept)])


def _drop_shortcuts(rules: list[Rule]) -> list[Rule]:
    parents: dict[Predicate, dict[Predicate, int]] = defaultdict(dict)
    for position, (head, body, *_) in enumerate(rules):
        if len(head) == len(body) == 1 and head[0].terms == body[0].terms == (X,):
            parents[body[0].predicate][head[0].predicate] = position
    dropped = set()
    for name, above in parents.items():
        if len(above) > 1:
            indirect = reachable((sup for parent in above for sup in parents.get(parent, ())), parents)
            if name not in indirect:
                # A parent on a cycle would otherwise pass for its own shortcut.
                for parent in [p for p in above if p in indirect and p not in reachable(parents.get(p, ()), parents)]:
                    dropped.add(above.pop(parent))
    return [rule for position, rule in enumerate(rules) if position not in dropped]
