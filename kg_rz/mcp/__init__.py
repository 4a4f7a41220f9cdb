"""The MCP server, by which an agent uses one graph as its memory. A thin front over KnowledgeBase.

The handshake needs only `tools.py`. The libraries and the database get ready in the background.
"""

import os


def serve_mcp(
    graph: str | None = None, *, read_only: bool = False, env_file: str | None = None
) -> None:
    """Serve one graph over the Model Context Protocol, until standard input ends.

    Args:
        graph: The graph. By default `KG_RZ_GRAPH`, or else "default". The first memory creates it.
        read_only: Offer only the tools that change nothing.
        env_file: A dotenv file whose `NEO4J_*` variables name the database, as for `connect`.

    Example:
        >>> import asyncio, sys
        >>> from mcp import Client, StdioServerParameters
        >>> async def tools():
        ...     script = "import kg_rz; kg_rz.serve_mcp(read_only=True, env_file='neo4j.env')"
        ...     server = StdioServerParameters(command=sys.executable, args=["-c", script])
        ...     async with Client(server) as client:
        ...         return [tool.name for tool in (await client.list_tools()).tools]
        >>> asyncio.run(tools())
        ['recall', 'check', 'explain', 'query']
    """
    import anyio

    from kg_rz.mcp.server import Session

    name = (os.environ.get("KG_RZ_GRAPH") or "default") if graph is None else graph
    anyio.run(Session(name, read_only, env_file).run)
