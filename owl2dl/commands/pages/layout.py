"""Placing a small directed graph in layers from top to bottom (Sugiyama, Tagawa and Toda, 1981)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

Point = tuple[float, float]
Edge = tuple[Hashable, Hashable]

LAYER_HEIGHT = 50
_SPACING = 16
_MARGIN = 20
_SWEEPS = 8


class Layout(NamedTuple):
    centres: dict[Hashable, Point]
    routes: dict[Edge, list[Point]]
    """From the centre of the source to that of the target, with a point in each layer between them."""
    width: float
    height: float


def lay_out(widths: Mapping[Hashable, float], edges: Sequence[Edge]) -> Layout:
    """
    >>> layout = lay_out({"a": 40, "b": 40}, [("a", "b"), ("b", "a")])
    >>> layout.routes["b", "a"] == [layout.centres["b"], layout.centres["a"]]
    True
    """
    depths = _depths(list(widths), edges)
    paths: dict[Edge, list[Hashable]] = {}
    neighbours: dict[Hashable, list[Hashable]] = defaultdict(list)
    for edge in edges:
        start, end = (depths[node] for node in edge)
        step = 1 if start < end else -1
        bends = {(edge, depth): depth for depth in range(start + step, end, step)}
        depths.update(bends.items())
        paths[edge] = [edge[0], *bends, edge[1]]
        for first, second in pairwise(paths[edge]):
            neighbours[first].append(second)
            neighbours[second].append(first)
    layers = [[node for node in depths if depths[node] == depth] for depth in range(max(depths.values()) + 1)]
    across: dict[Hashable, float] = dict.fromkeys(depths, 0)
    for sweep in range(_SWEEPS):
        for layer in layers[:: -1 if sweep % 2 else 1]:
            wishes = {node: fmean(across[other] for other in neighbours[node] or [node]) for node in layer}
            layer.sort(key=wishes.__getitem__)
            across.update(_spread(layer, wishes, widths))
    left = min(across[node] - widths.get(node, 0) / 2 for node in depths) - _MARGIN
    right = max(across[node] + widths.get(node, 0) / 2 for node in depths) + _MARGIN
    centres: dict[Hashable, Point] = {
        node: (round(across[node] - left, 1), _MARGIN + LAYER_HEIGHT * depths[node]) for node in depths
    }
    routes = {edge: [centres[node] for node in path] for edge, path in paths.items()}
    height = 2 * _MARGIN + LAYER_HEIGHT * (len(layers) - 1)
    return Layout({node: centres[node] for node in widths}, routes, round(right - left), height)


def _depths(nodes: Sequence[Hashable], edges: Sequence[Edge]) -> dict[Hashable, int]:
    """Edges point down, but for those that close a cycle."""
    import networkx as nx

    targets = {target for _, target in edges}
    graph = nx.DiGraph()
    graph.add_nodes_from(sorted(nodes, key=targets.__contains__))
    graph.add_edges_from(edges)
    rank = {node: position for position, node in enumerate(reversed(list(nx.dfs_postorder_nodes(graph))))}
    downward = nx.DiGraph()
    downward.add_nodes_from(rank)
    downward.add_edges_from(sorted(edge, key=rank.__getitem__) for edge in edges if edge[0] != edge[1])
    depths = {node: depth for depth, layer in enumerate(nx.topological_generations(downward)) for node in layer}
    # A source sits just above its nearest target.
    for node in nodes:
        if node not in targets:
            depths[node] = min((depths[lower] - 1 for lower in downward.successors(node)), default=0)
    return depths


def _spread(
    layer: Sequence[Hashable], wishes: Mapping[Hashable, float], widths: Mapping[Hashable, float]
) -> dict[Hashable, float]:
    """The places nearest to the wishes that keep the order and leave room: the pool adjacent violators algorithm."""
    offsets = [0.0]
    for first, second in pairwise(layer):
        offsets.append(offsets[-1] + (widths.get(first, 0) + widths.get(second, 0)) / 2 + _SPACING)
    pools: list[list[float]] = []
    for node, offset in zip(layer, offsets, strict=False):
        pools.append([wishes[node] - offset])
        while len(pools) > 1 and fmean(pools[-2]) > fmean(pools[-1]):
            pools[-2:] = [pools[-2] + pools[-1]]
    shifts = [fmean(pool) for pool in pools for _ in pool]
    return {node: shift + offset for node, shift, offset in zip(layer, shifts, offsets, strict=False)}
