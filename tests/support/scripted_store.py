"""A store on loopback that has no dictionary, and that does what a comment in a query tells it to.

    # rows 5      that many of ?n           # status 500    an error with that status
    # pause 2     first waits that long     # cut           the reply stops after its rows
    # hang        never answers             # stall         the reply hangs after its rows

It keeps every request, so that a test can tell what reached it and what did not.
"""

import json
import re
import select
import threading
import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any
from urllib.parse import parse_qs, urlsplit

ROW = b'{"n":{"type":"literal","value":"%090d"}}'
ROWS_PER_CHUNK = 500
LONGEST_HANG = 60


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True
    server: "ScriptedStore"

    def log_message(self, format: str, *args: Any) -> None:
        pass

    def handle(self) -> None:
        with suppress(ConnectionError):
            super().handle()

    def read_text(self) -> str:
        body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        if "sparql-" in self.headers.get("Content-Type", ""):
            return body
        fields = parse_qs(f"{urlsplit(self.path).query}&{body}")
        return "".join(fields.get("query", []) + fields.get("update", []))

    def send(self, status: int, body: bytes = b"", location: str = "") -> None:
        self.send_response(status)
        kind = "application/sparql-results+json" if status == 200 else "text/plain"
        self.send_header("Content-Type", kind)
        self.send_header("Content-Length", str(len(body)))
        if location:
            self.send_header("Location", location)
        self.end_headers()
        self.wfile.write(body)

    def send_chunk(self, chunk: bytes) -> None:
        self.wfile.write(b"%x\r\n%s\r\n" % (len(chunk), chunk))

    def hang(self) -> None:
        self.server.hanging.set()
        if select.select([self.connection], [], [], LONGEST_HANG)[0]:
            self.server.abandoned.set()
        self.close_connection = True

    def send_rows(self, variables: list[str], script: dict[str, str]) -> None:
        count = int(script.get("rows", 0))
        self.send_response(200)
        self.send_header("Content-Type", "application/sparql-results+json")
        self.send_header("Transfer-Encoding", "chunked")
        self.end_headers()
        self.send_chunk(
            b'{"head":{"vars":%s},"results":{"bindings":[' % json.dumps(variables).encode()
        )
        for first in range(0, count, ROWS_PER_CHUNK):
            rows = (ROW % n for n in range(first, min(first + ROWS_PER_CHUNK, count)))
            self.send_chunk((b"," if first else b"") + b",".join(rows))
        if "stall" in script:
            self.hang()
        elif "cut" in script:
            self.close_connection = True
        else:
            self.send_chunk(b"]}}")
            self.send_chunk(b"")

    def answer(self) -> None:
        text = self.read_text()
        self.server.received.append(text)
        script = dict(re.findall(r"# (rows|pause|hang|status|cut|stall) ?([\d.]*)", text))
        time.sleep(float(script.get("pause", 0)))
        if self.server.redirect:
            self.send(307, location=self.server.redirect)
        elif "hang" in script:
            self.hang()
        elif "status" in script:
            self.send(int(script["status"]), b"as scripted")
        elif self.path.startswith("/update"):
            self.send(204)
        elif re.search(r"\bASK\b", text):
            self.send(200, b'{"head":{},"boolean":true}')
        else:
            self.send_rows(
                list(dict.fromkeys(re.findall(r"\?(\w+)", text.partition("{")[0]))), script
            )

    do_GET = do_POST = answer


class ScriptedStore(ThreadingHTTPServer):
    """Stands in for a Store in `make_archive`. Use it in a `with` statement."""

    name = "scripted"
    request_queue_size = 256

    def __init__(self) -> None:
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_address[1]}"
        self.query_url, self.update_url = f"{self.url}/query", f"{self.url}/update"
        self.received: list[str] = []
        self.redirect = ""  # If set, every request is sent on to this address.
        self.hanging, self.abandoned = threading.Event(), threading.Event()
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def __exit__(self, *failure: object) -> None:
        self.shutdown()
        self.server_close()

    def saw(self, text: str) -> bool:
        return any(text in received for received in self.received)
