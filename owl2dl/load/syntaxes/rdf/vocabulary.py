"""The reserved names of RDF, OWL and SWRL, grouped by the part that they play in the mapping to axioms."""

from __future__ import annotations

from owl2dl.load.model import axioms as ax
from owl2dl.load.model import expressions as ex
from owl2dl.signature import OWL, RDF, RDFS, XSD

SWRL = "http://www.w3.org/2003/11/swrl#"


def _names(namespace: str, names: str) -> frozenset[str]:
    return frozenset(namespace + name for name in names.split())


TYPE, FIRST, REST, NIL = RDF + "type", RDF + "first", RDF + "rest", RDF + "nil"
ON_PROPERTY, INVERSE_OF = OWL + "onProperty", OWL + "inverseOf"
REIFIES = RDF + "reifies"
RESERVED = (OWL, RDF, RDFS, SWRL)
DRAFTS = ("http://www.w3.org/2006/12/owl11#", "http://www.w3.org/2006/12/owl2#")
"""The namespaces that drafts of OWL 2 had, and that tools wrote."""
INDIVIDUAL_TYPES = _names(OWL, "Thing Nothing NamedIndividual")

DECLARATIONS: dict[str, type] = {
    OWL + "Class": ex.Class,
    RDFS + "Class": ex.Class,
    OWL + "DeprecatedClass": ex.Class,
    OWL + "Restriction": ex.Class,
    RDFS + "Datatype": ex.Datatype,
    OWL + "DataRange": ex.Datatype,
    OWL + "ObjectProperty": ex.ObjectProperty,
    OWL + "DatatypeProperty": ex.DataProperty,
    OWL + "AnnotationProperty": ex.AnnotationProperty,
    OWL + "OntologyProperty": ex.AnnotationProperty,
    OWL + "NamedIndividual": ex.NamedIndividual,
}
CHARACTERISTICS: dict[str, type] = {
    OWL + "InverseFunctionalProperty": ax.InverseFunctionalObjectProperty,
    OWL + "ReflexiveProperty": ax.ReflexiveObjectProperty,
    OWL + "IrreflexiveProperty": ax.IrreflexiveObjectProperty,
    OWL + "SymmetricProperty": ax.SymmetricObjectProperty,
    OWL + "AsymmetricProperty": ax.AsymmetricObjectProperty,
    OWL + "TransitiveProperty": ax.TransitiveObjectProperty,
}
SILENT_TYPES = (
    _names(OWL, "Ontology Axiom Annotation DeprecatedProperty")
    | _names(RDF, "List Property")
    | _names(SWRL, "Variable Builtin AtomList")
)
"""Types that state nothing about individuals."""
ATOM_TYPES = _names(
    SWRL,
    "ClassAtom DataRangeAtom IndividualPropertyAtom DatavaluedPropertyAtom BuiltinAtom SameIndividualAtom "
    "DifferentIndividualsAtom",
)

CLASS_CONSTRUCTORS = _names(OWL, "intersectionOf unionOf complementOf oneOf")
CARDINALITIES: dict[str, tuple[type, type]] = {
    OWL + name: kinds
    for names, kinds in {
        "minCardinality minQualifiedCardinality": (ex.ObjectMinCardinality, ex.DataMinCardinality),
        "maxCardinality maxQualifiedCardinality": (ex.ObjectMaxCardinality, ex.DataMaxCardinality),
        "cardinality qualifiedCardinality": (ex.ObjectExactCardinality, ex.DataExactCardinality),
    }.items()
    for name in names.split()
}
QUANTIFIERS: dict[str, tuple[type, type]] = {
    OWL + "someValuesFrom": (ex.ObjectSomeValuesFrom, ex.DataSomeValuesFrom),
    OWL + "allValuesFrom": (ex.ObjectAllValuesFrom, ex.DataAllValuesFrom),
}
RESTRICTIONS = _names(OWL, "hasValue hasSelf").union(CARDINALITIES, QUANTIFIERS)
DATA_CONSTRUCTORS = _names(OWL, "datatypeComplementOf onDatatype withRestrictions")
FACETS = _names(
    XSD,
    "length minLength maxLength pattern minInclusive minExclusive maxInclusive maxExclusive totalDigits fractionDigits",
) | {RDF + "langRange"}
EXPRESSION_PARTS = (
    CLASS_CONSTRUCTORS | RESTRICTIONS | DATA_CONSTRUCTORS | _names(OWL, "onProperty onProperties onClass onDataRange")
)
REIFICATION = (OWL + "annotatedSource", OWL + "annotatedProperty", OWL + "annotatedTarget")
ATOM_PARTS = _names(SWRL, "classPredicate propertyPredicate dataRange builtin arguments argument1 argument2")
MERE_PARTS = EXPRESSION_PARTS | FACETS | ATOM_PARTS | {INVERSE_OF}
"""These state nothing until an axiom uses the node that they describe."""
PARTS = (
    EXPRESSION_PARTS
    | FACETS
    | ATOM_PARTS
    | {FIRST, REST, *REIFICATION, SWRL + "body", SWRL + "head"}
    | _names(OWL, "members distinctMembers sourceIndividual assertionProperty targetIndividual targetValue")
)
"""Predicates whose triples are pieces of something larger."""

