"""Puts the service together: its routes, its guard, its errors and its pages."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version

from anyio import to_thread
from fastapi import Depends, FastAPI, Response
from fastapi.responses import HTMLResponse
from fastapi.security import HTTPBearer
from fastapi_offline import FastAPIOffline

from kg_rz.explorer import html
from kg_rz.knowledge_base.shared import Shared
from kg_rz.web import ask, change, graphs, limits, problems
from kg_rz.web.guard import Guard
from kg_rz.web.public import Public
from kg_rz.web.work import Workers, refuse_unknown_parameters

_DESCRIPTION = f"""
Confidence and reasoning zones for graphs that contradict themselves. Fields are named like the
options of the command line, with `_` for `-`, as in `skip_bad`.

A body has at most {limits.BODY // limits.MB} MB, and an upload {limits.UPLOAD // limits.MB} MB.
A page or the result of a query has at most {limits.ROWS:,} rows.
"""


def make_app(shared: Shared, token: str | None, host: str, public: Public) -> FastAPI:
    """Build the service. `host` is a host name that it accepts, besides those of loopback."""

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        app.state.workers = Workers(shared)
        with app.state.workers:
            yield

    app = FastAPIOffline(
        title="kg-rz",
        version=version("kg-rz"),
        description=_DESCRIPTION,
        redoc_url=None,
        # Swagger UI would send the address of our OpenAPI file to its maker's validator.
        swagger_ui_parameters={"validatorUrl": None},
        generate_unique_id_function=lambda route: route.name,
        responses=problems.DOCUMENTED,
        redirect_slashes=False,
        lifespan=lifespan,
    )
    app.add_middleware(Guard, token=token, host=host, public=public)
    problems.install(app)

    @app.get("/", include_in_schema=False)
    def explorer() -> HTMLResponse:
        return HTMLResponse(html.page())

    @app.get("/tables.js", include_in_schema=False)
    def tables() -> Response:
        return Response(html.table_library(), media_type="text/javascript")

    @app.get("/health", tags=["service"])
    async def health() -> dict[str, str]:
        """Whether the service and its database answer. It needs no token."""
        await to_thread.run_sync(shared.check)
        return {"status": "ok", "version": app.version}

    # The guard checks the token. This only gives the docs page its button for one.
    bearer = [Depends(HTTPBearer(auto_error=False))] if token else []
    for routes in (ask, change, graphs):
        app.include_router(
            routes.router, dependencies=[*bearer, Depends(refuse_unknown_parameters)]
        )
    return app
