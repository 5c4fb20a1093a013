import io
import os
import subprocess
import sys
from contextlib import chdir, redirect_stderr, redirect_stdout

import pytest

from owl2dl.cli.entry import run
from owl2dl.cli.terminal import warn
from tests.support import ROOT

CLINIC = ROOT / "corpora/examples/clinic.ofn"
CLINIC_DATA = ROOT / "corpora/examples/clinic-data.ttl"
# -P keeps the working folder off the path, where the stage folders would pass for top-level packages.
COMMAND = [sys.executable, "-P", "-m", "owl2dl"]


def owl2dl(*arguments, status=0, environment=None, **options):
    """Runs in this process, which is far quicker, unless an environment or a stream is given."""
    if environment is None and options.keys() <= {"cwd"}:
        done = _run_here([str(argument) for argument in arguments], options.get("cwd", "."))
    else:
        environment = os.environ | (environment or {})
        done = subprocess.run([*COMMAND, *arguments], capture_output=True, text=True, env=environment, **options)
    assert "Traceback" not in done.stderr
    assert done.returncode == status, done.stderr
    return done


def _run_here(arguments, folder):
    out, errors = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True), io.StringIO()
    warn.cache_clear()
    with chdir(folder), redirect_stdout(out), redirect_stderr(errors), pytest.raises(SystemExit) as ending:
        run(arguments)
    return subprocess.CompletedProcess(arguments, ending.value.code, out.buffer.getvalue().decode(), errors.getvalue())


def ontology_file(folder, axioms, name="input.ofn"):
    path = folder / name
    path.write_text(f"Prefix(:=<http://example.org/>)\nOntology(\n{axioms}\n)", "utf-8")
    return path
