"""Entities, literals and expressions, named and ordered as in the W3C structural specification."""

from __future__ import annotations

from dataclasses import dataclass

from owl2dl.signature import OWL, RDFS


@dataclass(frozen=True, slots=True)
class Class:
    iri: str


@dataclass(frozen=True, slots=True)
class Datatype:
    iri: str


@dataclass(frozen=True, slots=True)
class ObjectProperty:
    iri: str


@dataclass(frozen=True, slots=True)
class DataProperty:
    iri: str


@dataclass(frozen=True, slots=True)
class AnnotationProperty:
    iri: str


@dataclass(frozen=True, slots=True)
class NamedIndividual:
    iri: str


@dataclass(frozen=True, slots=True)
class AnonymousIndividual:
    label: str
    """Letters and digits, unique across the files of one ontology."""


@dataclass(frozen=True, slots=True)
class Literal:
    """A plain literal has the datatype xsd:string, or rdf:langString and a language in lower case."""

    lexical: str
    datatype: str
    language: str = ""


@dataclass(frozen=True, slots=True)
class ObjectInverseOf:
    property: ObjectProperty


Entity = Class | Datatype | ObjectProperty | DataProperty | AnnotationProperty | NamedIndividual


Individual = NamedIndividual | AnonymousIndividual


ObjectPropertyExpression = ObjectProperty | ObjectInverseOf


@dataclass(frozen=True, slots=True)
class DataIntersectionOf:
    operands: tuple[DataRange, ...]


@dataclass(frozen=True, slots=True)
class DataUnionOf:
    operands: tuple[DataRange, ...]


@dataclass(frozen=True, slots=True)
class DataComplementOf:
    operand: DataRange


@dataclass(frozen=True, slots=True)
class DataOneOf:
    literals: tuple[Literal, ...]


@dataclass(frozen=True, slots=True)
class DatatypeRestriction:
    datatype: Datatype
    facets: tuple[tuple[str, Literal], ...]
    """Pairs of a facet's IRI and its value."""


DataRange = Datatype | DataIntersectionOf | DataUnionOf | DataComplementOf | DataOneOf | DatatypeRestriction


OWL_THING = Class(OWL + "Thing")
OWL_NOTHING = Class(OWL + "Nothing")
RDFS_LITERAL = Datatype(RDFS + "Literal")


@dataclass(frozen=True, slots=True)
class ObjectIntersectionOf:
    operands: tuple[ClassExpression, ...]


@dataclass(frozen=True, slots=True)
class ObjectUnionOf:
    operands: tuple[ClassExpression, ...]


@dataclass(frozen=True, slots=True)
class ObjectComplementOf:
    operand: ClassExpression


@dataclass(frozen=True, slots=True)
class ObjectOneOf:
    individuals: tuple[Individual, ...]


@dataclass(frozen=True, slots=True)
class ObjectSomeValuesFrom:
    property: ObjectPropertyExpression
    filler: ClassExpression


@dataclass(frozen=True, slots=True)
class ObjectAllValuesFrom:
    property: ObjectPropertyExpression
    filler: ClassExpression


@dataclass(frozen=True, slots=True)
class ObjectHasValue:
    property: ObjectPropertyExpression
    value: Individual


@dataclass(frozen=True, slots=True)
class ObjectHasSelf:
    property: ObjectPropertyExpression


@dataclass(frozen=True, slots=True)
class ObjectMinCardinality:
    cardinality: int
    property: ObjectPropertyExpression
    filler: ClassExpression = OWL_THING


@dataclass(frozen=True, slots=True)
class ObjectMaxCardinality:
    cardinality: int
    property: ObjectPropertyExpression
    filler: ClassExpression = OWL_THING


@dataclass(frozen=True, slots=True)
class ObjectExactCardinality:
    cardinality: int
    property: ObjectPropertyExpression
    filler: ClassExpression = OWL_THING


@dataclass(frozen=True, slots=True)
class DataSomeValuesFrom:
    property: DataProperty
    filler: DataRange


@dataclass(frozen=True, slots=True)
class DataAllValuesFrom:
    property: DataProperty
    filler: DataRange


@dataclass(frozen=True, slots=True)
class DataHasValue:
    property: DataProperty
    value: Literal


@dataclass(frozen=True, slots=True)
class DataMinCardinality:
    cardinality: int
    property: DataProperty
    filler: DataRange = RDFS_LITERAL


@dataclass(frozen=True, slots=True)
class DataMaxCardinality:
    cardinality: int
    property: DataProperty
    filler: DataRange = RDFS_LITERAL


@dataclass(frozen=True, slots=True)
class DataExactCardinality:
    cardinality: int
    property: DataProperty
    filler: DataRange = RDFS_LITERAL


ClassExpression = (
    Class
    | ObjectIntersectionOf
    | ObjectUnionOf
    | ObjectComplementOf
    | ObjectOneOf
    | ObjectSomeValuesFrom
    | ObjectAllValuesFrom
    | ObjectHasValue
    | ObjectHasSelf
    | ObjectMinCardinality
    | ObjectMaxCardinality
    | ObjectExactCardinality
    | DataSomeValuesFrom
    | DataAllValuesFrom
    | DataHasValue
    | DataMinCardinality
    | DataMaxCardinality
    | DataExactCardinality
)
