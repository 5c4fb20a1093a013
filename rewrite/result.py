"""What a rewriting returns."""

from __future__ import annotations

from dataclasses import dataclass

from owl2dl.ddlog.program import Program, Rule
from owl2dl.signature import Predicate


@dataclass(frozen=True, slots=True)
class Group:
    """A part of the choice layer that shares no open predicate with the rest."""

    open_predicates: tuple[Predicate, ...]
    method: str | None
    """The exact method that was used, or None if the group has only sound rules."""
    rules: tuple[Rule, ...] = ()
    """Its rules in the input program."""


@dataclass(frozen=True, slots=True)
class Rewriting:
    program: Program
    groups: tuple[Group, ...] = ()
    method: str = "auto"
