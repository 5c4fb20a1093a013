"""Data ranges to sets of values, erring to the sound side and keeping count of where that loses something."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from owl2dl.load.model import expressions as owl
from owl2dl.normalise.forms import Role
from owl2dl.notes import Gap, Reason, Sources
from owl2dl.signature import THING, Kind, Predicate
from owl2dl.values.ranges import bounds
from owl2dl.values.sets import ValueSet


class _Approximation(NamedTuple):
    role: Role
    sources: Sources
    writes: frozenset[Predicate]


class DataRanges:
    def __init__(self, definitions: Mapping[owl.Datatype, owl.DataRange]) -> None:
        self.definitions = definitions
        self._bounds: dict[owl.DataRange, tuple[ValueSet, ValueSet]] = {}
        self._approximations: list[_Approximation] = []

    def _bounds_of(self, values: owl.DataRange) -> tuple[ValueSet, ValueSet]:
        if values not in self._bounds:
            self._bounds[values] = bounds(values, self.definitions)
        return self._bounds[values]

    def asserted(self, values: owl.DataRange, role: Role, sources: Sources, writes: frozenset[Predicate]) -> ValueSet:
        """A superset of the range."""
        surely, possibly = self._bounds_of(values)
        # To be of an unknown datatype has no consequence but where that datatype is tested, which is a gap of its own.
        opaque = isinstance(values, owl.Datatype) and values not in self.definitions and possibly == ValueSet.ALL
        if surely != possibly and not opaque:
            self._approximations.append(_Approximation(role, sources, writes))
        return possibly

    def tested(self, values: owl.DataRange, role: Role, sources: Sources, writes: frozenset[Predicate]) -> ValueSet:
        """A subset of the range."""
        surely, possibly = self._bounds_of(values)
        if surely != possibly:
            self._approximations.append(_Approximation(role, sources, writes))
        return surely

    @staticmethod
    def test(values: ValueSet) -> Predicate:
        return THING if values == ValueSet.ALL else Predicate(str(values), 1, Kind.TEST)

    def gaps(self) -> list[Gap]:
        detail = "a datatype, facet or literal is understood only in part"
        return [
            Gap(Reason.DATATYPE, detail, sources, writes | {role.property}, frozenset({role.property}))
            for role, sources, writes in dict.fromkeys(self._approximations)
        ]
