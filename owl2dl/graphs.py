"""Two graph routines for the passes' inner loops. Importing networkx would cost more than they do."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Generic, TypeVar

Node = TypeVar("Node", bound=Hashable)


def reachable(starts: Iterable[Node], successors: Mapping[Node, Iterable[Node]]) -> dict[Node, None]:
    """The starts and all that they reach, as a set that keeps the order of discovery.

    >>> list(reachable([1], {1: [2], 2: [1, 3], 4: [1]}))
    [1, 2, 3]
    """
    reached = dict.fromkeys(starts)
    pending = list(reached)
    for node in pending:
        for successor in successors.get(node, ()):
            if successor not in reached:
                reached[successor] = None
                pending.append(successor)
    return reached


class Partition(Generic[Node]):
    """Union-find."""

    def __init__(self) -> None:
        self._parents: dict[Node, Node] = {}

    def find(self, node: Node) -> Node:
        root = node
        while root in self._parents:
            root = self._parents[root]
        while node != root:
            self._parents[node], node = root, self._parents[node]
        return root

    def join(self, first: Node, second: Node) -> None:
        first, second = self.find(first), self.find(second)
        if first != second:
            self._parents[second] = first
