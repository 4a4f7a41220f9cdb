"""Looks at a user's own graph in the database, and works out how to mirror it."""

from typing import Any

from kg_rz.common.fronts import command
from kg_rz.graph.contradictions import suggesting
from kg_rz.graph.signs import Vocabulary
from kg_rz.graph.statements import SAME_AS
from kg_rz.store.driver.database import Transaction
from kg_rz.store.read import user_graph

_MOST_SUGGESTED = 8


def survey(tx: Transaction) -> dict[str, Any]:
    """What `KnowledgeBase.survey` returns."""
    tools, vocabulary = user_graph.tools(tx), Vocabulary()
    labels = [
        {
            "label": label,
            "nodes": count,
            "properties": sorted({k for own in keys for k in own if not k.startswith("rz_")}),
        }
        for label, count, keys in tx.rows("survey_labels")
    ]
    types = [
        dict(row)
        | {"sign": vocabulary.sign(row["predicate"]) or 0, "single_valued": _looks_single(row)}
        for row in tx.rows("survey_types", without=user_graph.scaffolding(tools))
    ]
    options = _options(tools, labels, types)
    suggested = command("mirror", **options).strip("`") if labels else None
    return {
        "tools": tools,
        "labels": labels,
        "types": types,
        "options": options,
        "command": suggested,
    }


def _looks_single(row: Any) -> bool:
    named = suggesting.by_name(row["predicate"])
    is_mostly = (
        row["subjects"] > 1 and row["with_several"] <= (1 - suggesting.MOSTLY) * row["subjects"]
    )
    return bool(named > 0 or (is_mostly and not named))


def _options(
    tools: list[str], labels: list[dict[str, Any]], types: list[dict[str, Any]]
) -> dict[str, Any]:
    """An argument is mirrored by its signed types. Of facts, those are chosen that may conflict."""
    signed = [row["type"] for row in types if row["sign"] and row["type"] == row["predicate"]]
    if signed and not tools:
        return {"type": signed}
    single = [row for row in types if row["single_valued"] and not row["sign"]]
    single.sort(key=lambda row: (not row["with_several"], -suggesting.by_name(row["predicate"])))
    names = [row["predicate"] for row in single[:_MOST_SUGGESTED]]
    if (
        not names
        and not tools
        and (
            several := [
                row
                for row in types
                if row["with_several"] and not suggesting.by_name(row["predicate"])
            ]
        )
    ):
        names = [min(several, key=lambda row: row["with_several"] / row["subjects"])["predicate"]]
    options: dict[str, Any] = {"type": names} if names and not tools else {}
    if any(row["type"] in SAME_AS for row in types):
        # Only a node with a duplicate can have two values of a property.
        keys = {key for row in labels for key in row["properties"]}
        names = names + sorted(key for key in keys if suggesting.by_name(key) > 0)
    return options | ({"single_valued": names} if names else {"reading": "statements"})
