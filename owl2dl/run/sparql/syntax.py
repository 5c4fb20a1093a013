"""A SPARQL query as a tree, with prefixes expanded and abbreviations written out."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

from owl2dl.values.terms import QUOTED

Term: TypeAlias = str
"""A variable with its `?`, or a term as N-Triples spells it. A triple term may hold variables."""

HIDDEN = "?owl2dl_"
"""Starts the variables that stand for blank nodes and for the inner nodes of paths. `*` leaves them out."""
AGGREGATES = ("COUNT", "SUM", "AVG", "MIN", "MAX", "SAMPLE", "GROUP_CONCAT")

_VARIABLES = re.compile(rf"{QUOTED}|<[^<>\s]*>|(\?\S+)")


@dataclass(frozen=True, slots=True)
class Path:
    operator: str
    """One of / | ^ * + ? !"""
    parts: tuple[Path | Term, ...]


@dataclass(frozen=True, slots=True)
class Pattern:
    subject: Term
    path: Path | Term
    object: Term


@dataclass(frozen=True, slots=True)
class Call:
    name: str
    """A keyword in capitals, the IRI of a function, or nothing for mere brackets."""
    arguments: tuple[Expression, ...]
    distinct: bool = False
    separator: Term = ""


@dataclass(frozen=True, slots=True)
class Nested:
    keyword: str
    """OPTIONAL, MINUS, LATERAL, EXISTS, NOT EXISTS, or nothing for a group or a union of groups."""
    groups: tuple[Group, ...]


Expression: TypeAlias = tuple[Term | Call | Nested, ...]
"""Operands and operators in the order of the text. Their precedence is left to Oxigraph."""


@dataclass(frozen=True, slots=True)
class Filter:
    condition: Expression


@dataclass(frozen=True, slots=True)
class Bind:
    """Also a column of SELECT, and a key of GROUP BY, which may lack a variable."""

    expression: Expression
    variable: Term


@dataclass(frozen=True, slots=True)
class Values:
    variables: tuple[Term, ...]
    rows: tuple[tuple[Term, ...], ...]
    """UNDEF stands for itself."""


@dataclass(frozen=True, slots=True)
class Query:
    form: str
    """SELECT, SELECT DISTINCT, SELECT REDUCED, ASK, CONSTRUCT or DESCRIBE."""
    columns: tuple[Term | Bind, ...]
    """With `*` written out."""
    template: tuple[Pattern, ...]
    where: Group
    group_by: tuple[Term | Bind, ...]
    having: tuple[Expression, ...]
    order_by: tuple[Call, ...]
    """Each is ASC or DESC."""
    slice: tuple[tuple[str, str], ...]
    """LIMIT and OFFSET, with their numbers."""
    values: Values | None


Part: TypeAlias = Pattern | Nested | Filter | Bind | Values | Query
Group: TypeAlias = tuple[Part, ...]


def is_variable(term: Path | Term) -> bool:
    return isinstance(term, str) and term[0] == "?"


def is_iri(term: object) -> bool:
    return isinstance(term, str) and term[0] == "<" and term[-1] == ">" and term[1] != "<"


def variables_of(*terms: Path | Term) -> set[Term]:
    return {name for term in terms if isinstance(term, str) for name in _VARIABLES.findall(term) if name}


def in_scope(group: Group) -> set[Term]:
    """The variables that a solution of the group may bind."""
    found: set[Term] = set()
    for part in group:
        match part:
            case Pattern():
                found |= variables_of(part.subject, part.path, part.object)
            case Nested() if part.keyword != "MINUS":
                found.update(*map(in_scope, part.groups))
            case Bind():
                found.add(part.variable)
            case Values():
                found.update(part.variables)
            case Query():
                found.update(column.variable if isinstance(column, Bind) else column for column in part.columns)
    return found


def nodes(tree: object) -> Iterator[object]:
    """Every node and tuple of a tree, in the order of the text."""
    if not isinstance(tree, str | bool | None):
        yield tree
        for child in tree if isinstance(tree, tuple) else (getattr(tree, name) for name in tree.__slots__):  # type: ignore[attr-defined]
            yield from nodes(child)


def steps(path: Path | Term) -> set[Term] | None:
    """The properties that a path follows, or None if it may follow any."""
    if isinstance(path, str):
        return None if is_variable(path) else {path}
    inner = [steps(part) for part in path.parts]
    if path.operator == "!" or None in inner:
        return None
    return {step for some in inner for step in some or ()}


def may_be_empty(path: Path | Term) -> bool:
    """Whether a path leads from every node to itself."""
    if isinstance(path, str) or path.operator == "!":
        return False
    return path.operator in "*?" or (any if path.operator == "|" else all)(map(may_be_empty, path.parts))
