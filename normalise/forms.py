"""Normal axioms: Table 1 of Kaminski, Nenov and Cuenca Grau (2014), and its extensions to the rest of OWL 2.

A class is a unary predicate, THING included. Where the role is a data property, the filler is a unary test: a set of
values, or THING for any value.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from owl2dl.notes import Notes, Sources
from owl2dl.signature import Predicate


class Role(NamedTuple):
    property: Predicate
    inverse: bool = False

    def inverted(self) -> Role:
        return Role(self.property, not self.inverse)


@dataclass(frozen=True, slots=True)
class Inclusion:
    """A₁ ⊓ … ⊓ Aₙ ⊑ C₁ ⊔ … ⊔ Cₘ. An empty left side is ⊤, an empty right side ⊥."""

    left: tuple[Predicate, ...]
    right: tuple[Predicate, ...]


@dataclass(frozen=True, slots=True)
class SomeImplies:
    """∃R.A ⊑ B, or ⊑ ⊥ if B is None. With an inverse role it also says A ⊑ ∀R.B."""

    role: Role
    filler: Predicate
    conclusion: Predicate | None


@dataclass(frozen=True, slots=True)
class AtLeast:
    """A ⊑ ≥n R.B"""

    premise: Predicate
    count: int
    role: Role
    filler: Predicate


@dataclass(frozen=True, slots=True)
class AtMost:
    """A ⊑ ≤n R.B"""

    premise: Predicate
    count: int
    role: Role
    filler: Predicate


@dataclass(frozen=True, slots=True)
class HasSelf:
    """A ⊑ Self(R)"""

    premise: Predicate
    role: Role


@dataclass(frozen=True, slots=True)
class SelfImplies:
    """Self(R) ⊑ A, or ⊑ ⊥ if A is None."""

    role: Role
    conclusion: Predicate | None


@dataclass(frozen=True, slots=True)
class RoleInclusion:
    """R₁ ∘ … ∘ Rₙ ⊑ S"""

    chain: tuple[Role, ...]
    role: Role


@dataclass(frozen=True, slots=True)
class DisjointRoles:
    """R ⊓ S ⊑ ⊥"""

    first: Role
    second: Role


@dataclass(frozen=True, slots=True)
class Nominal:
    """A ≡ {a}: both A ⊑ {a} and {a} ⊑ A. The individual is an N-Triples term."""

    name: Predicate
    individual: str


class Statement(NamedTuple):
    """A predicate applied to variables (`?x`) and N-Triples terms."""

    predicate: Predicate
    terms: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class SafeRule:
    """A rule about the individuals of the input alone: an assertion, a key or a DL-safe rule."""

    head: tuple[Statement, ...]
    body: tuple[Statement, ...]


NormalAxiom = (
    Inclusion
    | SomeImplies
    | AtLeast
    | AtMost
    | HasSelf
    | SelfImplies
    | RoleInclusion
    | DisjointRoles
    | Nominal
    | SafeRule
)


@dataclass(frozen=True, slots=True)
class NormalOntology:
    axioms: tuple[tuple[NormalAxiom, Sources], ...]
    notes: Notes
