"""Class expressions reduced to a few constructors, with equal subexpressions shared."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum, auto
from operator import attrgetter
from typing import Any

from owl2dl.load.model import expressions as owl
from owl2dl.normalise.forms import Role
from owl2dl.signature import OWL, Kind, Predicate, invented
from owl2dl.values.literals import iri_term

UNIVERSAL_OBJECT_ROLE = invented("top_object_property", 2)
UNIVERSAL_DATA_ROLE = Predicate(OWL + "topDataProperty", 2, Kind.DATA_PROPERTY)
_NUMBER = attrgetter("number")


class Constructor(IntEnum):
    CLASS = auto()
    NOMINAL = auto()
    AND = auto()
    NOT = auto()
    AT_LEAST = auto()
    DATA_AT_LEAST = auto()
    SELF = auto()


# On Python 3.11, looking a member up in its enum costs as much as a call.
CLASS, NOMINAL, AND, NOT, AT_LEAST, DATA_AT_LEAST, SELF = Constructor


@dataclass(eq=False, slots=True)
class Concept:
    """⊤ is the empty conjunction; ⊔, ∀ and ≤ are written with ¬. Concepts are compared by identity."""

    constructor: Constructor
    operands: tuple[Concept, ...]
    subject: Any
    """The predicate of a class, the term of a nominal, or the role of a restriction."""
    count: int
    values: owl.DataRange | None
    number: int
    asserts: bool
    """Whether, on the right of ⊑, it needs an atom in a rule's head."""
    denies: bool
    """The same on the left of ⊑. The two decide which of a concept and its complement gets a name."""


def role_of(expression: owl.ObjectPropertyExpression | owl.DataProperty) -> Role:
    if isinstance(expression, owl.ObjectInverseOf):
        return role_of(expression.property).inverted()
    if isinstance(expression, owl.DataProperty):
        return Role(Predicate(expression.iri, 2, Kind.DATA_PROPERTY))
    if expression.iri == OWL + "topObjectProperty":
        return Role(UNIVERSAL_OBJECT_ROLE)
    return Role(Predicate(expression.iri, 2, Kind.OBJECT_PROPERTY))


def term_of_individual(individual: owl.Individual) -> str:
    if isinstance(individual, owl.NamedIndividual):
        return iri_term(individual.iri)
    return f"_:ontology_{individual.label}"


