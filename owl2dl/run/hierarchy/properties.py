"""The property hierarchy of a program: R ⊑ S if a fresh edge of R is an edge of S in every model."""

from __future__ import annotations

from owl2dl.budget import Budget
from owl2dl.ddlog.program import Program
from owl2dl.notes import Gap, Reason
from owl2dl.run.choices.missing_rules import UnnamedCheck
from owl2dl.run.hierarchy.questions import FRESH, OTHER, VALUE, Answer, Questions
from owl2dl.run.hierarchy.result import Subsumers
from owl2dl.signature import BUILT_IN, XSD, Kind, Predicate
from owl2dl.skolem.clauses import Atom
from owl2dl.values.literals import canonical

_SAMPLES = (
    '"some text"',
    '"some text"@en',
    *(f'"{text}"^^<{XSD}integer>' for text in ("7", "0", "-7", "2001")),
    *(f'"0.75"^^<{XSD}{datatype}>' for datatype in ("decimal", "double", "float")),
    *(f'"{text}"^^<{XSD}boolean>' for text in ("true", "false")),
    f'"2001-02-03T04:05:06Z"^^<{XSD}dateTime>',
    f'"2001-02-03"^^<{XSD}date>',
    f'"http://example.org/"^^<{XSD}anyURI>',
    *(f'"AAAA"^^<{XSD}{datatype}>' for datatype in ("hexBinary", "base64Binary")),
)
_BY_VALUE = Gap(Reason.DATATYPE, "a data property may be below another for a reason that depends on its values")


def classify_properties(program: Program, unnamed: UnnamedCheck | None, budget: Budget) -> Subsumers:
    """Those of each object and data property, provided that the program's own facts are consistent."""
    found = Subsumers()
    with Questions(program, unnamed, budget) as questions:
        for name in program.notes.signature:
            if name in BUILT_IN or name.kind not in (Kind.OBJECT_PROPERTY, Kind.DATA_PROPERTY):
                continue
            if name.kind is Kind.OBJECT_PROPERTY:
                answer = questions.ask(Atom(name, (FRESH, OTHER)))
                gaps = questions.gaps(answer)
            else:
                answer, gaps = _ask_about_values(name, questions)
            above = tuple(sorted(other.name for other in answer.above)) if answer.is_satisfiable else None
            found.add(name, above, gaps, answer.reads_individuals)
    return found


def _ask_about_values(name: Predicate, questions: Questions) -> tuple[Answer, tuple[Gap, ...]]:
    """A value of which nothing is known gives a lower bound, and each real value an upper bound."""
    answer = questions.ask(Atom(name, (FRESH, VALUE)))
    if not answer.is_satisfiable:
        return answer, questions.gaps(answer)
    upper: set[Predicate] | None = None
    gaps: dict[Gap, None] = {}
    for sample in _SAMPLES:
        trial = questions.ask(Atom(name, (FRESH, canonical(sample))), answer.above)
        if trial.is_satisfiable:
            upper = trial.above if upper is None else upper & trial.above
            gaps.update(dict.fromkeys(questions.gaps(trial)))
            answer.reads_individuals |= trial.reads_individuals
            if upper == answer.above:
                return answer, tuple(gaps)
    return answer, (*gaps, _BY_VALUE)
