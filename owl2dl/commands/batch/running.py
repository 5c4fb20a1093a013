"""Each ontology in a process of its own, so that limits can be enforced and a failure stays alone."""

from __future__ import annotations

import hashlib
import json
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from dataclasses import asdict, dataclass
from enum import StrEnum
from typing import Any

from owl2dl.commands.batch.cache import Cache
from owl2dl.commands.batch.manifest import Entry
from owl2dl.options import Options

Figures = dict[str, Any]


class Status(StrEnum):
    DONE = "done"
    FAILED = "failed"
    OUT_OF_TIME = "out of time"
    OUT_OF_MEMORY = "out of memory"


@dataclass(frozen=True, kw_only=True)
class Job:
    options: Options
    papers: bool = True
    """Whether to try the papers' methods too."""
    seconds: float = 300
    megabytes: int = 4000


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_batch(
    entries: Sequence[Entry], job: Job, cache: Cache, jobs: int, finished: Callable[[Figures, bool], None]
) -> list[Figures]:
    """The figures of each entry, in order. `finished` hears of each, and whether it came from the cache."""
    workers = _Workers(job)
    task = json.dumps({"options": asdict(job.options), "papers": job.papers}, default=str)

    def measure(entry: Entry) -> tuple[Figures, bool]:
        limits = [job.seconds, job.megabytes]
        stored = cache.read(entry, task)
        if stored and (stored["status"] == Status.DONE or stored.get("limits") == limits):
            return stored, True
        before = cache.snapshot(entry)
        figures = {"name": entry.name, **workers.run(entry, task), "limits": limits}
        if not figures.pop("interrupted", False):
            cache.write(entry, task, figures, before)
        return figures, False

    with ThreadPoolExecutor(jobs) as pool:
        try:
            # The largest go first, so that no core is left waiting for one at the end.
            futures = {entry: pool.submit(measure, entry) for entry in sorted(entries, key=_size, reverse=True)}
            for future in as_completed(futures.values()):
                finished(*future.result())
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            workers.stop()
    return [futures[entry].result()[0] for entry in entries]


def _size(entry: Entry) -> int:
    return entry.path.stat().st_size if os.path.isfile(entry.path) else 0


class _Workers:
    def __init__(self, job: Job) -> None:
        self._job = job
        self._lock = threading.Lock()
        self._running: set[subprocess.Popen[bytes]] | None = set()

    def run(self, entry: Entry, task: str) -> Figures:
        with suppress(OSError):
            if entry.sha256 and hashlib.sha256(entry.path.read_bytes()).hexdigest() != entry.sha256.lower():
                return {"status": Status.FAILED, "error": "the file does not have the manifest's checksum"}
        # -P keeps the current folder, which may hold anything, off the path of imports.
        command = [
            sys.executable,
            "-P",
            "-m",
            "owl2dl.commands.batch.worker",
            task,
            str(self._job.megabytes),
            str(entry.path),
        ]
        start, pipe = time.monotonic(), subprocess.PIPE
        with self._lock:
            if self._running is None:
                return {"status": Status.FAILED, "interrupted": True}
            self._running.add(process := subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe))
        try:
            output, errors = process.communicate(timeout=self._job.seconds)
            figures = _death(process.returncode, errors.decode(errors="replace"))
        except subprocess.TimeoutExpired:
            process.kill()
            output, _ = process.communicate()
            figures = {"status": Status.OUT_OF_TIME, "error": f"stopped after {self._job.seconds:g} s"}
        # Each whole line holds the figures of a step that finished. The last step's has the status.
        for line in output.split(b"\n")[:-1]:
            figures |= json.loads(line)
        with self._lock:
            (self._running or set()).discard(process)
        return figures | {"seconds": round(time.monotonic() - start, 1)}

    def stop(self) -> None:
        with self._lock:
            for process in self._running or ():
                process.kill()
            self._running = None


def _death(status: int, errors: str) -> Figures:
    if status == 0:
        return {}
    if any(sign in errors for sign in ("MemoryError", "memory allocation", "bad_alloc", "failed to map segment")):
        return {"status": Status.OUT_OF_MEMORY, "error": "stopped at the memory limit"}
    cause = errors.strip().rpartition("\n")[2] or f"the process ended with status {status}"
    is_interrupted = status < 0 or "KeyboardInterrupt" in cause
    return {"status": Status.FAILED, "error": f"internal error: {cause}", "interrupted": is_interrupted}
