"""From the text of a query to its tree, by the grammar of SPARQL 1.1, with the triple terms of SPARQL 1.2."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from itertools import count
from typing import NamedTuple, TypeVar

import pyoxigraph

from owl2dl.errors import InputError, LimitError, UnsupportedError
from owl2dl.run.sparql.scanner import BLANK_NODE, NUMBER, PREFIX, VARIABLE, Scanner
from owl2dl.run.sparql.syntax import (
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
)
from owl2dl.signature import RDF
from owl2dl.sql.triples import TYPE

Item = TypeVar("Item")

_UPDATES = ("LOAD", "INSERT", "DELETE", "CLEAR", "DROP", "CREATE", "COPY", "MOVE", "ADD", "WITH")
_REFUSED = {
    "SERVICE": "Queries see only the entailed facts, and never the network.",
    "FROM": "Give the data as files on the command line.",
    "GRAPH": "The graphs of the data are merged, and their names dropped. Leave GRAPH out.",
}
_END_OF_CONDITIONS = r"(?i)(?:HAVING|ORDER|LIMIT|OFFSET|VALUES)(?![A-Za-z_:])|\}|\Z"
_END_OF_TRIPLES = r"(?i)[.{}\]]|\|\}|(?:OPTIONAL|MINUS|LATERAL|FILTER|BIND|VALUES|GRAPH|SERVICE)(?![\w.-]*:)"


class Parsed(NamedTuple):
    query: Query
    base: str | None
    prefixes: Mapping[str, str]
    """Those given, and the query's own."""


def parse_query(text: str, file: str, prefixes: Mapping[str, str] | None) -> Parsed:
    """Refuses a query that is malformed, or that would read anything but the facts."""
    scanner = Scanner(text, file, prefixes)
    try:
        return Parsed(_Parser(scanner).whole_query(), scanner.base, scanner.prefixes)
    except RecursionError:
        raise LimitError("the query is nested too deeply", file=file, hint="Split it up.") from None


def check_query(text: str, file: str) -> None:
    """Raise whatever fault can be found before the input's prefixes are known."""
    parse_query(text, file, None)
    # Oxigraph checks scopes and the arguments of functions. It may start a query that it parses, so here it gets a
    # text in which nothing can be read as SERVICE.
    harmless = re.sub(r"(?i)(SERVI)(CE)", r"\1q\2", text)
    prefixes = {name[:-1]: "urn:" for name in re.findall(PREFIX, harmless)}
    try:
        pyoxigraph.Store().query(harmless.lstrip("\ufeff"), prefixes=prefixes)
    except SyntaxError as error:
        place = re.match(r"error at (\d+):\d+: ", str(error))
        cause = f"not valid SPARQL: {str(error)[place.end() if place else 0 :][:200]}"
        raise InputError(cause, file=file, line=int(place[1]) if place else None, hint="Check this line.") from None
    except (RuntimeError, ValueError):
        # Whether a function exists depends on its prefix, so that is left to the run.
        return


