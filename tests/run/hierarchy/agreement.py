"""Holds the hierarchies of random ontologies against HermiT's refutations.

`python -m tests.run.hierarchy.agreement COUNT [FIRST_SEED]` runs more of them than the tests do.
"""

import random
import shutil
import sys
from collections import Counter
from itertools import permutations

from owl2dl.budget import Budget
from owl2dl.commands.classify.classify import classify_input
from owl2dl.context import Context
from owl2dl.ddlog.resolve import resolve
from owl2dl.load.loader import load_text
from owl2dl.options import Options
from owl2dl.pipeline import Stages, enter, to_clauses
from tests.oracles import reasoners
from tests.oracles.ontologies import CLASSES, COMPLEX, LOGICS, NAMESPACE, SIMPLE, Generator, document

NOTHING = "owl:Nothing"
PAIRS = [*permutations(CLASSES, 2), *permutations(SIMPLE + COMPLEX, 2)]
PAIRS += [(name, NOTHING) for name in CLASSES + SIMPLE + COMPLEX]
FAULTS = ("wrong", "missing", "false clash", "missed the clash")


def random_axioms(seed):
    """Definitions make subsumptions likely, and fewer assertions make a contradiction less so."""
    chance = random.Random(seed)
    logic = LOGICS[sorted(LOGICS)[seed % len(LOGICS)]]
    generator = Generator(chance, logic)
    axioms = [axiom for axiom in generator.axioms() if "Assertion" not in axiom or chance.random() < 0.5]
    for name in chance.sample(CLASSES, chance.randint(0, 2)):
        concept = generator.concept("left", 2)
        axioms.append(f"SubClassOf({concept} {name})" if logic.horn else f"EquivalentClasses({name} {concept})")
    return axioms


def classified(axioms, saturation_steps=None):
    """With few steps of saturation, most rules have to be found on demand."""
    context = Context(Options(effort=0.1))
    stages = enter(load_text(document(axioms)), context)
    if saturation_steps is not None:
        found = resolve(to_clauses(stages, context).clauses, Budget(saturation_steps), on_demand=Budget(1_000_000))
        stages = Stages(stages.ontology, stages.normal, None, *found)
    return classify_input(stages, context, properties=True)


def counterexample(sub, sup, number=0):
    """A class that has an instance just if `sub` is not below `sup`."""
    if sub in CLASSES:
        return f"ObjectIntersectionOf({sub} ObjectComplementOf({sup}))"
    some = f"ObjectSomeValuesFrom({sub} :Mark{number})"
    if sup == NOTHING:
        return some
    return f"ObjectIntersectionOf({some} ObjectAllValuesFrom({sup} ObjectComplementOf(:Mark{number})))"


def outcome(axioms, saturation_steps=None):
    """One of FAULTS; "exact"; or "same" or "sound" if the product claims less, and lacks nothing or something."""
    result = classified(axioms, saturation_steps)
    verdict = _judge(result, axioms, lambda text: reasoners.consistent([text])[0])
    if verdict in FAULTS and shutil.which("Konclude"):
        second = _judge(result, axioms, reasoners.consistent_by_konclude)
        return verdict if second in (*FAULTS, "no oracle") else "HermiT overruled"
    return verdict


def _judge(result, axioms, is_consistent):
    def can_exist(*classes):
        witnesses = [f"ClassAssertion({one} :witness{number})" for number, one in enumerate(classes)]
        if (verdict := is_consistent(document([*axioms, *witnesses]))) is None:
            raise TimeoutError
        return verdict

    try:
        if not can_exist():
            return {False: "inconsistent", None: "sound", True: "missed the clash"}[result.report.consistent]
        if result.report.consistent is False:
            return "false clash"
        links = _links(result)
        denials = {pair: counterexample(*pair, number) for number, pair in enumerate(PAIRS)}
        claimed = [denials[pair] for pair in PAIRS if pair in links]
        if claimed and can_exist(f"ObjectUnionOf({' '.join(claimed)} owl:Nothing)"):
            return "wrong"
        others = [pair for pair in PAIRS if pair not in links]
        missing = [] if can_exist(*map(denials.get, others)) else [p for p in others if not can_exist(denials[p])]
    except TimeoutError:
        return "no oracle"
    if any(result.report.is_exact(sub) for sub, _ in missing):
        return "missing"
    return "sound" if missing else "exact" if result.report.exact else "same"


def _links(result):
    links = set()
    for triple in result.triples(all=True):
        sub, sup = (term[1:-1].replace(NAMESPACE, ":") for term in triple[::2])
        is_empty = sup.endswith(("#Nothing", "#bottomObjectProperty"))
        links.update([pair for pair in PAIRS if pair[0] == sub] if is_empty else [(sub, sup)])
    return links


def outcome_of_seed(seed, axioms):
    return outcome(axioms, seed % 40 if seed % 3 == 0 else None)


def main(count, first=0):
    tally = Counter()
    for seed in range(int(first), int(first) + int(count)):
        axioms = random_axioms(seed)
        tally[verdict := outcome_of_seed(seed, axioms)] += 1
        if verdict in FAULTS:
            for axiom in list(axioms):
                if outcome_of_seed(seed, fewer := [other for other in axioms if other != axiom]) in FAULTS:
                    axioms = fewer
            print(f"seed {seed}: {verdict}", *axioms, sep="\n  ", flush=True)
    print(dict(tally))


if __name__ == "__main__":
    main(*sys.argv[1:])
