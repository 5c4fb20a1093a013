"""Keys: texts that stand for values, and that sort as the values do.

With them every test on literals is a comparison of texts, which all targets make alike. A value has one key that
identifies it, such as `integer:P1218!` for 18. Keys that start with `~` give other views of it: its length, or its
place among numbers of all types. `native.py` computes the same keys inside a target.
"""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import pairwise
from math import inf

from owl2dl.load.model.expressions import Literal
from owl2dl.values.diagrams import Ask, Diagram, Fork
from owl2dl.values.durations import duration_of
from owl2dl.values.lexical import value_of
from owl2dl.values.notation import NAMES
from owl2dl.values.numbers import as_written
from owl2dl.values.regions import EVERYWHERE, NO_PART, WHOLE, Part, Region, listing, whole, without
from owl2dl.values.sets import ValueSet
from owl2dl.values.sizes import MATCHABLE
from owl2dl.values.space import BY_LENGTH, EXTENT, FARTHEST_ZONE, FLOATING, NUMBERS, STRINGS, Cut, Family, Point, Value
from owl2dl.values.terms import parse_term, term_of
from owl2dl.values.times import CALENDAR_OF, seconds_of, spell_time

Span = tuple[str, str]
"""The keys from the first text up to, and without, the second."""

COMPLEMENT = dict(zip("0123456789.", "9876543210.", strict=True))

_AFTER = "\t"
"""Sorts before every character of a key, so that nothing lies between a key and the key with this added."""
_CONTROLS = {code: "\x1f" + chr(0x40 + code) for code in range(0x20)}
_PLACES = 2001
"""Numbers of up to 1,000 digits differ within this many decimal places."""
_YEARS_0_TO_9999 = (-366 * 86400, 3652059 * 86400)
_OUTSIDE_OWL = {*(f for f in Family if Family.LOCAL_CLOCK <= f <= Family.SECONDS), Family.MONTHS_AND_SECONDS}
"""Their keys sort after all others, so that no span of a program of format 1 holds them."""
_KINDS: dict[Family, str] = {
    family: "string" if family in STRINGS else f"~~{name}" if family in _OUTSIDE_OWL else name
    for family, name in NAMES.items()
    if family != Family.REAL
}
_STARTS = sorted({f"{kind}:" for kind in _KINDS.values()})
_EXTENTS = {
    start: extent
    for first, starts, last in (
        ("", [start for start in _STARTS if start < "~"], "~"),
        ("~~", [start for start in _STARTS if start > "~"], "~~~"),
    )
    for start, extent in zip(starts, pairwise([first, *starts[1:], last]), strict=True)
}
"""Each kind reaches to the start of the next, so that the spans of neighbours merge."""
_ORDERED = (Family.BOOLEAN, Family.STRING, Family.MONTHS, Family.SECONDS, *CALENDAR_OF)
SCALES = ("~number", "~instant", *(_KINDS[family] for family in _ORDERED if family is not Family.ZONED_TIME))
"""Two keys that start with the same one of these are ordered as their values are."""


def _count(count: int) -> str:
    text = str(min(count, 10**9 - 1))
    return f"{len(text)}{text}"


