"""Long rules as several short ones, on which unit propagation derives the same."""

from __future__ import annotations

from collections.abc import Iterator, Sequence, Set
from itertools import combinations

from owl2dl.ddlog.program import Rule
from owl2dl.notes import Sources
from owl2dl.rewrite.fresh_names import FreshNames, stem_of
from owl2dl.rewrite.groups.layers import ChoiceGroup
from owl2dl.rewrite.rules import variables_of, without_repeats
from owl2dl.signature import Kind
from owl2dl.skolem.clauses import Atom

_MOST_DISJUNCTS = 3


def split_heads(group: ChoiceGroup, names: FreshNames) -> ChoiceGroup:
    """Give each long disjunction a balanced tree of names, so that an engine needs few rounds to climb it.

    >>> from owl2dl.ddlog.program_text import parse_program
    >>> from owl2dl.rewrite.rules import rules_as_text
    >>> program = parse_program("A(?x) | B(?x) | C(?x) | D(?x) :- V(?x).")
    >>> print(rules_as_text(split_heads(ChoiceGroup({}, list(program.rules)), FreshNames(program)).rules))
    A(?x) | B(?x) :- A_or_more(?x).
    C(?x) | D(?x) :- C_or_more(?x).
    A_or_more(?x) | C_or_more(?x) :- V(?x).
    """
    splitter = _Splitter(group, names)
    for rule in group.rules:
        splitter.rules.append(rule._replace(head=splitter.shorten(rule.head, _MOST_DISJUNCTS, rule.sources)))
    return splitter.group()


def covering_names(head: tuple[Atom, ...], chosen: Set[Atom], names: FreshNames) -> Iterator[Atom]:
    """The fewest atoms in the tree that `split_heads` makes of the head whose disjunction is that of the chosen."""
    for part in _parts(head, _MOST_DISJUNCTS):
        if all(atom in chosen for atom in part):
            yield part[0] if len(part) == 1 else _name("or", part, names)
        elif not chosen.isdisjoint(part):
            yield from covering_names(part, chosen, names)


def _parts(head: tuple[Atom, ...], most: int) -> list[tuple[Atom, ...]]:
    size = -(-len(head) // most)
    return [head[start : start + size] for start in range(0, len(head), size)]


def _name(link: str, atoms: tuple[Atom, ...], names: FreshNames) -> Atom:
    terms = variables_of(atoms)
    labels = [names.label(atom.predicate) for atom in atoms[:3]]
    if len(atoms) > len(labels):
        labels.append("…")
    stem = f"{stem_of(atoms[0].predicate)}_{link}_more"
    return Atom(names.fresh((link, atoms), stem, len(terms), f" {link} ".join(labels)), terms)


def split_to_three_literals(group: ChoiceGroup, names: FreshNames) -> ChoiceGroup:
    """Leave at most three open atoms in each rule."""
    splitter = _Splitter(group, names)
    for rule in group.rules:
        head, body = rule.head, rule.body
        room = max(1, 3 - sum(atom.predicate in group.open_predicates for atom in body))
        if len(head) > room:
            head = splitter.shorten(head, room, rule.sources, below=2)
        while len(head) + len(opened := [atom for atom in body if atom.predicate in splitter.open_predicates]) > 3:
            body = splitter.fold(body, opened, rule.sources)
        splitter.rules.append(Rule(head, body, rule.sources))
    return splitter.group()


class _Splitter:
    def __init__(self, group: ChoiceGroup, names: FreshNames) -> None:
        self.open_predicates = dict(group.open_predicates)
        self.rules: list[Rule] = []
        self._names = names

    def group(self) -> ChoiceGroup:
        return ChoiceGroup(self.open_predicates, without_repeats(self.rules))

    def _name(self, link: str, atoms: tuple[Atom, ...]) -> Atom:
        name = _name(link, atoms, self._names)
        self.open_predicates[name.predicate] = None
        return name

    def shorten(self, head: tuple[Atom, ...], most: int, sources: Sources, below: int = 0) -> tuple[Atom, ...]:
        if len(head) <= most:
            return head
        parts = _parts(head, most)
        named = tuple(part[0] if len(part) == 1 else self._name("or", part) for part in parts)
        for name, part in zip(named, parts, strict=True):
            if len(part) > 1:
                self.rules.append(Rule(self.shorten(part, below or most, sources), (name,), sources))
        return named

    def fold(self, body: tuple[Atom, ...], opened: Sequence[Atom], sources: Sources) -> tuple[Atom, ...]:
        """Name two open atoms. If they share no variable, the settled atoms come along to avoid a product."""
        part: tuple[Atom, ...] = min(
            combinations(opened[:8], 2), key=lambda two: (_apart(*two), len(variables_of(two)))
        )
        if _apart(*part):
            part += tuple(a for a in body if a.predicate not in self.open_predicates and a.predicate.kind != Kind.TEST)
        name = self._name("and", part)
        self.rules.append(Rule((name,), part, sources))
        return (*(atom for atom in body if atom not in part), name)


def _apart(first: Atom, second: Atom) -> bool:
    return set(variables_of([first])).isdisjoint(second.terms)
