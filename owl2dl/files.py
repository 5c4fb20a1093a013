"""Writing results so that no file is lost: a failure leaves the old one as it was, and an input is never replaced."""

from __future__ import annotations

import os
import re
import shutil
import stat
import threading
from collections.abc import Hashable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from owl2dl.errors import OutputError

_PACKED = {".gz": b"\x1f\x8b", ".bz2": b"BZh", ".xz": b"\xfd7zXZ", ".zst": b"\x28\xb5\x2f\xfd", ".zip": b"PK\x03\x04"}
"""The extensions of compressed files, and how such a file starts."""
_MOST_LINKS = 40
_WHERE_TO_WRITE = "Check that the folder exists, is writable and has room."


def extension_of(path: Path | None) -> str:
    """The extension that names the format, whatever the compression.

    >>> extension_of(Path("facts.TTL.gz")), extension_of(Path("rules.dl")), extension_of(None)
    ('.ttl', '.dl', '')
    """
    if path is None:
        return ""
    return (Path(path.stem) if path.suffix.lower() in _PACKED else path).suffix.lower()


def check_outputs(outputs: Iterable[Path], inputs: Iterable[Path] = ()) -> None:
    """Raise OutputError if an output would replace an input or another output, under any name or link."""
    read = {_identity(path): path for path in inputs if os.path.isfile(path)}
    written: dict[Hashable, Path] = {}
    for path in outputs:
        if (identity := _identity(path)) is None:
            continue
        # What goes to an open stream is added to it, and replaces nothing.
        is_stream = _descriptor(path) is not None
        if identity in read and not is_stream:
            raise OutputError(f"this would replace the input {read[identity]}", file=path, hint="Choose another name.")
        if identity in written and not (is_stream and _descriptor(written[identity]) is not None):
            cause = f"this would replace the other output, {written[identity]}"
            raise OutputError(cause, file=path, hint="Give each output a name of its own.")
        written[identity] = path


def _identity(path: Path) -> Hashable:
    """The same for every name of a file, even before it exists. None for a device, a pipe or a folder."""
    real = Path(os.path.realpath(path))
    with suppress(OSError):
        state = path.stat()
        return (state.st_dev, state.st_ino) if stat.S_ISREG(state.st_mode) else None
    with suppress(OSError):
        state = real.parent.stat()
        return state.st_dev, state.st_ino, os.path.normcase(real.name)
    return real


def _descriptor(path: Path) -> int | None:
    """The number of the open stream that a name such as /dev/stdout leads to."""
    name = os.path.abspath(path)
    for _ in range(_MOST_LINKS):
        folder = os.path.realpath(os.path.dirname(name))
        if match := re.fullmatch(rf"/(?:dev|proc/{os.getpid()})/fd/(\d+)", f"{folder}/{os.path.basename(name)}"):
            return int(match[1])
        if not os.path.islink(name):
            break
        name = os.path.join(folder, os.readlink(name))
    return None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a path to write to, which takes the place of `path` once the block succeeds.

    The file is compressed if its extension says so. A device or pipe cannot be replaced and is yielded itself.
    """
    try:
        if path.exists() and not path.is_file():
            yield path
        elif (descriptor := _descriptor(path)) is not None:
            yield from _adding_to(descriptor)
        else:
            target = Path(os.path.realpath(path))
            with ExitStack() as drafts:
                draft = drafts.enter_context(_draft(target, "part"))
                yield draft
                if _needs_packing(draft, path.suffix.lower()):
                    plain, draft = draft, drafts.enter_context(_draft(target, "packed"))
                    _pack(plain, draft, path)
                with draft.open("rb+") as written:
                    os.fsync(written.fileno())
                if target.exists():
                    draft.chmod(stat.S_IMODE(target.stat().st_mode))
                draft.replace(target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise OutputError(f"cannot write: {error.strerror or error}", file=path, hint=_WHERE_TO_WRITE) from None


def write_text(path: Path, text: str) -> None:
    with replacing(path) as draft:
        draft.write_bytes(text.encode())


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise OutputError(f"cannot make this folder: {error.strerror}", file=path) from None


def _adding_to(descriptor: int) -> Iterator[Path]:
    """Opening /dev/stdout anew would erase the file that the shell appends to."""
    from tempfile import TemporaryDirectory

    with TemporaryDirectory(prefix="owl2dl-") as folder:
        draft = Path(folder, "output")
        draft.touch()
        yield draft
        with draft.open("rb") as source, open(descriptor, "wb", closefd=False) as stream:
            shutil.copyfileobj(source, stream)


@contextmanager
def _draft(target: Path, ending: str) -> Iterator[Path]:
    draft = target.with_name(f".{target.name[:50]}.{os.getpid()}.{threading.get_native_id()}.{ending}")
    try:
        draft.touch()
        yield draft
    finally:
        with suppress(OSError):
            draft.unlink()


def _needs_packing(draft: Path, suffix: str) -> bool:
    if suffix not in _PACKED:
        return False
    with draft.open("rb") as stream:
        return not stream.read(8).startswith(_PACKED[suffix])


def _pack(plain: Path, packed: Path, name: Path) -> None:
    """No time of day enters the file, so the same input gives the same bytes."""
    import bz2
    import gzip
    import lzma
    import zipfile

    with ExitStack() as streams:
        source, sink = streams.enter_context(plain.open("rb")), streams.enter_context(packed.open("wb"))
        packer: Any
        match name.suffix.lower():
            case ".gz":
                packer = gzip.GzipFile("", "wb", 6, sink, mtime=0)
            case ".bz2":
                packer = bz2.BZ2File(sink, "wb")
            case ".xz":
                packer = lzma.LZMAFile(sink, "wb", preset=3)  # noqa: SIM115
            case ".zst":
                import pyarrow

                packer = pyarrow.CompressedOutputStream(sink, "zstd")
            case _:
                member = zipfile.ZipInfo(name.stem)
                member.compress_type = zipfile.ZIP_DEFLATED
                packer = streams.enter_context(zipfile.ZipFile(sink, "w")).open(member, "w", force_zip64=True)
        shutil.copyfileobj(source, streams.enter_context(packer), 1 << 20)
