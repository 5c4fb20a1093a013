"""Entities, literals and expressions, named and ordered as in the W3C structural specification."""

from __future__ import annotations

from owl2dl.load.model.nodes import node
from owl2dl.signature import OWL, RDFS


@node
class Class:
    iri: str


@node
class Datatype:
    iri: str


@node
class ObjectProperty:
    iri: str


@node
class DataProperty:
    iri: str


@node
class AnnotationProperty:
    iri: str


@node
class NamedIndividual:
    iri: str


@node
class AnonymousIndividual:
    label: str
    """Letters and digits, unique across the files of one ontology."""


@node
class Literal:
    """A plain literal has the datatype xsd:string, or rdf:langString and a language in lower case."""

    lexical: str
    datatype: str
    language: str = ""


@node
class ObjectInverseOf:
    property: ObjectProperty


Entity = Class | Datatype | ObjectProperty | DataProperty | AnnotationProperty | NamedIndividual


Individual = NamedIndividual | AnonymousIndividual


ObjectPropertyExpression = ObjectProperty | ObjectInverseOf


@node
class DataIntersectionOf:
    operands: tuple[DataRange, ...]


@node
class DataUnionOf:
    operands: tuple[DataRange, ...]


@node
class DataComplementOf:
    operand: DataRange


@node
class DataOneOf:
    literals: tuple[Literal, ...]


@node
class DatatypeRestriction:
    datatype: Datatype
    facets: tuple[tuple[str, Literal], ...]
    """Pairs of a facet's IRI and its value."""


DataRange = Datatype | DataIntersectionOf | DataUnionOf | DataComplementOf | DataOneOf | DatatypeRestriction


OWL_THING = Class(OWL + "Thing")
OWL_NOTHING = Class(OWL + "Nothing")
RDFS_LITERAL = Datatype(RDFS + "Literal")


@node
class ObjectIntersectionOf:
    operands: tuple[ClassExpression, ...]


@node
class ObjectUnionOf:
    operands: tuple[ClassExpression, ...]


@node
class ObjectComplementOf:
    operand: ClassExpression


@node
class ObjectOneOf:
    individuals: tuple[Individual, ...]


@node
class ObjectSomeValuesFrom:
    property: ObjectPropertyExpression
    filler: ClassExpression


@node
class ObjectAllValuesFrom:
    property: ObjectPropertyExpression
    filler: ClassExpression


@node
class ObjectHasValue:
    property: ObjectPropertyExpression
    value: Individual


@node
class ObjectHasSelf:
    property: ObjectPropertyExpression


@node
class ObjectMinCardinality:
    cardinality: int
    property: ObjectPropertyExpression
    filler: ClassExpression = OWL_THING


@node
class ObjectMaxCardinality:
    cardinality: int
    property: ObjectPropertyExpression
    filler: ClassExpression = OWL_THING


@node
class ObjectExactCardinality:
    cardinality: int
    property: ObjectPropertyExpression
    filler: ClassExpression = OWL_THING


@node
class DataSomeValuesFrom:
    property: DataProperty
    filler: DataRange


@node
class DataAllValuesFrom:
    property: DataProperty
    filler: DataRange


@node
class DataHasValue:
    property: DataProperty
    value: Literal


@node
class DataMinCardinality:
    cardinality: int
    property: DataProperty
    filler: DataRange = RDFS_LITERAL


@node
class DataMaxCardinality:
    cardinality: int
    property: DataProperty
    filler: DataRange = RDFS_LITERAL


@node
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