STATEMENTS = (
    _names(RDFS, "subClassOf subPropertyOf domain range")
    | _names(OWL, "equivalentClass disjointWith disjointUnionOf propertyChainAxiom equivalentProperty inverseOf hasKey")
    | _names(OWL, "propertyDisjointWith disjointObjectProperties disjointDataProperties sameAs differentFrom")
    | _names(OWL, "imports versionIRI")
    | {TYPE}
)
"""Predicates whose triples each stand for an axiom, or for a line of the header."""

ANNOTATION_PROPERTIES = (
    {REIFIES}
    | _names(RDFS, "label comment seeAlso isDefinedBy")
    | _names(OWL, "versionInfo deprecated priorVersion backwardCompatibleWith incompatibleWith")
)
ANNOTATION_NAMESPACES = (
    "http://purl.org/dc/",
    "http://www.w3.org/2004/02/skos/core#",
    "http://www.geneontology.org/formats/oboInOwl#",
    "http://swrl.stanford.edu/ontologies/",
)
"""Properties from these are annotations unless a declaration or their use in an axiom shows another kind."""
DATATYPES = (
    _names(RDF, "PlainLiteral XMLLiteral langString HTML JSON") | _names(OWL, "real rational") | {RDFS + "Literal"}
)
TOP_AND_BOTTOM: dict[str, type] = {
    **dict.fromkeys(sorted(_names(OWL, "topObjectProperty bottomObjectProperty")), ex.ObjectProperty),
    **dict.fromkeys(sorted(_names(OWL, "topDataProperty bottomDataProperty")), ex.DataProperty),
}
_ORDINARY = _names(RDF, "value subject predicate object") | {RDFS + "member", *TOP_AND_BOTTOM}


_PART_NAMES = frozenset(part.partition("#")[2].lower() for part in EXPRESSION_PARTS | FACETS)


def states_fact(iri: str, is_class: bool) -> bool:
    """Whether the triples with this class or predicate are facts, as far as the reserved names tell."""
    if not iri.startswith((*RESERVED, *DRAFTS, XSD)):
        return True
    if is_class:
        return iri in INDIVIDUAL_TYPES or (
            iri.startswith((RDF, RDFS)) and iri not in DECLARATIONS and iri not in SILENT_TYPES
        )
    return iri in (OWL + "sameAs", OWL + "differentFrom") or (
        iri.startswith(RESERVED) and not is_reserved_property(iri)
    )


def resembles_part(iri: str) -> bool:
    """Whether a predicate that OWL 2 does not know may have been meant to qualify an expression."""
    return is_reserved_property(iri) or iri.startswith(XSD) or iri.partition("#")[2].lower() in _PART_NAMES


def final_name(iri: str) -> str:
    """What OWL 2 calls a name of one of its drafts."""
    if not iri.startswith(DRAFTS):
        return iri
    local = iri.partition("#")[2]
    return XSD + local if XSD + local in FACETS else OWL + local


def is_reserved_property(iri: str) -> bool:
    """Whether the name belongs to the syntax of OWL, so that no object or data property can have it."""
    return iri.startswith(RESERVED) and iri not in _ORDINARY and not iri.startswith(RDF + "_")
