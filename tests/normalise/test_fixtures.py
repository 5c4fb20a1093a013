from owl2dl.normalise.normal_text import write_normal
from tests.ddlog.entailment import normal_of
from tests.fixtures.runner import cases, statements

BUILT_IN = ("owl:Nothing ⊑ ⊥.", "rule :- owl:differentFrom(?x, ?x).")


def normalised(given):
    lines = statements(write_normal(normal_of(given))).splitlines()
    return "\n".join(line for line in lines if line not in BUILT_IN)


@cases("normalise")
def test_fixture(given, expected):
    assert normalised(given) == expected
