"""The Python peers, each as a process that reads RDF and writes what follows. For owlrl it must be N-Triples.

python -m benchmarks.materialise_peers PEER INPUT... OUTPUT
"""

import sys
from pathlib import Path


def run_reasonable(sources: list[str], target: str) -> None:
    import reasonable

    reasoner = reasonable.PyReasoner()
    for source in sources:
        reasoner.load_file(source)
    with open(target, "w", encoding="utf-8") as output:
        output.writelines(f"{s} {p} {o}\n" for s, p, o in reasoner.reason())


def run_owlrl(sources: list[str], target: str) -> None:
    import owlrl
    import rdflib

    graph = rdflib.Graph()
    for source in sources:
        graph.parse(source, format="nt")
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(graph)
    Path(target).write_text("".join(f"{s} {p} {o}\n" for s, p, o in graph), "utf-8")


if __name__ == "__main__":
    {"reasonable": run_reasonable, "owlrl": run_owlrl}[sys.argv[1]](sys.argv[2:-1], sys.argv[-1])
