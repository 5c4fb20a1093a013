"""Ordered decision diagrams whose leaves are regions: the form of a set of values, with no look at its patterns."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from enum import IntEnum
from functools import lru_cache
from typing import ClassVar, NamedTuple

from owl2dl.values.lexical import value_of
from owl2dl.values.regions import EVERYWHERE, NOWHERE, Connective, Region, listing


class Ask(IntEnum):
    DATATYPE = 0
    """Is the value in this unknown datatype?"""
    LITERAL = 1
    """Is it the value of this opaque literal?"""
    PATTERN = 2
    """Does it match this pattern?"""


class Question(NamedTuple):
    ask: Ask
    about: str


class Fork(NamedTuple):
    question: Question
    no: Diagram
    yes: Diagram


Path = tuple[tuple[Question, bool], ...]


class Diagram:
    __slots__ = ("_hash", "form")
    ALL: ClassVar[Diagram]
    EMPTY: ClassVar[Diagram]

    def __init__(self, form: Region | Fork) -> None:
        self.form = form
        self._hash = hash(form)

    @staticmethod
    def answering(ask: Ask, about: str) -> Diagram:
        """The values of which the answer is yes."""
        return Diagram(Fork(Question(ask, about), Diagram.EMPTY, Diagram.ALL))

    @staticmethod
    def of(terms: Iterable[str]) -> Diagram:
        """The values of these literals."""
        values = {term: value_of(term) for term in terms}
        result = Diagram(listing(value for value in values.values() if value is not None))
        for term in sorted((term for term, value in values.items() if value is None), reverse=True):
            result = Diagram(Fork(Question(Ask.LITERAL, term), result, Diagram.ALL))
        return result

    def __reduce__(self) -> tuple[object, ...]:
        # The cached hash of a string is wrong in another process.
        return Diagram, (self.form,)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        first = self
        # Enumerations make long chains of noes, which a loop can follow at any length.
        while first is not other:
            if not isinstance(other, Diagram) or first._hash != other._hash:
                return False
            if not isinstance(first.form, Fork) or not isinstance(other.form, Fork):
                return first.form == other.form
            if first.form.question != other.form.question or first.form.yes != other.form.yes:
                return False
            first, other = first.form.no, other.form.no
        return True

    def paths(self) -> Iterator[tuple[Path, Region]]:
        """Each way through the diagram that ends in some values."""
        pending: list[tuple[Path, Diagram]] = [((), self)]
        while pending:
            path, node = pending.pop()
            form = node.form
            if isinstance(form, Fork):
                pending += ((*path, (form.question, False)), form.no), ((*path, (form.question, True)), form.yes)
            elif form != NOWHERE:
                yield path, form


Diagram.ALL = Diagram(EVERYWHERE)
Diagram.EMPTY = Diagram(NOWHERE)


@lru_cache(maxsize=1 << 16)
def combine(connective: Connective, first: Diagram, second: Diagram) -> Diagram:
    """The diagram of a bitwise combination."""
    forks: list[tuple[Question, Diagram]] = []
    while not (isinstance(first.form, Region) and isinstance(second.form, Region)):
        question = min(form.question for form in (first.form, second.form) if isinstance(form, Fork))
        (first, first_yes), (second, second_yes) = _branches(first, question), _branches(second, question)
        forks.append((question, _combine_early(connective, first_yes, second_yes)))
    result = Diagram(first.form.combine(connective, second.form))
    for question, yes in reversed(forks):
        result = result if result == yes else Diagram(Fork(question, result, yes))
    return result


def _combine_early(connective: Connective, first: Diagram, second: Diagram) -> Diagram:
    """Skip the walk where one side decides the result."""
    for constant, bit in ((Diagram.EMPTY, 0), (Diagram.ALL, 1)):
        for side, other, table in (
            (first, second, (connective(bit, 0), connective(bit, 1))),
            (second, first, (connective(0, bit), connective(1, bit))),
        ):
            if side == constant and table != (1, 0):
                return other if table == (0, 1) else Diagram.ALL if table[0] else Diagram.EMPTY
    return combine(connective, first, second)


def _branches(node: Diagram, question: Question) -> tuple[Diagram, Diagram]:
    form = node.form
    return (form.no, form.yes) if isinstance(form, Fork) and form.question == question else (node, node)
