"""The median time and peak memory of commands that take turns, each as a ratio to the first one's too.

    python -m benchmarks.in_turns [--rounds N] 'COMMAND' 'COMMAND'...

A command is run by the shell. Its exit status is shown, since `--keep-going` and some peers end with one that is not 0.
"""

import argparse
import statistics

from benchmarks.processes import run


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("commands", nargs="+")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    rounds = [[run(["sh", "-c", command], check=False) for command in options.commands] for _ in range(options.rounds)]
    print("| Seconds | Ratio | MB | Ratio | Status | Command |\n|---|---|---|---|---|---|")
    first = None
    for command, runs in zip(options.commands, zip(*rounds, strict=True), strict=True):
        seconds, peak = (statistics.median(one[key] for one in runs) for key in ("total", "peak"))
        first = first or (seconds, peak)
        status = ", ".join(sorted({str(one["status"]) for one in runs}))
        figures = f"{seconds:.2f} | {seconds / first[0]:.2f} | {peak:.0f} | {peak / first[1]:.2f}"
        print(f"| {figures} | {status} | {command} |")


if __name__ == "__main__":
    main()
