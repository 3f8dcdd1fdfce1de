"""A web server in front of a real store, which can demand a login or fail in chosen ways."""

import base64
import hashlib
import re
import select
import socket
import ssl
import subprocess
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from socketserver import BaseRequestHandler, ThreadingTCPServer
from typing import Any
from urllib.parse import parse_qs, urlsplit

from support.paths import program
from support.stores import Store

HOP_HEADERS = {
    "connection",
    "content-length",
    "transfer-encoding",
    "host",
    "authorization",
    "expect",
}


@dataclass
class Answer:
    status: int
    headers: dict[str, str]
    body: bytes


class Exchange(BaseHTTPRequestHandler):
    """One request. A fault is a function that is given this, and answers with its methods."""

    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True
    server: "Relay"
    body = b""

    def do_POST(self) -> None:
        length = int(self.headers.get("Content-Length", 0))
        self.body = self.rfile.read(length)
        if len(self.body) < length:  # the client died, and a store would not act on this either
            self.close_connection = True
            return
        self.server.seen.append((self.path, self.text))
        self.server.fault(self)

    def log_message(self, format: str, *args: Any) -> None:
        """Tests read `Relay.seen` instead."""

    @property
    def text(self) -> str:
        """The query, the update or the data, however it was sent."""
        text = self.body.decode(errors="replace")
        if "form-urlencoded" not in self.headers.get("Content-Type", ""):
            return text
        form = parse_qs(text)
        return (form.get("query") or form.get("update") or [""])[0]

    def fetch(self, body: bytes | None = None) -> Answer:
        """What the real store answers."""
        connection = HTTPConnection("127.0.0.1", self.server.store.port, timeout=300)
        try:
            kept = {k: v for k, v in self.headers.items() if k.lower() not in HOP_HEADERS}
            connection.request("POST", self.path, self.body if body is None else body, kept)
            reply = connection.getresponse()
            headers = {k.lower(): v for k, v in reply.getheaders() if k.lower() not in HOP_HEADERS}
            return Answer(reply.status, headers, reply.read())
        finally:
            connection.close()

    def begin(self, answer: Answer, length: int | None) -> None:
        """Without a length, the body ends when the connection does."""
        self.send_response_only(answer.status)
        for name, value in answer.headers.items():
            self.send_header(name, value)
        if length is None:
            self.send_header("Connection", "close")
        else:
            self.send_header("Content-Length", str(length))
        self.end_headers()

    def give(self, answer: Answer) -> None:
        self.begin(answer, len(answer.body))
        self.wfile.write(answer.body)

    def refuse(self, status: int, text: str = "", **headers: str) -> None:
        named = {name.replace("_", "-"): value for name, value in headers.items()}
        self.give(Answer(status, {"content-type": "text/plain", **named}, text.encode()))

    def hang(self) -> None:
        """Says nothing until the relay is restored or closed."""
        self.server.mended.wait(120)
        self.close_connection = True


Fault = Callable[[Exchange], None]


def forward(exchange: Exchange) -> None:
    exchange.give(exchange.fetch())


def hang(exchange: Exchange) -> None:
    exchange.hang()


def disconnect(exchange: Exchange) -> None:
    exchange.close_connection = True


def anonymous(exchange: Exchange) -> None:
    """Hides which product the store is."""
    answer = exchange.fetch()
    answer.headers = {"content-type": answer.headers.get("content-type", "text/plain")}
    exchange.give(answer)


def when(mark: str, fault: Fault, otherwise: Fault = forward) -> Fault:
    """`fault` for the requests whose text or path holds `mark`."""
    return lambda it: (fault if mark in it.text or mark in it.path else otherwise)(it)


def at_first(times: int, fault: Fault, afterwards: Fault = forward) -> Fault:
    left = iter(range(times))
    return lambda exchange: (afterwards if next(left, None) is None else fault)(exchange)


