"""What an exact run decides, and the guarantee that this gives on one dataset."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field

from owl2dl.ddlog.guarantee import Dependents, Guarantee
from owl2dl.ddlog.program import Program
from owl2dl.notes import Gap, Reason
from owl2dl.run.horn.lower_bound import Violation
from owl2dl.run.horn.store import Fact, Store
from owl2dl.signature import SAME, THING, Predicate

DEFAULT_SOLVER_STEPS = 5_000_000
"""A step is about one rule instance. The solver also gets one for each fact of the lower bound."""


@dataclass(slots=True)
class Decision:
    entailed: list[Fact] = field(default_factory=list)
    """Beyond the lower bound."""
    undecided: list[Fact] = field(default_factory=list)
    violations: list[Violation] = field(default_factory=list)
    has_model: bool = False
    """Without one, `undecided` is empty, although anything that a choice leads to may be missing."""
    unnamed_exist: bool = False
    """Whether every model that was used passed the UnnamedCheck."""
    chosen: set[Predicate] = field(default_factory=set)
    """The predicates of the atoms that were open."""


def guarantee_on_data(program: Program, decision: Decision, store: Store) -> Guarantee:
    """Which predicates are exact on this data, once the store holds what was decided.

    A gap counts only if its missing rules could fire on one of the models that were used. It may rule such a model
    out, and so it reaches whatever was open.
    """
    gaps = list(program.notes.gaps)
    if decision.unnamed_exist:
        gaps = [gap for gap in gaps if gap.reason is not Reason.RESOLUTION_BUDGET]
    inexact: dict[Predicate, list[Gap]] = defaultdict(list)
    live: list[Gap] = []
    finds_every_equality = True
    if gaps:
        signature = frozenset(program.notes.signature)
        dependents = None if all(gap.final for gap in gaps) else Dependents(program)
        populated: set[Predicate] | None = {THING, *store.predicates(), *decision.chosen}
        while found := [gap for gap in gaps if not gap.reads or populated is None or gap.reads & populated]:
            live += found
            gaps = [gap for gap in gaps if gap not in found]
            for gap in found:
                affected = gap.writes
                if affected is not None and dependents and not gap.final:
                    affected = dependents.of(affected | decision.chosen)
                finds_every_equality &= affected is not None and SAME not in affected
                populated = None if populated is None or affected is None else populated | affected
                for predicate in signature if affected is None else affected & signature:
                    inexact[predicate].append(gap)
    if decision.undecided:
        predicates = frozenset(store.numbers.predicates[fact[0]] for fact in decision.undecided)
        detail = f"the solver left {len(decision.undecided):,} facts undecided"
        gap = Gap(Reason.SOLVER_BUDGET, detail, writes=predicates, final=True, hides_clashes=False)
        finds_every_equality &= SAME not in predicates
        for predicate in predicates:
            inexact[predicate].append(gap)
    finds_every_clash = not any(gap.hides_clashes for gap in live)
    by_predicate = {predicate: tuple(inexact[predicate]) for predicate in sorted(inexact)}
    return Guarantee(by_predicate, finds_every_clash, finds_every_equality or program.notes.unique_names)
