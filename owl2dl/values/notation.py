"""The one-line text of a value set, such as `decimal[0,5) - integer | {"none"}`.

The operators `|`, `&` and `-` bind alike, from left to right; `~` binds tighter.
"""

from __future__ import annotations

import operator
import re
from fractions import Fraction
from math import inf

from owl2dl.signature import XSD
from owl2dl.values import durations, numbers, regions, times
from owl2dl.values.diagrams import Ask, Diagram, Fork, combine
from owl2dl.values.lexical import STRING_TYPES, spell, term_for
from owl2dl.values.patterns import parse_pattern
from owl2dl.values.regions import EVERYWHERE, NOWHERE, Part, Region, without
from owl2dl.values.space import (
    BY_LENGTH,
    DURATIONS,
    EXTENT,
    FARTHEST_ZONE,
    FLOATING,
    NUMBERS,
    STEPS,
    STRINGS,
    Cut,
    Family,
    Value,
    cut_at,
    number,
)
from owl2dl.values.terms import QUOTED, quote, unescape

NAMES = {
    **dict(zip(NUMBERS, ("integer", "decimal", "rational", "real"), strict=True)),
    **STRING_TYPES,
    Family.FLOAT: "float",
    Family.DOUBLE: "double",
    Family.BOOLEAN: "boolean",
    Family.LOCAL_TIME: "localDateTime",
    Family.ZONED_TIME: "dateTimeStamp",
    Family.LOCAL_DATE: "localDate",
    Family.ZONED_DATE: "zonedDate",
    Family.LOCAL_CLOCK: "localTime",
    Family.ZONED_CLOCK: "zonedTime",
    Family.LOCAL_YEAR: "localYear",
    Family.ZONED_YEAR: "zonedYear",
    Family.LOCAL_YEAR_MONTH: "localYearMonth",
    Family.ZONED_YEAR_MONTH: "zonedYearMonth",
    Family.LOCAL_MONTH: "localMonth",
    Family.ZONED_MONTH: "zonedMonth",
    Family.LOCAL_MONTH_DAY: "localMonthDay",
    Family.ZONED_MONTH_DAY: "zonedMonthDay",
    Family.LOCAL_DAY: "localDay",
    Family.ZONED_DAY: "zonedDay",
    Family.MONTHS: "monthDuration",
    Family.SECONDS: "dayTimeDuration",
    Family.MONTHS_AND_SECONDS: "mixedDuration",
    Family.TAGGED: "PlainLiteral",
    Family.URI: "anyURI",
    Family.HEX: "hexBinary",
    Family.BASE64: "base64Binary",
    Family.XML: "XMLLiteral",
}
_CHAINS = (NUMBERS, (*STRINGS, Family.TAGGED))
_UNIONS: dict[str, tuple[Family, ...]] = {
    **{name: (calendar.local, calendar.zoned) for name, calendar in times.CALENDARS.items()},
    "duration": DURATIONS,
}
FAMILIES: dict[str, tuple[Family, ...]] = {
    name: next((chain[: chain.index(family) + 1] for chain in _CHAINS if family in chain), (family,))
    for family, name in NAMES.items()
} | _UNIONS
"""The families that make up each datatype."""
YEAR_MONTH_DURATIONS = regions.whole([Family.MONTHS]).combine(operator.or_, regions.listing([Value(Family.SECONDS, 0)]))

_ONCE_UNKNOWN = {
    **{XSD + name: regions.whole(FAMILIES[name]) for name in (*_UNIONS, "dayTimeDuration")},
    XSD + "yearMonthDuration": YEAR_MONTH_DURATIONS,
}
"""Files of format 1 may name these datatypes as they name unknown ones."""
_CONNECTIVES = {"|": operator.or_, "&": operator.and_, "-": without}
_QUESTIONS = {Ask.DATATYPE: "datatype", Ask.PATTERN: "pattern"}
_LITERAL = rf"{QUOTED}(?:@[^\s,}}]+|\^\^(?:xsd:\w+|<[^>]*>))?|[-+.\w/]+"
_INTERVAL = r"([\[(]) *([^\s,]+) *, *([^\s\])]+) *([\])])"


