from owl2dl.normalise.normal_text import parse_normal
from owl2dl.skolem.clause_text import write_clauses
from owl2dl.skolem.skolemise import skolemise
from tests.fixtures.runner import cases, statements


def skolemised(given):
    return statements(write_clauses(skolemise(parse_normal(given))))


@cases("skolemise")
def test_each_form(given, expected):
    assert skolemised(given) == expected


@cases("cardinalities")
def test_cardinalities(given, expected):
    assert skolemised(given) == expected
