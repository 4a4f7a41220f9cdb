"""How the report of a change, and the history, look to a person."""

from typing import TYPE_CHECKING, Any

import pandas as pd

from kg_rz.cli.terminal import print_json, print_table, say, shortened
from kg_rz.cli.views import lists, memories
from kg_rz.common.jsonable import is_missing
from kg_rz.common.wording import called, counted, some

if TYPE_CHECKING:
    from kg_rz.workflows.change.report import Change

_SHIFTS, _NAMED = 10, 8


def report(made: "Change", limit: int | None, as_json: bool, indent: int | None = 2) -> None:
    if as_json:
        print_json(made.to_json(limit or None), indent)
    else:
        change(made, limit)


def with_sources(made: "Change", limit: int | None, as_json: bool) -> None:
    """Print the sources as they are after the change, and then the change's report."""
    learnt = made.result.sources
    if as_json:
        print_json(made.to_json(limit or None) | {"sources": learnt[: limit or None]})
    else:
        lists.page(lambda most: learnt[:most], lists.sources, limit)
        say()
        change(made, limit)


def change(made: "Change", limit: int | None) -> None:
    if made.revision is None:
        say(f"Nothing changes: {made.summary}.")
        if len(made.remembered):
            memories.cards(made.remembered)
        return
    title = "Dry run" if made.dry_run else f"Revision {made.revision}"
    edits = lists.edits(made.edits)
    say(f"{title}: {made.summary}{f' ({edits})' if edits else ''}.", bold=True)
    most = _SHIFTS if limit is None else limit or None
    if len(made.remembered):
        memories.cards(made.remembered[:most])
    elif len(made.links):
        memories.links(made.links, most)
    else:
        _shifts(made.shifts, most)
    texts = dict(zip(made.shifts["id"], made.shifts["text"], strict=True))
    told = set(made.remembered["id"])
    for title, turned in (("Now accepted", made.accepted), ("No longer accepted", made.dropped)):
        if ids := [name for name in turned if name not in told]:
            say(f"{title}: {some(ids, _NAMED, lambda name: called(name, texts[name]))}.")
    if told or len(made.links):
        return
    if made.settled:
        say(f"This settles {counted(made.settled, 'other item')}.")
    events = made.zones[:most].to_dict("records")
    for event in events:
        say(_event(event))
    if len(made.zones) > len(events):
        say(f"And {counted(len(made.zones) - len(events), 'more zone')}; --limit 0 prints all.")
    if made.stability is not None:
        same = "The zones have the same members. " if made.zones.empty else ""
        say(f"{same}The atlas's stability is {made.stability:.3f}.")


def history(rows: pd.DataFrame) -> None:
    lines = []
    for row in rows.to_dict("records"):
        fates = (
            f"{f} by {row[f'{f}_by']}"
            for f in ("undone", "overwritten")
            if not is_missing(row[f"{f}_by"])
        )
        line = {
            "revision": row["revision"],
            "when": f"{row['at'].to_pydatetime().astimezone():%Y-%m-%d %H:%M}",
            "change": row["summary"],
            "before": row.get("confidence_before"),
            "after": row.get("confidence"),
            "status": _turn(row) if "status" in row else None,
            "": next(fates, None),
        }
        lines.append(line)
    lists.table(pd.DataFrame(lines).dropna(axis="columns", how="all"), "No changes.")


def _shifts(rows: pd.DataFrame, most: int | None) -> None:
    if rows.empty:
        say("No confidence moves.")
        return
    shown = rows[:most]
    has_text = bool((shown["text"].notna() & (shown["text"] != shown["id"])).any())
    lines = [
        [
            row["id"],
            *[None if is_missing(row["text"]) else shortened(row["text"])] * has_text,
            row["confidence_before"],
            row["confidence"],
            row["shift"],
            _turn(row),
        ]
        for row in shown.to_dict("records")
    ]
    print_table(["id", *["text"] * has_text, "before", "after", "shift", "status"], lines)
    if len(rows) > len(shown):
        say(f"And {counted(len(rows) - len(shown), 'smaller shift')}; --limit 0 prints all.")


def _turn(row: dict[Any, Any]) -> str | None:
    before, after = (None if is_missing(row[k]) else row[k] for k in ("status_before", "status"))
    return after if before == after else f"{before or 'new'} -> {after or 'retracted'}"


def _event(row: dict[Any, Any]) -> str:
    zone, others = row["zone"], ", ".join(map(str, row["others"][:_NAMED]))
    others += f" and {len(row['others']) - _NAMED:,} more" * (len(row["others"]) > _NAMED)
    match row["event"]:
        case "appeared":
            return f"Zone {zone} appears, with {counted(row['size'], 'belief')}."
        case "ended":
            return f"Zone {zone} ends; it had {counted(row['size_before'], 'belief')}."
        case "split":
            return f"Zone {zone} splits into the zones {others}."
        case "merged":
            return f"The zones {others} merge into zone {zone}."
    moves = (
        f"{verb} {row[key]:,}" for verb, key in (("gains", "joined"), ("loses", "left")) if row[key]
    )
    return f"Zone {zone} {' and '.join(moves)}, and has {counted(row['size'], 'belief')}."
