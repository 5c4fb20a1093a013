"""Clauses as text: rules whose terms may hold function symbols."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from owl2dl.normalise.forms import Statement
from owl2dl.normalise.notation.document import Document
from owl2dl.normalise.notation.tokens import Token
from owl2dl.normalise.notation.writer import Writer
from owl2dl.notes import Notes
from owl2dl.skolem.clauses import Atom, Clause, ClauseSet


def write_clauses(clauses: ClauseSet) -> str:
    return write_stage("clauses", clauses.clauses, clauses.notes)


def parse_clauses(text: str, file: object = "<text>") -> ClauseSet:
    """
    >>> parse_clauses("owns(f1(?x), ?x) :- Pet(?x).").clauses[0].head[0].terms
    ('f1(?x)', '?x')
    """
    document = Document(text, file)
    clauses = tuple(clause for clause, _ in read_stage("clauses", document))
    return ClauseSet(clauses, document.notes)


def write_stage(stage: str, clauses: Iterable[Clause], notes: Notes, preamble: Sequence[str] = ()) -> str:
    writer = Writer(notes)
    statements = ((writer.rule(clause.head, clause.body, clause.negated), clause.sources) for clause in clauses)
    return writer.document(stage, statements, preamble)


def read_stage(stage: str, document: Document) -> Iterator[tuple[Clause, Token]]:
    """Each clause, with the token at which it starts."""
    for (heads, body, negated), sources, start in document.read(stage, document.rule):
        for head in heads:
            yield Clause(_atoms(head), _atoms(body), sources, _atoms(negated)), start


def _atoms(statements: Iterable[Statement]) -> tuple[Atom, ...]:
    return tuple(Atom(*statement) for statement in statements)
