import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.oracles.agreement import is_fault, outcome
from tests.oracles.ontologies import LOGICS, Generator
from tests.oracles.reasoners import needs_hermit

pytestmark = needs_hermit
COMPLETE_FOR = ("ALCHI", "SHI", "SHIQ")


def ontologies(logic):
    return st.randoms(use_true_random=True).map(lambda random: Generator(random, LOGICS[logic]).axioms())


@pytest.mark.parametrize("logic", LOGICS)
@settings(max_examples=60)
@given(data=st.data())
def test_saturation_agrees(logic, data):
    assert not is_fault(outcome(data.draw(ontologies(logic))))


@pytest.mark.parametrize("logic", ["SHIQ", "Horn-SRIQ", "SROIQ", "ALCHI(D)"])
@settings(max_examples=15)
@given(data=st.data())
def test_resolution_on_demand_agrees(logic, data):
    verdict = outcome(data.draw(ontologies(logic)), "on-demand")
    assert verdict == "exact" if logic in COMPLETE_FOR else not is_fault(verdict)


@pytest.mark.parametrize("mode", ["materialise", "datalog", "query", "starved"])
@settings(max_examples=15)
@given(axioms=ontologies("OWL2"))
def test_the_whole_pipeline_agrees(mode, axioms):
    assert not is_fault(outcome(axioms, mode))
