"""Keys and DL-safe SWRL rules, to rules about named individuals."""

from __future__ import annotations

from itertools import chain, product
from math import prod

from owl2dl.load.model import axioms as ax
from owl2dl.load.model import expressions as owl
from owl2dl.normalise.concepts import role_of, term_of_individual
from owl2dl.normalise.forms import Role, SafeRule, Statement
from owl2dl.normalise.structure import Structure
from owl2dl.notes import Gap, Reason
from owl2dl.signature import (
    DIFFERENT,
    DISTINCT,
    NAMED,
    SAME,
    THING,
    VALUE_AT_MOST,
    VALUE_DIFFERS,
    VALUE_EQUALS,
    VALUE_LESS,
    Kind,
    Predicate,
)
from owl2dl.values.literals import term_of
from owl2dl.values.ranges import bounds
from owl2dl.values.sets import ValueSet

SWRLB = "http://www.w3.org/2003/11/swrlb#"
MOST_VARIANTS = 256
_NUMBERS = ValueSet.parse("real | float[-INF,INF] | double[-INF,INF]")
_INSTANTS = ValueSet.parse("dateTimeStamp")
"""Only within these two can different values be equal in order, as 1 and 1.0e0 are."""

Argument = owl.Individual | owl.Literal | ax.Variable


def edge(role: Role, subject: str, value: str) -> Statement:
    return Statement(role.property, (value, subject) if role.inverse else (subject, value))


def key_rule(key: ax.HasKey, structure: Structure) -> SafeRule:
    keyed = structure.above(structure.concepts.of(key.keyed))
    body = [Statement(predicate, (term,)) for term in ("?x", "?y") for predicate in (keyed, NAMED)]
    for position, expression in enumerate((*key.object_properties, *key.data_properties), 1):
        value = f"?v{position}"
        body += [edge(role_of(expression), term, value) for term in ("?x", "?y")]
        if not isinstance(expression, owl.DataProperty):
            body.append(Statement(NAMED, (value,)))
    return SafeRule((Statement(SAME, ("?x", "?y")),), tuple(atom for atom in body if atom.predicate != THING))


def _within(values: ValueSet, term: str) -> Statement:
    return Statement(Predicate(str(values), 1, Kind.TEST), (term,))


def _comparison(iri: str, first: str, second: str) -> list[list[Statement]] | None:
    """The ways in which a comparison built-in can hold, or None for any other built-in."""
    less, greater = Statement(VALUE_LESS, (first, second)), Statement(VALUE_LESS, (second, first))
    at_most, at_least = Statement(VALUE_AT_MOST, (first, second)), Statement(VALUE_AT_MOST, (second, first))
    differ = [
        [Statement(VALUE_DIFFERS, (first, second)), _within(~(_NUMBERS | _INSTANTS), first)],
        *([_within(tying, first), _within(~tying, second)] for tying in (_NUMBERS, _INSTANTS)),
    ]
    return {
        SWRLB + "equal": [[Statement(VALUE_EQUALS, (first, second))], [at_most, at_least]],
        SWRLB + "notEqual": [[less], [greater], *differ],
        SWRLB + "lessThan": [[less]],
        SWRLB + "lessThanOrEqual": [[at_most]],
        SWRLB + "greaterThan": [[greater]],
        SWRLB + "greaterThanOrEqual": [[at_least]],
    }.get(iri)


class _Unsupported(Exception):
    pass


