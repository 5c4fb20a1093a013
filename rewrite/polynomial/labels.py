"""The roles that the edge to an unnamed successor must have, and may have."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from owl2dl.normalise.forms import Role
from owl2dl.skolem.clauses import Atom, Clause, X, Y


class Label(NamedTuple):
    """Roles are read from the parent to the successor."""

    certain: dict[Role, None]
    possible: dict[Role, None]
    """Cutting a model's edge down to these roles leaves every clause true."""
    clauses: list[Clause]
    """The clauses that can apply, with ?x as the parent."""


def role_of(atom: Atom) -> Role:
    return Role(atom.predicate, atom.terms[0] != X)


def roles_in(atoms: Iterable[Atom]) -> Iterator[Role]:
    return (role_of(atom) for atom in atoms if len(atom.terms) == 2)


def _mirrored(clause: Clause) -> Clause:
    head, body = (tuple(atom.substitute({X: Y, Y: X}) for atom in side) for side in clause[:2])
    return clause._replace(head=head, body=body)


class Labels(dict[Role, Label]):
    """By the role of the existential."""

    def __init__(self, edges: Iterable[Clause]) -> None:
        super().__init__()
        self._readers: dict[Role, list[Clause]] = defaultdict(list)
        for clause in edges:
            for oriented in (clause, _mirrored(clause)):
                for role in roles_in(oriented.body):
                    self._readers[role].append(oriented)

    def __missing__(self, role: Role) -> Label:
        certain, _ = self._closure(role, only_certain=True)
        label = self[role] = Label(certain, *self._closure(role, only_certain=False))
        return label

    def _closure(self, start: Role, *, only_certain: bool) -> tuple[dict[Role, None], list[Clause]]:
        held: dict[Role, None] = {}
        applied: dict[Clause, None] = {}
        pending = [start]
        for role in pending:
            if role in held:
                continue
            held[role] = None
            for clause in self._readers.get(role, ()):
                is_certain = clause.is_horn and all(len(atom.terms) == 2 for atom in clause.body)
                if (is_certain or not only_certain) and all(needed in held for needed in roles_in(clause.body)):
                    applied[clause] = None
                    pending += roles_in(clause.head)
        return held, list(applied)
