"""Axioms from triples, by tables 16 to 18 of the W3C mapping from RDF graphs, with an account of every triple."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import Any

from owl2dl.errors import InputError
from owl2dl.load.model import axioms as ax
from owl2dl.load.model import expressions as ex
from owl2dl.load.model.draft import Draft, MalformedError, Names
from owl2dl.load.syntaxes.functional_writer import Writer
from owl2dl.load.syntaxes.rdf import vocabulary as terms
from owl2dl.load.syntaxes.rdf.expression_mapping import Expressions
from owl2dl.load.syntaxes.rdf.graph import CyclicError, Graph, is_blank
from owl2dl.load.syntaxes.rdf.kinds import Kinds
from owl2dl.load.syntaxes.rdf.swrl_mapping import read_rule
from owl2dl.load.syntaxes.rdf.triples import Node, Term, Triple, renamed, spelt, spelt_as_fact, term_text
from owl2dl.load.syntaxes.rdf.vocabulary import SWRL
from owl2dl.signature import OWL, RDFS


def read_graphs(graphs: Sequence[Graph], names: Names, uses: Collection[tuple[str, type]]) -> frozenset[str]:
    """Add their axioms to the drafts, and return the properties whose kind had to be found from their use.

    They are read together because a declaration counts in every document.
    """
    kinds = Kinds(graphs, names, uses)
    for iri, kind in uses:
        if iri in kinds.undeclared and kind in kinds.properties[iri]:
            names.entities[kind].setdefault(iri, kind(iri))
    variables = {node for graph in graphs for node, types in graph.types.items() if SWRL + "Variable" in types}
    for graph in graphs:
        _Mapping(graph, kinds, variables).read()
    for graph in graphs:
        _keep_annotations(graph)
    if kinds.guessed:
        graphs[0].draft.warnings.append(
            f"{_some(kinds.guessed)} not declared, and taken to relate individuals. "
            "Declare a property that takes literals as an owl:DatatypeProperty."
        )
    return kinds.undeclared


def _keep_annotations(graph: Graph) -> None:
    """But not those of axioms and expressions, which have no name to ask for."""
    draft = graph.draft
    if graph.picked:
        # The dataset has them. What is said of annotation properties is kept, as for any other document.
        graph.annotations = [triple for triple in graph.annotations if triple[1] in terms.STATEMENTS]
    schema = {
        node
        for node in {subject for subject, _, _ in graph.annotations}
        if graph.is_about_schema(node) and graph.types.get(node, [None])[0] != terms.REIFIES
    }
    draft.schema_nodes |= schema
    draft.annotations += [
        _labelled(triple, draft) for triple in graph.annotations if not (triple[0] in schema and is_blank(triple[0]))
    ]


def _labelled(triple: Triple, draft: Draft) -> Triple:
    """With its blank nodes taken for anonymous individuals."""

    def label(node: Node) -> Node:
        return f"_:{draft.anonymous[node].label}"

    return renamed(triple[0], label), triple[1], renamed(triple[2], label)


def _some(iris: Sequence[Node]) -> str:
    return f"{iris[0]} is" if len(iris) == 1 else f"{iris[0]} and {len(iris) - 1} more are"


class _Mapping:
    def __init__(self, graph: Graph, kinds: Kinds, variables: set[Node]) -> None:
        self.graph = graph
        self.kinds = kinds
        self.variables = variables
        self.terms = read = Expressions(graph, kinds)
        self.writer = Writer(graph.draft.prefixes)
        self.taken_as_annotations: dict[Node, None] = {}
        self.statements: dict[Node, Callable[[Node, Any], Any]] = {
            terms.TYPE: self._type,
            RDFS + "subClassOf": lambda sub, above: ax.SubClassOf(
                read.class_expression(sub), read.class_expression(above)
            ),
            OWL + "equivalentClass": self._equivalence,
            OWL + "disjointWith": lambda *pair: ax.DisjointClasses(self._classes(pair)),
            OWL + "disjointUnionOf": self._disjoint_union,
            RDFS + "subPropertyOf": self._subproperty,
            OWL + "propertyChainAxiom": self._chain,
            OWL + "equivalentProperty": lambda *pair: self._among(
                pair, ax.EquivalentObjectProperties, ax.EquivalentDataProperties
            ),
            OWL + "propertyDisjointWith": lambda *pair: self._among(
                pair, ax.DisjointObjectProperties, ax.DisjointDataProperties
            ),
            terms.INVERSE_OF: lambda *pair: ax.InverseObjectProperties(*map(read.object_property, pair)),
            RDFS + "domain": self._domain,
            RDFS + "range": self._range,
            OWL + "hasKey": self._key,
            OWL + "sameAs": lambda *pair: ax.SameIndividual(tuple(map(read.individual, pair))),
            OWL + "differentFrom": lambda *pair: ax.DifferentIndividuals(tuple(map(read.individual, pair))),
        }
        # Drafts of OWL 2 had these names, and tools wrote them.
        for name in ("disjointObjectProperties", "disjointDataProperties"):
            self.statements[OWL + name] = self.statements[OWL + "propertyDisjointWith"]

    def read(self) -> None:
        graph, properties = self.graph, self.kinds.properties
        annotation = (ex.AnnotationProperty,)
        for triple in graph.statements:
            subject, predicate, value = triple
            if predicate in self.statements:
                self._attempt(triple, self.statements[predicate], subject, value)
            elif terms.is_reserved_property(predicate):
                # On a literal, a misspelt rdfs:comment is far likelier than a misspelt axiom.
                harmless = type(value) is tuple and not is_blank(subject)
                self._leave(triple, "OWL 2 gives this reserved name no meaning", logical=not harmless)
            elif properties.get(predicate, annotation) != annotation:
                self._attempt(triple, self._assertion, *triple)
            else:
                graph.annotations.append(triple)
        for node, parts in graph.parts.items():
            if not is_blank(node) and (
                predicate := next((name for name in parts if name in terms.EXPRESSION_PARTS), "")
            ):
                self._attempt((node, predicate, parts[predicate][0]), self._definitions, node)
        self._account_for_parts()
        if punned := list(self.taken_as_annotations):
            graph.draft.warnings.append(
                f"{graph.draft.name}: {_some(punned)} declared both as an annotation property and as another kind. "
                "As in Protégé, some of its values or ranges were read as annotations."
            )

    def _attempt(self, triple: Triple, read: Callable[..., Any], *arguments: Any) -> None:
        try:
            found = read(*arguments)
        except CyclicError as error:
            hint = "An expression or list must not lead back to itself; a list ends in rdf:nil."
            raise InputError(f"{error}, in {self._text(triple)}", file=self.graph.draft.name, hint=hint) from None
        except MalformedError as error:
            self._leave(triple, str(error))
        else:
            if found is None:
                self.graph.annotations.append(triple)
            else:
                self.graph.draft.axioms += found if type(found) is list else [found]

    def _text(self, triple: Triple) -> str:
        named = [isinstance(term, str) and not is_blank(term) for term in triple]
        return " ".join(
            self.writer.iri(term) if iri else term_text(term)[:200] for term, iri in zip(triple, named, strict=True)
        )

    def _leave(self, triple: Triple, cause: str, *, logical: bool = True, asserts: str = "") -> None:
        draft, picked = self.graph.draft, self.graph.picked
        if logical or not picked:
            whole = spelt(triple) if picked and not asserts else spelt_as_fact(_labelled(triple, draft))
            draft.leave(self._text(triple), cause, logical=logical, asserts=asserts, triple=whole)

    def _account_for_parts(self) -> None:
        graph = self.graph
        for node in self.terms.ambiguous:
            predicate, values = next(iter(graph.parts[node].items()))
            self._leave((node, predicate, values[0]), "this node has several definitions; their intersection was used")
        touched = {node for node, _ in graph.used}
        for node in [node for node in graph.parts if node not in graph.whole]:
            for predicate, values in graph.parts[node].items():
                if (node, predicate) not in graph.used:
                    # An expression, atom or list that no axiom uses says nothing. A spare piece of one in use might.
                    idle = predicate in terms.MERE_PARTS and node not in touched
                    logical = not idle and predicate not in (terms.FIRST, terms.REST)
                    for value in values:
                        self._leave((node, predicate, value), "this triple is part of no axiom", logical=logical)

    def _classes(self, members: Sequence[Term]) -> tuple[Any, ...]:
        return tuple([self.terms.class_expression(member) for member in members])

    def _definitions(self, node: Node) -> list[ax.Axiom]:
        """OWL 1 lets a name carry a constructor itself, which states an equivalence."""
        if self.kinds.is_data_range(self.graph, node):
            datatype = self.terms.data_range(node)
            return [ax.DatatypeDefinition(datatype, found) for found in self.terms.data_definitions(node)]
        named = self.terms.class_expression(node)
        return [ax.EquivalentClasses((named, found)) for found in self.terms.class_definitions(node)]

    def _type(self, subject: Node, value: Term) -> Any:
        read, graph = self.terms, self.graph
        if isinstance(value, str) and value.startswith(terms.RESERVED):
            if value == OWL + "InverseFunctionalProperty":
                identifying = ax.InverseFunctionalObjectProperty
                return self._each_kind(subject, identifying, identifying, annotation=False)
            if value in terms.CHARACTERISTICS:
                return terms.CHARACTERISTICS[value](read.object_property(subject))
            if value == OWL + "FunctionalProperty":
                return self._each_kind(
                    subject, ax.FunctionalObjectProperty, ax.FunctionalDataProperty, annotation=False
                )
            if value == OWL + "AllDisjointClasses":
                return ax.DisjointClasses(self._classes(self._members(subject)))
            if value == OWL + "AllDisjointProperties":
                return self._among(self._members(subject), ax.DisjointObjectProperties, ax.DisjointDataProperties)
            if value == OWL + "AllDifferent":
                cells = graph.values(subject, OWL + "members") + graph.values(subject, OWL + "distinctMembers")
                return [ax.DifferentIndividuals(tuple(map(read.individual, graph.members(cell)))) for cell in cells]
            if value == OWL + "NegativePropertyAssertion":
                return self._negative_assertion(subject)
            if value == SWRL + "Imp":
                return read_rule(subject, read, self.variables)
            if value.startswith((OWL, SWRL)) and value not in (ex.OWL_THING.iri, ex.OWL_NOTHING.iri):
                raise MalformedError("OWL 2 gives this reserved name no meaning")
        return ax.ClassAssertion(read.class_expression(value), read.individual(subject))

    def _members(self, node: Node) -> list[Any]:
        return self.graph.members(self.graph.value(node, OWL + "members"))

    def _negative_assertion(self, node: Node) -> ax.Axiom:
        read, part = self.terms, partial(self.graph.value, node)
        name, subject = part(OWL + "assertionProperty"), read.individual(part(OWL + "sourceIndividual"))
        if OWL + "targetValue" in self.graph.parts_of(node):
            value = read.literal(part(OWL + "targetValue"))
            return ax.NegativeDataPropertyAssertion(read.data_property(name), subject, value)
        target = read.individual(part(OWL + "targetIndividual"))
        return ax.NegativeObjectPropertyAssertion(read.object_property(name), subject, target)

    def _assertion(self, subject: Node, predicate: Node, value: Term) -> ax.Axiom | None:
        read, kinds = self.terms, self.terms.kinds_of(predicate)
        if ex.AnnotationProperty in kinds:
            if isinstance(value, tuple) or ex.ObjectProperty not in kinds:
                self.taken_as_annotations[predicate] = None
                return None
            # On a header the link is an annotation, unless some axiom could be of no annotation property.
            if OWL + "Ontology" in self.graph.types.get(subject, ()) and predicate not in self.kinds.roles:
                self.taken_as_annotations[predicate] = None
                return None
        if (ex.DataProperty if isinstance(value, tuple) else ex.ObjectProperty) not in kinds:
            found, wanted = ("a literal", "individuals") if isinstance(value, tuple) else ("an individual", "literals")
            self._leave(
                (subject, predicate, value), f"{found} is given where the property takes {wanted}", asserts=predicate
            )
            return None
        if isinstance(value, tuple):
            return ax.DataPropertyAssertion(
                read.data_property(predicate), read.individual(subject), read.literal(value)
            )
        role = read.object_property(predicate)
        return ax.ObjectPropertyAssertion(role, read.individual(subject), read.individual(value))

    def _equivalence(self, first: Node, second: Term) -> ax.Axiom:
        for name, definition in ((first, second), (second, first)):
            if not is_blank(name) and self.kinds.is_data_range(self.graph, name):
                return ax.DatatypeDefinition(self.terms.data_range(name), self.terms.data_range(definition))
        return ax.EquivalentClasses(self._classes([first, second]))

    def _disjoint_union(self, subject: Node, cell: Term) -> Any:
        union, operands = self.terms.class_expression(subject), self._classes(self.graph.members(cell))
        if isinstance(union, ex.Class):
            return ax.DisjointUnion(union, operands)
        return [ax.EquivalentClasses((union, ex.ObjectUnionOf(operands))), ax.DisjointClasses(operands)]

    def _among(self, members: Sequence[Term], of_objects: Callable[..., Any], of_data: Callable[..., Any]) -> Any:
        """An axiom for each kind that all these properties have."""
        read = self.terms
        shared = [
            kind
            for kind in (ex.ObjectProperty, ex.DataProperty, ex.AnnotationProperty)
            if all(kind in read.kinds_of(member) for member in members)
        ]
        if shared == [ex.AnnotationProperty]:
            return None
        if not shared:
            raise MalformedError("these properties are of different kinds")
        found = [of_objects(tuple(map(read.object_property, members)))] if ex.ObjectProperty in shared else []
        return found + ([of_data(tuple(map(read.data_property, members)))] if ex.DataProperty in shared else [])

    def _subproperty(self, sub: Node, above: Term) -> Any:
        if self.terms.kinds_of(above) == (ex.AnnotationProperty,):
            return None
        return self._among(
            [sub, above],
            lambda pair: ax.SubObjectPropertyOf(pair[:1], pair[1]),
            lambda pair: ax.SubDataPropertyOf(*pair),
        )

    def _chain(self, above: Node, cell: Term) -> ax.Axiom:
        chain = tuple(map(self.terms.object_property, self.graph.members(cell)))
        if not chain:
            raise MalformedError("the chain is empty")
        return ax.SubObjectPropertyOf(chain, self.terms.object_property(above))

    def _each_kind(
        self, name: Node, of_object: Callable[..., Any], of_data: Callable[..., Any], *, annotation: bool = True
    ) -> Any:
        read, kinds = self.terms, self.terms.kinds_of(name)
        found = [of_object(read.object_property(name))] if ex.ObjectProperty in kinds else []
        found += [of_data(read.data_property(name))] if ex.DataProperty in kinds else []
        if not found and not annotation:
            raise MalformedError("an annotation property cannot have this characteristic")
        return found or None

    def _domain(self, name: Node, domain: Term) -> Any:
        return self._each_kind(
            name,
            lambda role: ax.ObjectPropertyDomain(role, self.terms.class_expression(domain)),
            lambda attribute: ax.DataPropertyDomain(attribute, self.terms.class_expression(domain)),
        )

    def _range(self, name: Node, target: Term) -> ax.Axiom | None:
        read, kinds = self.terms, self.terms.kinds_of(name)
        is_data = self.kinds.is_data_range(self.graph, target)
        if kinds == (ex.AnnotationProperty,):
            return None
        if ex.AnnotationProperty in kinds and not is_blank(target):
            self.taken_as_annotations[name] = None
            return None
        if read.is_data_property(name, if_both=is_data):
            return ax.DataPropertyRange(read.data_property(name), read.data_range(target))
        return ax.ObjectPropertyRange(read.object_property(name), read.class_expression(target))

    def _key(self, keyed: Node, cell: Term) -> ax.Axiom:
        read, members = self.terms, self.graph.members(cell)
        data = [member for member in members if read.is_data_property(member, if_both=False)]
        objects = tuple(read.object_property(member) for member in members if member not in data)
        return ax.HasKey(read.class_expression(keyed), objects, tuple(map(read.data_property, data)))
