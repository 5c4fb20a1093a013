"""From the gaps of a program to a guarantee for each predicate."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from owl2dl.ddlog.program import Program
from owl2dl.graphs import reachable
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
        reached = reachable(predicates, self._heads)
        return None if SAME in reached else frozenset(reached)


def guarantee_of(program: Program) -> Guarantee:
    """The guarantee of a datalog program, or of a disjunctive one under cautious reasoning.

    >>> from owl2dl.ddlog.program_text import parse_program
    >>> from owl2dl.notes import Reason
    >>> program = parse_program("Person(?x) :- Parent(?x).  Agent(?x) :- Person(?x).")
    >>> gap = Gap(Reason.UNSUPPORTED_AXIOM, "a rule for Person is missing", writes=frozenset(program.predicates()[:1]))
    >>> inexact = guarantee_of(Program(program.rules, program.notes.with_gaps(gap))).inexact
    >>> [predicate.name.rpartition("#")[2] for predicate in inexact]
    ['Agent', 'Person']
    """
    gaps = program.notes.gaps
    if not gaps:
        return Guarantee({}, finds_every_clash=True)
    signature = frozenset(program.notes.signature)
    inexact: dict[Predicate, list[Gap]] = defaultdict(list)
    finds_every_equality = True
    for gap, affected in zip(gaps, _affected(program), strict=True):
        if (affected is None or SAME in affected) and not program.notes.unique_names:
            finds_every_equality = False
        for predicate in signature if affected is None else affected & signature:
            inexact[predicate].append(gap)
    finds_every_clash = not any(gap.hides_clashes for gap in gaps)
    return Guarantee({p: tuple(inexact[p]) for p in sorted(inexact)}, finds_every_clash, finds_every_equality)


def _affected(program: Program) -> list[frozenset[Predicate] | None]:
    """For each gap, the predicates that may lack facts through it. None stands for all."""
    gaps = program.notes.gaps
    if all(gap.final or gap.writes is None for gap in gaps):
        return [gap.writes for gap in gaps]
    dependents = Dependents(program)
    # A missing constraint can rule out a case, and so decide for the others.
    choices = {atom.predicate for rule in program.rules if len(rule.head) > 1 for atom in rule.head}
    return [gap.writes if gap.final or gap.writes is None else dependents.of(gap.writes | choices) for gap in gaps]
