"""Sets of data values, as a Boolean algebra."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator
from enum import IntEnum
from functools import lru_cache
from itertools import islice
from typing import ClassVar, NamedTuple

from owl2dl.values.automata import matches
from owl2dl.values.lexical import term_for, value_of
from owl2dl.values.regions import EVERYWHERE, NOWHERE, Connective, Region, listing, without
from owl2dl.values.sizes import MATCHABLE, Batch, batches
from owl2dl.values.space import Value
from owl2dl.values.terms import iri_term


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
    no: ValueSet
    yes: ValueSet


Path = tuple[tuple[Question, bool], ...]


class ValueSet:
    """An ordered decision diagram, whose leaves are regions.

    Nothing is assumed of what is opaque, so an opaque literal may have any value, and any value may be in an unknown
    datatype. Equal sets have one form, except that patterns are told apart by their text: `<=` sees through that.

    >>> str(ValueSet.parse("decimal[0,10]") & ~ValueSet.parse("real(2.5,inf)") & ValueSet.parse("integer"))
    'integer[0,2]'
    """

    __slots__ = ("_hash", "_text", "form")
    ALL: ClassVar[ValueSet]
    EMPTY: ClassVar[ValueSet]

    def __init__(self, form: Region | Fork) -> None:
        self.form = form
        self._hash = hash(form)
        self._text = ""

    @staticmethod
    def answering(ask: Ask, about: str) -> ValueSet:
        """The values of which the answer is yes."""
        return ValueSet(Fork(Question(ask, about), ValueSet.EMPTY, ValueSet.ALL))

    @staticmethod
    def of(terms: Iterable[str]) -> ValueSet:
        """The values of these literals."""
        values = {term: value_of(term) for term in terms}
        result = ValueSet(listing(value for value in values.values() if value is not None))
        for term in sorted((term for term, value in values.items() if value is None), reverse=True):
            result = ValueSet(Fork(Question(Ask.LITERAL, term), result, ValueSet.ALL))
        return result

    @staticmethod
    @lru_cache(maxsize=1 << 14)
    def parse(text: str) -> ValueSet:
        """The inverse of `str`. Raises ValueError on other text."""
        from owl2dl.values.notation import parse_set

        return parse_set(text)

    def __str__(self) -> str:
        if not self._text:
            from owl2dl.values.notation import write_set

            self._text = write_set(self)
        return self._text

    def __repr__(self) -> str:
        return f"ValueSet.parse({str(self)!r})"

    def __reduce__(self) -> tuple[object, ...]:
        # The cached hash of a string is wrong in another process.
        return ValueSet, (self.form,)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        first = self
        # Enumerations make long chains of noes, which a loop can follow at any length.
        while first is not other:
            if not isinstance(other, ValueSet) or first._hash != other._hash:
                return False
            if not isinstance(first.form, Fork) or not isinstance(other.form, Fork):
                return first.form == other.form
            if first.form.question != other.form.question or first.form.yes != other.form.yes:
                return False
            first, other = first.form.no, other.form.no
        return True

    def __and__(self, other: ValueSet) -> ValueSet:
        return _settled(combine(operator.and_, self, other))

    def __or__(self, other: ValueSet) -> ValueSet:
        return _settled(combine(operator.or_, self, other))

    def __sub__(self, other: ValueSet) -> ValueSet:
        return _settled(combine(without, self, other))

    def __invert__(self) -> ValueSet:
        return ValueSet.ALL - self

    def __le__(self, other: ValueSet) -> bool:
        return (self - other).is_empty

    @property
    def is_empty(self) -> bool:
        """Whether it is certainly empty."""
        form = self.form
        # Intervals alone are never empty. Exceptions can exhaust only the few values of the shortest lengths.
        if isinstance(form, Region) and not any(p.exceptions and p.cuts and p.cuts[-1][0] <= 3 for _, p in form.parts):
            return form == NOWHERE
        return not any(any(batches(region, *_patterns(path))) for path, region in self.paths())

    def size(self) -> int | None:
        """The number of values, or None for infinitely many. With opaque literals or vast sets, an upper bound."""
        total = 0
        for count, _ in self._batches():
            if count is None:
                return None
            total += count
        return total

    def only_value(self) -> str | None:
        """The canonical term of the only value, if there is just one."""
        if isinstance(self.form, Fork) and self.form.question.ask is Ask.LITERAL:
            term = self.form.question.about
            return term if self == ValueSet.of([term]) else None
        if self._opaque_questions():
            return None
        found = list(islice(self._batches(), 2))
        if len(found) != 1 or found[0][0] != 1 or found[0][1] is None:
            return None
        return term_for(found[0][1])

    def contains(self, term: str) -> bool:
        """Whether this is a literal whose value is certainly in the set."""
        if term[0] != '"':
            return False
        value = value_of(term)
        pending = [self]
        while pending:
            form = pending.pop().form
            if isinstance(form, Fork):
                answer = _answer(form.question, term, value)
                pending += (form.no, form.yes) if answer is None else (form.yes if answer else form.no,)
            elif not (form == EVERYWHERE if value is None else form.has(value)):
                return False
        return True

    def paths(self) -> Iterator[tuple[Path, Region]]:
        """Each way through the diagram that ends in some values."""
        pending: list[tuple[Path, ValueSet]] = [((), self)]
        while pending:
            path, node = pending.pop()
            form = node.form
            if isinstance(form, Fork):
                pending += ((*path, (form.question, False)), form.no), ((*path, (form.question, True)), form.yes)
            elif form != NOWHERE:
                yield path, form

    def _opaque_questions(self) -> bool:
        # Patterns come last in the order, so an opaque question is at the top if it is anywhere.
        return isinstance(self.form, Fork) and self.form.question.ask is not Ask.PATTERN

    def _batches(self) -> Iterator[Batch]:
        literals = set()
        for path, region in self.paths():
            named = [question.about for question, answer in path if answer and question.ask is Ask.LITERAL]
            if not named:
                yield from batches(region, *_patterns(path))
            elif named[0] not in literals:
                literals.add(named[0])
                yield 1, None


ValueSet.ALL = ValueSet(EVERYWHERE)
ValueSet.EMPTY = ValueSet(NOWHERE)


def _patterns(path: Path) -> tuple[tuple[str, ...], tuple[str, ...]]:
    asked = [(question.about, answer) for question, answer in path if question.ask is Ask.PATTERN]
    return tuple(text for text, answer in asked if answer), tuple(text for text, answer in asked if not answer)


def _answer(question: Question, term: str, value: Value | None) -> bool | None:
    if question.ask is Ask.PATTERN:
        return None if value is None else value.family in MATCHABLE and matches(question.about, value.text)
    is_own = term == question.about if question.ask is Ask.LITERAL else term.endswith(f'"^^{iri_term(question.about)}')
    return True if is_own else None


@lru_cache(maxsize=1 << 16)
def combine(connective: Connective, first: ValueSet, second: ValueSet) -> ValueSet:
    """The diagram of a bitwise combination, with no look at what the patterns mean."""
    forks: list[tuple[Question, ValueSet]] = []
    while not (isinstance(first.form, Region) and isinstance(second.form, Region)):
        question = min(form.question for form in (first.form, second.form) if isinstance(form, Fork))
        (first, first_yes), (second, second_yes) = _branches(first, question), _branches(second, question)
        forks.append((question, _combine_early(connective, first_yes, second_yes)))
    result = ValueSet(first.form.combine(connective, second.form))
    for question, yes in reversed(forks):
        result = result if result == yes else ValueSet(Fork(question, result, yes))
    return result


def _combine_early(connective: Connective, first: ValueSet, second: ValueSet) -> ValueSet:
    """Skip the walk where one side decides the result."""
    for constant, bit in ((ValueSet.EMPTY, 0), (ValueSet.ALL, 1)):
        for side, other, table in (
            (first, second, (connective(bit, 0), connective(bit, 1))),
            (second, first, (connective(0, bit), connective(1, bit))),
        ):
            if side == constant and table != (1, 0):
                return other if table == (0, 1) else ValueSet.ALL if table[0] else ValueSet.EMPTY
    return combine(connective, first, second)


def _branches(node: ValueSet, question: Question) -> tuple[ValueSet, ValueSet]:
    form = node.form
    return (form.no, form.yes) if isinstance(form, Fork) and form.question == question else (node, node)


def _settled(result: ValueSet) -> ValueSet:
    """Give nothing and everything their one form, even where patterns hide them."""
    if result.is_empty:
        return ValueSet.EMPTY
    if isinstance(result.form, Fork) and combine(without, ValueSet.ALL, result).is_empty:
        return ValueSet.ALL
    return result
