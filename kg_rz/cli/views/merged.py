"""Prints the values of merged data for a person."""

import pandas as pd

from kg_rz.cli.terminal import shortened
from kg_rz.cli.views import lists
from kg_rz.graph.statements import PERIOD, short
from kg_rz.graph.value_table import BETWEEN, NAMES

_NONE = "No values. They come from statements, such as the cells of tables loaded --as records."


def values(rows: pd.DataFrame) -> None:
    shown = _readable(
        _by_name(rows).drop(columns="id"), ["subject", "predicate", "object", "runner_up"]
    )
    shown["sources"] = rows["sources"].map(lists.few)
    titles = {"object": "value", "runner_up": "runner-up", "runner_up_probability": "prob."}
    titles |= {"probability": "prob.", "valid_from": "from", "valid_to": "to"}
    lists.table(shown.dropna(axis="columns", how="all").rename(columns=titles), _NONE)


def doubts(rows: pd.DataFrame) -> None:
    texts = ["subject", "predicate", *PERIOD, "object", "runner_up"]
    shown = _readable(_by_name(rows)[[*texts, "doubt", "settles"]], texts).dropna(
        axis="columns", how="all"
    )
    titles = {
        "object": "best so far",
        "runner_up": "runner-up",
        "valid_from": "from",
        "valid_to": "to",
    }
    lists.table(
        shown.rename(columns=titles), "Nothing to review: no unchecked item has rival values."
    )


def records(rows: pd.DataFrame) -> None:
    lists.table(_readable(rows, list(rows.columns)), _NONE)


def _by_name(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows with each entity's name in the place of its id."""
    named = {old: rows[new].fillna(rows[old]) for old, new in NAMES.items() if new in rows}
    return rows.assign(**named).drop(columns=list(NAMES.values()), errors="ignore")


def _readable(rows: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """Where things are named by IRIs, only the last part of each is shown."""
    has_iris = (rows["subject"].map(short) != rows["subject"]).any()

    def readable(text: str) -> str:
        return shortened(BETWEEN.join(map(short, text.split(BETWEEN))) if has_iris else text)

    return rows.assign(**{name: rows[name].map(readable, na_action="ignore") for name in names})
