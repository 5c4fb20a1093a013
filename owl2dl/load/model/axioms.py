"""Logical axioms and SWRL rules, named and ordered as in the W3C structural specification."""

from __future__ import annotations

from dataclasses import dataclass

from owl2dl.load.model.expressions import (
    Class,
    ClassExpression,
    DataProperty,
    DataRange,
    Datatype,
    Individual,
    Literal,
    ObjectPropertyExpression,
)


@dataclass(frozen=True, slots=True)
class SubClassOf:
    sub: ClassExpression
    super: ClassExpression


@dataclass(frozen=True, slots=True)
class EquivalentClasses:
    operands: tuple[ClassExpression, ...]


@dataclass(frozen=True, slots=True)
class DisjointClasses:
    operands: tuple[ClassExpression, ...]


@dataclass(frozen=True, slots=True)
class DisjointUnion:
    union: Class
    operands: tuple[ClassExpression, ...]


@dataclass(frozen=True, slots=True)
class SubObjectPropertyOf:
    chain: tuple[ObjectPropertyExpression, ...]
    """One property, or the members of an ObjectPropertyChain."""
    super: ObjectPropertyExpression


@dataclass(frozen=True, slots=True)
class EquivalentObjectProperties:
    properties: tuple[ObjectPropertyExpression, ...]


@dataclass(frozen=True, slots=True)
class DisjointObjectProperties:
    properties: tuple[ObjectPropertyExpression, ...]


@dataclass(frozen=True, slots=True)
class InverseObjectProperties:
    first: ObjectPropertyExpression
    second: ObjectPropertyExpression


@dataclass(frozen=True, slots=True)
class ObjectPropertyDomain:
    property: ObjectPropertyExpression
    domain: ClassExpression


@dataclass(frozen=True, slots=True)
class ObjectPropertyRange:
    property: ObjectPropertyExpression
    range: ClassExpression


@dataclass(frozen=True, slots=True)
class FunctionalObjectProperty:
    property: ObjectPropertyExpression


@dataclass(frozen=True, slots=True)
class InverseFunctionalObjectProperty:
    property: ObjectPropertyExpression | DataProperty
    """OWL 2 DL allows no data property here, but OWL 2 RL does, and FOAF relies on it."""


@dataclass(frozen=True, slots=True)
class ReflexiveObjectProperty:
    property: ObjectPropertyExpression


@dataclass(frozen=True, slots=True)
class IrreflexiveObjectProperty:
    property: ObjectPropertyExpression


@dataclass(frozen=True, slots=True)
class SymmetricObjectProperty:
    property: ObjectPropertyExpression


@dataclass(frozen=True, slots=True)
class AsymmetricObjectProperty:
    property: ObjectPropertyExpression


@dataclass(frozen=True, slots=True)
class TransitiveObjectProperty:
    property: ObjectPropertyExpression


@dataclass(frozen=True, slots=True)
class SubDataPropertyOf:
    sub: DataProperty
    super: DataProperty


@dataclass(frozen=True, slots=True)
class EquivalentDataProperties:
    properties: tuple[DataProperty, ...]


@dataclass(frozen=True, slots=True)
class DisjointDataProperties:
    properties: tuple[DataProperty, ...]


@dataclass(frozen=True, slots=True)
class DataPropertyDomain:
    property: DataProperty
    domain: ClassExpression


@dataclass(frozen=True, slots=True)
class DataPropertyRange:
    property: DataProperty
    range: DataRange


@dataclass(frozen=True, slots=True)
class FunctionalDataProperty:
    property: DataProperty


@dataclass(frozen=True, slots=True)
class DatatypeDefinition:
    datatype: Datatype
    range: DataRange


@dataclass(frozen=True, slots=True)
class HasKey:
    keyed: ClassExpression
    object_properties: tuple[ObjectPropertyExpression, ...]
    data_properties: tuple[DataProperty, ...]


@dataclass(frozen=True, slots=True)
class SameIndividual:
    individuals: tuple[Individual, ...]


@dataclass(frozen=True, slots=True)
class DifferentIndividuals:
    individuals: tuple[Individual, ...]


@dataclass(frozen=True, slots=True)
class ClassAssertion:
    type: ClassExpression
    individual: Individual


@dataclass(frozen=True, slots=True)
class ObjectPropertyAssertion:
    property: ObjectPropertyExpression
    subject: Individual
    value: Individual


@dataclass(frozen=True, slots=True)
class NegativeObjectPropertyAssertion:
    property: ObjectPropertyExpression
    subject: Individual
    value: Individual


@dataclass(frozen=True, slots=True)
class DataPropertyAssertion:
    property: DataProperty
    subject: Individual
    value: Literal


@dataclass(frozen=True, slots=True)
class NegativeDataPropertyAssertion:
    property: DataProperty
    subject: Individual
    value: Literal


@dataclass(frozen=True, slots=True)
class Variable:
    iri: str


@dataclass(frozen=True, slots=True)
class ClassAtom:
    type: ClassExpression
    argument: Individual | Variable


@dataclass(frozen=True, slots=True)
class DataRangeAtom:
    range: DataRange
    argument: Literal | Variable


@dataclass(frozen=True, slots=True)
class ObjectPropertyAtom:
    property: ObjectPropertyExpression
    subject: Individual | Variable
    value: Individual | Variable


@dataclass(frozen=True, slots=True)
class DataPropertyAtom:
    property: DataProperty
    subject: Individual | Variable
    value: Literal | Variable


@dataclass(frozen=True, slots=True)
class BuiltInAtom:
    iri: str
    arguments: tuple[Literal | Variable, ...]


@dataclass(frozen=True, slots=True)
class SameIndividualAtom:
    first: Individual | Variable
    second: Individual | Variable


@dataclass(frozen=True, slots=True)
class DifferentIndividualsAtom:
    first: Individual | Variable
    second: Individual | Variable


RuleAtom = (
    ClassAtom
    | DataRangeAtom
    | ObjectPropertyAtom
    | DataPropertyAtom
    | BuiltInAtom
    | SameIndividualAtom
    | DifferentIndividualsAtom
)


@dataclass(frozen=True, slots=True)
class DLSafeRule:
    body: tuple[RuleAtom, ...]
    head: tuple[RuleAtom, ...]
    """A conjunction. As in SWRL, an empty head is false."""


Axiom = (
    SubClassOf
    | EquivalentClasses
    | DisjointClasses
    | DisjointUnion
    | SubObjectPropertyOf
    | EquivalentObjectProperties
    | DisjointObjectProperties
    | InverseObjectProperties
    | ObjectPropertyDomain
    | ObjectPropertyRange
    | FunctionalObjectProperty
    | InverseFunctionalObjectProperty
    | ReflexiveObjectProperty
    | IrreflexiveObjectProperty
    | SymmetricObjectProperty
    | AsymmetricObjectProperty
    | TransitiveObjectProperty
    | SubDataPropertyOf
    | EquivalentDataProperties
    | DisjointDataProperties
    | DataPropertyDomain
    | DataPropertyRange
    | FunctionalDataProperty
    | DatatypeDefinition
    | HasKey
    | SameIndividual
    | DifferentIndividuals
    | ClassAssertion
    | ObjectPropertyAssertion
    | NegativeObjectPropertyAssertion
    | DataPropertyAssertion
    | NegativeDataPropertyAssertion
    | DLSafeRule
)
