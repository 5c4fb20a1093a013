"""From OWL's data ranges to sets of values."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from functools import reduce
from math import inf
from operator import and_, or_

from owl2dl.load.model.expressions import (
    DataComplementOf,
    DataIntersectionOf,
    DataOneOf,
    DataRange,
    Datatype,
    DatatypeRestriction,
    Literal,
)
from owl2dl.signature import OWL, RDF, RDFS, XSD
from owl2dl.values.lexical import STRING_TYPES, value_of
from owl2dl.values.notation import FAMILIES
from owl2dl.values.numbers import INTEGER_TYPES
from owl2dl.values.patterns import parse_pattern
from owl2dl.values.regions import Region, between, interval, whole
from owl2dl.values.sets import Ask, ValueSet
from owl2dl.values.sizes import MATCHABLE
from owl2dl.values.space import (
    BINARIES,
    BOTTOM,
    DATES,
    FARTHEST_ZONE,
    FLOATING,
    INFINITY,
    NUMBERS,
    STRINGS,
    TIMES,
    TOP,
    Family,
    Value,
    cut_at,
)
from owl2dl.values.terms import term_of
from owl2dl.values.times import SECONDS, seconds_of

Bounds = tuple[ValueSet, ValueSet]

_XSD_TYPES = ("decimal", "float", "double", "boolean", "dateTime", "dateTimeStamp", "date", "anyURI")
DATATYPES: Mapping[str, ValueSet] = {
    RDFS + "Literal": ValueSet.ALL,
    RDF + "langString": ValueSet(whole([Family.TAGGED])),
    **{XSD + name: ValueSet(interval([Family.INTEGER], *ends)) for name, ends in INTEGER_TYPES.items()},
    **{
        namespace + name: ValueSet(whole(FAMILIES[name]))
        for namespace, names in (
            (XSD, (*_XSD_TYPES, "hexBinary", "base64Binary", *STRING_TYPES.values())),
            (OWL, ("real", "rational")),
            (RDF, ("PlainLiteral", "XMLLiteral")),
        )
        for name in names
    },
}
"""The datatypes that are known."""

_ORDER_FACETS = {XSD + side + kind for side in ("min", "max") for kind in ("Inclusive", "Exclusive")}
_LENGTH_FACETS = {XSD + "length", XSD + "minLength", XSD + "maxLength"}


def bounds(data_range: DataRange, definitions: Mapping[Datatype, DataRange]) -> Bounds:
    """The values that are surely in the range, and those that possibly are. They differ where it is not understood.

    >>> surely, possibly = bounds(DataComplementOf(Datatype(XSD + "positiveInteger")), {})
    >>> str(surely), surely == possibly
    ('~integer[1,inf)', True)
    """
    known: dict[Datatype, Bounds] = {}

    def visit(node: DataRange) -> Bounds:
        if isinstance(node, Datatype):
            if node.iri in DATATYPES:
                return DATATYPES[node.iri], DATATYPES[node.iri]
            if node not in known:
                # This is also what a cyclic definition finds when it comes back to the datatype.
                known[node] = ValueSet.answering(Ask.DATATYPE, node.iri), ValueSet.ALL
                if node in definitions:
                    known[node] = visit(definitions[node])
            return known[node]
        if isinstance(node, DataOneOf):
            values = ValueSet.of(map(term_of, node.literals))
            return values, values
        if isinstance(node, DataComplementOf):
            surely, possibly = visit(node.operand)
            return ~possibly, ~surely
        if isinstance(node, DatatypeRestriction):
            surely, possibly = visit(node.datatype)
            for facet, literal in node.facets:
                allowed = _facet(possibly, facet, literal)
                surely, possibly = (
                    (ValueSet.EMPTY, possibly) if allowed is None else (surely & allowed, possibly & allowed)
                )
            return surely, possibly
        connective, unit = (and_, ValueSet.ALL) if isinstance(node, DataIntersectionOf) else (or_, ValueSet.EMPTY)
        operands = [visit(operand) for operand in node.operands]
        return reduce(connective, (o[0] for o in operands), unit), reduce(connective, (o[1] for o in operands), unit)

    return visit(data_range)


def _facet(base: ValueSet, facet: str, literal: Literal) -> ValueSet | None:
    """What the facet allows, or None if it, or its value, does not suit the datatype."""
    value = value_of(term_of(literal))
    if value is None:
        return None
    if facet in _ORDER_FACETS:
        scale = next((scale for scale in (NUMBERS, TIMES, DATES) if value.family in scale), (value.family,))
        if value.family < Family.LANGUAGE and value.family is not Family.BOOLEAN and base <= ValueSet(whole(scale)):
            return ValueSet(_beyond(value, scale, upwards="min" in facet, strict=facet.endswith("Exclusive")))
    elif facet in _LENGTH_FACETS:
        measured = (*MATCHABLE, *BINARIES)
        if value.family is Family.INTEGER and value.point >= 0 and base <= ValueSet(whole(measured)):
            least = 0 if facet == XSD + "maxLength" else value.point
            return ValueSet(interval(measured, least, inf if facet == XSD + "minLength" else value.point))
    elif facet == XSD + "pattern" and value.family in STRINGS and base <= ValueSet(whole(MATCHABLE)):
        try:
            parse_pattern(value.text)
        except ValueError:
            return None
        return ValueSet.answering(Ask.PATTERN, value.text)
    return None


def _beyond(limit: Value, scale: tuple[Family, ...], *, upwards: bool, strict: bool) -> Region:
    """The values on one side of a limit."""
    intervals = []
    for family in scale:
        point, excluded, top = limit.point, strict, TOP
        if family in FLOATING:
            top = (INFINITY[family] + 1, 0)
            if limit.place == top:
                continue  # NaN is on no side of anything.
            if point in (-1, 0):
                point = 0 if upwards == strict else -1  # The two zeros are different values, but equal in order.
        elif family in SECONDS:
            seconds = Fraction(seconds_of(limit))
            if family is not limit.family:
                # With a zone on one side only, the order must hold whatever the other zone is.
                seconds, excluded = seconds + FARTHEST_ZONE * (60 if upwards else -60), True
            point = seconds / SECONDS[family]
        cut = cut_at(family, point, after=excluded == upwards)
        intervals.append((family, cut, top) if upwards else (family, BOTTOM, cut))
    return between(intervals)
