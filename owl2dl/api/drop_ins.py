"""Stand-ins for owlrl's `expand` and owlready2's `sync_reasoner`, which change their argument in place."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Unpack

from owl2dl.api.arguments import SharedOptions
from owl2dl.api.functions import materialise
from owl2dl.api.results import InconsistentError, rdflib_term
from owl2dl.errors import UsageError
from owl2dl.inputs import is_from
from owl2dl.report import Report
from owl2dl.signature import SAME
from owl2dl.sql.triples import TYPE
from owl2dl.values.literals import canonical
from owl2dl.values.terms import STRING, parse_term

if TYPE_CHECKING:
    import owlready2
    import rdflib

_INFERENCES = "http://inferrences/"
"""Where owlready2 keeps what a reasoner adds, in its own spelling."""


def expand(graph: rdflib.Graph, **options: Unpack[SharedOptions]) -> Report:
    """Add the entailed facts about individuals to a graph that holds both the ontology and the data.

    Raises InconsistentError, and then leaves the graph as it was. Warns if facts may be missing.
    """
    if not is_from(graph, "rdflib"):
        raise UsageError(f"cannot expand a {type(graph).__name__}", hint="Pass an rdflib Graph.")
    from owl2dl.api.graph_parts import split

    ontology, data, blank_nodes = split(graph)
    with materialise(ontology, data, **options) as result:
        entailed = list(result.triples(new_only=True))
    for triple in entailed:
        if all(term[0] != "_" or term in blank_nodes for term in triple):
            subject, predicate, value = (blank_nodes[t] if t[0] == "_" else rdflib_term(t) for t in triple)
            if triple[2][0] != '"' or canonical(triple[2]) not in _values(graph.objects(subject, predicate)):
                graph.add((subject, predicate, value))
    return _after_warnings(result.report)


def _values(objects: Iterable[Any]) -> set[str]:
    """A literal that the graph spells differently is no new fact."""
    from owl2dl.load.syntaxes.rdf.rdflib_bridge import plain_triples
    from owl2dl.load.syntaxes.rdf.triples import term_text

    name = rdflib_term(TYPE)
    return {canonical(term_text(value)) for *_, value in plain_triples(((name, name, o) for o in objects), "<graph>")}


def sync_reasoner(
    source: owlready2.World | owlready2.Ontology | None = None,
    *,
    infer_property_values: bool = True,
    infer_data_property_values: bool = True,
    debug: int = 0,
    **options: Unpack[SharedOptions],
) -> Report:
    """Write the entailed types, property values and equalities of named individuals into an owlready2 World.

    As in owlready2, the whole world is reasoned with, by default the default world. The facts go to the ontology that
    is given, else to that of the enclosing `with` block, else to <http://inferrences/>. `debug` prints each change.
    An inconsistency raises an error that is both an InconsistentError and an OwlReadyInconsistentOntologyError.
    """
    try:
        import owlready2
    except ImportError:
        raise UsageError("sync_reasoner needs owlready2", hint="Install owl2dl[owlready].") from None

    if not isinstance(source, owlready2.World | owlready2.Ontology | None):
        raise UsageError(f"cannot reason in a {type(source).__name__}", hint="Pass an owlready2 World or Ontology.")
    world = source.world if isinstance(source, owlready2.Ontology) else source or owlready2.default_world
    try:
        with materialise(world, **options) as result:
            entailed = [triple for triple in result.triples() if all(term[0] != "_" for term in triple)]
    except InconsistentError as error:
        both = type("InconsistentError", (InconsistentError, owlready2.OwlReadyInconsistentOntologyError), {})
        raise both(error.report) from None
    enclosing = owlready2.CURRENT_NAMESPACES.get()
    if not isinstance(source, owlready2.Ontology):
        source = enclosing[-1].ontology if enclosing else world.get_ontology(_INFERENCES)
    facts = _WorldFacts(world)
    for subject, predicate, value in entailed:
        facts.add(subject, predicate, value)
    # These are the routines with which owlready2 applies a reasoner's output, and keeps its Python objects in step.
    apply = owlready2.reasoning
    kinds = dict.fromkeys([*facts.types, *facts.equals], "individual")
    apply._apply_reasoning_results(world, source, debug, facts.most_specific_types(), facts.equals, kinds)
    apply._apply_inferred_obj_relations(world, source, debug, facts.links if infer_property_values else [])
    apply._apply_inferred_data_relations(world, source, debug, facts.values if infer_data_property_values else [])
    return _after_warnings(result.report)


class _WorldFacts:
    """Triples in terms of a world's own numbers, less the property values that it has already."""

    def __init__(self, world: Any) -> None:
        from owl2dl.load.model.draft import legal_iri

        self._world = world
        resources = world.graph.execute("SELECT storid, iri FROM resources")
        self._numbers = {f"<{legal_iri(iri)}>": number for number, iri in resources}
        self.types: dict[int, list[int]] = defaultdict(list)
        self.equals: dict[int, list[int]] = defaultdict(list)
        self.links: list[tuple[int, Any, int]] = []
        self.values: list[tuple[int, Any, object, int | str]] = []

    def add(self, subject: str, predicate: str, value: str) -> None:
        world, numbers = self._world, self._numbers
        if predicate == TYPE:
            self.types[numbers[subject]].append(numbers[value])
        elif predicate == f"<{SAME.name}>":
            self.equals[numbers[subject]].append(numbers[value])
        elif (property := self._entity(numbers[predicate])) is None:
            return
        elif value[0] == '"':
            self._add_value(numbers[subject], property, value)
        else:
            first, second, inverse = numbers[subject], numbers[value], property._inverse_storid
            is_implicit = inverse and inverse != property.storid and world._has_obj_triple_spo(second, inverse, first)
            if not is_implicit and not world._has_obj_triple_spo(first, property.storid, second):
                self.links.append((first, property, second))

    def most_specific_types(self) -> dict[int, list[int]]:
        """owlready2 follows the stated superclasses by itself."""
        found = {}
        for individual, numbers in self.types.items():
            classes = {number: self._entity(number) for number in numbers}
            implied = {base for one in classes.values() for base in getattr(one, "__mro__", ())[1:]}
            found[individual] = [number for number, one in classes.items() if one and one not in implied]
        return {individual: numbers for individual, numbers in found.items() if numbers}

    def _entity(self, number: int) -> Any:
        return self._world._get_by_storid(number)

    def _add_value(self, subject: int, property: Any, term: str) -> None:
        world, literal = self._world, parse_term(term)
        datatype = f"@{literal.language}" if literal.language else world._abbreviate(literal.datatype)
        held = {canonical(self._term(*pair)) for pair in world._get_data_triples_sp_od(subject, property.storid)}
        if canonical(term) not in held:
            self.values.append((subject, property, _stored(literal.lexical, literal.datatype), datatype))

    def _term(self, value: object, datatype: int | str) -> str:
        from owl2dl.load.syntaxes.rdf.triples import tagged, term_text

        if isinstance(datatype, str):
            return term_text(tagged(str(value), datatype[1:]))
        return term_text((str(value), self._world._unabbreviate(datatype) if datatype else STRING, ""))


def _stored(lexical: str, datatype: str) -> object:
    """owlready2 keeps numbers as numbers."""
    from owlready2.driver import FLOAT_DATATYPES, INT_DATATYPES

    try:
        return int(lexical) if datatype in INT_DATATYPES else float(lexical) if datatype in FLOAT_DATATYPES else lexical
    except ValueError:
        return lexical


def _after_warnings(report: Report) -> Report:
    """Scripts that were written for another reasoner do not look at the report."""
    messages = report.warnings
    if not report.exact:
        reasons = ", ".join(sorted({gap["reason"] for gap in report.to_dict()["gaps"]}))
        messages.append(f"every added fact is entailed, but some may be missing ({reasons}); see the returned report")
    for message in messages:
        warnings.warn(f"owl2dl: {message}", stacklevel=3)
    return report
