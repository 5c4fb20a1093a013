"""Holds the product's answers on an ontology against HermiT's.

`python -m tests.oracles.agreement LOGIC COUNT [FIRST_SEED] [MODE]` runs more of them than the tests do.
"""

import random
import re
import shutil
import sys
from collections import Counter
from functools import partial
from pathlib import Path
from tempfile import NamedTemporaryFile

from owl2dl.budget import Budget
from owl2dl.commands.materialise import materialise_on
from owl2dl.context import Context
from owl2dl.ddlog.guarantee import guarantee_of
from owl2dl.ddlog.resolve import resolve
from owl2dl.load.loader import load_text
from owl2dl.normalise.normalise import normalise
from owl2dl.options import Options
from owl2dl.pipeline import load
from owl2dl.run.horn.dataset import Dataset
from owl2dl.run.materialise import DEFAULT_SOLVER_STEPS, materialise_exactly
from owl2dl.run.result import as_triple
from owl2dl.signature import RDF, THING, Kind
from owl2dl.skolem.clauses import is_literal
from owl2dl.skolem.skolemise import skolemise
from owl2dl.values.literals import holds
from tests.oracles import reasoners, sat
from tests.oracles.horn_ontologies import HornGenerator
from tests.oracles.ontologies import LOGICS, NAMESPACE, Generator, document

TYPE = f"<{RDF}type>"
SATURATION_STEPS = 100_000


def saturated_answers(text, steps=SATURATION_STEPS):
    """Consistency, the class and object property facts, and the guarantee of DD(O), by SAT on its grounding."""
    program = resolve(skolemise(normalise(load_text(text))), Budget(steps)).program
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
        result = materialise_exactly(program, dataset, Budget(DEFAULT_SOLVER_STEPS), successors)
        facts = {triple for triple in result.triples() if triple[2][0] == "<" and "sameAs" not in triple[1]}
    return result.consistent, facts, result.guarantee


def answers_of_product(axioms, datalog_only=False, **options):
    """The same from `materialise`, with the plain assertions in a data file."""
    triples = {axiom: triple for axiom in axioms if (triple := _as_data(axiom))}
    context = Context(Options(**options))
    stages = load([load_text(document([axiom for axiom in axioms if axiom not in triples]))], context)
    with NamedTemporaryFile("w", suffix=".nt") as data:
        print(*triples.values(), f"<{NAMESPACE}a> {TYPE} <{THING.name}> .", sep="\n", file=data, flush=True)
        with Dataset([Path(data.name)]) as dataset:
            result = materialise_on(stages, dataset, context, datalog_only=datalog_only).result
            facts = {t for t in result.triples() if t[2].startswith(f"<{NAMESPACE}") and "sameAs" not in t[1]}
    return result.consistent, facts, result.guarantee


def _as_data(axiom):
    if match := re.fullmatch(r"ClassAssertion\(:(\w) :(\w)\)", axiom):
        return f"<{NAMESPACE}{match[2]}> {TYPE} <{NAMESPACE}{match[1]}> ."
    if match := re.fullmatch(r"ObjectPropertyAssertion\(:(\w) :(\w) :(\w)\)", axiom):
        return " ".join(f"<{NAMESPACE}{match[n]}>" for n in (2, 1, 3)) + " ."
    return None


MODES = {
    "saturated": lambda axioms: saturated_answers(document(axioms)),
    "no-budget": lambda axioms: saturated_answers(document(axioms), -1),
    "on-demand": lambda axioms: answers_on_demand(document(axioms), len(document(axioms)) % 40),
    "materialise": partial(answers_of_product, effort=0.1),
    "datalog": partial(answers_of_product, datalog_only=True, effort=0.1),
    "query": partial(answers_of_product, datalog_only=True, effort=0.1, queries=(":E",)),
    "starved": partial(answers_of_product, datalog_only=True, effort=0.00003),
}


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


def outcome(axioms, mode="saturated"):
    """Where the product differs from HermiT's list, refutation decides: HermiT's, and then Konclude's."""
    text, found = document(axioms), MODES[mode](axioms)
    for oracle in (reasoners.listed, reasoners.entailed):
        expected = oracle(text)
        verdict = "no oracle" if expected[0] is None else compare(expected, found)
        if verdict in ("exact", "same", "sound"):
            return verdict
    if is_fault(verdict) and shutil.which("Konclude") and (second := _second_opinion(axioms, expected, found)):
        return verdict if is_fault(compare(second, found)) else "HermiT overruled"
    return verdict


def _second_opinion(axioms, expected, found):
    """HermiT's answer, with each difference put to Konclude. None if Konclude gives no verdict."""
    if not (consistent := reasoners.consistent_by_konclude(document(axioms))):
        return None if consistent is None else (False, set())
    facts = expected[1] & found[1]
    for fact in expected[1] ^ found[1]:
        subject, predicate, target = fact
        denial = [f"ClassAssertion(ObjectComplementOf({target}) {subject})"]
        if predicate != TYPE:
            avoids = f"ObjectAllValuesFrom({predicate} ObjectComplementOf(:Mark))"
            denial = [f"ClassAssertion(:Mark {target})", f"ClassAssertion({avoids} {subject})"]
        if (survives := reasoners.consistent_by_konclude(document([*axioms, *denial]))) is None:
            return None
        facts |= set() if survives else {fact}
    return True, facts


def is_fault(verdict):
    return verdict not in ("exact", "same", "sound", "no oracle", "HermiT overruled")


def shrink(axioms, mode):
    for axiom in list(axioms):
        fewer = [other for other in axioms if other != axiom]
        if is_fault(outcome(fewer, mode)):
            axioms = fewer
    return axioms


def random_axioms(logic, random):
    if logic in ("EL", "Horn"):
        return HornGenerator(random, beyond_el=logic == "Horn").axioms()
    return Generator(random, LOGICS[logic]).axioms()


def main(logic, count, first=0, mode="saturated"):
    tally = Counter()
    for seed in range(int(first), int(first) + int(count)):
        axioms = random_axioms(logic, random.Random(seed))
        verdict = outcome(axioms, mode)
        tally["differs" if is_fault(verdict) else verdict] += 1
        if is_fault(verdict):
            axioms = shrink(axioms, mode)
            print(f"seed {seed}: {outcome(axioms, mode)}", *axioms, sep="\n  ", flush=True)
    print(logic, mode, dict(tally))


if __name__ == "__main__":
    main(*sys.argv[1:])
