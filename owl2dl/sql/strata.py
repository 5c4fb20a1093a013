"""Running a check after the fixpoint. Its facts go to the tables `check0`, `check1` and so on, and change no other.

The SQL target embeds this file, so it imports only what is embedded with it.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

from owl2dl.sql.rounds import Plan, Rounds, Tables
from owl2dl.sql.triples import MEMBERS


class CheckPlan(NamedTuple):
    strata: Sequence[Plan]
    widest: int
    unsure: int
    """This and the next three are the numbers of the predicates that hold the outputs."""
    because: int
    possible_class: int
    possible_property: int


class Findings(NamedTuple):
    """Queries for what a check found."""

    unsure: str
    """With the column p."""
    because: str
    """With the columns individual and cause."""
    possible: str
    """With the columns s, p and o. The triples that follow are among them."""


def run_check(
    plan: CheckPlan, widest: int, tables: Tables, answer: Callable[[int, int, str], str], type: str
) -> Findings:
    """The program's tables `fact` go up to the arity `widest`. The caller has put the check's own facts in its tables.

    `type` is the SQL constant for rdf:type.
    """
    total: Counter[int] = Counter()
    if plan.strata:
        names = [*(f"fact{n}" for n in range(widest + 1)), *(f"check{n}" for n in range(plan.widest + 1))]
        counts = " UNION ALL ".join(f"SELECT p, count(*) FROM {name} GROUP BY p" for name in names)
        for predicate, count in tables.rows(counts):
            total[predicate] += count
    for stratum in plan.strata:
        _Stratum(stratum, tables, answer, widest).close(total)

    def facts(predicate: int, arity: int) -> str:
        rows = f"(SELECT * FROM {_known(arity, widest)} t WHERE p = {predicate}) f"
        return f"{rows} LEFT JOIN {MEMBERS} m0 ON a0 = m0.b"

    subject = "coalesce(m0.a, a0)"
    return Findings(
        f"SELECT DISTINCT a0 AS p FROM check1 WHERE p = {plan.unsure}",
        f"SELECT DISTINCT {subject} AS individual, a1 AS cause FROM {facts(plan.because, 2)}",
        f"SELECT {subject} AS s, {type} AS p, a1 AS o FROM {facts(plan.possible_class, 2)} UNION "
        f"SELECT {subject}, a1, coalesce(m2.a, a2) FROM {facts(plan.possible_property, 3)} "
        f"LEFT JOIN {MEMBERS} m2 ON a2 = m2.b",
    )


def _known(arity: int, widest: int) -> str:
    return f"(SELECT * FROM fact{arity} UNION ALL SELECT * FROM check{arity})" if arity <= widest else f"check{arity}"


class _Stratum(Rounds):
    own = "check"

    def __init__(self, plan: Plan, tables: Tables, answer: Callable[[int, int, str], str], widest: int) -> None:
        super().__init__(plan, tables, answer)
        self._widest = widest

    def known(self, arity: int) -> str:
        return _known(arity, self._widest)

    def close(self, total: Counter[int]) -> None:
        """`total` has the number of facts of each predicate, and is kept up to date. The first round reads them all."""
        self.total = total
        queries = defaultdict(list)
        for number, join in enumerate(self.plan.joins):
            end = len(join.body) + 1
            if rules := [n for n, rule in enumerate(join.rules) if all(map(total.__getitem__, rule[1:end]))]:
                queries[len(join.head)].append(self._select(number, None, rules, Counter()))
        if any(map(total.__getitem__, self._below)):
            for arity in (1, 2):
                queries[arity].append(self._above(self.known(arity), arity))
        for arity, selects in queries.items():
            self.tables.define(f"found{arity}", f"SELECT DISTINCT * FROM ({' UNION ALL '.join(selects)}) u")
        for _ in self._rounds(list(queries)):
            pass
