"""Time and peak memory of whole processes, and of the stages of one `owl2dl compile`."""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

STAGES = ("load", "normalise", "skolem", "ddlog", "rewrite", "emit")


def run(command: list, *, check: bool = True) -> dict:
    """The seconds and megabytes that a command takes."""
    start = time.monotonic()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if check and process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return {"total": time.monotonic() - start, "peak": usage.ru_maxrss / 1024, "status": process.returncode}


def compile_arguments(ontology: Path, program: Path) -> list:
    return ["compile", ontology, "--target", "souffle", "--output", program, "--ignore-missing-imports", "--quiet"]


def measure_compile(ontology: Path, *options: str) -> dict:
    """The same for `owl2dl compile`, with `seconds` and `peaks` by stage, and the program's `bytes`."""
    with tempfile.TemporaryDirectory() as folder:
        log, program = Path(folder, "stages"), Path(folder, "program.dl")
        figures = run([sys.executable, "-P", __file__, log, *compile_arguments(ontology, program), *options])
        figures |= {"seconds": dict.fromkeys(STAGES, 0.0), "peaks": {}, "bytes": program.stat().st_size}
        for stage, seconds, peak in map(json.loads, log.read_text().splitlines()):
            figures["seconds"][stage] = figures["seconds"].get(stage, 0) + seconds
            figures["peaks"][stage] = peak
    return figures


def stage_cells(figures: dict) -> list[str]:
    return [f"{figures['seconds'][stage]:.2f} s, {figures['peaks'][stage]:.0f} MB" for stage in STAGES]


def _run_command_with_log(log: str) -> None:
    from owl2dl.cli.entry import main
    from owl2dl.context import Context

    stage = Context.stage

    @contextmanager
    def logged(context, name):
        start = time.monotonic()
        with stage(context, name):
            yield
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        with open(log, "a") as file:
            print(json.dumps([name, time.monotonic() - start, peak]), file=file)

    Context.stage = logged
    main()


if __name__ == "__main__":
    _run_command_with_log(sys.argv.pop(1))
