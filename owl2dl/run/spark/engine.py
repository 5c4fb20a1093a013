"""The datalog engine on Apache Spark. Facts stay on the executors; the driver sees counts and the vocabulary."""

from __future__ import annotations

import os
import shutil
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from owl2dl.ddlog.guarantee import Guarantee, guarantee_of
from owl2dl.ddlog.program import Program, Rule
from owl2dl.errors import UnsupportedError, UsageError
from owl2dl.rewrite.check.static import doubted
from owl2dl.run.horn.dataset import Name
from owl2dl.run.materialise import data_gaps
from owl2dl.run.result import MOST_STATED_IN_A_CLASH, Clash, worth_showing
from owl2dl.run.spark.storage import check_output, read_triples, write_triples
from owl2dl.signature import DISTINCT, NOTHING, Kind
from owl2dl.skolem.clauses import Atom
from owl2dl.sql.job import run_job
from owl2dl.sql.make_job import make_job
from owl2dl.sql.plan import Numbering, stored

_MOST_APPENDS = 8
_ROWS_IN_A_PARTITION = 100_000
_MOST_REASONS = 1000
_LOOPBACK = "127.0.0.1"


@dataclass(frozen=True, slots=True)
class SparkRun:
    guarantee: Guarantee
    consistent: bool | None
    clash: Clash | None
    stated: int
    entailed: int
    unsure: tuple[str, ...] | None = None
    """The terms that the check lists, if the program has one and there is no clash."""
    because: tuple[tuple[str, str], ...] = ()
    """Some individuals that set the check off, each with the name of a cause."""


def materialise_on_spark(
    program: Program,
    data: Sequence[Path | str],
    output: Path | str,
    master: str,
    *,
    format: str = "ntriples",
    new_only: bool = False,
    settings: Mapping[str, str] | None = None,
    progress: Callable[[str], None] = lambda _: None,
) -> SparkRun:
    """Write a folder of N-Triples or Parquet files, unless the data is inconsistent.

    Paths are those that the cluster sees. An input whose name ends in .parquet has the columns s, p and o.
    """
    if not program.is_datalog:
        raise UnsupportedError("Spark runs only datalog", hint="Use --engine duckdb.")
    check_output(output, format)
    numbers = Numbering()
    job, horn = make_job(program, numbers)
    with session(master, settings or {}) as spark:
        tables = _SparkTables(spark)
        progress("reading")
        tables.keep("triple", read_triples(spark, data, tables.cut))
        queries, clash, used = run_job(job, tables, progress)
        gaps = data_gaps(program, [Name(0, name, sort) for name, sort in used if name[0] == "<"])
        guarantee = guarantee_of(replace(program, notes=program.notes.with_gaps(*gaps)))
        stated = spark.table("triple").count()
        if clash is not None:
            return SparkRun(
                guarantee, False, _describe(horn.clashes[numbers.predicates[clash]], numbers, tables), stated, 0
            )
        progress("writing")
        new = tables.cut(spark.sql(queries["entailed"]))
        write_triples(new if new_only else new.unionByName(spark.table("triple")), output, format)
        run = SparkRun(guarantee, guarantee.finds_every_clash or None, None, stated, new.count())
        if "unsure" not in queries:
            return run
        unsure = {name for (name,) in tables.rows(queries["unsure"])}
        if gaps:
            with_gaps = replace(program, notes=program.notes.with_gaps(*gaps))
            unsure.update(f"<{predicate.name}>" for predicate in doubted(with_gaps))
        because = tables.rows(f"{queries['unsure_because']} ORDER BY cause, individual LIMIT {_MOST_REASONS}")
        consistent = f"<{NOTHING.name}>" not in unsure or None
        return replace(run, consistent=consistent, unsure=tuple(sorted(unsure)), because=tuple(because))


@contextmanager
def session(master: str, settings: Mapping[str, str]) -> Iterator[Any]:
    """A session that is already running is used as it is, and left running."""
    try:
        from py4j.protocol import Py4JError
        from pyspark.errors import PySparkException
        from pyspark.sql import SparkSession
    except ImportError:
        raise UnsupportedError("the Spark engine needs pyspark", hint="Install owl2dl[spark].") from None
    if not shutil.which("java") and "JAVA_HOME" not in os.environ:
        raise UnsupportedError("the Spark engine needs Java", hint="Install Java 17 or later, or use --engine duckdb.")
    running = SparkSession.getActiveSession()
    defaults = {"spark.ui.showConsoleProgress": "false", "spark.log.level": "ERROR"}
    if master.startswith(("local", f"spark://{_LOOPBACK}:", "spark://localhost:")) and not running:
        os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
        os.environ.setdefault("SPARK_LOCAL_IP", _LOOPBACK)
        defaults |= {"spark.driver.host": _LOOPBACK, "spark.ui.enabled": "false", "spark.sql.shuffle.partitions": "4"}
    spark = None
    try:
        builder = SparkSession.builder.master(master).appName("owl2dl")
        spark = running or builder.config(map={**defaults, **settings}).getOrCreate()
        own = spark.newSession()
        own.conf.set("spark.sql.optimizer.canChangeCachedPlanOutputPartitioning", "true")
        own.conf.set("spark.sql.constraintPropagation.enabled", "false")
        yield own
    except (Py4JError, PySparkException) as error:
        cause = " ".join(str(error).splitlines()[:2])[:300]
        raise UsageError(
            f"Spark failed: {cause}", hint="Check --master, and that each node can reach the files."
        ) from None
    finally:
        if spark and not running:
            spark.stop()


