"""Pages as trees of elements, so that no text of the user's can become markup."""

from __future__ import annotations

import base64
import hashlib
import json
from collections.abc import Iterable, Sequence
from importlib.resources import files
from typing import TypeAlias
from xml.etree.ElementTree import Element, tostring

from owl2dl import __version__

Child: TypeAlias = "Element | str | Iterable[Child] | None"
Cell = str | int | float | list[str] | None


def tag(name: str, *children: Child, **attributes: object) -> Element:
    """The name may end in classes.

    >>> tostring(tag("p.note", "a < ", tag("b", "b"), "!", aria_label="x"), encoding="unicode")
    '<p aria-label="x" class="note">a &lt; <b>b</b>!</p>'
    """
    name, *classes = name.split(".")
    element = Element(name, {key.replace("_", "-"): str(value) for key, value in attributes.items()})
    if classes:
        element.set("class", " ".join(classes))
    _append(element, children)
    return element


def _append(element: Element, child: Child) -> None:
    if isinstance(child, Element):
        element.append(child)
    elif isinstance(child, str) and len(element):
        element[-1].tail = (element[-1].tail or "") + child
    elif isinstance(child, str):
        element.text = (element.text or "") + child
    else:
        for one in child or ():
            _append(element, one)


def section(identifier: str, title: str, *children: Child) -> Element:
    return tag("section", tag("h2", title), children, id=identifier)


def tiles(figures: Iterable[tuple[str, str]]) -> Element:
    return tag("div.tiles", (tag("div", tag("strong", figure), tag("span", caption)) for figure, caption in figures))


def legend(entries: Iterable[tuple[str, str]]) -> Element:
    return tag("p.legend", (tag("span", tag(f"i.{style}"), text) for style, text in entries))


def plain_table(headings: Sequence[str], rows: Iterable[Iterable[Child]], style: str = "plain") -> Element:
    head = tag("thead", tag("tr", (tag("th", heading) for heading in headings)))
    body = tag("tbody", (tag("tr", (tag("td", cell) for cell in row)) for row in rows))
    return tag("div.scroll", tag(f"table.{style}", head, body))


def searchable_table(noun: str, columns: Sequence[tuple[str, str]], rows: Iterable[Sequence[Cell]]) -> Element:
    """The page's script shows the rows, a few at a time. Each column has a heading and a style; see tables.js."""
    # Many rows share their lines, so each line is stored once.
    lines: dict[str, int] = {}
    cells = [
        [
            [lines.setdefault(line, len(lines)) for line in cell]
            if isinstance(cell, list) and style == "lines"
            else cell
            for cell, (_, style) in zip(row, columns, strict=True)
        ]
        for row in rows
    ]
    table = {"noun": noun, "columns": columns, "rows": cells, "lines": list(lines)}
    data = json.dumps(table, ensure_ascii=False, separators=(",", ":"))
    script = tag("script", data.replace("<", "\\u003c"), type="application/json")
    return tag("div.searchable", script, tag("noscript", "This table needs JavaScript."))


def page(title: str, subtitle: str, lead: Child, sections: Sequence[Element]) -> str:
    style, script = (files(__package__).joinpath(name).read_text("utf-8") for name in ("style.css", "tables.js"))
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=policy),
        Element("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", f"{title} · owl2dl"),
        tag("style", style),
    )
    links = tag("nav", (tag("a", one[0].text, href=f"#{one.get('id')}") for one in sections))
    header = tag("header", tag("h1", title), tag("p.faint", subtitle), lead)
    main = tag("main", header, links, sections, tag("footer.faint", f"Made by owl2dl {__version__}."))
    document = tag("html", head, tag("body", main, tag("script", script)), lang="en")
    return f"<!doctype html>\n{tostring(document, encoding='unicode', method='html')}\n"
