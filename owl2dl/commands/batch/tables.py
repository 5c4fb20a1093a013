"""The figures of a batch: a row for each ontology, and the papers' evaluation table."""

from __future__ import annotations

import csv
import io
from collections.abc import Callable, Sequence
from statistics import fmean

from owl2dl.commands.batch.measuring import WITHOUT_EQUALITY
from owl2dl.commands.batch.running import Figures, Status
from owl2dl.commands.check import published

METHODS = {**published.METHODS, "any_published": "Any of these six", "auto": "Rewritten exactly by auto"}
COLUMNS = (
    *("name", "status", "axioms", "predicates", "missing_imports", "logic", "horn", "rl_with_disjunction", "simple"),
    *("dd_computed", "dd_rules", "rules", "exact", "exact_predicates", "exact_predicates_with_unique_names", "reasons"),
    *(f"{key}{variant}" for variant in ("", WITHOUT_EQUALITY) for key in (*METHODS, "datalog_predicates")),
    *("seconds", "error"),
)
HEADINGS = ("", "With equality", "Without equality")


def as_csv(results: Sequence[Figures]) -> str:
    output = io.StringIO()
    csv.writer(output).writerows([COLUMNS, *([_cell(one.get(column)) for column in COLUMNS] for one in results)])
    return output.getvalue()


def _cell(value: object) -> object:
    """An apostrophe keeps a spreadsheet from taking text for a formula.

    >>> _cell("=1+1"), _cell(True), _cell(-1)
    ("'=1+1", 'yes', -1)
    """
    if isinstance(value, bool):
        return "yes" if value else "no"
    is_formula = isinstance(value, str) and (value.lstrip()[:1] in set("=+-@") or value[:1] in set("\t\r\n"))
    return f"'{value}" if is_formula else value


def share(figures: Figures, key: str) -> float | None:
    """Of the ontology's classes and properties; None if it was not measured."""
    if key not in figures:
        return None
    return float(figures[key] / figures["predicates"]) if figures["predicates"] else 1.0


def mean_share(results: Sequence[Figures], key: str) -> str:
    """An ontology that ran into a limit counts as none."""
    return f"{fmean(share(one, key) or 0 for one in results):.0%}" if results else "–"


def non_horn(results: Sequence[Figures]) -> list[Figures]:
    return [one for one in results if one.get("horn") is False]


def evaluation(results: Sequence[Figures]) -> list[tuple[str, str, str]]:
    """As in the papers, the methods count only on non-Horn ontologies whose disjunctive program was computed."""
    hard = non_horn(results)
    computed = [one for one in hard if one.get("dd_computed")]

    def count(among: Sequence[Figures], key: str) -> str:
        return str(sum(bool(one.get(key)) for one in among))

    def both(title: str, key: str, figure: Callable[[Sequence[Figures], str], str]) -> tuple[str, str, str]:
        return title, figure(computed, key), figure(computed, key + WITHOUT_EQUALITY)

    rows = [
        ("Ontologies", str(len(results)), ""),
        ("Failed, or stopped at a limit", str(sum(one["status"] != Status.DONE for one in results)), ""),
        ("Non-Horn, which the rows below count", str(len(hard)), ""),
        ("DD(O) computed", str(len(computed)), ""),
    ]
    if any("markable" in one for one in computed):
        rows += [("RL⊔", count(hard, "rl_with_disjunction"), ""), ("Simple", count(hard, "simple"), "")]
        rows += (both(title, key, count) for key, title in METHODS.items())
        rows.append(both("Datalog predicates, on average", "datalog_predicates", mean_share))
    return [
        *rows,
        ("Exact throughout, from the OWL file", count(hard, "exact"), ""),
        ("Exact predicates, on average", mean_share(hard, "exact_predicates"), ""),
        ("The same, with --unique-names", mean_share(hard, "exact_predicates_with_unique_names"), ""),
    ]


def as_markdown(rows: Sequence[Sequence[str]]) -> str:
    first, *others = (max(map(len, column)) for column in zip(HEADINGS, *rows, strict=True))
    rule = ("-" * first, *("-" * (width - 1) + ":" for width in others))
    lines = ([title.ljust(first), *map(str.rjust, cells, others)] for title, *cells in (HEADINGS, rule, *rows))
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)
