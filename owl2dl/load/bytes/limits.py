"""The stated limits on input, all far above real ontologies. Past them a refusal is quick and clear."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager

from owl2dl.errors import LimitError

MEGABYTE = 1 << 20

DOCUMENT_BYTES = 1024 * MEGABYTE
"""One ontology document, unpacked. Data files are streamed and may be larger."""
COMPRESSION_RATIO = 500
COMPRESSION_ALLOWANCE = 64 * MEGABYTE
"""A compressed file may unpack to the allowance, or to the ratio times its size if that is more."""
ARCHIVE_MEMBERS = 10_000
NESTING = 2_000
"""Expressions within expressions."""
XML_NESTING = 5_000
"""Elements within elements. The RDF/XML parser takes time quadratic in their depth."""
JSON_NESTING = 2_200
"""Objects within objects; arrays count half. The JSON-LD parser overflows its stack not far beyond."""
ENTITY_RATIO = 10
ENTITY_ALLOWANCE = 8 * MEGABYTE
"""XML entities may expand to the allowance, or to the ratio times the document's size if that is more."""
EXPRESSION_SIZE = 1_000_000
"""The parts of one expression in RDF, where shared blank nodes can stand for a tree of exponential size."""
CARDINALITY_DIGITS = 100
DOCUMENTS = 2_000
"""The imports closure of one ontology."""
DOWNLOAD_BYTES = 256 * MEGABYTE
DOWNLOAD_SECONDS = 120.0

_FRAMES = 20 * NESTING


def shared(setting: Callable[[], Iterator[None]]) -> Callable[[], AbstractContextManager[None]]:
    """Like `contextmanager`, for a setting of the whole process: the first thread in makes it, the last undoes it."""
    lock, held, users = threading.Lock(), ExitStack(), 0

    @contextmanager
    def use() -> Iterator[None]:
        nonlocal users
        with lock:
            if not users:
                held.enter_context(contextmanager(setting)())
            users += 1
        try:
            yield
        finally:
            with lock:
                users -= 1
                if not users:
                    held.close()

    return use


@shared
def deep_recursion() -> Iterator[None]:
    """Let a recursive pass walk the deepest expression that loading accepts."""
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(max(before, _FRAMES))
    try:
        yield
    finally:
        sys.setrecursionlimit(before)


def too_deep(file: str, line: int | None = None) -> LimitError:
    hint = "Give some of the inner expressions a name, with an equivalence axiom."
    return LimitError(f"nested deeper than the limit of {NESTING:,} expressions", file=file, line=line, hint=hint)


def size_text(size: int) -> str:
    return f"{size // MEGABYTE:,} MB" if size >= MEGABYTE else f"{size:,} bytes"
