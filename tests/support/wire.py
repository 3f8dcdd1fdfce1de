"""HTTP over a bare socket, for what a well-behaved client library cannot be made to do."""

import socket
from http.client import HTTPResponse
from io import BufferedReader
from urllib.parse import quote


def connect(port: int) -> socket.socket:
    return socket.create_connection(("127.0.0.1", port), timeout=30)


def query_request(query: str, version: str = "1.1") -> bytes:
    return f"GET /sparql?query={quote(query)} HTTP/{version}\r\nHost: localhost\r\n\r\n".encode()


def read_reply(connection: socket.socket, method: str = "GET") -> HTTPResponse:
    """Reads the head of a reply, and leaves its body to be read."""
    reply = HTTPResponse(connection, method=method)
    if method == "HEAD":  # A buffer would swallow stray bytes, if they came soon enough.
        reply.fp.close()
        reply.fp = BufferedReader(connection.makefile("rb", buffering=0), buffer_size=1)
    reply.begin()
    return reply


def read_to_end(connection: socket.socket) -> bytes:
    """Raises ConnectionResetError if the connection is broken off rather than closed."""
    return b"".join(iter(lambda: connection.recv(1 << 16), b""))
