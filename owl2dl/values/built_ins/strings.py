"""Strings, by code point. A language tag is passed over, and no result has one."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING

from owl2dl.values.built_ins.arithmetic import NUMBER, exact, round_half_up
from owl2dl.values.built_ins.definition import BuiltIn, GiveUpError
from owl2dl.values.lexical import spell, string
from owl2dl.values.sizes import MATCHABLE
from owl2dl.values.space import Family, Value, number

if TYPE_CHECKING:
    import pyoxigraph

TEXT = MATCHABLE
_SPELLED_ONE_WAY = (Family.INTEGER, Family.DECIMAL, Family.BOOLEAN, Family.LOCAL_DATE, Family.LOCAL_TIME)
_LONGEST = 100_000
_CLASSES = {r"\w": r"[^\p{P}\p{Z}\p{C}]", r"\W": r"[\p{P}\p{Z}\p{C}]", r"\s": r"[ \t\n\r]", r"\S": r"[^ \t\n\r]"}
"""XPath's, where the matcher means something else."""
_OTHER_DIALECT = re.compile(r"\\[iIcC1-9]|\\[pP]\{Is|-\[|&&|~~|--|\[\[")


def _result(text: str) -> Value:
    if len(text) > _LONGEST:
        raise GiveUpError("a string grew too long")
    return string(text)


def _function(apply: Callable[..., str], inputs: int) -> BuiltIn:
    return BuiltIn(lambda *values: _result(apply(*(value.text for value in values))), (TEXT,) * inputs)


def _condition(apply: Callable[[str, str], bool]) -> BuiltIn:
    return BuiltIn(lambda first, second: apply(first.text, second.text), (TEXT, TEXT), is_condition=True)


def _concatenate(*values: Value) -> Value:
    if any(value.family not in TEXT and value.family not in _SPELLED_ONE_WAY for value in values):
        raise GiveUpError("a value has no one spelling as a string")
    return _result("".join(map(spell, values)))


def _substring(text: Value, start: Value, length: Value | None = None) -> Value:
    """The first character is number 1."""
    try:
        first = round_half_up(exact(start)) - 1
        end = first + round_half_up(exact(length)) if length else len(text.text)
    except (ValueError, OverflowError):
        raise GiveUpError("a position in a string is not a finite number") from None
    return string(text.text[max(first, 0) : max(end, 0)])


def _translate(text: str, old: str, new: str) -> str:
    return "".join(new[old.index(letter) : old.index(letter) + 1] if letter in old else letter for letter in text)


def _before(text: str, part: str) -> str:
    return text[: text.index(part)] if part in text else ""


def _after(text: str, part: str) -> str:
    return text[text.index(part) + len(part) :] if part in text else ""


@cache
def _matcher() -> pyoxigraph.Store:
    import pyoxigraph

    return pyoxigraph.Store()


def _by_sparql(function: str, text: str, pattern: str, *others: str) -> str:
    """SPARQL's REGEX and REPLACE are XPath's, and pyoxigraph matches in linear time, which `re` does not."""
    import pyoxigraph

    if _OTHER_DIALECT.search(pattern.replace("\\\\", "").replace("\\-", "")):
        raise GiveUpError(f"the pattern {pattern} is not understood")
    is_dot_all = "s" in others[-1]

    def translated(match: re.Match[str]) -> str:
        if match[0] == ".":
            return "." if is_dot_all else r"[^\n\r]"
        return re.sub(r"\\.", lambda escape: _CLASSES.get(escape[0], escape[0]), match[0])

    own = re.sub(r"\\.|\[(?:\\.|[^\]\\])*\]|\.", translated, pattern, flags=re.DOTALL)
    arguments = ", ".join(str(pyoxigraph.Literal(argument)) for argument in (text, own, *others))
    solutions = _matcher().query(f"SELECT ({function}({arguments}) AS ?result) {{}}")
    assert isinstance(solutions, pyoxigraph.QuerySolutions)
    if (result := next(solutions)["result"]) is None:
        raise GiveUpError(f"the pattern {pattern} is not understood")
    return str(result.value)


def _matches(text: Value, pattern: Value, flags: Value | None = None) -> bool:
    return _by_sparql("REGEX", text.text, pattern.text, flags.text if flags else "") == "true"


def _replaced(text: Value, pattern: Value, replacement: str, flags: Value | None) -> str:
    if _matches(string(""), pattern, flags):
        raise ValueError("the pattern matches the empty string")
    return _by_sparql("REPLACE", text.text, pattern.text, replacement, flags.text if flags else "")


def _replace(text: Value, pattern: Value, replacement: Value, flags: Value | None = None) -> Value:
    if not re.fullmatch(r"(?:[^\\$]|\\[\\$]|\$[0-9])*", replacement.text):
        raise ValueError("the replacement is malformed")
    if re.search(r"\$[0-9]{2}", replacement.text):
        raise GiveUpError("a replacement names a group of two digits")
    escapes = {"\\\\": "\\", "\\$": "$$"}
    own = re.sub(r"\\.|\$([0-9])", lambda match: escapes.get(match[0], f"${{{match[1]}}}"), replacement.text)
    return _result(_replaced(text, pattern, own, flags))


def _tokenize(text: Value, pattern: Value, flags: Value | None = None) -> list[Value]:
    if "\0" in text.text:
        raise GiveUpError("a string holds the character 0")
    return [string(token) for token in _replaced(text, pattern, "\0", flags).split("\0")] if text.text else []


STRINGS = {
    "stringConcat": BuiltIn(_concatenate, (tuple(Family),), repeats=True),
    "substring": BuiltIn(_substring, (TEXT, NUMBER, NUMBER), optional=1),
    "stringLength": BuiltIn(lambda text: number(len(text.text)), (TEXT,)),
    "normalizeSpace": _function(lambda text: re.sub("[ \t\n\r]+", " ", text).strip(" "), 1),
    "upperCase": _function(str.upper, 1),
    "lowerCase": _function(str.lower, 1),
    "translate": _function(_translate, 3),
    "substringBefore": _function(_before, 2),
    "substringAfter": _function(_after, 2),
    "replace": BuiltIn(_replace, (TEXT,) * 4, optional=1),
    "tokenize": BuiltIn(_tokenize, (TEXT,) * 3, optional=1),
    "stringEqualIgnoreCase": _condition(lambda first, second: first.casefold() == second.casefold()),
    "contains": _condition(lambda text, part: part in text),
    "containsIgnoreCase": _condition(lambda text, part: part.casefold() in text.casefold()),
    "startsWith": _condition(str.startswith),
    "endsWith": _condition(str.endswith),
    "matches": BuiltIn(_matches, (TEXT,) * 3, optional=1, is_condition=True),
}