def write_set(values: Diagram) -> str:
    # A chain of forks that each say only "yes, all of it" is a union, and its opposite a difference.
    steps: list[tuple[str, str, Diagram]] = []
    while isinstance(values.form, Fork):
        (ask, about), values, yes = values.form
        listed = [about]
        while (
            isinstance(values.form, Fork) and ask is values.form.question.ask is Ask.LITERAL and values.form.yes == yes
        ):
            listed.append(values.form.question.about)
            values = values.form.no
        test = f"{{{', '.join(map(_short, listed))}}}" if ask is Ask.LITERAL else f"{_QUESTIONS[ask]} {quote(about)}"
        steps.append((test, "" if yes in (Diagram.ALL, Diagram.EMPTY) else f"({write_set(yes)})", yes))
    words = [] if values.form == NOWHERE and steps else [_write_region(values.form)]
    for test, inner, yes in reversed(steps):
        if words and yes != Diagram.ALL:
            words.append(f"- {test}")
        if yes != Diagram.EMPTY:
            case = f"{test} & {inner}" if inner else test
            words.append(case if not words else f"| ({case})" if inner else f"| {case}")
    return " ".join(words)


def _short(term: str) -> str:
    if match := re.fullmatch(rf'(.*")\^\^<{re.escape(XSD)}(\w+)>', term, re.DOTALL):
        return f"{match[1]}^^xsd:{match[2]}"
    return term


def _write_values(values: list[Value]) -> str:
    bare = (*NUMBERS, Family.BOOLEAN)
    return "{" + ", ".join(spell(v) if v.family in bare else _short(term_for(v)) for v in sorted(values)) + "}"


def _write_region(region: Region) -> str:
    if region in (NOWHERE, EVERYWHERE):
        return "none" if region == NOWHERE else "literal"
    if region.whole >> Family.OTHER & 1:
        rest = _write_region(EVERYWHERE.combine(without, region))
        return f"~({rest})" if " " in rest else f"~{rest}"
    words: list[str] = []
    singles: dict[str, list[Value]] = {"|": [], "-": []}
    written = NOWHERE
    for name, families in _UNIONS.items():
        if all(region.whole >> family & 1 for family in families):
            words += "|", name
            written = written.combine(operator.or_, regions.whole(families))
    # A datatype brings its narrower ones with it, so those are put right afterwards.
    for family in sorted(NAMES, reverse=True):
        wanted, present = Part(region.part(family).cuts), written.part(family)
        for sign, change in (("|", wanted.combine(without, present)), ("-", present.combine(without, wanted))):
            for low, high in change.intervals():
                value = Value(family, *low)
                if not value.shares_place and value.next_place == high and low[0] != -inf:
                    singles[sign].append(value)
                else:
                    text = NAMES[family] + _write_interval(region, sign == "|", family, low, high)
                    words += sign, text
                    written = written.combine(_CONNECTIVES[sign], _Reader(text).datatype())
        for value in region.part(family).exceptions:
            singles["|" if region.has(value) else "-"].append(value)
    for sign, values in singles.items():
        if values:
            words += sign, _write_values(values)
    return " ".join(words[1:])


def _write_interval(region: Region, adding: bool, family: Family, low: Cut, high: Cut) -> str:
    if family in STRINGS and low[0] <= 1 and region.has(Value(Family.TOKEN, 0)) == adding:
        low = (0, 0)
    elif family in STRINGS and low[0] == 1:
        return f" length[1,{'inf)' if high[0] == inf else f'{high[0] - 1}]'}"
    if low <= EXTENT[family][0] and high == EXTENT[family][1]:
        return ""
    (first, has_first), (last, has_last) = _write_end(family, low, False), _write_end(family, high, True)
    if family in NUMBERS[1:]:
        # An end that belongs to a narrower family is best written as that family needs it.
        has_first, has_last = (
            region.has(number(point)) == adding
            if not isinstance(point, float) and number(point).family < family
            else closed
            for (point, _), closed in ((low, has_first), (high, has_last))
        )
    ends = f"{'[' if has_first else '('}{first},{last}{']' if has_last else ')'}"
    return f" length{ends}" if family in BY_LENGTH else ends


