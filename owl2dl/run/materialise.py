"""A program and data in, the facts that follow out."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from owl2dl.budget import Budget
from owl2dl.ddlog.guarantee import Guarantee, guarantee_of
from owl2dl.ddlog.program import Program
from owl2dl.errors import UnsupportedError
from owl2dl.notes import Gap, Notes, Reason
from owl2dl.run.choices.exact import DEFAULT_SOLVER_STEPS, Decision, guarantee_on_data
from owl2dl.run.choices.missing_rules import Learner, UnnamedCheck
from owl2dl.run.horn.dataset import Dataset, Name, spelled_out
from owl2dl.run.horn.lower_bound import Violation, clashes_soon, close_under_horn_rules
from owl2dl.run.horn.store import Fact, Store
from owl2dl.run.result import MOST_STATED_IN_A_CLASH, Clash, Materialisation, worth_showing
from owl2dl.signature import SAME, THING
from owl2dl.sql.rules import (
    EQUATED,
    HornRules,
    PlainRules,
    fed_predicates,
    make_horn,
    make_plain,
    rules_that_can_fire,
    shown_predicates,
)
from owl2dl.sql.triples import states_axiom

__all__ = ["DEFAULT_SOLVER_STEPS", "Clash", "Materialisation", "UnnamedCheck", "materialise", "materialise_exactly"]


def materialise(
    program: Program, dataset: Dataset, progress: Callable[[str], None] = lambda _: None
) -> Materialisation:
    """Run a datalog program."""
    if any(len(rule.head) > 1 for rule in program.rules):
        raise UnsupportedError("this program is disjunctive", hint="Leave out --datalog-only.")
    _, horn, store = _prepare(program, dataset, None)
    violation = close_under_horn_rules(store, horn, progress)
    guarantee = guarantee_of(replace(program, notes=program.notes.with_gaps(*data_gaps(program, dataset.names))))
    return _result(store, program.notes, guarantee, violation)


def materialise_exactly(
    program: Program,
    dataset: Dataset,
    budget: Budget,
    unnamed: UnnamedCheck | None = None,
    progress: Callable[[str], None] = lambda _: None,
) -> Materialisation:
    """The facts that hold in every model of a disjunctive program: run its Horn rules, then decide what is open."""
    program = replace(program, rules=tuple(dict.fromkeys(program.rules)))
    plain, horn, store = _prepare(program, dataset, unnamed)
    violation = close_under_horn_rules(store, horn, progress)
    gaps = data_gaps(program, dataset.names)
    decision = Decision(has_model=True)
    if violation is None and (unnamed or not all(rule.is_horn for rule in plain.rules)):
        from owl2dl.run.choices.decision import Decider

        budget.left += store.size()
        wanted = frozenset(store.numbers[predicate] for predicate in (*shown_predicates(program.notes), SAME))
        learner = Learner(unnamed, store.numbers) if unnamed else None
        decision = Decider(plain.rules, horn, wanted, learner, budget, progress).decide(store)
        violation = decision.violation
        store.insert(decision.entailed)
        if violation is None and any(fact[0] == store.numbers[SAME] for fact in decision.entailed):
            violation = close_under_horn_rules(store, horn, progress)
    guarantee = guarantee_on_data(program, decision, store, gaps)
    return _result(store, program.notes, guarantee, violation, decision.undecided)


def _prepare(program: Program, dataset: Dataset, unnamed: UnnamedCheck | None) -> tuple[PlainRules, HornRules, Store]:
    """The rules as the engine takes them, and a store with the stated facts that they read."""
    plain = make_plain(program.rules, program.notes.unique_names)
    fed = fed_predicates(plain, program.notes)
    if unnamed:
        fed |= {predicate for predicate in unnamed.classes if predicate.in_data}
    stated = dataset.vocabulary() & fed
    if not unnamed:
        given = [*stated, EQUATED, *(fact.predicate for fact in plain.facts)]
        plain = replace(plain, rules=tuple(rules_that_can_fire(plain.rules, given)))
    horn = make_horn(plain, stated)
    return plain, horn, Store(dataset, horn, plain.rules, fed)


def _result(
    store: Store, notes: Notes, guarantee: Guarantee, violation: Violation | None, undecided: Sequence[Fact] = ()
) -> Materialisation:
    if violation is not None:
        return Materialisation(store, notes, guarantee, False, _describe(violation, store))
    return Materialisation(store, notes, guarantee, guarantee.finds_every_clash or None, None, tuple(undecided))


def data_gaps(program: Program, names: Sequence[Name]) -> list[Gap]:
    """Where the data is not of the kind that the program's guarantee is about."""
    gaps = []
    if axioms := [name.text for name in names if states_axiom(name.text)]:
        gaps.append(Gap(Reason.UNREAD_INPUT, f"the data states axioms, with {axioms[0]}: put them in the ontology"))
    if (assumed := program.notes.data_signature) is not None:
        unforeseen = {name.predicate for name in names}.intersection(program.notes.signature) - assumed - {THING}
        if unforeseen:
            detail = f"the program was compiled for data that does not use <{min(unforeseen).name}>"
            gaps.append(Gap(Reason.UNREAD_INPUT, detail))
    return gaps


def _describe(violation: Violation, store: Store) -> Clash:
    database = store.database
    database.numbers("involved", ["id"], {(term,) for fact in violation.facts for term in fact[1:]})
    database.append("involved", "(SELECT a FROM same SEMI JOIN involved ON b = id)")
    subject, target = (f"({column} IN (SELECT id FROM involved))" for column in "so")
    order = f"NOT ({subject} AND {target}), p <> {store.dataset.encoding.type}, NOT {subject}, s, p, o"
    stated = f"SELECT * FROM triple WHERE {subject} OR {target} ORDER BY {order} LIMIT {MOST_STATED_IN_A_CLASH}"
    sources = frozenset().union(*(rule.sources for rule in violation.rules))
    return Clash(sources, worth_showing(store.atoms(violation.facts)), tuple(database.rows(spelled_out(stated))))


def refutes_itself_soon(program: Program) -> bool:
    """Whether a Horn program's own facts give a contradiction within a fixed number of steps."""
    plain = make_plain(program.rules, program.notes.unique_names)
    horn = make_horn(plain, frozenset())
    with Dataset([]) as dataset:
        return clashes_soon(Store(dataset, horn, plain.rules, fed_predicates(plain, program.notes)), horn)
