"""Building the model from a keyword and its arguments, which is all that functional syntax and OWL/XML hold."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, get_args

from owl2dl.load.model import axioms as ax
from owl2dl.load.model import expressions as ex
from owl2dl.load.model.draft import ENTITY_KINDS, Draft, MalformedError, plain
from owl2dl.load.model.ontology import Unread
from owl2dl.signature import RDFS

MISSING_IMPORT = "urn:owl2dl:missing-import"
UNREAD = "urn:owl2dl:unread"
UNREAD_ANNOTATION = "urn:owl2dl:unread-annotation"
UNREAD_FILE = "urn:owl2dl:file"
UNREAD_CAUSE = "urn:owl2dl:cause"
UNREAD_ASSERTS = "urn:owl2dl:asserts"
"""Ontology annotations by which a stage file remembers what its source lacked."""

# A letter for each argument: Class expression, named Klass, Object property expression, Data property, data Range,
# dataType, Individual, Literal, Number, Address (a bare IRI); i and l also allow a variable.
# `*` gathers the remaining arguments, and `?` marks one that may be left out.
_SIGNATURES = {
    "C*": "ObjectIntersectionOf ObjectUnionOf EquivalentClasses DisjointClasses",
    "C": "ObjectComplementOf",
    "CC": "SubClassOf",
    "KC*": "DisjointUnion",
    "I*": "ObjectOneOf SameIndividual DifferentIndividuals",
    "OC": "ObjectSomeValuesFrom ObjectAllValuesFrom ObjectPropertyDomain ObjectPropertyRange",
    "OI": "ObjectHasValue",
    "O": "ObjectHasSelf FunctionalObjectProperty ReflexiveObjectProperty "
    "IrreflexiveObjectProperty SymmetricObjectProperty AsymmetricObjectProperty TransitiveObjectProperty",
    "NOC?": "ObjectMinCardinality ObjectMaxCardinality ObjectExactCardinality",
    "DR": "DataSomeValuesFrom DataAllValuesFrom DataPropertyRange",
    "DL": "DataHasValue",
    "NDR?": "DataMinCardinality DataMaxCardinality DataExactCardinality",
    "R*": "DataIntersectionOf DataUnionOf",
    "R": "DataComplementOf",
    "L*": "DataOneOf",
    "O*": "EquivalentObjectProperties DisjointObjectProperties",
    "OO": "InverseObjectProperties",
    "DD": "SubDataPropertyOf",
    "D*": "EquivalentDataProperties DisjointDataProperties",
    "DC": "DataPropertyDomain",
    "D": "FunctionalDataProperty",
    "TR": "DatatypeDefinition",
    "CI": "ClassAssertion",
    "OII": "ObjectPropertyAssertion NegativeObjectPropertyAssertion",
    "DIL": "DataPropertyAssertion NegativeDataPropertyAssertion",
    "A": "Variable",
    "Ci": "ClassAtom",
    "Rl": "DataRangeAtom",
    "Oii": "ObjectPropertyAtom",
    "Dil": "DataPropertyAtom",
    "Al*": "BuiltInAtom",
    "ii": "SameIndividualAtom DifferentIndividualsAtom",
}
_AXIOMS = frozenset(get_args(ax.Axiom))
_ATOMS = frozenset(get_args(ax.RuleAtom))
_ANNOTATION_AXIOMS = {
    "SubAnnotationPropertyOf": RDFS + "subPropertyOf",
    "AnnotationPropertyDomain": RDFS + "domain",
    "AnnotationPropertyRange": RDFS + "range",
}


@dataclass(slots=True)
class Group:
    """Arguments that are no part of the model by themselves: a chain, a rule's body or head, a key's properties."""

    keyword: str
    members: list[Any]


@dataclass(slots=True)
class Annotation:
    property: str
    value: Any
    annotations: list[Annotation]


def inverse(role: ex.ObjectPropertyExpression) -> ex.ObjectPropertyExpression:
    return role.property if isinstance(role, ex.ObjectInverseOf) else ex.ObjectInverseOf(role)


class Builder:
    """An argument is an IRI as a string, an integer, or something that was built before."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.sorts = {
            "C": self._sort("a class expression", ex.ClassExpression, ex.Class),
            "K": self._sort("a class name", ex.Class, ex.Class),
            "O": self._sort("an object property", ex.ObjectPropertyExpression, ex.ObjectProperty),
            "D": self._sort("a data property", ex.DataProperty, ex.DataProperty),
            "R": self._sort("a data range", ex.DataRange, ex.Datatype),
            "T": self._sort("a datatype", ex.Datatype, ex.Datatype),
            "I": self._sort("an individual", ex.Individual, ex.NamedIndividual),
            "i": self._sort("an individual or a variable", ex.Individual | ax.Variable, ex.NamedIndividual),
            "L": self._sort("a literal", ex.Literal),
            "l": self._sort("a literal or a variable", ex.Literal | ax.Variable),
            "S": self._sort("an IRI or an anonymous individual", str | ex.AnonymousIndividual),
            "V": self._sort("the value of an annotation", str | ex.AnonymousIndividual | ex.Literal),
            "N": self._sort("a number", int),
            "A": self._sort("an IRI", str),
        }
        self.constructors: dict[str, Callable[[list[Any]], Any]] = {
            "ObjectInverseOf": lambda arguments: inverse(self.sorts["O"](*_exactly(1, arguments))),
            "DatatypeRestriction": self._datatype_restriction,
            "SubObjectPropertyOf": self._subproperty,
            "HasKey": self._key,
            "DLSafeRule": self._rule,
            "Declaration": self._declaration,
            "AnnotationAssertion": self._annotation_assertion,
            "Import": lambda arguments: draft.imports.append(self.sorts["A"](*_exactly(1, arguments))),
            "InverseFunctionalObjectProperty": self._inverse_functional,
            **{keyword: partial(self._annotation_axiom, name) for keyword, name in _ANNOTATION_AXIOMS.items()},
            **{keyword: partial(Group, keyword) for keyword in ("ObjectPropertyChain", "Body", "Head", "")},
            **{kind.__name__: partial(self._entity, kind) for kind in ENTITY_KINDS},
        }
        for signature, keywords in _SIGNATURES.items():
            for keyword in keywords.split():
                self.constructors[keyword] = self._regular(
                    getattr(ex, keyword, None) or getattr(ax, keyword), signature
                )

    def build(self, keyword: str, arguments: list[Any]) -> Any:
        """The construct; or None for a statement, which goes to the draft."""
        if keyword == "Ontology":
            return self._ontology(arguments)
        annotations = []
        while arguments and type(arguments[0]) is Annotation:
            annotations.append(arguments.pop(0))
        try:
            if keyword == "Annotation":
                name, value = _exactly(2, arguments)
                return Annotation(getattr(name, "iri", name), value, annotations)
            if keyword not in self.constructors:
                raise MalformedError("this is no keyword of OWL 2")
            built = self.constructors[keyword](arguments)
        except MalformedError as error:
            raise MalformedError(f"in {keyword}: {error}") from None
        if type(built) in _AXIOMS:
            self.draft.axioms.append(built)
            return None
        return built

    def _sort(self, description: str, allowed: Any, named: type | None = None) -> Callable[[Any], Any]:
        types = frozenset(get_args(allowed) or [allowed])
        table = self.draft.names.entities[named] if named else None

        def coerce(argument: Any) -> Any:
            if type(argument) in types:
                return argument
            if table is not None and type(argument) is str:
                return table[argument]
            raise MalformedError(f"expected {description}, found {_describe(argument)}")

        return coerce

    def _regular(self, kind: type, signature: str) -> Callable[[list[Any]], Any]:
        sorts = [self.sorts[letter] for letter in signature.rstrip("*?")]
        fixed = len(sorts) - 1

        def gathering(arguments: list[Any]) -> Any:
            if len(arguments) < fixed:
                raise MalformedError("too few arguments")
            first = [sort(argument) for sort, argument in zip(sorts[:fixed], arguments, strict=False)]
            return kind(*first, tuple(map(sorts[-1], arguments[fixed:])))

        def positional(arguments: list[Any]) -> Any:
            if len(arguments) != len(sorts) and not (signature[-1] == "?" and len(arguments) == fixed):
                _exactly(len(sorts), arguments)
            return kind(*[sort(argument) for sort, argument in zip(sorts, arguments, strict=False)])

        return gathering if signature[-1] == "*" else positional

    def _entity(self, kind: type, arguments: list[Any]) -> Any:
        return self.draft.names.entities[kind][self.sorts["A"](*_exactly(1, arguments))]

    def _declaration(self, arguments: list[Any]) -> None:
        (entity,) = _exactly(1, arguments)
        if type(entity) not in ENTITY_KINDS:
            raise MalformedError(f"expected an entity such as Class(...), found {_describe(entity)}")
        self.draft.names.declare(type(entity), entity.iri)

    def _datatype_restriction(self, arguments: list[Any]) -> ex.DatatypeRestriction:
        if len(arguments) % 2 == 0:
            raise MalformedError("expected a datatype, then pairs of a facet and a literal")
        facets = zip(map(self.sorts["A"], arguments[1::2]), map(self.sorts["L"], arguments[2::2]), strict=True)
        return ex.DatatypeRestriction(self.sorts["T"](arguments[0]), tuple(facets))

    def _subproperty(self, arguments: list[Any]) -> ax.SubObjectPropertyOf:
        sub, above = _exactly(2, arguments)
        chain = _members(sub, "ObjectPropertyChain") if type(sub) is Group else [sub]
        if not chain:
            raise MalformedError("the chain is empty")
        return ax.SubObjectPropertyOf(tuple(map(self.sorts["O"], chain)), self.sorts["O"](above))

    def _key(self, arguments: list[Any]) -> ax.HasKey:
        keyed, objects, data = _exactly(3, arguments)
        return ax.HasKey(
            self.sorts["C"](keyed),
            tuple(map(self.sorts["O"], _members(objects, ""))),
            tuple(map(self.sorts["D"], _members(data, ""))),
        )

    def _rule(self, arguments: list[Any]) -> ax.DLSafeRule:
        body, head = _exactly(2, arguments)
        rule = ax.DLSafeRule(tuple(_members(body, "Body")), tuple(_members(head, "Head")))
        for atom in rule.body + rule.head:
            if type(atom) not in _ATOMS:
                raise MalformedError(f"expected an atom, found {_describe(atom)}")
        return rule

    def _inverse_functional(self, arguments: list[Any]) -> ax.InverseFunctionalObjectProperty:
        """A bare name becomes no entity yet, since another document may declare it as a data property."""
        (name,) = _exactly(1, arguments)
        if type(name) is str:
            return ax.InverseFunctionalObjectProperty(ex.ObjectProperty(name))
        return ax.InverseFunctionalObjectProperty(name if type(name) is ex.DataProperty else self.sorts["O"](name))

    def _annotation_assertion(self, arguments: list[Any]) -> None:
        name, subject, value = (getattr(argument, "iri", argument) for argument in _exactly(3, arguments))
        self.draft.annotate(plain(self.sorts["S"](subject)), self.sorts["A"](name), plain(self.sorts["V"](value)))

    def _annotation_axiom(self, name: str, arguments: list[Any]) -> None:
        subject, value = map(plain, _exactly(2, arguments))
        if type(subject) is str and type(value) is str:
            self.draft.schema_nodes.add(subject)
            self.draft.annotate(subject, name, value)

    def _ontology(self, arguments: list[Any]) -> None:
        iris = [argument for argument in arguments[:2] if type(argument) is str]
        self.draft.iri, self.draft.version = [*iris, "", ""][:2]
        for argument in arguments[len(iris) :]:
            if type(argument) is Annotation:
                self._remember(argument)
            elif argument is not None:
                raise MalformedError(f"expected an axiom in Ontology, found {_describe(argument)}")

    def _remember(self, annotation: Annotation) -> None:
        text = getattr(annotation.value, "lexical", "")
        if annotation.property == MISSING_IMPORT:
            self.draft.missing_imports.append(text)
        elif annotation.property in (UNREAD, UNREAD_ANNOTATION):
            details = {inner.property: getattr(inner.value, "lexical", "") for inner in annotation.annotations}
            file, cause, asserts = (details.get(name, "") for name in (UNREAD_FILE, UNREAD_CAUSE, UNREAD_ASSERTS))
            self.draft.unread.append(Unread(file, text, cause, annotation.property == UNREAD, asserts))
        elif (
            self.draft.iri
            and type(annotation.property) is str
            and type(value := plain(annotation.value)) in (str, tuple)
        ):
            self.draft.annotations.append((self.draft.iri, annotation.property, value))


def _exactly(count: int, arguments: list[Any]) -> list[Any]:
    if len(arguments) != count:
        raise MalformedError(f"expected {count} argument{'s' * (count != 1)}, found {len(arguments)}")
    return arguments


def _members(argument: Any, keyword: str) -> list[Any]:
    if type(argument) is not Group or argument.keyword != keyword:
        raise MalformedError(f"expected {keyword}(...), found {_describe(argument)}")
    return argument.members


def _describe(argument: Any) -> str:
    if argument is None:
        return "an axiom"
    if type(argument) is Group:
        return f"{argument.keyword}(...)"
    return (
        f"<{argument}>"
        if type(argument) is str
        else str(argument)
        if type(argument) is int
        else type(argument).__name__
    )
