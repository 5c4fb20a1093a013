"""Checking XML before a parser sees it: well-formed, no external entities, and no runaway expansion."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain
from typing import Any
from xml.parsers import expat

from owl2dl.errors import InputError, LimitError
from owl2dl.load.bytes import limits

PROLOG = re.compile(r"(?:\s++|<\?.*?\?>|<!--.*?-->)*+", re.DOTALL)
DOCTYPE = re.compile(
    r"""<!DOCTYPE(?:[^\[>"']++|"[^"]*+"|'[^']*+'|\[(?:<!--.*?-->|"[^"]*+"|'[^']*+'|[^\]])*+\])*+>""", re.DOTALL
)
_DECLARATION = re.compile(r"\s*<\?xml\s.*?\?>", re.DOTALL)
_REFERENCE = re.compile(r"&([^\s&;#<]+);")
_IN_ENTITY_VALUE = {ord(character): f"&#{ord(character)};" for character in '"%\n'}
_PREDEFINED = ("amp", "lt", "gt", "quot", "apos")
_ENTITY_DEPTH = 40
_STRIDE = 8_192


class XmlGuard:
    def __init__(self, name: str) -> None:
        self.name = name
        self.prefixes: dict[str, str] = {}
        self.namespaces: set[str] = set()
        self.entities_hold_markup = False
        self._depth = self._rough_depth = 0
        self._values: dict[str, str] = {}
        self._external: list[str] = []
        self._sizes: dict[str, int] = {}

    def checked(self, pieces: Iterator[str]) -> Iterator[str]:
        """The same document on the same lines, with a DOCTYPE that holds only its own general entities."""
        parser = expat.ParserCreate("utf-8", "\x01")
        parser.StartNamespaceDeclHandler = self._namespace
        read = expanded = 0
        try:
            for piece in chain([self._plain_prolog(next(pieces, ""))], pieces):
                read += len(piece)
                if self._values:
                    uses = Counter(_REFERENCE.findall(piece))
                    expanded += sum(count * self._sizes.get(entity, 0) for entity, count in uses.items())
                    if expanded > max(limits.ENTITY_ALLOWANCE, limits.ENTITY_RATIO * read):
                        raise self._too_large()
                if self._looks_deep(piece):
                    parser.StartElementHandler, parser.EndElementHandler = self._enter, self._leave
                parser.Parse(piece, False)
                if self.namespaces:
                    # Large data files may declare a namespace on every element.
                    parser.StartNamespaceDeclHandler = None
                yield piece
            parser.Parse("", True)
        except expat.ExpatError as error:
            raise self._malformed(error) from None

    def _namespace(self, prefix: str | None, iri: str | None) -> None:
        self.prefixes.setdefault(prefix or "", iri or "")
        self.namespaces.add(iri or "")

    def _looks_deep(self, piece: str) -> bool:
        """Counting brackets is rough but fast. A call for each element is exact, and waits until this says so."""
        for start in range(0, len(piece), _STRIDE):
            end = start + _STRIDE
            closed = sum(piece.count(mark, start, end + 1) for mark in ("/>", "<!", "<?")) + 2 * piece.count(
                "</", start, end + 1
            )
            self._rough_depth = max(0, self._rough_depth + piece.count("<", start, end) - closed)
            if self._rough_depth > limits.XML_NESTING // 10:
                return True
        return False

    def _enter(self, _tag: str, _attributes: object) -> None:
        self._depth += 1
        if self._depth > limits.XML_NESTING:
            raise LimitError(f"XML nested deeper than the limit of {limits.XML_NESTING:,} elements", file=self.name)

    def _leave(self, _tag: str) -> None:
        self._depth -= 1

    def _plain_prolog(self, head: str) -> str:
        if declaration := _DECLARATION.match(head):
            head = "\n" * declaration[0].count("\n") + head[declaration.end() :]
        prolog = PROLOG.match(head)
        start = prolog.end() if prolog else 0
        doctype = DOCTYPE.match(head, start)
        if not doctype:
            if head.startswith("<!", start) or start == len(head):
                cause = "the XML has no root element after its opening comments and DOCTYPE"
                raise InputError(cause, file=self.name, line=head.count("\n", 0, start) + 1)
            return head
        parser = expat.ParserCreate("utf-8")
        parser.EntityDeclHandler = self._entity
        parser.AttlistDeclHandler = self._attribute
        parser.Parse(head[: doctype.end()], False)
        if sum(self._size(entity, 0) for entity in self._values) > limits.ENTITY_ALLOWANCE:
            raise self._too_large()
        self.entities_hold_markup = any("<" in value or "&#" in value for value in self._values.values())
        entities = "".join(
            f'<!ENTITY {entity} "{value.replace("&#", "&#38;#").translate(_IN_ENTITY_VALUE)}">'
            for entity, value in self._values.items()
        )
        lines = "\n" * doctype[0].count("\n")
        return f"{head[:start]}<!DOCTYPE document [{entities}]>{lines}{head[doctype.end() :]}"

    def _entity(self, entity: str, is_parameter: bool, value: str | None, *_: Any) -> None:
        if value is None:
            self._external.append(entity)
        elif not is_parameter and entity not in _PREDEFINED:
            self._values[entity] = value

    def _attribute(self, element: str, attribute: str, _type: str, default: str | None, _required: bool) -> None:
        if default is not None:
            hint = "Write the attribute on the elements themselves."
            raise InputError(f"the DOCTYPE gives {element} a default for {attribute}", file=self.name, hint=hint)

    def _size(self, entity: str, depth: int) -> int:
        if entity not in self._sizes and entity in self._values:
            if depth > _ENTITY_DEPTH:
                raise self._too_large()
            value = self._values[entity]
            self._sizes[entity] = len(value) + sum(self._size(inner, depth + 1) for inner in _REFERENCE.findall(value))
        return self._sizes.get(entity, 0)

    def _too_large(self) -> LimitError:
        cause = (
            f"XML entities expand past the limit of {limits.size_text(limits.ENTITY_ALLOWANCE)} "
            f"or {limits.ENTITY_RATIO} times the file"
        )
        return LimitError(cause, file=self.name, hint="Save the file without entities.")

    def _malformed(self, error: expat.ExpatError) -> InputError:
        cause, hint = expat.ErrorString(error.code), ""
        if cause == expat.errors.XML_ERROR_UNDEFINED_ENTITY:
            named = f" ({', '.join(self._external[:5])})" if self._external else ""
            hint = f"Declare it in the file's own DOCTYPE. External entities{named} are never read."
        elif cause in (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN):
            hint = "The file may be cut short."
        return InputError(f"malformed XML: {cause}", file=self.name, line=error.lineno, hint=hint)
