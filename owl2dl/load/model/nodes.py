"""What makes a class a part of the model."""

from __future__ import annotations

from dataclasses import dataclass
from operator import attrgetter
from typing import Any, TypeVar, dataclass_transform

Node = TypeVar("Node")


@dataclass_transform(frozen_default=True)
def node(kind: type[Node]) -> type[Node]:
    """A dataclass that is compared and hashed by value, and that the type checker holds to be frozen.

    One that is frozen at run time takes far longer to define, which every run pays, and to instantiate.
    """
    kind.__doc__ = kind.__doc__ or kind.__name__
    made: Any = dataclass(slots=True, repr=False, eq=False)(kind)
    parts = attrgetter(*made.__match_args__)
    made.__eq__ = lambda self, other: type(other) is made and parts(self) == parts(other)
    made.__hash__ = lambda self: hash(parts(self))
    made.__repr__ = _shown
    return made  # type: ignore[no-any-return]


def _shown(part: Any) -> str:
    return f"{type(part).__name__}({', '.join(f'{name}={getattr(part, name)!r}' for name in part.__match_args__)})"
