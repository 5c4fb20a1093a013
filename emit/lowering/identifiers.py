"""Identifiers for predicates that every target accepts, and that a person can read."""

from __future__ import annotations

import re
import unicodedata

from owl2dl.emit.lowering.plain import own_name
from owl2dl.normalise.notation.spelling import SERIAL_NUMBER, Abbreviations
from owl2dl.notes import Notes
from owl2dl.signature import Kind, Predicate

# A fixed start keeps a name clear of reserved words, macros and the emitters' own relations.
_STARTS = {
    Kind.CLASS: "c",
    Kind.OBJECT_PROPERTY: "p",
    Kind.DATA_PROPERTY: "d",
    Kind.RELATION: "r",
    Kind.INVENTED: "aux",
    Kind.COMPUTED: "swrlb",
}
_LONGEST = 80
_SEGMENT = re.compile(r"[^/#:]+")
_WORD = re.compile("[A-Za-z0-9]+")
_FIELD = "owl2dl{"


def slot_field(number: int, slot: Predicate) -> Predicate:
    """A predicate whose identifier is a field of `str.format`."""
    return slot._replace(name=f"{_FIELD}{number}}}")


def is_field(predicate: Predicate) -> bool:
    return predicate.name.startswith(_FIELD)


class Identifiers:
    """Names that differ even where case does not count, as in some file systems.

    >>> names = Identifiers(Notes(prefixes={"obo": "urn:obo:"}, labels={"urn:obo:PO_09046": "flower"}))
    >>> names(Predicate("urn:obo:PO_09046", 1, Kind.CLASS)), names(Predicate("urn:obo:is-in", 2, Kind.OBJECT_PROPERTY))
    ('c_obo_PO_09046_flower', 'p_obo_is_in')
    """

    def __init__(self, notes: Notes) -> None:
        self._labels = notes.labels
        self._abbreviations = Abbreviations(notes.prefixes, local_form="[^/#]+")
        self._names: dict[Predicate, str] = {}
        self._taken: dict[str, int] = {}

    def __call__(self, predicate: Predicate) -> str:
        name = self._names.get(predicate)
        if name is None:
            if is_field(predicate):
                return predicate.name.removeprefix("owl2dl")
            name = base = own_name(predicate) or self._base(predicate)
            while name.lower() in self._taken:
                self._taken[base.lower()] += 1
                name = f"{base}_{self._taken[base.lower()]}"
            self._taken[name.lower()] = 1
            self._names[predicate] = name
        return name

    def _base(self, predicate: Predicate) -> str:
        words = [predicate.name]
        if predicate.in_data:
            words = list(self._abbreviations.split(predicate.name) or _SEGMENT.findall(predicate.name)[-1:])
            if words and SERIAL_NUMBER.search(words[-1]):
                words.append(self._labels.get(predicate.name, ""))
        plain = " ".join(words)
        if not plain.isascii():
            plain = unicodedata.normalize("NFKD", plain).encode("ascii", "ignore").decode()
        return "_".join([_STARTS[predicate.kind], *_WORD.findall(plain)])[:_LONGEST]
