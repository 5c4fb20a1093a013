import doctest
import re
import shlex

import pytest

from tests.cli.running import owl2dl
from tests.support import ROOT, needs_java

MANUAL = (ROOT / "docs" / "checking.md").read_text("utf-8")
EXAMPLES = re.findall(r"^\$ (.*)\n((?:(?!\$ |```).*\n)*)", MANUAL, re.MULTILINE)


@pytest.mark.parametrize(
    ("command", "expected"),
    [pytest.param(*example, id=example[0], marks=[needs_java] * ("verify" in example[0])) for example in EXAMPLES],
)
def test_the_examples_of_the_commands(command, expected):
    run = owl2dl(*shlex.split(command)[1:], cwd=ROOT / "corpora" / "examples")
    assert doctest.OutputChecker().check_output(expected, run.stdout, doctest.ELLIPSIS), run.stdout


def test_the_examples_of_the_interface():
    failed, attempted = doctest.testfile(str(ROOT / "docs" / "api.md"), module_relative=False, encoding="utf-8")
    assert attempted and not failed