def cut_short(ending: str) -> Fault:
    """Sends half the answer. Then the connection `breaks`, `closes` as if that were all, or
    `stalls`; or the store `complains` and ends the reply properly, as Oxigraph and Fuseki do."""

    def fault(exchange: Exchange) -> None:
        answer = exchange.fetch()
        whole = len(answer.body)
        half = answer.body[: answer.body.rfind(b"\n", 0, whole // 2) + 1 or whole // 2]
        if ending == "complains":
            exchange.give(Answer(200, answer.headers, half + b"The evaluation was cancelled"))
            return
        exchange.begin(answer, None if ending == "closes" else whole)
        exchange.wfile.write(half)
        if ending == "stalls":
            exchange.hang()
        exchange.close_connection = True

    return fault


def _is_digest_of(exchange: Exchange, user: str, password: str) -> bool:
    def md5(*parts: str) -> str:
        return hashlib.md5(":".join(parts).encode()).hexdigest()

    given = dict(re.findall(r'(\w+)="?([^",]+)', exchange.headers.get("Authorization", "")))
    exchanged = [given.get(name, "") for name in ("nc", "cnonce", "qop")]
    secret, request = md5(user, "store", password), md5("POST", exchange.path)
    return given.get("response") == md5(secret, "n0nce", *exchanged, request)


def login(scheme: str, user: str, secret: str) -> Fault:
    """Lets only the right credentials through, and carelessly quotes the wrong ones."""
    pair = base64.b64encode(f"{user}:{secret}".encode()).decode()
    expected = {"basic": f"Basic {pair}", "bearer": f"Bearer {secret}"}.get(scheme, "-")
    challenge = f'{scheme.title()} realm="store"'
    challenge += ', nonce="n0nce", qop="auth"' if scheme == "digest" else ""

    def fault(exchange: Exchange) -> None:
        given = exchange.headers.get("Authorization", "")
        if _is_digest_of(exchange, user, secret) if scheme == "digest" else given == expected:
            forward(exchange)
        else:
            exchange.refuse(401, f"refused {given}", WWW_Authenticate=challenge)

    return fault


def make_certificate(folder: Path, name: str) -> Path:
    """A file with a key and a self-signed certificate for 127.0.0.1."""
    key, certificate = folder / f"{name}.key", folder / f"{name}.pem"
    subprocess.run(
        [
            *(program("openssl"), "req", "-x509", "-nodes", "-days", "1", "-subj", f"/CN={name}"),
            *("-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1"),
            *("-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate),
        ],
        check=True,
        capture_output=True,
    )
    certificate.write_text(certificate.read_text() + key.read_text())
    return certificate


class Tunnel(ThreadingTCPServer):
    """A web proxy that answers each CONNECT with a connection to one loopback port."""

    daemon_threads = True

    def __init__(self, port: int):
        super().__init__(("127.0.0.1", 0), BaseRequestHandler)
        self.port = port
        self.url = f"http://127.0.0.1:{self.server_address[1]}"
        threading.Thread(target=self.serve_forever, args=[0.02], daemon=True).start()

    def finish_request(self, request: Any, client_address: Any) -> None:
        with suppress(OSError), socket.create_connection(("127.0.0.1", self.port)) as target:
            head = b""
            while not head.endswith(b"\r\n\r\n") and (more := request.recv(4096)):
                head += more
            request.sendall(b"HTTP/1.1 200 Connection established\r\n\r\n")
            other_end = {request: target, target: request}
            while data := (ready := select.select(list(other_end), [], [])[0][0]).recv(65536):
                other_end[ready].sendall(data)

    def __exit__(self, *failure: object) -> None:
        self.shutdown()
        self.server_close()


class Relay(ThreadingHTTPServer):
    """Set `fault` at any time. `seen` lists the path and the text of each request.

    Close it, or use it in a `with` statement.
    """

    request_queue_size = 128

    def __init__(
        self,
        store: Store,
        fault: Fault = forward,
        certificate: Path | None = None,
        client_certificate: Path | None = None,
    ):
        super().__init__(("127.0.0.1", 0), Exchange)
        self.store, self.fault = store, fault
        self.seen: list[tuple[str, str]] = []
        self.mended = threading.Event()
        if certificate:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(certificate)
            if client_certificate:
                context.verify_mode = ssl.CERT_REQUIRED
                context.load_verify_locations(client_certificate)
            self.socket = context.wrap_socket(self.socket, server_side=True)
        self.url = f"{'https' if certificate else 'http'}://127.0.0.1:{self.server_port}"
        self.query_url = self.url + urlsplit(store.query_url).path
        self._accept()

    def _accept(self) -> None:
        self.socket.listen(self.request_queue_size)
        threading.Thread(target=self.serve_forever, args=[0.02], daemon=True).start()

    @contextmanager
    def full(self) -> Iterator[None]:
        """Meanwhile the queue of new connections is full, so they are neither made nor refused."""
        self.shutdown()
        self.socket.listen(0)
        try:
            with socket.create_connection(("127.0.0.1", self.server_port)):
                yield
        finally:
            self._accept()

    def finish_request(self, request: Any, client_address: Any) -> None:
        with suppress(OSError):  # clients and stores leave in mid-sentence here
            super().finish_request(request, client_address)

    def count(self, mark: str) -> int:
        return sum(mark in path or mark in text for path, text in self.seen)

    def mend(self) -> None:
        self.fault = forward
        self.mended.set()

    def close(self) -> None:
        self.fault = disconnect
        self.mended.set()
        self.shutdown()
        self.socket.close()

    def __exit__(self, *failure: object) -> None:
        self.close()
