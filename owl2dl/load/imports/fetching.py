"""Downloading an import into the cache. This is the only code that uses the network, and only on request."""

from __future__ import annotations

import hashlib
import os
import threading
import time
import urllib.request
from collections.abc import Callable
from http.client import HTTPException
from pathlib import Path
from urllib.parse import quote

from owl2dl.errors import InputError, OutputError
from owl2dl.files import replacing
from owl2dl.load.bytes import limits

_ACCEPT = (
    "application/rdf+xml, text/turtle;q=0.9, application/owl+xml;q=0.8, text/owl-functional;q=0.8, "
    "application/n-triples;q=0.7, text/owl-manchester;q=0.6, application/ld+json;q=0.5, */*;q=0.1"
)


def cache_folder() -> Path:
    if chosen := os.environ.get("OWL2DL_CACHE"):
        return Path(chosen) / "imports-1"
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "owl2dl" / "imports-1"


def fetch(address: str, check: Callable[[Path], object]) -> tuple[Path, str]:
    """The cached copy, and the address that it came from after any redirects, which is its base.

    A download enters the cache only if `check` accepts it, so an error page never does.
    """
    path = cache_folder() / hashlib.sha256(address.encode()).hexdigest()
    redirect = path.with_suffix(".address")
    if not os.path.isfile(path):
        content, final = _download(address)
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            hint = "Set OWL2DL_CACHE to a folder that you can write to."
            raise OutputError(f"cannot make the cache: {error.strerror}", file=path.parent, hint=hint) from None
        with replacing(redirect) as note:
            note.write_text(address if final == _quoted(address) else final, "utf-8")
        try:
            with replacing(path) as draft:
                draft.write_bytes(content)
                check(draft)
        except InputError:
            redirect.unlink(missing_ok=True)
            raise
    return path, redirect.read_text("utf-8") if os.path.isfile(redirect) else address


def _quoted(address: str) -> str:
    return quote(address, safe="%/:=&?~#+!$,;'@()*[]")


def _download(address: str) -> tuple[bytes, str]:
    # A socket's timeout covers one read, so a server that drips its answer could outlast it without this thread.
    outcome: list[tuple[bytes, str] | str] = []
    deadline = time.monotonic() + limits.DOWNLOAD_SECONDS
    worker = threading.Thread(target=lambda: outcome.append(_receive(address, deadline)), daemon=True)
    worker.start()
    worker.join(limits.DOWNLOAD_SECONDS)
    result = outcome[0] if outcome else _too_slow()
    if isinstance(result, str):
        raise InputError(f"cannot download: {result}", file=address)
    return result


def _too_slow() -> str:
    return f"it took longer than the limit of {limits.DOWNLOAD_SECONDS:g} s"


def _receive(address: str, deadline: float) -> tuple[bytes, str] | str:
    """The content and its final address, or why there is none."""
    # With only these handlers, a redirect cannot lead to a file or to another protocol.
    opener = urllib.request.OpenerDirector()
    for handler in ("Proxy", "Unknown", "HTTP", "HTTPS", "HTTPDefaultError", "HTTPRedirect"):
        opener.add_handler(getattr(urllib.request, f"{handler}Handler")())
    opener.add_handler(urllib.request.HTTPErrorProcessor())
    content = bytearray()
    try:
        headers = {"Accept": _ACCEPT, "User-Agent": "owl2dl"}
        request = urllib.request.Request(_quoted(address), headers=headers)
        with opener.open(request, timeout=limits.DOWNLOAD_SECONDS) as response:
            while chunk := response.read1(limits.MEGABYTE):
                content += chunk
                if len(content) + (response.length or 0) > limits.DOWNLOAD_BYTES:
                    return f"it is larger than the limit of {limits.size_text(limits.DOWNLOAD_BYTES)}"
                if time.monotonic() > deadline:
                    return _too_slow()
            return "the connection closed early" if response.length else (bytes(content), response.url)
    except TimeoutError:
        return _too_slow()
    except (OSError, HTTPException, ValueError) as error:
        return str(error)
