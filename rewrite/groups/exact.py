"""An exact rewriting for one group of the choice layer, by the cheapest method that applies."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Rule
from owl2dl.rewrite.dependencies import dependents, disjunctive_predicates
from owl2dl.rewrite.fresh_names import FreshNames, stem_of
from owl2dl.rewrite.groups.envelope import is_local, missing_rules
from owl2dl.rewrite.groups.layers import ChoiceGroup
from owl2dl.rewrite.groups.polarity import Polarity
from owl2dl.rewrite.groups.probing import probing_rules
from owl2dl.rewrite.groups.shifting import shifted_rules
from owl2dl.rewrite.groups.splitting import split_heads, split_to_three_literals
from owl2dl.rewrite.papers.compile_horn import compile_horn
from owl2dl.rewrite.papers.unfolding import answer_rules, expand_idb, unfold_until_weakly_linear
from owl2dl.rewrite.rules import horn_part, share_of, sources_of, variables_of
from owl2dl.signature import Kind, Predicate
from owl2dl.skolem.clauses import Atom, X

_BRIEF_RESOLUTION_STEPS = 3_000
_RESOLUTION_STEPS = 60_000
_PATIENT_RESOLUTION_STEPS = 600_000
_SMALL_GROUP = 64
_LEAST_STEPS_PER_RULE = 100
_ENVELOPE_STEPS = 300_000
_UNFOLDING_STEPS = 20_000
_SPARE_VARIABLES = 2


class Exact(NamedTuple):
    method: str
    rules: list[Rule]


def rewrite_exactly(
    group: ChoiceGroup, polarity: Polarity, goals: Sequence[Predicate], names: FreshNames, budget: Budget
) -> Exact | None:
    """Rules that find every contradiction of the group and every fact of the goals, from the Horn layer's facts."""
    definitions, rules = _with_named_conditions(group, names)
    compact = ChoiceGroup(group.open_predicates, rules)

    def defined(exact: Exact | None) -> Exact | None:
        return exact and exact._replace(rules=definitions + exact.rules)

    # Resolution goes first because its rules derive no helper facts. Where shifting would do, it gets only a glance.
    if not polarity.halves() and polarity.decided().issuperset(goals):
        shifted = Exact("shifting", list(shifted_rules(split_heads(group, names), names)))
        return defined(_by_resolution(compact, _BRIEF_RESOLUTION_STEPS, budget)) or shifted
    exact = (
        defined(_by_resolution(compact, _RESOLUTION_STEPS, budget))
        or defined(_by_envelope(compact, goals, names, budget))
        or by_probing(group, polarity, goals, names)
        or _by_unfolding(group, goals, names, budget)
    )
    if exact is None and len(rules) <= _SMALL_GROUP and not _spreads_along_edges(group):
        return defined(_by_resolution(compact, _PATIENT_RESOLUTION_STEPS, budget))
    return exact


def _by_resolution(group: ChoiceGroup, steps: int, budget: Budget) -> Exact | None:
    if len(group.rules) * _LEAST_STEPS_PER_RULE > steps:
        return None
    most_variables = _SPARE_VARIABLES + max((len(rule.variables()) for rule in group.rules), default=0)
    with share_of(budget, steps) as part:
        horn_rules, finished = compile_horn(group.rules, part, group.open_predicates, most_variables)
    return Exact("compile-horn-restricted", horn_rules) if finished else None


def _by_envelope(group: ChoiceGroup, goals: Sequence[Predicate], names: FreshNames, budget: Budget) -> Exact | None:
    if not is_local(group):
        return None
    shifted = list(shifted_rules(split_heads(group, names), names))
    with share_of(budget, _ENVELOPE_STEPS) as part:
        missing = missing_rules(group, shifted, goals, part) if part.spend(10 * len(shifted)) else None
    return None if missing is None else Exact("envelope", shifted + missing)


