"""Marks for tests that need something beyond the Python packages."""

import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="needs the outside test material in ../shared")
needs_java = pytest.mark.skipif(not shutil.which("java"), reason="needs Java")
needs_souffle = pytest.mark.skipif(not shutil.which("souffle"), reason="needs Soufflé on the PATH")
needs_konclude = pytest.mark.skipif(not shutil.which("Konclude"), reason="needs Konclude on the PATH")
