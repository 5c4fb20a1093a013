"""The EL saturation against the canonical model, on inputs whose axioms share their nested expressions.

In EL one individual can serve as the successor of all that ask for it. So the clauses, with a constant in place of each
function term, derive just the entailed class facts.

`python -m tests.ddlog.test_against_canonical_model COUNT` runs more inputs than the test does.
"""

import sys
from random import Random

import clingo
from hypothesis import given, settings
from hypothesis import strategies as st

from owl2dl.budget import Budget
from owl2dl.ddlog.resolve import resolve
from owl2dl.load.loader import load_text
from owl2dl.normalise.normalise import normalise
from owl2dl.signature import THING, Kind
from owl2dl.skolem.clauses import is_skolem, is_variable
from owl2dl.skolem.skolemise import skolemise
from tests.oracles.horn_ontologies import HornGenerator
from tests.oracles.ontologies import document


def random_clauses(random):
    generator = HornGenerator(random, beyond_el=False)
    generator.roles = generator.roles[: random.randint(1, 2)]
    pool = list(generator.classes)
    for _ in range(random.randint(3, 8)):
        some = f"ObjectSomeValuesFrom({generator.role()} {random.choice(pool)})"
        pool += [some, f"ObjectIntersectionOf({random.choice(pool)} {some})"]
    axioms = [f"SubClassOf({random.choice(pool)} {random.choice(pool)})" for _ in range(random.randint(4, 16))]
    axioms += [f"EquivalentClasses({generator.name()} {random.choice(pool)})" for _ in range(random.randint(0, 4))]
    axioms += [generator.role_axiom() for _ in range(random.randint(0, 3))]
    axioms += [f"ClassAssertion({name} {name}_member)" for name in generator.classes]
    return skolemise(normalise(load_text(document(axioms))))


def class_facts(rules):
    def term(text):
        return text[1:].upper() if is_variable(text) else text.partition("(")[0] if is_skolem(text) else f'"{text}"'

    def atom(predicate, terms):
        return f'p("{predicate.name}", {", ".join(map(term, terms))})'

    lines = [f'p("{THING.name}", X) :- {premise}.' for premise in ("p(_, X)", "p(_, X, _)", "p(_, _, X)")]
    lines += [f"{atom(*head[0])} :- {', '.join(atom(*one) for one in body)}." for head, body, _, _ in rules if head]
    control = clingo.Control(["--warn=none"])
    control.add("\n".join(lines))
    control.ground()
    classes = {one.predicate.name for rule in rules for one in rule.head if one.predicate.kind is Kind.CLASS}
    facts = (found.symbol.arguments for found in control.symbolic_atoms.by_signature("p", 2))
    named = {(name.string, member.string) for name, member in facts if member.type == clingo.SymbolType.String}
    return {fact for fact in named if fact[0] in classes - {THING.name}}


def difference(seed):
    clauses = random_clauses(Random(seed))
    return class_facts(clauses.clauses) ^ class_facts(resolve(clauses, Budget(0)).program.rules)


@settings(max_examples=100)
@given(st.integers(0, 2**32))
def test_no_budget_costs_a_consequence(seed):
    assert not difference(seed)


if __name__ == "__main__":
    print("Seeds that differ:", [seed for seed in range(int(sys.argv[1])) if difference(seed)])
