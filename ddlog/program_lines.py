"""The bulk path of the parser of programs: a line with one plain rule is read without tokens."""

from __future__ import annotations

import re

from owl2dl.ddlog.program import Rule
from owl2dl.normalise.notation.document import Document
from owl2dl.notes import Sources
from owl2dl.skolem.clauses import Atom, Term

_VARIABLES = re.compile(r"\?\w+(?:, \?\w+)*")


class PlainLines:
    """Reads safe rules as the writer spells them, with one head, no negation and only variables as terms."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._terms: dict[str, tuple[Term, ...]] = {}

    def rule(self, text: str, sources: Sources) -> Rule | None:
        """For the text before the sources and the full stop. None leaves the line to the full parser."""
        head, _, body = text.partition(") :- ")
        if not body.endswith(")"):
            return None
        atoms = []
        for piece in (head, *body[:-1].split("), ")):
            name, _, variables = piece.rpartition("(")
            terms = self._terms.get(variables) or self._new_terms(variables)
            predicate = terms and self._document.plain_predicate(name, len(terms))
            if not predicate:
                return None
            atoms.append(Atom(predicate, terms))
        first, *rest = atoms
        if first.terms != rest[0].terms and not {term for atom in rest for term in atom.terms}.issuperset(first.terms):
            return None
        return Rule((first,), tuple(rest), sources)

    def _new_terms(self, variables: str) -> tuple[Term, ...]:
        if not _VARIABLES.fullmatch(variables):
            return ()
        terms = self._terms[variables] = tuple(variables.split(", "))
        return terms
