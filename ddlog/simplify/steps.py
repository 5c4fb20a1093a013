"""The order of the simplifications, and the one that drops what cannot matter."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from owl2dl.ddlog.program import Rule, lost_individuals
from owl2dl.ddlog.simplify.subsumption import drop_subsumed
from owl2dl.ddlog.simplify.taxonomy import Taxonomy
from owl2dl.ddlog.simplify.unfolding import unfold
from owl2dl.signature import NAMED, Kind, Predicate

LARGE = 20_000
"""With this many classes, engines run the rules as rows of a few tables, and polishing each rule no longer pays."""


def simplify(rules: Sequence[Rule]) -> list[Rule]:
    taxonomy = Taxonomy()
    general = taxonomy.take(rules)
    in_general = {atom.predicate for rule in general for atom in rule.head + rule.body}
    everywhere = dict.fromkeys(taxonomy.above)
    for parents in taxonomy.above.values():
        everywhere.update(parents)
    kind = Kind.INVENTED
    helpers = {predicate for predicate in (*everywhere, *in_general) if predicate.kind is kind} - {NAMED}
    others = _drop_idle(taxonomy, general, helpers)
    if len(everywhere) < LARGE:
        inclusions, taxonomy = list(taxonomy.rules()), Taxonomy()
        others = taxonomy.take(unfold(inclusions + others, helpers))
        taxonomy.drop_shortcuts()
    else:
        in_general = {atom.predicate for rule in others for atom in rule.head + rule.body}
        taxonomy.bypass(name for name in everywhere if name in helpers and name not in in_general)
    others = drop_subsumed([rule for rule in others if not taxonomy.subsumes(rule)])
    return [*taxonomy.rules(), *others, *lost_individuals(general, others)]


def _drop_idle(taxonomy: Taxonomy, rules: list[Rule], helpers: set[Predicate]) -> list[Rule]:
    """Drop the rules that need a helper that nothing derives, and then those that derive one that nothing needs."""
    up: dict[Predicate, list[Predicate]] = defaultdict(list)
    down: dict[Predicate, list[Predicate]] = defaultdict(list)
    derived: list[Predicate] = []
    needed: list[Predicate] = []
    for sub, parents in taxonomy.above.items():
        if sub not in helpers:
            derived += helpers.intersection(parents)
            continue
        for sup in parents:
            if sup in helpers:
                up[sub].append(sup)
                down[sup].append(sub)
            else:
                needed.append(sub)
    reads = [helpers.intersection([atom.predicate for atom in rule.body]) for rule in rules]
    writes = [helpers.intersection([atom.predicate for atom in rule.head]) for rule in rules]
    possible, firing = _propagate(derived, up, reads, writes)
    live, useful = _propagate(needed, down, [writes[n] for n in firing], [reads[n] for n in firing])
    idle = helpers - (possible & live)
    for sub in list(taxonomy.above):
        if sub in idle:
            del taxonomy.above[sub]
        else:
            for sup in idle.intersection(taxonomy.above[sub]):
                del taxonomy.above[sub][sup]
    return [rules[firing[n]] for n in useful]


def _propagate(
    starts: list[Predicate],
    edges: dict[Predicate, list[Predicate]],
    needs: list[set[Predicate]],
    gives: list[set[Predicate]],
) -> tuple[set[Predicate], list[int]]:
    """What the starts reach along edges, and through each step n, which gives `gives[n]` once it has all `needs[n]`.

    Also the steps that were taken.
    """
    lacking = list(map(len, needs))
    waiting: dict[Predicate, list[int]] = defaultdict(list)
    pending = list(starts)
    for step, needed in enumerate(needs):
        if not needed:
            pending += gives[step]
        for predicate in needed:
            waiting[predicate].append(step)
    reached = set()
    for predicate in pending:
        if predicate not in reached:
            reached.add(predicate)
            pending += edges.get(predicate, ())
            for step in waiting.get(predicate, ()):
                lacking[step] -= 1
                if not lacking[step]:
                    pending += gives[step]
    return reached, [step for step, count in enumerate(lacking) if not count]
