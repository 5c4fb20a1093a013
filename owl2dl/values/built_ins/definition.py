"""What a built-in is."""

from __future__ import annotations

from collections.abc import Callable, Container
from typing import NamedTuple

from owl2dl.values.space import Family, Value

Families = Container[Family]


class GiveUpError(Exception):
    """The built-in may well have a result, and it is not worked out. The message says why."""


class BuiltIn(NamedTuple):
    """A function, whose result is its first argument; or a condition, all of whose arguments are given.

    `apply` gives a value, a list of values, or for a condition a truth value. Where XPath has an error, as on division
    by zero, it raises ValueError or an ArithmeticError. Then, as for an input of another type, there is no result.
    """

    apply: Callable[..., Value | list[Value] | bool]
    inputs: tuple[Families, ...]
    optional: int = 0
    """How many of the last inputs may be left out."""
    repeats: bool = False
    """Whether the last input may come any number of times."""
    is_condition: bool = False

    def takes(self, arity: int) -> bool:
        given = arity if self.is_condition else arity - 1
        return given >= len(self.inputs) - self.optional and (self.repeats or given <= len(self.inputs))
