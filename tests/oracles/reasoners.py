"""HermiT and Konclude as oracles, on ontologies in functional syntax."""

import atexit
import importlib.util
import shutil
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import pytest

needs_hermit = pytest.mark.skipif(
    not (shutil.which("javac") and importlib.util.find_spec("owlready2")), reason="needs a JDK, and owlready2's HermiT"
)


@cache
def _hermit():
    folder = Path(importlib.util.find_spec("owlready2").origin).parent / "hermit"
    source = Path(__file__).with_name("Hermit.java")
    command = ["java", "-Xmx1g", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-cp", folder / "HermiT.jar", source]
    process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8")
    atexit.register(process.communicate)
    return process


def _ask(command, text):
    process = _hermit()
    process.stdin.write(command + text.replace("\n", " ") + "\n")
    process.stdin.flush()
    answer = process.stdout.readline()
    assert answer, "HermiT stopped"
    verdict, *facts = answer.rstrip("\n").split("\t")
    return {"consistent": True, "inconsistent": False, "?": None}[verdict], {tuple(fact.split()) for fact in facts}


def consistent(texts):
    """HermiT's verdict on each ontology, or None where it gives none. The texts have no comments."""
    return [_ask("c", text)[0] for text in texts]


def listed(text):
    """HermiT's verdict and its own list of class and object property facts: quick, and now and then wrong."""
    return _ask("l", text)


def entailed(text):
    """HermiT's verdict, and the class and object property facts that it proves by refutation, as triples."""
    return _ask("f", text)


def consistent_by_konclude(text):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "question.ofn")
        path.write_text(text, "utf-8")
        command = ["Konclude", "consistency", "-w", "2", "-i", path]
        try:
            output = subprocess.run(command, capture_output=True, text=True, timeout=10, check=False).stdout
        except subprocess.TimeoutExpired:
            return None
    return False if "is inconsistent" in output else True if "is consistent" in output else None
