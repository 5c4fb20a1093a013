"""The bulk path of the parser of programs: a line with one plain rule is read without tokens."""

from __future__ import annotations

import re

from owl2dl.ddlog.program import Rule
from owl2dl.normalise.notation.document import Document
from owl2dl.notes import Sources
from owl2dl.skolem.clauses import Atom, Term

_VARIABLES = re.compile(r"\?\w+(?:, \?\w+)*")


class _NotPlainError(Exception):
    pass


class PlainLines:
    """Reads safe rules as the writer spells them, with one head, no negation and only variables as terms."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._terms: dict[str, tuple[Term, ...]] = {}
        self._atoms: dict[str, Atom] = {}
        document.caches.append(self._atoms)

    def rule(self, text: str, sources: Sources) -> Rule | None:
        """For the text before the sources and the full stop. None leaves the line to the full parser."""
        conclusion, _, conditions = text.partition(") :- ")
        if conditions[-1:] != ")":
            return None
        known = self._atoms.get
        try:
            head = known(conclusion) or self._atom(conclusion)
            body = tuple([known(piece) or self._atom(piece) for piece in conditions[:-1].split("), ")])
        except _NotPlainError:
            return None
        is_safe = head.terms is body[0].terms or {term for atom in body for term in atom.terms}.issuperset(head.terms)
        return Rule((head,), body, sources) if is_safe else None

    def _atom(self, text: str) -> Atom:
        """For the text without its closing bracket."""
        name, _, variables = text.rpartition("(")
        if variables not in self._terms:
            if not _VARIABLES.fullmatch(variables):
                raise _NotPlainError
            self._terms[variables] = tuple(variables.split(", "))
        terms = self._terms[variables]
        predicate = self._document.plain_predicate(name, len(terms))
        if predicate is None:
            raise _NotPlainError
        atom = self._atoms[text] = Atom(predicate, terms)
        return atom
