"""Data files of any size and RDF syntax, as one plain N-Triples file that an engine can read in bulk."""

from __future__ import annotations

import re
import shutil
import sys
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, count, islice
from operator import attrgetter
from pathlib import Path

import pyoxigraph as ox

from owl2dl.errors import InputError, OutputError
from owl2dl.load.bad_lines import BadLines, has_triple_lines
from owl2dl.load.bytes import limits
from owl2dl.load.bytes.sources import RDF_SYNTAXES, Syntax, recognise, text_pieces, whole_text
from owl2dl.load.model.parts import NO_BASE, Source, Triple
from owl2dl.load.syntaxes.rdf.parser import RdfParser
from owl2dl.load.syntaxes.rdf.triples import term_text

STANDARD_INPUT = "<standard input>"

_BLANK = re.compile(rb'(_:(?:(?<=\n_:)[^ ]++|(?<= _:)[^ "<>\n]++(?= \.\n)))')
_DIRECTION = re.compile(rb"--(?:ltr|rtl) \.\n")
_AXIOM = re.compile(
    rb" <http://www\.w3\.org/[^#>]*#(sub(?:Class|Property)Of|domain|range|equivalent\w+|\w*[dD]isjoint\w+|inverseOf|hasKey"
    rb"|propertyChainAxiom|onProperty|(?:union|intersection|complement|one)Of|\w*[mM]embers|assertionProperty|imports|body"
    rb"|(?:\w*Functional|Transitive|\w*[sS]ymmetric|\w*[rR]eflexive)Property)> "
)
_NEEDS_STRICTNESS = (re.compile(r"\\[uU]"), re.compile(r"@(?<=[\"']@)[a-z-]*+[A-Z]"))
"""A trusting parser neither checks what an escape in an IRI stands for, nor puts language tags in lower case."""
_PIECES_IN_MEMORY = 4


@dataclass
class Conversion:
    """What was learnt on the way."""

    prefixes: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    bad_lines: BadLines = field(default_factory=BadLines)
    ontology: Source | None = None
    """The whole file, if its syntax is one for ontologies. It then has no triples."""


def ntriples_file(source: Path | None, scratch: Path, warnings: list[str] | None = None) -> Path:
    """A new file in the folder `scratch`, as `convert` writes it. The files of one folder share no blank node."""
    number = next(number for number in count() if not (scratch / f"data-{number}.nt").exists())
    result = scratch / f"data-{number}.nt"
    conversion = convert(source, result, number)
    if ontology := conversion.ontology:
        hint = "Give data as N-Triples, N-Quads, Turtle, TriG, RDF/XML or JSON-LD, or compile it with the ontology."
        cause = f"this is {recognise(ontology.text, ontology.name)}, but data has to be RDF"
        raise InputError(cause, file=ontology.name, hint=hint)
    if warnings is not None:
        warnings += conversion.warnings
        if axiom := next(filter(None, map(_AXIOM.search, _blocks(result))), None):
            found = f"{source or STANDARD_INPUT} states axioms, with {axiom[1].decode()}"
            warnings.append(f"{found}: they count only in a program that was compiled from this file too")
    return result


def convert(
    source: Path | None,
    result: Path,
    number: int,
    *,
    name: str = "",
    trusting: bool = False,
    skip_bad_lines: bool = False,
) -> Conversion:
    """Write the triples of `source`, or of standard input if that is None.

    The result is UTF-8 in canonical spelling: a triple a line, single spaces, no comments, no raw tab or line break in
    a term, and no graph names. Blank nodes are `_:d7b0`, `_:d7b1`, ... in order of appearance, where 7 is the
    `number`. Triples may repeat. `trusting` saves a third of the time, and leaves it to the caller to check the terms.
    """
    spooled, text, parsed = (result.with_suffix(end) for end in (".input", ".text", ".parsed"))
    name = name or str(source or STANDARD_INPUT)
    base, conversion = source.absolute().as_uri() if source else NO_BASE, Conversion()
    try:
        if source is None:
            with spooled.open("wb") as copy:
                shutil.copyfileobj(sys.stdin.buffer, copy)
        pieces = text_pieces(source or spooled, name, conversion.warnings)
        syntax, head = _beginning(pieces, name, skip_bad_lines)
        result.touch()
        if syntax in RDF_SYNTAXES:
            parser = RdfParser(name, syntax, base, f"_:d{number}b")
            content = _gathered(parser.checked(chain([head], pieces)), text)
            trusting = (
                trusting and isinstance(content, str) and not any(odd.search(content) for odd in _NEEDS_STRICTNESS)
            )
            converted = _convert_natively(parser, content, parsed, result, trusting)
            if not converted and skip_bad_lines and syntax is Syntax.N_TRIPLES:
                _write(conversion.bad_lines.leaving_out(parser, content), result)
            elif not converted:
                parser.parse(content, lambda triples: _write(triples, result))
            conversion.prefixes = parser.prefixes
            conversion.warnings += parser.warnings()
        elif syntax:
            conversion.ontology = Source(name, whole_text(chain([head], pieces), name), base, path=source)
    except OSError as error:
        hint = "Make room there, or set TMPDIR to another folder."
        raise OutputError(
            f"cannot write a working copy: {error.strerror or error}", file=result.parent, hint=hint
        ) from None
    finally:
        for temporary in (spooled, text, parsed):
            temporary.unlink(missing_ok=True)
    return conversion


