"""Data files of any size and RDF syntax, as one plain N-Triples file that an engine can read in bulk."""

from __future__ import annotations

import re
import shutil
import sys
from collections import defaultdict, deque
from collections.abc import Iterator
from itertools import chain, count
from operator import attrgetter
from pathlib import Path

import pyoxigraph as ox

from owl2dl.errors import InputError, OutputError
from owl2dl.load.bytes import limits
from owl2dl.load.bytes.sources import RDF_SYNTAXES, Syntax, recognise, text_pieces
from owl2dl.load.model.draft import NO_BASE
from owl2dl.load.syntaxes.rdf.parser import RdfParser
from owl2dl.load.syntaxes.rdf.triples import Triple, term_text

STANDARD_INPUT = "<standard input>"

_BLANK = re.compile(rb'(_:(?:(?<=\n_:)[^ ]++|(?<= _:)[^ "<>\n]++(?= \.\n)))')
_BEYOND_RDF_1_1 = re.compile(rb"--(?:ltr|rtl) \.\n|> <<\( ")


def ntriples_file(source: Path | None, scratch: Path, warnings: list[str] | None = None) -> Path:
    """A new file in the folder `scratch` with the triples of `source`, or of standard input if that is None.

    It is UTF-8 in canonical spelling: a triple a line, single spaces, no comments, no raw tab or line break in a
    term, and no graph names. Blank nodes are `_:d0b0`, `_:d0b1`, ... in order of appearance, where `d0` counts the
    files converted into this folder, so the caller need not keep them apart. Triples may repeat.
    Doubts about the file, such as a guessed code page, are added to `warnings`.
    """
    number = next(number for number in count() if not (scratch / f"data-{number}.nt").exists())
    result, spooled, text, parsed = (scratch / f"data-{number}.{end}" for end in ("nt", "input", "text", "parsed"))
    name, base = (str(source), source.absolute().as_uri()) if source else (STANDARD_INPUT, NO_BASE)
    warnings = [] if warnings is None else warnings
    try:
        if source is None:
            with spooled.open("wb") as copy:
                shutil.copyfileobj(sys.stdin.buffer, copy)
        pieces = text_pieces(source or spooled, name, warnings)
        syntax, head = _beginning(pieces, name)
        if syntax is None:
            result.touch()
            return result
        parser = RdfParser(name, syntax, base)
        with text.open("w", encoding="utf-8", newline="") as copy:
            copy.writelines(parser.checked(chain([head], pieces)))
        if not _convert_natively(parser, text, parsed):
            parser.parse(text, lambda triples: _write(triples, parsed))
            warnings += parser.warnings()
        _rename_blank_nodes(parsed, result, b"_:d%db" % number)
    except OSError as error:
        hint = "Make room there, or set TMPDIR to another folder."
        raise OutputError(f"cannot write a working copy: {error.strerror or error}", file=scratch, hint=hint) from None
    finally:
        for temporary in (spooled, text, parsed):
            temporary.unlink(missing_ok=True)
    return result


def _beginning(pieces: Iterator[str], name: str) -> tuple[Syntax | None, str]:
    head = ""
    for piece in pieces:
        head += piece
        if syntax := recognise(head, name):
            if syntax not in RDF_SYNTAXES:
                hint = (
                    "Give data as N-Triples, N-Quads, Turtle, TriG, RDF/XML or JSON-LD, or import it in the ontology."
                )
                raise InputError(f"this is {syntax}, but data has to be RDF", file=name, hint=hint)
            return syntax, head
        head = "\n" * head.count("\n") + head.rpartition("\n")[2].lstrip()[:1]
    return None, ""


def _convert_natively(parser: RdfParser, text: Path, parsed: Path) -> bool:
    """Convert with no Python for each triple. False if the file needs repairs, or is at fault."""
    for syntax in (parser.syntax, Syntax.TURTLE) if parser.syntax is Syntax.N_TRIPLES else (parser.syntax,):
        try:
            try:
                ox.serialize(parser.quads(text, syntax=syntax), parsed, ox.RdfFormat.N_TRIPLES)
            except ValueError:
                # There are graph names to drop.
                triples = map(attrgetter("triple"), parser.quads(text, syntax=syntax))
                ox.serialize(triples, parsed, ox.RdfFormat.N_TRIPLES)
            if syntax is Syntax.JSON_LD:
                deque(ox.parse(path=parsed, format=ox.RdfFormat.N_TRIPLES), maxlen=0)
        except (SyntaxError, MemoryError):
            continue
        suspects = (block for block in _blocks(parsed) if b"<<( " in block or b"--ltr" in block or b"--rtl" in block)
        return not any(map(_BEYOND_RDF_1_1.search, suspects))
    return False


def _write(triples: Iterator[Triple], parsed: Path) -> None:
    with parsed.open("w", encoding="utf-8", newline="") as output:
        output.writelines(f"{term_text(subject)} <{name}> {term_text(value)} .\n" for subject, name, value in triples)


def _blocks(path: Path) -> Iterator[bytes]:
    """Whole lines, many at a time."""
    with path.open("rb") as stream:
        while block := stream.read(4 * limits.MEGABYTE):
            yield block + stream.readline()


def _rename_blank_nodes(parsed: Path, result: Path, prefix: bytes) -> None:
    if not any(b"_:" in block for block in _blocks(parsed)):
        parsed.replace(result)
        return
    labels: dict[bytes, bytes] = defaultdict(map((prefix + b"%d").__mod__, count()).__next__)
    with result.open("wb") as output:
        for block in _blocks(parsed):
            parts = _BLANK.split(b"\n" + block)
            parts[1::2] = map(labels.__getitem__, parts[1::2])
            output.write(b"".join(parts)[1:])
