"""Sets of data values, as a Boolean algebra."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import ClassVar

from owl2dl.values.automata import matches
from owl2dl.values.diagrams import Ask, Diagram, Fork, Path, Question, combine
from owl2dl.values.lexical import term_for, value_of
from owl2dl.values.notation import parse_set, write_set
from owl2dl.values.regions import EVERYWHERE, NOWHERE, Region, without
from owl2dl.values.sizes import MATCHABLE, PLENTY, Batch, batches
from owl2dl.values.space import Value
from owl2dl.values.terms import iri_term

__all__ = ["Ask", "ValueSet"]

_MOST_LISTED = 32
"""Patterns that leave no more values than this give way to the list of those."""


class ValueSet:
    """A diagram, with the meaning of its patterns.

    Nothing is assumed of what is opaque, so an opaque literal may have any value, and any value may be in an unknown
    datatype. `==` compares forms, and equal sets can differ in form where patterns or lengths describe them. So it
    proves only that two sets are equal; `<=` goes by what they denote.

    >>> str(ValueSet.parse("decimal[0,10]") & ~ValueSet.parse("real(2.5,inf)") & ValueSet.parse("integer"))
    'integer[0,2]'
    """

    __slots__ = ("_text", "diagram")
    ALL: ClassVar[ValueSet]
    EMPTY: ClassVar[ValueSet]

    def __init__(self, form: Diagram | Region) -> None:
        self.diagram = form if isinstance(form, Diagram) else Diagram(form)
        self._text = ""

    @staticmethod
    def answering(ask: Ask, about: str) -> ValueSet:
        """The values of which the answer is yes."""
        return ValueSet(Diagram.answering(ask, about))

    @staticmethod
    def of(terms: Iterable[str]) -> ValueSet:
        """The values of these literals."""
        return ValueSet(Diagram.of(terms))

    @staticmethod
    @lru_cache(maxsize=1 << 14)
    def parse(text: str) -> ValueSet:
        """The inverse of `str`. Raises ValueError on other text."""
        return ValueSet(parse_set(text))

    def __str__(self) -> str:
        if not self._text:
            self._text = write_set(self.diagram)
        return self._text

    def __repr__(self) -> str:
        return f"ValueSet.parse({str(self)!r})"

    def __hash__(self) -> int:
        return hash(self.diagram)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ValueSet) and self.diagram == other.diagram

    def __and__(self, other: ValueSet) -> ValueSet:
        return _settled(combine(operator.and_, self.diagram, other.diagram))

    def __or__(self, other: ValueSet) -> ValueSet:
        return _settled(combine(operator.or_, self.diagram, other.diagram))

    def __sub__(self, other: ValueSet) -> ValueSet:
        return _settled(combine(without, self.diagram, other.diagram))

    def __invert__(self) -> ValueSet:
        return ValueSet.ALL - self

    def __le__(self, other: ValueSet) -> bool:
        return (self - other).is_empty

    @property
    def is_empty(self) -> bool:
        """Whether it is certainly empty."""
        form = self.diagram.form
        # Intervals alone are never empty. Exceptions can exhaust only the few values of the shortest lengths.
        if isinstance(form, Region) and not any(p.exceptions and p.cuts and p.cuts[-1][0] <= 3 for _, p in form.parts):
            return form == NOWHERE
        return all(next(batches(region, *_patterns(path)), None) is None for path, region in self.diagram.paths())

    def size(self) -> int | None:
        """The number of values, or None for no bound. It is only an upper bound if vast, or unless `is_counted`."""
        return _size(self)

    @property
    def is_counted(self) -> bool:
        """Whether it is known how many values there are, or that there are `PLENTY`."""
        total, is_certain = 0, True
        for batch in self._batches():
            is_certain &= batch.is_certain
            if batch.is_certain and (total := total + (batch.size or PLENTY)) >= PLENTY:
                return True
        return is_certain

    def members(self, most: int) -> list[str] | None:
        """The canonical terms of all the values, if they are known and no more than `most`.

        >>> ValueSet.parse('pattern "[MF]?" & token').members(3)
        ['"F"', '"M"', '""']
        """
        found: list[Value] = []
        for batch in self._batches():
            if not batch.is_certain or batch.size is None or len(found) + batch.size > most:
                return None
            found += batch.members
        return [term_for(value) for value in sorted(found)]

    def only_value(self) -> str | None:
        """A term for the only value, if there is just one. It is canonical, or else opaque."""
        form = self.diagram.form
        if isinstance(form, Fork) and form.question.ask is Ask.LITERAL:
            return form.question.about if self == ValueSet.of([form.question.about]) else None
        return next(iter(self.members(1) or ()), None)

    def questions(self, ask: Ask) -> list[str]:
        """The unknown datatypes, the opaque literals or the patterns that the set depends on."""
        return sorted(
            {question.about for path, _ in self.diagram.paths() for question, _ in path if question.ask is ask}
        )

    def contains(self, term: str) -> bool:
        """Whether this is a literal whose value is certainly in the set."""
        if term[0] != '"':
            return False
        value = value_of(term)
        pending = [self.diagram]
        while pending:
            form = pending.pop().form
            if isinstance(form, Fork):
                answer = _answer(form.question, term, value)
                pending += (form.no, form.yes) if answer is None else (form.yes if answer else form.no,)
            elif not (form == EVERYWHERE if value is None else form.has(value)):
                return False
        return True

    def decides(self, term: str) -> bool:
        """Whether it is known if this literal's value is in the set."""
        return self.contains(term) or (~self).contains(term)

    def _batches(self) -> Iterator[Batch]:
        literals = set()
        for path, region in self.diagram.paths():
            named = [question.about for question, answer in path if answer and question.ask is Ask.LITERAL]
            is_known = all(question.ask is Ask.PATTERN for question, _ in path)
            if not named:
                for batch in batches(region, *_patterns(path)):
                    yield batch if is_known else Batch(batch.size, is_certain=False)
            elif named[0] not in literals:
                literals.add(named[0])
                yield Batch(1, is_certain=False)


ValueSet.ALL = ValueSet(EVERYWHERE)
ValueSet.EMPTY = ValueSet(NOWHERE)


@lru_cache(maxsize=1 << 14)
def _size(values: ValueSet) -> int | None:
    total = 0
    for batch in values._batches():
        if batch.size is None:
            return None
        total += batch.size
    return total


def _patterns(path: Path) -> tuple[tuple[str, ...], tuple[str, ...]]:
    asked = [(question.about, answer) for question, answer in path if question.ask is Ask.PATTERN]
    return tuple(text for text, answer in asked if answer), tuple(text for text, answer in asked if not answer)


def _answer(question: Question, term: str, value: Value | None) -> bool | None:
    if question.ask is Ask.PATTERN:
        return None if value is None else value.family in MATCHABLE and matches(question.about, value.text)
    is_own = term == question.about if question.ask is Ask.LITERAL else term.endswith(f'"^^{iri_term(question.about)}')
    return True if is_own else None


@lru_cache(maxsize=1 << 16)
def _settled(diagram: Diagram) -> ValueSet:
    """Give nothing, everything and a few values their plain form, even where patterns hide them."""
    result = ValueSet(diagram)
    if result.is_empty:
        return ValueSet.EMPTY
    if isinstance(diagram.form, Region):
        return result
    if ValueSet(combine(without, Diagram.ALL, diagram)).is_empty:
        return ValueSet.ALL
    listed = result.members(_MOST_LISTED)
    return result if listed is None else ValueSet.of(listed)
