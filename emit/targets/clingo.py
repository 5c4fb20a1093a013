"""clingo, the one target that can run disjunction and negation. A constant is an N-Triples term in a string."""

from __future__ import annotations

import shlex
from collections.abc import Iterator, Mapping, Sequence
from typing import ClassVar

from owl2dl.emit.header import MEANINGS
from owl2dl.emit.lowering.dialect import RESERVED_NAMESPACES, Dialect
from owl2dl.emit.lowering.plain import output
from owl2dl.signature import Predicate
from owl2dl.skolem.clauses import Term

_FURTHER = ("unsure", "unsure_because", "possible")


def string(content: str) -> str:
    escaped = content.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")
    return f'"{escaped}"'


class Clingo(Dialect):
    name = "clingo"
    comment_mark = "%"
    negation = "not "
    reads_common_literals = False
    # The grounder handles many rules well, but may join the shared fact tables before a shape's table.
    most_rules = float("inf")
    conditions: ClassVar[Mapping[str, str]] = {
        "before": "{0} < {1}",
        "not_after": "{0} <= {1}",
        "unlike": "{0} != {1}",
        "is_literal": '{0} < "<"',
        "is_node": '{0} >= "<"',
        "is_iri": '{0} < "_"',
        "is_ordinary": ", ".join(
            f'not "<{start}" <= {{0}} < "<{start[:-1]}{chr(ord(start[-1]) + 1)}"' for start in RESERVED_NAMESPACES
        ),
    }

    def usage(self, outputs: Sequence[str]) -> list[str]:
        lines = ["To run it:", "    owl2dl facts DATA --target clingo -o data.lp"]
        files = f"{shlex.quote(self.file_name)} data.lp"
        if "inconsistent" in outputs:
            lines += f"    clingo {files}", "The model has the atom `inconsistent` if a contradiction follows."
        else:
            lines.append(f"    clingo --enum-mode=cautious --quiet=1 0 {files}")
            lines.append("That lists what holds in every model. UNSATISFIABLE means that a contradiction follows.")
        lines.append("Each entailed(S, P, O) holds three N-Triples terms.")
        return lines + [f"{name}/{output(name).arity} {MEANINGS[name]}." for name in outputs if name in _FURTHER]

    def opening(self, predicates: Sequence[Predicate], outputs: Sequence[str]) -> Iterator[str]:
        signatures = {self.names(predicate): f"{self.names(predicate)}/{predicate.arity}" for predicate in predicates}
        yield from (f"#show {signatures[name]}." for name in (*outputs, *map(self.names, self.relations)))
        defined = [f"#defined {signature}." for signature in signatures.values()]
        yield from (" ".join(defined[start : start + 4]) for start in range(0, len(defined), 4))

    def variable(self, name: str) -> str:
        return name.upper()

    def constant(self, term: Term) -> str:
        return string(term.removeprefix("'"))

    def atom(self, predicate: Predicate, terms: Sequence[str]) -> str:
        return super().atom(predicate, terms) if terms else self.names(predicate)
