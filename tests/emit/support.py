"""What the tests of the targets share."""

from importlib.util import find_spec

import pytest

from owl2dl.emit.registry import emit
from tests.emit.engines import run
from tests.emit.reference import Answer, evaluate
from tests.support import needs_souffle

needs_clingo = pytest.mark.skipif(not find_spec("clingo"), reason="needs clingo")
needs_nemo = pytest.mark.skipif(not find_spec("nmo_python"), reason="needs nemo-python")
MARKS = {"souffle": needs_souffle, "clingo": needs_clingo, "nemo": needs_nemo, "rdfox": ()}

each_target = pytest.mark.parametrize("target", [pytest.param(name, marks=mark) for name, mark in MARKS.items()])
LAYOUTS = [
    pytest.param(name, layout, marks=mark)
    for name, mark in MARKS.items()
    for layout in (["rules"] if name == "rdfox" else ["rules", "shapes"])
]
each_layout = pytest.mark.parametrize(("target", "layout"), LAYOUTS)


def results(program, target, triples=(), layout="auto", convert=True):
    return run(target, emit(program, target, layout=layout).text, triples, convert)


def assert_agrees(program, target, triples=(), layout="auto", convert=True):
    found, expected = results(program, target, triples, layout, convert).by_value(), evaluate(program, triples)
    if target == "rdfox":
        # Its store keeps all the data, and its query for possible facts goes by term.
        expected = expected._replace(entailed=expected.entailed | Answer(set(triples)).by_value().entailed)
        found = found._replace(possible=found.possible - found.entailed)
    assert found == expected
