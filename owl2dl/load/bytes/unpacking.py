"""The bytes of a file, whatever it was compressed with, under the limit on decompression."""

from __future__ import annotations

import bz2
import gzip
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO, Any

from owl2dl.errors import InputError, LimitError
from owl2dl.load.bytes import limits

_CHUNK = 4 * limits.MEGABYTE
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_COMPRESSED: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\x00": lzma.open,
    **{b"BZh%d1AY&SY" % level: bz2.open for level in range(1, 10)},
}
_DAMAGE = (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, NotImplementedError, UnicodeDecodeError)


@contextmanager
def reading(name: str) -> Iterator[None]:
    """Turn a failure to read into a message."""
    try:
        yield
    except FileNotFoundError:
        raise InputError("no such file", file=name, hint="Check the path.") from None
    except IsADirectoryError:
        raise InputError("this is a folder", file=name, hint="Name a file in it.") from None
    except (OSError, *_DAMAGE) as error:
        if isinstance(error, OSError) and error.strerror:
            raise InputError(f"cannot read: {error.strerror}", file=name) from None
        hint = "The file may be cut short. Download or compress it again."
        raise InputError(f"cannot unpack: {error}", file=name, hint=hint) from None


def is_archive(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as stream:
        return stream.read(4) in _ZIP


def chunks(path: Path, name: str) -> Iterator[bytes]:
    """The unpacked content, piece by piece. That of a zip is its only file."""
    with reading(name), path.open("rb") as stream:
        head = stream.peek(10)[:10]
        size = path.stat().st_size
        opener = next((opener for magic, opener in _COMPRESSED.items() if head.startswith(magic)), None)
        if head.startswith(_ZIP):
            with zipfile.ZipFile(stream) as archive:
                members = _members(archive, name)
                if len(members) != 1:
                    hint = "Unpack it, and name the files that you mean."
                    raise InputError(f"this zip holds {len(members)} files", file=name, hint=hint)
                yield from _limited(archive.open(members[0]), size, name)
        elif opener:
            yield from _limited(opener(stream), size, name)
        else:
            yield from iter(lambda: stream.read(_CHUNK), b"")


def extract(path: Path, folder: Path, name: str) -> None:
    """Unpack a zip. Members are written as plain files, and only below `folder`."""
    with reading(name), zipfile.ZipFile(path) as archive:
        members = _members(archive, name)
        # zipfile never reads more of a member than its header states.
        _check_ratio(sum(member.file_size for member in members), path.stat().st_size, name)
        for member in members:
            member.filename = member.filename.replace("\\", "/")
            archive.extract(member, folder)


def _members(archive: zipfile.ZipFile, name: str) -> list[zipfile.ZipInfo]:
    if len(archive.infolist()) > limits.ARCHIVE_MEMBERS:
        hint = "Unpack it, and name the ontology's main file."
        raise LimitError(f"more than the limit of {limits.ARCHIVE_MEMBERS:,} files in one zip", file=name, hint=hint)
    members = [
        member
        for member in archive.infolist()
        if member.filename
        and not member.is_dir()
        and not member.filename.startswith("__MACOSX/")
        and not PurePosixPath(member.filename).name.startswith(".")
    ]
    if any(member.flag_bits & 1 for member in members):
        raise InputError("this zip is encrypted", file=name, hint="Unpack it first.")
    return members


def _limited(stream: IO[bytes], packed: int, name: str) -> Iterator[bytes]:
    total = 0
    with stream:
        while chunk := stream.read(_CHUNK):
            total += len(chunk)
            _check_ratio(total, packed, name)
            yield chunk


def _check_ratio(unpacked: int, packed: int, name: str) -> None:
    allowed = max(limits.COMPRESSION_ALLOWANCE, limits.COMPRESSION_RATIO * packed)
    if unpacked > allowed:
        cause = f"unpacks to more than {limits.size_text(allowed)}, the limit for a compressed file of its size"
        raise LimitError(cause, file=name, hint="If you trust the file, unpack it first.")
