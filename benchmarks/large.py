"""`owl2dl compile` beside `Konclude classification -w 2`, on the same files in functional syntax.

    python -m benchmarks.large FILE... [--alone FILE...]

A file may be compressed with xz, and is unpacked before the clock starts. The files after --alone are not given to
Konclude: it reads no OBO, and does not finish Uberon.
"""

import argparse
import lzma
import tempfile
from pathlib import Path

from benchmarks.processes import STAGES, measure_compile, run, stage_cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", type=Path, nargs="*")
    parser.add_argument("--alone", type=Path, nargs="*", default=[])
    options = parser.parse_args()
    print(f"| File | {' | '.join(STAGES)} | Whole | Program | Konclude | Ratio |\n|{'---|' * 11}")
    for file in options.files + options.alone:
        with tempfile.TemporaryDirectory() as folder:
            path = file
            if file.suffix == ".xz":
                path = Path(folder, file.stem)
                path.write_bytes(lzma.decompress(file.read_bytes()))
            ours, beside = measure_compile(path), ["", ""]
            if file not in options.alone:
                peer = run(["Konclude", "classification", "-w", "2", "-i", path, "-o", Path(folder, "classes.owl")])
                beside = [f"{peer['total']:.1f} s, {peer['peak']:.0f} MB", f"{ours['total'] / peer['total']:.2f}"]
        whole = [f"{ours['total']:.1f} s, {ours['peak']:.0f} MB", f"{ours['bytes'] / 1e6:.1f} MB"]
        print(f"| {' | '.join([path.name, *stage_cells(ours), *whole, *beside])} |", flush=True)


if __name__ == "__main__":
    main()
