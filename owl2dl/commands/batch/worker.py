"""The process that measures one ontology. It prints a line of JSON after each step."""

from __future__ import annotations

import json
import sys
from contextlib import suppress
from pathlib import Path

from owl2dl.errors import Owl2dlError
from owl2dl.options import Options


def main(task: str, megabytes: str, path: str) -> None:
    # Not every system has this limit, or lets it be set.
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (int(megabytes) << 20,) * 2)
    from owl2dl.commands.batch.measuring import measure

    settings = json.loads(task)
    fields = settings["options"]
    fields.update({name: tuple(value) for name, value in fields.items() if isinstance(value, list)})
    fields["catalog"] = fields["catalog"] and Path(fields["catalog"])
    options = Options(**fields)
    try:
        for figures in measure(Path(path), options, papers=settings["papers"]):
            print(json.dumps(figures), flush=True)
        print(json.dumps({"status": "done"}))
    except Owl2dlError as error:
        print(json.dumps({"status": "failed", "error": str(error).partition("\n")[0]}))


if __name__ == "__main__":
    main(*sys.argv[1:])
