"""Run each target's program on its engine, and compare its facts and `unsure` with `materialise --datalog-only`.

    python -m benchmarks.targets ../shared/cases/corpus [--only pizza,koala] [--targets souffle,nemo]

Each ontology is compiled once, to the text target, and every run starts from that program.
A case is a folder with case.json, which names the ontology, and perhaps data.nt and clash.nt. Times are CPU seconds.
"start" is Soufflé on no data at all. The exit status is 1 if any target differs or fails.
"""

from __future__ import annotations

import argparse
import json
import multiprocessing
import os
import resource
import signal
import statistics
import subprocess
import sys
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from multiprocessing.connection import Connection
from pathlib import Path
from tempfile import TemporaryDirectory

from owl2dl.ddlog.program import Check, Program
from owl2dl.ddlog.program_text import parse_program
from owl2dl.emit.registry import emit
from owl2dl.signature import NOTHING, SAME
from tests.emit.engines import read_triples, run
from tests.emit.reference import TYPE, Answer

INCONSISTENT = 4


def owl2dl(*arguments: object, timeout: float) -> int:
    command = [sys.executable, "-m", "owl2dl", *map(str, arguments), "--ignore-missing-imports", "--quiet"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=timeout)
    if done.returncode not in (0, INCONSISTENT):
        raise subprocess.SubprocessError(done.stderr.strip()[-200:])
    return done.returncode


def comparable(answer: Answer, program: Program, stated: Answer) -> set[tuple[str, ...]] | None:
    """What is unsure and the new facts, by value, or None for a contradiction. Each engine renames blank nodes."""
    names = {(f"<{predicate.name}>", predicate.arity) for predicate in (*program.notes.signature, SAME)}
    facts = {
        (s, p, o)
        for s, p, o in answer.by_value().entailed - stated.by_value().entailed
        if ((o, 1) if p == TYPE else (p, 2)) in names and "_" not in (s[0], o[0]) and (p != f"<{SAME.name}>" or s != o)
    }
    known = {f"<{NOTHING.name}>", *(name for name, _ in names)}
    return None if answer.inconsistent else facts | {("unsure", name) for name in answer.unsure & known}


def isolated(work: Callable[[], Answer], timeout: float) -> tuple[Answer | str, float]:
    """The answer or a fault, and the CPU time, from a process that can be stopped."""

    def serve(pipe: Connection) -> None:
        os.setpgrp()
        try:
            result: Answer | str = work()
        except BaseException as error:
            result = f"failed: {error!r}"[:200]
        used = [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
        pipe.send((result, sum(usage.ru_utime + usage.ru_stime for usage in used)))

    receiver, sender = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("fork").Process(target=serve, args=(sender,))
    process.start()
    sender.close()
    try:
        if receiver.poll(timeout):
            return receiver.recv()
        os.killpg(process.pid, signal.SIGKILL)
        return "timeout", timeout
    except EOFError:
        return "crashed", 0.0
    finally:
        process.join()


def measure(case: Path, options: argparse.Namespace, scratch: Path) -> dict[str, tuple[str, float]]:
    """For the start and for each target: what was wrong, if anything, and the longest time."""
    details = json.loads((case / "case.json").read_text("utf-8"))
    ontology = options.root / details["reference" if details.get("reason_on_reference") else "ontology"]
    owl2dl("compile", ontology, "--target", "text", "-o", scratch / "program", timeout=options.timeout)
    program = parse_program((scratch / "program").read_text("utf-8"))
    program = replace(program, check=program.check or Check())
    texts = {target: emit(program, target).text for target in options.targets}
    outcomes: dict[str, tuple[str, float]] = {}
    if "souffle" in texts:
        answer, seconds = isolated(lambda: run("souffle", texts["souffle"], ()), options.timeout)
        outcomes["start"] = answer if isinstance(answer, str) else "", seconds
    for data in [path for path in (case / "data.nt", case / "clash.nt") if path.exists()] or [None]:
        out, report = scratch / "out.nt", scratch / "report.json"
        inputs = [scratch / "program", data] if data else [scratch / "program"]
        status = owl2dl(
            "materialise", *inputs, "--datalog-only", "-o", out, "--report", report, timeout=options.timeout
        )
        stated = Answer(read_triples(data) if data else set())
        unsure = {f"<{iri}>" for iri in json.loads(report.read_text("utf-8"))["unsure"]}
        expected = comparable(Answer(read_triples(out), status == INCONSISTENT, unsure=unsure), program, stated)
        triples = sorted(stated.entailed)
        for target, text in texts.items():
            answer, seconds = isolated(lambda t=target, text=text, data=triples: run(t, text, data), options.timeout)
            fault = answer if isinstance(answer, str) else difference(comparable(answer, program, stated), expected)
            earlier = outcomes.get(target, ("", 0.0))
            outcomes[target] = earlier[0] or fault, max(earlier[1], seconds)
    return outcomes


def difference(found: set[tuple[str, ...]] | None, expected: set[tuple[str, ...]] | None) -> str:
    if found == expected:
        return ""
    if found is None or expected is None:
        return "finds a contradiction" if found is None else "misses a contradiction"
    return f"{len(expected - found)} missing, {len(found - expected)} more, such as {' '.join(min(found ^ expected))}"


def main() -> int:
    def names(text: str) -> list[str]:
        return text.split(",")

    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cases", type=Path)
    parser.add_argument("--root", type=Path, help="what the paths in case.json start from; by default CASES/../..")
    parser.add_argument("--only", type=names)
    parser.add_argument("--targets", type=names, default="souffle,clingo,nemo,sql")
    parser.add_argument("--timeout", type=float, default=120, help="seconds for one run")
    options = parser.parse_args()
    options.root = options.root or options.cases.resolve().parent.parent
    cases = sorted(path.parent for path in options.cases.glob("*/case.json"))
    cases = [case for case in cases if not options.only or case.name in options.only]
    if not cases:
        parser.error("there is no such case")
    times: dict[str, list[float]] = defaultdict(list)
    for case in cases:
        with TemporaryDirectory() as scratch:
            try:
                outcomes = measure(case, options, Path(scratch))
            except subprocess.SubprocessError as error:
                print(f"{case.name:32} owl2dl failed: {error}", flush=True)
                continue
        cells = (f"{name} {seconds:5.1f} {fault}".rstrip() for name, (fault, seconds) in outcomes.items())
        print(f"{case.name:32} {'  '.join(cells)}", flush=True)
        for name, (fault, seconds) in outcomes.items():
            times[name] += [] if fault else [seconds]
    print(f"\n{'':8} {'agree':>9} {'median':>7} {'longest':>8}")
    for name, seconds in times.items():
        figures = f"{statistics.median(seconds):7.2f} {max(seconds):8.2f}" if seconds else ""
        print(f"{name:8} {len(seconds):4}/{len(cases):<4} {figures}")
    return 0 if times and all(len(seconds) == len(cases) for seconds in times.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
