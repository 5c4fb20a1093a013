"""Triples into and out of Spark, as N-Triples or as Parquet with the columns s, p and o."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from owl2dl.errors import InputError, OutputError, UsageError
from owl2dl.run.horn.dataset import CANONICAL_IRI
from owl2dl.signature import XSD

FORMATS = ("ntriples", "parquet")

_IRI = CANONICAL_IRI
_NODE = rf"(?:{_IRI}|_:[A-Za-z0-9]+)"
_LITERAL = rf'"(?:[^\x00-\x1f\x7f"\\]++|\\["\\nrt])*+"(?:@[a-z]+(?:-[a-z0-9]+)*|\^\^(?!<{XSD}string>){_IRI})?'
_CANONICAL_LINE = rf"^{_NODE} {_IRI} (?:{_NODE}|{_LITERAL}) \.\z"
_FAULT = "!"


def _is_local(path: Path | str) -> bool:
    return not re.match(r"\w+:/", str(path))


def _location(path: Path | str) -> str:
    return str(Path(path).absolute()) if _is_local(path) else str(path)


def read_triples(spark: Any, data: Sequence[Path | str], cut: Callable[[Any], Any]) -> Any:
    from pyspark.sql import functions as f

    triples = spark.range(0).selectExpr("'' AS s", "'' AS p", "'' AS o")
    for number, path in enumerate(data):
        if _is_local(path) and not Path(path).exists():
            raise InputError("no such file", file=path, hint="Check the path.")
        is_folder_of_parquet = _is_local(path) and any(Path(path).glob("*.parquet"))
        if is_folder_of_parquet or str(path).rstrip("/").endswith(".parquet"):
            lines = spark.read.parquet(_location(path)).select(
                f.concat_ws(" ", "s", "p", "o", f.lit(".")).alias("value")
            )
        else:
            lines = spark.read.text(_location(path))
        # Only lines in another spelling go through Python.
        is_canonical = f.col("value").rlike(_CANONICAL_LINE)
        respelt = cut(
            lines.where(~is_canonical).select(f.udf(_respell, "string", useArrow=False)("value").alias("value"))
        )
        for (fault,) in respelt.where(f.col("value").startswith(_FAULT)).limit(1).collect():
            hint = "Spark reads N-Triples, plain or with gzip or bzip2, and Parquet."
            raise InputError(f"not N-Triples: {fault[1:]}", file=path, hint=hint)
        words = f.split("value", " ", 3)
        terms = {"s": words[0], "p": words[1], "o": f.left(words[2], f.length(words[2]) - 2)}
        scoped = [f.regexp_replace(term, "^_:", f"_:d{number}n").alias(name) for name, term in terms.items()]
        triples = triples.union(lines.where(is_canonical).union(respelt.where("value <> ''")).select(*scoped))
    return cut(triples.distinct())


def _respell(line: str) -> str:
    import pyoxigraph

    try:
        quads = list(pyoxigraph.parse(line, pyoxigraph.RdfFormat.N_QUADS))
    except SyntaxError:
        return _FAULT + line[:120]
    return f"{quads[0].triple} ." if quads else ""


def check_output(output: Path | str, format: str) -> None:
    if format not in FORMATS:
        raise UsageError(f"Spark cannot write {format}", hint="Choose ntriples or parquet.")
    if _is_local(output) and Path(output).exists():
        raise OutputError("this exists already", file=output, hint="Spark writes a new folder, and replaces nothing.")


def write_triples(triples: Any, output: Path | str, format: str) -> None:
    """Spark adds the file _SUCCESS once the folder is whole."""
    if format == "parquet":
        triples.write.parquet(_location(output))
    else:
        triples.selectExpr("concat_ws(' ', s, p, o, '.')").write.text(_location(output))
