import re

from owl2dl.cli.terminal import STEPS, working
from owl2dl.options import Options
from tests.support import ROOT


def test_every_stage_has_a_users_words():
    source = "".join(file.read_text("utf-8") for file in (ROOT / "owl2dl").rglob("*.py"))
    stages = set(re.findall(r'\.stage\("(\w+)"\)', source))
    assert len(stages) > 10 and stages - STEPS.keys() == set()


def test_the_status_says_how_far_a_stage_is():
    with working(Options()) as context, context.stage("ddlog"):
        context.budget(200).spend(50)
        context.progress("round \x1b3")
        assert re.fullmatch(r"Working out .*: round \\x1b3( · \d+ s)? · 25% of the allowed work", str(context.progress))
