"""Downloads the large ontologies of large.tsv, checks the checksum of each one's content, and stores it compressed.

Run it as `python -m corpora.download_large FOLDER`. Some are in a wheel or a Debian package, which is only unpacked.
"""

import argparse
import gzip
import hashlib
import lzma
import subprocess
import sys
import tempfile
import urllib.request
import zipfile
from collections.abc import Mapping
from pathlib import Path

from corpora.download import SECONDS_OF_SILENCE, SERVER, download_all
from owl2dl.commands.batch.manifest import read_manifest
from owl2dl.errors import InputError
from owl2dl.files import replacing

MANIFEST = Path(__file__).with_name("large.tsv")
COLUMNS = ("main_file", "content_sha256", "source", "package", "source_path")


def fetch(row: Mapping[str, str], server: str) -> bytes:
    package, path = row["package"], row["source_path"]
    if row["source"] == "repository":
        with urllib.request.urlopen(f"{server.rstrip('/')}/{package}/{path}", timeout=SECONDS_OF_SILENCE) as response:
            return response.read()
    with tempfile.TemporaryDirectory() as folder:
        if row["source"] == "wheel":
            pip = [sys.executable, "-m", "pip", "download", "--quiet", "--no-deps", "--only-binary=:all:", package]
            subprocess.run(pip, cwd=folder, check=True)
            with zipfile.ZipFile(next(Path(folder).iterdir())) as wheel:
                return wheel.read(path)
        subprocess.run(["apt-get", "download", "-qq", package], cwd=folder, check=True)
        subprocess.run(["dpkg-deb", "--extract", next(Path(folder).iterdir()), "files"], cwd=folder, check=True)
        return Path(folder, "files", path).read_bytes()


def download(row: Mapping[str, str], folder: Path, server: str) -> bool:
    """Whether the file had to be fetched."""
    path = folder / Path(row["main_file"]).name
    if path.is_file() and hashlib.sha256(lzma.decompress(path.read_bytes())).hexdigest() == row["content_sha256"]:
        return False
    try:
        content = fetch(row, server)
        content = gzip.decompress(content) if row["source_path"].endswith(".gz") else content
        if hashlib.sha256(content).hexdigest() != row["content_sha256"]:
            raise InputError("the download does not have the manifest's checksum", file=row["package"])
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, EOFError, KeyError, subprocess.CalledProcessError) as error:
        raise InputError(f"cannot download: {error}", file=row["package"]) from None
    with replacing(path) as draft:
        draft.write_bytes(lzma.compress(content, preset=0))
    return True


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--server", default=SERVER, help="serves REPOSITORY/COMMIT/PATH")
    parser.add_argument("--manifest", type=Path, default=MANIFEST)
    arguments = parser.parse_args()
    rows = read_manifest(arguments.manifest, *COLUMNS)
    return download_all(rows, lambda row: download(row, arguments.folder, arguments.server))


if __name__ == "__main__":
    sys.exit(main())
