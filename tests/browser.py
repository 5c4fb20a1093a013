"""Pages as headless Chromium shows them."""

import json
import os
import re
import shutil
import subprocess
from html import unescape
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
needs_chromium = pytest.mark.skipif(not CHROMIUM, reason="needs Chromium on the PATH")

_FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --allow-file-access-from-files"
)


def chromium(*arguments):
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = [CHROMIUM, *_FLAGS.split(), *["--no-sandbox"] * as_root, f"--user-data-dir={profile}", *arguments]
        return subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout


def evaluate(page: Path, script: str):
    """What the body of a function of `page`, the loaded document, returns. A frame leaves the page itself untouched."""
    harness = page.with_name("harness.html")
    harness.write_text(
        f"<meta charset=utf-8><pre></pre><script>function run(page) {{ {script} }}</script>"
        f"<iframe width=1200 src='{page.name}' "
        "onload='document.querySelector(\"pre\").textContent = JSON.stringify(run(this.contentDocument))'></iframe>",
        "utf-8",
    )
    return json.loads(unescape(re.search("<pre>(.*)</pre>", chromium("--dump-dom", harness.as_uri()))[1]))
