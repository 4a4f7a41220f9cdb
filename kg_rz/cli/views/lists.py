"""Prints lists and run summaries for a person, with fewer columns than `--json` gives."""

from collections.abc import Callable, Mapping
from itertools import takewhile
from operator import eq
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

import pandas as pd

from kg_rz.cli import options
from kg_rz.cli.options import PAGE
from kg_rz.cli.terminal import hint, print_json, print_table, say, shortened
from kg_rz.common.constants import (
    DAY_FIRST,
    DECIMAL_COMMA,
    DECIMAL_POINT,
    MONTH_FIRST,
    STATUSES,
    VALUE_TYPES,
)
from kg_rz.common.jsonable import is_missing
from kg_rz.common.wording import counted, quoted, some
from kg_rz.graph.statements import TERMS, short

if TYPE_CHECKING:
    from kg_rz.analysis.result import Result
    from kg_rz.workflows.load import LoadReport

_COMPARED_AS = {name: f"as {name}s" for name in VALUE_TYPES} | {
    "phone": "as phone numbers",
    "country": "as countries",
    "boolean": "as yes or no",
    "text": "as text",
    "exact": "as written",
}
_CONVENTIONS = {
    DAY_FIRST: "day first",
    MONTH_FIRST: "month first",
    DECIMAL_POINT: "decimal point",
    DECIMAL_COMMA: "decimal comma",
}


def page(
    fetch: Callable[[int | None], pd.DataFrame],
    view: Callable[[pd.DataFrame], None],
    limit: int | None,
    as_json: bool = False,
) -> None:
    """Print up to `limit` rows, and say so if there are more."""
    limit = options.rows(limit, as_json)
    rows = fetch(limit and limit + 1)
    (print_json if as_json else view)(rows[:limit])
    if limit and len(rows) > limit:
        hint(f"These are the first {limit:,}. --limit 0 prints all.")


def table(rows: pd.DataFrame, empty: str = "No rows.") -> None:
    """Any rows, as they are."""
    if rows.empty:
        say(empty)
    else:
        print_table(list(rows.columns), rows.astype(object).to_numpy().tolist())


def beliefs(rows: pd.DataFrame) -> None:
    shown = rows[["id", "text", "credibility", "confidence", "status", "zone", "side"]]
    if rows["dispute"].any():
        shown = shown.assign(dispute=rows["dispute"])
    shown = shown.assign(text=shown["text"].map(shortened, na_action="ignore"))
    table(shown.dropna(axis="columns", how="all"), "No beliefs.")


def zones(rows: pd.DataFrame, leaders: Callable[[list[int]], pd.DataFrame]) -> None:
    """Print zones. `leaders` gives the most confident belief on each side of the zones it gets."""
    shown = rows[["id", "size", "score", "mean_confidence", "min_confidence"]]
    shown = shown.set_axis(["zone", "size", "score", "mean", "min"], axis="columns")
    if rows["overlap"].any():
        shown["overlap"] = rows["overlap"]
    if rows["regrown_from"].notna().any():
        shown["rival from"] = rows["regrown_from"]
    if rows["name"].notna().any():
        shown["about"] = rows["name"]
    if len(rows) <= 5 * PAGE and rows["name"].isna().any():
        found = leaders(rows["id"].tolist()).to_dict("records")
        for side, title in enumerate(["led by", "opposed by"]):
            if names := {row["zone"]: name_of(row) for row in found if row["side"] == side}:
                shown[title] = rows["id"].map(names)
    table(shown, "No zones: no two beliefs at or above θ are joined by an edge or an entity.")


def conflicts(rows: pd.DataFrame) -> None:
    if len(rows) and rows["subject"].notna().all() and rows["rule"].notna().all():
        _rival_statements(rows)
        return
    records = rows.to_dict("records")
    columns = [
        [name_of(row, side), row[f"{side}confidence"], row[f"{side}status"]]
        for row in records
        for side in ("", "rival_")
    ]
    if not records:
        say("No conflicts.")
        return
    pairs = [first + second for first, second in zip(columns[::2], columns[1::2], strict=True)]
    print_table(["belief", "conf.", "status", "conflicts with", "conf.", "status"], pairs)


