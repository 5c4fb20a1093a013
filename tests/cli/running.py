import os
import subprocess
import sys

from tests.support import ROOT

CLINIC = ROOT / "corpora/examples/clinic.ofn"
CLINIC_DATA = ROOT / "corpora/examples/clinic-data.ttl"
# -P keeps the working folder off the path, where the stage folders would pass for top-level packages.
COMMAND = [sys.executable, "-P", "-m", "owl2dl"]


def owl2dl(*arguments, status=0, environment=None, **options):
    environment = os.environ | (environment or {})
    done = subprocess.run([*COMMAND, *arguments], capture_output=True, text=True, env=environment, **options)
    assert "Traceback" not in done.stderr
    assert done.returncode == status, done.stderr
    return done


def ontology_file(folder, axioms, name="input.ofn"):
    path = folder / name
    path.write_text(f"Prefix(:=<http://example.org/>)\nOntology(\n{axioms}\n)", "utf-8")
    return path
