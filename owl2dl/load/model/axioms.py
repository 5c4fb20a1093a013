"""Logical axioms and SWRL rules, named and ordered as in the W3C structural specification."""

from __future__ import annotations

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
from owl2dl.load.model.nodes import node


@node
class SubClassOf:
    sub: ClassExpression
    super: ClassExpression


@node
class EquivalentClasses:
    operands: tuple[ClassExpression, ...]


@node
class DisjointClasses:
    operands: tuple[ClassExpression, ...]


@node
class DisjointUnion:
    union: Class
    operands: tuple[ClassExpression, ...]


@node
class SubObjectPropertyOf:
    chain: tuple[ObjectPropertyExpression, ...]
    """One property, or the members of an ObjectPropertyChain."""
    super: ObjectPropertyExpression


@node
class EquivalentObjectProperties:
    properties: tuple[ObjectPropertyExpression, ...]


@node
class DisjointObjectProperties:
    properties: tuple[ObjectPropertyExpression, ...]


@node
class InverseObjectProperties:
    first: ObjectPropertyExpression
    second: ObjectPropertyExpression


@node
class ObjectPropertyDomain:
    property: ObjectPropertyExpression
    domain: ClassExpression


@node
class ObjectPropertyRange:
    property: ObjectPropertyExpression
    range: ClassExpression


@node
class FunctionalObjectProperty:
    property: ObjectPropertyExpression


@node
class InverseFunctionalObjectProperty:
    property: ObjectPropertyExpression | DataProperty
    """OWL 2 DL allows no data property here, but OWL 2 RL does, and FOAF relies on it."""


@node
class ReflexiveObjectProperty:
    property: ObjectPropertyExpression


@node
class IrreflexiveObjectProperty:
    property: ObjectPropertyExpression


@node
class SymmetricObjectProperty:
    property: ObjectPropertyExpression


@node
class AsymmetricObjectProperty:
    property: ObjectPropertyExpression


@node
class TransitiveObjectProperty:
    property: ObjectPropertyExpression


@node
class SubDataPropertyOf:
    sub: DataProperty
    super: DataProperty


@node
class EquivalentDataProperties:
    properties: tuple[DataProperty, ...]


@node
class DisjointDataProperties:
    properties: tuple[DataProperty, ...]


@node
class DataPropertyDomain:
    property: DataProperty
    domain: ClassExpression


@node
class DataPropertyRange:
    property: DataProperty
    range: DataRange


@node
class FunctionalDataProperty:
    property: DataProperty


@node
class DatatypeDefinition:
    datatype: Datatype
    range: DataRange


@node
class HasKey:
    keyed: ClassExpression
    object_properties: tuple[ObjectPropertyExpression, ...]
    data_properties: tuple[DataProperty, ...]


@node
class SameIndividual:
    individuals: tuple[Individual, ...]


@node
class DifferentIndividuals:
    individuals: tuple[Individual, ...]


@node
class ClassAssertion:
    type: ClassExpression
    individual: Individual


@node
class ObjectPropertyAssertion:
    property: ObjectPropertyExpression
    subject: Individual
    value: Individual


@node
class NegativeObjectPropertyAssertion:
    property: ObjectPropertyExpression
    subject: Individual
    value: Individual


@node
class DataPropertyAssertion:
    property: DataProperty
    subject: Individual
    value: Literal


@node
class NegativeDataPropertyAssertion:
    property: DataProperty
    subject: Individual
    value: Literal


@node
class Variable:
    iri: str


@node
class ClassAtom:
    type: ClassExpression
    argument: Individual | Variable


@node
class DataRangeAtom:
    range: DataRange
    argument: Literal | Variable


@node
class ObjectPropertyAtom:
    property: ObjectPropertyExpression
    subject: Individual | Variable
    value: Individual | Variable


@node
class DataPropertyAtom:
    property: DataProperty
    subject: Individual | Variable
    value: Literal | Variable


@node
class BuiltInAtom:
    iri: str
    arguments: tuple[Literal | Variable, ...]


@node
class SameIndividualAtom:
    first: Individual | Variable
    second: Individual | Variable


@node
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


@node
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
