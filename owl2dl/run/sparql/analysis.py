"""What a SPARQL query asks of the facts: which predicates it reads, and whether more facts could undo an answer."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import pyoxigraph

from owl2dl.errors import InputError, UnsupportedError
from owl2dl.sql.triples import TYPE

_NOT_MONOTONE = ("OPTIONAL", "MINUS", "EXISTS", "LIMIT", "OFFSET", "COUNT", "SUM", "AVG", "MIN", "MAX", "GROUP")
_UPDATE = re.compile(r"^\s*(?:LOAD|INSERT|DELETE|CLEAR|DROP|CREATE|COPY|MOVE|ADD|WITH)\b", re.IGNORECASE | re.MULTILINE)


@dataclass(frozen=True, slots=True)
class Needs:
    classes: frozenset[str] | None
    """As N-Triples terms, or None for all."""
    properties: frozenset[str] | None
    not_monotone: tuple[str, ...]
    is_ordered: bool


@lru_cache(1)
def analyse(sparql: str, file: str) -> Needs:
    """Refuses a query that is malformed, or that would read anything but the facts."""
    _refuse_service_and_faults(sparql, file)
    if _uses(sparql, "FROM"):
        raise UnsupportedError("FROM is not allowed", file=file, hint="Give the data as files on the command line.")
    not_monotone = tuple(keyword for keyword in _NOT_MONOTONE if _uses(sparql, keyword))
    return Needs(*_predicates(sparql), not_monotone, _uses(sparql, "ORDER"))


def _refuse_service_and_faults(sparql: str, file: str) -> None:
    """Parsing a query may start it, so the parser sees it first with no way to read SERVICE as a keyword."""
    harmless = _misspell(sparql, "SERVICE")
    try:
        pyoxigraph.Store().query(harmless)
    except SyntaxError as error:
        if _UPDATE.search(sparql):
            hint = "Write a SELECT, ASK or CONSTRUCT query."
            raise UnsupportedError("updates such as LOAD and INSERT are not allowed", file=file, hint=hint) from None
        if re.search(r"(?i)SERVIqCE(?:\s|SILENT|#.*\n)*+\S+\s*\{", harmless):
            hint = "Queries see only the entailed facts, and never the network."
            raise UnsupportedError("SERVICE is not allowed", file=file, hint=hint) from None
        place = re.match(r"error at (\d+):\d+: ", str(error))
        cause = f"not valid SPARQL: {str(error)[place.end() if place else 0 :][:200]}"
        hint = "Check this line, and that each prefix is declared."
        raise InputError(cause, file=file, line=int(place[1]) if place else None, hint=hint) from None
    except (RuntimeError, ValueError) as error:
        raise UnsupportedError(f"cannot run this query: {error}", file=file) from None


def _misspell(sparql: str, keyword: str) -> str:
    """A letter more in each occurrence breaks a keyword, and leaves names, strings and comments well formed."""
    letters = [rf"(?:{c}|\\u0*{ord(c):x}|\\u0*{ord(c.lower()):x})" for c in keyword]
    return re.sub(f"(?i)({''.join(letters[:-2])})({''.join(letters[-2:])})", r"\1q\2", sparql)


def _uses(sparql: str, keyword: str) -> bool:
    """Asks the parser that will run the query, since no other can be trusted to agree with it on what is a keyword."""
    misspelt = _misspell(sparql, keyword)
    try:
        if misspelt != sparql:
            pyoxigraph.Store().query(misspelt)
    except SyntaxError:
        return True
    except (RuntimeError, ValueError):
        # The word is part of the IRI of a function.
        return False
    return False


def _predicates(sparql: str) -> tuple[frozenset[str] | None, frozenset[str] | None]:
    from rdflib import URIRef
    from rdflib.plugins.sparql.algebra import translateQuery
    from rdflib.plugins.sparql.parser import parseQuery

    try:
        algebra = translateQuery(parseQuery(sparql)).algebra
    except Exception:
        # rdflib knows less SPARQL than the engine does, and fails in many ways.
        return None, None
    if algebra.name == "DescribeQuery" or "\\u" in sparql.lower():
        return None, None
    classes: set[str] | None = set()
    properties: set[str] = set()
    for _, path, target in _patterns(algebra):
        steps = list(_steps(path))
        if None in steps:
            return None, None
        if steps == [TYPE] and isinstance(path, URIRef) and isinstance(target, URIRef):
            classes = None if classes is None else classes | {f"<{target}>"}
        elif TYPE in steps:
            classes = None
        properties.update(step for step in steps if step and step != TYPE)
    return None if classes is None else frozenset(classes), frozenset(properties)


def _patterns(node: object) -> Iterator[tuple[object, ...]]:
    if isinstance(node, dict):
        for key, value in node.items():
            if key == "triples":
                yield from (tuple(row[i : i + 3]) for row in value for i in range(0, len(row), 3))
            else:
                yield from _patterns(value)
    elif isinstance(node, list | tuple):
        for value in node:
            yield from _patterns(value)


def _steps(path: object) -> Iterator[str | None]:
    """The properties of a path. None stands for any, which a path of no length also reads."""
    from rdflib import URIRef, paths

    if isinstance(path, URIRef):
        yield f"<{path}>"
    elif isinstance(path, paths.SequencePath | paths.AlternativePath):
        for part in path.args:
            yield from _steps(part)
    elif isinstance(path, paths.InvPath):
        yield from _steps(path.arg)
    elif isinstance(path, paths.MulPath) and not path.zero:
        yield from _steps(path.path)
    else:
        yield None
