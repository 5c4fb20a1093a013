"""How the output grows on a family of ALC ontologies whose DD(O) is exponential.

    python -m benchmarks.growth [--largest 64] [--resolution-up-to 12]

An individual passes n bits down to an unnamed successor, which works out their parity and passes that back. A rule of
DD(O) has to name a value for every bit, so there are 2^(n-1) of them.
"""

from __future__ import annotations

import argparse
import math
import time
from collections.abc import Callable
from itertools import pairwise

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Program
from owl2dl.ddlog.resolve import resolve
from owl2dl.load.loader import load_text
from owl2dl.normalise.forms import NormalOntology
from owl2dl.normalise.normalise import normalise
from owl2dl.rewrite.polynomial.datalog import polynomial_datalog
from owl2dl.rewrite.polynomial.existential import existential_rules
from owl2dl.rewrite.polynomial.type_game import type_game
from owl2dl.signature import Kind, Predicate
from owl2dl.skolem.skolemise import skolemise

NAMESPACE = "http://example.org/parity#"
Size = tuple[int, int]
"""Rules, and the terms in them."""


def parity(bits: int) -> NormalOntology:
    axioms = [
        "SubClassOf(:Word ObjectSomeValuesFrom(:checkedBy :Even0))",
        f"SubClassOf(ObjectSomeValuesFrom(:checkedBy :Odd{bits}) :OddWord)",
    ]
    for bit in range(1, bits + 1):
        for value in ("Zero", "One"):
            axioms.append(f"SubClassOf(:{value}{bit} ObjectAllValuesFrom(:checkedBy :Sees{value}{bit}))")
            for before, other in (("Even", "Odd"), ("Odd", "Even")):
                left = f"ObjectIntersectionOf(:{before}{bit - 1} :Sees{value}{bit})"
                axioms.append(f"SubClassOf({left} :{other if value == 'One' else before}{bit})")
    return normalise(load_text("\n".join([f"Prefix(:=<{NAMESPACE}>)", "Ontology(", *axioms, ")"])))


def size_of(program: Program) -> Size:
    return len(program.rules), sum(len(atom.terms) for rule in program.rules for atom in rule.atoms())


def by_resolution(ontology: NormalOntology) -> Size:
    resolution = resolve(skolemise(ontology), Budget(10**10))
    assert resolution.finished
    return size_of(resolution.program)


def by_existential_rules(ontology: NormalOntology) -> Size:
    rules = existential_rules(ontology).rules
    return len(rules), sum(len(atom.terms) for rule in rules for atoms in (rule.body, *rule.head) for atom in atoms)


METHODS: dict[str, Callable[[NormalOntology], Size]] = {
    "DD(O)": by_resolution,
    "type-game, Word closed": lambda o: size_of(
        type_game(o, frozenset({Predicate(NAMESPACE + "Word", 1, Kind.CLASS)}))
    ),
    "polynomial-datalog": lambda ontology: size_of(polynomial_datalog(ontology)),
    "existential-rules": by_existential_rules,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--largest", type=int, default=64, help="the most bits")
    parser.add_argument("--resolution-up-to", type=int, default=12, help="the most bits for DD(O)")
    arguments = parser.parse_args()
    terms: dict[str, list[tuple[int, int]]] = {name: [] for name in METHODS}
    print("Each cell has rules / terms / seconds of CPU.\n")
    print(f"| Bits | Axioms | {' | '.join(METHODS)} |\n|{'---|' * (len(METHODS) + 2)}")
    for bits in (n for n in (2, 4, 6, 8, 10, 12, 14, 16, 32, 64, 128) if n <= arguments.largest):
        ontology, cells = parity(bits), []
        for name, method in METHODS.items():
            if method is by_resolution and bits > arguments.resolution_up_to:
                cells.append("not run")
                continue
            start = time.process_time()
            size = method(ontology)
            cells.append(f"{size[0]:,} / {size[1]:,} / {time.process_time() - start:.2f}")
            terms[name].append((bits, size[1]))
        print(f"| {bits} | {len(ontology.notes.axioms)} | {' | '.join(cells)} |", flush=True)
    print("\nThe exponent of n between each size and the next. It settles for a polynomial, and climbs otherwise.\n")
    for name, sizes in terms.items():
        slopes = (math.log(b / a) / math.log(n / m) for (m, a), (n, b) in pairwise(sizes))
        print(f"{name}: {' '.join(f'{slope:.1f}' for slope in slopes)}")


if __name__ == "__main__":
    main()
