"""What the Horn rules say of one individual that has no neighbour.

Every variable of a rule can only stand for that individual, so a predicate is a proposition, and a property is a loop.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

from owl2dl.ddlog.program import Rule
from owl2dl.signature import NOTHING, SAME, THING, Predicate
from owl2dl.skolem.clauses import X

TOP, BOTTOM = 0, 1


class Closure:
    """Propositions are numbers. The given classes come first, from 2 on."""

    def __init__(self, classes: Iterable[Predicate]) -> None:
        self.numbers: dict[Predicate | int, int] = {THING: TOP, NOTHING: BOTTOM}
        """By predicate. A rule that leaves a choice, or speaks of a constant, has a proposition that says it fires."""
        for predicate in classes:
            self.numbers[predicate] = len(self.numbers)
        self.closed: dict[int, tuple[int, ...]] = {}
        """All that is known to follow from each proposition that has been dealt with."""
        self._implied: dict[int, list[int]] = defaultdict(list)
        self._joint: dict[int, dict[int, list[tuple[list[int], int]]]] = defaultdict(dict)
        """For the rules with several premises: by one premise, and by another, the remaining ones and the head."""
        self._open: dict[int, list[int]] = {}
        """For the propositions of rules, the heads that would satisfy the rule."""

    def add_rules(self, rules: Iterable[Rule]) -> None:
        numbers, implied = self.numbers, self._implied
        for rule in rules:
            head, body = rule.head, rule.body
            # Most rules of a large ontology are A(x) → B(x).
            if len(head) == len(body) == 1 and head[0].terms == body[0].terms == (X,):
                sub = numbers.setdefault(body[0].predicate, len(numbers))
                implied[sub].append(numbers.setdefault(head[0].predicate, len(numbers)))
            else:
                self._add_rule(rule)

    def learn(self, rules: Iterable[Rule], held: set[int]) -> bool:
        """Add rules, and what they give to a set that was closed without them. Says whether there was any."""
        filed = [one for rule in rules if (one := self._add_rule(rule))]
        heads = [head for body, head in filed if head not in held and held.issuperset(body)]
        self.extend(held, heads)
        return bool(heads)

    def _add_rule(self, rule: Rule) -> tuple[list[int], int] | None:
        numbers = self.numbers
        body = []
        for predicate, terms in rule.body:
            for term in terms:
                if term[0] != "?":
                    return None
            if predicate != SAME and (number := numbers.setdefault(predicate, len(numbers))) not in body:
                body.append(number)
        if not rule.body:
            return None
        heads = []
        for predicate, terms in rule.head:
            for term in terms:
                if term[0] != "?":
                    break
            else:
                if predicate == SAME:
                    return None
                heads.append(numbers.setdefault(predicate, len(numbers)))
        if len(heads) == len(rule.head) <= 1:
            head = heads[0] if heads else BOTTOM
        else:
            head = numbers[len(numbers)] = len(numbers)
            self._open[head] = heads
        if len(body) <= 1:
            self._implied[body[0] if body else TOP].append(head)
        else:
            for position, premise in enumerate(body):
                partner, *others = body[position + 1 :] + body[:position]
                self._joint[premise].setdefault(partner, []).append((others, head))
        return body, head

    def parents_first(self, propositions: Iterable[int]) -> Iterator[int]:
        """These and all that they imply by rules with one premise, each after its parents unless they form a cycle."""
        implied = self._implied
        seen: set[int] = set()
        path = [(TOP, iter(propositions))]
        while path:
            for parent in path[-1][1]:
                if parent not in seen:
                    seen.add(parent)
                    path.append((parent, iter(implied.get(parent, ()))))
                    break
            else:
                finished, _ = path.pop()
                if path:
                    yield finished

    def close(self, proposition: int) -> set[int]:
        """Start from the parent of which most is known, since no rule has to be tried on that again."""
        closed = self.closed
        known = [closed[parent] for parent in self._implied.get(proposition, ()) if parent in closed]
        largest = max(known, key=len) if known else closed.get(TOP, ())
        held = set(largest)
        self.extend(held, [TOP, proposition])
        return held

    def extend(self, held: set[int], pending: list[int]) -> None:
        """Add propositions to a closed set, and close it again or stop at BOTTOM."""
        closed, implied, joint = self.closed, self._implied, self._joint
        while pending and BOTTOM not in held:
            proposition = pending.pop()
            if proposition in held:
                continue
            if proposition in closed:
                new = [other for other in closed[proposition] if other not in held]
                held.update(new)
            else:
                new = [proposition]
                held.add(proposition)
                pending += implied.get(proposition, ())
            for premise in new:
                if premise in joint:
                    by_partner = joint[premise]
                    for partner in by_partner.keys() & held:
                        for others, head in by_partner[partner]:
                            if head not in held and held.issuperset(others):
                                pending.append(head)

    def is_model(self, held: set[int]) -> bool:
        """Whether a closed set satisfies the other rules too."""
        return not self._open or not any(held.isdisjoint(self._open[rule]) for rule in self._open.keys() & held)
