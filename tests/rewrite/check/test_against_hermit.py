"""Whatever HermiT proves and a program misses, its check lists.

`python -m tests.rewrite.check.test_against_hermit COUNT [FIRST_SEED]` runs more inputs than the test does.
"""

import random
import re
import sys
from collections import Counter

from owl2dl.budget import Budget
from owl2dl.ddlog.program import UNSURE
from owl2dl.ddlog.resolve import resolve
from owl2dl.load.loader import load_text
from owl2dl.normalise.normalise import normalise
from owl2dl.rewrite.methods import rewrite
from owl2dl.signature import NOTHING, RDF, THING, Kind, Predicate
from owl2dl.skolem.clauses import Atom
from owl2dl.skolem.skolemise import skolemise
from tests.oracles import reasoners
from tests.oracles.ontologies import INDIVIDUALS, LOGICS, NAMESPACE, Generator, document
from tests.rewrite.check.running import meanings_of, unsure_on

RESOLUTION_STEPS = (0, 30, 300, 10_000, 10_000)
REWRITING_STEPS = (0, 300, 10_000)
FAULTS = ("hidden fact", "hidden contradiction")


def as_atom(subject, predicate, target):
    if predicate == f"<{RDF}type>":
        return Atom(Predicate(target[1:-1], 1, Kind.CLASS), (subject,))
    return Atom(Predicate(predicate[1:-1], 2, Kind.OBJECT_PROPERTY), (subject, target))


def as_data(axiom):
    """The fact that a plain assertion states."""
    if not re.fullmatch(r"(Class|ObjectProperty)Assertion\((:\w ?)+\)", axiom):
        return None
    name, *terms = (NAMESPACE + local for local in re.findall(r":(\w)", axiom))
    kind = Kind.CLASS if len(terms) == 1 else Kind.OBJECT_PROPERTY
    return Atom(Predicate(name, len(terms), kind), tuple(f"<{term}>" for term in terms))


def verdict(seed):
    chance = random.Random(seed)
    axioms = Generator(chance, LOGICS["OWL2"]).axioms()
    clauses = skolemise(normalise(load_text(document([axiom for axiom in axioms if not as_data(axiom)]))))
    disjunctive = resolve(clauses, Budget(chance.choice(RESOLUTION_STEPS))).program
    program = rewrite(disjunctive, budget=Budget(chance.choice(REWRITING_STEPS))).program
    data = [*filter(None, map(as_data, axioms)), *(Atom(THING, (f"<{NAMESPACE}{name[1:]}>",)) for name in INDIVIDUALS)]
    if (outcome := unsure_on(program, data, meanings_of(program))) is None:
        return "contradiction found"
    found, rows = outcome
    unsure = {name[1:-1] for (name,) in rows[UNSURE]}
    if unsure >= {predicate.name for predicate in (*program.notes.signature, NOTHING)}:
        return "all unsure"
    # HermiT's list is quick and now and then wrong, so its refutations have the last word.
    for oracle in (reasoners.listed, reasoners.entailed):
        result = compared(*oracle(document(axioms)), found, unsure)
        if result not in FAULTS:
            break
    return "exact" if result == "sure" and not program.notes.gaps else result


def compared(consistent, triples, found, unsure):
    if consistent is None:
        return "no oracle"
    if not consistent:
        return "covered" if NOTHING.name in unsure else "hidden contradiction"
    missing = {atom.predicate.name for atom in {as_atom(*triple) for triple in triples} - found}
    if not missing <= unsure:
        return "hidden fact"
    return "covered" if missing else "partly sure" if unsure else "sure"


@reasoners.needs_hermit
def test_what_hermit_proves_is_derived_or_unsure():
    tally = Counter(map(verdict, range(40)))
    assert [tally[fault] for fault in FAULTS] == [0, 0]
    assert tally["sure"] >= 3 and tally["no oracle"] <= 2


def main(count, first=0):
    tally = Counter()
    for seed in range(int(first), int(first) + int(count)):
        result = verdict(seed)
        tally[result] += 1
        if result in FAULTS or tally.total() % 250 == 0:
            print(f"seed {seed}: {result}", dict(tally), flush=True)
    print(dict(tally))


if __name__ == "__main__":
    main(*sys.argv[1:])
