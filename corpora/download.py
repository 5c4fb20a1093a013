"""Downloads the files of the manifests, each from its commit, and checks their checksums.

Run it as `python -m corpora.download FOLDER`. Files that are already there and right are left alone.
"""

import argparse
import hashlib
import sys
import urllib.request
from collections.abc import Callable, Mapping, Sequence
from http.client import HTTPException
from pathlib import Path
from urllib.parse import quote

from owl2dl.commands.batch.manifest import read_manifest
from owl2dl.errors import InputError, Owl2dlError
from owl2dl.files import replacing

MANIFESTS = [Path(__file__).with_name(name) for name in ("bioportal.tsv", "others.tsv", "imports.tsv")]
SERVER = "https://raw.githubusercontent.com"
COLUMNS = ("main_file", "bytes", "sha256", "source_repo", "source_commit", "source_path")
SECONDS_OF_SILENCE = 60


def download(row: Mapping[str, str], folder: Path, server: str) -> bool:
    """Whether the file had to be fetched."""
    path = folder / row["main_file"]
    if not path.resolve().is_relative_to(folder.resolve()):
        raise InputError("this path leaves the folder", file=row["main_file"])
    if path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == row["sha256"]:
        return False
    address = f"{server.rstrip('/')}/{row['source_repo']}/{row['source_commit']}/{quote(row['source_path'])}"
    try:
        with urllib.request.urlopen(address, timeout=SECONDS_OF_SILENCE) as response:
            content = response.read(int(row["bytes"]) + 1)
        if hashlib.sha256(content).hexdigest() != row["sha256"]:
            raise InputError("the download does not have the manifest's checksum", file=address)
        path.parent.mkdir(parents=True, exist_ok=True)
    except (OSError, HTTPException, ValueError) as error:
        raise InputError(f"cannot download: {error}", file=address) from None
    with replacing(path) as draft:
        draft.write_bytes(content)
    return True


def download_all(rows: Sequence[Mapping[str, str]], download_one: Callable[[Mapping[str, str]], bool]) -> int:
    """One failure does not stop the others. Returns the exit status."""
    fetched = failed = 0
    for row in rows:
        try:
            fetched += download_one(row)
        except Owl2dlError as error:
            failed += 1
            print(f"error: {error}", file=sys.stderr)
    print(f"{fetched} downloaded, {len(rows) - fetched - failed} already there, {failed} failed.")
    return int(failed > 0)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--server", default=SERVER, help="serves REPOSITORY/COMMIT/PATH")
    parser.add_argument("--manifest", type=Path, action="append", help="instead of the whole corpus")
    arguments = parser.parse_args()
    rows = [row for manifest in arguments.manifest or MANIFESTS for row in read_manifest(manifest, *COLUMNS)]
    return download_all(rows, lambda row: download(row, arguments.folder, arguments.server))


if __name__ == "__main__":
    sys.exit(main())
