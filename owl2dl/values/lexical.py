"""From a literal to its value, and from a value to its one canonical literal."""

from __future__ import annotations

import base64
import re
from collections.abc import Callable
from functools import lru_cache, partial

from owl2dl.load.model.expressions import Literal
from owl2dl.signature import OWL, RDF, XSD
from owl2dl.values import durations, numbers, times
from owl2dl.values.patterns import NAME_REST, NAME_START
from owl2dl.values.space import DURATIONS, FLOATING, NUMBERS, Family, Value
from owl2dl.values.terms import LANGUAGE_STRING, STRING, parse_term, term_of

STRING_TYPES = {
    Family.LANGUAGE: "language",
    Family.NC_NAME: "NCName",
    Family.NAME: "Name",
    Family.NAME_TOKEN: "NMTOKEN",
    Family.TOKEN: "token",
    Family.NORMALISED: "normalizedString",
    Family.STRING: "string",
}
_DATATYPES = {
    Family.INTEGER: XSD + "integer",
    Family.DECIMAL: XSD + "decimal",
    Family.RATIONAL: OWL + "rational",
    Family.FLOAT: XSD + "float",
    Family.DOUBLE: XSD + "double",
    Family.BOOLEAN: XSD + "boolean",
    Family.TAGGED: LANGUAGE_STRING,
    Family.URI: XSD + "anyURI",
    Family.HEX: XSD + "hexBinary",
    Family.BASE64: XSD + "base64Binary",
    Family.XML: RDF + "XMLLiteral",
    **{family: XSD + calendar.name for family, calendar in times.CALENDAR_OF.items()},
    **dict.fromkeys(DURATIONS, XSD + "duration"),
}
_LANGUAGE = re.compile(r"[a-zA-Z]{1,8}(?:-[a-zA-Z0-9]{1,8})*")
_WHITE_SPACE = " \t\r\n"


@lru_cache(maxsize=1)
def _name_forms() -> tuple[re.Pattern[str], re.Pattern[str]]:
    start, rest = ("".join(f"{chr(a)}-{chr(b - 1)}" for a, b in ranges) for ranges in (NAME_START, NAME_REST))
    return re.compile(f"[{start}]"), re.compile(f"[{rest}]+")


def string(text: str) -> Value:
    """A string belongs to the family of the narrowest datatype that holds it."""
    name_start, name_token = _name_forms()
    if _LANGUAGE.fullmatch(text):
        family = Family.LANGUAGE
    elif name_token.fullmatch(text):
        family = Family.NAME_TOKEN if not name_start.match(text) else Family.NAME if ":" in text else Family.NC_NAME
    elif "\t" in text or "\n" in text or "\r" in text:
        family = Family.STRING
    else:
        family = Family.NORMALISED if "  " in text or text != text.strip(" ") else Family.TOKEN
    return Value(family, len(text), text=text)


def _read_string(widest: Family, lexical: str) -> Value:
    value = string(lexical)
    if value.family > widest:
        raise ValueError(lexical)
    return value


def _read_plain(lexical: str) -> Value:
    text, at, language = lexical.rpartition("@")
    if not at or (language and not _LANGUAGE.fullmatch(language)):
        raise ValueError(lexical)
    return Value(Family.TAGGED, len(text), text=text, language=language.lower()) if language else string(text)


def _read_boolean(lexical: str) -> Value:
    return Value(Family.BOOLEAN, ("false", "true", "0", "1").index(lexical) % 2)


def _read_stamp(lexical: str) -> Value:
    value = times.read_time(times.CALENDARS["dateTime"], lexical)
    if value.family is not Family.ZONED_TIME:
        raise ValueError(lexical)
    return value


def _read_hex(lexical: str) -> Value:
    octets = base64.b16decode(lexical, casefold=True)
    return Value(Family.HEX, len(octets), text=octets.hex())


def _read_base64(lexical: str) -> Value:
    packed = re.sub(f"[{_WHITE_SPACE}]", "", lexical)
    octets = base64.b64decode(packed, validate=True)
    if base64.b64encode(octets).decode() != packed:
        raise ValueError(lexical)
    return Value(Family.BASE64, len(octets), text=octets.hex())


def _read_xml(lexical: str) -> Value:
    from xml.etree.ElementTree import ParseError, canonicalize

    # Inside an element there can be no DTD, and so no entity to expand or fetch.
    try:
        return Value(Family.XML, 0, text=canonicalize(f"<x>{lexical}</x>", with_comments=True)[3:-4])
    except ParseError:
        raise ValueError(lexical) from None


_Reader = Callable[[str], Value]
_VERBATIM: dict[str, _Reader] = {
    **{XSD + name: partial(_read_string, family) for family, name in STRING_TYPES.items()},
    RDF + "PlainLiteral": _read_plain,
    RDF + "XMLLiteral": _read_xml,
    XSD + "anyURI": lambda lexical: Value(Family.URI, len(lexical), text=lexical),
}
_TRIMMED: dict[str, _Reader] = {
    **{XSD + name: partial(numbers.read_integer, name) for name in numbers.INTEGER_TYPES},
    XSD + "decimal": numbers.read_decimal,
    OWL + "rational": numbers.read_rational,
    XSD + "float": partial(numbers.read_floating, Family.FLOAT),
    XSD + "double": partial(numbers.read_floating, Family.DOUBLE),
    XSD + "boolean": _read_boolean,
    **{XSD + name: partial(times.read_time, calendar) for name, calendar in times.CALENDARS.items()},
    XSD + "dateTimeStamp": _read_stamp,
    **{XSD + name: partial(durations.read_duration, name) for name in durations.DURATION_TYPES},
    XSD + "hexBinary": _read_hex,
    XSD + "base64Binary": _read_base64,
}


@lru_cache(maxsize=1 << 16)
def value_of(term: str) -> Value | None:
    """The value of a literal, or None if it is opaque: ill-formed, or of an unknown datatype."""
    try:
        literal = parse_term(term)
        if literal.language:
            return Value(Family.TAGGED, len(literal.lexical), text=literal.lexical, language=literal.language)
        if literal.datatype in _TRIMMED:
            return _TRIMMED[literal.datatype](literal.lexical.strip(_WHITE_SPACE))
        return _VERBATIM[literal.datatype](literal.lexical) if literal.datatype in _VERBATIM else None
    except ValueError:
        return None


def spell(value: Value) -> str:
    """The canonical lexical form."""
    family = value.family
    if family in NUMBERS:
        return numbers.spell_number(value)
    if family in FLOATING:
        return numbers.spell_floating(value)
    if family in times.CALENDAR_OF:
        return times.spell_time(value)
    if family in DURATIONS:
        return durations.spell_duration(value)
    if family is Family.BOOLEAN:
        return "true" if value.point else "false"
    if family is Family.BASE64:
        return base64.b64encode(bytes.fromhex(value.text)).decode()
    return value.text.upper() if family is Family.HEX else value.text


def term_for(value: Value) -> str:
    return term_of(Literal(spell(value), _DATATYPES.get(value.family, STRING), value.language))
