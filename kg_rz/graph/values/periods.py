"""When statements hold. Values whose periods do not overlap are no rivals.

A period starts with `valid_from` and ends where `valid_to` starts, so 2010 to 2015 does not overlap
2015 to 2020. If both are the same, it is the whole of that year, month or day.
"""

from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from kg_rz.common.wording import counted, some
from kg_rz.graph import cells, columns
from kg_rz.graph.columns import Column
from kg_rz.graph.statements import PERIOD
from kg_rz.graph.values import dates, markers
from kg_rz.graph.values.eras import Era
from kg_rz.graph.values.text import text_key

_OPEN = frozenset({"present", "now", "today", "current", "ongoing", "open", "incumbent"})


def spans(statements: pd.DataFrame, note: Callable[[str], None]) -> tuple[Column, Column]:
    """The start and the end of each statement's period, in days. An open end is infinite."""
    start, end = np.full(len(statements), -np.inf), np.full(len(statements), np.inf)
    dated = statements[list(PERIOD)].notna().any(axis="columns").to_numpy()
    if not dated.any():
        return start, end
    given = columns.of_frame(statements.loc[dated, list(PERIOD)])
    pairs = list(zip(*(cells.each(given, name, _text, "beliefs") for name in PERIOD), strict=True))
    known = _known({text for pair in pairs for text in pair if text})
    labels: dict[str, float] = {}

    def span(first: str | None, last: str | None) -> tuple[float, float]:
        begins, ends = known.get(first or ""), known.get(last or "")
        if first and first == last and not begins:
            # A label like `Q1 2020` overlaps only itself. No date is so long ago.
            at = labels.setdefault(text_key(first), -1e14 - len(labels))
            return at, at + 1
        if begins and ends and ends[0] <= begins[0]:
            return min(begins[0], ends[0]), max(begins[1], ends[1])
        return begins[0] if begins else -np.inf, ends[0] if ends else np.inf

    found = {pair: span(*pair) for pair in sorted(set(pairs), key=repr)}
    start[dated], end[dated] = np.array([found[pair] for pair in pairs]).T
    if unread := sorted({text for pair in found for text in pair if text and text not in known}):
        note(
            f"Cannot place {counted(len(unread), 'date')} of periods in time: {some(unread)}. As a "
            "start or an end, such a date counts as open, and as a whole period it overlaps only "
            "itself. Write it like 2020-04-03."
        )
    return start, end


def clusters(item: Column, start: Column, end: Column) -> Column:
    """A number for each statement, shared by those of an item that a chain of overlaps joins."""
    if np.isinf(start).all() and np.isinf(end).all():
        return item
    table = pd.DataFrame({"item": item, "start": start, "end": end}).sort_values(["item", "start"])
    reached = table.groupby("item")["end"].cummax().groupby(table["item"]).shift()
    return (~(table["start"] < reached)).cumsum().sort_index().to_numpy()


def _text(value: Any) -> str | None:
    text = None if isinstance(value, list | dict) else cells.text(value)
    return None if not text or text.lower() in _OPEN or markers.may_be_marker(text) else text


def _known(texts: set[str]) -> dict[str, tuple[float, float]]:
    """The span of each text that is a date. `03/04/2020` follows the order that the others show."""
    parsed = {text: found for text in texts if (found := dates.parse(text))}
    shown = Counter(found.shows for found in parsed.values() if found.shows)
    order = next(iter(shown)) if len(shown) == 1 else ""
    meanings = {t: f.options.get(order) if f.options else f.meaning for t, f in parsed.items()}
    found_spans = {t: m.span() for t, m in meanings.items() if isinstance(m, dates.Moment | Era)}
    return {text: span for text, span in found_spans.items() if span}
