"""The tokens and expressions of Manchester syntax."""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import islice, pairwise
from typing import Any

from owl2dl.load.bytes import limits
from owl2dl.load.model import expressions as ex
from owl2dl.load.model.building import inverse
from owl2dl.load.model.draft import Draft, MalformedError, Memo, legal_iri, literal
from owl2dl.load.syntaxes.functional_reader import cardinality, expand, unquote
from owl2dl.load.syntaxes.rdf.vocabulary import DATATYPES, TOP_AND_BOTTOM
from owl2dl.signature import OWL, RDF, XSD

_TOKEN = re.compile(
    r"""(?:\s++|\#[^\n]*+)*+(
        <(?![\s=\d+"-]|\.\d)[^<>\n]*+> | "(?:[^"\\]++|\\.)*+" | '[^'\n]*+' | \^\^ | [<>]= | -> | @[\w-]++
        | (?:[^\s()\[\]{},<>"^@\#?\\]++|\\.)++ | . | \Z
    )""",
    re.VERBOSE | re.DOTALL,
)
_NUMBERS = (
    (re.compile(r"[+-]?[0-9]+"), "integer"),
    (re.compile(r"[+-]?[0-9]*\.[0-9]+"), "decimal"),
    (re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?[fF]"), "float"),
    (re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)[eE][+-]?[0-9]+"), "double"),
    (re.compile("true|false"), "boolean"),
)
_FACETS = {
    "<": XSD + "maxExclusive",
    "<=": XSD + "maxInclusive",
    ">": XSD + "minExclusive",
    ">=": XSD + "minInclusive",
    **{name: XSD + name for name in ("length", "minLength", "maxLength", "pattern", "totalDigits", "fractionDigits")},
    "langRange": RDF + "langRange",
}
_SHORT_DATATYPES = ("integer", "decimal", "float", "string", "int", "double", "boolean", "dateTime")
_RESTRICTIONS: dict[str, tuple[type, type]] = {
    "some": (ex.ObjectSomeValuesFrom, ex.DataSomeValuesFrom),
    "only": (ex.ObjectAllValuesFrom, ex.DataAllValuesFrom),
    "min": (ex.ObjectMinCardinality, ex.DataMinCardinality),
    "max": (ex.ObjectMaxCardinality, ex.DataMaxCardinality),
    "exactly": (ex.ObjectExactCardinality, ex.DataExactCardinality),
}
_AFTER_PROPERTY = frozenset({*_RESTRICTIONS, "value", "Self"})
_NO_NAMES = frozenset({"", "and", "or", "that", "not", "^^", "<=", ">=", "->", *'()[]{},<>"^@?\\', *_AFTER_PROPERTY})


class ExpressionParser:
    def __init__(self, text: str, draft: Draft) -> None:
        self.text = text
        self.draft = draft
        self.tokens: list[str] = [*_TOKEN.findall(text), "", "", ""]
        self.position = 0
        self.entities = draft.names.entities
        self.iris: Memo[str, str] = Memo(self._resolve)
        self._depth = 0
        self._framed = {name.lstrip(":") for keyword, name in pairwise(self.tokens) if keyword == "Class:"}

    def line(self) -> int:
        token = next(islice(_TOKEN.finditer(self.text), self.position, None), None)
        return self.text.count("\n", 0, token.start(1) if token else len(self.text)) + 1

    def peek(self, ahead: int = 0) -> str:
        return self.tokens[self.position + ahead]

    def accept(self, token: str) -> bool:
        found = self.tokens[self.position] == token
        self.position += found
        return found

    def expect(self, token: str) -> None:
        if not self.accept(token):
            raise self.unexpected(repr(token))

    def unexpected(self, wanted: str) -> MalformedError:
        return MalformedError(
            f"expected {wanted}, found {repr(self.peek()[:60]) if self.peek() else 'the end of the file'}"
        )

    def several(self, read: Callable[[], Any], separator: str = ",") -> tuple[Any, ...]:
        found = [read()]
        while self.accept(separator):
            found.append(read())
        return tuple(found)

    def at_name(self) -> bool:
        token = self.peek()
        return token not in _NO_NAMES and token[-1] != ":" and token[0] not in '"@'

    def iri(self) -> str:
        if not self.at_name():
            raise self.unexpected("a name")
        iri = self.iris[self.peek()]
        self.position += 1
        return iri

    def _resolve(self, token: str) -> str:
        if token[0] == "<" or (":" in token and token[0] != "'"):
            return expand(token, self.draft)
        if token in ("Thing", "Nothing") and token not in self._framed:
            return OWL + token
        if "" in self.draft.prefixes:
            return expand(":" + token.strip("'"), self.draft)
        if not self.draft.iri:
            raise MalformedError(
                f"{token[:60]} has no prefix, and neither the prefix : nor the ontology's IRI is given"
            )
        return self.draft.iri + ("" if self.draft.iri[-1] in "#/" else "#") + legal_iri(token.strip("'"))

    def named(self, kind: type) -> Any:
        return self.entities[kind][self.iri()]

    def individual(self) -> Any:
        if self.peek().startswith("_:"):
            self.position += 1
            return self.draft.anonymous[self.peek(-1)[2:]]
        return self.named(ex.NamedIndividual)

    def at_literal(self, ahead: int = 0) -> bool:
        token = self.peek(ahead)
        return (token[:1] == '"' and len(token) > 1) or any(pattern.fullmatch(token) for pattern, _ in _NUMBERS)

    def literal(self) -> ex.Literal:
        if not self.at_literal():
            raise self.unexpected("a literal")
        token = self.peek()
        self.position += 1
        if token[0] != '"':
            name = next(name for pattern, name in _NUMBERS if pattern.fullmatch(token))
            return ex.Literal(token[:-1] if name == "float" else token, XSD + name)
        if self.accept("^^"):
            return literal(unquote(token), self._datatype_iri())
        language = self.peek()[1:] if self.peek().startswith("@") else ""
        self.position += bool(language)
        return literal(unquote(token), language=language)

    def _at_short_datatype(self, ahead: int = 0) -> bool:
        token = self.peek(ahead)
        own = self.draft.prefixes.get("", "") + token
        return (
            token in _SHORT_DATATYPES and own not in self.entities[ex.Class] and own not in self.entities[ex.Datatype]
        )

    def _datatype_iri(self) -> str:
        if self._at_short_datatype():
            self.position += 1
            return XSD + self.peek(-1)
        return self.iri()

    def data_property(self) -> Any:
        return self.named(ex.DataProperty)

    def object_property(self) -> Any:
        inverted = self.accept("inverse") or self.accept("inv")
        bracketed = inverted and self.accept("(")
        role = self.named(ex.ObjectProperty)
        if bracketed:
            self.expect(")")
        return inverse(role) if inverted else role

    def at_data_property(self, filler: int | None = None) -> bool:
        """By its declaration; if it has none, or both, by the filler that many tokens ahead."""
        if self.peek() in ("inverse", "inv") or not self.at_name():
            return False
        iri = self.iris[self.peek()]
        is_data = iri in self.entities[ex.DataProperty] or TOP_AND_BOTTOM.get(iri) is ex.DataProperty
        if is_data != (iri in self.entities[ex.ObjectProperty]):
            return is_data
        return filler is not None and self.at_data(filler)

    def at_data(self, ahead: int) -> bool:
        """Whether a literal or a data range begins that many tokens ahead."""
        while self.peek(ahead) in ("(", "{", "not"):
            ahead += 1
        token = self.peek(ahead)
        if self.at_literal(ahead) or self._at_short_datatype(ahead):
            return True
        if token in _NO_NAMES or token.startswith("_:") or token[-1] == ":":
            return False
        iri = self.iris[token]
        return iri.startswith(XSD) or iri in DATATYPES or iri in self.entities[ex.Datatype]

    def _deeper(self, read: Callable[[], Any]) -> Any:
        # Each expression may come with one pair of brackets, which also counts as a level here.
        self._depth += 1
        if self._depth > 2 * limits.NESTING:
            raise limits.too_deep(self.draft.name, self.line())
        found = read()
        self._depth -= 1
        return found

    def _bracketed(self, read: Callable[[], Any], closing: str) -> Any:
        found = self._deeper(read)
        self.expect(closing)
        return found

    def class_expression(self) -> Any:
        operands = self.several(self._conjunction, "or")
        return ex.ObjectUnionOf(operands) if len(operands) > 1 else operands[0]

    def _conjunction(self) -> Any:
        operands = [self.class_primary()]
        while self.accept("and") or self.accept("that"):
            operands.append(self.class_primary())
        return ex.ObjectIntersectionOf(tuple(operands)) if len(operands) > 1 else operands[0]

    def class_primary(self) -> Any:
        if self.accept("not"):
            return ex.ObjectComplementOf(self._deeper(self.class_primary))
        if self.accept("("):
            return self._bracketed(self.class_expression, ")")
        if self.accept("{"):
            return ex.ObjectOneOf(self._bracketed(lambda: self.several(self.individual), "}"))
        if self.peek() in ("inverse", "inv") or self.peek(1) in _AFTER_PROPERTY:
            return self._restriction()
        if (
            self.at_name()
            and self._at_datatype(0)
            and not self._at_short_datatype()
            and not self.peek(-1).endswith(":")
        ):
            raise MalformedError(f"{self.peek()} is a datatype, and stands where a class must")
        return self.named(ex.Class)

    def _at_datatype(self, ahead: int) -> bool:
        """Whether a data range begins that many tokens ahead, and no class could."""
        while self.peek(ahead) in ("(", "not"):
            ahead += 1
        if self.peek(ahead) == "{":
            return self.at_literal(ahead + 1)
        if self.at_literal(ahead) or not self.at_data(ahead):
            return False
        return self._at_short_datatype(ahead) or self.iris[self.peek(ahead)] not in self.entities[ex.Class]

    def _data_filler(self) -> Any:
        """As in Protégé, a union or intersection of datatypes needs no brackets."""
        alternatives = [[self.data_primary()]]
        while self.peek() in ("and", "or") and self._at_datatype(1):
            if not self.accept("and") and self.accept("or"):
                alternatives.append([])
            alternatives[-1].append(self.data_primary())
        operands = [ex.DataIntersectionOf(tuple(ranges)) if len(ranges) > 1 else ranges[0] for ranges in alternatives]
        return ex.DataUnionOf(tuple(operands)) if len(operands) > 1 else operands[0]

    def _restriction(self) -> Any:
        is_data = self.at_data_property(3 if self.peek(1) in ("min", "max", "exactly") else 2)
        role = self.data_property() if is_data else self.object_property()
        if self.accept("value"):
            return ex.DataHasValue(role, self.literal()) if is_data else ex.ObjectHasValue(role, self.individual())
        keyword = self.peek()
        if not is_data and (
            self.accept("Self") or (self.peek(1) == "Self" and self.accept("some") and self.accept("Self"))
        ):
            return ex.ObjectHasSelf(role)
        if keyword not in _RESTRICTIONS:
            raise self.unexpected("some, only, value, min, max or exactly")
        self.position += 1
        kind, filler = _RESTRICTIONS[keyword][is_data], self._data_filler if is_data else self.class_primary
        if keyword in ("some", "only"):
            return kind(role, self._deeper(filler))
        number = cardinality(self.peek())
        self.position += 1
        if self.at_name() or self.peek() in ("(", "{", "not"):
            return kind(number, role, self._deeper(filler))
        return kind(number, role)

    def data_range(self) -> Any:
        operands = self.several(self._data_conjunction, "or")
        return ex.DataUnionOf(operands) if len(operands) > 1 else operands[0]

    def _data_conjunction(self) -> Any:
        operands = self.several(self.data_primary, "and")
        return ex.DataIntersectionOf(operands) if len(operands) > 1 else operands[0]

    def data_primary(self) -> Any:
        if self.accept("not"):
            return ex.DataComplementOf(self._deeper(self.data_primary))
        if self.accept("("):
            return self._bracketed(self.data_range, ")")
        if self.accept("{"):
            return ex.DataOneOf(self._bracketed(lambda: self.several(self.literal), "}"))
        datatype = self.entities[ex.Datatype][self._datatype_iri()]
        if self.accept("["):
            return ex.DatatypeRestriction(datatype, self._bracketed(lambda: self.several(self._facet), "]"))
        return datatype

    def _facet(self) -> tuple[str, ex.Literal]:
        if self.peek() in _FACETS:
            self.position += 1
            return _FACETS[self.peek(-1)], self.literal()
        return self.iri(), self.literal()
