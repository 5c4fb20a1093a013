"""The SQL target: one Python file that runs the fixpoint in the user's own DuckDB."""

from __future__ import annotations

import ast
from importlib.resources import files
from shlex import quote

from owl2dl.ddlog.program import Program
from owl2dl.emit.header import MEANINGS, header
from owl2dl.sql.make_job import make_job
from owl2dl.sql.plan import Numbering

_EMBEDDED = (
    *("owl2dl.sql.triples", "owl2dl.sql.rounds", "owl2dl.sql.strata", "owl2dl.sql.job"),
    "owl2dl.emit.targets.sql_driver",
)
_WIDTH = 110
_ENDING = '''

def materialise(connection, source="triple", target="entailed"):
    """Fill the table `target` with the triples that follow from those of `source`. False on a contradiction."""
    return run_on(JOB, connection, source, target)


if __name__ == "__main__":
    sys.exit(command_line(JOB))
'''


def emit_sql(program: Program, file_name: str) -> str:
    job, _ = make_job(program, Numbering())
    compares = any(job.joined) or job.tests or job.comparisons or job.built_ins
    usage = [
        "SQL has no loop, so this is a Python driver. It needs the duckdb package"
        + (", and owl2dl for the data values that these rules compare." if compares else " and nothing else."),
        f"  python {quote(file_name)} data.nt > entailed.nt",
        f"  python {quote(file_name)} --database my.duckdb --table triple",
        "The table has the columns s, p and o, with terms as canonical N-Triples writes them. The new triples go to "
        "the table `entailed`. From Python, import this file and call materialise(connection).",
        *(f"The table `{name}` {MEANINGS[name]}." for name in job.outputs),
    ]
    if job.outputs:
        usage.append("With --results FOLDER, each of those tables goes to a tab-separated file there, as NAME.csv.")
    # The first two lines must not be the user's text, where Python would look for the name of an encoding.
    comments = ["#!/usr/bin/env python3", "#", *(f"# {line}".rstrip() for line in header(program, usage))]
    fields = "".join(f"    {name}={_layout(value)},\n" for name, value in job._asdict().items())
    code = "\n\n".join(map(_source, _EMBEDDED))
    return (
        "\n".join([*comments, "", "from __future__ import annotations", code, "", f"JOB = Job(\n{fields})"]) + _ENDING
    )


def _source(module: str) -> str:
    """Without the docstring, and without the imports that embedding makes needless."""
    package, _, name = module.rpartition(".")
    source = files(package).joinpath(f"{name}.py").read_text("utf-8")
    lines = source.splitlines()
    for node in reversed(ast.parse(source).body):
        is_needless = isinstance(node, ast.ImportFrom) and str(node.module).startswith(("owl2dl", "__future__"))
        if is_needless or node.lineno == 1:
            del lines[node.lineno - 1 : node.end_lineno]
    return "\n" + "\n".join(lines).strip()


def _layout(value: object, indent: str = "    ") -> str:
    """A Python expression, with a line for each item of a list, or for each few rows of numbers."""
    inner = indent + "    "
    if isinstance(value, list) and value and not hasattr(value[0], "_asdict"):
        items = list(map(repr, value))
        step = max(1, (_WIDTH - len(inner)) // (max(map(len, items)) + 2))
        lines = [f"{inner}{', '.join(items[start : start + step])},\n" for start in range(0, len(items), step)]
        return repr(value) if len(lines) == 1 else f"[\n{''.join(lines)}{indent}]"
    if isinstance(value, list) and value:
        return "[\n" + "".join(f"{inner}{_layout(item, inner)},\n" for item in value) + f"{indent}]"
    if hasattr(value, "_asdict"):
        fields = "".join(f"{inner}{name}={_layout(item, inner)},\n" for name, item in value._asdict().items())
        return f"{type(value).__name__}(\n{fields}{indent})"
    return repr(value)
