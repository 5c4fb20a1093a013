"""Three ways to go on from the facts L that the sound rules derive. Each is a world, and a column of the same rules.

Wherever L satisfies no disjunct of a rule whose body holds, a world takes some of those that are not refuted:

    EVERY         all of them. Cut any model down to these facts and it stays a model, so they are an upper bound.
    FIRST, LAST   one of them. If no constraint then fires, the world is a model, and so an upper bound as well.

`new_P(s, w)` says that P(s) holds in the world w and not in L. Only these facts are derived, so data that sets off no
choice costs next to nothing. EVERY costs most, and starts only once both others have failed. A world that merges
individuals proves nothing, unless it has the axioms of equality.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import product

from owl2dl.ddlog.program import UNSURE_BECAUSE, Rule
from owl2dl.rewrite.check.causes import Causes
from owl2dl.rewrite.check.listing import Vocabulary, tag
from owl2dl.rewrite.check.preferences import Preferences
from owl2dl.rewrite.fresh_names import FreshNames, stem_of
from owl2dl.rewrite.groups.layers import ChoiceGroup
from owl2dl.rewrite.groups.shifting import refuted
from owl2dl.rewrite.rules import general_atom, sources_of, unused_stem, variables_of
from owl2dl.signature import DISTINCT, SAME, Kind, Predicate
from owl2dl.skolem.clauses import Atom, Term, Z, is_literal, is_variable

EVERY, FIRST, LAST = tag("every"), tag("first"), tag("last")
_MOST_TRIED = 3
"""A model passes over at most two refuted disjuncts of a rule."""
_MOST_NEGATED = 3
Head = tuple[Atom, ...]


class Worlds:
    """The rules of one group. `before` is a stratum that the rules of `during` negate."""

    def __init__(
        self,
        group: ChoiceGroup,
        name: Term,
        words: Vocabulary,
        names: FreshNames,
        causes: Causes,
        derived: Collection[Predicate],
        *,
        follows_merges: bool,
    ) -> None:
        self._group, self._name, self._words, self._names, self._causes = group, name, words, names, causes
        self._derived = derived
        self._open = group.open_predicates.keys() - (set() if follows_merges else {SAME})
        self._world = unused_stem(group.rules, "?w")
        self._copied: dict[Predicate, None] = {}
        self.before: list[Rule] = []
        self.during: list[Rule] = []
        self.outputs: list[Rule] = []

    def new(self, atom: Atom, world: Term) -> Atom:
        return self._names.variant("new", atom, (world,))

    def _runs(self, world: Term) -> Atom:
        return Atom(self._words.world, (self._name, world))

    def build(self, shown: Collection[Predicate], *, unique_names: bool) -> None:
        failures = tuple(Atom(self._words.failed, (self._name, world)) for world in (FIRST, LAST))
        self.during += [Rule((self._runs(FIRST),), ()), Rule((self._runs(LAST),), ())]
        self.during.append(Rule((self._runs(EVERY),), failures))
        choices: dict[Head, list[Rule]] = defaultdict(list)
        for rule in self._group.rules:
            if rule.head and all(atom.predicate == SAME for atom in rule.head) and SAME not in self._open:
                self._add_guard(rule)
            elif rule.is_horn:
                self._add_horn_rule(rule)
            else:
                choices[rule.head].append(rule)
        preferences = Preferences(self._group.rules, shown)
        for head, rules in choices.items():
            self._add_choice(head, rules, preferences)
        self.during += self._copies()
        if not unique_names:
            self.during += self._congruence()

    def _bodies(self, rule: Rule) -> Iterator[tuple[Atom, ...]]:
        """The ways for the body to hold in a world. L is closed under the Horn rules, so those need a new fact."""
        world = self._world
        opened = [atom for atom in rule.body if atom.predicate in self._open]
        settled = tuple(atom for atom in rule.body if atom.predicate not in self._open)
        if len(opened) > 2:
            # A rule for each subset of the atoms would be too many.
            self._copied.update(dict.fromkeys(atom.predicate for atom in opened))
            yield (*(self._names.variant("holds", atom, (world,)) for atom in opened), *settled)
            return
        for are_new in product((False, True), repeat=len(opened)):
            new = [self.new(atom, world) for atom, is_new in zip(opened, are_new, strict=True) if is_new]
            old = [atom for atom, is_new in zip(opened, are_new, strict=True) if not is_new]
            if new:
                yield (*new, *old, *settled)
            elif not rule.is_horn:
                yield (*rule.body, self._runs(world))

    def _copies(self) -> Iterator[Rule]:
        """`holds_P` has the facts of L and the new ones."""
        for atom in map(general_atom, self._copied):
            holds = self._names.variant("holds", atom, (self._world,))
            yield Rule((holds,), (atom, self._runs(self._world)))
            yield Rule((holds,), (self.new(atom, self._world),))

    def _add_horn_rule(self, rule: Rule) -> None:
        """
        P(s) :- Q(t), φ      gives   new_P(s, w) :- new_Q(t, w), φ, not P(s)
             :- Q(t), φ      gives   failed(group, w) :- new_Q(t, w), φ
        """
        clash = Atom(self._words.failed, (self._name, self._world))
        head = self.new(rule.head[0], self._world) if rule.head else clash
        self.during += (Rule((head,), body, rule.sources, rule.head) for body in self._bodies(rule))

    def _add_guard(self, rule: Rule) -> None:
        """
        ⋁ sᵢ ≈ tᵢ :- φ       gives   merger(x, cause, w) :- φ in w, ⋀ not sᵢ ≈ tᵢ
        """
        compared = rule.head[0].terms[0]
        # The individual that has too many neighbours says more than one of the neighbours does.
        edges = (atom.terms for atom in rule.body if atom.predicate.kind == Kind.OBJECT_PROPERTY)
        subject = next((term for ends in edges if compared in ends for term in ends if term != compared), compared)
        head = Atom(self._words.merger, (subject, self._causes.of_merge(rule, self._group).name, self._world))
        self.during += (Rule((head,), body, rule.sources, rule.head) for body in self._bodies(rule))

    def _add_choice(self, head: Head, rules: Sequence[Rule], preferences: Preferences) -> None:
        """
        ⋁Pᵢ(sᵢ) :- φ         gives   choice(s, w) :- φ in w, ⋀ not Pᵢ(sᵢ)
                                     new_Pᵢ(sᵢ, EVERY) :- choice(s, EVERY), not not_Pᵢ(sᵢ)
                                     new_P₂(s₂, FIRST) :- choice(s, FIRST), not_P₁(s₁), not not_P₂(s₂)    and so on
        """
        terms, sources = variables_of(head), sources_of(rules)
        stem = f"choice_of_{stem_of(head[0].predicate)}"
        choice = self._names.fresh(("choice", head), stem, len(terms) + 1, "a choice that the facts leave open")
        satisfied, cause = self._satisfied(head), self._causes.of_choice(head, sources).name

        def taken(atom: Atom, world: Term) -> tuple[Atom]:
            if atom.predicate in self._open:
                return (self.new(atom, world),)
            return (Atom(self._words.merger, (atom.terms[0], cause, world)),)

        for rule in rules:
            open_choice = Atom(choice, (*terms, self._world))
            self.during += (Rule((open_choice,), body, rule.sources, satisfied) for body in self._bodies(rule))
        in_every = Atom(choice, (*terms, EVERY))
        for atom in head:
            self.during.append(Rule(taken(atom, EVERY), (in_every,), sources, self._refutation(atom)))
        for world, order in ((FIRST, preferences.first(head)), (LAST, preferences.last(head))):
            body: tuple[Atom, ...] = (Atom(choice, (*terms, world)),)
            *skippable, fallback = order[:_MOST_TRIED]
            for atom in skippable:
                refutation = self._refutation(atom)
                self.during.append(Rule(taken(atom, world), body, sources, refutation))
                if not refutation:
                    break
                body += refutation
            else:
                self.during.append(Rule(taken(fallback, world), body, sources))
        # All other choices come of those that L itself leaves open, so only these are given as causes.
        doubtful = Atom(self._words.doubtful, (self._name,))
        for subject, rule in product(head[0].terms[:1], rules):
            because = Atom(UNSURE_BECAUSE, (subject, cause))
            self.outputs.append(Rule((because,), (doubtful, *rule.body), rule.sources, satisfied))

    def _refutation(self, atom: Atom) -> tuple[Atom, ...]:
        """`not_P(s)`, if the program has rules for it."""
        refutation = refuted(atom, self._names)
        return (refutation,) if refutation.predicate in self._derived else ()

    def _satisfied(self, head: Head) -> tuple[Atom, ...]:
        """Atoms of which one holds exactly if L has a disjunct."""
        terms = variables_of(head)
        if len(head) <= _MOST_NEGATED or any(variables_of([atom]) != terms for atom in head):
            return head
        stem = f"has_{stem_of(head[0].predicate)}_or_more"
        name = Atom(self._names.fresh(("satisfied", head), stem, len(terms) + 1, "a disjunct holds"), (*terms, EVERY))
        self.before += (Rule((name,), (atom,)) for atom in head)
        return (name,)

    def _congruence(self) -> Iterator[Rule]:
        """Names that L makes equal have the same new facts, but for where a rule tells one of them from the others."""
        columns: dict[tuple[Predicate, int], None] = {}
        for rule in self._group.rules:
            by_name = {term for atom in rule.body if atom.predicate == DISTINCT for term in atom.terms}
            for predicate, terms in rule.head:
                for column, term in enumerate(terms):
                    is_uneven = not is_variable(term) or terms.count(term) > 1 or term in by_name
                    if is_uneven and predicate in self._open and not is_literal(term):
                        columns[predicate, column] = None
        for predicate, column in columns:
            atom = self.new(general_atom(predicate), self._world)
            term = atom.terms[column]
            yield Rule((atom.substitute({term: Z}),), (atom, Atom(SAME, (term, Z))))
