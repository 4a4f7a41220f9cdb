"""The routes that only read a graph."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from kg_rz.common.output import Output
from kg_rz.common.output_formats import EXPORTS, REPORTS, TABLES, OutputFormat, format_of
from kg_rz.common.table_files import table_bytes
from kg_rz.graph.value_table import sheet
from kg_rz.knowledge_base import KnowledgeBase
from kg_rz.web import limits, requests, responses
from kg_rz.web.responses import Page
from kg_rz.web.work import PREFIX, Graph

router = APIRouter(prefix=PREFIX, tags=["ask"])

_A_FILE: dict[str, Any] = {"response_class": Response, "responses": {200: {"content": {"*/*": {}}}}}


@router.get("/zones", response_model=Page[responses.Zone])
async def zones(graph: Graph, asked: Annotated[requests.Paging, Query()]) -> Response:
    """The atlas, best first."""
    return await graph.page(asked, KnowledgeBase.zones)


@router.get("/survey", response_model=responses.Survey)
async def survey(graph: Graph) -> Response:
    """What your own graph in the database holds, and the options with which to `mirror` it."""
    return await graph.read(KnowledgeBase.survey)


@router.get("/beliefs", response_model=Page[responses.Belief])
async def beliefs(graph: Graph, asked: Annotated[requests.Beliefs, Query()]) -> Response:
    """The beliefs, most confident first, or with `sort=dispute` the most disputed."""
    return await graph.page(asked, KnowledgeBase.beliefs)


@router.get("/conflicts", response_model=Page[responses.Conflict | responses.Cycle])
async def conflicts(graph: Graph, asked: Annotated[requests.Conflicts, Query()]) -> Response:
    """The pairs that contradict each other: all, or those of one belief."""
    return await graph.page(asked, KnowledgeBase.conflicts)


@router.get("/sources", response_model=Page[responses.Source])
async def sources(graph: Graph, asked: Annotated[requests.Paging, Query()]) -> Response:
    """The sources, most credible first. `revise` rates one."""
    return await graph.page(asked, KnowledgeBase.sources)


@router.get("/values", response_model=Page[responses.Value], responses=_A_FILE["responses"])
async def values(graph: Graph, asked: Annotated[requests.Values, Query()]) -> Response:
    """The best value of each item: a page of them, or with `format` a file of all."""
    if asked.format is None:
        return await graph.page(asked, KnowledgeBase.values)

    def work(kb: KnowledgeBase) -> Response:
        name = format_of(None, asked.format, TABLES)
        rows = kb.values(**asked.given("format", "limit", "offset"))
        return _file(table_bytes(rows, name), TABLES[name])

    return await graph.read(work)


@router.get("/review", response_model=Page[responses.Doubt], responses=_A_FILE["responses"])
async def review(graph: Graph, asked: Annotated[requests.Review, Query()]) -> Response:
    """The items whose checking would settle the most others; with `format`, a sheet of them."""
    if asked.format is None:
        return await graph.page(asked, KnowledgeBase.review)

    def work(kb: KnowledgeBase) -> Response:
        name, rows = (
            format_of(None, asked.format, TABLES),
            kb.review(asked.limit, offset=asked.offset),
        )
        return _file(table_bytes(sheet(rows), name), TABLES[name])

    return await graph.read(work)


@router.get("/browse", response_model=responses.Browsed)
async def browse(graph: Graph, asked: Annotated[requests.Browse, Query()]) -> Response:
    """A page of the values, conflicts, beliefs or sources: searched, filtered and sorted."""
    return await graph.read(lambda kb: kb.browse(**asked.given()))


@router.get("/history", response_model=Page[responses.Entry])
async def history(graph: Graph, asked: Annotated[requests.History, Query()]) -> Response:
    """The loads and changes, newest first: all, or those that touched or moved one belief."""
    return await graph.page(asked, KnowledgeBase.history)


@router.get("/explain", response_model=responses.Explanation)
async def explain(graph: Graph, asked: Annotated[requests.Explain, Query()]) -> Response:
    """Why a belief has its confidence and its status."""
    return await graph.read(lambda kb: kb.explain(**asked.given()).to_json(asked.limit))


@router.get("/recall", response_model=responses.Recall)
async def recall(graph: Graph, asked: Annotated[requests.Recall, Query()]) -> Response:
    """What is accepted about something, with its sources and its rivals."""
    return await graph.read(lambda kb: {"items": kb.recall(**asked.given())})


@router.get("/infer", response_model=responses.Inference)
async def infer(graph: Graph, asked: Annotated[requests.Infer, Query()]) -> Response:
    """Assume beliefs, and derive inside their zone what follows and what is ruled out."""
    chosen = asked.model_dump(exclude={"premise"})
    return await graph.read(lambda kb: kb.infer(asked.premise, **chosen).to_json())


@router.post("/query", response_model=responses.Rows)
async def query(graph: Graph, asked: requests.Cypher) -> Response:
    """Run Cypher whose plan shows that it only reads. It sees the whole database."""

    def work(kb: KnowledgeBase) -> dict[str, Any]:
        most: dict[str, Any] = {"rows": limits.ROWS, "characters": limits.QUERY_CHARACTERS}
        rows = kb.guarded_query(asked.cypher, asked.parameters, seconds=asked.seconds, **most)
        return {"columns": list(rows.columns), "items": rows}

    return await graph.read(work)


@router.post("/scene", response_model=responses.Scene)
async def scene(graph: Graph, asked: requests.Scene) -> Response:
    """What the explorer draws. With `theta` or `changes` it is a preview, and nothing is stored."""
    return await graph.read(lambda kb: kb.scene(**asked.given()))


@router.get("/export", **_A_FILE)
async def export(graph: Graph, asked: Annotated[requests.Export, Query()]) -> Response:
    """The graph, a zone or the accepted beliefs, as a file for another tool."""
    return await graph.read(lambda kb: _download(kb.export(**asked.given())))


@router.get("/report", **_A_FILE)
async def report(graph: Graph, asked: Annotated[requests.Report, Query()]) -> Response:
    """The explorer as one file that works offline, or its picture."""
    return await graph.read(lambda kb: _download(kb.report(**asked.given())))


def _download(output: Output) -> Response:
    return _file(output.data, (EXPORTS | REPORTS)[output.format])


def _file(data: bytes, kind: OutputFormat) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="kg-rz.{kind.endings[0]}"'}
    return Response(data, headers=headers, media_type=kind.media_type)
