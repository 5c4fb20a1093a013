"""The layering of the stages, and the examples in docstrings."""

import ast
import doctest
import importlib
import tomllib
from collections import Counter

import networkx as nx
import pytest

from tests.support import ROOT

LEAVES = {"budget", "errors", "files", "graphs", "notes", "signature"}
STAGES = ["load", "values", "normalise", "skolem", "ddlog", "rewrite", "sql", "emit", "run"]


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


def owner(name):
    return name if name in MODULES else name.rpartition(".")[0]


def test_no_modules_or_folders_import_each_other():
    """An import counts between the two entries of the smallest folder that holds both ends, even inside a function."""
    graph = nx.DiGraph()
    for module, file in MODULES.items():
        for name in {owner(name) for name in imports(file)} & MODULES.keys():
            source, target = [*module.split("."), "__init__"], [*name.split("."), "__init__"]
            depth = next((n for n in range(len(source)) if source[:n] != target[:n]), len(source))
            # The package's own __init__ only lists the public names.
            if module != "owl2dl":
                graph.add_edge(".".join(source[:depth]), ".".join(target[:depth]))
    assert len(graph) > 100
    assert list(nx.simple_cycles(graph)) == []


def test_a_folder_is_short_enough_to_read():
    loose = Counter(file.parent for file in MODULES.values() if not file.name.startswith("__"))
    assert [folder for folder, count in loose.items() if count > 16] == []


def test_the_wheel_has_every_package():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]["packages"]
    assert set(listed) == {module for module, file in MODULES.items() if file.name == "__init__.py"}


@pytest.mark.parametrize("module", [module for module, file in MODULES.items() if ">>> " in file.read_text("utf-8")])
def test_docstring_examples(module):
    failed, attempted = doctest.testmod(importlib.import_module(module))
    assert (failed, attempted > 0) == (0, True)
