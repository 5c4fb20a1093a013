"""The dependency graph around an obstacle, as SVG."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence, Set
from itertools import pairwise
from xml.etree.ElementTree import Element

from owl2dl.commands.pages.layout import Edge, Point, lay_out
from owl2dl.commands.pages.markup import tag
from owl2dl.ddlog.program import Rule
from owl2dl.lookup import local_name
from owl2dl.normalise.notation.writer import Writer
from owl2dl.notes import Notes
from owl2dl.phrases import shortened
from owl2dl.signature import THING, Kind, Predicate
from owl2dl.skolem.clauses import Clause

MOST_PREDICATES = 22
_MOST_NEIGHBOURS = 4
_LONGEST_LABEL = 28
_CHARACTER_WIDTH = 7.1
_HALF_HEIGHT = 12
_JUNCTION_RADIUS = 9


def draw(
    blocking: Sequence[Rule],
    others: Sequence[Rule],
    statuses: Mapping[Predicate, str],
    notes: Notes,
    identifier: str,
) -> tuple[Element, int]:
    """The picture, and how many blocking rules it has no room for. A few of the other rules give some context."""
    blocking = _near_choices(blocking)
    shown = _fitting(blocking)
    predicates = dict.fromkeys(p for rule in shown for side in _sides(rule) for p in side)
    left_out = len({_sides(rule) for rule in blocking}) - len(shown)
    context = _context(others, predicates.keys()) if len(predicates) < MOST_PREDICATES else []
    edges: dict[Edge, bool] = {}
    for rule in [*shown, *context]:
        for edge in _edges(rule):
            edges.setdefault(edge, rule in shown)
    nodes = dict.fromkeys([*predicates, *(node for edge in edges for node in edge)])
    labels = {node: _label(node, notes) for node in nodes if isinstance(node, Predicate)}
    widths = {
        node: 18 + _CHARACTER_WIDTH * len(labels[node]) if node in labels else 2 * _JUNCTION_RADIUS for node in nodes
    }
    layout = lay_out(widths, list(edges))
    arrow = tag("marker", tag("path", d="M0 0L8 4L0 8z"), id=identifier, orient="auto", markerUnits="userSpaceOnUse")
    arrow.attrib.update(refX="7", refY="4", markerWidth="8", markerHeight="8")
    picture = tag("svg", tag("defs", arrow), role="img", aria_label="Dependency graph", width=layout.width)
    picture.attrib.update(height=str(layout.height), viewBox=f"0 0 {layout.width} {layout.height}")
    for edge, is_blocking in edges.items():
        path = _curve(layout.routes[edge], *(_HALF_HEIGHT if node in labels else _JUNCTION_RADIUS for node in edge))
        picture.append(
            tag("path.edge.blocking" if is_blocking else "path.edge", d=path, marker_end=f"url(#{identifier})")
        )
    writer = Writer(notes)
    for node, (x, y) in layout.centres.items():
        if isinstance(node, Predicate):
            style = statuses.get(node, "settled")
            if node.kind is Kind.INVENTED:
                style += ".invented"
            width = round(widths[node], 1)
            shape = tag("rect", x=-width / 2, y=-_HALF_HEIGHT, width=width, height=2 * _HALF_HEIGHT, rx=5)
            text, title = labels[node], node.name
        else:
            assert isinstance(node, Clause)
            style, shape = "junction" if node.head else "constraint", tag("circle", r=_JUNCTION_RADIUS)
            text, title = "⊥∧∨"[min(2, len(node.head))], writer.rule(node.head, node.body)
        caption = tag("text", text, y=4, text_anchor="middle")
        picture.append(tag(f"g.{style}", tag("title", title), shape, caption, transform=f"translate({x} {y})"))
    return picture, left_out


def _sides(rule: Rule) -> tuple[tuple[Predicate, ...], tuple[Predicate, ...]]:
    body = dict.fromkeys(atom.predicate for atom in rule.body if atom.predicate.kind is not Kind.TEST)
    return tuple(p for p in body if p != THING or len(body) == 1), tuple(dict.fromkeys(a.predicate for a in rule.head))


def _near_choices(rules: Sequence[Rule]) -> Sequence[Rule]:
    """If there is a choice, the rules that no path joins to one would only crowd the picture."""
    import networkx as nx

    graph = nx.Graph((rule, predicate) for rule in rules for side in _sides(rule) for predicate in side)
    choices = {rule for rule in rules if not rule.is_horn}
    near = set().union(*(part for part in nx.connected_components(graph) if not choices.isdisjoint(part)))
    return [rule for rule in rules if rule in near] or rules


def _fitting(rules: Sequence[Rule]) -> list[Rule]:
    """One rule of each form, choices first. The first is drawn even if it is too large, with some of its cases."""
    kept: dict[object, Rule] = {}
    predicates: set[Predicate] = set()
    for rule in sorted(rules, key=lambda rule: rule.is_horn):
        more = predicates.union(*_sides(rule))
        if not kept and len(more) > MOST_PREDICATES:
            return [Rule(rule.head[: MOST_PREDICATES // 3], rule.body[: MOST_PREDICATES // 3], rule.sources)]
        if len(more) <= MOST_PREDICATES and len(kept) < MOST_PREDICATES:
            predicates = more
            kept.setdefault(_sides(rule), rule)
    return list(kept.values())


def _context(rules: Sequence[Rule], predicates: Set[Predicate]) -> list[Rule]:
    """Plain inclusions into and out of the predicates, at most one for each."""
    found: dict[Predicate, Rule] = {}
    for rule in rules:
        if len(rule.head) == len(rule.body) == 1 and len(found) < _MOST_NEIGHBOURS:
            pair = [atom.predicate for atom in rule.atoms()]
            for inner, outer in (pair, pair[::-1]):
                if inner in predicates and outer not in predicates and outer.in_data and outer != THING:
                    found.setdefault(inner, rule)
    return list(found.values())


def _edges(rule: Rule) -> Iterator[Edge]:
    body, head = _sides(rule)
    if len(body) == len(rule.head) == 1 and body != head:
        yield body[0], head[0]
    else:
        yield from ((predicate, rule) for predicate in body)
        yield from ((rule, predicate) for predicate in head)


def _label(node: Hashable, notes: Notes) -> str:
    assert isinstance(node, Predicate)
    text = " ".join((notes.labels.get(node.name) or local_name(node.name) or node.name).split())
    return shortened(text, _LONGEST_LABEL)


def _curve(route: list[Point], start_inset: float, end_inset: float) -> str:
    """An edge that points up keeps to the right, clear of one that points down between the same nodes."""
    sign, shift = (1, 0) if route[0][1] < route[-1][1] else (-1, 7)
    first, *middle, last = route
    points = [(first[0] + shift, first[1] + sign * start_inset), *middle, (last[0] + shift, last[1] - sign * end_inset)]
    path = "M{:g} {:g}".format(*points[0])
    for (x1, y1), (x2, y2) in pairwise(points):
        path += f"C{x1:g} {(y1 + y2) / 2:g} {x2:g} {(y1 + y2) / 2 - 4 * sign:g} {x2:g} {y2:g}"
    return path
