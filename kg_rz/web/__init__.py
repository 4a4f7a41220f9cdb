"""The HTTP API and the explorer: a thin front over KnowledgeBase."""

import ipaddress
import os
import socket
from collections.abc import Callable
from contextlib import closing, suppress
from urllib.parse import urlencode

import uvicorn

from kg_rz.common.errors import KgRzError, SettingsError
from kg_rz.common.fronts import option
from kg_rz.common.wording import quoted
from kg_rz.knowledge_base.shared import Shared
from kg_rz.web.app import make_app
from kg_rz.web.public import Public

_SHORTEST_TOKEN = 16


def serve(
    port: int = 8000,
    host: str = "127.0.0.1",
    *,
    token: str | None = None,
    graph: str | None = None,
    env_file: str | None = None,
    on_start: Callable[[str, str], None] | None = None,
    public_url: str | None = None,
) -> None:
    """Serve the explorer and the HTTP API. This blocks until the process is interrupted.

    Args:
        port: The port to listen on. With 0, a free one is chosen.
        host: The address to listen on. The default can be reached from this machine only.
        token: The secret that clients must send as a bearer token. By default `KG_RZ_TOKEN`. Unless
            `host` is a loopback address it is required, and needs 16 or more ASCII characters.
        graph: The graph that the explorer's URL opens. All graphs are served either way.
        env_file: A dotenv file whose `NEO4J_*` variables name the database, as for `connect`.
        on_start: Called just before serving, with the URLs of the explorer and of the API's docs.
        public_url: The address under which a reverse proxy offers the service, like
            "https://example.org/kg". By default `KG_RZ_PUBLIC_URL`.

    Raises:
        SettingsError: If `host` cannot be resolved, or `public_url` is no address.
        DatabaseError: If Neo4j cannot be started or reached.
        KgRzError: If the port cannot be used, or the token is missing or unfit.

    Example:
        >>> def announce(explorer, docs):
        ...     print(explorer)
        ...     raise KeyboardInterrupt  # like Ctrl-C; leave this out to keep serving
        >>> kg_rz.serve(port=0, graph="wall", on_start=announce)
        http://127.0.0.1:.../#graph=wall
    """
    token = token or os.environ.get("KG_RZ_TOKEN") or None
    public = Public.of(public_url or os.environ.get("KG_RZ_PUBLIC_URL"))
    family, address = _resolved(host)
    _require_token(token, host, ipaddress.ip_address(address).is_loopback)
    try:
        listener = socket.create_server((address, port), family=family)
    except OSError as error:
        cause = os.strerror(error.errno or 0)
        raise KgRzError(
            f"Cannot listen on {host}, port {port}: {cause}. Choose another {option('port')}."
        ) from None
    with listener, closing(Shared(env_file)) as shared, suppress(KeyboardInterrupt):
        shared.check()
        app = make_app(shared, token, host, public)
        if on_start:
            root = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"
            root += f"{public.prefix}/"
            on_start(root + (f"#{urlencode({'graph': graph})}" if graph else ""), f"{root}docs")
        config = uvicorn.Config(
            app, log_level="warning", proxy_headers=False, server_header=False, ws="none"
        )
        uvicorn.Server(config).run([listener])


def _resolved(host: str) -> tuple[socket.AddressFamily, str]:
    """The address family and IP address of `host`. IPv4 is preferred, since most clients try it."""
    try:
        found = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        raise SettingsError(
            f"{option('host')} {quoted(host)} is no address. Write it like 127.0.0.1."
        ) from None
    return min((family, str(address[0])) for family, *_, address in found)


def _require_token(token: str | None, host: str, is_loopback: bool) -> None:
    mend = (
        f"Set KG_RZ_TOKEN to a secret of {_SHORTEST_TOKEN} or more ASCII letters, digits or signs"
    )
    if token is None and not is_loopback:
        raise KgRzError(
            f"Other machines can reach {host}, so the service needs a token. {mend}, or leave out "
            f"{option('host')}."
        )
    if token and not (
        all("!" <= letter <= "~" for letter in token)
        and (is_loopback or len(token) >= _SHORTEST_TOKEN)
    ):
        raise KgRzError(f"The token is too short, or cannot be sent in a header. {mend}.")
