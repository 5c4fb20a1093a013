"""Data in the form that a target's program reads."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from hashlib import blake2b
from pathlib import Path
from typing import BinaryIO, NamedTuple

from owl2dl.emit.lowering.keys import describe
from owl2dl.emit.lowering.plain import NAMESPACE
from owl2dl.emit.registry import check_target
from owl2dl.emit.targets import clingo, nemo, rdfox
from owl2dl.values.terms import quote

_REMEMBERED = 1 << 18
"""Literals are described once among this many, which bounds memory. A repeated row does no harm."""
_BATCH = 1 << 20


class _Form(NamedTuple):
    row: Callable[[str, str, str], str]
    key: Callable[[str], str] | None = None
    """How a key is written, if literals are described at all."""
    literal: Callable[[str], str] = str


def _ntriples(subject: str, predicate: str, target: str) -> str:
    return f"{subject} {predicate} {target} .\n"


def _atom(*terms: str) -> str:
    return f"triple({','.join(map(clingo.string, terms))}).\n"


_FORMS = {
    "souffle": _Form("{}\t{}\t{}\n".format, str),
    "clingo": _Form(_atom, str),
    "nemo": _Form(_ntriples, quote, nemo.shielded),
    "rdfox": _Form(_ntriples, quote, rdfox.shielded),
    "sql": _Form(_ntriples),
    "text": _Form(_ntriples),
}


def write_facts(ntriples: Iterable[Path], target: str, out: BinaryIO) -> None:
    """Convert canonical N-Triples files. With each literal come triples that give its keys."""
    check_target(target)
    form = _FORMS[target]
    rows: list[str] = []

    @lru_cache(maxsize=_REMEMBERED)
    def literal(term: str) -> str:
        rows.extend(_description(term, form))
        return form.literal(term)

    for path in ntriples:
        with path.open(encoding="utf-8", newline="\n") as file:
            while lines := file.readlines(_BATCH):
                for line in lines:
                    subject, predicate, rest = line.rstrip("\n")[:-2].split(" ", 2)
                    rows.append(form.row(subject, predicate, literal(rest) if rest[0] == '"' else rest))
                out.write("".join(rows).encode())
                rows.clear()


def _description(term: str, form: _Form) -> Iterator[str]:
    if form.key is not None:
        # A name that depends on the literal alone lets converted files be concatenated.
        node = f"<{NAMESPACE}{blake2b(term.encode(), digest_size=16).hexdigest()}>"
        yield form.row(node, f"<{NAMESPACE}literal>", form.literal(term))
        yield from (form.row(node, f"<{NAMESPACE}{role}>", form.key(key)) for role, key in describe(term))