class _SparkTables:
    def __init__(self, spark: Any) -> None:
        self._spark = spark
        self._frames: dict[str, Any] = {}
        self._appends: dict[str, int] = {}

    def cut(self, frame: Any) -> Any:
        """The rows without their lineage, which would otherwise grow with each round.

        A checkpoint inherits its plan's estimate of size, and those multiply. Caching first puts the true size there.
        """
        size = frame.persist().count()
        cut = frame.coalesce(1 + size // _ROWS_IN_A_PARTITION).localCheckpoint(eager=True) if size else None
        frame.unpersist()
        if cut is None:
            # The optimiser drops every join with a table that it knows to be empty.
            nulls = [f"CAST(NULL AS {kind}) AS {name}" for name, kind in frame.dtypes]
            return self._spark.range(0).selectExpr(*nulls).limit(0)
        return cut

    def keep(self, name: str, frame: Any) -> None:
        frame.createOrReplaceTempView(name)
        self._frames[name] = frame

    def define(self, name: str, select: str) -> None:
        self.keep(name, self.cut(self._spark.sql(select)))

    def append(self, name: str, table: str) -> None:
        frame = self._frames[name].union(self._frames[table])
        self._appends[name] = self._appends.get(name, 0) + 1
        self.keep(name, frame if self._appends[name] % _MOST_APPENDS else self.cut(frame))

    def rows(self, select: str) -> list[Any]:
        return [tuple(row) for row in self._spark.sql(select).collect()]

    def numbers(self, name: str, columns: Sequence[str], rows: Sequence[Sequence[int]]) -> None:
        self.texts(name, columns, rows, columns)

    def texts(
        self, name: str, columns: Sequence[str], rows: Sequence[Sequence[Any]], numeric: Sequence[str] = ("p", "sort")
    ) -> None:
        from pyspark.sql.functions import col, explode, lit, split

        text = "\n".join("\0".join(map(str, row)) for row in rows)
        lines = self._spark.range(1, numPartitions=1).select(explode(split(lit(text), "\n")).alias("line"))
        cells = split(col("line"), "\0")
        typed = [cells[i].cast("int" if c in numeric else "string").alias(c) for i, c in enumerate(columns)]
        self.keep(name, lines.where("line <> ''" if rows else "FALSE").select(*typed))

    def compute(self, name: str, select: str, function: Callable[..., str]) -> None:
        from pyspark.sql.functions import udf

        frame = self._spark.sql(select)
        self.keep(name, self.cut(frame.withColumn("result", udf(function, "string", useArrow=False)(*frame.columns))))


def _describe(rule: Rule, numbers: Numbering, tables: _SparkTables) -> Clash:
    """One instance of the violated rule, and a few stated triples about its terms."""
    places: dict[str, str] = {}
    sources, conditions = [], []
    for i, (predicate, terms) in enumerate(atom for atom in rule.body if atom.predicate != DISTINCT):
        sources.append(f"fact{len(terms)} b{i}")
        conditions.append(f"b{i}.p = {numbers[stored(predicate) if predicate.kind is Kind.TEST else predicate]}")
        conditions += [f"b{i}.a{j} = {places.setdefault(term, f'b{i}.a{j}')}" for j, term in enumerate(terms)]
    conditions += [f"{places[a.terms[0]]} <> {places[a.terms[1]]}" for a in rule.body if a.predicate == DISTINCT]
    select = f"SELECT {', '.join([*places.values(), '0'])} FROM {', '.join(sources)} WHERE {' AND '.join(conditions)}"
    values = dict(zip(places, tables.rows(f"{select} LIMIT 1")[0], strict=False))
    facts: list[Atom] = [atom.substitute(values) for atom in rule.body if atom.predicate.kind is not Kind.TEST]
    tables.texts("involved", ["term"], [(term,) for term in values.values()])
    names = "(SELECT term FROM involved UNION SELECT a FROM same JOIN involved ON b = term) i"
    stated = f"SELECT s, p, o FROM triple SEMI JOIN {names} ON s = term ORDER BY s, p, o LIMIT {MOST_STATED_IN_A_CLASH}"
    return Clash(rule.sources, worth_showing(facts), tuple(tables.rows(stated)))
