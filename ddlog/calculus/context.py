"""Resolution about one unnamed successor.

A fact `L → a` says that atom a holds under the assumptions of label L. A split `L → c₁ ∨ … ∨ cₙ` says that one of
the cases does; with n = 0 it is a nogood. A nogood with no case in its label speaks of the parent alone: a result.

Hyperresolution, for an implication with conditions K:

    L₁ → a₁  …  Lₘ → aₘ      a₁ ∧ … ∧ aₘ → h₁ ∨ … ∨ hₙ
    ──────────────────────────────────────────────────      a fact if n = 1, and otherwise a split
              K ∪ L₁ ∪ … ∪ Lₘ → h₁ ∨ … ∨ hₙ

Opening a case, and closing it, where L has no case, c is the least of its split, and c is the highest case in L′:

    L → c ∨ C            L → c ∨ C      L′ ∪ {c} → C′
    ─────────            ────────────────────────────
     {c} → c                   L ∪ L′ → C ∨ C′

This is ordered resolution with selection on the cases. So for a parent that no result refutes, the splits have a
model, and the facts whose labels it satisfies describe a successor.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from heapq import heappop, heappush
from itertools import count
from typing import Any, Final, NamedTuple

from owl2dl.budget import Budget
from owl2dl.ddlog.calculus.labels import Labels, bits_of
from owl2dl.ddlog.calculus.theory import Implication, Theory

SPLIT = -1

Item = tuple[int, int, int, int, Implication | None, tuple[Any, ...]]
"""A fact or a split, with the implication and the premises that gave it. It is a bare tuple, for speed."""
LABEL: Final = 0
CLOSURE: Final = 1
"""All that the label implies."""
ATOM: Final = 2
"""Of a fact. A split has SPLIT here, and its CASES next."""
CASES: Final = 3


class Mark(NamedTuple):
    """A state to return to."""

    trail: int
    watched: int
    given: int
    known: int
    complete: bool
    skipped_cases: bool


class Case(NamedTuple):
    rank: tuple[int, int]
    atom: int
    closure: int


class Limits(NamedTuple):
    label_size: int
    takes_cases: bool
    steps: int
    """For one successor."""
    rounds: int = 10**9


class Context:
    """The state for a role, to which that of a filler is added and then undone."""

    def __init__(self, theory: Theory, labels: Labels, limits: Limits, budget: Budget) -> None:
        self._theory = theory
        self._labels = labels
        self.limits = limits
        self._budget = budget
        self.facts: dict[int, tuple[Item, ...]] = {}
        """By atom. One with an empty label holds outright, and is then the only one."""
        self._nogoods: dict[int, tuple[int, ...]] = {}
        """Labels that cannot hold, under the position of their highest bit. `_watched` has those positions."""
        self._splits: dict[int, tuple[Item, ...]] = {}
        """Under their lowest case."""
        self._openers: dict[int, tuple[Item, ...]] = {}
        self._closers: dict[int, tuple[Item, ...]] = {}
        """By case, the left and the right premises of the rule that closes it."""
        self._disjunctions: dict[tuple[tuple[int, ...], int], int] = {}
        self._taken: dict[int, tuple[tuple[int, ...], ...]] = {}
        self._cases: dict[int, Case] = {}
        self._trail: list[tuple[dict[int, Any], int, Any]] = []
        """Each change to a table, with the key and the old value, so that it can be undone."""
        self._watched = 0
        self.given = 0
        """The conditions that follow from the trigger, which labels leave out."""
        self._known = 0
        """Those, and the denials of assumptions that were refuted on their own."""
        self._agenda: list[list[Item]] = [[] for _ in range(limits.label_size + 1)]
        """By the size of the label. Short labels go first, since they subsume long ones."""
        self._lowest = 0
        self._waiting: list[tuple[tuple[int, ...], int, int, Implication, tuple[Item, ...]]] = []
        """Disjunctions wait until the agenda is empty. By then most hold anyway. The most specific go first."""
        self._tickets = count()
        self._steps = 0
        self._scans = 0
        """Comparisons of labels, of which 32 make a step."""
        self.results: list[Item] = []
        self.complete = True
        """Whether the limits on size and steps have cut nothing off."""
        self.skipped_cases = False
        self.reporter: Callable[[int], int | None] | None = None
        self.reported: frozenset[int] = frozenset()

    def mark(self) -> Mark:
        return Mark(len(self._trail), self._watched, self.given, self._known, self.complete, self.skipped_cases)

    def undo(self, mark: Mark) -> None:
        length, self._watched, self.given, self._known, self.complete, self.skipped_cases = mark
        trail = self._trail
        while len(trail) > length:
            table, key, old = trail.pop()
            if old is None:
                del table[key]
            else:
                table[key] = old

    def atoms_since(self, mark: Mark) -> dict[int, bool]:
        """The atoms that got a fact, and for each whether it holds outright."""
        facts = self.facts
        return {key: not facts[key][-1][LABEL] for table, key, _ in self._trail[mark.trail :] if table is facts}

    def assume(self, given: int, nogoods: Iterable[int]) -> None:
        self.given |= given
        self._known |= given
        for nogood in nogoods:
            self._add_nogood(nogood)

    def seed(self, atoms: Iterable[int]) -> None:
        for atom in atoms:
            self._push(0, 0, atom, 0, None, ())

    def start_reports(self, reported: frozenset[int], reporter: Callable[[int], int | None]) -> None:
        self.reported, self.reporter = reported, reporter
        for atom in sorted(self.facts.keys() & reported):
            for fact in self.facts[atom]:
                self._report(fact)

    def saturate(self) -> None:
        agenda = self._agenda
        limit = min(self.limits.steps, self._budget.left)
        self._steps = 0
        while self._lowest < len(agenda) or self._waiting:
            if self._lowest < len(agenda) and not agenda[self._lowest]:
                self._lowest += 1
                continue
            if self._steps * self._labels.weight > limit or (not self._steps & 1023 and not self._budget.spend(0)):
                self.complete = False
                for bucket in agenda:
                    bucket.clear()
                self._waiting.clear()
                break
            self._steps += 1 + (self._scans >> 5)
            self._scans &= 31
            if self._lowest == len(agenda):
                self._take_disjunction(*heappop(self._waiting)[1:])
            elif (item := agenda[self._lowest].pop())[ATOM] == SPLIT:
                self._take_split(item)
            else:
                self._take_fact(item)
        self.reported = frozenset()
        self._budget.spend(self._steps * self._labels.weight)

    def _push(
        self, label: int, closure: int, atom: int, cases: int, used: Implication | None, premises: tuple[Item, ...]
    ) -> None:
        label &= ~self.given
        size = label.bit_count()
        if size >= len(self._agenda):
            if self.complete and not self._is_refuted(closure) and not self._is_known(atom, closure):
                self.complete = False
            return
        self._agenda[size].append((label, closure, atom, cases, used, premises))
        if size < self._lowest:
            self._lowest = size

    def _is_known(self, atom: int, closure: int) -> bool:
        """Whether a fact gives the atom under no more assumptions than these."""
        outside = ~closure
        self._scans += len(facts := self.facts.get(atom, ()))
        for fact in facts:  # noqa: SIM110 - a generator costs too much here
            if not fact[LABEL] & outside:
                return True
        return False

    def _is_refuted(self, closure: int) -> bool:
        """Whether these assumptions hold one and its negation, or a nogood."""
        closure |= self._known
        if closure & closure >> 1 & self._labels.lower_bits:
            return True
        watched, outside = closure & self._watched, ~closure
        while watched:
            position = watched.bit_length() - 1
            watched ^= 1 << position
            nogoods = self._nogoods[position]
            self._scans += 4 + len(nogoods)
            for nogood in nogoods:
                if not nogood & outside:
                    return True
        return False

    def _append(self, table: dict[int, Any], key: int, value: object) -> None:
        old = table.get(key)
        self._trail.append((table, key, old))
        table[key] = (*old, value) if old else (value,)

    def _add_nogood(self, label: int) -> None:
        if not label:
            # The successor cannot exist. Knowing a condition and its negation refutes every label.
            self._known |= self._labels.condition(0) | self._labels.condition(1)
        elif label.bit_count() == 1:
            self._known |= self._labels.denial(label)
        else:
            position = label.bit_length() - 1
            self._watched |= 1 << position
            self._append(self._nogoods, position, label)

    def _take_fact(self, item: Item) -> None:
        """Keep a new fact in place of those that it subsumes, and try the implications on it.

        L → a      a → b
        ────────────────
             L → b
        """
        label, closure, atom = item[:3]
        facts, theory = self.facts, self._theory
        old = facts.get(atom)
        if (old and self._is_known(atom, closure)) or (label and self._is_refuted(closure)):
            return
        self._trail.append((facts, atom, old))
        facts[atom] = (*[fact for fact in old if label & ~fact[CLOSURE]], item) if old and label else (item,)
        if parents := theory.parents.get(atom):
            bucket = self._agenda[label.bit_count()]
            premises = (item,)
            for parent, implication in parents.items():
                held = facts.get(parent)
                if not held or held[0][LABEL]:
                    bucket.append((label, closure, parent, 0, implication, premises))
        if atom in theory.joint or atom in theory.single:
            for implication in theory.triggered(atom, facts):
                self._hyperresolve(implication, item)
        if atom in self.reported:
            self._report(item)

    def _hyperresolve(self, implication: Implication, fact: Item) -> None:
        """With this fact as one premise, and each choice of the others whose labels agree."""
        body, head, conditions, _ = implication
        label, closure = fact[LABEL], fact[CLOSURE]
        self._steps += 1
        conclusion = head[0] if len(head) == 1 else SPLIT
        if (held := self.facts.get(conclusion)) and not held[0][LABEL]:
            return
        if conditions:
            more, implied = self._labels.encode(conditions)
            label |= more
            closure |= implied
        known, lower_bits = self._known, self._labels.lower_bits
        partial: list[tuple[int, int, tuple[Item, ...]]] = [(label, closure, (fact,))]
        for atom in body:
            if atom != fact[ATOM]:
                others = self.facts[atom]
                if len(others) > 2:
                    # What one premise's label already gives, or rules out, no other premise can improve on.
                    partial = [
                        one
                        for one in partial
                        if not self._is_known(conclusion, one[CLOSURE]) and not self._is_refuted(one[CLOSURE])
                    ]
                self._steps += len(partial) * len(others) >> 1
                if self._steps > self.limits.steps:
                    self.complete = False
                    return
                longer = []
                for label, closure, premises in partial:
                    for other in others:
                        assumed = closure | other[CLOSURE] | known
                        if not assumed & assumed >> 1 & lower_bits:
                            longer.append((label | other[LABEL], closure | other[CLOSURE], (*premises, other)))
                partial = longer
        for label, closure, premises in partial:
            if len(head) <= 1:
                self._push(label, closure, conclusion, 0, implication, premises)
            else:
                depth = min(len(self._theory.supers(atom)) for atom in head)
                order = (label.bit_count(), -depth, len(head), next(self._tickets))
                heappush(self._waiting, (order, label, closure, implication, premises))

    def _take_disjunction(self, label: int, closure: int, disjunction: Implication, premises: tuple[Item, ...]) -> None:
        """Make a split of a disjunction that nothing satisfies yet, without the cases that are plainly impossible."""
        if any(self._is_known(atom, closure) for atom in disjunction.head) or self._is_refuted(closure):
            return
        if not self.limits.takes_cases:
            self.skipped_cases = True
        elif (label & ~self.given).bit_count() > self.limits.label_size:
            self.complete = False
        elif not self._is_covered(closure, set(disjunction.head)):
            objections = {atom: self._objection(atom, closure) for atom in disjunction.head}
            atoms = tuple(atom for atom, objection in objections.items() if not objection)
            premises += tuple(item for objection in objections.values() for item in objection)
            if len(atoms) == 1:
                self._push(label, closure, atoms[0], 0, disjunction, premises)
            else:
                self._append(self._taken, label & ~self.given, atoms)
                self._push(label, closure, SPLIT, self._cases_for(atoms, closure), disjunction, premises)

    def _objection(self, atom: int, closure: int) -> list[Item]:
        """Premises that show the atom to be disjoint with one that holds, which spares opening its case."""
        theory, facts = self._theory, self.facts
        for sup in theory.supers(atom):
            if (rivals := theory.rivals.get(sup)) and not (sup in facts and not facts[sup][0][LABEL]):
                self._scans += 8
                for rival in sorted(rivals.keys() & facts.keys()):
                    self._scans += 2
                    for fact in facts[rival]:
                        if not fact[LABEL] & ~closure:
                            return [
                                fact,
                                *((0, 0, atom, 0, one, ()) for one in (rivals[rival], *theory.path(atom, sup))),
                            ]
        return []

    def _is_covered(self, closure: int, atoms: set[int]) -> bool:
        """Whether a disjunction that was taken implies one of these atoms in each of its cases."""
        supers = self._theory.supers
        heads = [head for label, heads in self._taken.items() if not label & ~closure for head in heads]
        self._scans += len(self._taken) + 8 * len(heads)
        return any(not any(atoms.isdisjoint(supers(atom)) for atom in head) for head in heads)

    def _cases_for(self, disjuncts: tuple[int, ...], closure: int) -> int:
        """Cases of its own for each disjunction and conditions: they imply those conditions, and exclude each other."""
        labels = self._labels
        conditions = closure & ~labels.cases
        key = (disjuncts, conditions)
        if key not in self._disjunctions:
            atoms = sorted(disjuncts, key=self._risk)
            bits = [labels.case(len(self._cases) + offset) for offset in range(len(atoms))]
            self._set(self._disjunctions, key, cases := sum(bits))
            for order, (bit, atom) in enumerate(zip(bits, atoms, strict=True)):
                implied = bit | conditions | (cases ^ bit) << 1
                self._set(self._cases, bit, Case((-len(self._disjunctions), order), atom, implied))
        return self._disjunctions[key]

    def _risk(self, atom: int) -> tuple[int, int]:
        """How much could come of the atom. A case that is opened first and never closed ends the matter."""
        theory, facts = self._theory, self.facts
        new = [sup for sup in theory.supers(atom) if sup not in facts or facts[sup][0][LABEL]]
        return sum(len(theory.triggered(sup, facts)) for sup in new), len(new)

    def _set(self, table: dict[Any, Any], key: Any, value: object) -> None:
        self._trail.append((table, key, table.get(key)))
        table[key] = value

    def _report(self, fact: Item) -> None:
        """A successor with a reported atom a needs a parent in the class that says so.

               L → a
        ───────────────────
        L ∪ {¬report} → ⊥
        """
        assert self.reporter
        if (report := self.reporter(fact[ATOM])) is not None:
            bit = self._labels.condition(2 * report + 1)
            self._push(fact[LABEL] | bit, fact[CLOSURE] | bit, SPLIT, 0, None, (fact,))

    def _take_split(self, item: Item) -> None:
        """A split closes the highest case that it assumes, or else opens its least case, or else is a result."""
        label, closure, _, cases = item[:4]
        labels = self._labels
        if label & cases or self._is_refuted(closure):
            return
        outside = ~closure
        for case in bits_of(cases):
            splits = self._splits.get(case, ())
            self._scans += 3 * len(splits)
            # Subsumed: an earlier split assumes no more, and offers no other case.
            if any(not old[LABEL] & outside and not old[CASES] & ~cases for old in splits):
                return
        if cases:
            self._append(self._splits, cases & -cases, item)
        else:
            self._add_nogood(label)
        if assumed := label & labels.cases:
            case = 1 << assumed.bit_length() - 1
            self._append(self._closers, case, item)
            for opener in self._openers.get(case, ()):
                self._close_case(case, opener, item)
        elif cases:
            case = min(bits_of(cases), key=self._cases.__getitem__)
            if case not in self._openers:
                self._push(case, self._cases[case].closure, self._cases[case].atom, 0, None, ())
            self._append(self._openers, case, item)
            for closer in self._closers.get(case, ()):
                self._close_case(case, item, closer)
        else:
            self.results.append(item)

    def _close_case(self, case: int, opener: Item, closer: Item) -> None:
        """From L → c ∨ C and L′ ∪ {c} → C′ follows L ∪ L′ → C ∨ C′."""
        self._steps += 1
        rest = closer[LABEL] & ~case
        label, closure = opener[LABEL] | rest, opener[CLOSURE] | closer[CLOSURE] & ~self._labels.cases
        for other in bits_of(rest & self._labels.cases):
            closure |= self._cases[other].closure
        self._push(label, closure, SPLIT, opener[CASES] & ~case | closer[CASES], None, (opener, closer))


def implications_behind(item: Item) -> list[Implication]:
    """Those that its derivation uses."""
    found, seen, pending = [], {id(item)}, [item]
    while pending:
        *_, used, premises = pending.pop()
        if used:
            found.append(used)
        for premise in premises:
            if id(premise) not in seen:
                seen.add(id(premise))
                pending.append(premise)
    return found
