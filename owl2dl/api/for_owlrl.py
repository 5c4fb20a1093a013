"""Stand-ins for owlrl, which add to an rdflib graph in place."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cache
from typing import TYPE_CHECKING, Any, Unpack

from owl2dl.api.answers import rdflib_term
from owl2dl.api.arguments import SharedOptions
from owl2dl.api.in_place import Found, reasoning, warn_caller
from owl2dl.errors import UnsupportedError, UsageError
from owl2dl.inputs import is_from
from owl2dl.load.model.ontology import Ontology
from owl2dl.report import Report
from owl2dl.run.horn.dataset import Dataset, Triple, spelled_out
from owl2dl.run.rdfs import rules
from owl2dl.run.rdfs.closure import Closure
from owl2dl.signature import OWL, RDFS
from owl2dl.sql.triples import TYPE
from owl2dl.values.literals import canonical

if TYPE_CHECKING:
    import rdflib

_RDFS = rules.RDFS_FACTS + rules.RDFS_SCHEMA
_OWL_RL = _RDFS + rules.OWL_FACTS + rules.OWL_SCHEMA + rules.CLASS_EXPRESSIONS
_TOPS = (f"<{OWL}Thing>", f"<{RDFS}Resource>")
_TOWARDS_TOP = (TYPE, *(f"<{RDFS}{name}>" for name in ("subClassOf", "domain", "range")))
_REFLEXIVE = (f"<{RDFS}subClassOf>", f"<{RDFS}subPropertyOf>", f"<{OWL}equivalentClass>", f"<{OWL}equivalentProperty>")


class OWLRL_Semantics:
    """For `DeductiveClosure`: all of OWL 2, with RDFS and the hierarchies."""


class RDFS_OWLRL_Semantics(OWLRL_Semantics):
    """The same as `OWLRL_Semantics`, which has RDFS on already."""


class RDFS_Semantics:
    """For `DeductiveClosure`: RDFS alone. OWL's vocabulary means nothing, and no graph is inconsistent."""


class DeductiveClosure:
    """In place of owlrl's class of this name. Its four switches are about trivial triples, and have no effect here."""

    def __init__(
        self,
        closure_class: type | None,
        improved_datatypes: bool = True,
        rdfs_closure: bool = False,
        axiomatic_triples: bool = False,
        datatype_axioms: bool = False,
        **options: Unpack[SharedOptions],
    ) -> None:
        # By name, so that owlrl's own classes serve too.
        known = [one.__name__ for one in (OWLRL_Semantics, RDFS_OWLRL_Semantics, RDFS_Semantics)]
        if closure_class is not None and getattr(closure_class, "__name__", None) not in known:
            raise UnsupportedError(f"cannot close a graph under {closure_class!r}", hint=f"Use {' or '.join(known)}.")
        self.closure_class = closure_class
        self._options = options

    def expand(self, graph: rdflib.Graph, destination: rdflib.Graph | str | None = None) -> Report | None:
        """Add what follows to the graph, or to `destination`: another graph, or the name of one in the same store.

        Raises InconsistentError, and then adds nothing. Warns if triples may be missing. RDFS alone gives no report.
        """
        import rdflib

        _check_graph(graph)
        target = graph if destination is None else destination
        if isinstance(target, str):
            target = rdflib.Graph(graph.store, target if isinstance(target, rdflib.BNode) else rdflib.URIRef(target))
        _check_graph(target)
        if self.closure_class is None:
            return None
        if self.closure_class.__name__ == RDFS_Semantics.__name__:
            with Dataset([graph]) as dataset:
                new = _closed(Closure(dataset, dataset.database, _RDFS), "SELECT * FROM triple", ())
                _add(new, dataset, graph, target)
            return None
        with reasoning(Ontology(()), [graph], {"rdfs": True, **self._options}, schema=True) as found:
            facts, links = found.facts, _links(found)
            dataset = facts.store.dataset
            closed = _closed(Closure(dataset, facts.store.database, _OWL_RL), facts.select(new_only=False), links)
            _add([*facts.triples(new_only=True), *links, *closed], dataset, graph, target)
        return warn_caller(found)


def expand(graph: rdflib.Graph, *, schema: bool = False, **options: Unpack[SharedOptions]) -> Report:
    """Add the entailed facts about individuals to a graph that holds both the ontology and the data.

    `schema` adds the hierarchies of classes and properties too. Raises InconsistentError, and then leaves the graph as
    it was. Warns if facts may be missing.
    """
    _check_graph(graph)
    with reasoning(Ontology(()), [graph], options, schema=schema) as found:
        _add([*found.facts.triples(new_only=True), *_links(found)], found.facts.store.dataset, graph, graph)
    return warn_caller(found)


def _check_graph(graph: object) -> None:
    if not is_from(graph, "rdflib") or not hasattr(graph, "triples"):
        raise UsageError(f"cannot expand a {type(graph).__name__}", hint="Pass an rdflib Graph.")


def _links(found: Found) -> list[Triple]:
    return [triple for hierarchy in found.hierarchies for triple in hierarchy.triples(direct=False)]


def _closed(closure: Closure, select: str, more: Iterable[Triple]) -> list[Triple]:
    """What the rules add to the triples of a query and some more, but for the trivial."""
    closure.give(select)
    closure.give_triples(more)
    closure.close()
    return [
        (subject, predicate, value)
        for subject, predicate, value in closure.database.stream(spelled_out(closure.new()))
        if not (subject == value and predicate in _REFLEXIVE) and not (value in _TOPS and predicate in _TOWARDS_TOP)
    ]


def _add(triples: Iterable[Triple], dataset: Dataset, graph: rdflib.Graph, target: rdflib.Graph) -> None:
    """Put into `target` those that `graph` lacks. A literal that the graph spells differently is no new fact."""
    nodes: Mapping[str, Any] = dataset.graph_nodes
    convert = cache(lambda term: nodes[term] if term[0] == "_" else rdflib_term(term))
    for triple in triples:
        if all(term[0] != "_" or term in nodes for term in triple):
            subject, predicate, value = map(convert, triple)
            if triple[2][0] == '"':
                is_new = canonical(triple[2]) not in _values(graph.objects(subject, predicate))
            else:
                is_new = target is graph or (subject, predicate, value) not in graph
            if is_new:
                target.add((subject, predicate, value))


def _values(objects: Iterable[Any]) -> set[str]:
    from owl2dl.load.syntaxes.rdf.rdflib_bridge import plain_triples
    from owl2dl.load.syntaxes.rdf.triples import term_text

    name = rdflib_term(TYPE)
    return {canonical(term_text(value)) for *_, value in plain_triples(((name, name, o) for o in objects), "<graph>")}
