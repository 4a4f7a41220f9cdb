"""The routes for the graphs as wholes, and the list of named queries."""

from collections.abc import Callable
from typing import Annotated, Any

import pandas as pd
from fastapi import APIRouter, Query, Request, Response

from kg_rz.common.errors import ChangeError
from kg_rz.knowledge_base import KnowledgeBase
from kg_rz.web import requests, responses
from kg_rz.web.responses import Page
from kg_rz.web.work import PREFIX, Graph, Workers

router = APIRouter(tags=["graphs"])


@router.get("/api/graphs", response_model=Page[responses.Graph])
async def graphs(request: Request, asked: Annotated[requests.Paging, Query()]) -> Response:
    """The graphs in the database."""
    return await _page(request, asked, KnowledgeBase.graphs)


@router.get("/api/queries", response_model=Page[responses.NamedQuery])
async def queries(request: Request, asked: Annotated[requests.Paging, Query()]) -> Response:
    """The named queries."""
    return await _page(request, asked, lambda kb: kb.queries())


@router.get(f"{PREFIX}/figures", response_model=responses.Answer)
async def figures(graph: Graph) -> Response:
    """The graph's state and revision, and the settings and figures of its last run."""
    return await graph.read(KnowledgeBase.figures)


@router.get(f"{PREFIX}/progress")
async def progress(graph: Graph) -> list[responses.Step]:
    """The long steps that this service is taking for the graph now, outermost first."""
    return [responses.Step(**step) for step in graph.steps()]


@router.post(f"{PREFIX}/drop", response_model=responses.Answer)
async def drop(graph: Graph, yes: bool = False) -> Response:
    """Delete the graph with its results and its history. This cannot be undone."""

    def work(kb: KnowledgeBase) -> dict[str, Any]:
        if not yes:
            raise ChangeError("A drop cannot be undone. Add ?yes=true if you mean it.")
        kb.drop()
        return {"graph": kb.graph, "dropped": True}

    return await graph.write(work)


async def _page(
    request: Request, asked: requests.Paging, rows: Callable[[KnowledgeBase], pd.DataFrame]
) -> Response:
    workers: Workers = request.app.state.workers
    return await workers.read("default", lambda kb: asked.page(rows(kb)[asked.offset :]))
