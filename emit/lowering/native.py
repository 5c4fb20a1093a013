"""Rules that work out the keys of common literals inside the target, so that most data needs no conversion.

They give a literal the keys that `keys.describe` gives it, or only some of those, and never any other.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from owl2dl.ddlog.program import Rule
from owl2dl.emit.lowering.keys import COMPLEMENT, number_place
from owl2dl.emit.lowering.plain import Section, fact, own_rules, text
from owl2dl.signature import XSD
from owl2dl.values.numbers import INTEGER_TYPES

COMMON_LITERALS = (
    "strings without escapes, booleans, integers, decimals, short floats and doubles without an exponent, "
    "dates, years, months of a year and whole times of day without a zone, and whole seconds in UTC or without a zone"
)

PARTS = """
$lexical(?l, ?t) :- $literal(?l), $lexical_of(?l, ?t).
$typed(?l, ?d) :- $literal(?l), $datatype_of(?l, ?d).
$language(?l, ?g) :- $literal(?l), $language_of(?l, ?g).
"""
"""For targets whose terms are RDF terms. Another must fill these three relations in its own way."""

_RULES = f"""
$brief(?l, ?d, ?t) :- $lexical(?l, ?t), $typed(?l, ?d), $is_short(?t).
$value(?l, ?k) :- $lexical(?l, ?t), $typed(?l, "{XSD}string"), $join("string:", ?t, ?k).
$value(?l, ?k) :- $lexical(?l, ?t), $typed(?l, "{XSD}anyURI"), $join("anyURI:", ?t, ?k).
$value(?l, ?k) :- $lexical(?l, ?t), $language(?l, ?g), $matches(?g, "^[-a-z0-9]+$"),
    $join("PlainLiteral:", ?g, " ", ?t, ?k).
$key(?l, ?k) :- $lexical(?l, ?t), $typed(?l, ?d), $unknown(?d), $join("~opaque:", ?d, " ", ?t, ?k).
$key(?l, ?k) :- $brief(?l, "{XSD}string", ?t), $string_form(?a, ?r, ?q), $matches(?t, ?r), $mismatches(?t, ?q),
    $length(?t, ?n), $length(?n, ?m), $join(?a, ?m, ?n, ":", ?t, ?k).
$value(?l, ?k) :- $brief(?l, "{XSD}boolean", ?t), $truth(?t, ?k).
$value(?l, ?k) :- $brief(?l, ?d, ?t), $time_form(?d, ?r, ?a, ?b), $matches(?t, ?r), $join(?a, ?t, ?b, ?k).
$instant(?l, ?u) :- $brief(?l, ?d, ?t), $instant_form(?d, ?r), $matches(?t, ?r), $without_last(?t, ?u).
$value(?l, ?k) :- $instant(?l, ?u), $join("dateTimeStamp:1", ?u, "!0840", ?k).
$key(?l, ?k) :- $instant(?l, ?u), $join("~instant:1", ?u, "!", ?k).

$numeral(?l, ?t) :- $brief(?l, ?d, ?t), $numeral_form(?d, ?r), $matches(?t, ?r).
$digits(?l, "P", ?t) :- $numeral(?l, ?t), $matches(?t, "^[0-9.]+$").
$digits(?l, "P", ?u) :- $numeral(?l, ?t), $matches(?t, "^[+].*$"), $without_first(?t, ?u).
$digits(?l, "N", ?u) :- $numeral(?l, ?t), $matches(?t, "^-.*[1-9].*$"), $without_first(?t, ?u).
$digits(?l, ?s, ?u) :- $digits(?l, ?s, ?t), $matches(?t, "^0.*$"), $without_first(?t, ?u).
$digits(?l, ?s, ?u) :- $digits(?l, ?s, ?t), $matches(?t, "^.*[.](.*0)?$"), $without_last(?t, ?u).
$units(?l, ?s, ?t, ?t) :- $digits(?l, ?s, ?t), $matches(?t, "^([1-9][0-9]*)?([.][0-9]*[1-9])?$").
$units(?l, ?s, ?t, ?v) :- $units(?l, ?s, ?t, ?u), $matches(?u, "^.*[.].*$"), $without_last(?u, ?v).
$magnitude(?l, ?s, ?k) :- $units(?l, ?s, ?t, ?u), $matches(?u, "^[0-9]*$"),
    $length(?u, ?n), $length(?n, ?m), $join(?m, ?n, ?t, ?k).
