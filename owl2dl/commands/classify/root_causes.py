"""Which unsatisfiable classes to mend first (Kalyanpur, Parsia, Sirin and Hendler, 2005).

A class *needs* another if an axiom puts it below that class, or gives it a successor in it. An unsatisfiable class
that needs another one is *derived*, and the others are *roots*.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Set
from typing import NamedTuple

from owl2dl.load.model import axioms as ax
from owl2dl.load.model import expressions as ex


class Unsatisfiable(NamedTuple):
    iri: str
    root: str
    """A root that it needs, or itself."""


def by_root_cause(unsatisfiable: Set[str], axioms: Iterable[ax.Axiom]) -> list[Unsatisfiable]:
    """The roots come first, and first among them those that most classes need."""
    if not unsatisfiable:
        return []
    import networkx as nx

    needs: nx.DiGraph[str] = nx.DiGraph()
    needs.add_nodes_from(sorted(unsatisfiable))
    for sub, sup in _inclusions(axioms):
        if isinstance(sub, ex.Class) and sub.iri in unsatisfiable:
            needs.add_edges_from((sub.iri, needed) for needed in _needed(sup, unsatisfiable))
    roots = [name for cycle in nx.attracting_components(needs) for name in cycle]
    dependents = {root: nx.ancestors(needs, root) for root in roots}
    roots.sort(key=lambda root: (-len(dependents[root]), root))
    root_of = {root: root for root in roots}
    for root in roots:
        for name in sorted(dependents[root]):
            root_of.setdefault(name, root)
    return [Unsatisfiable(*pair) for pair in root_of.items()]


def _inclusions(axioms: Iterable[ax.Axiom]) -> Iterator[tuple[ex.ClassExpression, ex.ClassExpression]]:
    for axiom in axioms:
        if isinstance(axiom, ax.SubClassOf):
            yield axiom.sub, axiom.super
        elif isinstance(axiom, ax.EquivalentClasses):
            yield from ((one, other) for one in axiom.operands for other in axiom.operands if one != other)
        elif isinstance(axiom, ax.DisjointUnion):
            yield axiom.union, ex.ObjectUnionOf(axiom.operands)


def _needed(expression: ex.ClassExpression, unsatisfiable: Set[str]) -> list[str]:
    """The unsatisfiable classes that make the expression empty."""
    match expression:
        case ex.Class(iri) if iri in unsatisfiable:
            return [iri]
        case ex.ObjectIntersectionOf(operands):
            return [name for operand in operands for name in _needed(operand, unsatisfiable)]
        case ex.ObjectUnionOf(operands):
            cases = [_needed(operand, unsatisfiable) for operand in operands]
            return [name for case in cases for name in case] if all(cases) else []
        case ex.ObjectSomeValuesFrom(_, filler):
            return _needed(filler, unsatisfiable)
        case ex.ObjectMinCardinality(least, _, filler) | ex.ObjectExactCardinality(least, _, filler) if least:
            return _needed(filler, unsatisfiable)
    return []
