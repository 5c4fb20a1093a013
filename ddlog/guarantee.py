"""From the gaps of a program to a guarantee for each predicate."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from owl2dl.ddlog.program import Program
from owl2dl.notes import Gap
from owl2dl.signature import SAME, THING, Predicate


@dataclass(frozen=True, slots=True)
class Guarantee:
    """Every predicate is sound. Those of the signature that are not in `inexact` are exact."""

    inexact: Mapping[Predicate, tuple[Gap, ...]]
    finds_every_clash: bool
    finds_every_equality: bool = True

    @property
    def exact(self) -> bool:
        return self.finds_every_clash and not self.inexact


class Dependents:
    """What can be derived, in any number of steps, with the help of given predicates."""

    def __init__(self, program: Program) -> None:
        self._heads: dict[Predicate, set[Predicate]] = defaultdict(set)
        for rule in program.rules:
            for atom in rule.body + rule.negated:
                self._heads[atom.predicate].update(head.predicate for head in rule.head)
        self._heads.pop(THING, None)

    def of(self, predicates: Iterable[Predicate]) -> frozenset[Predicate] | None:
        """The predicates and their dependents, or None for all: equality reaches every predicate."""
        reached = set(predicates)
        pending = list(reached)
        while pending:
            new = self._heads.get(pending.pop(), set()) - reached
            reached |= new
            pending.extend(new)
        return None if SAME in reached else frozenset(reached)


def guarantee_of(program: Program) -> Guarantee:
    """The guarantee of a datalog program, or of a disjunctive one under cautious reasoning."""
    gaps = program.notes.gaps
    signature = frozenset(program.notes.signature)
    dependents = Dependents(program) if any(not gap.final for gap in gaps) else None
    # A missing constraint can rule out a case, and so decide for the others.
    choices = {atom.predicate for rule in program.rules if len(rule.head) > 1 for atom in rule.head}
    inexact: dict[Predicate, list[Gap]] = defaultdict(list)
    finds_every_equality = True
    for gap in gaps:
        affected = gap.writes
        if affected is not None and dependents and not gap.final:
            affected = dependents.of(affected | choices)
        if affected is None and not program.notes.unique_names:
            finds_every_equality = False
        for predicate in signature if affected is None else affected & signature:
            inexact[predicate].append(gap)
    finds_every_clash = not any(gap.hides_clashes for gap in gaps)
    return Guarantee({p: tuple(inexact[p]) for p in sorted(inexact)}, finds_every_clash, finds_every_equality)
