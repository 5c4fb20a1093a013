"""Predicates, which every stage after loading shares."""

from __future__ import annotations

from enum import StrEnum
from typing import NamedTuple

OWL = "http://www.w3.org/2002/07/owl#"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
XSD = "http://www.w3.org/2001/XMLSchema#"


class Kind(StrEnum):
    CLASS = "class"
    OBJECT_PROPERTY = "object-property"
    DATA_PROPERTY = "data-property"
    RELATION = "relation"
    """A predicate of a hand-written program that is no class or property. Its facts stand in the program."""
    INVENTED = "invented"
    """Made by a pass. Data never holds it and results never show it, so it may be unfolded away."""
    TEST = "test"
    """Computed from its arguments, which another body atom must bind. It never stands in a head."""
    COMPUTED = "computed"
    """A built-in of `owl2dl.values.built_ins`: an endless, fixed table of literals. It never stands in a head.

    It binds its variables, as a predicate of the data does. An engine works out the rows that the rules ask for.
    """


_WORKED_OUT = (Kind.TEST, Kind.COMPUTED)


class Predicate(NamedTuple):
    """The name is an IRI for a class or property, an identifier for a relation or an invented predicate.

    A unary test is named by the text of its `ValueSet`, and holds of the literals whose value is in that set.
    """

    name: str
    arity: int
    kind: Kind

    @property
    def in_data(self) -> bool:
        """Whether a dataset can state facts about this predicate."""
        return self.kind in (Kind.CLASS, Kind.OBJECT_PROPERTY, Kind.DATA_PROPERTY)

    @property
    def is_worked_out(self) -> bool:
        """Whether its facts come from the values of its arguments, and from no data or rule."""
        return self.kind in _WORKED_OUT


THING = Predicate(OWL + "Thing", 1, Kind.CLASS)
"""Holds of every individual of the data and of the program, and of no literal. Engines provide it."""
NAMED = Predicate("named", 1, Kind.INVENTED)
"""Holds of those individuals that have an IRI; keys and DL-safe rules range over them. Engines provide it."""
NOTHING = Predicate(OWL + "Nothing", 1, Kind.CLASS)
"""Data may state it, which is a contradiction. Rules use an empty head instead."""
SAME = Predicate(OWL + "sameAs", 2, Kind.OBJECT_PROPERTY)
"""Equality of individuals. Programs leave its axioms out: engines make it a congruence for every predicate."""
DIFFERENT = Predicate(OWL + "differentFrom", 2, Kind.OBJECT_PROPERTY)
"""An ordinary predicate. A compiled ontology has the rule that makes it clash with equality."""

DISTINCT = Predicate("distinct", 2, Kind.TEST)
"""Two individuals have different names. Only programs that assume unique names use it."""
VALUE_DIFFERS = Predicate("differs", 2, Kind.TEST)
"""Two literals certainly denote different values."""
VALUE_EQUALS = Predicate("equals", 2, Kind.TEST)
VALUE_LESS = Predicate("less", 2, Kind.TEST)
VALUE_AT_MOST = Predicate("at_most", 2, Kind.TEST)
"""The order tests hold only between values that are comparable."""

BUILT_IN = frozenset({THING, NAMED, NOTHING, SAME, DIFFERENT})


def invented(name: str, arity: int = 1) -> Predicate:
    return Predicate(name, arity, Kind.INVENTED)
