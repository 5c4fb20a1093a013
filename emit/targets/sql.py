"""The SQL target: one Python file that runs the fixpoint in the user's own DuckDB."""

from __future__ import annotations

import ast
from collections import defaultdict
from importlib.resources import files
from shlex import quote

from owl2dl.ddlog.program import Program
from owl2dl.emit.header import header
from owl2dl.signature import NAMED, SAME, THING, Kind, Predicate
from owl2dl.skolem.clauses import WITNESS
from owl2dl.sql.job import Job, Literals
from owl2dl.sql.literals import literal_columns, literal_uses
from owl2dl.sql.plan import Numbering, is_value_comparison, make_plan, stored
from owl2dl.sql.rules import HornRules, fed_predicates, make_horn, make_plain, shown_predicates
from owl2dl.sql.triples import CLASS, DATA_PROPERTY, NO_PREDICATE, OBJECT_PROPERTY

_SORTS = {Kind.CLASS: CLASS, Kind.OBJECT_PROPERTY: OBJECT_PROPERTY, Kind.DATA_PROPERTY: DATA_PROPERTY}
_EMBEDDED = ("owl2dl.sql.triples", "owl2dl.sql.rounds", "owl2dl.sql.job", "owl2dl.emit.targets.sql_driver")
_ENDING = '''

def materialise(connection, source="triple", target="entailed"):
    """Fill the table `target` with the triples that follow from those of `source`. False on a contradiction."""
    return run_on(JOB, connection, source, target)


if __name__ == "__main__":
    sys.exit(command_line(JOB))
'''


def make_job(program: Program, numbers: Numbering) -> tuple[Job, HornRules]:
    plain = make_plain(program.rules, program.notes.unique_names)
    fed = sorted(fed_predicates(plain, program.notes))
    horn = make_horn(plain, fed)
    constants = literal_columns(plain.facts)
    properties = {(p, 1): f"<{p.name}>" for p in fed if p.kind is Kind.DATA_PROPERTY}
    users: dict[Predicate | None, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
    for column, use in literal_uses(plain.rules, {**properties, **constants}).items():
        for user in (*use.tests, *[None] * use.joined):
            users[user][0].extend([properties[column]] if column in properties else [])
            users[user][1].extend(constants.get(column, ()))
    comparisons = {a.predicate for rule in horn.rules for a in rule.body if is_value_comparison(a.predicate)}
    job = Job(
        make_plan(horn, numbers),
        numbers[THING],
        numbers[NAMED],
        WITNESS,
        [(f"<{p.name}>", _SORTS[p.kind], numbers[horn.renamed.get(p, p)]) for p in fed],
        [(numbers[predicate], *terms) for predicate, terms in horn.facts],
        [(NO_PREDICATE, f"<{SAME.name}>"), *((numbers[p], f"<{p.name}>") for p in shown_predicates(program.notes))],
        Literals(*users[None]),
        [(numbers[stored(test)], test.name, Literals(*literals)) for test, literals in users.items() if test],
        [(numbers[stored(test)], test.name) for test in sorted(comparisons)],
    )
    return job, horn


def emit_sql(program: Program, file_name: str) -> str:
    job, _ = make_job(program, Numbering())
    compares = any(job.joined) or job.tests or job.comparisons
    usage = [
        "SQL has no loop, so this is a Python driver. It needs the duckdb package"
        + (", and owl2dl for the data values that these rules compare." if compares else " and nothing else."),
        f"  python {quote(file_name)} data.nt > entailed.nt",
        f"  python {quote(file_name)} --database my.duckdb --table triple",
        "The table has the columns s, p and o, with terms as canonical N-Triples writes them. The new triples go to "
        "the table `entailed`. From Python, import this file and call materialise(connection).",
    ]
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
    """A Python expression, with a line for each item of a long list."""
    if len(text := repr(value)) <= 100:
        return text
    inner = indent + "    "
    if isinstance(value, list):
        return "[\n" + "".join(f"{inner}{_layout(item, inner)},\n" for item in value) + f"{indent}]"
    if isinstance(value, tuple) and hasattr(value, "_asdict"):
        fields = "".join(f"{inner}{name}={_layout(item, inner)},\n" for name, item in value._asdict().items())
        return f"{type(value).__name__}(\n{fields}{indent})"
    return text
