"""From the tree of a query to the query that Oxigraph runs.

Each pattern reads a graph of its own, a view, which holds all that the pattern could match. A variable takes its
spelling from the part of the query that binds it first. Later patterns read views that hold each literal in every
spelling of its value, and so they join by value.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import count, groupby

from owl2dl.run.sparql.spellings import EXTREMES, MASK, VALUE, as_operand, stored_form
from owl2dl.run.sparql.syntax import (
    AGGREGATES,
    HIDDEN,
    Bind,
    Call,
    Expression,
    Filter,
    Group,
    Nested,
    Part,
    Path,
    Pattern,
    Query,
    Term,
    Values,
    in_scope,
    is_variable,
    nodes,
    variables_of,
)
from owl2dl.values.literals import canonical

_OF_TERMS = ("STR", "DATATYPE", "SAMETERM", "BOUND", "COUNT")
"""These look at a literal as it is spelt."""
_PASSING_ON = ("", "COALESCE", "IF", "SAMPLE", "MIN", "MAX")
"""These give one of their arguments."""


Bound = Mapping[Term, Term]
"""The variables that have their spelling already. Where that is not sure, each has a variable that says so."""
_SURELY = ""


def translate(query: Query, graph_for: Callable[[Pattern, bool], str], *, has_masks: bool) -> str:
    """`graph_for` names the view for a pattern, given whether that matches by value.

    Without `has_masks`, no expression takes a mask off.
    """
    return _Translator(graph_for, has_masks).query(query)


@dataclass(frozen=True, slots=True)
class _Translator:
    graph_for: Callable[[Pattern, bool], str]
    has_masks: bool
    _numbers: Iterator[int] = field(default_factory=count)

    def query(self, query: Query) -> str:
        is_grouped = query.group_by or any(isinstance(n, Call) and n.name in AGGREGATES for n in nodes(query.columns))
        given = _certain(query.values) if query.values and not is_grouped else set()
        visible = _surely(in_scope(query.where))
        words = [query.form, *(self._column(column, visible) for column in query.columns)]
        if query.form == "CONSTRUCT":
            triples = (map(stored_form, (one.subject, str(one.path), one.object)) for one in query.template)
            words += ["{", *(f"{' '.join(triple)} ." for triple in triples), "}"]
        elif query.form != "ASK" and not query.columns:
            words.append(f"{HIDDEN}none")
        words += ["WHERE", self._group(query.where, _surely(given))]
        if query.group_by:
            words += ["GROUP BY", *(self._column(key, visible) for key in query.group_by)]
        if query.having:
            words += ["HAVING", *(f"({self._expression(condition, visible)})" for condition in query.having)]
        if query.order_by:
            words += ["ORDER BY", *(self._call(key, visible) for key in query.order_by)]
        words += [f"{keyword} {number}" for keyword, number in query.slice]
        if query.values:
            words.append(_values(query.values))
        return " ".join(words)

    def _column(self, column: Term | Bind, bound: Bound) -> str:
        if isinstance(column, str):
            return column
        expression = self._expression(column.expression, bound, as_spelt=True)
        return f"({expression} AS {column.variable})" if column.variable else f"({expression})"

    def _group(self, group: Group, outer: Bound) -> str:
        bound, words = dict(outer), []
        possible: set[Term] = set()
        for part in _tables_first(group):
            # How often EXISTS or MINUS matches does not matter, so there a variable may as well be taken for bound.
            if isinstance(part, Filter):
                words.append(f"FILTER({self._expression(part.condition, _surely({*outer, *in_scope(group)}))})")
            elif isinstance(part, Bind):
                words.append(f"BIND{self._column(part, _surely({*outer, *possible}))}")
            elif isinstance(part, Nested) and part.keyword == "MINUS":
                words.append(self._nested(part, _surely(possible)))
            elif isinstance(part, Values):
                words.append(_values(part))
            elif isinstance(part, Query):
                words.append(self.query(part))
            else:
                for name in sorted(possible & _objects(part)):
                    if bound.get(name) != _SURELY:
                        bound[name] = self._fresh()
                        words.append(f"BIND(BOUND({name}) AS {bound[name]})")
                words.append(self._pattern(part, bound) if isinstance(part, Pattern) else self._nested(part, bound))
            possible |= in_scope((part,))
            bound.update(_surely(_certain(part)))
        return f"{{ {' '.join(words)} }}"

    def _fresh(self) -> Term:
        return f"{HIDDEN}t{next(self._numbers)}"

    def _nested(self, nested: Nested, bound: Bound) -> str:
        return f"{nested.keyword} {' UNION '.join(self._group(group, bound) for group in nested.groups)}"

    def _pattern(self, pattern: Pattern, bound: Bound) -> str:
        """A path is taken apart as far as SPARQL defines it by joins and unions."""
        subject, path, value = pattern.subject, pattern.path, pattern.object
        if isinstance(path, Path) and path.operator == "^":
            return self._pattern(Pattern(value, path.parts[0], subject), bound)
        if isinstance(path, Path) and path.operator == "|":
            return self._nested(Nested("", tuple((Pattern(subject, part, value),) for part in path.parts)), bound)
        if isinstance(path, Path) and path.operator == "/":
            ends = [subject, *(self._fresh() for _ in path.parts[1:]), value]
            return self._group(tuple(map(Pattern, ends, path.parts, ends[1:])), bound)
        if value[0] == '"':
            return self._in_view(Pattern(subject, path, canonical(value)), by_value=True)
        if not (is_bound := bound.get(value)):
            return self._in_view(pattern, by_value=value in bound)
        joining, binding = self._in_view(pattern, by_value=True), self._in_view(pattern, by_value=False)
        return f"{{ {joining} BIND(true AS {is_bound}) }} UNION {{ {binding} BIND(false AS {is_bound}) }}"

    def _in_view(self, pattern: Pattern, *, by_value: bool) -> str:
        triple = f"{stored_form(pattern.subject)} {_path(pattern.path)} {stored_form(pattern.object)}"
        return f"GRAPH {self.graph_for(pattern, by_value)} {{ {triple} }}"

    def _expression(self, expression: Expression, bound: Bound, *, as_spelt: bool = False) -> str:
        """With `as_spelt`, a literal that is only passed on keeps its mask."""
        as_spelt = as_spelt and len(expression) == 1
        words = []
        for item in expression:
            if isinstance(item, Call):
                words.append(self._call(item, bound, as_spelt=as_spelt))
            elif isinstance(item, Nested):
                words.append(self._nested(item, bound))
            elif as_spelt:
                words.append(stored_form(item))
            elif self.has_masks and is_variable(item):
                words.append(f"{VALUE}({item})")
            else:
                words.append(as_operand(item))
        return " ".join(words)

    def _call(self, call: Call, bound: Bound, *, as_spelt: bool = False) -> str:
        name, as_spelt = call.name, call.name in _OF_TERMS or (as_spelt and call.name in _PASSING_ON)
        arguments = [self._expression(argument, bound, as_spelt=as_spelt) for argument in call.arguments]
        if name == "IF" and arguments:
            arguments[0] = self._expression(call.arguments[0], bound)
        inside = ", ".join(arguments)
        if name == "DATATYPE" and self.has_masks:
            return f'IRI(REPLACE(STR(DATATYPE({inside})), "^{MASK}", ""))'
        if name in EXTREMES and as_spelt and self.has_masks:
            return f"{EXTREMES[name]}({inside})"
        if name == "GROUP_CONCAT":
            inside = f"STR({self._expression(call.arguments[0], bound, as_spelt=True)})"
        if call.distinct:
            inside = f"DISTINCT {inside}"
        return f"{name}({inside}; SEPARATOR = {call.separator})" if call.separator else f"{name}({inside})"


def _values(values: Values) -> str:
    rows = " ".join(f"({' '.join(map(stored_form, row))})" for row in values.rows)
    return f"VALUES ({' '.join(values.variables)}) {{ {rows} }}"


def _path(path: Path | Term) -> str:
    if isinstance(path, str):
        return path
    if path.operator == "!":
        (inner,) = path.parts
        excluded = inner.parts if isinstance(inner, Path) and inner.operator == "|" else (inner,)
        return f"!({'|'.join(one if isinstance(one, str) else f'^{one.parts[0]}' for one in excluded)})"
    parts = [f"({_path(part)})" for part in path.parts]
    if path.operator == "^":
        return f"^{parts[0]}"
    return path.operator.join(parts) if path.operator in "/|" else parts[0] + path.operator


def _surely(variables: set[Term]) -> Bound:
    return dict.fromkeys(variables, _SURELY)


def _certain(part: Part) -> set[Term]:
    """The variables that every solution of this part binds."""
    match part:
        case Pattern():
            return variables_of(part.subject, part.path, part.object)
        case Nested() if part.keyword in ("", "LATERAL"):
            return set.intersection(*(set().union(*map(_certain, group)) for group in part.groups))
        case Values():
            return {name for n, name in enumerate(part.variables) if all(row[n] != "UNDEF" for row in part.rows)}
        case Query():
            return _certain(Nested("", (part.where,))).intersection(part.columns)
    return set()


def _objects(part: Part) -> set[Term]:
    """The terms that its patterns may match with a literal."""
    patterns = [node for node in nodes(part) if isinstance(node, Pattern)]
    return {one.object for one in patterns} | {one.subject for one in patterns if isinstance(one.path, Path)}


def _tables_first(group: Group) -> Iterator[Part]:
    """VALUES and subqueries cannot match by value, so they go before the other parts that they are joined with."""

    def is_joined(part: Part) -> bool:
        return not isinstance(part, Bind) and not (isinstance(part, Nested) and part.keyword)

    def is_table(part: Part) -> bool:
        if isinstance(part, Nested):
            return not part.keyword and all(len(inner) == 1 and is_table(inner[0]) for inner in part.groups)
        return isinstance(part, Values | Query)

    for _, run in groupby(group, is_joined):
        yield from sorted(run, key=lambda part: not is_table(part))
