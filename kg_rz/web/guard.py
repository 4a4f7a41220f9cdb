"""Decides who may ask, and how much they may send, before any route sees the request."""

import hmac
import ipaddress
import re

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.responses import RedirectResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from kg_rz.common.fronts import HTTP, speaking
from kg_rz.web import limits, problems
from kg_rz.web.public import Public

_HOST = re.compile(r"(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d+)?")
_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Guard:
    """Middleware that checks each request's host, origin, token and size.

    Listening on loopback is not enough. Any web page that the user has open can send requests there
    (cross-site request forgery), or point its own domain there (DNS rebinding). The `Origin` header
    reveals the first, and `Host` the second. With a token, any `Host` is accepted. Behind a proxy,
    the `public` name and origin are accepted too.
    """

    def __init__(self, app: ASGIApp, token: str | None, host: str, public: Public) -> None:
        self._app, self._token, self._public = app, token, public
        self._names = {"localhost", host.lower(), public.name} - {""}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        path, prefix = self._public.inner(scope["path"]), self._public.prefix
        if prefix:  # the routes see the path of the public address
            raw = self._public.inner(scope["raw_path"].decode("latin-1"))
            scope.update(path=prefix + path, raw_path=(prefix + raw).encode(), root_path=prefix)
        if not path:  # the page's own addresses are relative to its last slash
            await RedirectResponse(f"{prefix}/")(scope, receive, send)
            return
        most, received = limits.UPLOAD if scope["path"].endswith("/upload") else limits.BODY, 0

        async def counted() -> Message:
            nonlocal received
            message = await receive()
            _require_at_most(most, received := received + len(message.get("body", b"")))
            return message

        async def marked(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        headers = Headers(scope=scope)
        try:
            self._admit(headers, path)
            _require_at_most(most, int(headers.get("content-length", 0)))
        except HTTPException as refusal:
            await problems.of_refusal(refusal)(scope, receive, marked)
        else:
            with speaking(HTTP):
                await self._app(scope, counted, marked)

    def _admit(self, headers: Headers, path: str) -> None:
        host = headers.get("host", "").lower()
        if not (self._token or self._is_ours(host)):
            raise HTTPException(
                403,
                "The Host header names another machine. Use localhost, or start the service with "
                "KG_RZ_TOKEN or KG_RZ_PUBLIC_URL.",
            )
        if headers.get("origin", f"http://{host}").lower() not in (
            f"http://{host}",
            f"https://{host}",
            self._public.origin or None,
        ):
            raise HTTPException(
                403,
                "A page from another origin may not use this service. Call it from a program, or "
                "from its own pages. Behind a proxy, start it with KG_RZ_PUBLIC_URL.",
            )
        if self._token and path.startswith("/api"):
            scheme, _, given = headers.get("authorization", "").partition(" ")
            if not (
                scheme.lower() == "bearer"
                and hmac.compare_digest(given.strip().encode(), self._token.encode())
            ):
                problem = "The token is missing or wrong. Send it as `Authorization: Bearer TOKEN`."
                raise HTTPException(401, problem, {"WWW-Authenticate": "Bearer"})

    def _is_ours(self, host: str) -> bool:
        name = found[1] or found[2] if (found := _HOST.fullmatch(host)) else ""
        try:
            return name in self._names or ipaddress.ip_address(name).is_loopback
        except ValueError:
            return False


def _require_at_most(most: int, size: int) -> None:
    if size > most:
        mend = "Compress it, or use `kg-rz load`" if most == limits.UPLOAD else "Send less at once"
        raise HTTPException(413, f"The request has more than {most // limits.MB} MB. {mend}.")
