"""The targets, and the one way in to them."""

from __future__ import annotations

from dataclasses import dataclass

from owl2dl.ddlog.program import Check, Program
from owl2dl.ddlog.program_text import write_program
from owl2dl.emit.comments import Comments
from owl2dl.emit.header import header
from owl2dl.emit.lowering.dialect import Dialect
from owl2dl.emit.lowering.lower import lower
from owl2dl.emit.targets.clingo import Clingo
from owl2dl.emit.targets.nemo import Nemo
from owl2dl.emit.targets.rdfox import RDFox
from owl2dl.emit.targets.souffle import Souffle
from owl2dl.errors import UnsupportedError, UsageError
from owl2dl.notes import Gap

TARGETS = ("souffle", "rdfox", "text", "nemo", "clingo", "sql")
LAYOUTS = ("auto", "rules", "shapes")
_DIALECTS: dict[str, type[Dialect]] = {"souffle": Souffle, "rdfox": RDFox, "nemo": Nemo, "clingo": Clingo}
_ONLY_LAYOUT = {"rdfox": "rules", "text": "rules", "sql": "shapes"}


@dataclass(frozen=True, slots=True)
class Emitted:
    text: str
    gaps: tuple[Gap, ...] = ()
    """What this target leaves out, beyond the program's own gaps."""
    assumptions: tuple[str, ...] = ()
    """What this target assumes, beyond the program's own assumptions."""
    check: Check | None = None
    """The check that the file runs, which also covers the target's gaps."""


def emit(program: Program, target: str, *, layout: str = "auto", file_name: str = "program") -> Emitted:
    """The program in a target's syntax. The header's instructions call the file `file_name`.

    >>> from owl2dl.ddlog.program_text import parse_program
    >>> program = parse_program("Pet(?x) :- Dog(?x).  Pet(?x) :- Cat(?x).")
    >>> [line for line in emit(program, "clingo").text.splitlines() if line.startswith("c_Pet")][:2]
    ['c_Pet(X) :- c_Dog(X).', 'c_Pet(X) :- c_Cat(X).']
    >>> for line in emit(program, "souffle", layout="shapes").text.splitlines():
    ...     if "subclass(" in line:
    ...         print(line)
    .decl subclass(a1: symbol, a2: symbol)
    fact_1(a, x) :- subclass(a, b), fact_1(b, x).
    // subclass(A, B) stands for A(x) :- B(x)
    subclass("c_Pet", "c_Dog").
    subclass("c_Pet", "c_Cat").
    """
    _check_options(target, layout)
    is_datalog = program.is_datalog
    if not is_datalog and target not in ("clingo", "text"):
        feature = "disjunction" if any(len(rule.head) > 1 for rule in program.rules) else "negation"
        cause = f"this program has {feature}, which the {target} target cannot express"
        raise UnsupportedError(cause, hint="Use --target clingo to run it, or --target text to read it.")
    if target == "text":
        usage = ["owl2dl compile and owl2dl materialise take this file in place of an ontology."]
        return Emitted(write_program(program, header(program, usage)), check=program.check)
    if target == "sql":
        from owl2dl.emit.targets.sql import emit_sql

        return Emitted(emit_sql(program, file_name), check=program.check)
    dialect = _DIALECTS[target](program, file_name, is_datalog)
    lowered, blocks, outputs, remarks = lower(dialect, layout)
    text = dialect.file(header(lowered, [*dialect.usage(outputs), *remarks]), blocks, outputs, Comments(lowered))
    given, notes = program.notes, lowered.notes
    return Emitted(text, notes.gaps[len(given.gaps) :], notes.assumptions[len(given.assumptions) :], lowered.check)


def check_target(target: str) -> None:
    if target not in TARGETS:
        raise UsageError(f"there is no target {target!r}", hint=f"Choose from {', '.join(TARGETS)}.")


def _check_options(target: str, layout: str) -> None:
    check_target(target)
    if layout not in LAYOUTS:
        raise UsageError(f"there is no layout {layout!r}", hint=f"Choose from {', '.join(LAYOUTS)}.")
    if layout not in ("auto", _ONLY_LAYOUT.get(target, layout)):
        raise UsageError(f"the {target} target has only the layout {_ONLY_LAYOUT[target]!r}", hint="Leave it to auto.")
