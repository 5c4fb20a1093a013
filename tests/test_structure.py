"""The layering of the stages, and the examples in docstrings."""

import ast
import doctest
import importlib

import pytest

from tests.support import ROOT

LEAVES = {"budget", "errors", "files", "graphs", "notes", "signature"}
STAGES = ["load", "values", "normalise", "skolem", "ddlog", "rewrite", "emit", "run"]


def modules():
    for folder in ["owl2dl", *STAGES]:
        for file in sorted((ROOT / folder).rglob("*.py")):
            parts = file.relative_to(ROOT).with_suffix("").parts
            yield ".".join(("owl2dl", *parts[folder == "owl2dl" :])).removesuffix(".__init__"), file


MODULES = dict(modules())


def row(module):
    name = f"{module}.".split(".")[1]
    return -1 if name in LEAVES else STAGES.index(name) if name in STAGES else len(STAGES)


def imports(file):
    for node in ast.walk(ast.parse(file.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_a_stage_imports_only_from_earlier_ones():
    pairs = [(module, name) for module, file in MODULES.items() for name in imports(file) if name.startswith("owl2dl.")]
    assert len(pairs) > 100
    assert [(module, name) for module, name in pairs if row(name) > row(module) and "__version__" not in name] == []


@pytest.mark.parametrize("module", [module for module, file in MODULES.items() if ">>> " in file.read_text("utf-8")])
def test_docstring_examples(module):
    failed, attempted = doctest.testmod(importlib.import_module(module))
    assert (failed, attempted > 0) == (0, True)
