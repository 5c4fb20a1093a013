"""Soufflé. A symbol is an N-Triples term, so that facts and results need no escaping of their own."""

from __future__ import annotations

import shlex
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import ClassVar

from owl2dl.ddlog.program import Rule
from owl2dl.emit.lowering.dialect import RESERVED_NAMESPACES, Dialect
from owl2dl.emit.lowering.plain import own_name
from owl2dl.signature import Predicate
from owl2dl.skolem.clauses import Term
from owl2dl.values.terms import STRING

_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\t": "\\t", "\n": "\\n", "\r": "\\r"})
_LONGEST_STRING = 4000
"""In characters. The preprocessor refuses lines past a limit."""
_MOST_FACTS = 5000
"""Soufflé compiles each fact like a rule, so more of them than this are packed into strings."""
_WIDEST_CELL = 300

_LITERAL_PARTS = rf'''
.decl escaped(l: symbol)
.decl closing_quote(l: symbol, i: number)
escaped(l) :- literal(l), i = range(0, strlen(l)), (substr(l, i, 1) = "\\" ; substr(l, i, 1) < " ").
closing_quote(l, i) :- literal(l), !escaped(l), i = range(1, strlen(l)), substr(l, i, 1) = "\"".
lexical(l, substr(l, 1, i - 1)) :- closing_quote(l, i).
typed(l, "{STRING}") :- closing_quote(l, i), i = strlen(l) - 1.
typed(l, substr(l, min(i + 4, strlen(l)), strlen(l) - i - 5)) :- closing_quote(l, i), substr(l, i, 2) = "\"^".
language(l, substr(l, min(i + 2, strlen(l)), strlen(l))) :- closing_quote(l, i), substr(l, i, 2) = "\"@".'''


class Souffle(Dialect):
    name = "souffle"
    comment_mark = "//"
    negation = "!"
    wildcard = "_"
    conditions: ClassVar[Mapping[str, str]] = {
        "before": "{0} < {1}",
        "not_after": "{0} <= {1}",
        "unlike": "{0} != {1}",
        "is_literal": '{0} < "<"',
        "is_node": '{0} >= "<"',
        "is_iri": '{0} < "_"',
        "is_ordinary": ", ".join(f'!contains("<{namespace}", {{0}})' for namespace in RESERVED_NAMESPACES),
        "matches": "match({1}, {0})",
        "mismatches": "!match({1}, {0})",
        "is_short": "strlen({0}) <= 200",
        "join": "{1} = cat({0})",
        "first": "{1} = substr({0}, 0, 1)",
        "without_first": "{1} = substr({0}, min(1, strlen({0})), strlen({0}))",
        "without_last": "{1} = substr({0}, 0, strlen({0}) - 1)",
        "length": "{1} = to_string(strlen({0}))",
    }

    def usage(self, outputs: Sequence[str]) -> list[str]:
        return [
            "To run it:",
            "    owl2dl facts DATA --target souffle -o triple.facts",
            f"    souffle -F . -D . {shlex.quote(self.file_name)}",
            "triple.facts and entailed.csv have three tab-separated N-Triples terms a line. "
            "inconsistent.csv is empty unless a contradiction follows."
            + " possible.csv has the facts that may follow but were not proved." * ("possible" in outputs)
            + " Each relation r_NAME goes to a file of its own." * bool(self.relations),
        ]

    def opening(self, predicates: Sequence[Predicate], outputs: Sequence[str]) -> Iterator[str]:
        yield self.comment("Join from the newest facts, and skip a pass that takes time quadratic in the program.")
        yield '.pragma "RamSIPS" "delta-max-bound"'
        yield '.pragma "disable-transformers" "MinimiseProgramTransformer"'
        yield '.pragma "suppress-warnings" "*"'
        yield ".input triple"
        yield from (f".output {name}" for name in (*outputs, *map(self.names, self.relations)))
        for predicate in predicates:
            columns = ", ".join(f"a{index + 1}: symbol" for index in range(predicate.arity))
            yield f".decl {self.names(predicate)}({columns})"
        own = set(map(own_name, predicates))
        if "lexical" in own:
            yield from ["", self.comment("The parts of a literal that has no escapes."), _LITERAL_PARTS.lstrip()]

    def literal_parts(self) -> list[Rule]:
        return []

    def variable(self, name: str) -> str:
        return name

    def constant(self, term: Term) -> str:
        return _string(term.removeprefix("'"))

    def comment(self, line: str) -> str:
        # The preprocessor would join the next line to one that ends in a backslash, or in its trigraph.
        comment = super().comment(line[:_LONGEST_STRING])
        return comment + " ." * comment.endswith(("\\", "??/"))

    def rules(self, rules: Sequence[Rule]) -> Iterator[str]:
        if sum(not rule.body for rule in rules) <= _MOST_FACTS:
            yield from super().rules(rules)
            return
        tables: dict[Predicate, list[list[str]]] = defaultdict(list)
        rest = []
        for rule in rules:
            cells = [term.removeprefix("'") for term in rule.head[0].terms]
            if rule.body or rule.negated or not cells or any(len(cell.encode()) > _WIDEST_CELL for cell in cells):
                rest.append(rule)
            else:
                tables[rule.head[0].predicate].append(cells)
        yield from super().rules(rest)
        yield self.comment("Packed rows: each cell is its length in three digits, and its text padded to one width.")
        for predicate, rows in tables.items():
            name = self.names(predicate)
            if len(rows) < 30:
                yield from (f"{name}({', '.join(map(_string, row))})." for row in rows)
            else:
                self._packs += 1
                yield from _packed(name, f"packed_{self._packs}", rows)

    _packs = 0


def _string(content: str) -> str:
    pieces = [content[start : start + _LONGEST_STRING] for start in range(0, len(content), _LONGEST_STRING)]
    quoted = [f'"{piece.translate(_ESCAPES)}"' for piece in pieces or [""]]
    return quoted[0] if len(quoted) == 1 else "cat(" + ",\n    ".join(quoted) + ")"


def _packed(name: str, pack: str, rows: list[list[str]]) -> Iterator[str]:
    sizes = [[len(cell.encode()) for cell in row] for row in rows]
    widths = [max(column) + 3 for column in zip(*sizes, strict=True)]
    starts = [sum(widths[:index]) for index in range(len(widths))]
    cells = ", ".join(f"substr(t, i + {start + 3}, to_number(substr(t, i + {start}, 3)))" for start in starts)
    yield f".decl {pack}(t: symbol)"
    yield f"{name}({cells}) :- {pack}(t), i = range(0, strlen(t), {sum(widths)})."
    lines = [
        "".join(f"{size:03}{cell}{' ' * (width - size - 3)}" for cell, size, width in zip(*row, widths, strict=True))
        for row in zip(rows, sizes, strict=True)
    ]
    step = max(1, _LONGEST_STRING // sum(widths))
    yield from (f"{pack}({_string(''.join(lines[start : start + step]))})." for start in range(0, len(lines), step))
