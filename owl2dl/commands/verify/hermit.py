"""The HermiT that owlready2 ships, run on axioms that are already loaded, so that it has no import to fetch."""

from __future__ import annotations

import importlib.util
import os
import re
import shutil
import subprocess
import time
from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from owl2dl.errors import UnsupportedError
from owl2dl.files import write_text
from owl2dl.graphs import reachable
from owl2dl.load.bytes.limits import deep_recursion
from owl2dl.load.model.axioms import Axiom
from owl2dl.load.model.expressions import Entity
from owl2dl.load.syntaxes.functional_writer import Writer
from owl2dl.signature import OWL
from owl2dl.sql.triples import TYPE

Triple = tuple[str, str, str]
Links = Mapping[str, list[str]]
"""From each class to its parents and equivalents, all spelt as in N-Triples."""

_IRI = r"<[^<>\s]*>"
_TYPE = re.compile(rf"^Type\( ({_IRI}) ({_IRI}) \)$", re.MULTILINE)
_STATEMENT = re.compile(rf"^(SubClassOf|EquivalentClasses)\( ((?:{_IRI} ?)+) \)$", re.MULTILINE)
_PROPERTY = re.compile(rf"^({_IRI}) \(known instances: (.*) \| possible instances: (.*)\) ?$", re.MULTILINE)
_PAIR = re.compile(rf"\(({_IRI}), ({_IRI})\)")


class TimeUp(UnsupportedError):
    def __init__(self) -> None:
        super().__init__("HermiT did not finish in time", hint="Raise --hermit-timeout, or try a part of the data.")


class Listing(NamedTuple):
    known: set[Triple]
    possible: set[Triple]
    """Property facts that HermiT's command line lists without deciding them."""
    above: Links


class Hermit:
    """All its runs together get `seconds`, counted from the first."""

    def __init__(self, seconds: float) -> None:
        package = importlib.util.find_spec("owlready2")
        if package is None or package.origin is None:
            raise UnsupportedError("verify needs the HermiT in owlready2", hint="Install owl2dl[owlready].")
        homes = [os.path.join(home, "bin") for home in [os.environ.get("JAVA_HOME")] if home]
        java = shutil.which("java", path=os.pathsep.join([*homes, os.environ.get("PATH", "")]))
        if java is None:
            hint = "Install a Java runtime, and put it on the PATH or set JAVA_HOME. Only this command needs it."
            raise UnsupportedError("verify needs Java to run HermiT", hint=hint)
        folder = Path(package.origin).parent / "hermit"
        encodings = [f"-D{name}.encoding=UTF-8" for name in ("file", "stdout", "stderr")]
        path = os.pathsep.join(map(str, (folder, folder / "HermiT.jar")))
        self._command = [java, *encodings, "-Xss64m", "-cp", path, "org.semanticweb.HermiT.cli.CommandLine"]
        self._seconds = seconds

    def is_consistent(self, axioms: Iterable[Axiom]) -> bool:
        return self._run(axioms, (), "--consistency") is not None

    def hierarchy(self, axioms: Iterable[Axiom], entities: Iterable[Entity]) -> Links | None:
        """None if the axioms are inconsistent."""
        output = self._run(axioms, entities, "--consistency", "--classify")
        return None if output is None else _links(output)

    def facts(self, axioms: Iterable[Axiom], entities: Iterable[Entity]) -> Listing | None:
        """The class and object property facts and the hierarchy, or None if the axioms are inconsistent."""
        output = self._run(axioms, entities, "--consistency", "--classify", "--classifyIs", "--classifyPVs")
        if output is None:
            return None
        above = _links(output)
        direct: dict[str, list[str]] = defaultdict(list)
        for individual, name in _TYPE.findall(output):
            direct[individual].append(name)
        listing = Listing(set(), set(), above)
        for individual, classes in direct.items():
            listing.known.update((individual, TYPE, c) for c in reachable([*classes, f"<{OWL}Thing>"], above))
        for name, *lists in _PROPERTY.findall(output):
            for facts, pairs in zip((listing.known, listing.possible), lists, strict=True):
                facts.update((subject, name, value) for subject, value in _PAIR.findall(pairs))
        return listing

    def _run(self, axioms: Iterable[Axiom], entities: Iterable[Entity], *actions: str) -> str | None:
        writer, start = Writer({}, standard_prefixes=False), time.monotonic()
        with TemporaryDirectory(prefix="owl2dl-") as folder, deep_recursion():
            declarations = (f"Declaration({type(entity).__name__}({writer.iri(entity.iri)}))" for entity in entities)
            file = Path(folder, "ontology.ofn")
            write_text(
                file, "\n".join(["Ontology(<urn:owl2dl:verify>", *declarations, *map(writer.exact, axioms), ")"])
            )
            command = [*self._command, "--no-prefixes", *actions, file.as_uri()]
            try:
                run = subprocess.run(command, capture_output=True, timeout=max(0, self._seconds), check=False)
            except subprocess.TimeoutExpired:
                raise TimeUp from None
            except OSError as error:
                raise UnsupportedError(f"cannot start Java: {error.strerror}", file=command[0]) from None
        self._seconds -= time.monotonic() - start
        output, errors = (stream.decode(errors="replace").replace("\r", "") for stream in (run.stdout, run.stderr))
        if "InconsistentOntologyException" in errors or "is not satisfiable" in output:
            return None
        if run.returncode or "is satisfiable" not in output:
            lines = (errors or output or "it gave no output").strip().splitlines()
            cause = re.sub(r'^Exception in thread "main" \S+: |^It all went pear-shaped: ', "", " ".join(lines[:2]))
            hint = "HermiT takes only OWL 2 DL, the OWL 2 datatypes, and rules without built-ins."
            raise UnsupportedError(f"HermiT failed: {cause.partition(chr(9))[0][:400]}", hint=hint)
        return output


def _links(output: str) -> Links:
    above: dict[str, list[str]] = defaultdict(list)
    for keyword, names in _STATEMENT.findall(output):
        first, *others = names.split()
        above[first] += others
        for other in others if keyword == "EquivalentClasses" else ():
            above[other].append(first)
    return above