def _beginning(pieces: Iterator[str], name: str, skip_bad_lines: bool) -> tuple[Syntax | None, str]:
    head = ""
    for piece in pieces:
        head += piece
        if skip_bad_lines and has_triple_lines(head):
            return Syntax.N_TRIPLES, head
        if syntax := recognise(head, name):
            return syntax, head
        head = "\n" * head.count("\n") + head.rpartition("\n")[2].lstrip()[:1]
    return None, ""


def _gathered(pieces: Iterator[str], spare: Path) -> str | Path:
    """The text itself if it is short, or else a file that holds it."""
    first = list(islice(filter(None, pieces), _PIECES_IN_MEMORY))
    if len(first) < _PIECES_IN_MEMORY:
        return "".join(first)
    with spare.open("w", encoding="utf-8", newline="") as copy:
        copy.writelines(chain(first, pieces))
    return spare


def _convert_natively(parser: RdfParser, content: str | Path, parsed: Path, result: Path, trusting: bool) -> bool:
    """Convert with no Python for each triple. False if the file needs repairs, is at fault, or is RDF 1.2."""
    output = parsed if isinstance(content, Path) else None
    for syntax in (parser.syntax, Syntax.TURTLE) if parser.syntax is Syntax.N_TRIPLES else (parser.syntax,):
        lenient = trusting and parser.syntax is Syntax.TURTLE
        try:
            try:
                quads = parser.quads(content, syntax=syntax, lenient=lenient)
                lines = ox.serialize(quads, output, ox.RdfFormat.N_TRIPLES)
            except ValueError:
                # There are graph names to drop.
                quads = parser.quads(content, syntax=syntax, lenient=lenient)
                lines = ox.serialize(map(attrgetter("triple"), quads), output, ox.RdfFormat.N_TRIPLES)
            if syntax is Syntax.JSON_LD:
                deque(ox.parse(lines, ox.RdfFormat.N_TRIPLES, path=output), maxlen=0)
        except (SyntaxError, MemoryError):
            continue
        parser.note_prefixes(quads)
        return _rename_blank_nodes(_blocks(parsed) if lines is None else [lines], result, parser.blank_prefix.encode())
    return False


def _write(triples: Iterable[Triple], file: Path) -> None:
    with file.open("w", encoding="utf-8", newline="") as output:
        output.writelines(f"{term_text(subject)} <{name}> {term_text(value)} .\n" for subject, name, value in triples)


def _blocks(path: Path) -> Iterator[bytes]:
    """Whole lines, many at a time."""
    with path.open("rb") as stream:
        while block := stream.read(4 * limits.MEGABYTE):
            yield block + stream.readline()


def _rename_blank_nodes(blocks: Iterable[bytes], result: Path, prefix: bytes) -> bool:
    """False for RDF 1.2, where they can stand inside a term."""
    labels: dict[bytes, bytes] = defaultdict(map((prefix + b"%d").__mod__, count()).__next__)
    with result.open("wb") as output:
        for block in blocks:
            if b"> <<( " in block or _DIRECTION.search(block):
                return False
            parts = _BLANK.split(b"\n" + block)
            parts[1::2] = map(labels.__getitem__, parts[1::2])
            output.write(memoryview(b"".join(parts))[1:])
    return True
