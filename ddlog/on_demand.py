"""Resolution on demand: the missing rules that the individuals of one dataset need.

Saturation considers every parent that an existential could have. Where that is too much, this module looks only at
the types (sets of classes) that occur in a candidate model. It finds a successor's type for each of their
existentials, and so on until types repeat. Where there is none, the refutation is a new rule, which the parent breaks.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Set
from dataclasses import dataclass, field

from owl2dl.budget import Budget
from owl2dl.ddlog.calculus.existentials import Existential, Existentials
from owl2dl.ddlog.calculus.theory import TOP, Implication, Theory
from owl2dl.ddlog.calculus.witness import OutOfSteps, Refutation, Search
from owl2dl.ddlog.gaps import Shortfalls
from owl2dl.ddlog.program import Rule
from owl2dl.normalise.forms import Role
from owl2dl.signature import Predicate

DEFAULT_STEPS = 10_000_000
MOST_PREPARED_ROUNDS = 50


@dataclass(eq=False, slots=True)
class _Type:
    atoms: Set[int]
    wants: set[int] = field(default_factory=set)
    refuses: set[int] = field(default_factory=set)
    refuses_together: list[tuple[int, ...]] = field(default_factory=list)
    """With `wants` and `refuses`, what a parent must and must not be to have this successor."""
    parents: list[_Type] = field(default_factory=list)
    successors: dict[int, _Type] = field(default_factory=dict)
    broken: list[Implication] = field(default_factory=list)
    is_named: bool = False
    is_checked: bool = False

    def suits(self, parent: Set[int]) -> bool:
        if self.broken or not self.wants <= parent or not self.refuses.isdisjoint(parent):
            return False
        return not any(all((c >> 1 in parent) != c & 1 for c in conditions) for conditions in self.refuses_together)


class Successors:
    def __init__(self, theory: Theory, existentials: Existentials, shortfalls: Shortfalls, budget: Budget) -> None:
        self._theory = theory
        self._existentials = existentials
        self.budget = budget
        self._unsure = {report for report in existentials.nominal_edges if shortfalls.nominal_gap(report)}
        """Edges to nominals that this search cannot follow."""
        self._met_unsure = False
        self._nominals = {theory.atom(nominal) for _, nominal in existentials.nominal_edges.values()}
        self._candidates: dict[int, list[_Type]] = defaultdict(list)
        self._learned: dict[int, list[Implication]] = defaultdict(list)
        self._pending: list[_Type] = []
        atoms = theory.interface | existentials.required.keys()
        self.classes = frozenset(theory.predicate(a) for a in atoms if not isinstance(theory.meanings[a], Role))

    def violated(self, type: frozenset[Predicate]) -> list[Rule] | None:
        """No rules if an individual can have just these of `classes`, else rules that it breaks. None if unknown."""
        try:
            broken = self._check({TOP, *map(self._theory.atom, type)})
        except OutOfSteps:
            return None
        return None if self._met_unsure and not broken else list(map(self._theory.as_rule, broken))

    def prepare(self, type: frozenset[Predicate]) -> list[Rule]:
        """The rules met on the way to one possible type that includes this one."""
        seeds = {TOP, *map(self._theory.atom, type)}
        found: dict[Implication, None] = {}
        try:
            for _ in range(MOST_PREPARED_ROUNDS):
                search = Search(self._theory, frozenset(), {}, self.budget)
                if search.run(seeds) or not (broken := self._check(search.held.keys())):
                    break
                found.update(dict.fromkeys(broken))
        except OutOfSteps:
            pass
        else:
            # Rules that were learned for other individuals took part unnoticed.
            held = search.held.keys()
            for trigger in sorted(self._learned.keys() & held):
                found.update((one, None) for one in self._learned[trigger] if held >= set(one.body))
        return list(map(self._theory.as_rule, found))

    def _check(self, atoms: Set[int]) -> list[Implication]:
        """Work through the pending types. Those left unbroken support one another, so they are all possible."""
        root = _Type(atoms, is_named=True)
        if self.budget.exhausted:
            raise OutOfSteps
        self._pending.append(root)
        while self._pending and not root.broken:
            current = self._pending.pop()
            if current.broken or current.is_checked:
                continue
            if current.is_named or any(not parent.broken for parent in current.parents):
                self._expand(current)
        return root.broken

    def _expand(self, current: _Type) -> None:
        atoms, required = current.atoms, self._existentials.required
        triggers = sorted(required.keys() & atoms)
        self.budget.spend(len(triggers))
        current.broken = [one for trigger in triggers for one in self._learned.get(trigger, ()) if _breaks(atoms, one)]
        for trigger in () if current.broken else triggers:
            if trigger in current.successors and not current.successors[trigger].broken:
                continue
            successor = next((other for other in self._candidates[trigger] if other.suits(atoms)), None)
            self.budget.spend(len(self._candidates[trigger]) >> 3)
            if successor := successor or self._search(required[trigger], current):
                current.successors[trigger] = successor
                successor.parents.append(current)
        if current.broken:
            for parent in current.parents:
                parent.is_checked = False
                self._pending.append(parent)
            return
        current.is_checked = True
        self._pending += (successor for successor in current.successors.values() if not successor.is_checked)
        self._met_unsure |= not current.is_named and not self._unsure.isdisjoint(atoms)

    def _search(self, existential: Existential, parent: _Type) -> _Type | None:
        theory = self._theory
        search = Search(theory, parent.atoms, existential.reports, self.budget)
        if refutations := search.run(existential.seeds):
            parent.broken += self._learn(existential, refutations)
            return None
        held = search.held.keys()
        successor = _Type(held)
        successor.wants.update(existential.reports[atom] for atom in existential.reports.keys() & held)
        for atom in held:
            if isinstance(theory.meanings[atom], Role):
                for _, head, conditions, _ in theory.triggered(atom, search.held):
                    if conditions and held.isdisjoint(head):
                        if len(conditions) > 1:
                            successor.refuses_together.append(conditions)
                        else:
                            (successor.wants if conditions[0] & 1 else successor.refuses).add(conditions[0] >> 1)
        # A successor that is a nominal is checked under its own name.
        successor.is_checked = not held.isdisjoint(self._nominals)
        candidates = self._candidates[existential.trigger]
        candidates[:] = [successor, *(other for other in candidates if not other.broken)]
        return successor

    def _learn(self, existential: Existential, refutations: list[Refutation]) -> list[Implication]:
        learned: dict[tuple[int, ...], Implication] = {}
        for refutation in refutations:
            conditions = tuple(sorted({c for implication in refutation.used for c in implication.conditions}))
            body = (existential.trigger, *(c >> 1 for c in conditions if not c & 1 and c >> 1 != existential.trigger))
            sources = existential.sources.union(*(implication.sources for implication in refutation.used))
            learned.setdefault(conditions, Implication(body, tuple(c >> 1 for c in conditions if c & 1), (), sources))
        for implication in learned.values():
            self._theory.add(implication)
            self._learned[existential.trigger].append(implication)
        return list(learned.values())


def _breaks(atoms: Set[int], implication: Implication) -> bool:
    return atoms.isdisjoint(implication.head) and all(atom in atoms for atom in implication.body)
