"""From OWL's data ranges to sets of values."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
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
from owl2dl.values.durations import DURATION_TYPES, duration_of, month_point, nearest_beyond
from owl2dl.values.lexical import STRING_TYPES, value_of
from owl2dl.values.notation import FAMILIES, YEAR_MONTH_DURATIONS
from owl2dl.values.numbers import INTEGER_TYPES
from owl2dl.values.patterns import parse_pattern
from owl2dl.values.regions import Region, between, interval, whole
from owl2dl.values.sets import Ask, ValueSet
from owl2dl.values.sizes import MATCHABLE
from owl2dl.values.space import (
    BINARIES,
    BOTTOM,
    DURATIONS,
    FARTHEST_ZONE,
    FLOATING,
    INFINITY,
    NUMBERS,
    STRINGS,
    TOP,
    Family,
    Value,
    cut_at,
)
from owl2dl.values.terms import term_of
from owl2dl.values.times import CALENDAR_OF, CALENDARS, point_at, seconds_of

Bounds = tuple[ValueSet, ValueSet]

_XSD_TYPES = (
    "decimal",
    "float",
    "double",
    "boolean",
    *CALENDARS,
    "dateTimeStamp",
    "duration",
    "dayTimeDuration",
    "anyURI",
)
DATATYPES: Mapping[str, ValueSet] = {
    RDFS + "Literal": ValueSet.ALL,
    RDF + "langString": ValueSet(whole([Family.TAGGED])),
    XSD + "yearMonthDuration": ValueSet(YEAR_MONTH_DURATIONS),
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
UNENFORCED = frozenset(XSD + name for name in (*CALENDARS, *DURATION_TYPES) if name not in ("date", "dateTime"))
"""OWL 2 lacks these, so its reasoners let any value pass for one, and published ontologies rely on that."""

_ORDER_FACETS = {XSD + side + kind for side in ("min", "max") for kind in ("Inclusive", "Exclusive")}
_LENGTH_FACETS = {XSD + "length", XSD + "minLength", XSD + "maxLength"}


def bounds(data_range: DataRange, definitions: Mapping[Datatype, DataRange], *, lenient: bool = False) -> Bounds:
    """The values that are surely in the range, and those that possibly are. They differ where it is not understood.

    With `lenient`, any value is possibly in a datatype of `UNENFORCED` that has no facets.

    >>> surely, possibly = bounds(DataComplementOf(Datatype(XSD + "positiveInteger")), {})
    >>> str(surely), surely == possibly
    ('~integer[1,inf)', True)
    """
    known: dict[Datatype, Bounds] = {}

    def visit(node: DataRange, has_facets: bool = False) -> Bounds:
        if isinstance(node, Datatype):
            if lenient and node.iri in UNENFORCED and not has_facets:
                return DATATYPES[node.iri], ValueSet.ALL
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
            surely, possibly = visit(node.datatype, has_facets=True)
            for facet, literal in node.facets:
                least, most = _facet(possibly, facet, literal)
                surely, possibly = surely & least, possibly & most
            return surely, possibly
        connective, unit = (and_, ValueSet.ALL) if isinstance(node, DataIntersectionOf) else (or_, ValueSet.EMPTY)
        operands = [visit(operand) for operand in node.operands]
        return reduce(connective, (o[0] for o in operands), unit), reduce(connective, (o[1] for o in operands), unit)

    return visit(data_range)


def _facet(base: ValueSet, facet: str, literal: Literal) -> Bounds:
    """What the facet allows. Nothing is known if it, or its value, does not suit the datatype."""
    value = value_of(term_of(literal))
    allowed = None
    if value is None:
        pass
    elif facet in _ORDER_FACETS:
        upwards, strict = "#min" in facet, facet.endswith("Exclusive")
        if value.family in DURATIONS and base <= ValueSet(whole(DURATIONS)):
            allowed = ValueSet(_durations_beyond(value, upwards=upwards, strict=strict))
            return allowed, allowed | ValueSet(whole([Family.MONTHS_AND_SECONDS]))
        if (scale := _scale(value.family)) and base <= ValueSet(whole(scale)):
            allowed = ValueSet(_beyond(value, scale, upwards=upwards, strict=strict))
    elif facet in _LENGTH_FACETS:
        measured = (*MATCHABLE, *BINARIES)
        if value.family is Family.INTEGER and value.point >= 0 and base <= ValueSet(whole(measured)):
            least = 0 if facet == XSD + "maxLength" else value.point
            allowed = ValueSet(interval(measured, least, inf if facet == XSD + "minLength" else value.point))
    elif facet == XSD + "pattern" and value.family in STRINGS and base <= ValueSet(whole(MATCHABLE)):
        with suppress(ValueError):
            parse_pattern(value.text)
            allowed = ValueSet.answering(Ask.PATTERN, value.text)
    return (ValueSet.EMPTY, ValueSet.ALL) if allowed is None else (allowed, allowed)


def _scale(family: Family) -> tuple[Family, ...]:
    """The families that an order facet with a limit of this one applies to."""
    if family in CALENDAR_OF:
        return CALENDAR_OF[family].local, CALENDAR_OF[family].zoned
    if family in FLOATING:
        return (family,)
    return NUMBERS if family in NUMBERS else ()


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
        elif family in CALENDAR_OF and family is not limit.family:
            # With a zone on one side only, the order must hold whatever the other zone is.
            point, excluded = point_at(family, seconds_of(limit) + FARTHEST_ZONE * (60 if upwards else -60)), True
        cut = cut_at(family, point, after=excluded == upwards)
        intervals.append((family, cut, top) if upwards else (family, BOTTOM, cut))
    return between(intervals)


def _durations_beyond(limit: Value, *, upwards: bool, strict: bool) -> Region:
    """The same, among the durations that do not mix months with seconds."""
    months, seconds = nearest_beyond(duration_of(limit), upwards=upwards)
    excluded = {family: strict or family is not limit.family for family in DURATIONS}
    # The months from this number on lie above the cut. Zero has the point of the next.
    above = months + 1 if excluded[Family.MONTHS] == upwards else months
    cuts = {
        Family.MONTHS: (month_point(above), 0),
        Family.SECONDS: cut_at(Family.SECONDS, seconds, after=excluded[Family.SECONDS] == upwards),
    }
    return between((family, cut, TOP) if upwards else (family, BOTTOM, cut) for family, cut in cuts.items())
