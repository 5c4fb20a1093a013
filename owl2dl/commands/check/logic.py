"""The name of the description logic that an ontology is written in."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from owl2dl.load.model import axioms as ax
from owl2dl.load.model import expressions as ex

_FEATURES: dict[str, tuple[type, ...]] = {
    "C": (ex.ObjectUnionOf, ex.ObjectComplementOf, ex.ObjectAllValuesFrom, ex.DataAllValuesFrom, ax.DisjointUnion),
    "S": (ax.TransitiveObjectProperty,),
    "H": (ax.SubObjectPropertyOf, ax.EquivalentObjectProperties, ax.SubDataPropertyOf, ax.EquivalentDataProperties),
    "R": (
        *(ex.ObjectHasSelf, ax.ReflexiveObjectProperty, ax.IrreflexiveObjectProperty),
        *(ax.AsymmetricObjectProperty, ax.DisjointObjectProperties, ax.DisjointDataProperties),
    ),
    "O": (ex.ObjectOneOf, ex.ObjectHasValue),
    "I": (
        ex.ObjectInverseOf,
        ax.InverseObjectProperties,
        ax.SymmetricObjectProperty,
        ax.InverseFunctionalObjectProperty,
    ),
    "F": (ax.FunctionalObjectProperty, ax.InverseFunctionalObjectProperty, ax.FunctionalDataProperty),
    "N": (
        *(ex.ObjectMinCardinality, ex.ObjectMaxCardinality, ex.ObjectExactCardinality),
        *(ex.DataMinCardinality, ex.DataMaxCardinality, ex.DataExactCardinality),
    ),
    "(D)": (ex.DataProperty,),
    "keys": (ax.HasKey,),
    "rules": (ax.DLSafeRule,),
}


def logic_of(axioms: Iterable[ax.Axiom]) -> str:
    """
    >>> from owl2dl.load.loader import load_text
    >>> text = "Prefix(:=<urn:>) Ontology(SubClassOf(:A ObjectMaxCardinality(1 ObjectInverseOf(:r) :B)))"
    >>> logic_of(load_text(text).axioms)
    'ALCIQ'
    """
    found = _features(axioms)

    def present(*features: str) -> str:
        return "".join(feature for feature in features if feature in found)

    if found.isdisjoint("CFN"):
        base = "ELR" if present("R", "S") else "EL" + present("H")
    else:
        base = "SR" if "R" in found else (present("S") or "ALC") + present("H")
    counting = next((letter for letter in "QNF" if letter in found), "")
    name = base + present("O", "I") + counting + present("(D)")
    extras = " and ".join(extra for extra in ("keys", "rules") if extra in found)
    return f"{name} with {extras}" if extras else name


def _features(axioms: Iterable[ax.Axiom]) -> set[str]:
    found, kinds = set(), set()
    pending: list[Any] = list(axioms)
    while pending:
        part = pending.pop()
        kinds.add(kind := type(part))
        if kind in _FEATURES["N"] and part.filler not in (ex.OWL_THING, ex.RDFS_LITERAL):
            found.add("Q")
        elif kind is ax.SubObjectPropertyOf and len(part.chain) > 1:
            found.add("R")
        elif kind is ex.ObjectOneOf and len(part.individuals) > 1:
            found.add("C")
        pending += part if kind is tuple else (getattr(part, name) for name in getattr(kind, "__match_args__", ()))
    return found | {feature for feature, members in _FEATURES.items() if not kinds.isdisjoint(members)}
