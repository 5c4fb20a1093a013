"""Sets of data values, as a Boolean algebra."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import islice
from typing import ClassVar

from owl2dl.values.automata import matches
from owl2dl.values.diagrams import Ask, Diagram, Fork, Path, Question, combine
from owl2dl.values.lexical import term_for, value_of
from owl2dl.values.notation import parse_set, write_set
from owl2dl.values.regions import EVERYWHERE, NOWHERE, Region, without
from owl2dl.values.sizes import MATCHABLE, Batch, batches
from owl2dl.values.space import Value
from owl2dl.values.terms import iri_term

__all__ = ["Ask", "ValueSet"]


class ValueSet:
    """A diagram, with the meaning of its patterns.

    Nothing is assumed of what is opaque, so an opaque literal may have any value, and any value may be in an unknown
    datatype. Equal sets have one form, except that patterns are told apart by their text: `<=` sees through that.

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
        return not any(any(batches(region, *_patterns(path))) for path, region in self.diagram.paths())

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
        if isinstance(self.diagram.form, Fork) and self.diagram.form.question.ask is Ask.LITERAL:
            term = self.diagram.form.question.about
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
        pending = [self.diagram]
        while pending:
            form = pending.pop().form
            if isinstance(form, Fork):
                answer = _answer(form.question, term, value)
                pending += (form.no, form.yes) if answer is None else (form.yes if answer else form.no,)
            elif not (form == EVERYWHERE if value is None else form.has(value)):
                return False
        return True

    def _opaque_questions(self) -> bool:
        # Patterns come last in the order, so an opaque question is at the top if it is anywhere.
        return isinstance(self.diagram.form, Fork) and self.diagram.form.question.ask is not Ask.PATTERN

    def _batches(self) -> Iterator[Batch]:
        literals = set()
        for path, region in self.diagram.paths():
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


def _settled(diagram: Diagram) -> ValueSet:
    """Give nothing and everything their one form, even where patterns hide them."""
    result = ValueSet(diagram)
    if result.is_empty:
        return ValueSet.EMPTY
    if isinstance(diagram.form, Fork) and ValueSet(combine(without, Diagram.ALL, diagram)).is_empty:
        return ValueSet.ALL
    return result
