from collections import Counter

from tests.oracles.reasoners import needs_hermit
from tests.run.hierarchy.agreement import FAULTS, outcome_of_seed, random_axioms


@needs_hermit
def test_random_hierarchies():
    verdicts = {seed: outcome_of_seed(seed, random_axioms(seed)) for seed in range(28)}
    assert {seed: verdict for seed, verdict in verdicts.items() if verdict in FAULTS} == {}
    assert Counter(verdicts.values())["exact"] >= 18
