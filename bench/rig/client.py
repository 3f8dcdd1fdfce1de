"""An HTTP client so thin that its own time hides little of a server's."""

import http.client
import math
import socket
from collections.abc import Callable, Sequence
from urllib.parse import urlencode, urlsplit

from rig.timing import alternate, seconds

SHORTEST_SAMPLE = 0.03
HEADERS = {
    "Accept": "application/sparql-results+json",
    "Content-Type": "application/x-www-form-urlencoded",
}


def fetcher(url: str, query: str) -> Callable[[], None]:
    """Sends the query on a kept connection, and reads the reply without parsing it."""
    address, body = urlsplit(url), urlencode({"query": query}).encode()
    connection = http.client.HTTPConnection(address.netloc, timeout=600)

    def fetch(may_retry: bool = True) -> None:
        try:
            connection.request("POST", address.path, body, HEADERS)
            response = connection.getresponse()
        except ConnectionError:  # a server may close a connection that has been idle
            connection.close()
            if not may_retry:
                raise
            return fetch(may_retry=False)
        # As diachron does. Else Virtuoso waits 40 ms for an acknowledgement in each long reply.
        while not response.isclosed():
            if connection.sock:
                connection.sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_QUICKACK, 1)
            if not response.read1():
                response.read()
        if response.status != 200:
            raise RuntimeError(f"status {response.status} for {query}")

    return fetch


def race(sides: Sequence[Callable[[], object]], rounds: int) -> list[float]:
    """The median seconds for one call of each side, once warm; quick ones run in batches."""

    def batch(side: Callable[[], object], size: int) -> Callable[[], object]:
        return lambda: [side() for _ in range(size)]

    sizes = [math.ceil(SHORTEST_SAMPLE / seconds(side)) for side in sides]
    batches = [batch(side, size) for side, size in zip(sides, sizes, strict=True)]
    if min(sizes) > 1:
        alternate(batches, rounds)  # lets a just-in-time compiler settle
    return [time / size for time, size in zip(alternate(batches, rounds), sizes, strict=True)]
