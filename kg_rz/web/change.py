"""The routes that fill, compute or change a graph."""

from collections.abc import Callable
from typing import Annotated, Any, Literal

from fastapi import APIRouter, File, Query, Response, UploadFile

from kg_rz.common.changes import CHANGES
from kg_rz.common.errors import SettingsError
from kg_rz.graph.statements import TERMS
from kg_rz.knowledge_base import KnowledgeBase
from kg_rz.knowledge_base.base import require_name
from kg_rz.web import limits, requests, responses
from kg_rz.web.work import PREFIX, Graph
from kg_rz.workflows import files
from kg_rz.workflows.change.report import Change

router = APIRouter(prefix=PREFIX)


@router.post("/upload", response_model=responses.Load, tags=["compute"])
async def upload(
    graph: Graph,
    asked: Annotated[requests.Upload, Query()],
    file: Annotated[list[UploadFile], File(description="One part for each file or archive.")],
    rules: Annotated[UploadFile | None, File(description="Rules in YAML.")] = None,
    same_as: Annotated[UploadFile | None, File(description="A table of matching ids.")] = None,
) -> Response:
    """Load files, and run. A file replaces what came from an earlier one of its name."""
    names = [part.filename or "" for part in file]
    for name in names:
        require_name("A file's name", name)
    if len(set(names)) < len(names):
        raise SettingsError("Two of the files have the same name. Rename one.")

    def work(kb: KnowledgeBase) -> dict[str, Any]:
        held = [
            files.Upload(name, part.file.read()) for name, part in zip(names, file, strict=True)
        ]
        stated: dict[str, Any] = {"rules": rules.file.read()} if rules else {}
        if same_as:
            require_name("A file's name", same_as.filename or "")
            stated["same_as"] = files.Upload(same_as.filename or "", same_as.file.read())
        return kb.load(*held, **asked.given(), **stated).to_json()

    return await graph.write(work)


@router.post("/demo", response_model=responses.Load, tags=["compute"])
async def demo(graph: Graph, example: Literal["wall", "merge"] = "wall") -> Response:
    """Load and run an example."""
    return await graph.write(lambda kb: kb.demo(example).to_json())


@router.post("/mirror", response_model=responses.Load, tags=["compute"])
async def mirror(graph: Graph, asked: requests.Mirror) -> Response:
    """Load a graph that is in the database already, by its labels and types, and run."""
    return await graph.write(lambda kb: kb.mirror(**asked.given()).to_json())


@router.post("/run", response_model=responses.Run, tags=["compute"])
async def run(graph: Graph, asked: requests.Run | None = None) -> Response:
    """Compute confidence and zones again. A graph remembers the settings of its last run."""
    return await graph.write(lambda kb: kb.run(**(asked.given() if asked else {})).summary())


def _add_change(method: Callable[..., Change], body: type[requests.Changed], purpose: str) -> None:
    """Add the route for one change. `dry_run` is honoured in the query string and in the body."""
    needed = any(field.is_required() for field in body.model_fields.values())
    default = ... if needed else body()

    async def change(
        graph: Graph,
        asked: body = default,  # type: ignore[valid-type]
        dry_run: bool = False,
        limit: Annotated[requests.Rows, Query(description="Rows in each list.")] = limits.PAGE,
    ) -> Response:
        values = body.given(asked)
        values["dry_run"] = dry_run = dry_run or values.get("dry_run", False)
        perform = graph.read if dry_run else graph.write
        return await perform(lambda kb: method(kb, **values).to_json(limit))

    name = method.__name__
    router.post(
        f"/{name}", name=name, description=purpose, response_model=responses.Change, tags=["change"]
    )(change)


def confirm(kb: KnowledgeBase, **given: Any) -> Change:
    """In Python a subject by itself is the path of a file, which no request may name."""
    if given.keys() & {"subject", "values"} != {"values"} and not given.keys() >= set(TERMS):
        raise SettingsError(
            "Give `subject`, `predicate` and `object`, or a list of them as `values`."
        )
    return kb.confirm(**given)


for _change in CHANGES.values():
    _method = confirm if _change.name == "confirm" else getattr(KnowledgeBase, _change.name)
    _add_change(_method, requests.body_of(_change), _change.summary)
_add_change(KnowledgeBase.apply, requests.Apply, "Make many changes, all or none.")
_add_change(
    KnowledgeBase.link,
    requests.Link,
    "Have a model find supports and contradictions between the beliefs' texts.",
)
