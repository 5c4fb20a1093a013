"""What a rewriting returns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from owl2dl.ddlog.program import Program, Rule
from owl2dl.notes import Gap
from owl2dl.rewrite.groups.layers import ChoiceGroup
from owl2dl.signature import Predicate


@dataclass(frozen=True, slots=True)
class Group:
    """A part of the choice layer that shares no open predicate with the rest.

    A method of the papers has one group, whose open predicates are the disjunctive ones.
    """

    open_predicates: tuple[Predicate, ...]
    method: str | None
    """The exact method that was used, or None if the group has only sound rules."""
    rules: tuple[Rule, ...] = ()
    """Its rules before they were rewritten."""
    undecided: tuple[Predicate, ...] = ()
    """The open predicates whose facts the group's own rewriting may miss. With equality, it may miss any fact."""
    finds_clashes: bool = True

    def as_choices(self) -> ChoiceGroup:
        return ChoiceGroup(dict.fromkeys(self.open_predicates), list(self.rules))


@dataclass(frozen=True, slots=True)
class Rewriting:
    program: Program
    groups: tuple[Group, ...] = ()
    method: str = "auto"


class Outcome(NamedTuple):
    """What one method hands to `rewrite`, which adds the input's own gaps and the bounds."""

    rules: list[Rule]
    gaps: list[Gap]
    groups: tuple[Group, ...]
    premises: Sequence[Rule]
    """The program that the groups are part of. It is equivalent to the input."""
