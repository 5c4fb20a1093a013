"""Random ontologies with data. Each logic must reach the strongest verdict that the manual promises for it."""

from collections import Counter

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from tests.oracles.agreement import is_fault, outcome, random_axioms
from tests.oracles.reasoners import needs_hermit

pytestmark = needs_hermit


def shares(logic, mode, count):
    """The share of each verdict on a seeded sample, none of which is a fault."""
    tally = Counter()

    @settings(max_examples=count, phases=[Phase.generate])
    @given(st.randoms(use_true_random=True))
    def check(random):
        axioms = random_axioms(logic, random)
        verdict = outcome(axioms, mode)
        assert not is_fault(verdict), (verdict, axioms)
        tally[verdict] += 1

    check()
    assert tally["no oracle"] + tally["HermiT overruled"] <= count // 15
    return Counter({verdict: number / tally.total() for verdict, number in tally.items()})


@pytest.mark.parametrize(
    ("logic", "mode", "count"),
    [
        ("EL", "no-budget", 60),
        ("Horn", "saturated", 60),
        ("ALCHI", "saturated", 60),
        ("SHI", "saturated", 60),
        ("SHIQ", "saturated", 60),
        ("SHIQ", "on-demand", 15),
    ],
)
def test_resolution_is_exact(logic, mode, count):
    found = shares(logic, mode, count)
    assert (found["same"], found["sound"]) == (0, 0)


@pytest.mark.parametrize(
    ("logic", "mode", "count", "least_exact"),
    [
        ("Horn-SRIQ", "saturated", 60, 0.85),
        ("SROIQ", "saturated", 60, 0.6),
        ("ALCHI(D)", "saturated", 60, 0.6),
        ("OWL2", "saturated", 60, 0.55),
        ("Horn-SRIQ", "on-demand", 15, 0.8),
        ("SROIQ", "on-demand", 15, 0.5),
        ("ALCHI(D)", "on-demand", 15, 0.5),
        ("OWL2", "materialise", 15, 0.6),
        ("OWL2", "datalog", 15, 0.2),
        ("OWL2", "starved", 15, 0.2),
    ],
)
def test_beyond_that_it_is_mostly_exact_and_seldom_lacks_a_fact(logic, mode, count, least_exact):
    found = shares(logic, mode, count)
    assert found["exact"] >= least_exact
    assert found["sound"] <= 0.2


def test_a_queried_predicate_keeps_its_guarantee():
    found = shares("OWL2", "query", 15)
    assert found["exact"] + found["same"] >= 0.3


@pytest.mark.parametrize("limit", ["automata.MOST_STATES", "box_pushing.MOST_RULES"])
def test_no_limit_on_chains_costs_a_consequence_in_el(limit, monkeypatch):
    monkeypatch.setattr(f"owl2dl.ddlog.prepare.{limit}", -1000)
    found = shares("EL", "no-budget", 30)
    assert found["sound"] == 0
    assert found["same"] > 0.1
