"""Which predicates can gain a fact from a missing rule, through named or unnamed individuals."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from owl2dl.ddlog.narrowing import derivable
from owl2dl.ddlog.prepare.parts import Parts
from owl2dl.ddlog.prepare.roles import Roles
from owl2dl.graphs import Partition, reachable
from owl2dl.normalise.forms import Role
from owl2dl.notes import Gap
from owl2dl.signature import SAME, THING, Kind, Predicate
from owl2dl.skolem.clauses import Clause

Node = Predicate | tuple[str, Predicate]
"""New facts about a predicate, or ("unnamed", R) for new R-edges that all have an unnamed end."""


def unnamed_classes(parts: Parts, roles: Roles) -> set[Predicate]:
    """A superset of the classes that an unnamed individual can be in."""
    given = {
        THING,
        *roles.generating,
        *roles.looping,
        *(m.filler for m in parts.minima if m.filler not in parts.constants),
    }
    clauses = parts.inclusions + parts.local + parts.upward + parts.unnamed
    # An edge's other end may be named, and so be in any class.
    edge_heads = [
        clause._replace(body=edges)
        for clause in clauses
        if (edges := tuple(a for a in clause.body if len(a.terms) == 2))
    ]
    merged = {maximum.role.property for maximum in parts.maxima}
    given.update(m.filler for m in parts.minima if any(role.property in merged for role in roles.supers(m.role)))
    return derivable(clauses + edge_heads, given)[0]


class _Reach:
    """A head is new only as far as the rule's own body does not imply it: choosing Man adds nothing to Person."""

    def __init__(self, parts: Parts, roles: Roles) -> None:
        self._parts = parts
        self._parents: dict[Predicate, list[Predicate]] = defaultdict(list)
        self._supers: dict[Predicate, dict[Predicate, None]] = {}
        self._readers: dict[Node, list[tuple[Clause, bool]]] = defaultdict(list)
        """The clauses that a node can fire, and for each whether the edge it then speaks of may be named."""
        self._follows: dict[Node, list[Node]] = defaultdict(list)
        self._choices: list[Clause] = []
        local = parts.inclusions + parts.local + parts.upward + parts.unnamed
        for clauses, named_only in ((local, False), (parts.named, True)):
            for clause in clauses:
                self._index(clause, named_only)
        self._index_existentials(roles)
        self._from_choices: frozenset[Predicate] | None = self._spread(
            [n for c in self._choices for n in self._news(c, True)]
        )

    def _index(self, clause: Clause, named_only: bool) -> None:
        head, body = clause.head, clause.body
        if len(head) == len(body) == 1 and len(body[0].terms) == 1 and head[0].terms == body[0].terms:
            self._parents[body[0].predicate].append(head[0].predicate)
            return
        if len(head) > 1:
            self._choices.append(clause)
        for predicate, terms in body:
            self._readers[predicate].append((clause, True))
            if len(terms) == 2 and not named_only:
                self._readers["unnamed", predicate].append((clause, False))

    def _index_existentials(self, roles: Roles) -> None:
        parts, follows = self._parts, self._follows
        families: Partition[Predicate] = Partition()
        for clause in parts.local:
            edges = [atom.predicate for atom in clause.head + clause.body if len(atom.terms) == 2]
            for other in edges[1:]:
                if other in parts.data_roles:
                    families.join(edges[0], other)
        for member in parts.data_roles:
            follows[member].append(families.find(member))
            follows[families.find(member)].append(member)
            follows["unnamed", member].append(member)
        counted: dict[Predicate, list[Node]] = defaultdict(list)
        for premise, _, role, filler, _ in parts.maxima:
            for cause in (premise, filler, role.property, ("unnamed", role.property)):
                follows[cause].append(("counted", role.property))
            counted[role.property] = follows["counted", role.property]
        nominals = unnamed_classes(parts, roles).intersection(parts.constants) if parts.constants else set()
        on_edge: dict[frozenset[Role], list[Node]] = defaultdict(list)
        for premise, _, role, filler, _ in parts.minima:
            follows[premise] += [("unnamed", role.property), filler]
            named: list[Node] = [role.property, filler]
            if filler in parts.constants:
                follows[premise] += named
            on_edge[roles.on_edge(role)] += named
            if nominals:
                follows["nominal", THING] += named
        for held, merged in on_edge.items():
            # One node stands for all that can be merged here, which keeps the graph linear.
            hub = ("merged", min(held).property)
            follows[hub] += merged
            for role in held:
                counted.get(role.property, []).append(hub)
        for nominal in nominals:
            follows[nominal].append(("nominal", THING))

    def _above(self, predicate: Predicate) -> dict[Predicate, None]:
        if predicate not in self._supers:
            self._supers[predicate] = reachable([predicate], self._parents)
        return self._supers[predicate]

    def _news(self, clause: Clause, named: bool) -> Iterable[Node]:
        for predicate, terms in clause.head:
            if predicate.kind is Kind.TEST:
                yield from (atom.predicate for atom in clause.body if len(atom.terms) == 2)
            elif len(terms) != 1:
                if predicate != SAME or not self._parts.unique_names:
                    yield predicate if named else ("unnamed", predicate)
                    yield "unnamed", predicate
            else:
                before = [self._above(atom.predicate) for atom in clause.body if atom.terms == terms]
                yield from (sup for sup in self._above(predicate) if not any(sup in held for held in before))

    def _seed(self, node: Node) -> Iterable[Node]:
        if not isinstance(node, Predicate):
            return [node]
        return self._above(node) if node.arity == 1 else [node, ("unnamed", node)]

    def _spread(self, nodes: Iterable[Node]) -> frozenset[Predicate] | None:
        reached = set(nodes)
        pending = list(reached)
        fired: set[tuple[int, bool]] = set()
        while pending and SAME not in reached:
            node = pending.pop()
            found = {new for follower in self._follows.get(node, ()) for new in self._seed(follower)}
            for clause, named in self._readers.get(node, ()):
                if (id(clause), named) not in fired:
                    fired.add((id(clause), named))
                    found.update(self._news(clause, named))
            found -= reached
            found.discard(THING)
            reached |= found
            pending += found
        return None if SAME in reached else frozenset(node for node in reached if isinstance(node, Predicate))

    def affected_by(self, writes: frozenset[Predicate]) -> frozenset[Predicate] | None:
        """With all that choices derive, since a missing rule can decide one. None for every predicate."""
        if self._from_choices is None:
            return None
        own = self._spread(node for predicate in writes - {THING} for node in self._seed(predicate))
        return None if own is None else own | self._from_choices


def finalise(gaps: Sequence[Gap], parts: Parts, roles: Roles, signature: Sequence[Predicate]) -> tuple[Gap, ...]:
    """List in each gap all that it affects."""
    affected: dict[frozenset[Predicate] | None, frozenset[Predicate] | None] = {None: None}
    if open_ended := {gap.writes for gap in gaps if not gap.final and gap.writes is not None}:
        reach = _Reach(parts, roles)
        for writes in open_ended:
            found = reach.affected_by(writes)
            affected[writes] = None if found is None else found.intersection(signature)
    return tuple(gap if gap.final else replace(gap, writes=affected[gap.writes], final=True) for gap in gaps)
