"""Sends every error as JSON: its kind in `error`, and its cause and remedy in `detail`."""

from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel
from starlette.exceptions import HTTPException

from kg_rz.common import errors
from kg_rz.common.jsonable import dumps

#: The HTTP status of each error. The first class that matches decides.
_STATUSES = {
    errors.NotFoundError: 404,
    errors.QueryError: 400,
    errors.SettingsError: 422,
    errors.InputError: 422,
    errors.ConvergenceError: 422,
    errors.ChangeError: 409,
    errors.StoredGraphError: 409,
    errors.DatabaseError: 503,
    errors.KgRzError: 400,
}


class Problem(BaseModel):
    error: str
    detail: str


DOCUMENTED: dict[int | str, dict[str, Any]] = {
    "4XX": {"model": Problem, "description": "Refused. Nothing was changed."},
    503: {"model": Problem, "description": "Neo4j cannot be reached, or cannot do it now."},
}


def install(app: FastAPI) -> None:
    @app.exception_handler(errors.KgRzError)
    def ours(_request: Request, error: errors.KgRzError) -> Response:
        kind = next(kind for kind in _STATUSES if isinstance(error, kind))
        return _problem(_STATUSES[kind], kind.__name__, str(error))

    @app.exception_handler(RequestValidationError)
    def malformed(_request: Request, error: RequestValidationError) -> Response:
        faults = (f"{'.'.join(map(str, one['loc']))}: {one['msg']}." for one in error.errors()[:5])
        return _problem(
            422, "SettingsError", f"{' '.join(faults)} /docs shows what each route takes."
        )

    @app.exception_handler(HTTPException)
    def refused(_request: Request, error: HTTPException) -> Response:
        return of_refusal(error)

    @app.exception_handler(Exception)
    def unforeseen(_request: Request, _error: Exception) -> Response:
        return _problem(
            500, "InternalError", "This is a fault in kg-rz. The service's log has the details."
        )


def of_refusal(error: HTTPException) -> Response:
    phrase = HTTPStatus(error.status_code).phrase
    detail = f"{phrase}. /docs lists the routes." if error.detail == phrase else error.detail
    return _problem(error.status_code, phrase.replace(" ", ""), detail, error.headers)


def _problem(
    status: int, kind: str, detail: str, headers: Mapping[str, str] | None = None
) -> Response:
    return Response(dumps({"error": kind, "detail": detail}), status, headers, "application/json")
