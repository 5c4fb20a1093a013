"""The EL part of a theory, saturated in polynomial time (Kazakov, Krötzsch and Simančík, The Incredible ELK, 2014).

Here nothing flows down from a parent, so a successor needs no label, and one closure of each atom serves everywhere.
`C ⊑ a` says that closure C holds atom a. `[a]` is the closure of a, and `[R, B]` that of the successor for ∃R.B.

    C ⊑ a₁  …  C ⊑ aₙ    a₁ ∧ … ∧ aₙ → b        C ⊑ a    [a] ⊑ b        [R, B] ⊑ S    [R, B] ⊑ A    ∃S.A ⊑ D
    ────────────────────────────────────        ────────────────        ────────────────────────────────────
                   C ⊑ b                             C ⊑ b                          [∃R.B] ⊑ D

A role is an atom like any other, whose closure has its super-roles and ranges. A successor's ⊥ is its parent's too.
Chains are gone by now, by box pushing or composition. This runs outside every budget.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable

from owl2dl.ddlog.calculus.existentials import Existential
from owl2dl.ddlog.calculus.theory import Implication, Theory
from owl2dl.normalise.forms import Role
from owl2dl.notes import NO_SOURCES, Sources

BOTTOM = -1
_NO_SUCCESSOR = Implication((BOTTOM,), (), (2 * BOTTOM + 1,), NO_SOURCES)
"""∃R.⊥ ⊑ ⊥"""

Reason = Implication | int | None
"""Why a closure holds an atom: by this implication, from the closure of this other atom, or from the start."""
Index = dict[int, dict[int, list[Implication]]]


class Closure:
    __slots__ = ("atom", "derived", "heirs", "held", "inherited", "largest", "unchecked", "upward")

    def __init__(self, atom: int, *, is_successor: bool = False) -> None:
        self.atom = atom
        """The atom that it closes. For a successor, the trigger of its existential."""
        self.held: dict[int, Reason] = {}
        self.upward: dict[int, Implication] | None = {} if is_successor else None
        """For a successor, the classes that it puts its parent in."""
        self.heirs: list[Closure] = []
        """The closures that hold `atom`, and so get whatever this one gets."""
        self.derived: list[tuple[int, Reason]] = []
        self.inherited: list[tuple[int, Collection[int]]] = []
        self.unchecked: set[int] | None = None
        """Atoms that no conjunction has been tried on. None before the first try, when that is all of them."""
        self.largest: Collection[int] = ()
        """The largest closure that it began with. Conjunctions inside that one need no second try."""


class Completion:
    def __init__(self, theory: Theory, existentials: Iterable[Existential]) -> None:
        self._theory = theory
        self._existentials = {existential.trigger: existential for existential in existentials}
        self._closures: dict[int, Closure] = {}
        self._clashes: dict[int, Implication] = {}
        self._conjunctions: Index = defaultdict(dict)
        """Under each body atom, and then one other."""
        self._boxes: Index = defaultdict(dict)
        """∃S.A ⊑ D, under S and then A."""
        self.successors: dict[int, Closure] = {}
        """By trigger."""
        self.beyond: list[Implication] = []
        """The implications that are not EL: they have cases, or depend on the parent."""
        for implication in theory.implications:
            if len(implication.body) != 1 or len(implication.head) != 1 or implication.conditions:
                self._index(implication)
        self._growing = theory.parents.keys() | self._clashes.keys() | self._existentials.keys()
        """The atoms whose closure holds more than themselves."""
        self._stack: list[Closure] = []
        for trigger in self._existentials:
            if trigger not in self._closures:
                self._open(trigger)
            while self._stack:
                self._work_on(self._stack.pop())

    def _index(self, implication: Implication) -> None:
        body, head, conditions, _ = implication
        if not conditions and len(head) <= 1:
            if len(body) == 1:
                self._clashes[body[0]] = implication
                return
            for atom in body:
                partner = body[-1] if atom != body[-1] else body[-2]
                self._conjunctions[atom].setdefault(partner, []).append(implication)
        elif not head and len(conditions) == 1 and conditions[0] & 1:
            role = next(atom for atom in body if isinstance(self._theory.meanings[atom], Role))
            for atom in [atom for atom in body if atom != role] or body:
                self._boxes[role].setdefault(atom, []).append(implication)
        else:
            self.beyond.append(implication)

    def _open(self, atom: int) -> None:
        closure = self._closures[atom] = Closure(atom)
        closure.held[atom] = None
        closure.derived += self._theory.parents.get(atom, {}).items()
        if atom in self._clashes:
            closure.derived.append((BOTTOM, self._clashes[atom]))
        self._stack.append(closure)
        if atom in self._existentials:
            successor = self.successors[atom] = Closure(atom, is_successor=True)
            successor.derived += ((seed, None) for seed in self._existentials[atom].seeds)
            self._stack.append(successor)

    def _work_on(self, closure: Closure) -> None:
        """Go on until nothing is new, or until the closure of another atom has to be found first."""
        while self._take_news(closure):
            if closure.unchecked is None:
                new = set(closure.held)
                self._conjoin(closure, new.difference(closure.largest))
            else:
                new = closure.unchecked
                self._conjoin(closure, new)
            closure.unchecked, closure.largest = set(), ()
            if closure.upward is not None:
                self._tell_parent(closure, closure.upward, new)
            elif new:
                for heir in closure.heirs:
                    heir.inherited.append((closure.atom, new))
                self._stack += closure.heirs
            if not closure.derived:
                return

    def _take_news(self, closure: Closure) -> bool:
        held, derived, inherited, unchecked = closure.held, closure.derived, closure.inherited, closure.unchecked
        growing = self._growing
        while derived or inherited:
            if inherited:
                source, atoms = inherited.pop()
                new = [atom for atom in atoms if atom not in held]
                held.update(dict.fromkeys(new, source))
                if unchecked is not None:
                    unchecked.update(new)
                continue
            atom, reason = derived.pop()
            if atom in held:
                continue
            if atom in growing:
                other = self._closures.get(atom)
                if other is None:
                    derived.append((atom, reason))
                    self._stack.append(closure)
                    self._open(atom)
                    return False
                other.heirs.append(closure)
                inherited.append((atom, other.held))
                # In a cycle of inclusions, one that has had no try yet could leave its conjunctions to this one.
                if unchecked is None and other.unchecked is not None and len(other.held) > len(closure.largest):
                    closure.largest = tuple(other.held)
            held[atom] = reason
            if unchecked is not None:
                unchecked.add(atom)
        return True

    def _conjoin(self, closure: Closure, new: set[int]) -> None:
        held, present, conjunctions = closure.held, closure.held.keys(), self._conjunctions
        for atom in conjunctions.keys() & new:
            partners = conjunctions[atom]
            for partner in partners.keys() & present:
                for implication in partners[partner]:
                    body, head, _, _ = implication
                    conclusion = head[0] if head else BOTTOM
                    if conclusion not in held and (len(body) == 2 or all(one in held for one in body)):
                        closure.derived.append((conclusion, implication))

    def _tell_parent(self, successor: Closure, upward: dict[int, Implication], new: set[int]) -> None:
        held, present = successor.held, successor.held.keys()
        found = {BOTTOM: _NO_SUCCESSOR} if BOTTOM in new else {}
        for role in self._boxes.keys() & present:
            boxes = self._boxes[role]
            for filler in boxes.keys() & (present if role in new else new):
                for box in boxes[filler]:
                    conclusion = box.conditions[0] >> 1
                    if conclusion not in upward and (len(box.body) <= 2 or all(one in held for one in box.body)):
                        found[conclusion] = box
        if found:
            upward.update(found)
            parent = self._closures[successor.atom]
            parent.derived += found.items()
            self._stack.append(parent)

    def sources(self, successor: Closure, atoms: Iterable[int]) -> Sources:
        """The axioms from which the successor has these atoms."""
        found: set[int] = set()
        pending = [(successor, atom) for atom in atoms]
        seen = set()
        while pending:
            closure, atom = step = pending.pop()
            reason = closure.held[atom]
            if reason is None or step in seen:
                continue
            seen.add(step)
            if isinstance(reason, int):
                pending += (closure, reason), (self._closures[reason], atom)
            else:
                found.update(reason.sources)
                where = self.successors[closure.atom] if reason.conditions else closure
                for premise in reason.body:
                    pending.append((where, premise))
        return frozenset(found)
