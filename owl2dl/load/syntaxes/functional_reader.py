"""Reading OWL 2 functional syntax, with the OWL API's notation for SWRL rules."""

from __future__ import annotations

import re
from typing import Any

from owl2dl.errors import InputError
from owl2dl.load.bytes import limits
from owl2dl.load.model import axioms as ax
from owl2dl.load.model import expressions as ex
from owl2dl.load.model.building import Builder
from owl2dl.load.model.draft import STANDARD_PREFIXES, Draft, MalformedError, Memo, absolute_iri, legal_iri, literal

FORMAT = 1
HEADER = "# owl2dl ontology, format "

_IRI = r"<[^<>\n]*+>"
_NAME = r'(?:[^\s()<>"=^@#\\]++|\\.)++'
_GAP = r"(?:\s++|\#[^\n]*+)*+"
_ENTITY = r"(?:<[^>]*+>|[A-Za-z]*+:[\w.-]*+)"
_SOME = rf"ObjectSomeValuesFrom\({_ENTITY} {_ENTITY}\)"
# The few forms that nearly all axioms have are single tokens, if they are spaced as the OWL API spaces them.
_TOKEN = re.compile(
    _GAP
    + rf"(?:SubClassOf\(({_ENTITY}) (?P<subclass>{_ENTITY}|{_SOME})\)"
    + rf"|Declaration\(Class\((?P<declaration>{_ENTITY})\)\)"
    + rf"|EquivalentClasses\(({_ENTITY}) ObjectIntersectionOf\(({_ENTITY}) (?P<definition>{_SOME})\)\)"
    + rf"|(?P<some>{_SOME})"
    + rf"""|(?P<other>(?x:
        {_IRI} | \) | Prefix{_GAP}\( {_GAP} [^\s()<>"=:]*+: {_GAP} = {_GAP} {_IRI} {_GAP} \)
        | [A-Za-z]*+{_GAP}\(
        | "(?:[^"\\]++|\\.)*+" (?: \s*+@[\w-]++ | \s*+\^\^\s*+(?:{_IRI}|{_NAME}) )?
        | {_NAME} | . | \Z
    )))""",
    re.DOTALL,
)
_ONE_ENTITY = re.compile(_ENTITY)
_PREFIX = re.compile(rf"Prefix{_GAP}\({_GAP}([^:]*):{_GAP}={_GAP}<([^>]*)>")
_REGULAR_IRI = re.compile(r"<[a-z]++:[!#-;=?-\[\]_a-z~]*+>")
_KEYWORD = re.compile(r"[A-Za-z]*")
_STRING_ESCAPE = re.compile(r'\\(["\\])')


class _Opening(str):
    """A keyword with its opening bracket."""


_CLOSING = object()
_NOTHING = object()


def read_functional(text: str, draft: Draft) -> None:
    _check_format(text, draft.name)
    build, add = Builder(draft).build, draft.axioms.append
    meanings: Memo[str, Any] = Memo(lambda token: _meaning(token, draft))
    meanings.update({")": _CLOSING, "": _NOTHING})
    classes = _class_tokens(draft)
    declare = draft.names.declared[ex.Class].add
    stack: list[tuple[str, list[Any], re.Match[str]]] = []
    outermost: list[Any] = []
    arguments = outermost
    try:
        for token in _TOKEN.finditer(text):
            form = token.lastgroup
            if form == "other":
                meaning = meanings[token[form]]
            elif form == "some":
                meaning = classes[token[form]]
            elif len(stack) != 1:
                raise MalformedError("an axiom must stand directly inside Ontology(...)")
            else:
                if form == "subclass":
                    add(ax.SubClassOf(classes[token[1]], classes[token[2]]))
                elif form == "declaration":
                    declare(classes[token[3]].iri)
                else:
                    definition = ex.ObjectIntersectionOf((classes[token[5]], classes[token[6]]))
                    add(ax.EquivalentClasses((classes[token[4]], definition)))
                continue
            if meaning is _CLOSING:
                if not stack:
                    raise MalformedError("this bracket closes nothing")
                keyword, outer, token = stack.pop()
                if not stack and (keyword != "Ontology" or outermost):
                    raise MalformedError(f"{keyword}(...) stands outside the file's one Ontology(...)")
                outer.append(build(keyword, arguments))
                arguments = outer
            elif type(meaning) is _Opening:
                stack.append((meaning, arguments, token))
                arguments = []
                if len(stack) > limits.NESTING + 2:
                    raise limits.too_deep(draft.name, _line(token))
            elif meaning is not _NOTHING:
                if not stack:
                    raise MalformedError(f"{token[form][:60]} stands outside Ontology(...)")
                arguments.append(meaning)
        if stack:
            keyword, _, token = stack[-1]
            raise MalformedError(f"{keyword}( is never closed; the file may be cut short")
        if not outermost:
            raise MalformedError("there is no Ontology(...)")
    except MalformedError as error:
        hint = "The file was read as OWL functional syntax."
        raise InputError(str(error), file=draft.name, line=_line(token), hint=hint) from None
    finally:
        # This table refers to itself, and the collector is off while a stage runs.
        classes.clear()


