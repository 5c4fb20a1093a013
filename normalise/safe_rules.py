"""Keys and DL-safe SWRL rules, to rules about named individuals."""

from __future__ import annotations

from itertools import chain, product
from math import prod

from owl2dl.load.model import axioms as ax
from owl2dl.load.model import expressions as owl
from owl2dl.normalise.concepts import role_of, term_of_individual
from owl2dl.normalise.forms import Role, SafeRule, Statement
from owl2dl.normalise.structure import Structure
from owl2dl.normalise.swrl_built_ins import Call, UnsupportedAtomError, translate_built_ins
from owl2dl.notes import Gap, Reason
from owl2dl.signature import DIFFERENT, DISTINCT, NAMED, SAME, THING, Kind, Predicate
from owl2dl.values.literals import term_of

MOST_VARIANTS = 256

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


def _values_bound_by(body: list[Statement]) -> set[str]:
    values = {atom.terms[1] for atom in body if atom.predicate.kind is Kind.DATA_PROPERTY}
    return values.union(*(atom.terms for atom in body if atom.predicate.kind is Kind.COMPUTED))


def _reads(rule: ax.DLSafeRule) -> frozenset[Predicate] | None:
    """The classes and properties of the body, or None if it has none, or also needs something that has no name."""
    reads = set()
    for atom in rule.body:
        match atom:
            case ax.ClassAtom(owl.Class(iri)):
                reads.add(Predicate(iri, 1, Kind.CLASS))
            case ax.ObjectPropertyAtom(expression) | ax.DataPropertyAtom(expression):
                reads.add(role_of(expression).property)
            case ax.ClassAtom() | ax.SameIndividualAtom():
                return None
    return frozenset(reads - {THING}) or None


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
            except UnsupportedAtomError as cause:
                self._note(str(cause), frozenset(), _reads(rule))
        writes = frozenset(statement.predicate for head in heads for statement in head)
        try:
            body = [self._statement(atom, in_head=False) for atom in rule.body if not isinstance(atom, ax.BuiltInAtom)]
            built_ins = [atom for atom in rule.body if isinstance(atom, ax.BuiltInAtom)]
            calls = [Call(atom.iri, tuple(map(self._term, atom.arguments))) for atom in built_ins]
            comparisons = translate_built_ins(calls, _values_bound_by(body))
            if prod(map(len, comparisons)) > MOST_VARIANTS:
                raise UnsupportedAtomError("a rule has too many equal and notEqual built-ins")
            body = [atom for atom in body if atom.predicate != SAME or atom.terms[0] != atom.terms[1]]
            body += [Statement(NAMED, (variable,)) for variable in self._individual_variables]
            self._check_safety(body + [atom for ways in comparisons for way in ways for atom in way], heads)
        except UnsupportedAtomError as cause:
            self._note(str(cause), writes, _reads(rule))
            return
        if any(statement.predicate == DIFFERENT for statement in body):
            self._note(
                "a rule's differentFrom atom matches only individuals that are stated to differ", writes, _reads(rule)
            )
        bodies = [(*body, *chain.from_iterable(tests)) for tests in product(*comparisons)]
        self.rules = [SafeRule(head, one) for head in heads for one in bodies if not head or head[0].predicate != THING]

    def _note(self, detail: str, writes: frozenset[Predicate], reads: frozenset[Predicate] | None) -> None:
        self.gaps.append(Gap(Reason.UNSUPPORTED_AXIOM, detail, self._structure.sources, writes, reads))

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
            raise UnsupportedAtomError("a rule has a literal in the place of an individual")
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
                if (tested := structure.ranges.tested_by_rule(values)) is not None:
                    return Statement(Predicate(str(tested), 1, Kind.TEST), (self._term(argument),))
        what = f"the built-in <{atom.iri}>" if isinstance(atom, ax.BuiltInAtom) else "this data range atom"
        raise UnsupportedAtomError(f"{what} is not supported in a rule's {'head' if in_head else 'body'}")

    def _check_safety(self, body: list[Statement], heads: list[tuple[Statement, ...]]) -> None:
        values = _values_bound_by(body)
        for atom in body + [atom for head in heads for atom in head]:
            if atom.predicate.kind is Kind.DATA_PROPERTY:
                wanted = atom.terms[1:]
            else:
                is_about_values = atom.predicate.kind in (Kind.TEST, Kind.COMPUTED) and atom.predicate != DISTINCT
                wanted = atom.terms if is_about_values else ()
            for term in wanted:
                if term[0] != '"' and (term[0] != "?" or term not in values or term in self._individual_variables):
                    raise UnsupportedAtomError(
                        "a rule uses a value that no data property or built-in in its body binds"
                    )
