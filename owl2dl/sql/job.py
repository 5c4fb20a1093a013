"""A whole run in SQL on terms as text, from the table `triple(s, p, o)` to a query for the new triples.

Spark and the SQL target run this. The target embeds the file, and so it imports only what is embedded with it.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol

from owl2dl.sql.rounds import Plan, Rounds, Tables, columns
from owl2dl.sql.strata import CheckPlan, run_check
from owl2dl.sql.triples import (
    NO_PREDICATE,
    Encoding,
    entailed_triples,
    is_about_individuals,
    sorted_triples,
    stated_facts,
)


class Literals(NamedTuple):
    """The objects of these properties, and these constants."""

    properties: Sequence[str]
    constants: Sequence[str]


class Job(NamedTuple):
    plan: Plan
    thing: int
    named: int
    witness: str
    feed: Sequence[tuple[str, int, int]]
    """Rows (name, sort, predicate)."""
    facts: Sequence[Sequence[Any]]
    shown: Sequence[tuple[int, str]]
    joined: Literals
    tests: Sequence[tuple[int, str, Literals]]
    comparisons: Sequence[tuple[int, str]]
    check: CheckPlan | None
    names: Sequence[Sequence[Any]]
    """The check's own facts."""
    outputs: Sequence[str]
    """Which of unsure, unsure_because and possible the program has."""
    built_ins: Sequence[tuple[int, int, int, str, int]] = ()
    """Rows (the predicate that asks, its arity, the predicate of the built-in, its name, its arity)."""


class Outcome(NamedTuple):
    queries: dict[str, str]
    """For `entailed`, which has the new triples, and for each of the job's outputs."""
    clash: int | None
    used: list[Any]
    """The (name, sort) pairs of the data."""


