"""Random axioms of every kind, and a way to compare axioms whose operands come in any order."""

from dataclasses import is_dataclass

from hypothesis import strategies as st

from owl2dl.load.model import axioms as ax
from owl2dl.load.model import expressions as ex
from owl2dl.load.model.draft import LANGUAGE_STRING, STRING
from owl2dl.signature import XSD

EX = "http://example.org/"
CLASSES = [ex.Class(EX + name) for name in "ABCD"]
ROLES = [ex.ObjectProperty(EX + name) for name in "pqr"]
ATTRIBUTES = [ex.DataProperty(EX + name) for name in "uvw"]
INDIVIDUALS = [ex.NamedIndividual(EX + name) for name in "abc"]
DATATYPE = ex.Datatype(EX + "T")
ENTITIES = (*CLASSES, DATATYPE, *ROLES, *ATTRIBUTES, *INDIVIDUALS)


def several(members, least=2):
    return st.lists(members, min_size=least, max_size=3, unique_by=unordered).map(tuple)


def one_kind_of(kinds, *arguments):
    return st.one_of([st.builds(kind, *arguments) for kind in kinds])


def axioms(texts):
    names, attributes, individuals = map(st.sampled_from, (CLASSES, ATTRIBUTES, INDIVIDUALS))
    named_roles = st.sampled_from(ROLES)
    roles = named_roles | st.builds(ex.ObjectInverseOf, named_roles)
    numbers = st.integers(0, 3)
    integers = st.builds(ex.Literal, numbers.map(str), st.just(XSD + "integer"))
    literals = (
        integers
        | st.builds(ex.Literal, texts, st.just(STRING))
        | st.builds(ex.Literal, texts, st.just(LANGUAGE_STRING), st.sampled_from(["en", "de-at"]))
    )
    datatypes = st.sampled_from([ex.Datatype(XSD + "integer"), ex.Datatype(STRING)])
    facets = several(st.tuples(st.sampled_from([XSD + "minInclusive", XSD + "maxExclusive"]), integers), 1)
    ranges = st.recursive(
        datatypes
        | st.builds(ex.DataOneOf, several(literals, 1))
        | st.builds(ex.DatatypeRestriction, datatypes, facets),
        lambda inner: (
            one_kind_of([ex.DataUnionOf, ex.DataIntersectionOf], several(inner)) | st.builds(ex.DataComplementOf, inner)
        ),
        max_leaves=3,
    )
    classes = st.recursive(
        st.one_of(
            names,
            st.builds(ex.ObjectOneOf, several(individuals, 1)),
            st.builds(ex.ObjectHasValue, roles, individuals),
            st.builds(ex.ObjectHasSelf, roles),
            st.builds(ex.DataHasValue, attributes, literals),
            one_kind_of([ex.DataSomeValuesFrom, ex.DataAllValuesFrom], attributes, ranges),
            one_kind_of(
                [ex.DataMinCardinality, ex.DataMaxCardinality, ex.DataExactCardinality],
                numbers,
                attributes,
                ranges | st.just(ex.RDFS_LITERAL),
            ),
        ),
        lambda inner: st.one_of(
            one_kind_of([ex.ObjectUnionOf, ex.ObjectIntersectionOf], several(inner)),
            st.builds(ex.ObjectComplementOf, inner),
            one_kind_of([ex.ObjectSomeValuesFrom, ex.ObjectAllValuesFrom], roles, inner),
            one_kind_of(
                [ex.ObjectMinCardinality, ex.ObjectMaxCardinality, ex.ObjectExactCardinality],
                numbers,
                roles,
                inner | st.just(ex.OWL_THING),
            ),
        ),
        max_leaves=4,
    )
    variables = st.sampled_from([ax.Variable(EX + "x"), ax.Variable(EX + "y")])
    atoms = st.one_of(
        st.builds(ax.ClassAtom, names, variables | individuals),
        st.builds(ax.DataRangeAtom, datatypes, variables),
        st.builds(ax.ObjectPropertyAtom, named_roles, variables, variables | individuals),
        st.builds(ax.DataPropertyAtom, attributes, variables, variables | literals),
        st.builds(ax.BuiltInAtom, st.just("http://www.w3.org/2003/11/swrlb#equal"), several(variables | integers)),
        one_kind_of([ax.SameIndividualAtom, ax.DifferentIndividualsAtom], variables, variables | individuals),
    )
    characteristics = [getattr(ax, f"{name}ObjectProperty") for name in CHARACTERISTICS]
    return st.one_of(
        st.builds(ax.SubClassOf, names, classes),
        st.builds(ax.EquivalentClasses, st.tuples(names, classes).filter(lambda pair: pair[0] != pair[1])),
        st.builds(ax.DisjointClasses, several(classes)),
        st.builds(ax.DisjointUnion, names, several(classes)),
        st.builds(ax.SubObjectPropertyOf, several(roles, 1), named_roles),
        st.builds(ax.EquivalentObjectProperties, several(named_roles).map(lambda members: members[:2])),
        st.builds(ax.DisjointObjectProperties, several(named_roles)),
        st.builds(ax.InverseObjectProperties, named_roles, named_roles),
        one_kind_of([ax.ObjectPropertyDomain, ax.ObjectPropertyRange], named_roles, classes),
        one_kind_of(characteristics, named_roles),
        st.builds(ax.SubDataPropertyOf, attributes, attributes),
        st.builds(ax.EquivalentDataProperties, several(attributes).map(lambda members: members[:2])),
        st.builds(ax.DisjointDataProperties, several(attributes)),
        st.builds(ax.DataPropertyDomain, attributes, classes),
        st.builds(ax.DataPropertyRange, attributes, ranges),
        st.builds(ax.FunctionalDataProperty, attributes),
        st.builds(ax.DatatypeDefinition, st.just(DATATYPE), ranges),
        st.builds(ax.HasKey, names, several(named_roles, 1), several(attributes, 0)),
        st.builds(ax.SameIndividual, several(individuals).map(lambda members: members[:2])),
        st.builds(ax.DifferentIndividuals, several(individuals)),
        st.builds(ax.ClassAssertion, classes, individuals),
        one_kind_of(
            [ax.ObjectPropertyAssertion, ax.NegativeObjectPropertyAssertion], named_roles, individuals, individuals
        ),
        one_kind_of([ax.DataPropertyAssertion, ax.NegativeDataPropertyAssertion], attributes, individuals, literals),
        st.builds(ax.DLSafeRule, several(atoms, 1), several(atoms, 1)),
    )


