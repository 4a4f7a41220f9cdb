"""Runs an operation in a thread, and makes its outcome and its warnings a response."""

import logging
from collections.abc import Callable
from contextvars import ContextVar
from functools import partial
from typing import Annotated, Any, Self
from weakref import WeakValueDictionary

import anyio
import pandas as pd
from fastapi import Depends, Path, Request, Response
from fastapi.dependencies.models import Dependant
from pydantic import BaseModel

from kg_rz.common import progress
from kg_rz.common.errors import SettingsError
from kg_rz.common.jsonable import dumps
from kg_rz.common.wording import quoted
from kg_rz.knowledge_base import KnowledgeBase
from kg_rz.knowledge_base.shared import Shared
from kg_rz.web import limits
from kg_rz.web.requests import Paging
from kg_rz.web.steps import Steps

Work = Callable[[KnowledgeBase], dict[str, Any] | Response]
PREFIX = "/api/graphs/{graph:path}"

_warnings: ContextVar[list[str] | None] = ContextVar("warnings", default=None)


class Workers(logging.Handler):
    """Runs each request's work in a thread, with one writer at a time for each graph.

    It is also a log handler. Inside its `with` block, the warnings of a request go into its
    response.
    """

    def __init__(self, shared: Shared) -> None:
        super().__init__(logging.WARNING)
        self._shared, self._writers = shared, anyio.CapacityLimiter(limits.WRITERS)
        self.steps = Steps()
        self._turns: WeakValueDictionary[str, anyio.Lock] = WeakValueDictionary()

    def __enter__(self) -> Self:
        progress.log.addHandler(self)
        return self

    def __exit__(self, *_exception: object) -> None:
        progress.log.removeHandler(self)

    def emit(self, record: logging.LogRecord) -> None:
        if (warnings := _warnings.get()) is not None:
            warnings.append(record.getMessage())

    async def read(self, graph: str, work: Work) -> Response:
        return await anyio.to_thread.run_sync(self._respond, graph, work)

    async def write(self, graph: str, work: Work) -> Response:
        async with self._turns.setdefault(graph, anyio.Lock()):
            return await anyio.to_thread.run_sync(self._respond, graph, work, limiter=self._writers)

    def _respond(self, graph: str, work: Work) -> Response:
        warnings: list[str] = []
        _warnings.set(warnings)
        with progress.shown_on(partial(self.steps.shown, graph)):
            outcome = work(self._shared.graph(graph))
        if isinstance(outcome, Response):
            return outcome
        text = dumps(outcome | {"warnings": list(dict.fromkeys(warnings))})
        return Response(text, media_type="application/json")


class _Graph:
    """The graph that a request names."""

    def __init__(self, request: Request, graph: Annotated[str, Path(examples=["demo"])]) -> None:
        self._workers: Workers = request.app.state.workers
        self._name = graph

    async def read(self, work: Work) -> Response:
        return await self._workers.read(self._name, work)

    async def write(self, work: Work) -> Response:
        return await self._workers.write(self._name, work)

    def steps(self) -> list[dict[str, Any]]:
        return self._workers.steps.of(self._name)

    async def page(self, paging: Paging, rows: Callable[..., pd.DataFrame]) -> Response:
        """Answer with one page. `rows` is a KnowledgeBase method with `limit` and `offset`."""
        asked = paging.given() | {"limit": paging.limit + 1, "offset": paging.offset}
        return await self.read(lambda kb: paging.page(rows(kb, **asked)))


Graph = Annotated[_Graph, Depends()]


async def refuse_unknown_parameters(request: Request) -> None:
    """Refuse an unknown query parameter, or a misspelt `dry_run` would make a real change."""
    known = _names(request.scope["route"].dependant)
    for name in (name for name in request.query_params if name not in known):
        offer = f"It takes {', '.join(known)}." if known else "It takes none in its address."
        raise SettingsError(f"This route has no parameter {quoted(name)}. {offer}")


def _names(dependant: Dependant) -> list[str]:
    names: list[str] = []
    for field in dependant.query_params:
        model = field.field_info.annotation
        is_model = isinstance(model, type) and issubclass(model, BaseModel)
        names += model.model_fields if model and is_model else [field.alias]
    return names + [name for inner in dependant.dependencies for name in _names(inner)]
