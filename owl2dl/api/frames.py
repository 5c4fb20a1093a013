"""Results as data frames, and as HTML for a notebook."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape
from importlib import import_module
from typing import Any

from owl2dl.errors import UsageError

ROWS_SHOWN = 10
_LONGEST_CELL = 200


def as_frame(table: Any, library: str) -> Any:
    """An Arrow table as a data frame of pandas or polars, which are optional."""
    try:
        module = import_module(library)
    except ImportError:
        raise UsageError(f"{library} is not installed", hint=f"Run `pip install {library}`.") from None
    return table.to_pandas() if library == "pandas" else module.from_arrow(table)


def html_table(caption: str, columns: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        shortened = (cell if len(cell) <= _LONGEST_CELL else cell[:_LONGEST_CELL] + "…" for cell in cells)
        return (
            "<tr>" + "".join(f'<{tag} style="text-align:left">{escape(cell)}</{tag}>' for cell in shortened) + "</tr>"
        )

    body = "".join(line("td", row) for row in rows)
    # The class keeps a notebook from reading dollar signs as mathematics.
    table = f"<table><thead>{line('th', columns)}</thead><tbody>{body}</tbody></table>"
    return f'<div class="tex2jax_ignore mathjax_ignore"><p>{escape(caption)}</p>{table}</div>'