def _rival_statements(rows: pd.DataFrame) -> None:
    """Print pairs of statements: their common start once, then each value with its sources."""
    lines = []
    for row in rows.to_dict("records"):
        words = [str(row[f"{side}text"]).split(" ") for side in ("", "rival_")]
        same = [term for term in TERMS[:2] if row[term] == row[f"rival_{term}"]]
        shared = (
            sum(takewhile(bool, map(eq, *(map(str.casefold, own) for own in words))))
            if "subject" in same
            else 0
        )
        values = [" ".join(short(row[f"{side}object"]).split()) for side in ("", "rival_")]
        # Two values that start alike stay whole.
        shared = min(
            shared, *(len(w) - len(v.split(" ")) for w, v in zip(words, values, strict=True))
        )
        line: list[Any] = [shortened(" ".join(words[0][: max(0, shared)]))]
        for side, own in zip(("", "rival_"), words, strict=True):
            said = shortened(" ".join(own[max(0, shared) :]))
            line += [
                said,
                few(row[f"{side}sources"]),
                row[f"{side}confidence"],
                row[f"{side}status"],
            ]
        lines.append([*line, row["rule"]])
    each = ["sources", "conf.", "status"]
    print_table(["about", "value", *each, "rival value", *each, "rule"], lines)


def few(sources: list[str]) -> str:
    more = f" and {len(sources) - 3:,} more" if len(sources) > 3 else ""
    return ", ".join(map(short, sources[:3])) + more


def sources(rows: pd.DataFrame) -> None:
    shown = pd.DataFrame([_source(row) for row in rows.to_dict("records")])
    table(shown.dropna(axis="columns", how="all"), "No sources: the graph has no statements.")


def _source(row: Mapping[Any, Any]) -> dict[str, Any]:
    def spelled(pattern: str, needs: str) -> str | None:
        return None if is_missing(row[needs]) else pattern.format_map(row)

    return {
        "source": row["id"],
        "credibility": row["credibility"],
        "": "stated" if row["stated"] else None,
        "statements": row["statements"],
        "accepted": spelled("{accepted:.0%}", "accepted"),
        "accuracy (95%)": spelled(
            "{accuracy:.2f} ({accuracy_low:.2f} to {accuracy_high:.2f})", "accuracy"
        ),
        "checks": f"{row['checked_right']:,} of {row['checked']:,} right"
        if row["checked"]
        else None,
        "copies": spelled("{copies} ({likeness:.0%})", "copies"),
    }


def cycles(rows: pd.DataFrame) -> None:
    def way(cycle: list[str], signs: list[int]) -> str:
        steps = (
            f"{name} {'[+]' if sign > 0 else '[-]'}"
            for name, sign in zip(cycle, signs, strict=True)
        )
        return " ".join([*steps, cycle[0]])

    shown = {
        "left out": [name_of(row) for row in rows.to_dict("records")],
        "confidence": rows["confidence"].tolist(),
        "unbalanced cycle": list(map(way, rows["cycle"], rows["signs"])),
    }
    table(pd.DataFrame(shown), "No unbalanced cycle keeps a belief out of the zones.")


def run(result: "Result") -> None:
    figures = result.figures()
    statuses = ", ".join(f"{figures[name]:,} {name}" for name in STATUSES if figures[name])
    say(f"{counted(figures['beliefs'], 'belief')}{': ' if statuses else ''}{statuses}.")
    left_out = f"; unbalanced cycles leave out {counted(figures['left_out'], 'belief')}"
    zones = f"{counted(figures['zones'], 'zone')} at θ = {result.threshold:.4g}"
    say(f"{zones}{left_out if figures['left_out'] else ''}.")
    if kept := result.kept_zones:
        say(
            f"Kept {counted(len(kept), 'zone')} of the last run in the place of a marginally "
            "different one; --fresh ignores the past."
        )
    proof = f"proved unique by {result.certificate}" if result.certificate else "not proved unique"
    if result.factor is not None:
        proof += f" (factor {result.factor:.3g})"
    if result.settings.semantics != "paper":
        proof += f", under the semantics {result.settings.semantics}"
    steps = counted(result.steps, "step")
    say(f"Confidence settled in {steps} (residual {result.residual:.1g}), {proof}.")