def number_place(amount: Point) -> str:
    """The sign, the number of whole digits, and the digits; all in nines' complement for a negative number.

    >>> [number_place(amount) for amount in (-18, 0, Fraction(1, 2), 18)]
    ['N8781~', 'P10', 'P10.5', 'P1218']
    """
    if isinstance(amount, float):
        return "Q" if amount > 0 else "M"
    units, rest = divmod(abs(amount.numerator), amount.denominator)
    digits = str(units or "")
    text = _count(len(digits)) + digits
    if rest:
        places = amount.denominator.bit_length()
        places = places if pow(10, places, amount.denominator) == 0 and places < _PLACES else _PLACES
        text += "." + str(rest * 10**places // amount.denominator).zfill(places).rstrip("0")
    return "P" + text if amount >= 0 else "N" + "".join(COMPLEMENT[digit] for digit in text) + "~"


def _time_place(seconds: Point) -> str:
    if _YEARS_0_TO_9999[0] <= seconds < _YEARS_0_TO_9999[1]:
        return "1" + spell_time(Value(Family.LOCAL_TIME, seconds))
    return ("0" if seconds < 0 else "2") + number_place(Fraction(seconds))


def _text(value: Value) -> str:
    return (f"{value.language} " if value.language else "") + value.text.translate(_CONTROLS)


def value_key(value: Value) -> str:
    family = value.family
    if family in BY_LENGTH:
        return f"{_KINDS[family]}:{_text(value)}"
    if family in CALENDAR_OF:
        place = _time_place(seconds_of(value))
    elif family is Family.MONTHS:
        place = number_place(duration_of(value).months)
    elif family in FLOATING and value.point == -1:
        place = "O"
    else:
        amount = as_written(value)
        place = "R" if amount is None else number_place(amount)
    return f"{_KINDS[family]}:{place}!" + (f"{value.step:04}" if family is Family.ZONED_TIME else "")


def _length_key(value: Value) -> str:
    return f"~{NAMES[value.family]}:{_count(int(value.point))}:{_text(value)}"


def _opaque_key(term: str) -> str:
    literal = parse_term(term)
    return f"~opaque:{literal.datatype} {literal.lexical}".translate(_CONTROLS)


def describe(term: str) -> Iterator[tuple[str, str]]:
    """The keys of a literal, each with its role: "value", "key", or on another scale "earliest" and "latest"."""
    value = value_of(term)
    if value is None:
        yield "key", _opaque_key(term)
        return
    yield "value", value_key(value)
    # The endings of the earliest and the latest sort on either side of "!", so that a tie is no order.
    if value.family in (Family.MONTHS, Family.MONTHS_AND_SECONDS):
        lengths, scale = duration_of(value).lengths(), _KINDS[Family.SECONDS]
        yield "earliest", f"{scale}:{number_place(min(lengths))}"
        yield "latest", f"{scale}:{number_place(max(lengths))}#"
    if value.family in BY_LENGTH:
        yield "key", _length_key(value)
    elif value.family in NUMBERS + FLOATING and (amount := as_written(value)) is not None:
        yield "key", f"~number:{number_place(amount)}!"
    elif value.family is Family.ZONED_TIME:
        yield "key", f"~instant:{_time_place(value.point)}!"
    elif value == Value(Family.SECONDS, 0):
        yield from ((role, f"{_KINDS[Family.MONTHS]}:{number_place(0)}!") for role in ("earliest", "latest"))
    elif (calendar := CALENDAR_OF.get(value.family)) and value.family is calendar.local:
        scale = "~instant" if value.family is Family.LOCAL_TIME else _KINDS[calendar.zoned]
        yield "earliest", f"{scale}:{_time_place(seconds_of(value) - 60 * FARTHEST_ZONE)}"
        yield "latest", f"{scale}:{_time_place(seconds_of(value) + 60 * FARTHEST_ZONE)}#"


def spans_of(values: ValueSet, known: Iterable[str] = ()) -> list[Span]:
    """The keys of the literals that are certainly in a set. Where patterns decide, only the `known` ones are listed.

    >>> spans_of(ValueSet.parse("integer[18,64]"))
    [('integer:P1218!', 'integer:P1265!')]
    """
    region = _certain(values.diagram)
    if values.questions(Ask.PATTERN):
        members = (value_of(term) for term in known if values.contains(term))
        region = region.combine(operator.or_, listing(value for value in members if value is not None))
    cuts: set[str] = set()
    for kind in dict.fromkeys(_KINDS.values()):
        families = [family for family in _KINDS if _KINDS[family] == kind]
        for cut in _cuts(region, families, _EXTENTS[f"{kind}:"]):
            cuts ^= {cut}
    for datatype in values.questions(Ask.DATATYPE):
        if values.contains(term_of(Literal("\0 any literal", datatype))):
            cuts ^= {f"~opaque:{datatype} ", f"~opaque:{datatype}!"}
    for term in values.questions(Ask.LITERAL):
        key = _opaque_key(term)
        if values.contains(term) and sum(cut <= key for cut in cuts) % 2 == 0:
            cuts ^= {key, key + _AFTER}
    ordered = sorted(cuts)
    return list(zip(ordered[::2], ordered[1::2], strict=True))


def _certain(values: Diagram) -> Region:
    """The known values that are in the set whatever the answers to its questions."""
    region = EVERYWHERE
    while isinstance(values.form, Fork):
        question, values, yes = values.form
        limit = _certain(yes)
        if question.ask is Ask.PATTERN:
            limit = limit.combine(operator.or_, EVERYWHERE.combine(without, whole(MATCHABLE)))
        region = region.combine(operator.and_, limit)
    return region.combine(operator.and_, values.form)


def _cuts(region: Region, families: list[Family], extent: Span) -> Iterator[str]:
    """The keys at which membership changes. One that comes twice is no change."""
    parts = {family: region.part(family) for family in families}
    if families[0] not in BY_LENGTH:
        for family, part in parts.items():
            yield from (_cut_key(family, cut, extent) for cut in part.cuts)
        return
    # The one value of length 0 is kept as an interval, but is no reason to ask for lengths.
    empty = Value(Family.TOKEN if len(families) > 1 else families[0], 0)
    ignored = {} if empty.shares_place else {empty.family: Part(((0, 0), (1, 0)))}
    plain = {f: Part(part.cuts).combine(without, ignored.get(f, NO_PART)) for f, part in parts.items()}
    is_whole = all(plain[f] == WHOLE[f].combine(without, ignored.get(f, NO_PART)) for f in families)
    exceptions = [value for part in parts.values() for value in part.exceptions]
    if is_whole or all(part == NO_PART for part in plain.values()):
        yield from extent if is_whole else ()
        exceptions += [empty] if ignored and region.has(empty) != is_whole else []
        keys = map(value_key, exceptions)
    else:
        for family, part in parts.items():
            yield from (f"~{NAMES[family]}" + (";" if n == inf else f":{_count(int(n))}") for n, _ in part.cuts)
        keys = map(_length_key, exceptions)
    for key in keys:
        yield from (key, key + _AFTER)


def _cut_key(family: Family, cut: Cut, extent: Span) -> str:
    if cut in EXTENT[family]:
        return extent[EXTENT[family].index(cut)]
    return value_key(Value(family, *cut)) + (_AFTER if cut[1] and family is not Family.ZONED_TIME else "")
