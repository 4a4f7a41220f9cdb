"""Writes *links*: the relationships ASSERTS, SUBJECT and OBJECT.

A link joins a belief to an *anchor*, which is a source that asserts it or an entity that it is
about. A table of links has the belief's `id`, the `role` (source, subject or object), and the id of
the `anchor`. A link to a source may have a `confidence`.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import pandas as pd

from kg_rz.common.constants import SOURCE_FIGURES
from kg_rz.common.dtypes import TEXT
from kg_rz.graph.statements import short
from kg_rz.store.driver.database import BATCH, Transaction
from kg_rz.store.driver.values import listed, sparse

_KEY = ["id", "role", "anchor"]


@dataclass(frozen=True)
class LinkPlan:
    """The links that a load creates (`new`) and deletes (`old`), and the entities that it names."""

    new: pd.DataFrame
    old: pd.DataFrame
    #: The `anchor` and the `name` of each entity that is new, or `is_known` and has a new name.
    entities: pd.DataFrame

    @classmethod
    def between(
        cls,
        before: pd.DataFrame,
        after: pd.DataFrame,
        new_beliefs: "pd.Index[Any]",
        absent: "pd.Index[Any]",
    ) -> Self:
        """The plan that turns the links `before` into those `after`.

        `new_beliefs` get all their links, even if they had them before they were deleted. `absent`
        beliefs, which were retracted and stay so, get none.
        """
        before = before[~before["id"].isin(new_beliefs.union(absent))]
        after = after[~after["id"].isin(absent)]
        names, old_names = (_names(links) for links in (after, before))
        renamed = names[names != old_names.reindex(names.index)]
        return cls(
            _without(after, before),
            _without(before, after),
            renamed.reset_index().assign(is_known=renamed.index.isin(old_names.index)),
        )

    def __bool__(self) -> bool:
        return bool(len(self.new) or len(self.old) or len(self.entities))


def name_entities(entities: pd.DataFrame, tx: Transaction, rename: bool = True) -> None:
    own = entities if rename else entities[~entities["is_known"]]
    tx.write("merge_entities", {"id": own["anchor"].tolist(), "name": own["name"].tolist()})


def create(links: pd.DataFrame, tx: Transaction) -> None:
    for role, own in links.groupby("role"):
        ends = {"id": own["id"].tolist(), "anchor": own["anchor"].tolist()}
        if role == "source":
            tx.write("merge_sources", {"id": own["anchor"].unique().tolist()})
            ends["confidence"] = sparse(own["confidence"])
        tx.write(f"link_{role}s", ends)


def apply(tx: Transaction, plan: LinkPlan) -> None:
    """Write a plan. Each new link is deleted first, in case someone has already made it by hand."""
    gone = pd.concat([plan.old, plan.new])
    for start in range(0, len(gone), BATCH):
        tx.rows("unlink", **{name: gone[name][start : start + BATCH].tolist() for name in _KEY})
    name_entities(plan.entities, tx)
    create(plan.new, tx)
    if len(plan.old):
        tx.rows("prune_anchors", limit=2**62)


def rate_sources(tx: Transaction, credibilities: Mapping[str, float | None]) -> None:
    tx.write(
        "rate_sources", {"id": list(credibilities), "credibility": list(credibilities.values())}
    )


def write_sources(tx: Transaction, sources: pd.DataFrame) -> int:
    """Store what a run has found out about the sources. Returns the number of rows that it took."""
    found = {row["id"]: row["properties"] for row in tx.rows("pull_sources")}
    figures = zip(*(listed(sources[name]) for name in SOURCE_FIGURES), strict=True)
    changed = {
        source: dict(zip(SOURCE_FIGURES, new, strict=True))
        for source, new in zip(sources["id"].tolist(), figures, strict=True)
        if source in found and tuple(map(found[source].get, SOURCE_FIGURES)) != new
    }
    tx.write("describe_sources", {"id": list(changed), "figures": list(changed.values())})
    stored = {source: properties.get("credibility") for source, properties in found.items()}
    own = sources[~sources["stated"] & sources["id"].isin(stored)]
    own = own[own["credibility"] != own["id"].map(stored)]
    assign_sources(tx, own)
    return len(own) + len(changed)


def assign_sources(tx: Transaction, sources: pd.DataFrame) -> None:
    """Store the credibilities that a run gave to those of these sources that no user has rated."""
    own = sources[~sources["stated"]]
    tx.write("assign_sources", {name: listed(own[name]) for name in ("id", "credibility")})


def _names(links: pd.DataFrame) -> "pd.Series[str]":
    """The name of each entity: the last label that it was given, or else the end of its id."""
    entities = links[links["role"] != "source"]
    names = entities.astype({"name": TEXT}).groupby("anchor")["name"].last()
    return names.fillna(names.index.to_series().map(short)).astype(TEXT)


def _without(links: pd.DataFrame, others: pd.DataFrame) -> pd.DataFrame:
    compared = [*_KEY, "confidence"]
    if links.empty or others.empty:
        return links[compared]
    found = links[compared].merge(others[compared], how="left", indicator=True)
    return found[found["_merge"] == "left_only"][compared]
