"""Input just past each limit is refused within a second, and input just under it works.

The limits have their default values where a test can afford them. Each proxy runs under a cap of
1 GiB on its memory, unless a sanitizer, which reserves far more, is built in.
"""

import resource
import time
import zlib
from contextlib import contextmanager

import pytest

from support import wire
from support.archive import WRITE_TOKEN
from support.paths import BINARY
from support.scripted_store import ScriptedStore

KIB, MIB, GIB = 1 << 10, 1 << 20, 1 << 30
IS_SANITIZED = b"san_init" in BINARY.read_bytes()
DIRECT = {"Content-Type": "application/sparql-query"}
FORM = {"Content-Type": "application/x-www-form-urlencoded"}
TRIPLE = b'<urn:s> <urn:p> "o" .\n'


def serve_capped(archive):
    proxy = archive.serve(writable=True)
    if not IS_SANITIZED:
        resource.prlimit(proxy.process.pid, resource.RLIMIT_DATA, (GIB, GIB))
    return proxy


def processor_seconds(proxy):
    with open(f"/proc/{proxy.process.pid}/stat") as file:
        return sum(map(int, file.read().rpartition(")")[2].split()[11:13])) / 100


@contextmanager
def within_a_second(proxy):
    """Of the proxy's own time, which a busy machine does not stretch but a sanitizer does."""
    before = processor_seconds(proxy)
    yield
    assert processor_seconds(proxy) - before < (10 if IS_SANITIZED else 1)


def assert_refused(reply, status, setting):
    assert (reply.status_code, setting in reply.text) == (status, True), reply.text


@pytest.fixture(scope="module")
def proxy(make_module_archive):
    archive = make_module_archive()
    archive.commit("d", ":s :p 1 .")
    return serve_capped(archive)


def padded(size, filler="a"):
    return "ASK { DATASET <d> { ?s ?p 1 } } #".ljust(size, filler)


@pytest.mark.parametrize("way", ["direct", "chunked", "form"])
def test_query_size(proxy, way):
    def send(size):
        query = padded(size, "%")
        if way == "form":
            return proxy.post("/sparql", data="query=" + query.replace("%", "%25"), headers=FORM)
        body = query.encode() if way == "direct" else iter([query.encode()])
        return proxy.post("/sparql", data=body, headers=DIRECT)

    assert send(4 * MIB).json()["boolean"]
    with within_a_second(proxy):
        assert_refused(send(4 * MIB + 1), 413, "limits.query_size")


def test_query_size_in_a_get(proxy):
    assert proxy.get("/sparql", params={"query": padded(256 * KIB)}).json()["boolean"]
    with within_a_second(proxy):
        reply = proxy.get("/sparql", params={"query": padded(256 * KIB + 1)})
    assert_refused(reply, 414, "limits.get_query_size")
    for escapes in range(92 * KIB, 97 * KIB, 100):
        with wire.connect(proxy.port) as connection:
            connection.sendall(b"GET /sparql?query=%s HTTP/1.1\r\n\r\n" % (b"%20" * escapes))
            assert wire.read_reply(connection).status == 414


@pytest.mark.parametrize(
    ("opening", "core", "closing", "frame"),
    [
        ("{", "?s ?p 1", "}", "%s"),
        ("(", "true", ")", "FILTER(%s)"),
        ("(", ":p", ")", "?s %s 1"),
    ],
)
def test_nesting(proxy, opening, core, closing, frame):
    def send(depth):
        nested = frame % (opening * depth + core + closing * depth)
        return proxy.post("/sparql", data=f"ASK {{ DATASET <d> {{ {nested} }} }}", headers=DIRECT)

    assert send(195).json()["boolean"]
    for depth in (201, 100_000):
        with within_a_second(proxy):
            assert_refused(send(depth), 413, "limits.nesting")


def test_an_upload_announced_too_large_is_refused_unread(proxy):
    def announce(size):
        with wire.connect(proxy.port) as connection:
            connection.sendall(
                f"PUT /datasets/d/data HTTP/1.1\r\nHost: a\r\nContent-Length: {size}\r\n"
                f"Authorization: Bearer {WRITE_TOKEN}\r\nExpect: 100-continue\r\n\r\n".encode()
            )
            return connection.recv(4096)

    assert announce(2 * GIB).startswith(b"HTTP/1.1 100 ")
    refusal = announce(2 * GIB + 1)
    assert refusal.startswith(b"HTTP/1.1 413 ") and b"limits.upload_size" in refusal


@pytest.mark.parametrize("way", ["plain", "chunked", "gzip"])
def test_upload_size(make_archive, way):
    proxy = serve_capped(make_archive(limits={"upload_size": "1 MiB"}))

    def send(size):
        text = TRIPLE.ljust(size, b"\n")
        bodies = {"plain": text, "chunked": iter([text]), "gzip": zlib.compress(text, wbits=31)}
        return proxy.request("PUT", "/datasets/d/data", token=True, data=bodies[way])

    for size in (MIB + 1, 20 * MIB):
        with within_a_second(proxy):
            assert_refused(send(size), 413, "limits.upload_size")
    assert send(MIB).status_code == 201


def test_merge_memory(make_archive):
    archive = make_archive(push_down="none", limits={"merge_memory": "4 MiB"})
    archive.commit("d", " ".join(f":s :p {n} ." for n in range(100)))
    proxy = serve_capped(archive)
    query = "SELECT * { DATASET <d> { :s :p %s } } ORDER BY ?a"
    with within_a_second(proxy):
        reply = proxy.post("/sparql", data={"query": query % "?a, ?b, ?c, ?d"})
    assert_refused(reply, 413, "limits.merge_memory")
    assert len(proxy.rows(query % "?a")) == 100


def test_query_time(make_archive):
    with ScriptedStore() as store:
        proxy = serve_capped(make_archive(store, limits={"query_time": 1.5}))
        assert proxy.ask("ASK {} # pause 0.5")
        start = time.monotonic()
        assert_refused(proxy.post("/sparql", data={"query": "ASK {} # hang"}), 504, "query_time")
        assert 1.5 <= time.monotonic() - start < 2.5


def test_connections(make_archive):
    """The cap would count each thread's untouched stack, so this looks at what is resident."""
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    proxy = make_archive().serve()
    held, statuses = [], []
    for _ in range(1024 + 1):
        held.append(wire.connect(proxy.port))
        held[-1].sendall(b"GET /datasets HTTP/1.1\r\nHost: a\r\n\r\n")
        statuses.append(wire.read_reply(held[-1]).status)
    for connection in held:
        connection.close()
    assert statuses == [200] * 1024 + [503]
    with open(f"/proc/{proxy.process.pid}/status") as file:
        [peak] = (int(line.split()[1]) * KIB for line in file if line.startswith("VmHWM"))
    assert IS_SANITIZED or peak < GIB / 2
