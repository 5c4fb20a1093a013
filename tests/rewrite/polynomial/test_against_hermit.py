"""A seeded sample of the random inputs of `agreement`."""

from collections import Counter

import pytest

from tests.oracles.reasoners import needs_hermit
from tests.rewrite.polynomial.agreement import ROUTES, by_clingo, by_materialise, is_fault, outcome

SAMPLE = 25


@needs_hermit
@pytest.mark.parametrize("route", ROUTES)
def test_a_route_agrees_with_hermit(route):
    pytest.importorskip("clingo")
    outcomes = {case: outcome(route, case) for case in map(ROUTES[route], range(SAMPLE))}
    assert {case: result for case, result in outcomes.items() if is_fault(result)} == {}
    tally = Counter(outcomes.values())
    assert tally["consistent"] >= SAMPLE // 3
    assert tally["inconsistent"] >= 1


def test_both_routes_for_closed_predicates_agree():
    pytest.importorskip("clingo")
    for case in map(ROUTES["materialise"], range(SAMPLE, 2 * SAMPLE)):
        facts, report = by_materialise(case)
        assert (facts, facts is None or report.exact) == (by_clingo(case, "type-game"), True), case
