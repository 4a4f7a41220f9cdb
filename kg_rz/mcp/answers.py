"""Carries out each tool on a KnowledgeBase, and keeps its answer short enough for a model."""

import json
from collections.abc import Callable
from typing import Any

from kg_rz.common.constants import RECALLED
from kg_rz.common.errors import NoGraphError, NotFoundError, SettingsError
from kg_rz.common.jsonable import dumps
from kg_rz.graph.statements import PERIOD, TERMS
from kg_rz.knowledge_base import KnowledgeBase
from kg_rz.mcp.tools import ROWS
from kg_rz.workflows.change.report import Change

Answer = dict[str, Any]

_LONGEST_TEXT, _LONGEST_ANSWER = 1000, 30_000
_QUERY_SECONDS, _QUERY_ROWS = 10, 10_000
_STORED = "MATCH (b:Belief {graph: $graph, id: $id}) RETURN properties(b) AS own"
_EXPLAINED = (
    "id", "text", "confidence", "status", "accepted", "reasons", "sources", "rivals",
    "contributions", "proposed", "turns",
)  # fmt: skip


def of(kb: KnowledgeBase, tool: str, arguments: dict[str, Any], source: str) -> Answer:
    """`source` is that of a memory which names none."""
    try:
        if tool == "remember":
            return _remember(kb, [{"source": source} | one for one in arguments["memories"]])
        return _TOOLS[tool](kb, **({"source": source} if tool == "check" else {}) | arguments)
    except NoGraphError:  # its own message would name the other graphs
        if tool == "recall":
            return {"beliefs": [], "has_more": False}
        raise NotFoundError("The memory is empty. Fill it with the tool `remember`.") from None


def bounded(answer: Answer) -> Answer:
    """The answer as plain JSON, with long texts and lists cut. A note says if any was."""
    whole = json.loads(dumps(answer))
    rows, cut = ROWS, _cut(whole, ROWS)
    while len(json.dumps(cut, ensure_ascii=False)) > _LONGEST_ANSWER and rows > 1:
        cut = _cut(whole, rows := rows // 2)
    if cut != whole:
        cut["notes"].append(
            f"This answer was cut to {rows} rows in a list, and {_LONGEST_TEXT:,} characters in a "
            "text. Ask for less to see the rest."
        )
    return dict(cut)


def _cut(value: Any, rows: int) -> Any:
    if isinstance(value, dict):
        return {key[:_LONGEST_TEXT]: _cut(one, rows) for key, one in list(value.items())[:ROWS]}
    if isinstance(value, list):
        return [_cut(one, rows) for one in value[:rows]]
    is_long = isinstance(value, str) and len(value) > _LONGEST_TEXT
    return value[:_LONGEST_TEXT] + "…" if is_long else value


def _remember(kb: KnowledgeBase, memories: list[dict[str, Any]]) -> Answer:
    lines = [{"op": "remember"} | _one_form(memory) for memory in memories]
    change = kb.apply(lines) if len(lines) > 1 else kb.remember(**memories[0])
    return _told(change) | {"memories": change.remembered}


def _one_form(memory: dict[str, Any]) -> dict[str, Any]:
    if memory.keys() & {*TERMS, "sentence"} not in ({*TERMS}, {"sentence"}):
        raise SettingsError(
            "Give a memory either as `subject`, `predicate` and `object`, or as a `sentence`."
        )
    return memory


def _check(kb: KnowledgeBase, **claim: Any) -> Answer:
    change = kb.remember(**_one_form(claim), dry_run=True)
    (card,) = change.remembered.to_dict("records")
    links = change.links[change.links["type"] == "support"]
    backing = links[links["target"] == card["id"]]["source_text"].tolist()
    is_known = not card.pop("is_new") or bool(set(card["sources"]) - {claim["source"]})
    found = {"is_known": is_known, "conflicts": bool(card["rivals"]), "supported_by": backing}
    return found | {"if_remembered": card}


def _recall(kb: KnowledgeBase, about: str, limit: int = RECALLED) -> Answer:
    rows = kb.recall(about, limit=int(limit) + 1)
    return {"beliefs": rows[: int(limit)], "has_more": len(rows) > limit}


def _explain(kb: KnowledgeBase, belief: str) -> Answer:
    found = kb.explain(belief, limit=0).to_json(RECALLED)
    return {name: found[name] for name in _EXPLAINED}


def _confirm(kb: KnowledgeBase, id: str | None = None, **given: Any) -> Answer:
    """In Python a subject by itself is the path of a file, so all three terms are required."""
    if given.keys() & set(TERMS) != (set() if id else set(TERMS)):
        raise SettingsError("Give either a belief's `id`, or `subject`, `predicate` and `object`.")
    if id:
        name = kb.explain(id, limit=0, turns=False).id
        found = kb.query(_STORED, id=name)["own"].tolist()
        own = found[0] if found else {}
        terms = {key: own.get(key) for key in (*TERMS, *PERIOD)}
        if not all(terms[term] for term in TERMS) or own.get("negated"):
            return _told(kb.revise(name, authority=None if given.get("withdraw") else 1))
        given = terms | given
    return _told(kb.confirm(**given))


def _retract(kb: KnowledgeBase, **given: Any) -> Answer:
    return _told(kb.retract(**given))


def _undo(kb: KnowledgeBase, **given: Any) -> Answer:
    return _told(kb.undo(**given))


def _query(kb: KnowledgeBase, cypher: str, parameters: dict[str, Any] | None = None) -> Answer:
    rows = kb.guarded_query(
        cypher, parameters, seconds=_QUERY_SECONDS, rows=_QUERY_ROWS, own_graph=True
    )
    return {"columns": list(rows.columns), "rows": rows[: ROWS + 1], "count": len(rows)}


def _told(change: Change) -> Answer:
    shifts = change.shifts[["id", "text", "status"]]
    return {
        "summary": change.summary,
        "revision": change.revision,
        "now_accepted": shifts[shifts["id"].isin(change.accepted)][: ROWS + 1],
        "no_longer_accepted": shifts[shifts["id"].isin(change.dropped)][: ROWS + 1],
    }


_TOOLS: dict[str, Callable[..., Answer]] = {
    "recall": _recall,
    "check": _check,
    "explain": _explain,
    "confirm": _confirm,
    "retract": _retract,
    "undo": _undo,
    "query": _query,
}
