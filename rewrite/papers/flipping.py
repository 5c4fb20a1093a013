"""Ξ_M as published (Definition 3.5 of Kaminski, Nenov and Cuenca Grau, DL 2014), and so Ξ and Ξ′.

For a goal R, the paper's P̄ᴿ(s, y) is `P_implies_R(s, y)`, and its Pᴿ(s, y) is `P_or_R(s, y)`. Ξ marks every intensional
predicate and Ξ′ every disjunctive one. A contradiction is one more goal, None, with no arguments.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

from owl2dl.ddlog.program import Rule
from owl2dl.rewrite.fresh_names import FreshNames, stem_of
from owl2dl.rewrite.rules import Domain, general_atom, unused_stem
from owl2dl.signature import Predicate
from owl2dl.skolem.clauses import Atom

Goal = Predicate | None


class Flipping:
    """The rules of Ξ_M: those that all goals share, and those of each goal (Theorem 3.7)."""

    def __init__(
        self,
        rules: Sequence[Rule],
        disjunctive: Collection[Predicate],
        marked: Collection[Predicate],
        names: FreshNames,
    ) -> None:
        self._disjunctive = dict.fromkeys(sorted(disjunctive))
        self._marked = marked
        self._names = names
        self._domain = Domain(rules, names)
        self._flipped: list[Rule] = []
        self.shared: list[Rule] = []
        """Kind 1: the rules with no disjunctive predicate."""
        for rule in rules:
            touched = any(atom.predicate in self._disjunctive for atom in rule.atoms())
            (self._flipped if touched else self.shared).append(rule)
        if self._flipped:
            self.shared += self._domain.rules
        self._stem = unused_stem(self._flipped, "?g")

    @property
    def can_clash(self) -> bool:
        """Whether a contradiction needs a goal of its own."""
        return any(not rule.head for rule in self._flipped)

    @property
    def rules_per_goal(self) -> int:
        return len(self._flipped) + len(self._disjunctive) + 1

    def rules_for(self, goal: Goal) -> Iterator[Rule]:
        proved: tuple[Atom, ...] = () if goal is None else (general_atom(goal, self._stem),)
        for rule in self._flipped:
            yield self._flip(rule, proved)
        for predicate in self._disjunctive:
            stated = general_atom(predicate)
            if predicate in self._marked:
                # Kind 6: Q(z), and Q(z) implies R(y); so R(y).
                yield Rule(proved, (stated, self._relative(stated, proved)))
            else:
                # Kind 7: Q(z); so Q(z) or R(y).
                yield self._domain.safe([self._relative(stated, proved)], [stated])
        if goal in self._marked:
            # Kind 5: R(y) implies R(y).
            yield self._domain.safe([self._relative(proved[0], proved)], [])
        elif goal is not None:
            # Kind 8: R(y) or R(y); so R(y).
            yield Rule(proved, (self._relative(proved[0], proved),))

    def _flip(self, rule: Rule, proved: tuple[Atom, ...]) -> Rule:
        """Marked atoms change sides. The head is then a former body atom (kind 2), the goal (3), or as it was (4)."""
        head = [atom for atom in rule.body if atom.predicate in self._marked]
        head += [atom for atom in rule.head if atom.predicate not in self._marked]
        body = [atom for atom in rule.body if atom.predicate not in self._marked]
        body += [atom for atom in rule.head if atom.predicate in self._marked]
        return self._domain.safe(
            [self._relative(atom, proved) for atom in head] or proved,
            [self._relative(atom, proved) if atom.predicate in self._disjunctive else atom for atom in body],
            rule.sources,
        )

    def _relative(self, atom: Atom, proved: tuple[Atom, ...]) -> Atom:
        goal, arguments = proved[0] if proved else (None, ())
        link = "implies" if atom.predicate in self._marked else "or"
        stem = f"{stem_of(atom.predicate)}_{link}_{stem_of(goal) if goal else 'clash'}"
        meaning = f"{self._names.label(atom.predicate)} {link} {self._names.label(goal) if goal else 'a contradiction'}"
        terms = atom.terms + arguments
        return Atom(self._names.fresh((link, atom.predicate, goal), stem, len(terms), meaning), terms)
