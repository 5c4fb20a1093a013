"""The Python peers, each as a process that reads N-Triples and writes what follows.

python -m benchmarks.materialise_peers PEER INPUT OUTPUT
"""

import sys
from pathlib import Path


def run_reasonable(source: str, target: str) -> None:
    import reasonable

    reasoner = reasonable.PyReasoner()
    reasoner.load_file(source)
    with open(target, "w", encoding="utf-8") as output:
        output.writelines(f"{s} {p} {o}\n" for s, p, o in reasoner.reason())


def run_owlrl(source: str, target: str) -> None:
    import owlrl
    import rdflib

    graph = rdflib.Graph().parse(source, format="nt")
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(graph)
    Path(target).write_text("".join(f"{s} {p} {o}\n" for s, p, o in graph), "utf-8")


if __name__ == "__main__":
    {"reasonable": run_reasonable, "owlrl": run_owlrl}[sys.argv[1]](*sys.argv[2:])