def _spreads_along_edges(group: ChoiceGroup) -> bool:
    """Whether a choice can force one of its own kind on a neighbour. Resolution then seldom ends."""
    for rule in group.rules:
        opened = [atom for atom in rule.body if atom.predicate in group.open_predicates]
        if not rule.head and len({atom.terms for atom in opened}) > 1:
            return True
        crossing = {atom.predicate for atom in opened if any(head.terms != atom.terms for head in rule.head)}
        if crossing and not crossing.isdisjoint(dependents(group.rules, (head.predicate for head in rule.head))):
            return True
    return False


def _with_named_conditions(group: ChoiceGroup, names: FreshNames) -> tuple[list[Rule], list[Rule]]:
    """Merge the rules about one individual that differ only in their settled atoms, which resolution would multiply."""
    definitions: list[Rule] = []
    rules = []
    alike: dict[tuple[tuple[Atom, ...], tuple[Atom, ...]], list[Rule]] = defaultdict(list)
    for rule in group.rules:
        opened = tuple(atom for atom in rule.body if atom.predicate in group.open_predicates)
        variables = variables_of(rule.head + opened)
        settled = [atom for atom in rule.body if atom not in opened]
        if len(variables) != 1:
            rules.append(rule)
            continue
        swap = {variables[0]: X, X: variables[0]}
        if not any(atom.predicate.kind != Kind.TEST and variables[0] in atom.terms for atom in settled):
            head, body = (tuple(atom.substitute(swap) for atom in side) for side in (rule.head, rule.body))
            rules.append(Rule(head, body, rule.sources))
            continue
        head, opened = (tuple(sorted(atom.substitute(swap) for atom in side)) for side in (rule.head, opened))
        alike[head, opened].append(Rule(head, tuple(atom.substitute(swap) for atom in settled), rule.sources))
    for (head, opened), conditions in alike.items():
        if len(conditions) == 1 and len(conditions[0].variables()) == 1:
            rules.append(conditions[0]._replace(body=conditions[0].body + opened))
            continue
        subject = (opened + head)[0].predicate
        meaning = f"a condition on {names.label(subject)}"
        name = Atom(names.fresh(("condition", head, opened), f"condition_on_{stem_of(subject)}", 1, meaning), (X,))
        definitions += (condition._replace(head=(name,)) for condition in conditions)
        rules.append(Rule(head, (name, *opened), sources_of(conditions)))
    return definitions, rules


def by_probing(group: ChoiceGroup, polarity: Polarity, goals: Sequence[Predicate], names: FreshNames) -> Exact | None:
    if not polarity.probing_decides(()):
        return None
    group = split_to_three_literals(group, names)
    polarity = Polarity(group.rules, group.open_predicates)
    decided, halves = polarity.decided(), polarity.halves()
    # A contradiction among the halves shows as a half that fails both ways.
    probed = list(dict.fromkeys([*(goal for goal in goals if goal not in decided), *halves]))
    if not polarity.probing_decides(probed):
        return None
    return Exact("probing" if halves else "markable", list(probing_rules(group, probed, names, polarity)))


def _by_unfolding(group: ChoiceGroup, goals: Sequence[Predicate], names: FreshNames, budget: Budget) -> Exact | None:
    with share_of(budget, _UNFOLDING_STEPS) as part:
        if not part.spend(50 * len(group.rules)):
            return None
        expanded, renaming = expand_idb(group.rules, group.open_predicates, names)
        unfolded = unfold_until_weakly_linear(expanded, part)
    if unfolded is None:
        return None
    disjunctive = disjunctive_predicates(unfolded)
    rules = [rule for rule in unfolded if any(atom.predicate in disjunctive for atom in rule.atoms())]
    linear = ChoiceGroup(dict.fromkeys(sorted(disjunctive)), rules)
    renamed = [renaming[goal] for goal in goals if renaming[goal] in disjunctive]
    exact = by_probing(linear, Polarity(rules, linear.open_predicates), renamed, names)
    return exact and Exact("unfold", horn_part(unfolded) + exact.rules + answer_rules(renaming))