class Concepts:
    """Builds concepts, each once."""

    def __init__(self) -> None:
        self._known: dict[tuple[object, ...], Concept] = {}
        self._roles: dict[str, Role] = {}
        self.top = self._make(AND, asserts=False, denies=False)
        self.bottom = self.complement(self.top)
        self._classes = {OWL + "Thing": self.top, OWL + "Nothing": self.bottom}

    def _make(
        self,
        constructor: Constructor,
        operands: tuple[Concept, ...] = (),
        subject: object = None,
        count: int = 0,
        values: owl.DataRange | None = None,
        *,
        asserts: bool = True,
        denies: bool = False,
    ) -> Concept:
        key = (constructor, operands, subject, count, values)
        concept = self._known.get(key)
        if concept is None:
            number = len(self._known)
            concept = self._known[key] = Concept(constructor, operands, subject, count, values, number, asserts, denies)
        return concept

    def atomic(self, predicate: Predicate) -> Concept:
        return self._make(CLASS, subject=predicate)

    def nominal(self, individual: owl.Individual) -> Concept:
        return self._make(NOMINAL, subject=term_of_individual(individual))

    def complement(self, concept: Concept) -> Concept:
        if concept.constructor is NOT:
            return concept.operands[0]
        return self._make(NOT, (concept,), asserts=concept.denies, denies=concept.asserts)

    def intersection(self, concepts: Iterable[Concept]) -> Concept:
        members: set[Concept] = set()
        for concept in concepts:
            members.update(concept.operands if concept.constructor is AND else (concept,))
        asserts = denies = False
        for member in members:
            if member.constructor is NOT and (member is self.bottom or member.operands[0] in members):
                return self.bottom
            asserts |= member.asserts
            denies |= member.denies
        if len(members) == 1:
            return members.pop()
        return self._make(AND, tuple(sorted(members, key=_NUMBER)), asserts=asserts, denies=denies)

    def union(self, concepts: Iterable[Concept]) -> Concept:
        return self.complement(self.intersection([self.complement(concept) for concept in concepts]))

    def at_least(self, count: int, role: Role, filler: Concept) -> Concept:
        if count <= 0:
            return self.top
        if filler is self.bottom:
            return self.bottom
        return self._make(AT_LEAST, (filler,), role, count, denies=count > 1 or filler.denies)

    def data_at_least(self, count: int, role: Role, values: owl.DataRange) -> Concept:
        if count <= 0:
            return self.top
        # A complemented range is how ∀ arrives here, and its values are best pushed down to the literal.
        denies = count > 1 or isinstance(values, owl.DataComplementOf)
        return self._make(DATA_AT_LEAST, (), role, count, values, denies=denies)

    def has_self(self, role: Role) -> Concept:
        return self._make(SELF, subject=Role(role.property))

    def _role(self, expression: owl.ObjectPropertyExpression) -> Role:
        if not isinstance(expression, owl.ObjectProperty):
            return role_of(expression)
        if expression.iri not in self._roles:
            self._roles[expression.iri] = role_of(expression)
        return self._roles[expression.iri]

    def of(self, expression: owl.ClassExpression) -> Concept:
        if isinstance(expression, owl.Class):
            concept = self._classes.get(expression.iri)
            if concept is None:
                concept = self._classes[expression.iri] = self.atomic(Predicate(expression.iri, 1, Kind.CLASS))
            return concept
        if isinstance(expression, owl.ObjectSomeValuesFrom):
            return self.at_least(1, self._role(expression.property), self.of(expression.filler))
        match expression:
            case owl.ObjectIntersectionOf(operands):
                return self.intersection([self.of(operand) for operand in operands])
            case owl.ObjectUnionOf(operands):
                return self.union([self.of(operand) for operand in operands])
            case owl.ObjectComplementOf(operand):
                return self.complement(self.of(operand))
            case owl.ObjectOneOf(individuals):
                return self.union([self.nominal(individual) for individual in individuals])
            case owl.ObjectAllValuesFrom(role, filler):
                return self.complement(self.at_least(1, role_of(role), self.complement(self.of(filler))))
            case owl.ObjectHasValue(role, individual):
                return self.at_least(1, role_of(role), self.nominal(individual))
            case owl.ObjectHasSelf(role):
                return self.has_self(role_of(role))
            case owl.DataSomeValuesFrom(data_role, values):
                return self.data_at_least(1, role_of(data_role), values)
            case owl.DataAllValuesFrom(data_role, values):
                return self.complement(self.data_at_least(1, role_of(data_role), owl.DataComplementOf(values)))
            case owl.DataHasValue(data_role, literal):
                return self.data_at_least(1, role_of(data_role), owl.DataOneOf((literal,)))
            case owl.ObjectMinCardinality() | owl.ObjectMaxCardinality() | owl.ObjectExactCardinality():
                counted = self.of(expression.filler)
                least, beyond = (
                    self.at_least(expression.cardinality + extra, role_of(expression.property), counted)
                    for extra in (0, 1)
                )
            case _:
                least, beyond = (
                    self.data_at_least(expression.cardinality + extra, role_of(expression.property), expression.filler)
                    for extra in (0, 1)
                )
        if isinstance(expression, owl.ObjectMinCardinality | owl.DataMinCardinality):
            return least
        if isinstance(expression, owl.ObjectMaxCardinality | owl.DataMaxCardinality):
            return self.complement(beyond)
        return self.intersection([least, self.complement(beyond)])
