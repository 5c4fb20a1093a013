import os
import subprocess
import sys
from dataclasses import replace

import pytest

from owl2dl.commands.verify import comparison as verifying
from owl2dl.commands.verify.comparison import Finding
from owl2dl.commands.verify.hermit import Hermit
from owl2dl.context import Context
from owl2dl.errors import UnsupportedError
from owl2dl.pipeline import load
from owl2dl.run.horn.dataset import Dataset
from owl2dl.signature import RDF, RDFS
from tests.support import needs_java

AXIOMS = "SubClassOf(:Cat :Pet) ClassAssertion(:Cat :tomé) ObjectPropertyAssertion(:owns :ann :tomé)"


@pytest.fixture
def ontology(tmp_path):
    def write(axioms, name="ontology.ofn"):
        (tmp_path / name).write_text(f"Prefix(:=<urn:x:>) Ontology({axioms})", "utf-8")
        return tmp_path / name

    return write


def verify(path, **environment):
    command = [sys.executable, "-m", "owl2dl", "verify", path]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | environment)


@needs_java
def test_agreement_with_an_import_that_hermit_never_sees(ontology):
    run = verify(ontology(f"Import(<urn:absent>) {AXIOMS}"))
    assert (
        run.returncode == 0
        and "both list 3 " in run.stdout
        and "and 1 subsumption." in run.stdout
        and "no difference" in run.stdout
    )


@needs_java
def test_wrong_and_missing_facts_are_found(ontology):
    faulty = AXIOMS.replace("SubClassOf(:Cat :Pet)", "SubClassOf(:Cat :Dog) Declaration(Class(:Pet))")
    stages, truth = load([ontology(faulty)], Context()), load([ontology(AXIOMS, "truth.ofn")], Context())
    stages = replace(stages, ontology=replace(stages.ontology, axioms=truth.ontology.axioms))
    with Dataset([]) as dataset:
        comparison = verifying.compare(stages, dataset, Context(), Hermit(120))
    wrong, missing = ([("<urn:x:tomé>", f"<{RDF}type>", f"<urn:x:{name}>")] for name in ("Dog", "Pet"))
    for triples in (wrong, missing):
        triples.insert(0, ("<urn:x:Cat>", f"<{RDFS}subClassOf>", triples[0][2]))
    assert comparison.conflicts and comparison.differences == {Finding.WRONG: wrong, Finding.MISSING: missing}


@needs_java
def test_a_time_limit():
    with pytest.raises(UnsupportedError, match="in time"):
        Hermit(0).is_consistent([])


def test_without_java(ontology):
    run = verify(ontology(AXIOMS), PATH="", JAVA_HOME="")
    assert run.returncode == 2 and "needs Java" in run.stderr
