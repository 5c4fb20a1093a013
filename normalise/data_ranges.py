"""Data ranges to sets of values, erring to the sound side and keeping count of where that loses something."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from owl2dl.load.model import expressions as owl
from owl2dl.normalise.forms import Role
from owl2dl.notes import Gap, Reason, Sources
from owl2dl.signature import THING, Kind, Predicate
from owl2dl.values.ranges import Bounds, bounds
from owl2dl.values.sets import Ask, ValueSet


class _Approximation(NamedTuple):
    role: Role
    sources: Sources
    writes: frozenset[Predicate]


class DataRanges:
    """To be of a datatype that OWL 2 lacks rules out no value, and so has a consequence only where that is tested."""

    def __init__(self, definitions: Mapping[owl.Datatype, owl.DataRange]) -> None:
        self.definitions = definitions
        self._bounds: dict[owl.DataRange, tuple[Bounds, Bounds]] = {}
        self._approximations: list[_Approximation] = []
        self._unenforced: list[_Approximation] = []
        """Where a value is said to be of a datatype of `ranges.UNENFORCED`."""
        self._tests_unenforced = False

    def _bounds_of(self, values: owl.DataRange) -> tuple[Bounds, Bounds]:
        """By XML Schema; and with any value allowed in the unenforced datatypes."""
        if values not in self._bounds:
            self._bounds[values] = bounds(values, self.definitions), bounds(values, self.definitions, lenient=True)
        return self._bounds[values]

    def asserted(self, values: owl.DataRange, role: Role, sources: Sources, writes: frozenset[Predicate]) -> ValueSet:
        """A superset of the range."""
        (surely, possibly), (least, most) = self._bounds_of(values)
        # The test of an unknown datatype is a gap of its own.
        opaque = isinstance(values, owl.Datatype) and values not in self.definitions and possibly == ValueSet.ALL
        if surely != possibly and not opaque:
            self._approximations.append(_Approximation(role, sources, writes))
        if most != possibly:
            self._unenforced.append(_Approximation(role, sources, writes))
        self._tests_unenforced |= least != surely
        return most

    def tested(self, values: owl.DataRange, role: Role, sources: Sources, writes: frozenset[Predicate]) -> ValueSet:
        """A subset of the range."""
        (surely, possibly), (least, most) = self._bounds_of(values)
        if surely != possibly:
            self._approximations.append(_Approximation(role, sources, writes))
        if least != surely:
            self._unenforced.append(_Approximation(role, sources, writes))
        self._tests_unenforced |= most != possibly
        return least

    def tested_by_rule(self, values: owl.DataRange) -> ValueSet | None:
        """The range, or None if it is not fully understood."""
        (surely, possibly), (_, most) = self._bounds_of(values)
        self._tests_unenforced |= most != possibly
        return surely if surely == possibly and not surely.questions(Ask.LITERAL) else None

    @staticmethod
    def test(values: ValueSet) -> Predicate:
        return THING if values == ValueSet.ALL else Predicate(str(values), 1, Kind.TEST)

    def gaps(self) -> list[Gap]:
        found = dict.fromkeys(self._approximations, "a datatype, facet or literal is understood only in part")
        if self._tests_unenforced:
            found |= dict.fromkeys(self._unenforced, "a datatype that OWL 2 lacks is tested, and is not enforced")
        return [
            Gap(Reason.DATATYPE, detail, sources, writes | {role.property}, frozenset({role.property}))
            for (role, sources, writes), detail in found.items()
        ]
