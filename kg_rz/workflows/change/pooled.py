"""Keeps the statements that agree consistent when a user changes one of them.

`graph/values/agreement.py` defines *spelling*, *lead* and *back*.
"""

from collections.abc import Collection
from typing import Any

import pandas as pd

from kg_rz.common.constants import COARSER_VALUE, SAME_VALUE
from kg_rz.graph import columns, statements
from kg_rz.graph.file_parts import RULES
from kg_rz.graph.patch import Belief, Edge, Edges
from kg_rz.graph.signs import CONTRADICTION
from kg_rz.workflows.change.draft import Draft


def lead_of(draft: Draft, name: str) -> str:
    """The id of the spelling that stands for this statement's value, which is mostly its own."""
    pool, ids = draft.before.attribution.pool, draft.before.ids
    if pool is None or name not in ids:
        return name
    lead = str(ids[pool.lead[draft.before.number(name)]])
    if lead == name or not draft.has(lead):
        return name
    draft.note(
        f"{draft.called(name)} is a spelling of {draft.called(lead)}, so this is about both."
    )
    return lead


def spellings_of(draft: Draft, names: Collection[str]) -> list[str]:
    """The beliefs, and all other spellings of their values."""
    if not ((pool := draft.before.attribution.pool) and pool.is_used):
        return list(names)
    leads = [b for (_, b) in _of_type(draft.leaving(names), SAME_VALUE)]
    others = [a for (a, _) in _of_type(draft.around([*names, *leads]), SAME_VALUE)]
    return list(dict.fromkeys([*names, *leads, *others]))


def hand_down(draft: Draft, name: str) -> None:
    """Give a statement's rivals to the coarser values that back nothing else, before it goes.

    If `1902-05-21` is retracted, `1902` has to meet the rival `1790` itself.
    """
    around = draft.around([name])
    backers = [coarse for coarse, finer in _of_type(around, COARSER_VALUE) if finer == name]
    for coarse in backers:
        if all(finer == name for _, finer in _of_type(draft.leaving([coarse]), COARSER_VALUE)):
            for pair, edges in around.items():
                ruled = [e for e in edges if e.sign == CONTRADICTION and "rule" in e.properties]
                new = (coarse, pair[1]) if pair[0] == name else (pair[0], coarse)
                if ruled and not draft.between([new])[new]:
                    draft.set_edges({new: ruled})


def with_entities(rows: list[dict[str, Any]]) -> dict[str, Belief]:
    """New beliefs with these properties, each with the links to the entities that it is about."""
    found = {row["id"]: Belief(row) for row in rows}
    links = statements.links(
        statements.statements_of(pd.DataFrame(rows)), statements.assertions([])
    )
    for name, role, anchor in links[["id", "role", "anchor"]].to_numpy().tolist():
        found[name].links.append([role, anchor, None])
    return found


def of_rules(table: pd.DataFrame) -> Edges:
    """The edges that rules have derived, as a draft takes them."""
    found: Edges = {}
    for row in columns.stated_rows(columns.of_frame(table)):
        pair, sign = (row.pop("source"), row.pop("target")), row.pop("sign")
        found.setdefault(pair, []).append(Edge(sign, row | {"origin": RULES}))
    return found


def types(edges: Collection[Edge]) -> list[str]:
    return sorted(str(edge.properties.get("type")) for edge in edges)


def _of_type(edges: Edges, kind: str) -> list[tuple[str, str]]:
    return [
        pair
        for pair, parallel in edges.items()
        if any("rule" in e.properties and e.properties.get("type") == kind for e in parallel)
    ]