def read(files: list[dict[str, Any]], skipped: list[dict[str, str]]) -> None:
    """Print what was read: a line for each file or, if there are many, for each format."""
    kinds = {"supports": "support", "contradictions": "contradiction", "neutral": "neutral edge"}
    groups: dict[object, list[dict[str, Any]]] = {}
    for number, file in enumerate(files):
        groups.setdefault(file["format"] if len(files) > PAGE // 2 else number, []).append(file)
    for group in groups.values():
        first = group[0]
        name = first.get("origin") or PurePath(first["path"]).name
        name = name if len(group) == 1 else counted(len(group), "file")
        total = {key: sum(file[key] for file in group) for key in ("beliefs", *kinds)}
        edges = [counted(total[key], noun) for key, noun in kinds.items() if total[key]]
        contents = ", ".join([counted(total["beliefs"], "belief"), *edges])
        attributes = dict.fromkeys(name for file in group for name in file["attributes"])
        further = f"; kept {some(attributes, 6)} too" if attributes else ""
        reading = f", {first['reading']} as beliefs" if first["reading"] else ""
        reading = ", as records" if first["reading"] == "records" else reading
        say(f"Read {name} ({first['format']}{reading}): {contents}{further}.")
    if skipped:
        names = ", ".join(bad["path"] for bad in skipped)
        say(f"Skipped {counted(len(skipped), 'file')} that cannot be read: {names}.")


def compared(comparisons: list[dict[str, Any]]) -> None:
    """Print a line for each predicate: how its values were compared, and what that found."""
    for one in comparisons[: 2 * PAGE]:
        name, others = short(one["predicate"]), list(map(short, one["also_named"]))
        also = f" (also {some(others)})" if others else ""
        habits = " and ".join(_CONVENTIONS[convention] for convention in one["conventions"])
        found = [
            f"joined {counted(one['joined'], 'spelling')}",
            f"{counted(one['coarser'], 'coarser value')}" * bool(one["coarser"]),
            f"{counted(one['markers'], 'marker')} for no value" * bool(one["markers"]),
            "values that sources list together are no rivals" * one["listed_together"],
        ]
        how = _COMPARED_AS[one["type"]] + f" ({habits})" * bool(habits)
        say(f"Compared {quoted(name)}{also} {how}: {', '.join(filter(None, found))}.")
    if more := comparisons[2 * PAGE :]:
        joined = counted(sum(one["joined"] for one in more), "spelling")
        say(f"Compared {len(more):,} more predicates: joined {joined}. --json lists all.")


def load(graph: str, report: "LoadReport") -> None:
    read(report.files, report.skipped)
    compared(report.comparisons)
    where = "Dry run on graph" if report.dry_run else "Graph"
    say(f"{where} {graph!r}: {edits(report.changes) or 'nothing changed'}.")
    if report.dry_run:
        say("Nothing was stored.")
    if report.result:
        _turned(report.result)
        run(report.result)
        if items := report.result.figures()["items"]:
            say(f"`kg-rz values` gives the best value of {counted(items, 'item')}.")


def followed(result: "Result") -> None:
    """Print what a run has picked up from the graph that it mirrors, if anything."""
    if result.followed:
        say(f"Followed your edits: {edits(result.followed)}.")
        _turned(result)


def _turned(result: "Result") -> None:
    for key, title in (("accepted", "Now accepted"), ("dropped", "No longer accepted")):
        if texts := (result.followed or {}).get(key):
            say(f"{title}: {some(texts, 5)}.")


def load_json(graph: str, report: "LoadReport") -> None:
    print_json({"graph": graph, **report.to_json()})


def edits(counts: Mapping[str, int]) -> str:
    """Like `added 1 belief and 2 edges; changed 1 edge`, or empty."""
    done = []
    for verb in ("added", "changed", "removed"):
        numbers = (
            (counts.get(f"{noun}s_{verb}", 0), noun) for noun in ("belief", "edge", "source")
        )
        if things := " and ".join(counted(number, noun) for number, noun in numbers if number):
            done.append(f"{verb} {things}")
    return "; ".join(done)


def heading(text: str) -> None:
    say()
    say(text, bold=True)


def name_of(row: "Mapping[Any, Any] | pd.Series[Any]", prefix: str = "") -> str:
    """A belief's text with its id, or only the id."""
    name, text = row[f"{prefix}id"], row[f"{prefix}text"]
    return str(name) if is_missing(text) or text == name else f"{shortened(text)} [{name}]"
