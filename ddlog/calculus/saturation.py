"""Saturating every existential's successor until no new result appears, short and Horn results first."""

from __future__ import annotations

from collections.abc import Set

from owl2dl.budget import Budget
from owl2dl.ddlog.calculus.context import LABEL, Context, Item, Limits, implications_behind
from owl2dl.ddlog.calculus.existentials import Existential, Existentials
from owl2dl.ddlog.calculus.labels import Labels
from owl2dl.ddlog.calculus.settling import Settled
from owl2dl.ddlog.calculus.sharing import Node, plant_trees
from owl2dl.ddlog.calculus.theory import TOP, Implication, Theory
from owl2dl.ddlog.prepare.roles import Roles
from owl2dl.notes import Sources
from owl2dl.signature import THING

ANY_SIZE = 40
"""At the levels that aim to finish, nothing below an unfinished node is worth visiting."""
HORN_LEVELS = (Limits(2, False, 50_000), Limits(3, False, 50_000, 3), Limits(ANY_SIZE, False, 300_000))
CASE_LEVELS = (Limits(3, True, 3_000, 2), Limits(ANY_SIZE, True, 20_000, 1), Limits(ANY_SIZE, True, 10**9))
RESULT_WORK = 250
"""What a new rule costs the later stages, in the units of `Theory.work`, which are eight to a step."""
HORN_SHARE = 0.75
"""The part of the budget that may go before any case is taken."""
MANY_NODES, LEAST_FOR_A_NODE, HOPELESS_SHARE = 10_000, 400, 0.05
"""With that many nodes, and fewer steps than these for each, only this part of the budget is spent."""
LAST_LOOKS = 1_000_000


