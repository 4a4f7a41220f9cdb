"""Speaks the protocol: lists the tools, checks their arguments, and runs each call in a thread."""

import json
import threading
from contextlib import suppress
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

import anyio
import jsonschema
from mcp import types
from mcp.server import ServerRequestContext
from mcp.server.lowlevel import Server
from mcp.server.stdio import stdio_server

from kg_rz.common import progress
from kg_rz.common.constants import OWN_SOURCE
from kg_rz.common.errors import KgRzError, SettingsError
from kg_rz.common.fronts import speaking
from kg_rz.common.wording import quoted
from kg_rz.mcp import tools

if TYPE_CHECKING:
    from kg_rz.knowledge_base.shared import Shared

_LONGEST_ERROR = 1500


class Session:
    """Serves one graph to one client."""

    def __init__(self, graph: str, read_only: bool, env_file: str | None) -> None:
        self._graph, self._env_file = graph, env_file
        self._tools = {n: t for n, t in tools.TOOLS.items() if tools.only_reads(t) or not read_only}
        self._shared: Shared | None = None
        self._opening, self._writing = threading.Lock(), threading.Lock()

    async def run(self) -> None:
        server = Server(
            "kg-rz",
            version=version("kg-rz"),
            instructions=tools.INSTRUCTIONS,
            on_list_tools=self._list,
            on_call_tool=self._call,
        )
        # The SDK sends whatever else is written to standard output to standard error.
        async with stdio_server() as (incoming, outgoing):
            threading.Thread(target=self._warm_up, daemon=True).start()
            await server.run(incoming, outgoing, server.create_initialization_options())

    async def _list(self, _context: Any, _params: Any) -> types.ListToolsResult:
        return types.ListToolsResult(tools=list(self._tools.values()))

    async def _call(
        self, context: ServerRequestContext[Any], params: types.CallToolRequestParams
    ) -> types.CallToolResult:
        client = context.session.client_params
        source = client.client_info.name if client and client.client_info.name else OWN_SOURCE
        try:
            arguments = self._checked(params.name, params.arguments or {})
            answer = await anyio.to_thread.run_sync(self._answer, params.name, arguments, source)
        except KgRzError as error:
            problem = types.TextContent(text=str(error)[:_LONGEST_ERROR])
            return types.CallToolResult(content=[problem], is_error=True)
        text = types.TextContent(text=json.dumps(answer, ensure_ascii=False))
        return types.CallToolResult(content=[text], structured_content=answer)

    def _checked(self, name: str, given: dict[str, Any]) -> dict[str, Any]:
        if name not in self._tools:
            why = (
                "This server only reads"
                if name in tools.TOOLS
                else f"There is no tool {quoted(name)}"
            )
            raise SettingsError(f"{why}. Choose from {', '.join(self._tools)}.")
        arguments: dict[str, Any] = _tidied(given)
        validator = jsonschema.Draft202012Validator(self._tools[name].input_schema)
        if error := jsonschema.exceptions.best_match(validator.iter_errors(arguments)):
            raise SettingsError(_problem(name, error))
        return arguments

    def _answer(self, name: str, arguments: dict[str, Any], source: str) -> dict[str, Any]:
        shared = self._connection()
        from kg_rz.mcp import answers

        turn = threading.Lock() if tools.only_reads(self._tools[name]) else self._writing
        with turn, speaking(tools.Mcp()), progress.collected() as notes:
            answer = answers.of(shared.graph(self._graph), name, arguments, source)
        return answers.bounded(answer | {"notes": list(dict.fromkeys(notes))})

    def _connection(self) -> "Shared":
        with self._opening:  # also keeps two threads from importing the libraries at once
            import kg_rz.mcp.answers  # noqa: F401
            from kg_rz.knowledge_base.shared import Shared

            self._shared = self._shared or Shared(self._env_file)
        return self._shared

    def _warm_up(self) -> None:
        """Start the database. If that fails, the first call tries again and tells the client."""
        with suppress(KgRzError):
            self._connection().check()


def _tidied(given: Any, key: str = "") -> Any:
    """Arguments as models really give them: with nulls for what is left out, and bare numbers."""
    if isinstance(given, dict) and key != "parameters":
        return {k: _tidied(v, k) for k, v in given.items() if v is not None and v != ""}
    if isinstance(given, list):
        return [_tidied(one) for one in given]
    is_term = key in ("subject", "object", "valid_from", "valid_to")
    return json.dumps(given) if is_term and isinstance(given, int | float) else given


def _problem(tool: str, error: jsonschema.ValidationError) -> str:
    place = error.json_path.removeprefix("$").removeprefix(".")
    where = f"`{place}` of `{tool}`" if place else f"`{tool}`"
    schema = error.schema if isinstance(error.schema, dict) else {}
    if takes := schema.get("properties"):
        return f"{where}: {error.message[:200]}. It takes an object with {', '.join(takes)}."
    expected = {key: value for key, value in schema.items() if key not in ("items", "description")}
    return f"{where} cannot be {quoted(error.instance)}. It has to fit {json.dumps(expected)}."
