"""How triples become facts, in the SQL that DuckDB and Spark share.

The SQL target embeds this file, so it imports only from the standard library.
"""

from __future__ import annotations

from typing import NamedTuple

_RESERVED = (
    "<http://www.w3.org/2002/07/owl#",
    "<http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "<http://www.w3.org/2000/01/rdf-schema#",
)
_OF_INDIVIDUALS = ("Thing>", "Nothing>", "NamedIndividual>", "sameAs>", "differentFrom>")
_OF_AXIOMS = (
    "subClassOf subPropertyOf domain range equivalentClass equivalentProperty disjointWith propertyDisjointWith "
    "disjointUnionOf inverseOf propertyChainAxiom hasKey members distinctMembers onProperty unionOf intersectionOf "
    "complementOf oneOf assertionProperty FunctionalProperty InverseFunctionalProperty TransitiveProperty "
    "SymmetricProperty AsymmetricProperty ReflexiveProperty IrreflexiveProperty"
)
TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
CLASS, OBJECT_PROPERTY, DATA_PROPERTY = range(3)
NO_PREDICATE = -1
MEMBERS = "(SELECT a, b FROM same UNION ALL SELECT DISTINCT b, b FROM same)"
"""Each individual `a` that has an equal, with the one `b` that stands for them."""


class Encoding(NamedTuple):
    """SQL constants. Terms are texts or their ranks, so literals sort before IRIs, and those before blank nodes."""

    type: str = f"'{TYPE}'"
    first_iri: str = "'<'"
    first_blank: str = "'_'"


def is_about_individuals(name: str) -> bool:
    """Whether triples with this class or property describe individuals, and not a document or an ontology."""
    return not name.startswith(_RESERVED) or name.partition("#")[2] in _OF_INDIVIDUALS


def states_axiom(name: str) -> bool:
    return name.startswith(_RESERVED) and name.partition("#")[2][:-1] in _OF_AXIOMS.split()


def sorted_triples(encoding: Encoding) -> str:
    """The rows of `triple(s, p, o)`, with the name of the class or property and its sort."""
    is_class = f"p = {encoding.type} AND o >= {encoding.first_iri}"
    of_property = f"CASE WHEN o < {encoding.first_iri} THEN {DATA_PROPERTY} ELSE {OBJECT_PROPERTY} END"
    name = f"CASE WHEN {is_class} THEN o ELSE p END"
    return f"SELECT s, o, {name} AS name, CASE WHEN {is_class} THEN {CLASS} ELSE {of_property} END AS sort FROM triple"


def stated_facts(encoding: Encoding, thing: int, named: int) -> tuple[str, str]:
    """Queries for the unary and the binary facts.

    They read `feed(name, sort, p)`, which lists the classes and properties that describe individuals, and
    `spelling(a, b)`, which takes a literal to the one that stands for its value.
    """
    fed = f"SELECT s, o, sort, p FROM ({sorted_triples(encoding)}) t JOIN feed USING (name, sort)"
    individuals = f"SELECT s FROM ({fed}) t UNION SELECT o FROM ({fed}) t WHERE sort = {OBJECT_PROPERTY}"
    built_in = f"SELECT {thing} AS p UNION ALL SELECT {named}"
    unary = (
        f"SELECT p, s AS a0 FROM ({fed}) t WHERE sort = {CLASS} AND p <> {NO_PREDICATE} UNION ALL "
        f"SELECT p, s FROM ({individuals}) i CROSS JOIN ({built_in}) b WHERE p = {thing} OR s < {encoding.first_blank}"
    )
    binary = (
        f"SELECT p, s AS a0, coalesce(b, o) AS a1 FROM ({fed}) t LEFT JOIN spelling ON o = a "
        f"WHERE sort <> {CLASS} AND p <> {NO_PREDICATE}"
    )
    return unary, binary


def entailed_triples(encoding: Encoding) -> str:
    """A query for the triples that follow and are not stated. It reads `shown(p, name)`, the predicates to show.

    Only here does a class of equal individuals cost more than linear work. A copied literal keeps the spelling that
    its subject has for that value.
    """
    subjects = f"JOIN shown USING (p) LEFT JOIN {MEMBERS} m0 ON a0 = m0.b"
    classes = f"SELECT coalesce(m0.a, a0) AS s, {encoding.type} AS p, name AS o FROM fact1 {subjects}"
    properties = (
        f"SELECT coalesce(m0.a, a0) AS s, name AS p, coalesce(m1.a, a1) AS o FROM fact2 {subjects} "
        f"LEFT JOIN {MEMBERS} m1 ON a1 = m1.b"
    )
    equalities = f"SELECT m0.a, name, m1.a FROM {MEMBERS} m0 JOIN {MEMBERS} m1 ON m0.b = m1.b AND m0.a <> m1.a"
    found = f"{classes} UNION ALL {properties} UNION ALL {equalities} JOIN shown ON p = {NO_PREDICATE}"
    stated = "SELECT s, p, coalesce(b, o) AS o FROM triple LEFT JOIN spelling ON o = a"
    new = f"SELECT u.* FROM ({found}) u ANTI JOIN ({stated}) t ON u.s = t.s AND u.p = t.p AND u.o = t.o"
    own = "SELECT s, b, min(o) AS own FROM triple JOIN spelling ON o = a GROUP BY s, b"
    return f"SELECT n.s, p, coalesce(own, o) AS o FROM ({new}) n LEFT JOIN ({own}) w ON n.s = w.s AND o = b"
