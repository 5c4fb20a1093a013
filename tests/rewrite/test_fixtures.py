"""What each method writes, rule for rule."""

from owl2dl.ddlog.program_text import write_program
from tests.fixtures.runner import cases, statements
from tests.rewrite.programs import rewritten


def rewriting(given):
    method, _, text = given.partition("\n")
    return statements(write_program(rewritten(text, method, check=False).program))


def check_of(given):
    return statements(write_program(rewritten(given, "horn").program)).replace("urn:owl2dl:", "")


@cases("rewrite")
def test_rewriting(given, expected):
    assert rewriting(given) == expected


@cases("check")
def test_check(given, expected):
    assert check_of(given) == expected