class RuleTranslation:
    """One SWRL rule as `rules`, one for each head atom, with the `gaps` for whatever they leave out."""

    def __init__(self, rule: ax.DLSafeRule, structure: Structure, unique_names: bool) -> None:
        self._structure = structure
        self._unique_names = unique_names
        self._terms: dict[Argument, str] = {}
        self._individual_variables: dict[str, None] = {}
        self.rules: list[SafeRule] = []
        self.gaps: list[Gap] = []
        for atom in rule.body:
            if isinstance(atom, ax.SameIndividualAtom):
                self._identify(self._term(atom.first), self._term(atom.second))
        heads: list[tuple[Statement, ...]] = [] if rule.head else [()]
        for atom in rule.head:
            try:
                heads.append((self._statement(atom, in_head=True),))
            except _Unsupported as cause:
                self._note(str(cause), frozenset())
        writes = frozenset(statement.predicate for head in heads for statement in head)
        try:
            body, comparisons = [], []
            for atom in rule.body:
                if (
                    isinstance(atom, ax.BuiltInAtom)
                    and len(atom.arguments) == 2
                    and (ways := _comparison(atom.iri, *map(self._term, atom.arguments)))
                ):
                    comparisons.append(ways)
                else:
                    body.append(self._statement(atom, in_head=False))
            if prod(map(len, comparisons)) > MOST_VARIANTS:
                raise _Unsupported("a rule has too many equal and notEqual built-ins")
            body = [atom for atom in body if atom.predicate != SAME or atom.terms[0] != atom.terms[1]]
            body += [Statement(NAMED, (variable,)) for variable in self._individual_variables]
            self._check_safety(body + [ways[0][0] for ways in comparisons], heads)
        except _Unsupported as cause:
            self._note(str(cause), writes)
            return
        if any(statement.predicate == DIFFERENT for statement in body):
            self._note("a rule's differentFrom atom matches only individuals that are stated to differ", writes)
        bodies = [(*body, *chain.from_iterable(tests)) for tests in product(*comparisons)]
        self.rules = [SafeRule(head, one) for head in heads for one in bodies if not head or head[0].predicate != THING]

    def _note(self, detail: str, writes: frozenset[Predicate]) -> None:
        self.gaps.append(Gap(Reason.UNSUPPORTED_AXIOM, detail, self._structure.sources, writes))

    def _identify(self, first: str, second: str) -> None:
        """Equality is a congruence, so a variable that equals a term can be replaced by it."""
        variable, other = (first, second) if first[0] == "?" else (second, first)
        if variable[0] == "?":
            self._terms = {key: other if term == variable else term for key, term in self._terms.items()}

    def _term(self, argument: Argument) -> str:
        if argument not in self._terms:
            if isinstance(argument, ax.Variable):
                self._terms[argument] = f"?v{len(self._terms) + 1}"
            elif isinstance(argument, owl.Literal):
                self._terms[argument] = term_of(argument)
            else:
                self._terms[argument] = term_of_individual(argument)
        return self._terms[argument]

    def _individual(self, argument: Argument) -> str:
        term = self._term(argument)
        if term[0] == '"':
            raise _Unsupported("a rule has a literal in the place of an individual")
        if term[0] == "?":
            self._individual_variables[term] = None
        return term

    def _statement(self, atom: ax.RuleAtom, in_head: bool) -> Statement:
        structure = self._structure
        match atom:
            case ax.ClassAtom(expression, argument):
                name = (structure.below if in_head else structure.above)(structure.concepts.of(expression))
                return Statement(name, (self._individual(argument),))
            case ax.ObjectPropertyAtom(expression, subject, value):
                return edge(role_of(expression), self._individual(subject), self._individual(value))
            case ax.DataPropertyAtom(expression, subject, value):
                return edge(role_of(expression), self._individual(subject), self._term(value))
            case ax.SameIndividualAtom(first, second):
                return Statement(SAME, (self._individual(first), self._individual(second)))
            case ax.DifferentIndividualsAtom(first, second):
                predicate = DISTINCT if self._unique_names and not in_head else DIFFERENT
                return Statement(predicate, (self._individual(first), self._individual(second)))
            case ax.DataRangeAtom(values, argument) if not in_head:
                surely, possibly = bounds(values, structure.ranges.definitions)
                if surely == possibly:
                    return Statement(Predicate(str(surely), 1, Kind.TEST), (self._term(argument),))
        what = f"the built-in <{atom.iri}>" if isinstance(atom, ax.BuiltInAtom) else "this data range atom"
        raise _Unsupported(f"{what} is not supported in a rule's {'head' if in_head else 'body'}")

    def _check_safety(self, body: list[Statement], heads: list[tuple[Statement, ...]]) -> None:
        values = {atom.terms[1] for atom in body if atom.predicate.kind is Kind.DATA_PROPERTY}
        for atom in body + [atom for head in heads for atom in head]:
            if atom.predicate.kind is Kind.DATA_PROPERTY:
                wanted = atom.terms[1:]
            else:
                wanted = atom.terms if atom.predicate.kind is Kind.TEST and atom.predicate != DISTINCT else ()
            for term in wanted:
                if term[0] != '"' and (term[0] != "?" or term not in values or term in self._individual_variables):
                    raise _Unsupported("a rule uses a value that no data property in its body binds")