class TextTables(Tables, Protocol):
    def texts(self, name: str, columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
        """A column named `p` or `sort` holds numbers."""

    def compute(self, name: str, select: str, function: Callable[..., str]) -> None:
        """Store the rows with the column `result` added, which the function gives for each."""


def run_job(job: Job, tables: TextTables, progress: Callable[[str], None]) -> Outcome:
    """Run the rules, and again for as long as built-ins give new rows."""
    while True:
        outcome = _run_once(job, tables, progress)
        if outcome.clash is not None or not (rows := _new_rows_of_built_ins(job, tables)):
            return outcome
        # The results are constants of the next run, which finds their other spellings and the tests that they pass.
        terms = sorted({term for row in rows for term in row[1:]})
        job = job._replace(
            facts=[*job.facts, *rows],
            joined=Literals(job.joined.properties, [*job.joined.constants, *terms]),
            tests=[(p, name, Literals(of.properties, [*of.constants, *terms])) for p, name, of in job.tests],
        )


def _new_rows_of_built_ins(job: Job, tables: TextTables) -> list[tuple[Any, ...]]:
    rows: set[tuple[Any, ...]] = set()
    for asks, width, predicate, name, arity in job.built_ins:
        for _, *inputs in tables.rows(f"SELECT {', '.join(columns(width))} FROM fact{width} WHERE p = {asks}"):
            rows.update((predicate, *result, *inputs) for result in _results(name, arity, inputs))
    return sorted(rows.difference(map(tuple, job.facts)))


def _run_once(job: Job, tables: TextTables, progress: Callable[[str], None]) -> Outcome:
    encoding = Encoding()
    used = sorted(map(tuple, tables.rows(f"SELECT DISTINCT name, sort FROM ({sorted_triples(encoding)}) t")))
    known = {(name, sort): predicate for name, sort, predicate in job.feed}
    feed = [(*key, known.get(key, NO_PREDICATE)) for key in used if key in known or is_about_individuals(key[0])]
    tables.texts("feed", ["name", "sort", "p"], feed)
    tables.texts("shown", ["p", "name"], job.shown)
    tables.texts("same", ["a", "b"], [])
    found = {0: [], 1: _evaluate_literals(job, tables, {name for name, _ in used}), 2: []}
    for arity, select in enumerate(stated_facts(encoding, job.thing, job.named), 1):
        found[arity].append(f"SELECT * FROM ({select}) s")
    for arity in range(job.plan.widest + 1):
        tables.texts(f"given{arity}", columns(arity), [fact for fact in job.facts if len(fact) == arity + 1])
        terms = columns(arity)[1:]
        values = ", ".join(["p", *(f"coalesce(v{term}.b, {term}) AS {term}" for term in terms)])
        joins = " ".join(f"LEFT JOIN spelling v{term} ON {term} = v{term}.a" for term in terms)
        selects = [f"SELECT {values} FROM given{arity} {joins}", *found.get(arity, ())]
        tables.define(f"fact{arity}", " UNION ALL ".join(selects))

    def answer(question: int, test: int, table: str) -> str:
        name = dict(job.comparisons)[test]
        pairs = f"SELECT a0, a1 FROM {table} WHERE p = {question}"
        tables.compute(f"answer{test}", pairs, lambda first, second: _holds(name, first, second))
        return f"SELECT {test} AS p, a0, a1 FROM answer{test} WHERE result = 'yes'"

    rounds = Rounds(job.plan, tables, answer)
    for number, size in enumerate(rounds.run(), 1):
        progress(f"round {number}: {size:,} facts")
    legal = f"s >= {encoding.first_iri} AND s <> '{job.witness}' AND o <> '{job.witness}'"
    queries = {"entailed": f"SELECT * FROM ({entailed_triples(encoding)}) e WHERE {legal}"}
    if job.check is not None:
        progress("checking")
        for arity in range(max(job.check.widest, job.plan.widest) + 1):
            tables.texts(f"check{arity}", columns(arity), [fact for fact in job.names if len(fact) == arity + 1])
        plan = job.check if rounds.clash is None else job.check._replace(strata=[])
        findings = run_check(plan, job.plan.widest, tables, answer, encoding.type)
        certain = f"SELECT s, p, o FROM triple UNION ALL {queries['entailed']}"
        possible = f"SELECT * FROM ({findings.possible}) q WHERE {legal}"
        found_by_check = {
            "unsure": findings.unsure,
            "unsure_because": f"SELECT * FROM ({findings.because}) b WHERE individual <> '{job.witness}'",
            "possible": f"SELECT u.* FROM ({possible}) u ANTI JOIN ({certain}) k USING (s, p, o)",
        }
        queries |= {name: found_by_check[name] for name in job.outputs}
    return Outcome(queries, rounds.clash, used)


def _evaluate_literals(job: Job, tables: TextTables, used: set[str]) -> list[str]:
    """Make the table `spelling`, and return queries for the facts of the unary tests."""
    uses = [
        (test, name, term)
        for test, name, literals in [(NO_PREDICATE, "", job.joined), *job.tests]
        for term in (*sorted(used.intersection(literals.properties)), *literals.constants)
    ]
    if not uses:
        tables.texts("spelling", ["a", "b"], [])
        return []
    tables.texts("literal_use", ["p", "name", "term"], uses)
    objects = "SELECT u.p, name, o AS a FROM triple t JOIN literal_use u ON t.p = term"
    literals = f"SELECT * FROM ({objects} UNION SELECT * FROM literal_use) l WHERE a < {Encoding().first_iri}"
    tables.compute("valued", literals, lambda _, name, term: _holds(name, term) if name else _canonical(term))
    alike = "SELECT a, min(a) OVER (PARTITION BY result) AS b, count(*) OVER (PARTITION BY result) AS n FROM valued"
    tables.define("spelling", f"SELECT a, b FROM ({alike} WHERE p = {NO_PREDICATE}) v WHERE n > 1")
    return ["SELECT p, coalesce(b, a) AS a0 FROM valued LEFT JOIN spelling USING (a) WHERE result = 'yes'"]


def _canonical(term: str) -> str:
    from owl2dl.values.literals import canonical

    return canonical(term)


def _results(name: str, arity: int, inputs: Sequence[str]) -> list[tuple[str, ...]]:
    from owl2dl.signature import Kind, Predicate
    from owl2dl.values.built_ins.definition import GiveUpError
    from owl2dl.values.built_ins.table import results

    try:
        return results(Predicate(name, arity, Kind.COMPUTED), inputs)
    except GiveUpError:
        return []  # The program has a gap for this.


def _holds(test: str, *terms: str) -> str:
    from owl2dl.signature import Kind, Predicate
    from owl2dl.values.literals import holds

    return "yes" if holds(Predicate(test, len(terms), Kind.TEST), terms) else "no"
