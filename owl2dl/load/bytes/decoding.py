"""Bytes to text, as editors and operating systems really save it."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterator
from itertools import chain

from owl2dl.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([A-Za-z][\w.:-]*)["']""")
_FIRST_LINE_END = re.compile(r"\r+\n|\r|\n")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
# Windows reads the five bytes that its code page leaves out as Latin-1 does.
_WINDOWS = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(0x80, 0x100)}


def decode(chunks: Iterator[bytes], name: str, warnings: list[str]) -> Iterator[str]:
    """The text, piece by piece, without a byte-order mark and with line ends as on Unix."""
    return unix_lines(_decode(chunks, name, warnings))


def _decode(chunks: Iterator[bytes], name: str, warnings: list[str]) -> Iterator[str]:
    first = next(chunks, b"")
    encoding = _encoding(first, name)
    decoder = codecs.getincrementaldecoder(encoding)()
    lines = 1
    for chunk in chain([first], chunks, [b""]):
        state = decoder.getstate()
        try:
            text = decoder.decode(chunk, final=not chunk)
        except UnicodeError as error:
            if encoding != "utf-8":
                hint = "The file may be cut short or damaged. Save it again as UTF-8."
                raise InputError(f"not valid {encoding}: {error}", file=name, hint=hint) from None
            decoder.setstate(state)
            decoder.errors = "surrogateescape"
            text = decoder.decode(chunk, final=not chunk)
            if stray := _STRAY_BYTE.search(text):
                line = lines + text.count("\n", 0, stray.start())
                warnings.append(
                    f"{name}:{line}: not UTF-8, so the byte 0x{ord(stray[0]) - 0xDC00:02X} and any like it were read "
                    f"as windows-1252 ({stray[0].translate(_WINDOWS)!r}). If that is wrong, save the file as UTF-8."
                )
        if decoder.errors != "strict":
            text = _STRAY_BYTE.sub(lambda stray: _WINDOWS[ord(stray[0])], text)
        lines += text.count("\n")
        yield text


def _encoding(head: bytes, name: str) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    # Every syntax begins with ASCII, so the zero bytes show the width and order of an unmarked wide encoding.
    zeros = tuple(byte == 0 for byte in head[:4])
    wide = {(0, 1, 1, 1): "utf-32-le", (1, 1, 1, 0): "utf-32-be", (0, 1, 0, 1): "utf-16-le", (1, 0, 1, 0): "utf-16-be"}
    for pattern, encoding in wide.items():
        if zeros == pattern:
            return encoding
    declared = _DECLARED.match(head[:1000])
    if not declared:
        return "utf-8"
    label = declared[1].decode()
    try:
        b"<".decode(label, "ignore")
    except (LookupError, UnicodeError):
        raise InputError(f"unknown encoding {label}", file=name, line=1, hint="Save the file as UTF-8.") from None
    encoding = codecs.lookup(label).name
    # A declaration that can be read as ASCII is not in a wide encoding, whatever it says.
    return "utf-8" if encoding.startswith(("utf", "ascii")) else encoding


def unix_lines(pieces: Iterator[str]) -> Iterator[str]:
    """The first line end shows how the file was saved. In a Unix file a carriage return is content, and stays."""
    line_end = None
    held = ""
    for number, piece in enumerate(pieces):
        text = held + (piece if number else piece.lstrip("\ufeff"))
        body = text.rstrip("\r\x1a")
        held = text[len(body) :]
        if line_end is None and (found := _FIRST_LINE_END.search(body)):
            line_end = found[0]
        yield body if line_end in (None, "\n") else body.replace(line_end or "", "\n")
    # What is still held ends the file: a line end, or the end-of-file mark of DOS.
    yield "\n" if "\r" in held else ""