def _class_tokens(draft: Draft) -> Memo[str, Any]:
    """The class or existential restriction that a token stands for. Equal ones are one object."""
    named, roles = draft.names.entities[ex.Class], draft.names.entities[ex.ObjectProperty]

    def read(token: str) -> Any:
        if token[-1] != ")":
            return named[expand(token, draft)]
        role, filler = _ONE_ENTITY.findall(token)
        return ex.ObjectSomeValuesFrom(roles[expand(role, draft)], classes[filler])

    classes: Memo[str, Any] = Memo(read)
    return classes


def _check_format(text: str, name: str) -> None:
    if text.startswith(HEADER):
        found = text[len(HEADER) : len(HEADER) + 20].partition("\n")[0].strip()
        if found != str(FORMAT):
            hint = "Upgrade owl2dl, or compile the original ontology again."
            cause = f"this stage file has format {found}, and this version of owl2dl reads format {FORMAT}"
            raise InputError(cause, file=name, line=1, hint=hint)


def _meaning(token: str, draft: Draft) -> Any:
    if token[0] == '"':
        end = token.rindex('"')
        if end == 0:
            raise MalformedError("a string is never closed")
        lexical, suffix = unquote(token[: end + 1]), token[end + 1 :].strip()
        if suffix.startswith("^^"):
            return literal(lexical, expand(suffix[2:].strip(), draft))
        return literal(lexical, language=suffix[1:])
    if token[0] == "<":
        return expand(token, draft)
    if token[-1] == "(" and not token.endswith("\\("):
        return _Opening(_KEYWORD.findall(token)[0])
    if prefix := _PREFIX.match(token):
        draft.prefixes[prefix[1]] = legal_iri(prefix[2])
        return _NOTHING
    if token.startswith("_:"):
        return draft.anonymous[token[2:]]
    if token.isascii() and token.isdigit():
        return cardinality(token)
    return expand(token, draft)


def unquote(string: str) -> str:
    return _STRING_ESCAPE.sub(r"\1", string[1:-1]) if "\\" in string else string[1:-1]


def cardinality(text: str) -> int:
    digits = text.strip().removeprefix("+")
    if not (digits.isascii() and digits.isdigit() and len(digits) <= limits.CARDINALITY_DIGITS):
        raise MalformedError(f"{text[:60]!r} is no cardinality")
    return int(digits)


def expand(name: str, draft: Draft) -> str:
    """The IRI that is written in angle brackets or with a prefix."""
    if _REGULAR_IRI.fullmatch(name):
        return name[1:-1]
    if name.startswith("<") and name.endswith(">"):
        if "<" in name[1:] or "\n" in name:
            raise MalformedError(f"the IRI {name[:60]!r} lacks its closing bracket")
        return absolute_iri(name[1:-1], draft.base)
    prefix, colon, local = name.partition(":")
    if not colon:
        raise MalformedError(f"expected an IRI or a prefixed name, found {name[:60]!r}")
    namespace = draft.prefixes.get(prefix, STANDARD_PREFIXES.get(prefix))
    if namespace is None:
        raise MalformedError(f"the prefix {prefix[:60]}: is not declared")
    return absolute_iri(namespace + local.replace("\\", ""), draft.base)


def _line(token: re.Match[str]) -> int:
    return token.string.count("\n", 0, token.start(token.lastgroup or 0)) + 1
