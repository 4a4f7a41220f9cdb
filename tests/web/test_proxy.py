"""The service behind a reverse proxy, which offers it under another name and a prefix."""

import http.client
import threading
from contextlib import closing
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import httpx
import pytest

from kg_rz import SettingsError
from kg_rz.web.public import Public
from tests.support.service import served


class Forward(BaseHTTPRequestHandler):
    """With `rewrites` it takes the prefix off and sends its own `Host`, as nginx may."""

    def do_GET(self):
        headers, path = dict(self.headers), self.path
        if self.server.rewrites:
            headers, path = headers | {"Host": f"127.0.0.1:{self.server.target}"}, path[3:]
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        with closing(http.client.HTTPConnection("127.0.0.1", self.server.target)) as onward:
            onward.request(self.command, path, body, headers)
            answer = onward.getresponse()
            self.send_response_only(answer.status)
            for header in answer.getheaders():
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(answer.read())

    do_POST = do_GET


def test_the_public_origin_may_post_and_no_other(kb, server):
    kb.demo()
    public = "https://kg.example"
    with (
        served(KG_RZ_PUBLIC_URL=f"{public}:443/kg/") as direct,
        ThreadingHTTPServer(("127.0.0.1", 0), Forward) as proxy,
        httpx.Client(base_url=f"http://127.0.0.1:{proxy.server_port}", trust_env=False) as client,
    ):
        proxy.target, route = direct.base_url.port, f"/kg/api/graphs/{kb.graph}/scene"
        threading.Thread(target=proxy.serve_forever, daemon=True).start()

        def post(host, origin):
            headers = {"Host": host, "Origin": origin}
            return client.post(route, json={}, headers=headers, timeout=60).status_code

        for proxy.rewrites in (True, False):
            assert post("kg.example", public) == 200
            assert post("kg.example", "https://other.example") == 403
            assert "<html" in client.get("/kg/").text
            docs = client.get("/kg/docs").text
            assert "/kg/openapi.json" in docs
            script = docs.partition('<script src="')[2].partition('"')[0]
            assert script.startswith("/kg/") and client.get(script).status_code == 200
        assert post("other.example", "http://other.example") == 403
        assert client.get("/kg").headers["location"] == "/kg/"
        proxy.shutdown()


@pytest.mark.parametrize(
    "url", ["kg.example", "ftp://kg.example", "http://a:b", "http://a/?x", "http://u@a"]
)
def test_a_public_url_that_is_none_is_refused(url):
    with pytest.raises(SettingsError, match="must be an address like"):
        Public.of(url)