def _write_end(family: Family, cut: Cut, is_upper: bool) -> tuple[str, bool]:
    """The text of one end of an interval, and whether the interval includes it."""
    point, step = cut
    if isinstance(point, float):
        return str(point), False
    if family in times.CALENDAR_OF and cut == EXTENT[family][is_upper]:
        return "inf" if is_upper else "-inf", False
    if family not in STEPS:
        value = Value(family, point - is_upper)
        return str(value.point) if family in BY_LENGTH else spell(value), True
    if family is not Family.ZONED_TIME:
        return spell(number(point) if family in NUMBERS else Value(family, point)), bool(step) == is_upper
    if step in (0, STEPS[family]):
        return spell(Value(family, point, FARTHEST_ZONE)), bool(step) == is_upper
    # Z stands for an instant in every zone, and an offset for the instant in that zone alone.
    return spell(Value(family, point, step)).replace("Z", "+00:00"), not is_upper


def _read_end(family: Family, text: str, after: bool) -> Cut:
    if text in ("inf", "-inf"):
        return float(text), 0
    if family in BY_LENGTH or family in NUMBERS:
        return cut_at(family, _read_number(text).point, after=after)
    if family in FLOATING:
        value = numbers.read_floating(family, text)
    elif family in times.CALENDAR_OF:
        value = times.read_time(times.CALENDAR_OF[family], text)
    else:
        value = durations.read_duration("duration", text)
    if value.family is not family:
        raise ValueError(f"{text} is no {NAMES[family]}")
    if text.endswith("Z"):
        return cut_at(family, value.point, after=after)
    return value.next_place if after else value.place


def _read_number(text: str) -> Value:
    if not re.fullmatch(r"[-+]?[0-9]+(\.[0-9]+|/[1-9][0-9]*)?", text):
        raise ValueError(f"{text} is not a number")
    return number(Fraction(text))


def parse_set(text: str) -> Diagram:
    reader = _Reader(text)
    try:
        result = reader.expression()
    except RecursionError:
        raise ValueError("the set of values is nested too deeply") from None
    reader.expect(r"\Z", "|, & or -")
    return result


class _Reader:
    def __init__(self, text: str) -> None:
        self.text = text
        self.position = 0

    def take(self, form: str) -> re.Match[str] | None:
        match = re.compile(rf" *(?:{form})", re.DOTALL).match(self.text, self.position)
        if match:
            self.position = match.end()
        return match

    def expect(self, form: str, what: str) -> re.Match[str]:
        match = self.take(form)
        if not match:
            raise ValueError(f"expected {what} at character {self.position + 1} of the set of values")
        return match

    def expression(self) -> Diagram:
        result = self.operand()
        while sign := self.take(r"([|&-])"):
            result = combine(_CONNECTIVES[sign[1]], result, self.operand())
        return result

    def operand(self) -> Diagram:
        if self.take("~"):
            return combine(without, Diagram.ALL, self.operand())
        if self.take(r"\("):
            inner = self.expression()
            self.expect(r"\)", ")")
            return inner
        if self.take(r"\{"):
            terms = [self.literal()]
            while self.take(","):
                terms.append(self.literal())
            self.expect(r"\}", "}")
            return Diagram.of(terms)
        if word := self.take(r"(literal|none)\b"):
            return Diagram.ALL if word[1] == "literal" else Diagram.EMPTY
        if question := self.take(rf"(datatype|pattern) *({QUOTED})"):
            about = unescape(question[2][1:-1])
            if question[1] == "pattern":
                parse_pattern(about)
            elif about in _ONCE_UNKNOWN:
                return Diagram(_ONCE_UNKNOWN[about])
            return Diagram.answering(Ask.PATTERN if question[1] == "pattern" else Ask.DATATYPE, about)
        return Diagram(self.datatype())

    def literal(self) -> str:
        text = self.expect(f"({_LITERAL})", "a literal")[1]
        if text in ("true", "false"):
            return f'"{text}"^^<{XSD}boolean>'
        return re.sub(r'"\^\^xsd:(\w+)\Z', rf'"^^<{XSD}\1>', text) if text[0] == '"' else term_for(_read_number(text))

    def datatype(self) -> Region:
        families = FAMILIES[self.expect(rf"({'|'.join(FAMILIES)})\b", "a datatype")[1]]
        ends = self.take(("length" if families[0] in BY_LENGTH else "") + _INTERVAL)
        if not ends:
            return regions.whole(families)
        return regions.between(
            (family, _read_end(family, ends[2], ends[1] == "("), _read_end(family, ends[3], ends[4] == "]"))
            for family in families
        )
