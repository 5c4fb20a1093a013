"""Real files against the OWL API's reading of them."""

import json

import pytest

from owl2dl.load.loader import load_ontology
from tests.load.strategies import unordered
from tests.support import SHARED, needs_shared

pytestmark = needs_shared


@pytest.mark.parametrize("name", ["pizza", "wine-food", "ro", "owl-s", "dul", "szs", "genomic-cds", "so", "ssn-sosa"])
def test_the_same_axioms_as_the_owl_api(name):
    case = json.loads((SHARED / "cases" / "corpus" / name / "case.json").read_text())
    ours, reference = (load_ontology(SHARED / case[key]) for key in ("ontology", "reference"))
    assert set(map(unordered, ours.axioms)) == set(map(unordered, reference.axioms))
    assert not [unread for unread in ours.unread if unread.logical]


def test_every_w3c_case_is_read_in_full():
    cases = sorted((SHARED / "cases" / "w3c").glob("*/case.json"))
    assert cases
    for case in cases:
        ontology = load_ontology(case.parent / json.loads(case.read_text())["ontology"])
        assert not [unread for unread in ontology.unread if unread.logical], case