class _Parser:
    def __init__(self, scanner: Scanner) -> None:
        self._in = scanner
        self._numbers = count()
        self._blank = HIDDEN
        """What blank nodes become: variables, except in a template."""

    def whole_query(self) -> Query:
        text = self._in
        while keyword := text.keyword("PREFIX", "BASE", "VERSION"):
            if keyword == "PREFIX":
                prefix = text.required(text.take(PREFIX), "a prefix")
                text.prefixes[prefix[:-1]] = text.required(text.iri(), "an IRI")[1:-1]
            elif keyword == "BASE":
                text.base = text.required(text.iri(), "an IRI")[1:-1]
            else:
                text.required(text.literal(), "a version")
        if text.keyword(*_UPDATES):
            hint = "Write a SELECT, ASK or CONSTRUCT query."
            raise UnsupportedError("updates such as LOAD and INSERT are not allowed", file=text.file, hint=hint)
        forms = ("SELECT", "ASK", "CONSTRUCT", "DESCRIBE")
        query = self._query(text.required(text.keyword(*forms), "SELECT, ASK, CONSTRUCT or DESCRIBE"))
        if not text.sees(r"\Z"):
            raise text.unexpected("the end of the query")
        return query

    def _query(self, form: str) -> Query:
        text = self._in
        if form == "SELECT":
            form = f"SELECT {text.keyword('DISTINCT', 'REDUCED')}".strip()
        has_columns = form not in ("ASK", "CONSTRUCT")
        has_star = has_columns and text.symbol("*")
        columns = self._columns(form) if has_columns and not has_star else ()
        template = self._template() if form == "CONSTRUCT" and text.sees(r"\{") else None
        self._refuse("FROM")
        has_where = text.keyword("WHERE") or form != "DESCRIBE" or text.sees(r"\{")
        where = self._group() if has_where else ()
        if template is None:
            template = tuple(part for part in where if isinstance(part, Pattern) and form == "CONSTRUCT")
        group_by = self._conditions(self._key, "GROUP", "BY")
        having = self._conditions(lambda: (self._operand(),), "HAVING")
        order_by = self._conditions(self._order, "ORDER", "BY")
        limits = []
        while keyword := text.keyword("LIMIT", "OFFSET"):
            limits.append((keyword, text.required(text.take("[0-9]+"), "a number")))
        values = self._values() if text.keyword("VALUES") else None
        if has_star:
            visible = in_scope((*where, values) if values else where)
            columns = tuple(sorted(name for name in visible if not name.startswith(HIDDEN)))
        return Query(form, columns, template, where, group_by, having, order_by, tuple(limits), values)

    def _refuse(self, *keywords: str) -> None:
        if keyword := self._in.keyword(*keywords):
            raise UnsupportedError(f"{keyword} is not allowed", file=self._in.file, hint=_REFUSED[keyword])

    def _columns(self, form: str) -> tuple[Term | Bind, ...]:
        text = self._in
        columns: list[Term | Bind] = []
        while column := text.variable() or (text.iri() if form == "DESCRIBE" else text.sees(r"\(") and self._bind()):
            columns.append(column)
        if not columns:
            raise text.unexpected("a variable or '*'")
        return tuple(columns)

    def _template(self) -> tuple[Pattern, ...]:
        self._blank = "_:"
        template = self._group()
        self._blank = HIDDEN
        return tuple(part for part in template if isinstance(part, Pattern))

    def _conditions(self, read: Callable[[], Item], keyword: str, second: str = "") -> tuple[Item, ...]:
        if not self._in.keyword(keyword):
            return ()
        if second:
            self._in.expect(second)
        conditions = [read()]
        while not self._in.sees(_END_OF_CONDITIONS):
            conditions.append(read())
        return tuple(conditions)

    def _key(self) -> Term | Bind:
        if self._in.sees(r"\("):
            return self._bind(needs_variable=False)
        return self._in.variable() or Bind((self._operand(),), "")

    def _order(self) -> Call:
        key = self._operand()
        return key if isinstance(key, Call) and key.name in ("ASC", "DESC") else Call("ASC", ((key,),))

    def _bind(self, *, needs_variable: bool = True) -> Bind:
        text = self._in
        text.expect("(")
        expression, variable = self._expression(), ""
        if needs_variable or not text.sees(r"\)"):
            text.expect("AS")
            variable = text.required(text.variable(), "a variable")
        text.expect(")")
        return Bind(expression, variable)

    def _values(self) -> Values:
        text = self._in

        def variable() -> Term:
            return text.required(text.variable(), "a variable")

        def cell() -> Term:
            return text.keyword("UNDEF") or self._term([])

        if text.sees(VARIABLE):
            return Values((variable(),), self._between("{", lambda: (cell(),), "}"))
        return Values(self._between("(", variable, ")"), self._between("{", lambda: self._between("(", cell, ")"), "}"))

    def _between(self, opening: str, read: Callable[[], Item], closing: str) -> tuple[Item, ...]:
        self._in.expect(opening)
        items = []
        while not self._in.symbol(closing):
            items.append(read())
        return tuple(items)

    def _group(self) -> Group:
        text = self._in
        text.expect("{")
        parts: list[Part] = []
        while not text.symbol("}"):
            self._refuse("SERVICE", "GRAPH")
            if text.keyword("SELECT"):
                parts.append(self._query("SELECT"))
            elif keyword := text.keyword("OPTIONAL", "MINUS", "LATERAL"):
                parts.append(Nested(keyword, (self._group(),)))
            elif text.sees(r"\{"):
                groups = [self._group()]
                while text.keyword("UNION"):
                    groups.append(self._group())
                parts.append(Nested("", tuple(groups)))
            elif text.keyword("FILTER"):
                parts.append(Filter((self._operand(),)))
            elif text.keyword("BIND"):
                parts.append(self._bind())
            elif text.keyword("VALUES"):
                parts.append(self._values())
            else:
                self._triples(parts)
            text.symbol(".")
        return tuple(parts)

    def _triples(self, found: list[Part]) -> None:
        before = len(found)
        subject = self._term(found)
        if len(found) == before or not self._in.sees(_END_OF_TRIPLES):
            self._properties(subject, found)
        if not self._in.sees(_END_OF_TRIPLES):
            raise self._in.unexpected("'.' or '}'")

    def _properties(self, subject: Term, found: list[Part]) -> None:
        text = self._in
        while True:
            path = text.variable() or self._path()
            self._object(subject, path, found)
            while text.symbol(","):
                self._object(subject, path, found)
            if not text.take(r";(?:(?:\s|#.*)*+;)*") or text.sees(_END_OF_TRIPLES):
                return

    def _object(self, subject: Term, path: Path | Term, found: list[Part]) -> None:
        text = self._in
        inner: list[Part] = []
        value = self._term(inner)
        found += [Pattern(subject, path, value), *inner]
        while isinstance(path, str) and text.sees(r"~|\{\|"):
            reifier = self._reifier(f"<<( {subject} {path} {value} )>>", found)
            if text.symbol("{|"):
                self._properties(reifier, found)
                text.expect("|}")

    def _reifier(self, triple: Term, found: list[Part]) -> Term:
        is_named = self._in.symbol("~") and not self._in.sees(r"[.,;{}>]")
        reifier = self._term(found) if is_named else self._fresh()
        found.append(Pattern(reifier, f"<{RDF}reifies>", triple))
        return reifier

    def _fresh(self) -> Term:
        return f"{self._blank}{next(self._numbers)}"

    def _term(self, found: list[Part]) -> Term:
        """The patterns that it abbreviates are added to `found`."""
        text = self._in
        if opening := text.take(r"<<\(?"):
            triple = f"<<( {self._term(found)} {text.variable() or self._property()} {self._term(found)} )>>"
            term = triple if opening == "<<(" else self._reifier(triple, found)
            text.expect(")>>" if opening == "<<(" else ">>")
            return term
        if label := text.take(BLANK_NODE):
            return f"{self._blank}b{label[2:].encode().hex()}"
        if text.symbol("["):
            node = self._fresh()
            if not text.sees(r"\]"):
                self._properties(node, found)
            text.expect("]")
            return node
        if text.sees(r"\("):
            members = self._between("(", lambda: self._term(found), ")")
            cells = [*(self._fresh() for _ in members), f"<{RDF}nil>"]
            for cell, member, rest in zip(cells, members, cells[1:], strict=False):
                found += [Pattern(cell, f"<{RDF}first>", member), Pattern(cell, f"<{RDF}rest>", rest)]
            return cells[0]
        return text.required(text.variable() or text.iri() or text.literal(), "a variable, an IRI or a literal")

    def _property(self) -> Term:
        text = self._in
        return text.required(text.iri() or (text.take(r"a(?![^\W\d])") and TYPE), "a property")

    def _path(self) -> Path | Term:
        return self._joined("|", lambda: self._joined("/", self._step))

    def _joined(self, operator: str, read: Callable[[], Path | Term]) -> Path | Term:
        parts = [read()]
        while self._in.symbol(operator):
            parts.append(read())
        return Path(operator, tuple(parts)) if len(parts) > 1 else parts[0]

    def _step(self) -> Path | Term:
        text = self._in
        if text.symbol("^"):
            return Path("^", (self._step(),))
        step = Path("!", (self._primary_path(),)) if text.symbol("!") else self._primary_path()
        repetition = text.take(rf"(?!{VARIABLE}|{NUMBER})[*+?]")
        return Path(repetition, (step,)) if repetition else step

    def _primary_path(self) -> Path | Term:
        if self._in.symbol("^"):
            return Path("^", (self._property(),))
        if not self._in.symbol("("):
            return self._property()
        path = self._path()
        self._in.expect(")")
        return path

    def _expression(self) -> Expression:
        text = self._in
        items: list[Term | Call | Nested] = []
        while True:
            while sign := text.take(rf"(?!{NUMBER})[!+-]"):
                items.append(sign)
            items.append(self._operand())
            while keyword := text.keyword("NOT", "IN"):
                if keyword == "NOT":
                    text.expect("IN")
                items.append(self._call("NOT IN" if keyword == "NOT" else "IN"))
            if not (operator := text.take(r"\|\||&&|[!<>]?=|[<>*/+-]")):
                return tuple(items)
            items.append(operator)

    def _operand(self) -> Term | Call | Nested:
        text = self._in
        if text.sees("<<"):
            return self._term([])
        if name := text.iri():
            return self._call(name) if text.sees(r"\(") else name
        if term := text.variable() or text.literal():
            return term
        if keyword := text.keyword("NOT", "EXISTS"):
            if keyword == "NOT":
                text.expect("EXISTS")
            return Nested("NOT EXISTS" if keyword == "NOT" else "EXISTS", (self._group(),))
        if not text.sees(r"\w*(?:\s|#.*)*+\("):
            raise text.unexpected("an expression")
        return self._call(text.take(r"[A-Za-z]\w*").upper())

    def _call(self, name: str) -> Call:
        text = self._in
        text.expect("(")
        distinct, separator = bool(text.keyword("DISTINCT")), ""
        arguments: list[Expression] = []
        while not text.sees(r"\)") and (not arguments or text.symbol(",")):
            arguments.append(("*",) if text.symbol("*") else self._expression())
        if text.symbol(";"):
            text.expect("SEPARATOR")
            text.expect("=")
            separator = text.required(text.literal(), "a string")
        text.expect(")")
        return Call(name, tuple(arguments), distinct, separator)