CHARACTERISTICS = (
    "Functional",
    "InverseFunctional",
    "Reflexive",
    "Irreflexive",
    "Symmetric",
    "Asymmetric",
    "Transitive",
)


def unordered(part):
    """Equal for parts that differ only in the order of a set, or in the labels of anonymous individuals."""
    if isinstance(part, ex.AnonymousIndividual):
        return "anonymous"
    if isinstance(part, ax.InverseObjectProperties):
        return "inverse", frozenset([part.first, part.second])
    if not is_dataclass(part):
        return part
    fields = []
    for name in part.__match_args__:
        value = getattr(part, name)
        gather = tuple if name in ("chain", "arguments") else frozenset
        fields.append(gather(map(unordered, value)) if isinstance(value, tuple) else unordered(value))
    if isinstance(part, ex.ObjectUnionOf | ex.ObjectIntersectionOf) and len(fields[0]) == 1:
        return next(iter(fields[0]))
    return type(part).__name__, *fields


def is_written_faithfully(axiom, syntax):
    """horned-owl loses pairs among three disjoint members in RDF, and the brackets of data ranges in Manchester."""
    if syntax == "rdf" and isinstance(
        axiom, ax.DisjointClasses | ax.DisjointObjectProperties | ax.DisjointDataProperties
    ):
        return len(getattr(axiom, axiom.__match_args__[0])) == 2
    return syntax != "omn" or not any(kind in repr(axiom) for kind in ("DataUnionOf", "DataIntersectionOf"))
