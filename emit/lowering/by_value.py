"""Literals by value, for engines that know only terms: tests and joins on literals become comparisons of keys.

Facts keep each literal as it was spelled, so that results give it back unchanged.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import count

from owl2dl.ddlog.program import Rule
from owl2dl.emit.lowering import computing
from owl2dl.emit.lowering.keys import SCALES, describe, spans_of
from owl2dl.emit.lowering.plain import NAMESPACE, Section, fact, own, own_name, own_rules, text
from owl2dl.emit.lowering.sorts import Column, Sorts, columns_of
from owl2dl.signature import DISTINCT, VALUE_DIFFERS, VALUE_EQUALS, VALUE_LESS, Kind, Predicate
from owl2dl.skolem.clauses import Atom, Term, is_literal, is_variable
from owl2dl.values.literals import canonical, holds
from owl2dl.values.sets import Ask, ValueSet

ROLES = ("value", "key", "earliest", "latest")
_DESCRIBED = "".join(
    f"${role}(?l, ?k) :- $literal(?l), $triple(?d, <{NAMESPACE}literal>, ?l), $triple(?d, <{NAMESPACE}{role}>, ?k)."
    for role in ROLES
)
_DERIVED = """
$literal(?l) :- $compared(?p), $triple(?s, ?p, ?l), $is_literal(?l).
$key(?l, ?k) :- $value(?l, ?k).
$earliest(?l, ?k) :- $key(?l, ?k).
$latest(?l, ?k) :- $key(?l, ?k).
$equal(?l, ?l) :- $literal(?l).
$equal(?l, ?m) :- $value(?l, ?k), $value(?m, ?k).
$alike(?l, ?m) :- $equal(?l, ?m).
$alike(?x, ?x) :- owl:Thing(?x).
"""


class ByValue:
    """Rewrites rules, and then supplies the relations that the rewritten rules read."""

    def __init__(self, sorts: Sorts) -> None:
        self._sorts = sorts
        self._columns: set[Column] = set()
        self._constants: set[Term] = set()
        self._tests: dict[Predicate, bool] = {}
        """Whether each unary test needs more keys than the one that identifies a value."""
        self._negations = count(1)

    def rewrite(self, rules: Iterable[Rule]) -> list[Rule]:
        with_literals = self._sorts.carriers
        rewritten: list[Rule] = []
        for rule in rules:
            if any(p.kind is Kind.TEST or p in with_literals for p, _ in rule.head + rule.body + rule.negated):
                rewritten += (new for part in self._without_odd_negations(rule) for new in self._rewrite(part))
            else:
                rewritten.append(rule)
        return rewritten

    def _without_odd_negations(self, rule: Rule) -> Iterator[Rule]:
        """A negated atom that is to be read by value gets a relation of its own, for the bindings where it holds."""
        negated = []
        for atom in rule.negated:
            is_spelled = any(
                ((atom.predicate, index) in self._sorts.literals and is_literal(term))
                or self._is_joined_by_value([(atom.predicate, index), *columns_of(rule, term)])
                for index, term in enumerate(atom.terms)
            )
            if is_spelled or atom.predicate.kind is Kind.TEST:
                holding = own(f"case_{next(self._negations)}", *dict.fromkeys(filter(is_variable, atom.terms)))
                yield Rule((holding,), (*rule.body, atom), rule.sources)
                atom = holding
            negated.append(atom)
        yield rule._replace(negated=tuple(negated)) if negated else rule

    def _is_joined_by_value(self, columns: Sequence[Column]) -> bool:
        return self._sorts.literals.issuperset(columns) and not self._sorts.spelled.isdisjoint(columns)

    def _rewrite(self, rule: Rule) -> Iterator[Rule]:
        """The rule, unless one of its tests can never hold."""
        fresh = (name for number in count(1) if (name := f"?v{number}") not in rule.variables())
        body: list[Atom] = []
        seen: set[Term] = set()
        for predicate, terms in rule.body:
            if predicate.kind is Kind.TEST:
                continue
            renamed, links = list(terms), []
            for index, term in enumerate(terms):
                columns = [(predicate, index)] if is_literal(term) else columns_of(rule, term) if term in seen else []
                seen.add(term)
                if columns and self._is_joined_by_value(columns):
                    renamed[index] = next(fresh)
                    is_mixed = is_variable(term) and self._sorts.individuals.issuperset(columns)
                    links.append(own("alike" if is_mixed else "equal", renamed[index], term))
                    self._note(rule, [term], columns)
                elif is_literal(term):
                    renamed[index] = canonical(term)
            body += Atom(predicate, tuple(renamed)), *links
        for test in rule.body:
            if own_name(test.predicate) and test.predicate.kind is Kind.TEST:
                body.append(test)
            elif test.predicate.kind is Kind.TEST and any(map(is_variable, test.terms)):
                body += self._test(rule, test, fresh)
            elif test.predicate.kind is Kind.TEST and not holds(*test):
                return
        yield rule._replace(head=tuple(map(self._head, rule.head)), body=tuple(body))

    def _head(self, atom: Atom) -> Atom:
        """Where no literal of the data can stand, one spelling for each value makes plain joins right."""
        predicate, terms = atom
        spelled = self._sorts.spelled
        return Atom(predicate, tuple(t if (predicate, i) in spelled else canonical(t) for i, t in enumerate(terms)))

    def _note(self, rule: Rule, terms: Iterable[Term], columns: Iterable[Column] = ()) -> None:
        self._columns.update(columns)
        for term in terms:
            if is_literal(term):
                self._constants.add(term)
            elif is_variable(term):
                self._columns.update(columns_of(rule, term))

    def _test(self, rule: Rule, atom: Atom, fresh: Iterator[Term]) -> list[Atom]:
        test, terms = atom
        if test == DISTINCT:
            literals = self._sorts.literals
            doubtful = (t for t in terms if t[0] in '?"' and literals.issuperset(columns_of(rule, t)))
            return [own("unlike", *terms), *(own("is_node", term) for term in doubtful)]
        if test.arity == 1 and ValueSet.parse(test.name) == ValueSet.ALL:
            return [own("is_literal", *terms)]
        self._note(rule, terms)
        if test == VALUE_EQUALS:
            return [own("equal", *terms)]
        key, other = next(fresh), next(fresh)
        if test == VALUE_DIFFERS:
            return [own("value", terms[0], key), own("value", terms[1], other), own("unlike", key, other)]
        high = next(fresh)
        if test.arity == 1:
            if test not in self._tests:
                self._tests[test] = any(end > "~" for _, end in spans_of(ValueSet.parse(test.name)))
            keyed = own("key" if self._tests[test] else "value", terms[0], key)
            span = own("span", text(test.name), other, high)
            return [keyed, span, own("not_after", other, key), own("before", key, high)]
        low = next(fresh)
        return [
            *(own("latest", terms[0], key), own("earliest", terms[1], other), own("scale", low, high)),
            own("not_after", low, key),
            own("before" if test == VALUE_LESS else "not_after", key, other),
            own("before", other, high),
        ]

    def unknown_datatypes(self) -> list[str]:
        return sorted({iri for test in self._tests for iri in ValueSet.parse(test.name).questions(Ask.DATATYPE)})

    def reads_data(self) -> bool:
        """Whether literals of the data, or computed ones, are tested or joined."""
        computes = any(predicate.kind is Kind.COMPUTED for predicate in self._sorts.carriers)
        return computes or bool(self._sorts.sources(self._columns)[0])

    def support(self) -> list[Section]:
        properties, written = self._sorts.sources(self._columns)
        constants = sorted({*self._constants, *written, *map(canonical, written)})
        tables = [fact("compared", f"<{predicate.name}>") for predicate in properties]
        tables += (fact("scale", text(f"{scale}:"), text(f"{scale};")) for scale in SCALES)
        for test in self._tests:
            spans = spans_of(ValueSet.parse(test.name), constants)
            tables += (fact("span", text(test.name), text(low), text(high)) for low, high in spans)
        tables += (fact("literal", term) for term in constants)
        tables += (fact(role, term, text(key)) for term in constants for role, key in describe(term))
        title = "Literals are compared by their keys, which are texts that sort as the values do"
        keys = Section(title, [*own_rules(_DESCRIBED + _DERIVED), *tables])
        return [keys, computing.support(self._sorts.carriers)]
