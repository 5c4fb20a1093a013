"""Where resolution leaves a gap, the check lists only what the ontology's axioms can reach from the data."""

import pytest

from owl2dl.budget import Budget
from owl2dl.ddlog.program import UNSURE
from owl2dl.ddlog.resolve import resolve
from owl2dl.load.loader import load_text
from owl2dl.normalise.normalise import normalise
from owl2dl.rewrite.methods import rewrite
from owl2dl.skolem.skolemise import skolemise
from tests.oracles.ontologies import document
from tests.rewrite.check.running import meanings_of, unsure_on
from tests.rewrite.check.test_against_hermit import as_data

# With a count on r, the edge from an unnamed individual to n could make any two individuals equal.
AXIOMS = [
    "SubClassOf(:A ObjectSomeValuesFrom(:s ObjectHasValue(:r :n)))",
    "InverseFunctionalObjectProperty(:r)",
    "SubClassOf(ObjectSomeValuesFrom(:s :B) :C)",
    "SubClassOf(:D :E)",
]
ALWAYS = {"sameAs", "Nothing"}


def unsure(axioms, classes):
    disjunctive = resolve(skolemise(normalise(load_text(document(axioms)))), Budget(100_000)).program
    program = rewrite(disjunctive, budget=Budget(100_000)).program
    _, rows = unsure_on(program, [as_data(f"ClassAssertion(:{name} :a)") for name in classes], meanings_of(program))
    return {name[:-1].replace("#", ":").replace("/", ":").rpartition(":")[2] for (name,) in rows[UNSURE]}


@pytest.mark.parametrize(("classes", "expected"), [("A", "Asr"), ("AB", "ABCsr"), ("AD", "ADEsr")])
def test_only_what_the_data_leads_to_is_unsure(classes, expected):
    assert unsure(AXIOMS, classes) == {*expected, *ALWAYS}


def test_an_axiom_that_was_not_compiled_can_lead_anywhere():
    body = "Body(ClassAtom(:A Variable(:x)) BuiltInAtom(:unknown Variable(:x)))"
    rule = f"DLSafeRule({body} Head(ClassAtom(:D Variable(:x))))"
    assert unsure([*AXIOMS, rule], "A") >= set("DE")
