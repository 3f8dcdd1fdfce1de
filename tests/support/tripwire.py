"""A relay in front of a real store that lets a test act at a chosen request."""

import threading
from collections.abc import Callable
from contextlib import suppress
from http.client import HTTPConnection, HTTPException
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any

from support.stores import Store

Forward = Callable[[], None]
Trap = Callable[[bytes, Forward], bool]
"""Gets a request's body, and a way to send it on. True answers as usual; False cuts the line."""

_HOP_BY_HOP = {"connection", "transfer-encoding", "content-length", "host", "expect"}


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True
    server: "Tripwire"

    def relay(self) -> None:
        length = int(self.headers.get("Content-Length", 0))
        body = self.rfile.read(length)
        replies: list[bytes] = []

        def forward() -> None:
            with suppress(OSError, HTTPException):
                replies.append(self._ask_store(self.server.alter(body)))

        self.server.bodies.append(body)
        goes_on = len(body) == length and self.server.trap(body, forward)
        if goes_on and not replies:
            forward()
        self.close_connection = not (goes_on and replies)
        if not self.close_connection:
            self.wfile.write(replies[0])

    def _ask_store(self, body: bytes) -> bytes:
        headers = {k: v for k, v in self.headers.items() if k.lower() not in _HOP_BY_HOP}
        connection = HTTPConnection("127.0.0.1", self.server.store.port, timeout=300)
        try:
            connection.request(self.command, self.path, body, headers)
            reply = connection.getresponse()
            content = reply.read()
        finally:
            connection.close()
        head = [f"HTTP/1.1 {reply.status} {reply.reason}", f"Content-Length: {len(content)}"]
        head += [f"{k}: {v}" for k, v in reply.getheaders() if k.lower() not in _HOP_BY_HOP]
        return "\r\n".join([*head, "", ""]).encode("latin-1") + content

    do_GET = do_POST = relay


class Tripwire(ThreadingHTTPServer):
    """`backend` is the entry for the settings. `bodies` lists the requests so far."""

    def __init__(self, store: Store):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.store = store
        self.bodies: list[bytes] = []
        self.trap: Trap = lambda body, forward: True
        self.alter: Callable[[bytes], bytes] = lambda body: body
        url = f"http://127.0.0.1:{self.server_port}"
        self.backend = {"name": store.name, "query": store.query_url.replace(store.url, url)}
        threading.Thread(target=self.serve_forever, args=[0.05], daemon=True).start()

    def handle_error(self, request: Any, client_address: Any) -> None:
        """Clients are killed on purpose."""

    def __exit__(self, *details: object) -> None:
        self.shutdown()
        self.server_close()
