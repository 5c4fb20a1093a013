"""Sound rules for a group that has no exact rewriting."""

from __future__ import annotations

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Rule
from owl2dl.rewrite.closure import HornClosure
from owl2dl.rewrite.exact import MOST_DISJUNCTS
from owl2dl.rewrite.layers import ChoiceGroup
from owl2dl.rewrite.names import Names
from owl2dl.rewrite.shifting import shifted_rules
from owl2dl.rewrite.splitting import split_heads


def sound_rules(group: ChoiceGroup, closure: HornClosure, names: Names, budget: Budget) -> list[Rule]:
    return list(shifted_rules(split_heads(group, names, MOST_DISJUNCTS), names))
