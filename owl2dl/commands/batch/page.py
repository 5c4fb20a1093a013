"""The overview page of a batch."""

from __future__ import annotations

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from owl2dl.commands.batch.running import Figures, Status
from owl2dl.commands.batch.tables import HEADINGS, evaluation, mean_share, non_horn, share
from owl2dl.commands.pages.markup import Cell, legend, page, plain_table, searchable_table, section, tag, tiles
from owl2dl.phrases import listed

_PLAIN, _UNIQUE = "exact_predicates", "exact_predicates_with_unique_names"
_WIDTH, _HEIGHT, _LEFT, _TOP = 1070, 220, 44, 10
_WIDEST_BAR = 80
_NARROWEST_LABELLED = 9
_LONGEST_NAME = 18
_COLUMNS = (
    ("Ontology", "name"),
    ("Result", "badge"),
    ("Axioms", "number"),
    ("Rules", "number"),
    ("Exact predicates", "share"),
    ("With unique names", "share"),
    ("Seconds", "number"),
    ("In the way", "text"),
)


def overview(title: str, results: Sequence[Figures], flags: Sequence[str]) -> str:
    hard = non_horn(results)
    lead = tiles(
        [
            (f"{len(results):,}", "ontologies"),
            (f"{sum(bool(one.get('exact')) for one in results):,}", "exact throughout"),
            (f"{len(hard):,}", "non-Horn"),
            (mean_share(hard, _PLAIN), "mean share exact"),
            (mean_share(hard, _UNIQUE), "with unique names"),
            (f"{sum(one['status'] != Status.DONE for one in results):,}", "failed or stopped"),
        ]
    )
    about_plot = "The share of each ontology's classes and properties for which the compiled rules miss no fact."
    about_table = (
        "The tests and rewritings of Kaminski, Nenov and Cuenca Grau (2014), each within a small budget of steps, on "
        "the disjunctive program DD(O). The second column leaves out the rules that mention equality."
    )
    key = legend([("plainly", "exact"), ("with-unique-names", "exact with --unique-names")])
    sections = [
        section("plot", "Exact predicates", tag("p.faint", about_plot), _plot(results), key),
        section("ontologies", "Ontologies", searchable_table("ontologies", _COLUMNS, map(_row, results))),
        section(
            "methods", "Methods", tag("p.faint", about_table), plain_table(HEADINGS, evaluation(results), "figures")
        ),
    ]
    return page(title, "Compiled to datalog" + (f", with {listed(flags)}" if flags else ""), lead, sections)


def _row(one: Figures) -> list[Cell]:
    result = one["status"] if one["status"] != Status.DONE else "exact" if one["exact"] else "sound"
    logic = f"{one['logic']}, {'Horn' if one['horn'] else 'non-Horn'}" if "horn" in one else ""
    shares = (share(one, _PLAIN), share(one, _UNIQUE))
    in_the_way = one.get("error") or one.get("reasons", "").replace(" ", ", ")
    return [[one["name"], logic], result, one.get("axioms"), one.get("rules"), *shares, one.get("seconds"), in_the_way]


def _plot(results: Sequence[Figures]) -> Element:
    bars = [(share(one, _PLAIN) or 0, share(one, _UNIQUE), one["name"]) for one in results if _PLAIN in one]
    bars.sort(key=lambda bar: (-bar[0], -(bar[1] or 0), bar[2]))
    pitch = min(_WIDEST_BAR, (_WIDTH - _LEFT) / max(1, len(bars)))
    is_labelled, base = pitch >= _NARROWEST_LABELLED, _TOP + _HEIGHT
    axis, marks = tag("g.axis"), tag("g.bars")
    for percent in range(0, 101, 25):
        y = base - _HEIGHT * percent / 100
        axis.append(tag("line", x1=_LEFT, x2=_WIDTH, y1=y, y2=y))
        axis.append(tag("text", f"{percent}%", x=_LEFT - 8, y=y + 4, text_anchor="end"))
    for position, (plain, unique, name) in enumerate(bars):
        x = round(_LEFT + pitch * (position + 0.1), 1)
        hint = f"{name}: {plain:.0%}" + ("" if unique is None else f", and {unique:.0%} with unique names")
        bar = tag("g", tag("title", hint))
        for style, value in (("with-unique-names", unique or 0), ("plainly", plain)):
            height = round(_HEIGHT * value, 1)
            bar.append(tag(f"rect.{style}", x=x, y=round(base - height, 1), width=round(pitch * 0.8, 1), height=height))
        marks.append(bar)
        if is_labelled:
            short = name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
            place = f"translate({x + pitch * 0.4 + 3:.1f} {base + 8}) rotate(-70)"
            axis.append(tag("text", short, transform=place, text_anchor="end", font_size=round(min(12, pitch), 1)))
    longest = max((len(bar[2]) for bar in bars), default=0) if is_labelled else 0
    height = base + 20 + 6 * min(_LONGEST_NAME, longest)
    return tag("svg", axis, marks, viewBox=f"0 0 {_WIDTH} {height}", role="img", aria_label="Exact predicates")