class Saturation:
    def __init__(self, theory: Theory, roles: Roles, existentials: Existentials, settled: Settled) -> None:
        self._theory = theory
        self._roles = roles
        self._existentials = existentials
        self._settled = settled
        self._roots: dict[Node, Labels] = {}
        self._level = 0
        self._checked: dict[Node, int] = {}
        """For each root, a size of the theory up to which every node below it has seen what it can use."""
        self.nodes: list[Node] = []
        self.unfinished: list[Existential] = []
        """The existentials for which a result may be missing."""
        self.unfinished_horn: list[Existential] = []
        """Those for which it may be one that takes no cases."""

    def run(self, budget: Budget) -> None:
        """Another call goes on from what this one found."""
        self._admit()
        if len(self.nodes) > MANY_NODES and len(self.nodes) * LEAST_FOR_A_NODE > budget.left > 0:
            # It cannot finish. What roles and common superclasses give comes first, and is worth most.
            budget.spend(int(budget.left * (1 - HOPELESS_SHARE)))
        horn_budget = Budget(steps := int(budget.left * HORN_SHARE), budget.deadline)
        *short, whole = HORN_LEVELS
        # One successor must not starve the others, but a larger budget is room for it too.
        for limits in (*short, whole._replace(steps=max(whole.steps, steps // 8))):
            self._run_level(limits, horn_budget)
        budget.spend(steps - horn_budget.left)
        self.unfinished_horn = self._lacking(Limits(0, False, 0), horn_budget)
        # Where the Horn results alone are too many, the last level could only spend what is left in vain.
        for limits in CASE_LEVELS[:-1] if self.unfinished_horn else CASE_LEVELS:
            self._run_level(limits, budget)
        self.unfinished = self._lacking(Limits(0, True, 0), budget)
        self.unfinished_horn = self.unfinished_horn if self.unfinished else []

    def successors_with(self, atoms: Set[int]) -> set[int]:
        """The triggers of the required existentials whose successors may have one of the atoms."""
        found = self._settled.successors_with(atoms)
        pending = list(self._roots)
        for node in pending:
            if node.atoms.keys().isdisjoint(atoms):
                pending += node.children
            else:
                found.update(below.existential.trigger for below in node.walk() if below.existential.required)
        return found

    def _admit(self) -> None:
        """Plant the existentials that have come to need labels."""
        while members := self._settled.release():
            roots = plant_trees(self._theory, self._roles, self._existentials, members)
            nodes = [node for root in roots for node in root.walk()]
            # Facts are taken last in, first out, so the general existentials' come first and subsume the others'.
            self._existentials.define_certain_merges(node.existential for node in reversed(nodes))
            self._roots.update((root, Labels(self._theory)) for root in roots)
            self.nodes += nodes
        self._theory.start_news()

    def _lacking(self, limits: Limits, budget: Budget) -> list[Existential]:
        self._admit()
        self._level += 1
        # A run that was cut short can leave very much news, and then not every node is worth clearing.
        looks = Budget(LAST_LOOKS) if budget.exhausted else None
        stale = {node for root in self._roots for node in self._stale_nodes(root, limits, looks)[0]}
        return [node.existential for node in self.nodes if node in stale]

    def _run_level(self, limits: Limits, budget: Budget) -> None:
        self._level += 1
        # What depends on the role alone is found first, since nearly every successor will use it.
        roles_only = self._level == 1
        for _ in range(limits.rounds):
            if budget.exhausted:
                break
            self._admit()
            self._theory.refresh()
            busy = False
            for root, labels in self._roots.items():
                stale, wanted = self._stale_nodes(root, limits)
                if roles_only:
                    wanted = {node for node in stale if node.existential.filler == THING}
                size = self._theory.size
                if wanted and not budget.exhausted:
                    busy = True
                    labels.refresh()
                    self._visit(root, Context(self._theory, labels, limits, budget), labels, wanted, budget)
                if not budget.exhausted and not roles_only:
                    self._checked[root] = size
            aims_to_finish = limits.label_size == ANY_SIZE and not limits.takes_cases
            hopeless = aims_to_finish and not all(node.complete for node in self.nodes)
            if hopeless or (not busy and not roles_only):
                break
            roles_only = False

    def _stale_nodes(self, root: Node, limits: Limits, looks: Budget | None = None) -> tuple[set[Node], set[Node]]:
        """The nodes that could yield more at this level, and those together with their ancestors."""
        stale: set[Node] = set()
        wanted: set[Node] = set()
        news = self._theory.news
        held: dict[int, bool] = {}

        def check(node: Node, inherited: list[tuple[int, Implication]], all_stale: bool, oldest: int) -> bool:
            if not all_stale and node.level < self._level:
                all_stale = not node.complete or (node.skipped_cases and limits.takes_cases)
            if all_stale or (looks and looks.exhausted):
                stale.update(below := node.walk())
                wanted.update(below)
                return True
            shadowed = {atom: held[atom] for atom in node.atoms.keys() & held.keys()}
            held.update(node.atoms)
            recent = (news[atom] for atom in node.atoms.keys() & news.keys())
            fresh = inherited + [
                new for entries in recent if entries[-1][0] >= oldest for new in entries if new[0] >= oldest
            ]
            if looks:
                looks.spend(len(fresh))
            for size, (body, head, _, _) in fresh:
                usable = size >= node.theory_size and all(atom in held for atom in body)
                if usable and not any(held.get(atom) for atom in head):
                    all_stale = True
                    break
            if all_stale:
                check(node, [], True, oldest)
            else:
                waiting = [new for new in fresh if not all(atom in held for atom in new[1].body)]
                if sum(check(child, waiting, False, oldest) for child in node.children):
                    wanted.add(node)
            for atom in node.atoms:
                del held[atom]
            held.update(shadowed)
            return node in wanted

        check(root, [], False, self._checked.get(root, 0))
        return stale, wanted

    def _visit(self, node: Node, context: Context, labels: Labels, wanted: set[Node], budget: Budget) -> None:
        theory, existential = self._theory, node.existential
        start = context.mark()
        node.theory_size, node.level = theory.size, self._level
        context.assume(labels.implied_by_class(existential.trigger), node.nogoods)
        context.seed(existential.seeds)
        context.saturate()
        node.nogoods += self._take_results(existential, context, labels)
        shared = context.mark()
        reported = self._existentials.reported
        if existential.required and not context.facts.keys().isdisjoint(reported):
            context.start_reports(reported, lambda atom: self._existentials.report(existential, atom))
            context.saturate()
            node.nogoods += self._take_results(existential, context, labels)
        budget.spend(theory.work >> 3)
        theory.work = 0
        node.complete, node.skipped_cases = context.complete, context.skipped_cases
        node.atoms = context.atoms_since(start)
        context.undo(shared)
        for child in node.children:
            if child in wanted:
                if budget.exhausted or (not context.complete and context.limits.label_size == ANY_SIZE):
                    child.complete = False
                else:
                    self._visit(child, context, labels, wanted, budget)
        context.undo(start)

    def _take_results(self, existential: Existential, context: Context, labels: Labels) -> list[int]:
        """Add to the theory the new results that its Horn implications do not already give."""
        theory = self._theory
        results, context.results = context.results, []
        candidates = []
        for item in results:
            conditions = sorted(labels.conditions_of(item[LABEL]))
            body = tuple(condition >> 1 for condition in conditions if not condition & 1)
            head = tuple(condition >> 1 for condition in conditions if condition & 1)
            # General bodies and specific heads come first, since they make the others redundant.
            generality = sum(len(theory.supers(atom)) for atom in body) - sum(len(theory.supers(atom)) for atom in head)
            candidates.append((len(body), len(head), generality, body, head, item))
        candidates.sort(key=lambda candidate: candidate[:5])
        base: dict[int, None] = {}
        if not candidates or not theory.extend(base, (TOP, existential.trigger)):
            return [item[LABEL] for item in results]
        closures: dict[tuple[int, ...], dict[int, None] | None] = {(): base}
        for *_, body, head, item in candidates:
            if body not in closures:
                closures[body] = closed = dict(base)
                if not theory.extend(closed, body):
                    closures[body] = None
            closure = closures[body]
            if closure is None or any(atom in closure for atom in head):
                continue
            sources = self._sources(item, existential, context.given, labels)
            theory.work += RESULT_WORK
            premises = (existential.trigger, *(atom for atom in body if atom != existential.trigger))
            self._existentials.add(Implication(premises, head, (), sources))
            if not head or (len(head) == 1 and not theory.extend(closure, head)):
                closures[body] = None
                if not body:
                    break
        return [item[LABEL] for item in results]

    def _sources(self, item: Item, existential: Existential, given: int, labels: Labels) -> Sources:
        used = implications_behind(item)
        assumed = {c >> 1 for implication in used for c in implication.conditions if labels.condition(c) & given}
        for atom in assumed:
            used += self._theory.path(existential.trigger, atom)
        return frozenset().union(*(implication.sources for implication in used))
