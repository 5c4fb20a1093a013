"""Soufflé. A symbol is an N-Triples term, so that facts and results need no escaping of their own."""

from __future__ import annotations

import shlex
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import ClassVar

from owl2dl.ddlog.program import Rule
from owl2dl.emit.header import MEANINGS
from owl2dl.emit.lowering.dialect import RESERVED_NAMESPACES, Dialect
from owl2dl.emit.lowering.plain import own_name
from owl2dl.signature import XSD, Predicate
from owl2dl.skolem.clauses import Term
from owl2dl.sql.shapes import NO_ORIGIN, Group
from owl2dl.values.terms import STRING

_ESCAPES = {"\\": "\\\\", '"': '\\"', "\t": "\\t", "\n": "\\n", "\r": "\\r"}
_LONGEST_STRING = 4000
"""In characters. The preprocessor refuses lines past a limit."""
_LEAST_PACKED = 30
"""Soufflé compiles each fact like a rule, so a table of this many rows without comments is packed into strings."""
_LINE = 116
_LINES_IN_A_FACT = 100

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
    joins_most_bound_first = True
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
        "sum": "{2} = to_string(to_number({0}) + to_number({1}))",
        "difference": "{2} = to_string(to_number({0}) - to_number({1}))",
        "product": "strlen({0}) + strlen({1}) <= 9, {2} = to_string(to_number({0}) * to_number({1}))",
        "contains": "contains({1}, {0})",
        "starts_with": "{1} = substr({0}, 0, strlen({1}))",
        "ends_with": "{1} = substr({0}, max(0, strlen({0}) - strlen({1})), strlen({1}))",
        "integer_literal": r'{1} = cat("\"", {0}, "\"^^<' + XSD + 'integer>")',
        "string_literal": r'{1} = cat("\"", {0}, "\"")',
    }

    def usage(self, outputs: Sequence[str]) -> list[str]:
        lines = [
            "To run it:",
            "    owl2dl facts DATA --target souffle -o triple.facts",
            f"    souffle -F . -D . {shlex.quote(self.file_name)}",
            "triple.facts and entailed.csv have three tab-separated N-Triples terms a line.",
            *(f"{name}.csv {MEANINGS[name]}." for name in outputs if name != "entailed"),
        ]
        if self.relations:
            lines.append("Each relation r_NAME goes to a file of its own.")
        return lines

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

    def lines(self, group: Group) -> Iterable[str]:
        is_table = not group.shape.body and not group.predicates and len(group.origins) >= _LEAST_PACKED
        if is_table and set(group.origins) == {NO_ORIGIN}:
            (atom,) = group.shape.head
            columns = [[term.removeprefix("'") for term in group.constant_column(term)] for term in atom.terms]
            return ["\n".join(_packed(self.names(atom.predicate), columns))]
        return super().lines(group)


def _string(content: str) -> str:
    if len(content) <= _LONGEST_STRING:
        for character, escape in _ESCAPES.items():
            content = content.replace(character, escape)
        return f'"{content}"'
    pieces = [content[start : start + _LONGEST_STRING] for start in range(0, len(content), _LONGEST_STRING)]
    return "cat(" + ",\n    ".join(map(_string, pieces)) + ")"


def _widths(cells: list[str]) -> Iterable[int]:
    """In bytes."""
    return map(len, cells if "".join(cells).isascii() else map(str.encode, cells))


def _packed(name: str, columns: list[list[str]]) -> Iterator[str]:
    """Rows whose cells have the same widths go into strings together, and one rule cuts those up."""
    alike = defaultdict(list)
    widths = zip(*map(_widths, columns), strict=True)
    for key, row in zip(widths, map(" ".join, zip(*columns, strict=True)), strict=True):
        alike[key].append(row)
    names = [f"w{index + 1}" for index in range(len(columns))]
    cells = [f"substr(t, {' + '.join(['i', *names[:n], str(n)] if n else ['i'])}, {w})" for n, w in enumerate(names)]
    yield f".decl {name}_rows({', '.join(f'{width}: number' for width in names)}, t: symbol)"
    yield f"{name}({', '.join(cells)}) :-"
    yield f"    {name}_rows({', '.join(names)}, t), i = range(0, strlen(t), {' + '.join(names)} + {len(names) + 1})."
    for key, rows in sorted(alike.items()):
        step = max(1, _LINE // (sum(key) + len(key) + 1))
        lines = [_string("; ".join(rows[start : start + step]) + "; ") for start in range(0, len(rows), step)]
        for start in range(0, len(lines), _LINES_IN_A_FACT):
            pieces = lines[start : start + _LINES_IN_A_FACT]
            text = pieces[0] if len(pieces) == 1 else "cat(\n" + ",\n".join(pieces) + ")"
            yield f"{name}_rows({', '.join(map(str, key))}, {text})."
