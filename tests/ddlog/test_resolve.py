from owl2dl.budget import Budget
from owl2dl.ddlog.program_text import write_program
from owl2dl.ddlog.resolve import resolve
from owl2dl.normalise.normal_text import parse_normal
from owl2dl.skolem.skolemise import skolemise
from tests.fixtures.runner import cases, statements


@cases("resolve")
def test_resolve(given, expected):
    program = resolve(skolemise(parse_normal(given)), Budget(10_000)).program
    assert statements(write_program(program)) == expected
