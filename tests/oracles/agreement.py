"""Holds the product's answers on an ontology against HermiT's.

`python -m tests.oracles.agreement LOGIC COUNT [FIRST_SEED] [on-demand]` runs more of them than the tests do.
"""

import random
import sys
from collections import Counter
from functools import partial

from owl2dl.budget import Budget
from owl2dl.ddlog.guarantee import guarantee_of
from owl2dl.ddlog.program import Program
from owl2dl.ddlog.resolve import resolve
from owl2dl.load.loader import load_text
from owl2dl.normalise.normalise import normalise
from owl2dl.run.dataset import Dataset
from owl2dl.run.materialise import DEFAULT_SOLVER_STEPS, ExactPlan, materialise
from owl2dl.run.result import as_triple
from owl2dl.signature import RDF, Kind
from owl2dl.skolem.clauses import is_literal
from owl2dl.skolem.skolemise import skolemise
from owl2dl.values.literals import holds
from tests.oracles import reasoners, sat
from tests.oracles.ontologies import LOGICS, Generator, document

TYPE = f"<{RDF}type>"
SATURATION_STEPS = 100_000


def saturated_answers(text):
    """Consistency, the class and object property facts, and the guarantee of DD(O), by SAT on its grounding."""
    program = resolve(skolemise(normalise(load_text(text))), Budget(SATURATION_STEPS)).program
    tests = {p: partial(_holds, p) for p in program.predicates() if p.kind is Kind.TEST}
    atoms = sat.entailed(program, tests=tests)
    shown = (atom for atom in atoms or () if atom.predicate in program.notes.signature)
    facts = {as_triple(atom) for atom in shown if atom.predicate.kind is not Kind.DATA_PROPERTY}
    return atoms is not None, facts, guarantee_of(program)


def _holds(test, *terms):
    return all(map(is_literal, terms)) and holds(test, terms)


def answers_on_demand(text, steps):
    """The same from the engine, with the rules that these few steps of saturation miss found on demand."""
    clauses = skolemise(normalise(load_text(text)))
    program, _, successors = resolve(clauses, Budget(steps), on_demand=Budget(1_000_000))
    with Dataset([]) as dataset:
        plan = ExactPlan(program, Budget(DEFAULT_SOLVER_STEPS), successors)
        result = materialise(Program((), program.notes), dataset, exact=plan)
        facts = {triple for triple in result.triples() if triple[2][0] == "<" and "sameAs" not in triple[1]}
    return result.consistent, facts, result.guarantee


def compare(expected, found):
    """ "exact"; "same" or "sound" if the product claims less, and lacks nothing or something; or what is wrong."""
    (consistent, facts), (verdict, answered, guarantee) = expected, found
    if not consistent:
        return "exact" if verdict is False else "missed the clash" if guarantee.finds_every_clash else "sound"
    if verdict is False:
        return "false clash"
    if wrong := answered - facts:
        return f"wrong {sorted(wrong)}"
    excused = {f"<{predicate.name}>" for predicate in guarantee.inexact}
    if missing := {fact for fact in facts - answered if (fact[2] if fact[1] == TYPE else fact[1]) not in excused}:
        return f"missing {sorted(missing)}"
    return "exact" if guarantee.exact else "same" if facts == answered else "sound"


def outcome(axioms, on_demand=False):
    """Where the product differs from HermiT's list, refutation decides."""
    text = document(axioms)
    found = answers_on_demand(text, len(text) % 40) if on_demand else saturated_answers(text)
    for oracle in (reasoners.listed, reasoners.entailed):
        expected = oracle(text)
        verdict = "no oracle" if expected[0] is None else compare(expected, found)
        if verdict in ("exact", "same", "sound"):
            break
    return verdict


def is_fault(verdict):
    return verdict not in ("exact", "same", "sound", "no oracle")


def shrink(axioms, on_demand):
    for axiom in list(axioms):
        fewer = [other for other in axioms if other != axiom]
        if is_fault(outcome(fewer, on_demand)):
            axioms = fewer
    return axioms


def main(logic, count, first=0, mode="saturated"):
    tally = Counter()
    on_demand = mode == "on-demand"
    for seed in range(int(first), int(first) + int(count)):
        axioms = Generator(random.Random(seed), LOGICS[logic]).axioms()
        verdict = outcome(axioms, on_demand)
        tally["differs" if is_fault(verdict) else verdict] += 1
        if is_fault(verdict):
            axioms = shrink(axioms, on_demand)
            print(f"seed {seed}: {outcome(axioms, on_demand)}", *axioms, sep="\n  ", flush=True)
    print(logic, mode, dict(tally))


if __name__ == "__main__":
    main(*sys.argv[1:])
