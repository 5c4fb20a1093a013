"""A proof that people can follow, from ground rules that contradict each other.

It applies the Horn rules forwards. Where they stop short, it takes a choice that is still open, and proves each case.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Rule
from owl2dl.notes import NO_SOURCES, Sources
from owl2dl.signature import SAME, THING, Kind
from owl2dl.skolem.clauses import Atom

MOST_CASES = 40
EQUALITY = -1
"""Among the sources of a step, it stands for the laws of equality."""


@dataclass(frozen=True)
class Step:
    atoms: tuple[Atom, ...]
    """One fact, the cases of a choice, or none for a contradiction."""
    sources: Sources
    cases: tuple[list[Step], ...] = ()


def prove(core: Sequence[Rule], goal: Atom | None) -> list[Step] | None:
    """The steps that end in the goal or a contradiction, or None if there are too many cases to show."""
    tree = _Prover(core).close({}, None, Budget(MOST_CASES))
    return None if tree is None else _steps(tree, goal, {})


@dataclass(frozen=True)
class _Tree:
    rules: list[Rule]
    """The last is violated, or is a choice."""
    cases: tuple[_Tree, ...]
    needs: frozenset[Atom]
    """What it takes from the enclosing proof."""


class _Prover:
    def __init__(self, core: Sequence[Rule]) -> None:
        self._core = core
        self._readers: dict[Atom, list[Rule]] = defaultdict(list)
        for rule in core:
            for atom in rule.body:
                self._readers[atom].append(rule)

    def close(self, outer: Mapping[Atom, object], case: Atom | None, budget: Budget) -> _Tree | None:
        held = dict.fromkeys([*outer, case] if case else outer)
        derived: dict[Atom, Rule] = {}
        pending = list(self._readers[case] if case else self._core)
        for rule in pending:
            if rule.is_horn and _is_open(rule, held):
                if not rule.head:
                    return _pruned(derived, rule, (), ())
                held[rule.head[0]], derived[rule.head[0]] = None, rule
                pending += self._readers[rule.head[0]]
        choice = min((rule for rule in self._core if _is_open(rule, held)), key=lambda rule: len(rule.head))
        cases = []
        for atom in choice.head:
            if not budget.spend() or (tree := self.close(held, atom, budget)) is None:
                return None
            if atom not in tree.needs:
                # The case played no part, so its proof does without the choice.
                derived.update((rule.head[0], rule) for rule in tree.rules[:-1])
                return _pruned(derived, tree.rules[-1], tree.cases, tree.needs)
            cases.append(tree)
        return _pruned(derived, choice, tuple(cases), ())


def _is_open(rule: Rule, held: Mapping[Atom, object]) -> bool:
    return all(atom in held for atom in rule.body) and not any(atom in held for atom in rule.head)


def _pruned(derived: Mapping[Atom, Rule], last: Rule, cases: tuple[_Tree, ...], also: Iterable[Atom]) -> _Tree:
    needs = {*last.body, *also}.union(*(tree.needs - {atom} for atom, tree in zip(last.head, cases, strict=True)))
    rules = [last]
    for atom, rule in reversed(list(derived.items())):
        if atom in needs:
            needs.remove(atom)
            needs.update(rule.body)
            rules.append(rule)
    return _Tree(rules[::-1], cases, frozenset(needs))


def _steps(tree: _Tree, goal: Atom | None, outer: Mapping[Atom, Sources]) -> list[Step]:
    """A step that is stated, or is about an invented predicate, hands its sources to the steps that use it."""
    hidden, steps = dict(outer), []
    for rule in tree.rules:
        sources = rule.sources.union(*(hidden.get(atom, NO_SOURCES) for atom in rule.body))
        if not rule.sources and len(rule.body) == 2 and rule.body[1].predicate == SAME:
            sources |= {EQUALITY}
        if not rule.is_horn:
            steps.append(Step(rule.head, sources, tuple(_steps(case, goal, hidden) for case in tree.cases)))
        elif rule.head and rule.head[0] != goal and not _is_worth_showing(rule):
            hidden[rule.head[0]] = sources
        elif rule.head or rule.body != (goal,):
            steps.append(Step(rule.head, sources))
    return steps


def _is_worth_showing(rule: Rule) -> bool:
    predicate, terms = rule.head[0]
    is_mirror = predicate == SAME and rule.body == (Atom(SAME, terms[::-1]),)
    return bool(rule.body) and predicate.kind is not Kind.INVENTED and predicate != THING and not is_mirror
