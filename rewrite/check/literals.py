"""A guard for literals whose value cannot be read. A test or a join may fail on one where it should not."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from owl2dl.ddlog.prepare.value_theory import test_of
from owl2dl.ddlog.program import UNSURE_BECAUSE, Rule
from owl2dl.notes import Gap, Reason
from owl2dl.rewrite.check.causes import Causes
from owl2dl.rewrite.fresh_names import FreshNames
from owl2dl.rewrite.rules import predicates_of, sources_of
from owl2dl.signature import Predicate
from owl2dl.skolem.clauses import Atom, X, Y
from owl2dl.values.sets import ValueSet

CAUSE = "?cause"


class LiteralGuard:
    """`compared` has the rules that test or join the values of each data property."""

    def __init__(self, compared: Mapping[Predicate, Sequence[Rule]], names: FreshNames) -> None:
        self._compared = compared
        self._value = Atom(names.fresh("value", "compared_value", 3, "a value that rules compare"), (X, Y, CAUSE))
        self._readable = Atom(names.fresh("readable", "readable", 1, "a literal whose value is known"), (Y,))
        self.alarm = Atom(names.fresh("unread", "unreadable", 2, "has a literal of unknown value"), (X, CAUSE))

    def gap(self) -> Gap:
        """What is lost when the alarm holds."""
        rules = [rule for some in self._compared.values() for rule in some]
        writes = frozenset(atom.predicate for rule in rules for atom in rule.head)
        return Gap(Reason.DATATYPE, "", writes=writes, reads=frozenset(predicates_of(rules)))

    def before(self, causes: Causes) -> Iterator[Rule]:
        """A literal is readable if it is known to be in a set of values, or to be outside it. Any set will do."""
        for predicate, rules in self._compared.items():
            cause = causes.of_literal(predicate, sources_of(rules))
            yield Rule((self._value.substitute({CAUSE: cause.name}),), (Atom(predicate, (X, Y)),))
        values = ValueSet.parse("{true}")
        for side in (values, ~values):
            yield Rule((self._readable,), (self._value, Atom(test_of(side), (Y,))))

    def after(self) -> Iterator[Rule]:
        yield Rule((self.alarm,), (self._value,), negated=(self._readable,))
        yield Rule((Atom(UNSURE_BECAUSE, (X, CAUSE)),), (self.alarm,))
