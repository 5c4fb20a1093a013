"""Writing what was found into an owlready2 World, by the routines with which owlready2 applies a reasoner's output.

Those keep its Python objects in step with its store.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import owlready2
from owlready2 import reasoning
from owlready2.driver import FLOAT_DATATYPES, INT_DATATYPES

from owl2dl.load.model.draft import legal_iri
from owl2dl.load.syntaxes.rdf.triples import tagged, term_text
from owl2dl.signature import SAME
from owl2dl.sql.triples import TYPE
from owl2dl.values.literals import canonical
from owl2dl.values.terms import STRING, parse_term

if TYPE_CHECKING:
    from owl2dl.run.hierarchy.result import Hierarchy
    from owl2dl.run.horn.dataset import Triple

Links = dict[int, list[int]]
"""Between entities, by the world's own numbers."""
_BUILT_IN = 300
"""The numbers up to this one are those of OWL's own names."""


class WorldWriter:
    def __init__(self, ontology: Any, debug: int) -> None:
        """`ontology` gets the new triples."""
        self._ontology, self._world, self._debug = ontology, ontology.world, debug
        resources = self._world.graph.execute("SELECT storid, iri FROM resources")
        self._numbers = {legal_iri(iri): number for number, iri in resources}

    def rearrange(self, hierarchy: Hierarchy, kind: str) -> None:
        """Give each "class" or "property" its direct parents and its equivalents, and mark the empty classes."""
        parents: Links = {}
        equivalents: Links = {}
        wanted = owlready2.ThingClass if kind == "class" else owlready2.PropertyClass
        for name in hierarchy.names:
            if not isinstance(entity := self._entity(name), wanted):
                continue
            if name in hierarchy.unsatisfiable:
                if kind == "class":
                    equivalents[entity.storid] = [owlready2.owl_nothing]
                continue
            if above := self._known(hierarchy.parents(name)):
                # owlready2 drops every parent that is not listed, and a hierarchy that is not exact may lack one.
                implied = self._known([*hierarchy.ancestors(name), *hierarchy.equivalents(name)])
                stated = (parent.storid for parent in entity.is_a if isinstance(parent, wanted))
                parents[entity.storid] = above + [n for n in stated if n > _BUILT_IN and n not in implied]
            if same := self._known(hierarchy.equivalents(name)):
                equivalents[entity.storid] = same
        self._apply(kind, parents, equivalents)

    def add_facts(self, triples: Iterable[Triple], classes: Hierarchy | None, *, links: bool, values: bool) -> None:
        """Only those about named individuals. An individual gets just its most specific types."""
        types: dict[str, list[str]] = defaultdict(list)
        equals: Links = defaultdict(list)
        new_links, new_values = [], []
        for subject, predicate, value in triples:
            if subject[0] != "<" or (first := self._numbers.get(subject[1:-1])) is None:
                continue
            second = self._numbers.get(value[1:-1]) if value[0] == "<" else None
            if predicate == TYPE:
                if second and second > _BUILT_IN:
                    types[subject[1:-1]].append(value[1:-1])
            elif predicate == f"<{SAME.name}>":
                if second:
                    equals[first].append(second)
            elif not isinstance(property := self._entity(predicate[1:-1]), owlready2.PropertyClass):
                continue
            elif second and links and not self._has_link(first, property, second):
                new_links.append((first, property, second))
            elif value[0] == '"' and values and not self._has_value(first, property, value):
                new_values.append((first, property, *self._stored(value)))
        parents = {self._numbers[name]: self._most_specific(some, classes) for name, some in types.items()}
        self._apply_to_individuals({number: above for number, above in parents.items() if above}, equals)
        reasoning._apply_inferred_obj_relations(self._world, self._ontology, self._debug, new_links)
        reasoning._apply_inferred_data_relations(self._world, self._ontology, self._debug, new_values)

    def _apply(self, kind: str, parents: Links, equivalents: Links) -> None:
        kinds = dict.fromkeys([*parents, *equivalents], kind)
        reasoning._apply_reasoning_results(self._world, self._ontology, self._debug, parents, equivalents, kinds)

    def _apply_to_individuals(self, types: Links, equals: Links) -> None:
        """owlready2 has one object for each name, and would take the types of a class for its superclasses."""
        punned = {number for number in (*types, *equals) if isinstance(self._world._get_by_storid(number), type)}
        equals = {number: [other for other in others if other not in punned] for number, others in equals.items()}
        self._apply("individual", *({n: v for n, v in some.items() if n not in punned} for some in (types, equals)))

    def _most_specific(self, names: list[str], hierarchy: Hierarchy | None) -> list[int]:
        """Without a hierarchy, owlready2 follows the stated superclasses by itself."""
        classes = [self._entity(name) for name in (hierarchy.most_specific(names) if hierarchy else names)]
        classes = [one for one in classes if isinstance(one, owlready2.ThingClass)]
        implied = {base for one in classes for base in one.__mro__[1:]}
        return [one.storid for one in classes if one not in implied]

    def _entity(self, iri: str) -> Any:
        return self._world._get_by_storid(self._numbers[iri]) if iri in self._numbers else None

    def _known(self, iris: Iterable[str]) -> list[int]:
        return [self._numbers[iri] for iri in iris if iri in self._numbers]

    def _has_link(self, subject: int, property: Any, value: int) -> bool:
        """owlready2 follows an inverse by itself."""
        has, inverse = self._world._has_obj_triple_spo, getattr(property, "_inverse_storid", 0)
        is_implicit = inverse and inverse != property.storid and has(value, inverse, subject)
        return bool(is_implicit or has(subject, property.storid, value))

    def _has_value(self, subject: int, property: Any, term: str) -> bool:
        held = self._world._get_data_triples_sp_od(subject, property.storid)
        return canonical(term) in {canonical(self._term(*pair)) for pair in held}

    def _term(self, value: object, datatype: int | str) -> str:
        if isinstance(datatype, str):
            return term_text(tagged(str(value), datatype[1:]))
        return term_text((str(value), self._world._unabbreviate(datatype) if datatype else STRING, ""))

    def _stored(self, term: str) -> tuple[object, int | str]:
        """A literal's value and datatype. owlready2 keeps numbers as numbers."""
        literal = parse_term(term)
        datatype = f"@{literal.language}" if literal.language else self._world._abbreviate(literal.datatype)
        read = int if literal.datatype in INT_DATATYPES else float if literal.datatype in FLOAT_DATATYPES else str
        try:
            return read(literal.lexical), datatype
        except ValueError:
            return literal.lexical, datatype
