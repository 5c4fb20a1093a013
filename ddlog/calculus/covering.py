"""From the saturated EL part to few rules.

An existential puts its parent in a set of classes, most of which it shares with the existentials that it implies. So
it gets a rule to a few of those that cover most of the set, and a rule to each class that is left.

    [R, B] ⊑ S    [R, B] ⊑ A           [R, B] ⊑ T    [R, B] ⊑ ∃T.A    T is transitive
    ────────────────────────           ──────────────────────────────────────────────
          ∃R.B ⊑ ∃S.A                                   ∃R.B ⊑ ∃T.A
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping

from owl2dl.ddlog.calculus.completion import BOTTOM, Closure, Completion
from owl2dl.ddlog.calculus.existentials import Existentials
from owl2dl.ddlog.calculus.theory import Implication, Theory
from owl2dl.ddlog.prepare.parts import Chain
from owl2dl.notes import Sources


def add_el_results(theory: Theory, existentials: Existentials, completion: Completion, chains: Iterable[Chain]) -> None:
    """Afterwards the trigger of each existential implies all that the completion says of its parent."""
    cover = _Cover(theory, existentials, completion, chains)
    results = [result for successor in completion.successors.values() for result in cover.results(successor)]
    for result in results:
        if result.head and result.head[0] in existentials.by_trigger:
            existentials.link(result.body[0], result.head[0], result.sources)
        else:
            existentials.add(result)
    theory.refresh()


class _Cover:
    def __init__(
        self, theory: Theory, existentials: Existentials, completion: Completion, chains: Iterable[Chain]
    ) -> None:
        self._theory = theory
        self._completion = completion
        self._upward: dict[int, Mapping[int, Implication]] = {
            trigger: successor.upward for trigger, successor in completion.successors.items() if successor.upward
        }
        self._rank = {t: rank for rank, t in enumerate(sorted(self._upward, key=lambda t: len(self._upward[t])))}
        """A rule leads only to a lower rank, so that no two existentials rely on each other."""
        transitive = {c.role: c.sources for c in chains if c.members == (c.role, c.role)}
        transitive |= {role.inverted(): sources for role, sources in transitive.items()}
        self._implied: dict[int, dict[int, int]] = defaultdict(dict)
        """Under a role and then another atom, the trigger that follows for the parent of a successor with both."""
        self._transitivity: dict[int, Sources] = {}
        for trigger in self._upward:
            existential = existentials.by_trigger[trigger]
            role = theory.atom(existential.role)
            self._implied[role][theory.atom(existential.filler)] = trigger
            if existential.role in transitive:
                self._implied[role][trigger] = trigger
                self._transitivity[role] = transitive[existential.role]

    def results(self, successor: Closure) -> list[Implication]:
        upward, trigger, explain = successor.upward, successor.atom, self._completion.sources
        if not upward:
            return []
        if BOTTOM in upward:
            return [Implication((trigger,), (), (), explain(successor, [BOTTOM]))]
        results = []
        left = set(upward)
        for _, other, role, atom in self._candidates(successor) if len(left) > 1 else ():
            covered = self._upward[other].keys() & left
            if len(covered) > 1:
                left -= covered
                sources = explain(successor, (role, atom))
                if atom == other:
                    sources |= self._transitivity[role]
                results.append(Implication((trigger,), (other,), (), sources))
                if len(left) < 2:
                    break
        for conclusion in self._most_specific(left):
            box = upward[conclusion]
            results.append(Implication((trigger,), (conclusion,), (), box.sources | explain(successor, box.body)))
        return results

    def _candidates(self, successor: Closure) -> list[tuple[int, int, int, int]]:
        """The existentials that follow, those that say most first, each with its rank and its two premises."""
        present, ranks = successor.held.keys(), self._rank
        own = ranks[successor.atom]
        found = []
        for role in self._implied.keys() & present:
            triggers = self._implied[role]
            for atom in triggers.keys() & present:
                if (rank := ranks[other := triggers[atom]]) < own:
                    found.append((rank, other, role, atom))
        return sorted(found, reverse=True)

    def _most_specific(self, classes: set[int]) -> list[int]:
        theory = self._theory
        for atom in sorted(theory.parents.keys() & classes) if len(classes) > 1 else ():
            if atom in classes:
                classes -= theory.supers(atom).keys() & classes
                classes.add(atom)
        return sorted(classes)
