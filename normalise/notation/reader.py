"""Parsing what the text forms of all stages share: names, terms and rules."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from owl2dl.load.model.expressions import Literal
from owl2dl.normalise.forms import Statement
from owl2dl.normalise.notation.spelling import (
    DEFAULT_NAMESPACE,
    KEYWORDS,
    KINDS,
    LOCAL,
    OPERATORS,
    PREFIX,
    STANDARD_PREFIXES,
    WORD,
)
from owl2dl.normalise.notation.tokens import Token, Tokens
from owl2dl.signature import XSD, Kind, Predicate
from owl2dl.values.sets import ValueSet
from owl2dl.values.terms import LANGUAGE_STRING, STRING, term_of

Item = TypeVar("Item")

_MIRRORED = {">": "<", ">=": "<="}
_INFIX = {*OPERATORS, *_MIRRORED, "in"}
_IRIS = ("word", "prefixed", "iri")
_DEEPEST_TERM = 50
_PLAIN_NAME = re.compile(
    rf'(?P<iri><[^\x00-\x20<>"{{}}|^`\\=]+>)|(?P<invented>\$\w+)'
    rf"|(?P<prefixed>(?P<prefix>{PREFIX}):{LOCAL})|(?P<word>{WORD})"
)


class Name(NamedTuple):
    """A predicate whose arity is not known yet."""

    marker: str
    token: Token
    text: str


class RuleParts(NamedTuple):
    heads: list[tuple[Statement, ...]]
    """One disjunction for each rule. Heads that are joined by commas make several rules."""
    body: tuple[Statement, ...]
    negated: tuple[Statement, ...]


class Reader(Tokens):
    def __init__(self, text: str, file: object) -> None:
        super().__init__(text, file)
        self.prefixes: dict[str, str] = {}
        self.data_properties: set[str] = set()
        self.undeclared_properties: set[str] = set()
        self._anonymous = 0
        self._plain: dict[tuple[str, int], Predicate] = {}
        self.caches: list[dict[Any, Any]] = [self._plain]
        """All that depends on what names mean."""

    def separated(self, read: Callable[[], Item], *separators: str) -> list[Item]:
        items = [read()]
        while self.current.text in separators:
            self.advance()
            items.append(read())
        return items

    def default_namespace(self) -> str:
        return self.prefixes.setdefault("", DEFAULT_NAMESPACE)

    def iri(self) -> str:
        if self.current.kind not in _IRIS:
            raise self.unexpected("a name")
        return self._expanded(self.advance())

    def _expanded(self, token: Token) -> str:
        if token.kind == "iri":
            return self.unquoted(token.text)
        prefix, _, local = token.text.rpartition(":")
        if not prefix:
            return self.default_namespace() + local
        if not self._is_declared(prefix):
            hint = f"Add a line before it, like PREFIX {prefix}: <http://example.org/>"
            raise self.error(f"the prefix {prefix}: is not declared", hint, token)
        return self.prefixes.get(prefix, STANDARD_PREFIXES.get(prefix, "")) + local

    def name(self) -> Name:
        is_marked = self.current.text in KINDS and self.following.kind in (*_IRIS, "string")
        marker = self.advance().text if is_marked else ""
        token = self.current
        if token.kind == "string" and marker in ("relation", "computed"):
            return Name(marker, token, self.string())
        if token.kind not in (*_IRIS, "invented", "test"):
            raise self.unexpected("a predicate")
        self.advance()
        if token.kind == "invented":
            return Name(marker, token, self.unquoted(token.text[1:]) if token.text[1] == '"' else token.text[1:])
        if token.kind == "test":
            return Name(marker, token, token.text[1:-1].replace("``", "`"))
        return Name(marker, token, token.text if token.kind == "word" else self._expanded(token))

    def predicate(self, name: Name, arity: int) -> Predicate:
        marker, token, text = name
        if token.kind == "invented":
            return Predicate(text, arity, Kind.INVENTED)
        if token.kind == "test":
            return self._test(name, arity)
        if marker in ("data", "object") and arity != 2:
            raise self.error(f"the property {token.text} takes two arguments", f"Remove the word {marker}.", token)
        if marker == "computed":
            return Predicate(text, arity, Kind.COMPUTED)
        if marker == "relation" or arity not in (1, 2):
            return Predicate(text, arity, Kind.RELATION)
        iri = self.default_namespace() + text if token.kind == "word" else text
        if arity == 1:
            return Predicate(iri, 1, Kind.CLASS)
        if marker == "data" or (not marker and iri in self.data_properties):
            return Predicate(iri, 2, Kind.DATA_PROPERTY)
        if not marker:
            self.undeclared_properties.add(iri)
        return Predicate(iri, 2, Kind.OBJECT_PROPERTY)

    def plain_predicate(self, text: str, arity: int) -> Predicate | None:
        """What a name with no marker and no escape stands for. None leaves it to the tokens."""
        predicate = self._plain.get((text, arity))
        if predicate is None and (match := _PLAIN_NAME.fullmatch(text)):
            if match.lastgroup == "iri" and arity == 1:
                predicate = Predicate(text[1:-1], 1, Kind.CLASS)
            elif match.lastgroup == "invented":
                predicate = Predicate(text[1:], arity, Kind.INVENTED)
            elif text not in KEYWORDS and self._is_declared(match["prefix"]):
                token = Token(match.lastgroup or "", text, 0)
                name = Name("", token, text if token.kind == "word" else self._expanded(token))
                predicate = self.predicate(name, arity)
            else:
                return None
            self._plain[text, arity] = predicate
        return predicate

    def _is_declared(self, prefix: str | None) -> bool:
        return not prefix or prefix in self.prefixes or prefix in STANDARD_PREFIXES

    def forget_names(self) -> None:
        """For when a directive has changed what names mean."""
        for cache in self.caches:
            cache.clear()

    def _test(self, name: Name, arity: int) -> Predicate:
        test = Predicate(name.text, arity, Kind.TEST)
        try:
            if test not in OPERATORS.values():
                ValueSet.parse(name.text)
                if arity != 1:
                    raise ValueError("a set of values takes one argument")
        except ValueError as error:
            raise self.error(str(error), "A test looks like this: ?age in `integer[18,inf)`", name.token) from None
        return test

    def term(self, depth: int = 0) -> str:
        token = self.current
        if token.kind not in ("variable", "blank", "string", "number", *_IRIS):
            raise self.unexpected("a variable, a name or a literal")
        self.advance()
        if token.kind == "variable":
            return "?" + self.unquoted(token.text[1:]) if token.text[1] == '"' else token.text
        if token.kind == "string":
            lexical, _, tag = token.text.rpartition('"')
            lexical = self.unquoted(lexical + '"')
            if tag:
                return term_of(Literal(lexical, LANGUAGE_STRING, tag[1:]))
            return term_of(Literal(lexical, self.iri() if self.take("^^") else STRING))
        if token.kind == "number":
            datatype = "double" if "e" in token.text.lower() else "decimal" if "." in token.text else "integer"
            return f'"{token.text}"^^<{XSD}{datatype}>'
        if token.text in ("true", "false"):
            return f'"{token.text}"^^<{XSD}boolean>'
        if token.text == "_":
            self._anonymous += 1
            return f"?_'{self._anonymous}"
        if token.kind == "word" and token.text[0] != "_" and depth < _DEEPEST_TERM and self.take("("):
            arguments = self.separated(lambda: self.term(depth + 1), ",")
            self.expect(")")
            return f"{token.text}({','.join(arguments)})"
        return token.text if token.kind in ("blank", "iri") else f"<{self._expanded(token)}>"

    def atom(self) -> Statement:
        if self.current.kind in ("variable", "blank", "string", "number") or self.following.text in _INFIX:
            return self._infix(self.term())
        name = self.name()
        terms: list[str] = []
        if self.take("(") and not self.take(")"):
            terms = self.separated(self.term, ",")
            self.expect(")", "Put a comma between arguments, and a bracket after the last.")
        if self.current.text in _INFIX and name.token.kind == "word":
            return self._infix(f"{name.text}({','.join(terms)})")
        return Statement(self.predicate(name, len(terms)), tuple(terms))

    def _infix(self, left: str) -> Statement:
        if self.current.text not in _INFIX:
            raise self.unexpected("a comparison, such as <, != or in")
        sign = self.advance().text
        if sign == "in":
            if self.current.kind != "test":
                raise self.unexpected("a set of values", "A test looks like this: ?age in `integer[18,inf)`")
            return Statement(self.predicate(self.name(), 1), (left,))
        right = self.term()
        return Statement(OPERATORS[_MIRRORED.get(sign, sign)], (right, left) if sign in _MIRRORED else (left, right))

    def rule(self) -> RuleParts:
        head = [] if self.current.text == ":-" else self.separated(self.atom, "|", ";")
        heads = [tuple(head)]
        if len(head) == 1 and self.take(","):
            heads += ((atom,) for atom in self.separated(self.atom, ","))
        conditions = []
        if self.take(":-") and self.current.text not in (".", "["):
            conditions = self.separated(self._condition, ",")
        body = tuple(atom for is_negated, atom in conditions if not is_negated)
        return RuleParts(heads, body, tuple(atom for is_negated, atom in conditions if is_negated))

    def _condition(self) -> tuple[bool, Statement]:
        return self.following.text != "(" and self.take("not"), self.atom()
