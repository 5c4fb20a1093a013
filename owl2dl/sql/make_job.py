"""From a program to the job that Spark and the SQL target run, on data that is not known yet."""

from __future__ import annotations

from collections import defaultdict

from owl2dl.ddlog.built_ins import finite_questions
from owl2dl.ddlog.program import POSSIBLE_CLASS, POSSIBLE_PROPERTY, Program
from owl2dl.signature import NAMED, SAME, THING, Kind, Predicate
from owl2dl.skolem.clauses import WITNESS
from owl2dl.sql.check import make_plain_check, plan_check
from owl2dl.sql.job import Job, Literals
from owl2dl.sql.literals import literal_columns, literal_uses
from owl2dl.sql.plan import Numbering, is_value_comparison, make_plan, stored
from owl2dl.sql.rules import HornRules, fed_predicates, make_horn, make_plain, shown_predicates
from owl2dl.sql.triples import CLASS, DATA_PROPERTY, NO_PREDICATE, OBJECT_PROPERTY

_SORTS = {Kind.CLASS: CLASS, Kind.OBJECT_PROPERTY: OBJECT_PROPERTY, Kind.DATA_PROPERTY: DATA_PROPERTY}


def make_job(program: Program, numbers: Numbering) -> tuple[Job, HornRules]:
    check = make_plain_check(program)
    rules, questions = finite_questions(program.rules, lambda _: True)
    asking = {question.asking: question.atom.predicate for question in questions if question.asking}
    plain = make_plain([*rules, *asking], program.notes.unique_names, check.members)
    fed = sorted(fed_predicates(plain, program.notes) | check.fed)
    horn = make_horn(plain, fed)
    constants = literal_columns(plain.facts)
    properties = {(p, 1): f"<{p.name}>" for p in fed if p.kind is Kind.DATA_PROPERTY}
    results = [(built_in, 0) for built_in in asking.values()]
    users: dict[Predicate | None, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
    for column, use in literal_uses([*plain.rules, *check.rules], [*properties, *constants, *results]).items():
        for user in (*use.tests, *[None] * use.joined):
            users[user][0].extend([properties[column]] if column in properties else [])
            users[user][1].extend(constants.get(column, ()))
    comparisons = {p for rule in (*horn.rules, *check.rules) for p, _ in rule.body if is_value_comparison(p)}
    present = {*fed, *(fact.predicate for fact in horn.facts), *(rule.head[0].predicate for rule in horn.rules)}
    outputs = [] if program.check is None else ["unsure", "unsure_because"]
    is_asked = program.check is not None and program.check.lists_possible
    if is_asked or not {POSSIBLE_CLASS, POSSIBLE_PROPERTY}.isdisjoint(present):
        outputs.append("possible")
    job = Job(
        make_plan(horn, numbers),
        numbers[THING],
        numbers[NAMED],
        WITNESS,
        [(f"<{p.name}>", _SORTS[p.kind], numbers[horn.renamed.get(p, p)]) for p in fed],
        [(numbers[predicate], *terms) for predicate, terms in horn.facts],
        [(NO_PREDICATE, f"<{SAME.name}>"), *((numbers[p], f"<{p.name}>") for p in shown_predicates(program.notes))],
        Literals(*users[None]),
        [(numbers[stored(test)], test.name, Literals(*literals)) for test, literals in users.items() if test],
        [(numbers[stored(test)], test.name) for test in sorted(comparisons)],
        plan_check(check, present, numbers) if outputs else None,
        [(numbers[predicate], *terms) for predicate, terms in check.names],
        outputs,
        [
            (numbers[asks], asks.arity, numbers[built_in], built_in.name, built_in.arity)
            for rule, built_in in asking.items()
            if (asks := rule.head[0].predicate) in present
        ],
    )
    return job, horn
