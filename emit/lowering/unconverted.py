"""The part of the check for literals that the `native` rules read only in part, on data that was not converted.

A literal that they cannot read at all passes no test, which the program's own check notices.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from owl2dl.ddlog.program import Rule
from owl2dl.emit.lowering.plain import NAMESPACE, fact, own_name, own_rules, text
from owl2dl.signature import NOTHING, SAME, Predicate

_LENGTH_KEY = re.compile("'~(?!opaque)[A-Za-z]")
_KINDS = {
    "has_a_length": ("string:", "PlainLiteral:", "anyURI:"),
    "has_no_zone": ("local", "~~local"),
    "has_a_zone": ("dateTimeStamp:", "zoned", "~~zoned"),
    "has_months_and_days": ("~~mixedDuration:",),
}
"""How the keys of such values start."""

_COMMON = f"""
$described(?l) :- $literal(?l), $triple(?d, <{NAMESPACE}literal>, ?l).
$unconverted(?l) :- $compared(?p), $triple(?s, ?p, ?l), $literal(?l), not $described(?l).
$of_kind(?l, ?n) :- $value(?l, ?k), $kind(?n, ?a, ?b), $not_after(?a, ?k), $before(?k, ?b).
$unsure(?p) :- $half_read(?l), $result(?p).
"""
_LENGTHS = """
$measured(?l) :- $key(?l, ?k), $not_after("~", ?k).
$half_read(?l) :- $unconverted(?l), $of_kind(?l, "has_a_length"), not $measured(?l).
"""
_ORDER = """
$zone_met() :- $of_kind(?l, "has_a_zone").
$half_read(?l) :- $unconverted(?l), $of_kind(?l, "has_no_zone"), $zone_met().
$half_read(?l) :- $of_kind(?l, "has_months_and_days").
"""


def unconverted_rules(rules: Iterable[Rule], shown: Sequence[Predicate]) -> list[Rule]:
    """All is unsure once the plain rules need a length, or an order across zones, that only conversion gives.

    Even conversion orders a duration of months and days only in part.
    """
    sources: dict[str, None] = {}
    for rule in rules:
        for predicate, terms in rule.head:
            if own_name(predicate) == "span" and any(map(_LENGTH_KEY.match, terms[1:])):
                sources[_LENGTHS] = None
        if any(own_name(predicate) == "earliest" for predicate, _ in rule.body):
            sources[_ORDER] = None
    if not sources:
        return []
    kinds = [fact("kind", text(name), text(start), text(_after(start))) for name in _KINDS for start in _KINDS[name]]
    results = [fact("result", f"<{predicate.name}>") for predicate in (*shown, SAME, NOTHING)]
    return own_rules(_COMMON + "".join(sources)) + kinds + results


def _after(start: str) -> str:
    """The first text after all that start so."""
    return start[:-1] + chr(ord(start[-1]) + 1)
