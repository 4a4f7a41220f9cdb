"""Lists stored beliefs, zones, conflicts and sources in Cypher, without pulling the graph.

The tables are like those of a `Result` that was computed in memory.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from kg_rz.common.constants import ACCEPTED_STATUSES, BELIEF_ORDERS, STATUSES, WEIGHT_NOISE
from kg_rz.common.dtypes import TEXT
from kg_rz.common.errors import NotFoundError, SettingsError
from kg_rz.common.fronts import command, option
from kg_rz.common.progress import log
from kg_rz.common.ranges import choice
from kg_rz.common.settings import checked_option
from kg_rz.common.wording import counted, quoted
from kg_rz.graph import cells, value_table
from kg_rz.graph.columns import free_name
from kg_rz.graph.lookup import pick_belief
from kg_rz.graph.result_tables import typed_sources
from kg_rz.graph.statements import TERMS
from kg_rz.store.driver.cypher_files import SIGNS, cypher
from kg_rz.store.driver.database import Transaction
from kg_rz.store.driver.values import native
from kg_rz.store.read import user_queries

_ALL = 2**61
_TOP_SHARE, _SAMPLE = 0.02, 5_000
_TEXT = ("id", "text", "status", "rival_id", "rival_text", "rival_status", "rule")
_TERMS = tuple(side + term for side in ("", "rival_") for term in TERMS)


def zones(tx: Transaction, limit: int | None, offset: int) -> pd.DataFrame:
    """The atlas, best first."""
    rows = table(tx, "list_zones", limit, offset)
    whole = dict.fromkeys(["id", "rank", "size"], "int")
    return rows.astype(dict.fromkeys(rows, "float") | whole | {"regrown_from": TEXT, "name": TEXT})


def statuses(status: str | Iterable[str], accepted: bool) -> list[str] | None:
    """The statuses that a listing keeps, or None for all."""
    named = [name.lower() for name in ([status] if isinstance(status, str) else status or ())]
    for name in set(named) - set(STATUSES):
        raise SettingsError(
            f"{option('status')} must be one of {', '.join(STATUSES)}, not {quoted(name)}."
        )
    if accepted:
        return [name for name in ACCEPTED_STATUSES if name in named or not named]
    return named or None


def supported_and_assumed(supported: int, assumed: int) -> str:
    """The remark that keeps a reader from taking all accepted beliefs for backed ones."""
    return (
        f"Accepted beliefs: {supported:,} supported, {assumed:,} only assumed. Nothing defeats an "
        f"assumed belief, but nothing backs it; {option(status='supported')} leaves those out."
    )


def beliefs(
    tx: Transaction,
    piece: str | None,
    status: list[str] | None,
    zone: int | None,
    side: int | None,
    where: Mapping[str, Any],
    sort: str,
    limit: int | None,
    offset: int,
) -> pd.DataFrame:
    """The beliefs that pass the filters, with the highest value of `sort` first."""
    is_by_dispute = checked_option("sort", choice(*BELIEF_ORDERS), sort) == "dispute"
    _require_zone(tx, zone)
    if side not in (None, 0, 1):
        raise SettingsError(f"{option('side')} must be 0 or 1, not {side!r}.")
    wanted = {key: str(value).lower() for key, value in where.items()}
    filters = {
        "piece": cells.text(piece),
        "status": status,
        "zone": zone,
        "side": side,
        "where": wanted,
        "disputed": is_by_dispute,
    }
    # With a filter, few beliefs are left to sort, and they need not be among the most confident.
    is_plain = zone is None and side is None and not (piece or where or status or is_by_dispute)
    rows = _page(tx, "list_beliefs", limit, offset, filters, try_the_top=is_plain)
    return rows.astype({"accepted": bool, "zone": "Int64", "side": "Int64"})


def leaders(tx: Transaction, zones: list[int]) -> pd.DataFrame:
    """The most confident belief on each side of these zones."""
    return _typed(table(tx, "list_leaders", zones=zones)).astype({"zone": int})


def conflicts(tx: Transaction, belief: str | None, limit: int | None, offset: int) -> pd.DataFrame:
    """The pairs that on balance contradict each other."""
    leaves = None if belief is None else tx.one("find_leaves", id=belief)["ids"] or [belief]
    chosen = {"beliefs": leaves, "noise": WEIGHT_NOISE}
    return _page(tx, "list_conflicts", limit, offset, chosen, try_the_top=belief is None)


def sources(tx: Transaction, limit: int | None, offset: int) -> pd.DataFrame:
    """The sources, most credible first."""
    rows = _typed(table(tx, "list_sources", limit, offset))
    return typed_sources(rows.astype({"stated": bool, "statements": int, "accepted": float}))


def values(
    tx: Transaction,
    subject: str | None,
    predicate: str | None,
    verdicts: list[str] | None,
    wide: bool,
    limit: int | None,
    offset: int,
) -> pd.DataFrame:
    """A row for each item. With `wide`, `limit` and `offset` count records and not items."""
    chosen: dict[str, Any] = {"subjects": None, "predicates": None, "verdicts": verdicts}
    if subject is not None:
        known = table(tx, "find_subjects", piece=cells.text(subject) or "")
        chosen["subjects"] = value_table.pick_subjects(subject, known)
    if predicate is not None:
        chosen["predicates"] = value_table.pick_predicates(predicate, predicates(tx))
    rows = value_table.one_row_each(table(tx, "list_values", limit, offset, wide=wide, **chosen))

    def names(ids: list[str]) -> dict[str, str]:
        return {row["id"]: row["name"] for row in tx.rows("entity_names", id=ids)}

    return rows if wide else value_table.with_names(rows, names)


def predicates(tx: Transaction) -> list[str]:
    """The predicates that have a value."""
    return [row["predicate"] for row in tx.rows("list_predicates")]


def find_belief(tx: Transaction, name: str) -> str:
    """The id of the one belief that `name` refers to, as `pick_belief` decides it."""
    if isinstance(name, str) and tx.one("find_leaves", id=name)["ids"]:
        return name
    return pick_belief(name, table(tx, "find_beliefs", piece=cells.text(name) or ""))


def graphs(tx: Transaction) -> pd.DataFrame:
    """All graphs in the database."""
    return table(tx, "graphs").astype({"edges": "Int64", "zones": "Int64"})


def everything(
    tx: Transaction, zone: int | None, status: list[str] | None
) -> tuple[list[Any], list[Any]]:
    """All properties of the beliefs that are chosen, and of the edges between them."""
    _require_zone(tx, zone)
    is_accepted = status is not None and set(status) <= set(ACCEPTED_STATUSES)
    if is_accepted and zone is None and (missing := tx.one("count_unaccepted")["items"]):
        log.warning(
            f"This leaves out {counted(missing, 'item')} with no accepted value, such as ties. "
            f"{command('values')} has a row for each item."
        )
    beliefs, edges = [], []
    for properties, belief, leaving in tx.rows("export_beliefs", zone=zone, status=status):
        beliefs.append(native(dict(properties) | belief))
        for kind, target, values in leaving:
            ends = {"source": belief["id"], "target": target, "sign": SIGNS[kind]}
            own = {free_name(k, ends): v for k, v in native(dict(values)).items()}
            edges.append({"weight": 1.0} | own | ends)
    if is_accepted and (assumed := sum(belief["status"] == "assumed" for belief in beliefs)):
        log.warning(supported_and_assumed(len(beliefs) - assumed, assumed))
    chosen = {belief["id"] for belief in beliefs}
    return beliefs, [edge for edge in edges if edge["target"] in chosen]


def _page(
    tx: Transaction,
    name: str,
    limit: int | None,
    offset: int,
    chosen: dict[str, Any],
    *,
    try_the_top: bool,
) -> pd.DataFrame:
    """One page of a list that is ordered by confidence.

    With `try_the_top`, the most confident few percent of the beliefs are searched first, which
    saves sorting them all. The whole graph is searched only if those do not fill the page.
    """
    if limit and try_the_top:
        floor = tx.one("confidence_floor", share=_TOP_SHARE, sample=_SAMPLE)["floor"]
        if len(rows := table(tx, name, limit, offset, floor=floor, **chosen)) == limit:
            return _typed(rows)
    return _typed(table(tx, name, limit, offset, floor=None, **chosen))


def _require_zone(tx: Transaction, zone: int | None) -> None:
    if zone is not None and not (abs(zone) < _ALL and tx.one("has_zone", zone=zone)["found"]):
        raise NotFoundError(
            f"The graph {tx.graph!r} has no zone {zone}. {command('zones')} lists them."
        )


def table(
    tx: Transaction, name: str, limit: int | None = None, offset: int = 0, **parameters: Any
) -> pd.DataFrame:
    """One page of the rows of the query `name`, as a table."""
    page = {"limit": row_limit(limit), "offset": row_limit(offset, "offset")}
    return user_queries.rows(tx, cypher(name), parameters | page | {"graph": tx.graph})


def _typed(table: pd.DataFrame) -> pd.DataFrame:
    """Set the type of each column, which pandas cannot infer for an empty or all-null one."""
    numbers = table.filter(regex="confidence|credibility|weight|dispute")
    floats = {str(n): pd.to_numeric(numbers[n], errors="coerce").astype(float) for n in numbers}
    return table.assign(**floats).astype({name: TEXT for name in _TEXT + _TERMS if name in table})


def row_limit(limit: int | None, name: str = "limit") -> int:
    if limit is not None and limit < 0:
        raise SettingsError(f"{option(name)} must be a whole number from 0 up, not {limit}.")
    return _ALL if limit is None else min(limit, _ALL)