$place(?l, ?p) :- $magnitude(?l, "P", ?m), $join("P", ?m, ?p).
$negating(?l, ?m, "N") :- $magnitude(?l, "N", ?m).
$digit(?l, ?c, ?u, ?p) :- $negating(?l, ?m, ?p), $unlike(?m, ""), $first(?m, ?c), $without_first(?m, ?u).
$negating(?l, ?u, ?q) :- $digit(?l, ?c, ?u, ?p), $complement(?c, ?o), $join(?p, ?o, ?q).
$place(?l, ?q) :- $negating(?l, "", ?p), $join(?p, "~", ?q).
$amount(?l, ?a, ?p) :- $place(?l, ?p), $typed(?l, ?d), $number_kind(?d, ?r, ?a, ?b, ?c),
    $matches(?p, ?r), $not_after(?b, ?p), $not_after(?p, ?c).
$value(?l, ?k) :- $amount(?l, ?a, ?p), $join(?a, ?p, "!", ?k).
$key(?l, ?k) :- $amount(?l, ?a, ?p), $join("~number:", ?p, "!", ?k).
"""

_DAY = "[0-9]{4}-((0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])|(0[13-9]|1[0-2])-(29|30)|(0[13578]|1[02])-31)"
_LEAP_DAY = "([0-9]{2}(0[48]|[2468][048]|[13579][26])|([02468][048]|[13579][26])00)-02-29"
_DATE = f"({_DAY}|{_LEAP_DAY})"
_CLOCK = "([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]"
_TIME = f"{_DATE}T{_CLOCK}"
_ASCII_STRINGS = {
    "language": "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*",
    "NCName": "[a-zA-Z_][-a-zA-Z0-9_.]*",
    "Name": "[a-zA-Z_:][-a-zA-Z0-9_.:]*",
    "NMTOKEN": "[-a-zA-Z0-9_.:]+",
    "token": "([!-~]+( [!-~]+)*)?",
    "normalizedString": "[ -~]*",
}
# Every decimal of 6 digits is the shortest spelling of its float, and every one of 15 that of its double.
_NUMERALS = {
    "decimal": "[+-]?([0-9]+([.][0-9]*)?|[.][0-9]+)",
    "float": "[+-]?[0-9]{1,4}([.][0-9]{0,2})?",
    "double": "[+-]?[0-9]{1,9}([.][0-9]{0,6})?",
} | dict.fromkeys(INTEGER_TYPES, "[+-]?[0-9]+")


def native_rules(unknown_datatypes: Iterable[str]) -> Section:
    rows = (*_tables(), *(("unknown", iri) for iri in unknown_datatypes))
    tables: list[Rule] = [fact(name, *map(text, cells)) for name, *cells in rows]
    return Section("The keys of common literals", own_rules(_RULES) + tables)


def _tables() -> Iterator[tuple[str, ...]]:
    for (name, form), narrower in zip(_ASCII_STRINGS.items(), ["a^", *_ASCII_STRINGS.values()], strict=False):
        yield "string_form", f"~{name}:", f"^{form}$", f"^{narrower}$"
    for number, spellings in enumerate((("false", "0"), ("true", "1"))):
        yield from (("truth", spelling, f"boolean:{number_place(number)}!") for spelling in spellings)
    yield "time_form", XSD + "date", f"^{_DATE}$", "localDate:1", "T00:00:00!"
    yield "time_form", XSD + "dateTime", f"^{_TIME}$", "localDateTime:1", "!"
    yield "time_form", XSD + "time", f"^{_CLOCK}$", "~~localTime:11972-01-01T", "!"
    yield "time_form", XSD + "gYear", "^[0-9]{4}$", "~~localYear:1", "-01-01T00:00:00!"
    yield "time_form", XSD + "gYearMonth", "^[0-9]{4}-(0[1-9]|1[0-2])$", "~~localYearMonth:1", "-01T00:00:00!"
    yield from (("instant_form", XSD + name, f"^{_TIME}Z$") for name in ("dateTime", "dateTimeStamp"))
    yield from (("numeral_form", XSD + name, f"^{form}$") for name, form in _NUMERALS.items())
    yield from (("complement", digit, opposite) for digit, opposite in COMPLEMENT.items())
    for name, (least, greatest) in INTEGER_TYPES.items():
        yield "number_kind", XSD + name, "^.*$", "integer:", number_place(least), number_place(greatest)
    yield "number_kind", XSD + "decimal", "^[^.]*$", "integer:", "M", "Q"
    yield "number_kind", XSD + "decimal", "^.*[.].*$", "decimal:", "M", "Q"
    yield from (("number_kind", XSD + name, "^.*$", f"{name}:", "M", "Q") for name in ("float", "double"))
