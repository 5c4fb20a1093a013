"""What kind of thing each name of an RDF document is: by its declaration in any import, and failing that by its use."""

from __future__ import annotations

from collections import deque
from collections.abc import Collection, Sequence

from owl2dl.graphs import reachable
from owl2dl.load.model.draft import Names
from owl2dl.load.model.expressions import AnnotationProperty, Class, DataProperty, Datatype, ObjectProperty
from owl2dl.load.syntaxes.rdf import vocabulary as terms
from owl2dl.load.syntaxes.rdf.graph import Graph, is_blank
from owl2dl.load.syntaxes.rdf.triples import Node, Term
from owl2dl.load.syntaxes.rdf.vocabulary import SWRL
from owl2dl.signature import OWL, RDFS, XSD

_LINKS = (RDFS + "subPropertyOf", OWL + "equivalentProperty", OWL + "propertyDisjointWith")
_PROPERTY_KINDS = (ObjectProperty, DataProperty, AnnotationProperty)
_NAMING_PROPERTIES = frozenset(
    {terms.ON_PROPERTY, terms.INVERSE_OF, OWL + "assertionProperty", SWRL + "propertyPredicate"}
)
_BOTH = (ObjectProperty, DataProperty)


class Kinds:
    """A property may have several kinds, in a file outside OWL 2 DL. Each use then picks the one that fits."""

    def __init__(self, graphs: Sequence[Graph], names: Names, uses: Collection[tuple[Node, type]] = ()) -> None:
        """`uses` are the properties of a dataset that belongs to the graphs, with the kinds that their values show."""
        self.classes = set(names.entities[Class])
        self.datatypes = set(names.entities[Datatype]) | terms.DATATYPES
        self.properties: dict[Node, tuple[type, ...]] = {}
        self.guessed: list[Node] = []
        """Undeclared properties whose use leaves their kind open. They are read as object properties."""
        for kind in _PROPERTY_KINDS:
            for iri in names.entities[kind]:
                self.properties[iri] = (*self.properties.get(iri, ()), kind)
        self.properties.update(dict.fromkeys(terms.ANNOTATION_PROPERTIES, (AnnotationProperty,)))
        self.properties.update({iri: (kind,) for iri, kind in terms.TOP_AND_BOTTOM.items()})
        self._evidence: dict[Node, set[type]] = {}
        self._links: dict[Node, list[Node]] = {}
        self._above: dict[Node, list[Node]] = {}
        self.roles: set[Term] = set()
        """The names in an axiom that only an object property can have."""
        self._fixed: set[Node] = set()
        """Undeclared properties in an axiom that cannot be stated once for each kind."""
        declared = set(self.properties)
        for graph in graphs:
            self._find_datatypes(graph)
        for graph in graphs:
            self._weigh_statements(graph)
            self._weigh_parts(graph)
        self._spread({iri: kinds for iri, kinds in self._evidence.items() if kinds})
        shown = set(self.properties)
        values = self._weigh_assertions(graphs, uses)
        self._widen(declared, shown, values)
        self.undeclared = frozenset(self.properties) - declared

    def is_data_range(self, graph: Graph, term: Term) -> bool:
        pending, seen = [term], set()
        while pending:
            node = pending.pop()
            if not isinstance(node, str) or node in seen:
                continue
            seen.add(node)
            if not is_blank(node):
                if node in self.datatypes or node.startswith(XSD):
                    return node not in self.classes or node in terms.DATATYPES or node.startswith(XSD)
                if node in self.classes:
                    return False
                continue
            parts = graph.parts_of(node)
            if terms.ON_PROPERTY in parts:
                return False
            if not terms.DATA_CONSTRUCTORS.isdisjoint(parts):
                return True
            for cell in parts.get(OWL + "oneOf", ()):
                if members := graph.peek_members(cell):
                    return isinstance(members[0], tuple)
            if any(terms.DECLARATIONS.get(name) is Datatype for name in graph.types.get(node, ())):
                return True
            pending += parts.get(OWL + "complementOf", ())
            for cell in parts.get(OWL + "unionOf", []) + parts.get(OWL + "intersectionOf", []):
                pending += graph.peek_members(cell)
        return False

    def _find_datatypes(self, graph: Graph) -> None:
        for node, parts in graph.parts.items():
            if not is_blank(node) and not terms.DATA_CONSTRUCTORS.isdisjoint(parts):
                self.datatypes.add(node)
        for subject, predicate, value in graph.statements:
            defined = predicate == OWL + "equivalentClass" and subject not in self.classes and not is_blank(subject)
            if defined and self.is_data_range(graph, value):
                self.datatypes.add(subject)

    def _note(self, term: Term, kind: type | None = None, *, fixed: bool = True) -> None:
        """The term is used as a property in an axiom."""
        if isinstance(term, str) and term not in self.properties and not is_blank(term):
            self._evidence.setdefault(term, set()).update([kind] if kind else [])
            if fixed:
                self._fixed.add(term)
        if fixed and kind is ObjectProperty:
            self.roles.add(term)

    def _note_filler(self, graph: Graph, name: Term, filler: Term, *, fixed: bool = True) -> None:
        if name not in self.properties:
            data = self.is_data_range(graph, filler)
            kind = DataProperty if data else None if filler == RDFS + "Resource" else ObjectProperty
            self._note(name, kind, fixed=fixed)

    def _link(self, members: Sequence[Term]) -> None:
        names = [member for member in members if isinstance(member, str) and not is_blank(member)]
        for name in names:
            has_inverse = len(names) < len(members)
            self._note(name, ObjectProperty if has_inverse else None, fixed=has_inverse)
            self._links.setdefault(name, []).append(names[0])
            self._links[names[0]].append(name)

    def _weigh_statements(self, graph: Graph) -> None:
        for subject, predicate, value in graph.statements:
            if not predicate.startswith(terms.RESERVED):
                continue
            if predicate == terms.TYPE:
                if value in terms.CHARACTERISTICS:
                    self._note(subject, ObjectProperty, fixed=value != OWL + "InverseFunctionalProperty")
                elif value == OWL + "FunctionalProperty":
                    self._note(subject, fixed=False)
                elif value == OWL + "AllDisjointProperties":
                    for cell in graph.parts_of(subject).get(OWL + "members", ()):
                        self._link(graph.peek_members(cell))
            elif predicate in _LINKS:
                self._link([subject, value])
                if predicate != OWL + "propertyDisjointWith" and isinstance(value, str):
                    self._above.setdefault(subject, []).append(value)
                    if predicate == OWL + "equivalentProperty":
                        self._above.setdefault(value, []).append(subject)
            elif predicate == RDFS + "range":
                self._note_filler(graph, subject, value, fixed=False)
            elif predicate == RDFS + "domain":
                self._note(subject, fixed=False)
            elif predicate in (terms.INVERSE_OF, OWL + "propertyChainAxiom"):
                for member in (subject, *([value] if predicate == terms.INVERSE_OF else graph.peek_members(value))):
                    self._note(member, ObjectProperty)
            elif predicate == OWL + "hasKey":
                for member in graph.peek_members(value):
                    self._note(member)

    def _weigh_parts(self, graph: Graph) -> None:
        for node, parts in graph.parts.items():
            if _NAMING_PROPERTIES.isdisjoint(parts):
                continue
            for name in parts.get(terms.ON_PROPERTY, ()):
                if name in self.properties:
                    continue
                self._note(name, ObjectProperty if OWL + "hasSelf" in parts else None)
                for predicate in (*terms.QUANTIFIERS, OWL + "onClass", OWL + "onDataRange"):
                    for filler in parts.get(predicate, ()):
                        self._note_filler(graph, name, filler)
                for value in parts.get(OWL + "hasValue", ()):
                    self._note(name, DataProperty if isinstance(value, tuple) else ObjectProperty)
            for name in parts.get(terms.INVERSE_OF, ()):
                self._note(name, ObjectProperty)
            for name in parts.get(OWL + "assertionProperty", ()):
                self._note(name, DataProperty if OWL + "targetValue" in parts else ObjectProperty)
            for name in parts.get(SWRL + "propertyPredicate", ()):
                data = SWRL + "DatavaluedPropertyAtom" in graph.types.get(node, ())
                self._note(name, DataProperty if data else ObjectProperty)

    def _weigh_assertions(
        self, graphs: Sequence[Graph], in_data: Collection[tuple[Node, type]]
    ) -> dict[Node, set[type]]:
        """A property that no axiom mentions is an annotation, as in Protégé, unless it describes only individuals."""
        uses: dict[Node, set[type]] = {}
        annotations = set()
        for graph in graphs:
            for subject, predicate, value in graph.statements:
                if not terms.is_reserved_property(predicate) and not predicate.startswith(XSD):
                    uses.setdefault(predicate, set()).add(DataProperty if type(value) is tuple else ObjectProperty)
                    if not (predicate in self.properties or predicate in annotations or predicate in self._evidence):
                        schema = graph.is_about_schema(subject) or subject in self.classes or subject in self.properties
                        if schema or predicate.startswith((*terms.ANNOTATION_NAMESPACES, *terms.RESERVED)):
                            annotations.add(predicate)
        for iri, kind in in_data:
            if iri in uses or iri in self._evidence:
                uses.setdefault(iri, set()).add(kind)
        self._spread(
            {iri: kinds for iri, kinds in uses.items() if iri not in annotations and iri not in self.properties}
        )
        unsettled = [iri for iri in self._evidence if iri not in self.properties]
        self._spread({iri: {AnnotationProperty} for iri in unsettled if iri.startswith(terms.ANNOTATION_NAMESPACES)})
        self.guessed = [iri for iri in self._evidence if iri not in self.properties]
        self.properties.update(dict.fromkeys(self.guessed, (ObjectProperty,)))
        return uses

    def _widen(self, declared: set[Node], shown: set[Node], values: dict[Node, set[type]]) -> None:
        """An undeclared property takes both individuals and literals, if all its axioms make sense for both.

        Where they have `shown` a kind, it takes the other only if its values or its subproperties have that.
        """
        logical = {iri for iri, kinds in self.properties.items() if kinds != (AnnotationProperty,)}
        below: dict[Node, list[Node]] = {}
        for sub, supers in self._above.items():
            for above in supers:
                below.setdefault(above, []).append(sub)
        closed = set(reachable((declared | self._fixed) & logical, below))
        free = (logical & self._evidence.keys()) - closed
        for iri in closed - shown:
            if self.properties.get(iri) == _BOTH:
                self.properties[iri] = (ObjectProperty,)
        taking = {
            kind: reachable(
                {iri for iri in logical if kind in self.properties[iri]}
                | {iri for iri in free if iri not in shown or kind in values.get(iri, ())},
                self._above,
            )
            for kind in _BOTH
        }
        for iri in free:
            self.properties[iri] = tuple(kind for kind in _BOTH if iri in taking[kind])
        self.guessed = [iri for iri in self.guessed if iri not in free]

    def _spread(self, found: dict[Node, set[type]]) -> None:
        """Settle these kinds, and pass them on to sub-, super-, equivalent and disjoint properties."""
        for iri, kinds in found.items():
            self.properties[iri] = tuple(kind for kind in _PROPERTY_KINDS if kind in kinds)
        for from_annotations in (False, True):
            pending = deque(
                iri
                for iri in self._links
                if iri in self.properties and (self.properties[iri] == (AnnotationProperty,)) == from_annotations
            )
            while pending:
                iri = pending.popleft()
                for other in self._links[iri]:
                    if other not in self.properties:
                        self.properties[other] = self.properties[iri]
                        pending.append(other)
