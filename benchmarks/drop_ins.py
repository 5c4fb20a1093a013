"""The drop-ins beside the originals, for their results and their times.

    python -m benchmarks.drop_ins owlrl CASE...      # DeductiveClosure against owlrl's
    python -m benchmarks.drop_ins owlready CASE...   # sync_reasoner_hermit against owlready2's, which needs Java

A case is a folder with an ontology in `reference.ofn.xz` and data in `data.nt`.
Times are seconds of CPU, Java's included.
"""

from __future__ import annotations

import argparse
import io
import lzma
import os
import re
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import owlready2
import rdflib
from rdflib import OWL, RDF, RDFS, XSD

import owl2dl

REFLEXIVE = {OWL.sameAs, RDFS.subClassOf, RDFS.subPropertyOf, OWL.equivalentClass, OWL.equivalentProperty}


def is_trivial(triple: tuple[Any, Any, Any]) -> bool:
    """The kinds that docs/drop-ins.md lists."""
    subject, predicate, value = triple
    if isinstance(subject, rdflib.Literal) or (subject == value and predicate in REFLEXIVE):
        return True
    if value in (OWL.Thing, RDFS.Resource) and predicate in (RDF.type, RDFS.subClassOf, RDFS.domain, RDFS.range):
        return True
    if predicate == RDFS.subClassOf and subject == OWL.Nothing:
        return True
    return all(str(term).startswith((str(OWL), str(RDF), str(RDFS), str(XSD))) for term in triple)


def ntriples_of(case: Path) -> bytes:
    import pyhornedowl

    text = lzma.decompress((case / "reference.ofn.xz").read_bytes()).decode()
    xml = pyhornedowl.open_ontology_from_string(text, "ofn").save_to_string("rdf")
    graph = rdflib.Graph().parse(data=xml, format="xml")
    for subject, predicate, value in rdflib.Graph().parse(case / "data.nt"):
        graph.add((subject, predicate, value))
        # owlready2 lists only the individuals that are declared.
        for node in (subject,) if predicate == RDF.type else (subject, value):
            if isinstance(node, rdflib.URIRef):
                graph.add((node, RDF.type, OWL.NamedIndividual))
    return graph.serialize(format="nt").encode()


def seconds_of(call: Callable[[], object]) -> float:
    def now() -> float:
        return time.process_time() + os.times().children_user + os.times().children_system

    start = now()
    call()
    return now() - start


def against_owlrl(triples: bytes) -> tuple[float, float, int, list[Any]]:
    """Both times, how much the original adds, and what of that the drop-in lacks."""
    import owlrl

    stated = rdflib.Graph().parse(data=triples, format="nt")
    ours, theirs = stated + rdflib.Graph(), stated + rdflib.Graph()
    our_time = seconds_of(lambda: owl2dl.DeductiveClosure(owl2dl.OWLRL_Semantics).expand(ours))
    their_time = seconds_of(lambda: owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(theirs))
    added = [triple for triple in theirs if triple not in stated and not is_trivial(triple)]
    return our_time, their_time, len(added), [triple for triple in added if triple not in ours]


def against_owlready(triples: bytes) -> tuple[float, float, int, list[Any]]:
    """Both times, how many ancestors and types the original leaves, and those that only one of the two does."""

    def run(reason: Any) -> tuple[float, set[tuple[str, str]]]:
        world = owlready2.World()
        world.get_ontology("http://example.org/case").load(fileobj=io.BytesIO(triples), format="ntriples")
        classes, individuals = list(world.classes()), list(world.individuals())
        seconds = seconds_of(lambda: reason(world, debug=0))
        pairs = {(one.iri, above.iri) for one in classes for above in one.ancestors()}
        for one in individuals:
            named = (kind for kind in one.is_a if isinstance(kind, owlready2.ThingClass))
            pairs |= {(one.iri, above.iri) for kind in named for above in kind.ancestors()}
        return seconds, pairs | {(one.iri, "unsatisfiable") for one in world.inconsistent_classes()}

    (our_time, ours), (their_time, theirs) = run(owl2dl.sync_reasoner_hermit), run(owlready2.sync_reasoner_hermit)
    differences = [("only here", *pair) for pair in ours - theirs] + [("only there", *pair) for pair in theirs - ours]
    return our_time, their_time, len(theirs), differences


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("original", choices=["owlrl", "owlready"])
    parser.add_argument("cases", nargs="+", type=Path)
    options = parser.parse_args()
    compare = against_owlrl if options.original == "owlrl" else against_owlready
    warnings.simplefilter("ignore")
    print(f"| Case | owl2dl | {options.original} | Compared | Different |\n|---|---|---|---|---|")
    faults = 0
    for case in options.cases:
        try:
            ours, theirs, compared, differences = compare(ntriples_of(case))
        except owlready2.OwlReadyJavaError:
            print(f"| {case.name} | | HermiT refuses it | | |")
            continue
        print(f"| {case.name} | {ours:.1f} s | {theirs:.1f} s | {compared:,} | {len(differences):,} |", flush=True)
        for difference in sorted(differences)[:5]:
            print("   ", *(re.split("[#/]", term)[-1] for term in difference), file=sys.stderr)
        faults += bool(differences)
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
