"""Spark gives DuckDB's facts, on a real cluster: a master, a worker and two executors, all on loopback."""

import importlib.util
import os
import socket
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import pytest

from owl2dl.ddlog.program_text import parse_program
from owl2dl.errors import InputError, OutputError
from owl2dl.run.spark.engine import materialise_on_spark
from tests.run.programs import program, run, triples, write_data
from tests.support import needs_java

pytestmark = [needs_java, pytest.mark.skipif(not importlib.util.find_spec("pyspark"), reason="needs pyspark")]
INTEGER = "^^<http://www.w3.org/2001/XMLSchema#integer>"
CHECK = parse_program("""PREFIX : <urn:>  @signature.
    @stratum.  $open(?x) :- C(?x), not A(?x).  $shut(?x) :- C(?x), not B(?x).
    @stratum.  $unsure(A) :- $open(?x).  $unsure(B) :- $shut(?x).  $unsure_because(?x, cause) :- $open(?x).""").check
QUICK_START = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"


@pytest.fixture(scope="module")
def spark(tmp_path_factory):
    from pyspark.sql import SparkSession

    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    url, folder = f"spark://127.0.0.1:{port}", tmp_path_factory.mktemp("cluster")
    home = Path(importlib.util.find_spec("pyspark").origin).parent
    daemons = [
        ["master.Master", "--port", str(port)],
        ["worker.Worker", "--cores", "2", "--memory", "2g", "--work-dir", str(folder), url],
    ]
    with pytest.MonkeyPatch.context() as patch, (folder / "log").open("w") as log:
        for name, value in {"SPARK_LOCAL_IP": "127.0.0.1", "PYSPARK_PYTHON": sys.executable}.items():
            patch.setenv(name, value)
        options = f"{QUICK_START} -Dspark.master.rest.enabled=false"
        environment = {**os.environ, "SPARK_HOME": str(home), "SPARK_DAEMON_JAVA_OPTS": options}
        processes = []
        try:
            for name, *arguments in daemons:
                command = [home / "bin/spark-class", f"org.apache.spark.deploy.{name}", "--host", "127.0.0.1"]
                command += ["--webui-port", "0", *arguments]
                processes.append(subprocess.Popen(command, env=environment, stdout=log, stderr=log))
                wait_for(lambda: is_open(port))
            settings = {
                "spark.driver.host": "127.0.0.1",
                "spark.executor.cores": "1",
                "spark.ui.enabled": "false",
                "spark.sql.shuffle.partitions": "2",
                "spark.sql.codegen.wholeStage": "false",
                "spark.sql.warehouse.dir": str(folder),
                "spark.driver.extraJavaOptions": QUICK_START,
                "spark.executor.extraJavaOptions": QUICK_START,
            }
            with SparkSession.builder.master(url).config(map=settings).getOrCreate() as session:
                # The driver counts as one.
                wait_for(lambda: len(session.sparkContext._jsc.sc().statusTracker().getExecutorInfos()) == 3)
                yield session
        finally:
            for process in reversed(processes):
                process.terminate()
                process.wait()


def is_open(port):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


def wait_for(condition):
    deadline = time.monotonic() + 180
    while not condition():
        assert time.monotonic() < deadline, "the cluster did not start"
        time.sleep(0.2)


def test_a_cluster_gives_the_same_facts(spark, tmp_path):
    rules = program("same(x,y) :- V(x,v) V(y,v); B(y) :- A(x) R(x,y); C(x) :- B(x)")
    data = triples(f'A(a) R(a,b) V(b,"07"{INTEGER}) V(c,"7"{INTEGER})')
    _, expected = run(tmp_path, rules, data)
    rules = replace(rules, check=CHECK)
    spark.createDataFrame(sorted(data)[:2], ["s", "p", "o"]).write.parquet(str(tmp_path / "half.parquet"))
    half = write_data(tmp_path, sorted(data)[2:])
    half.write_text("# A comment.\n" + half.read_text().replace(" .", "\t."))

    result = materialise_on_spark(rules, [half, tmp_path / "half.parquet"], tmp_path / "out", spark.sparkContext.master)

    lines = [line for part in (tmp_path / "out").glob("part-*") for line in part.read_text().splitlines()]
    assert sorted(lines) == sorted(f"{' '.join(triple)} ." for triple in expected)
    assert triples("C(c) same(b,c)") <= set(expected)
    assert (result.consistent, result.stated, result.entailed) == (True, 4, len(expected) - 4)
    assert result.unsure == ("<urn:A>",)
    assert result.because == (("<urn:b>", "<urn:cause>"), ("<urn:c>", "<urn:cause>"))


def test_bad_files_are_refused(spark, tmp_path):
    (tmp_path / "data.ttl").write_text("@prefix : <urn:> .\n")
    with pytest.raises(InputError, match="not N-Triples: @prefix"):
        materialise_on_spark(program("A(a)"), [tmp_path / "data.ttl"], tmp_path / "out", spark.sparkContext.master)
    with pytest.raises(OutputError, match="exists already"):
        materialise_on_spark(program("A(a)"), [], tmp_path, spark.sparkContext.master)
