"""The HTML with which graphs and results show themselves in a notebook. All text is escaped."""

from collections.abc import Iterable, Mapping
from html import escape
from typing import TYPE_CHECKING, Any

from kg_rz.common.constants import STATUS_COLOURS
from kg_rz.common.jsonable import is_missing

if TYPE_CHECKING:
    import pandas as pd

#: The rows that are shown of each table.
ROWS = 8
_LONGEST_TEXT = 160


def page(title: str, sentences: Iterable[str], tables: Mapping[str, "pd.DataFrame"]) -> str:
    """A title, some sentences, and the first rows of each table that has any."""
    parts = [
        f"<p><strong>{escape(title)}</strong></p>",
        *(f"<p>{escape(sentence)}</p>" for sentence in sentences),
        *(_table(caption, rows) for caption, rows in tables.items() if len(rows)),
    ]
    # These classes keep a notebook from reading `$5 or $6` as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _table(caption: str, rows: "pd.DataFrame") -> str:
    shown = rows[:ROWS].dropna(axis="columns", how="all")
    more = f": the first {ROWS} of {len(rows):,}" if len(rows) > ROWS else ""
    head = "".join(f'<th style="text-align:left">{escape(str(name))}</th>' for name in shown)
    body = "".join(
        f"<tr>{''.join(map(_cell, shown.columns, row))}</tr>"
        for row in shown.astype(object).to_numpy().tolist()
    )
    return (
        '<table style="margin:0 0 1em"><caption style="caption-side:top;text-align:left">'
        f"{escape(caption)}{more}</caption><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    )


def _cell(column: object, value: Any) -> str:
    if is_missing(value):
        return "<td></td>"
    if type(value) is not bool and isinstance(value, int | float):
        return f'<td style="text-align:right">{value:{".3f" * isinstance(value, float)}}</td>'
    text = ", ".join(map(str, value)) if isinstance(value, list) else str(value)
    text = text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 1] + "…"
    colour = STATUS_COLOURS.get(text) if "status" in str(column) else None
    dot = f'<span style="color:{colour}">●</span>&nbsp;' if colour else ""
    return f'<td style="text-align:left">{dot}{escape(text)}</td>'
