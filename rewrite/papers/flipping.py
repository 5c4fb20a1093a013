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
    """The rules of Ξ_M: those that all goals share, and those of each goal (Theorem 3.7).

    >>> from owl2dl.ddlog.program_text import parse_program
    >>> from owl2dl.rewrite.rules import rules_as_text
    >>> program = parse_program("B(?x) | G(?x) :- V(?x).  B(?x) :- G(?y), E(?x, ?y).")
    >>> blue, green, *_ = program.predicates()
    >>> flipping = Flipping(program.rules, [blue, green], [blue, green], FreshNames(program))
    >>> print(rules_as_text(flipping.rules_for(blue)))
    B(?g1) :- V(?x), B_implies_B(?x, ?g1), G_implies_B(?x, ?g1).
    G_implies_B(?y, ?g1) :- E(?x, ?y), B_implies_B(?x, ?g1).
    B(?g1) :- B(?x), B_implies_B(?x, ?g1).
    B(?g1) :- G(?x), G_implies_B(?x, ?g1).
    B_implies_B(?g1, ?g1) :- Thing(?g1).
    """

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
        """`proved` is R(y), or nothing for a contradiction."""
        proved: tuple[Atom, ...] = () if goal is None else (general_atom(goal, self._stem),)
        for rule in self._flipped:
            yield self._flip(rule, proved)
        for predicate in self._disjunctive:
            yield self._from_fact(general_atom(predicate), proved)
        if goal is not None:
            yield self._for_goal(proved[0])

    def _flip(self, rule: Rule, proved: tuple[Atom, ...]) -> Rule:
        """Marked atoms change sides. The Qⱼ are unmarked, the Pᵢ marked, and φ has the datalog atoms.

        Kind 2: Q is the one marked body atom.

                   φ ∧ Q(t) ∧ ⋀Qⱼ(tⱼ) → ⋁Pᵢ(sᵢ)
            ──────────────────────────────────────────────
            φ⊤ ∧ φ ∧ ⋀Qⱼᴿ(tⱼ,y) ∧ ⋀P̄ᵢᴿ(sᵢ,y) → Q̄ᴿ(t,y)

        Kind 3: no body atom is marked, and every head atom is.

                     φ ∧ ⋀Qⱼ(tⱼ) → ⋁Pᵢ(sᵢ)
            ──────────────────────────────────────────
            φ⊤ ∧ φ ∧ ⋀Qⱼᴿ(tⱼ,y) ∧ ⋀P̄ᵢᴿ(sᵢ,y) → R(y)

        Kind 4: P is the one unmarked head atom.

                   φ ∧ ⋀Qⱼ(tⱼ) → P(s) ∨ ⋁Pᵢ(sᵢ)
            ──────────────────────────────────────────────
            φ⊤ ∧ φ ∧ ⋀Qⱼᴿ(tⱼ,y) ∧ ⋀P̄ᵢᴿ(sᵢ,y) → Pᴿ(s,y)

        Under Ξ and Ξ′ every predicate that is not in φ is marked, so they have no Qⱼ and no rule of kind 4.
        """
        head = [atom for atom in rule.body if atom.predicate in self._marked]
        head += [atom for atom in rule.head if atom.predicate not in self._marked]
        body = [atom for atom in rule.body if atom.predicate not in self._marked]
        body += [atom for atom in rule.head if atom.predicate in self._marked]
        return self._domain.safe(
            [self._relative(atom, proved) for atom in head] or proved,
            [self._relative(atom, proved) if atom.predicate in self._disjunctive else atom for atom in body],
            rule.sources,
        )

    def _from_fact(self, stated: Atom, proved: tuple[Atom, ...]) -> Rule:
        """How a fact of a disjunctive predicate Q enters. Ξ and Ξ′ have only the first kind.

        Kind 6, if Q is marked:    Q(z) ∧ Q̄ᴿ(z,y) → R(y)
        Kind 7, if it is not:      ⊤(y) ∧ Q(z) → Qᴿ(z,y)
        """
        if stated.predicate in self._marked:
            return Rule(proved, (stated, self._relative(stated, proved)))
        return self._domain.safe([self._relative(stated, proved)], [stated])

    def _for_goal(self, goal: Atom) -> Rule:
        """Where a proof of the goal R starts or ends. Ξ and Ξ′ have only the first kind.

        Kind 5, if R is marked:    ⊤(y) → R̄ᴿ(y,y)
        Kind 8, if it is not:      Rᴿ(y,y) → R(y)
        """
        if goal.predicate in self._marked:
            return self._domain.safe([self._relative(goal, (goal,))], [])
        return Rule((goal,), (self._relative(goal, (goal,)),))

    def _relative(self, atom: Atom, proved: tuple[Atom, ...]) -> Atom:
        goal, arguments = proved[0] if proved else (None, ())
        link = "implies" if atom.predicate in self._marked else "or"
        stem = f"{stem_of(atom.predicate)}_{link}_{stem_of(goal) if goal else 'clash'}"
        meaning = f"{self._names.label(atom.predicate)} {link} {self._names.label(goal) if goal else 'a contradiction'}"
        terms = atom.terms + arguments
        return Atom(self._names.fresh((link, atom.predicate, goal), stem, len(terms), meaning), terms)
