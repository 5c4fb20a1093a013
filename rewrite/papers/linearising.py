"""Ψ, from datalog to linear disjunctive datalog: Definition 3 of Kaminski, Nenov and Cuenca Grau (AAAI 2014).

For a goal R, the paper's Pᴿ(s, y) is `P_proves_R(s, y)`: P(s) would be enough for R(y). If a head would be enough, so
would one of its rule's body atoms. A fact has none, so its flipped rule concludes R(y). The paper has ⊥ there, which
would make every program with a fact inconsistent.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from owl2dl.ddlog.program import Rule
from owl2dl.rewrite.fresh_names import FreshNames, stem_of
from owl2dl.rewrite.papers.unfolding import expand_idb
from owl2dl.rewrite.rules import Domain, general_atom, predicates_of, unused_stem
from owl2dl.signature import THING, Predicate
from owl2dl.skolem.clauses import Atom


class Linearising:
    """The rules of Ψ for each goal. A goal is a value of `renaming`, or None for a contradiction.

    >>> from owl2dl.ddlog.program_text import parse_program
    >>> from owl2dl.rewrite.rules import rules_as_text
    >>> program = parse_program("C(?x) :- A(?x), B(?x).")
    >>> linearising = Linearising(program.rules, FreshNames(program))
    >>> [goal] = linearising.renaming.values()
    >>> print(rules_as_text(linearising.rules_for(goal)))
    A_proves_derived_C(?x, ?g1) | B_proves_derived_C(?x, ?g1) :- derived_C_proves_derived_C(?x, ?g1).
    C_proves_derived_C(?x, ?g1) :- derived_C_proves_derived_C(?x, ?g1).
    derived_C_proves_derived_C(?g1, ?g1) :- Thing(?g1).
    derived_C(?g1) :- A(?x), A_proves_derived_C(?x, ?g1).
    derived_C(?g1) :- B(?x), B_proves_derived_C(?x, ?g1).
    derived_C(?g1) :- C(?x), C_proves_derived_C(?x, ?g1).
    """

    def __init__(self, rules: Sequence[Rule], names: FreshNames) -> None:
        self._names = names
        self._domain = Domain(rules, names)
        heads = {atom.predicate for rule in rules for atom in rule.head} - {THING}
        self._rules, self.renaming = expand_idb(rules, heads, names)
        derived = set(self.renaming.values())
        self._extensional = [predicate for predicate in predicates_of(self._rules) if predicate not in derived]
        self._stem = unused_stem(rules, "?g")
        self.shared = self._domain.rules
        self.can_clash = any(not rule.head for rule in rules)
        self.rules_per_goal = len(self._rules) + len(self._extensional) + 1

    def rules_for(self, goal: Predicate | None) -> Iterator[Rule]:
        """The three kinds of rule, for a goal R:

        ⋀Pᵢ(sᵢ) → Q(t)  gives    φ⊤ ∧ Qᴿ(t,y) → ⋁Pᵢᴿ(sᵢ,y)
        for the goal             ⊤(y) → Rᴿ(y,y)
        for an extensional Q     Q(z) ∧ Qᴿ(z,y) → R(y)
        """
        proved = () if goal is None else (general_atom(goal, self._stem),)

        def enough(atom: Atom) -> Atom:
            terms = atom.terms + (proved[0].terms if proved else ())
            stem = f"{stem_of(atom.predicate)}_proves_{stem_of(goal) if goal else 'clash'}"
            target = self._names.label(goal) if goal else "a contradiction"
            meaning = f"{self._names.label(atom.predicate)} would prove {target}"
            return Atom(self._names.fresh(("proves", atom.predicate, goal), stem, len(terms), meaning), terms)

        for rule in self._rules:
            yield self._domain.safe(tuple(map(enough, rule.body)) or proved, map(enough, rule.head), rule.sources)
        for atom in proved:
            yield self._domain.safe([enough(atom)], [])
        for atom in map(general_atom, self._extensional):
            yield Rule(proved, (atom, enough(atom)))
