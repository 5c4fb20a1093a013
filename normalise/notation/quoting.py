"""Source axioms as a comment quotes them."""

from __future__ import annotations

import re
from functools import cache

from owl2dl.normalise.notation.spelling import SERIAL_NUMBER, STANDARD_PREFIXES, one_line
from owl2dl.notes import Notes

_LONGEST_AXIOM = 400
_LONGEST_LABEL = 80
_NAME = re.compile(r'"(?:[^"\\]|\\.)*"|<[^<>\s]*>|[^\s()<>"^]*:[^\s()]+')
"""Strings are matched so that no name is looked for inside one."""


class Quoter:
    """
    >>> notes = Notes(axioms=("SubClassOf(o:PO_046 o:Organ)",), prefixes={"o": "urn:"}, labels={"urn:PO_046": "flower"})
    >>> Quoter(notes).axiom(0)
    "SubClassOf(o:PO_046 'flower' o:Organ)"
    """

    def __init__(self, notes: Notes) -> None:
        self._notes = notes
        self._prefixes = {**STANDARD_PREFIXES, **notes.prefixes}
        self._labelled = cache(self._with_label)

    def axiom(self, number: int) -> str:
        """On one line, with the label after each name that is a serial number."""
        axiom = self._notes.axioms[number]
        text = axiom[:_LONGEST_AXIOM]
        if self._notes.labels:
            text = _NAME.sub(lambda match: self._labelled(match[0]), text)
        return one_line(text + " ..." if len(axiom) > _LONGEST_AXIOM else text)

    def _with_label(self, name: str) -> str:
        prefix, _, local = name.partition(":")
        iri = name[1:-1] if name[0] == "<" else self._prefixes.get(prefix, "") + local
        label = self._notes.labels.get(iri)
        if label and name[0] != '"' and SERIAL_NUMBER.search(re.split("[/#]", iri)[-1]):
            return f"{name} '{label[:_LONGEST_LABEL]}'"
        return name
