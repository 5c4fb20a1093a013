"""The rules A(x) → B(x) of a program, as a graph."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator

from owl2dl.ddlog.program import Rule
from owl2dl.graphs import reachable
from owl2dl.signature import Predicate
from owl2dl.skolem.clauses import X

_AT_X = (X,)


class Taxonomy:
    def __init__(self) -> None:
        self.above: dict[Predicate, dict[Predicate, Rule]] = defaultdict(dict)

    def take(self, rules: Iterable[Rule]) -> list[Rule]:
        """Keep the inclusions, and return the other rules."""
        above, others = self.above, []
        for rule in rules:
            head, body, _, _ = rule
            if len(head) == len(body) == 1 and head[0].terms == body[0].terms == _AT_X:
                if head != body:
                    above[body[0].predicate].setdefault(head[0].predicate, rule)
            else:
                others.append(rule)
        return others

    def rules(self) -> Iterator[Rule]:
        for parents in self.above.values():
            yield from parents.values()

    def bypass(self, names: Iterable[Predicate]) -> None:
        """Remove each of these classes where joining what is below it to what is above leaves fewer rules.

        A → N    N → B
        ──────────────
            A → B
        """
        above = self.above
        below: dict[Predicate, dict[Predicate, None]] = {name: {} for name in names}
        for sub, parents in above.items():
            for sup in parents:
                if sup in below:
                    below[sup][sub] = None
        for name, children in below.items():
            parents = above.get(name, {})
            if len(children) > 1 and len(parents) > 1:
                continue
            above.pop(name, None)
            for sup in parents:
                if sup in below:
                    del below[sup][name]
            for sub in children:
                first = above[sub].pop(name)
                for sup, second in parents.items():
                    if sup != sub and sup not in above[sub]:
                        above[sub][sup] = Rule(second.head, first.body, first.sources | second.sources)
                        if sup in below:
                            below[sup][sub] = None

    def drop_shortcuts(self) -> None:
        """Drop the inclusions that two or more others give."""
        graph = self.above
        for name, parents in graph.items():
            if len(parents) > 1:
                indirect = reachable((sup for parent in parents for sup in graph.get(parent, ())), graph)
                if name not in indirect:
                    for parent in [parent for parent in parents if parent in indirect]:
                        # A parent on a cycle would otherwise pass for its own shortcut.
                        if parent not in reachable(graph.get(parent, ()), graph):
                            del parents[parent]

    def subsumes(self, rule: Rule) -> bool:
        for predicate, terms in rule.body:
            parents: Container[Predicate] = self.above.get(predicate, ())
            for atom in rule.head:
                if atom.terms == terms and atom.predicate in parents:
                    return True
        return False
