"""Bad input gets a message, and a failed write leaves the old output."""

import os
import resource
import signal
import subprocess
import sys

import pytest

from tests.cli.running import CLINIC, CLINIC_DATA, COMMAND, owl2dl


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"\x00\x01\xff" * 50,
        b"<html><body>Not found</body></html>",
        b"Ontology(\nSubClassOf(<urn:a>\n",
        b"A(?x) :- B(?y).",
    ],
    ids=["empty", "binary", "a web page", "cut short", "an unsafe rule"],
)
def test_bad_input_is_named_and_the_old_output_stays(tmp_path, content):
    (tmp_path / "bad.owl").write_bytes(content)
    (tmp_path / "out.dl").write_text("old")
    assert "bad.owl" in owl2dl("compile", tmp_path / "bad.owl", "-o", tmp_path / "out.dl", status=2).stderr
    assert (tmp_path / "out.dl").read_text() == "old"


@pytest.mark.parametrize(
    "arguments",
    [
        ["absent.owl"],
        ["."],
        [CLINIC, "-o", "absent/out.dl"],
        [CLINIC, "-o", "."],
        [CLINIC, "--method", "magic"],
        [CLINIC, "--keep", CLINIC],
    ],
)
def test_bad_usage(tmp_path, arguments):
    assert owl2dl("compile", *arguments, status=2, cwd=tmp_path).stderr.startswith("error: ")


def test_a_write_that_runs_out_of_room_leaves_the_old_output(tmp_path):
    (tmp_path / "out.dl").write_text("old")

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))

    options = {"preexec_fn": limit, "environment": {"PYTHONDONTWRITEBYTECODE": "1"}}
    assert "cannot write" in owl2dl("compile", CLINIC, "-o", tmp_path / "out.dl", status=2, **options).stderr
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("out.dl", "old")]


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM, signal.SIGINT])
def test_a_kill_in_mid_write_leaves_the_old_output(tmp_path, number):
    (tmp_path / "out.dl").write_text("old")
    script = (
        f"import os; os.fsync = lambda _: os.kill(os.getpid(), {int(number)}); import owl2dl.cli.entry as e; e.main()"
    )
    done = subprocess.run(
        [sys.executable, "-P", "-c", script, "compile", CLINIC, "-o", tmp_path / "out.dl"],
        capture_output=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert done.returncode in (-number, 128 + number)
    assert b"Traceback" not in done.stderr
    assert (tmp_path / "out.dl").read_text() == "old"
    assert number == signal.SIGKILL or len(list(tmp_path.iterdir())) == 1


@pytest.mark.parametrize(
    "arguments", [["compile", CLINIC], ["materialise", CLINIC, CLINIC_DATA], ["facts", CLINIC_DATA]]
)
def test_a_closed_pipe_is_quiet(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, *arguments], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_piped_output_is_plain():
    assert "\x1b" not in owl2dl("compile", CLINIC).stderr + owl2dl("--help").stdout


def test_help_imports_no_stage():
    imports = owl2dl("--help", environment={"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    assert "typer" in imports
    assert not [name for name in ("duckdb", "rdflib", "networkx", "owl2dl.pipeline") if name in imports]


def test_version_and_completion():
    assert owl2dl("--version").stdout.startswith("owl2dl 0.")
    environment = {"_OWL2DL_COMPLETE": "complete_bash", "COMP_WORDS": "owl2dl mat", "COMP_CWORD": "1"}
    assert owl2dl(environment=environment).stdout.split() == ["materialise"]
