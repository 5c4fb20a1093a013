"""CPU time to load ontologies, beside py-horned-owl and rdflib: python -m benchmarks.loading FILE..."""

import logging
import sys
import time
from collections.abc import Callable
from pathlib import Path

import pyhornedowl
import rdflib

from owl2dl.load.bytes.sources import Syntax
from owl2dl.load.loader import load_ontology

HORNED = {Syntax.FUNCTIONAL: "ofn", Syntax.OWL_XML: "owx", Syntax.MANCHESTER: "omn", Syntax.OBO: "obo"}
RDFLIB = {Syntax.RDF_XML: "xml", Syntax.TURTLE: "turtle", Syntax.N_TRIPLES: "nt"}


def seconds(run: Callable[[], object]) -> str:
    """The best of three runs."""
    times = []
    for _ in range(3):
        start = time.process_time()
        try:
            run()
        except ValueError:
            return "refused"
        times.append(time.process_time() - start)
    return f"{min(times):.2f} s"


def row(path: Path) -> str:
    ontology = load_ontology(path)
    syntax = Syntax(ontology.documents[0].syntax)
    peer = ""
    if syntax in HORNED:
        peer = "py-horned-owl: " + seconds(lambda: pyhornedowl.open_ontology_from_file(str(path), HORNED[syntax]))
    elif syntax in RDFLIB:
        peer = "rdflib: " + seconds(lambda: rdflib.Graph().parse(path, format=RDFLIB[syntax]))
    ours = seconds(lambda: load_ontology(path))
    return (
        f"| {path.name} | {syntax} | {path.stat().st_size / 1e6:.1f} MB | {len(ontology.axioms):,} | {ours} | {peer} |"
    )


if __name__ == "__main__":
    logging.disable()
    for argument in sys.argv[1:]:
        print(row(Path(argument)))
