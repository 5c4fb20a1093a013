"""Small pieces of English for messages and pages."""

from __future__ import annotations

from collections.abc import Sequence


def counted(number: int, noun: str) -> str:
    """
    >>> counted(1, "axiom"), counted(1200, "axiom")
    ('1 axiom', '1,200 axioms')
    """
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(names: Sequence[str], most: int = 5) -> str:
    """
    >>> listed("a"), listed("abc"), listed("abcde", most=2)
    ('a', 'a, b and c', 'a, b and 3 more')
    """
    *first, last = names if len(names) <= most + 1 else [*names[:most], f"{len(names) - most:,} more"]
    return f"{', '.join(first)} and {last}" if first else last


def shortened(text: str, longest: int) -> str:
    """
    >>> shortened("SubClassOf", 6), shortened("Sub", 6)
    ('SubCl…', 'Sub')
    """
    return text if len(text) <= longest else text[: longest - 1] + "…"
