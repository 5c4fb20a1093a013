"""A report's guarantee in a few plain sentences, for the summary, `check` and its page."""

from __future__ import annotations

from collections.abc import Iterator

from owl2dl.lookup import display_name
from owl2dl.phrases import counted, listed
from owl2dl.report import Contents

MOST_CONDITIONS = 3


def amount(count: int, total: int, noun: str = "classes and properties") -> str:
    """
    >>> amount(3, 1400), amount(14, 14)
    ('3 of 1,400 classes and properties', 'all 14 classes and properties')
    """
    return f"all {total:,} {noun}" if count == total else f"{count:,} of {total:,} {noun}"


def verdict(contents: Contents) -> list[str]:
    """The first sentence is the headline."""
    details = contents.details
    if contents.guarantee.exact:
        return [f"Exact for {amount(contents.total, contents.total, _noun(contents))}."]
    if "target" in details or contents.check:
        return list(_on_all_data(contents))
    if details.get("unsure") == []:
        on_all_data = f"On all data they are exact for {amount(contents.exact, contents.total)}."
        return ["Complete on this data: the rules proved that no fact is missing.", on_all_data]
    return list(_on_this_input(contents))


def conditions(contents: Contents) -> list[str]:
    """Each completes the words "unless the data"."""
    return list(dict.fromkeys(cause.text for cause in contents.check.conditions)) if contents.check else []


def _on_all_data(contents: Contents) -> Iterator[str]:
    total, exact, more = contents.total, contents.exact, len(contents.conditional)
    if more and not exact:
        yield f"Exact for {amount(more, total)}, unless the data {_any_of(conditions(contents))}."
        yield "None is exact on all data."
    else:
        yield f"Exact for {amount(exact, total)} on all data."
        if more:
            yield f"{more:,} more {'is' if more == 1 else 'are'} exact unless the data {_any_of(conditions(contents))}."
    if contents.check is None:
        missed = "some facts" if exact < total else "an inconsistency"
        if exact < total and not contents.guarantee.finds_every_clash:
            missed = "some facts, or an inconsistency"
        yield f"The rules never derive a wrong fact, but they may miss {missed}."
    else:
        yield "No fact is ever wrong, and each run lists in `unsure` whatever may lack facts on its data."


def _on_this_input(contents: Contents) -> Iterator[str]:
    rest = "; the rest are sound" if contents.exact < contents.total else ""
    yield f"Exact for {amount(contents.exact, contents.total, _noun(contents))}{rest}."
    if unsure := contents.details.get("unsure"):
        names = [display_name(iri, contents.notes) for iri in unsure[: MOST_CONDITIONS + 1]]
        yield f"Unsure on this data: {listed([*names, *unsure[len(names) :]], MOST_CONDITIONS)}."
    if not contents.guarantee.finds_every_clash:
        yield "An inconsistency may go unnoticed."


def _noun(contents: Contents) -> str:
    is_hierarchy = "unsatisfiable" in contents.details and "logic" not in contents.details
    has_only_classes = all(predicate.arity == 1 for predicate in contents.notes.signature)
    return "classes" if is_hierarchy and has_only_classes else "classes and properties"


def _any_of(deeds: list[str]) -> str:
    """
    >>> _any_of(["sings"]), _any_of(["sings", "hums"]), _any_of(["sings", "hums", "taps", "claps"])
    ('sings', 'sings, or hums', 'sings, hums, or does one of 2 other things')
    """
    if len(deeds) > MOST_CONDITIONS:
        shown = MOST_CONDITIONS - 1
        deeds = [*deeds[:shown], f"does one of {counted(len(deeds) - shown, 'other thing')}"]
    *first, last = deeds or ["sets off the check"]
    return f"{', '.join(first)}, or {last}" if first else last
