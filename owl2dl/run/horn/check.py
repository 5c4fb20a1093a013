"""The run-time check, on a store that holds the fixpoint."""

from __future__ import annotations

from typing import Any, NamedTuple

from owl2dl.run.horn.dataset import Triple
from owl2dl.run.horn.lower_bound import answerer
from owl2dl.run.horn.store import Store
from owl2dl.signature import SAME
from owl2dl.skolem.clauses import WITNESS, Term
from owl2dl.sql.check import PlainCheck, plan_check
from owl2dl.sql.rounds import columns
from owl2dl.sql.strata import run_check


class Checked(NamedTuple):
    unsure: frozenset[str] = frozenset()
    """IRIs without their brackets."""
    because: tuple[tuple[Term, Term], ...] = ()
    """Each individual that set the check off, with the name of a `Cause`."""
    possible: tuple[Triple, ...] = ()
    """If the check lists them. Entailed triples may be among them."""


def check_fixpoint(store: Store, check: PlainCheck) -> Checked:
    """The store's own facts stay as they are."""
    if not check.strata:
        return Checked()
    database = store.database
    plan = plan_check(check, store.predicates(), store.numbers)
    ids = store.dataset.ids(term for fact in check.names for term in fact.terms)
    for arity in range(max(plan.widest, store.widest) + 1):
        rows = [(store.numbers[p], *map(ids.__getitem__, terms)) for p, terms in check.names if len(terms) == arity]
        database.numbers(f"check{arity}", columns(arity), rows)
    findings = run_check(plan, store.widest, database, answerer(store, check.rules), store.dataset.encoding.type)

    def spelled(select: str, *names: str) -> list[Any]:
        joins = " ".join(f"JOIN term {column}t ON {column} = {column}t.id" for column in names)
        rows = database.rows(f"SELECT {', '.join(f'{column}t.text' for column in names)} FROM ({select}) {joins}")
        return sorted(row for row in rows if WITNESS not in row)

    return Checked(
        frozenset(name[1:-1] for (name,) in spelled(findings.unsure, "p")),
        tuple(spelled(findings.because, "individual", "cause")),
        tuple((s, p, o) for s, p, o in spelled(findings.possible, *"spo") if s != o or p != f"<{SAME.name}>"),
    )
