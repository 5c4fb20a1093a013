"""What travels with the axioms, clauses and rules from stage to stage: their origin, and what they leave out."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum

from owl2dl.signature import Predicate

Sources = frozenset[int]
"""Positions in `Notes.axioms`."""
NO_SOURCES: Sources = frozenset()


class Reason(StrEnum):
    """Why facts may be missing."""

    MISSING_IMPORT = "missing-import"
    UNREAD_INPUT = "unread-input"
    UNSUPPORTED_AXIOM = "unsupported-axiom"
    DATATYPE = "datatype"
    BUILT_IN = "built-in"
    LARGE_CARDINALITY = "large-cardinality"
    DEFERRED_CARDINALITY = "deferred-cardinality"
    IRREGULAR_ROLES = "irregular-roles"
    NON_SIMPLE_ROLE = "non-simple-role"
    NOMINAL = "nominal"
    SELF_WITH_COUNTING = "self-with-counting"
    CHAIN_BUDGET = "chain-budget"
    RESOLUTION_BUDGET = "resolution-budget"
    NO_REWRITING = "no-rewriting"
    NOT_QUERIED = "not-queried"
    SOLVER_BUDGET = "solver-budget"
    TARGET = "target"
    INCONSISTENT = "inconsistent"


@dataclass(frozen=True, slots=True)
class Gap:
    """Rules that would be needed for completeness and are not there.

    The missing rules have heads among `writes` (or empty heads) and bodies among `reads`; None stands for every
    predicate. Whatever depends on `writes` is inexact too, unless the gap is `final`: then `writes` already lists all
    that it affects. Any gap may hide a contradiction, unless it says otherwise.
    """

    reason: Reason
    detail: str
    sources: Sources = NO_SOURCES
    writes: frozenset[Predicate] | None = None
    reads: frozenset[Predicate] | None = None
    final: bool = False
    hides_clashes: bool = True


@dataclass(frozen=True, slots=True)
class Notes:
    title: str = ""
    """The ontology's IRI or file name."""
    signature: tuple[Predicate, ...] = ()
    """The input's own predicates, sorted: those that get a guarantee and appear in results."""
    axioms: Sequence[str] = ()
    """The source axioms, each on one line, in functional syntax with `prefixes`."""
    prefixes: Mapping[str, str] = field(default_factory=dict)
    labels: Mapping[str, str] = field(default_factory=dict)
    """A label by IRI, and for some invented predicates their meaning, by name."""
    gaps: tuple[Gap, ...] = ()
    unique_names: bool = False
    data_signature: frozenset[Predicate] | None = None
    """If given, the guarantees cover only datasets that use no other predicate of `signature`."""
    assumptions: tuple[str, ...] = ()
    """A sentence for each assumption under which the guarantees hold."""

    def with_gaps(self, *gaps: Gap) -> Notes:
        return replace(self, gaps=self.gaps + gaps)
