"""Expressions from the blank nodes that stand for them: tables 11 to 15 of the W3C mapping from RDF graphs."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

from owl2dl.errors import LimitError
from owl2dl.load.bytes import limits
from owl2dl.load.model import expressions as ex
from owl2dl.load.model.building import inverse
from owl2dl.load.model.draft import MalformedError, Memo, literal
from owl2dl.load.syntaxes.functional_reader import cardinality
from owl2dl.load.syntaxes.rdf import vocabulary as terms
from owl2dl.load.syntaxes.rdf.graph import CyclicError, Graph, is_blank
from owl2dl.load.syntaxes.rdf.kinds import Kinds
from owl2dl.load.syntaxes.rdf.triples import TRIPLE_TERM, Node, Term
from owl2dl.signature import OWL, RDFS

_SOME = OWL + "someValuesFrom"
_WHOLE_DECIMAL = re.compile(r"\.0*\s*$")


class Expressions:
    """Each method raises MalformedError if the term is not of the sort that it asks for."""

    def __init__(self, graph: Graph, kinds: Kinds) -> None:
        self.graph = graph
        self.kinds = kinds
        self.ambiguous: dict[Node, None] = {}
        """Nodes with several definitions, which were read as the intersection of them all."""
        self._entities = graph.draft.names.entities
        self._classes: dict[Term, ex.Class] = {}
        self._roles: Memo[Node, Any] = Memo(self.object_property)
        self._built: dict[tuple[Node, bool], tuple[Any, int, int]] = {}
        self._open: set[Node] = set()
        self._size = 0
        self._depth = 0

    def literal(self, term: Term) -> ex.Literal:
        if isinstance(term, str):
            raise MalformedError("an individual stands where a literal must")
        if term[1] == TRIPLE_TERM:
            raise MalformedError("OWL 2 has no meaning for a triple as a value")
        return literal(*term)

    def individual(self, term: Term) -> ex.Individual:
        node = _node(term, "an individual")
        if is_blank(node):
            return self.graph.draft.anonymous[node]
        individual: ex.NamedIndividual = self._entities[ex.NamedIndividual][node]
        return individual

    def kinds_of(self, term: Term) -> tuple[type, ...]:
        node = _node(term, "a property")
        return (ex.ObjectProperty,) if is_blank(node) else self.kinds.properties.get(node, (ex.AnnotationProperty,))

    def is_data_property(self, term: Term, *, if_both: bool) -> bool:
        kinds = self.kinds_of(term)
        if ex.DataProperty in kinds:
            return if_both or ex.ObjectProperty not in kinds
        return if_both and ex.ObjectProperty not in kinds

    def object_property(self, term: Term) -> Any:
        node = _node(term, "a property")
        if not is_blank(node):
            return self._property(node, ex.ObjectProperty, "an object property")
        return self._nested(
            node, False, lambda node: inverse(self.object_property(self.graph.value(node, terms.INVERSE_OF)))
        )

    def data_property(self, term: Term) -> Any:
        return self._property(_node(term, "a property"), ex.DataProperty, "a data property")

    def _property(self, node: Node, kind: type, wanted: str) -> Any:
        if kind not in self.kinds_of(node):
            raise MalformedError(f"{node} is used as {wanted}, and is not one")
        if terms.is_reserved_property(node):
            raise MalformedError(f"{node} is reserved, and cannot be used as {wanted}")
        return self._entities[kind][node]

    def class_expression(self, term: Term) -> Any:
        if term in self._classes:
            return self._classes[term]
        node = _node(term, "a class")
        if is_blank(node):
            if terms.INVERSE_OF in self.graph.parts_of(node):
                raise MalformedError("a property stands where a class must")
            return self._nested(node, False, self._anonymous_class)
        if node not in self.kinds.classes and self.kinds.is_data_range(self.graph, node):
            raise MalformedError(f"the datatype {node} stands where a class must")
        self._classes[node] = self._entities[ex.Class][node]
        return self._classes[node]

    def _anonymous_class(self, node: Node) -> Any:
        pair = self.graph.pair(node, terms.ON_PROPERTY, _SOME)
        if pair and self.kinds.properties.get(pair[0]) == (ex.ObjectProperty,):
            return ex.ObjectSomeValuesFrom(self._roles[pair[0]], self.class_expression(pair[1]))
        return self._only(node, self.class_definitions(node), ex.ObjectIntersectionOf)

    def data_range(self, term: Term) -> Any:
        node = _node(term, "a data range")
        if is_blank(node):
            return self._nested(
                node, True, lambda node: self._only(node, self.data_definitions(node), ex.DataIntersectionOf)
            )
        if node == RDFS + "Resource":
            node = ex.RDFS_LITERAL.iri
        if node in (ex.OWL_THING.iri, ex.OWL_NOTHING.iri) or (
            node in self.kinds.classes
            and node not in self.kinds.datatypes
            and not self.kinds.is_data_range(self.graph, node)
        ):
            raise MalformedError(f"the class {node} stands where a data range must")
        return self._entities[ex.Datatype][node]

    def _nested(self, node: Node, is_data: bool, build: Callable[[Node], Any]) -> Any:
        """Build a blank node once, and hold the size and depth of the tree that it stands for to their limits."""
        name = self.graph.draft.name
        outer_size, outer_depth = (self._size, self._depth) if self._open else (0, 0)
        if (node, is_data) not in self._built:
            if node in self._open:
                raise CyclicError("an expression contains itself")
            self._check_qualifiers(node)
            if len(self._open) >= limits.NESTING:
                raise limits.too_deep(name)
            self._open.add(node)
            self._size = self._depth = 0
            try:
                self._built[node, is_data] = (build(node), self._size + 1, self._depth + 1)
            finally:
                self._open.remove(node)
        built, size, depth = self._built[node, is_data]
        if depth > limits.NESTING:
            raise limits.too_deep(name)
        if size > limits.EXPRESSION_SIZE:
            cause = f"shared blank nodes make an expression larger than the limit of {limits.EXPRESSION_SIZE:,} parts"
            raise LimitError(cause, file=name, hint="Give the shared expressions names.")
        self._size, self._depth = outer_size + size, max(outer_depth, depth)
        return built

    def _check_qualifiers(self, node: Node) -> None:
        if node in self.graph.qualifiers:
            raise MalformedError(f"an expression has {self.graph.qualifiers[node]}, which OWL 2 does not know")

    def _only(self, node: Node, definitions: list[Any], intersection: type) -> Any:
        if not definitions:
            raise MalformedError("a blank node is used as an expression, and nothing defines it")
        if len(definitions) == 1:
            return definitions[0]
        self.ambiguous[node] = None
        return intersection(tuple(definitions))

    def _list(self, cell: Term, read: Callable[[Term], Any]) -> tuple[Any, ...]:
        members = self.graph.members(cell)
        self._size += len(members)
        return tuple([read(member) for member in members])

    def class_definitions(self, node: Node) -> list[Any]:
        definitions = []
        for predicate in self.graph.parts_of(node):
            if predicate in terms.RESTRICTIONS:
                definitions += [
                    self._restriction(node, predicate, value) for value in self.graph.values(node, predicate)
                ]
            elif predicate in terms.CLASS_CONSTRUCTORS:
                definitions += [self._boolean(predicate, value) for value in self.graph.values(node, predicate)]
        return definitions

    def _boolean(self, predicate: Node, value: Term) -> Any:
        if predicate == OWL + "complementOf":
            return ex.ObjectComplementOf(self.class_expression(value))
        if predicate == OWL + "oneOf":
            individuals = self._list(value, self.individual)
            return ex.ObjectOneOf(individuals) if individuals else self.class_expression(ex.OWL_NOTHING.iri)
        operands = self._list(value, self.class_expression)
        is_union = predicate == OWL + "unionOf"
        if len(operands) < 2:
            return (
                operands[0] if operands else self.class_expression((ex.OWL_NOTHING if is_union else ex.OWL_THING).iri)
            )
        return ex.ObjectUnionOf(operands) if is_union else ex.ObjectIntersectionOf(operands)

    def _restriction(self, node: Node, predicate: Node, value: Term) -> Any:
        graph, parts = self.graph, self.graph.parts_of(node)
        name = graph.value(node, terms.ON_PROPERTY)
        if predicate == OWL + "hasSelf":
            if self.literal(value).lexical.strip() not in ("true", "1"):
                raise MalformedError("owl:hasSelf must be true")
            return ex.ObjectHasSelf(self.object_property(name))
        if predicate == OWL + "hasValue":
            if isinstance(value, tuple):
                return ex.DataHasValue(self.data_property(name), self.literal(value))
            return ex.ObjectHasValue(self.object_property(name), self.individual(value))
        if predicate in terms.QUANTIFIERS:
            numbers, fillers, kinds = [], [value], terms.QUANTIFIERS[predicate]
        else:
            numbers, kinds = (
                [cardinality(_WHOLE_DECIMAL.sub("", self.literal(value).lexical))],
                terms.CARDINALITIES[predicate],
            )
            fillers = [graph.value(node, part) for part in (OWL + "onClass", OWL + "onDataRange") if part in parts]
            if len(fillers) > 1 or (not fillers and "ualified" in predicate):
                raise MalformedError("a qualified cardinality needs one owl:onClass or owl:onDataRange")
        if ex.DataProperty in self.kinds_of(name) and self.is_data_property(
            name, if_both=any(self.kinds.is_data_range(graph, filler) for filler in fillers)
        ):
            return kinds[1](*numbers, self.data_property(name), *[self.data_range(filler) for filler in fillers])
        return kinds[0](*numbers, self.object_property(name), *[self.class_expression(filler) for filler in fillers])

    def data_definitions(self, node: Node) -> list[Any]:
        graph = self.graph
        definitions: list[Any] = []
        for predicate in graph.parts_of(node):
            if predicate == OWL + "onDatatype":
                base = self.data_range(graph.value(node, predicate))
                if not isinstance(base, ex.Datatype):
                    raise MalformedError("owl:onDatatype must name a datatype")
                groups = self._list(graph.value(node, OWL + "withRestrictions"), self._facets)
                definitions.append(ex.DatatypeRestriction(base, tuple(facet for group in groups for facet in group)))
            elif predicate in (OWL + "datatypeComplementOf", OWL + "complementOf"):
                definitions.append(ex.DataComplementOf(self.data_range(graph.value(node, predicate))))
            elif predicate == OWL + "oneOf":
                literals = self._list(graph.value(node, predicate), self.literal)
                definitions.append(ex.DataOneOf(literals) if literals else self._no_value())
            elif predicate in terms.CLASS_CONSTRUCTORS:
                operands = self._list(graph.value(node, predicate), self.data_range)
                if not operands:
                    raise MalformedError("a union or intersection of data ranges is empty")
                kind = ex.DataUnionOf if predicate == OWL + "unionOf" else ex.DataIntersectionOf
                definitions.append(kind(operands) if len(operands) > 1 else operands[0])
        return definitions

    def _no_value(self) -> ex.DataComplementOf:
        return ex.DataComplementOf(self.data_range(ex.RDFS_LITERAL.iri))

    def _facets(self, term: Term) -> list[tuple[str, ex.Literal]]:
        node = _node(term, "a facet")
        self._check_qualifiers(node)
        facets = [facet for facet in self.graph.parts_of(node) if facet in terms.FACETS]
        if not facets:
            raise MalformedError("a datatype restriction has no facet that OWL 2 knows")
        return [(facet, self.literal(value)) for facet in facets for value in self.graph.values(node, facet)]


def _node(term: Term, wanted: str) -> Node:
    if isinstance(term, tuple):
        raise MalformedError(f"a literal stands where {wanted} must")
    return term
