"""How what a model proposed, and what was remembered or recalled, looks to a person."""

from typing import Any

import pandas as pd

from kg_rz.cli.terminal import print_table, say
from kg_rz.cli.views import lists
from kg_rz.common.jsonable import is_missing
from kg_rz.common.wording import counted


def links(rows: pd.DataFrame, most: int | None) -> None:
    verbs = {"support": "supports", "contradiction": "contradicts"}
    lines = [
        [
            lists.name_of({"id": row["source"], "text": row["source_text"]}),
            verbs[row["type"]],
            lists.name_of({"id": row["target"], "text": row["target_text"]}),
            row["reason"],
            row["score"],
        ]
        for row in rows[:most].to_dict("records")
    ]
    print_table(["belief", "", "other", "reason", "score"], lines)
    if len(rows) > len(lines):
        say(f"And {counted(len(rows) - len(lines), 'more link')}; --limit 0 prints all.")


def cards(rows: pd.DataFrame) -> None:
    if rows.empty:
        say("Nothing is known about that.")
    for row in rows.to_dict("records"):
        say(_line(row))
        for rival in row["rivals"]:
            say(f"  conflicts with {_line(rival)}")
        for other in row.get("other_values", ()):
            say(f"  stands beside {_line(other)}")


def _line(card: dict[Any, Any]) -> str:
    by = f", from {lists.few(card['sources'])}" if card["sources"] else ""
    when = "" if is_missing(card["time"]) else f", {card['time'][:10]}"
    return f"{lists.name_of(card)}: {card['status']}{by}{when}"
