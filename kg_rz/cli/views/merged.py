"""Prints the values of merged data for a person."""

import pandas as pd

from kg_rz.cli.terminal import shortened
from kg_rz.cli.views import lists
from kg_rz.graph.statements import short
from kg_rz.graph.value_table import BETWEEN

_NONE = "No values. They come from statements, such as the cells of tables loaded --as records."


def values(rows: pd.DataFrame) -> None:
    shown = _readable(rows.drop(columns="id"), ["subject", "predicate", "object", "runner_up"])
    shown["sources"] = rows["sources"].map(lists.few)
    titles = {"object": "value", "runner_up": "runner-up", "runner_up_probability": "prob."}
    titles |= {"probability": "prob.", "valid_from": "from", "valid_to": "to"}
    lists.table(shown.dropna(axis="columns", how="all").rename(columns=titles), _NONE)


def records(rows: pd.DataFrame) -> None:
    lists.table(_readable(rows, list(rows.columns)), _NONE)


def _readable(rows: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """Where things are named by IRIs, only the last part of each is shown."""
    has_iris = (rows["subject"].map(short) != rows["subject"]).any()

    def readable(text: str) -> str:
        return shortened(BETWEEN.join(map(short, text.split(BETWEEN))) if has_iris else text)

    return rows.assign(**{name: rows[name].map(readable, na_action="ignore") for name in names})
