"""What set off the check of a datalog program: the report's entry, and the lines that a user reads."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from owl2dl.commands.clashes import Words
from owl2dl.ddlog.program import Program
from owl2dl.phrases import shortened

if TYPE_CHECKING:
    from owl2dl.run.horn.dataset import Dataset

MOST_INDIVIDUALS = 1_000
"""Of each cause, in the report."""
_CAUSES_SHOWN = 5
_INDIVIDUALS_SHOWN = 3
_LONGEST_AXIOM = 160


def cause_entries(
    because: Iterable[tuple[str, str]], program: Program, dataset: Dataset | None
) -> list[dict[str, Any]]:
    """The report's `unsure_because`, from pairs of an individual and the name of a cause. The commonest is first."""
    individuals = defaultdict(list)
    for individual, name in because:
        individuals[name].append(individual)
    if not individuals or program.check is None:
        return []
    causes = [cause for cause in program.check.causes if cause.name in individuals]
    shown = {cause.name: individuals[cause.name][:_INDIVIDUALS_SHOWN] for cause in causes}
    words = Words(program.notes, dataset, (term for terms in shown.values() for term in terms))
    return [
        {
            "iri": cause.name[1:-1],
            "text": f"the data {cause.text}",
            "axioms": words.axioms(cause.sources),
            "count": len(individuals[cause.name]),
            "individuals": individuals[cause.name][:MOST_INDIVIDUALS],
            "examples": list(map(words.term, shown[cause.name])),
        }
        for cause in sorted(causes, key=lambda cause: -len(individuals[cause.name]))
    ]


def cause_lines(causes: list[Mapping[str, Any]]) -> Iterator[str]:
    if causes:
        yield "The check was set off because:"
    for cause in causes[:_CAUSES_SHOWN]:
        others = cause["count"] - len(cause["examples"])
        yield f"  {cause['text']}: {', '.join(cause['examples'])}{f' and {others:,} more' if others else ''}"
        yield from (f"    {shortened(axiom, _LONGEST_AXIOM)}" for axiom in cause["axioms"][:1])
    if len(causes) > _CAUSES_SHOWN:
        yield f"  and {len(causes) - _CAUSES_SHOWN:,} more, which --report lists"
