"""Input just past each limit is refused within a second, and input just under it works.

Each limit is tried at its default; where that takes long, the test is marked slow and has a quick
case with a lower limit. `-rP` shows the times. Each proxy runs under a cap of 1 GiB on its memory,
unless a sanitizer, which reserves far more, is built in.
"""

import resource
import time
import zlib
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest
import requests

from support import wire
from support.archive import WRITE_TOKEN
from support.paths import BINARY
from support.scripted_store import ScriptedStore
from support.terms import PROLOGUE

KIB, MIB, GIB = 1 << 10, 1 << 20, 1 << 30
IS_SANITIZED = b"san_init" in BINARY.read_bytes()
DIRECT = {"Content-Type": "application/sparql-query"}
FORM = {"Content-Type": "application/x-www-form-urlencoded"}
needs_a_cap = pytest.mark.skipif(IS_SANITIZED, reason="a sanitizer does not fit under a cap")
TRIPLE = b'<urn:s> <urn:p> "o" .\n'


def serve_capped(archive, cap=GIB):
    return archive.serve(writable=True, memory_cap=0 if IS_SANITIZED else cap)


def processor_seconds(proxy):
    with open(f"/proc/{proxy.process.pid}/stat") as file:
        return sum(map(int, file.read().rpartition(")")[2].split()[11:13])) / 100


def peak_memory(proxy):
    with open(f"/proc/{proxy.process.pid}/status") as file:
        [peak] = (int(line.split()[1]) * KIB for line in file if line.startswith("VmHWM"))
    print(f"at most {peak // MIB} MiB resident")
    return peak


@contextmanager
def timed(proxy, what):
    start, before = time.monotonic(), processor_seconds(proxy)
    yield
    used = processor_seconds(proxy) - before
    print(f"{what} in {time.monotonic() - start:.3f} s; the proxy computed for {used:.2f} s")


@contextmanager
def within_a_second(proxy):
    """Of the proxy's own time, which a busy machine does not stretch but a sanitizer does."""
    before = processor_seconds(proxy)
    with timed(proxy, "refused"):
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
    with within_a_second(proxy):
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


def padded_upload(size):
    """One triple and then comments, in pieces of 1 MiB."""
    comments = (b"#" * (KIB - 1) + b"\n") * KIB
    yield TRIPLE
    for start in range(len(TRIPLE), size, MIB):
        yield comments[: size - start]


def put_chunked(proxy, pieces):
    """Sends all but the end of a body, which a proxy that refuses it need not wait for."""
    connection = wire.connect(proxy.port)
    connection.settimeout(600)
    connection.sendall(
        "PUT /datasets/d/data HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n"
        f"Authorization: Bearer {WRITE_TOKEN}\r\n\r\n".encode()
    )
    for piece in pieces:
        connection.sendall(b"%x\r\n%s\r\n" % (len(piece), piece))
    return connection


@pytest.mark.slow
def test_upload_size_at_its_default(make_archive):
    proxy = serve_capped(make_archive())
    with put_chunked(proxy, padded_upload(2 * GIB)) as connection, within_a_second(proxy):
        connection.sendall(b"1\r\n#\r\n")
        reply = wire.read_reply(connection)
        assert reply.status == 413 and b"limits.upload_size" in reply.read()
    with timed(proxy, "committed"), put_chunked(proxy, padded_upload(2 * GIB)) as connection:
        connection.sendall(b"0\r\n\r\n")
        assert wire.read_reply(connection).status == 201
    assert IS_SANITIZED or peak_memory(proxy) < 64 * MIB


@pytest.mark.slow
def test_upload_size_at_its_default_after_decompression(make_archive):
    """Nothing but inflating 2 GiB shows that there is more, so this refusal takes that long."""
    proxy = serve_capped(make_archive())
    packer = zlib.compressobj(1, wbits=31)
    start = b"".join(map(packer.compress, padded_upload(2 * GIB)))
    longer = packer.copy()

    def put(body):
        return proxy.request("PUT", "/datasets/d/data", token=True, data=body, timeout=600)

    with timed(proxy, "refused"):
        reply = put(start + longer.compress(b"#") + longer.flush())
    assert_refused(reply, 413, "limits.upload_size")
    with timed(proxy, "committed"):
        assert put(start + packer.flush()).status_code == 201
    assert IS_SANITIZED or peak_memory(proxy) < 64 * MIB


def test_merge_memory(make_archive):
    archive = make_archive(push_down="none", limits={"merge_memory": "4 MiB"})
    archive.commit("d", " ".join(f":s :p {n} ." for n in range(100)))
    proxy = serve_capped(archive)
    query = "SELECT * { DATASET <d> { :s :p %s } } ORDER BY ?a"
    with within_a_second(proxy):
        reply = proxy.post("/sparql", data={"query": query % "?a, ?b, ?c, ?d"})
    assert_refused(reply, 413, "limits.merge_memory")
    assert len(proxy.rows(query % "?a")) == 100


@pytest.fixture
def numbers(make_archive):
    archive = make_archive(push_down="none", cache_size=0)
    archive.commit("d", " ".join(f":s :p {n} ." for n in range(128)))
    return archive


def sorting(size):
    """Has to sort 128 times 128 different texts, of `size` bytes together."""
    return f"""SELECT ?a ?b {{ DATASET <d> {{ :s :p ?a, ?b }} }}
        ORDER BY CONCAT(STR(?a), " ", STR(?b), "{"a" * (size // 128**2)}")"""


def spelling(size):
    """Is short, but takes `size` bytes once its names are spelled out."""
    names = "x:a " * (size // (64 * KIB))
    return f"DIACHRON PREFIX x: <urn:{'x' * 64 * KIB}> ASK {{ VALUES ?a {{ {names} }} }}"


def as_csv(proxy, query):
    return requests.post(f"{proxy.query_url}?format=csv", data=query, headers=DIRECT, timeout=120)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("limit", "cap", "cause"),
    [
        (GIB, GIB + 512 * MIB, "limits.merge_memory"),
        pytest.param(768 * MIB, GIB, "more than 768 MiB, three quarters", marks=needs_a_cap),
    ],
)
def test_merge_memory_at_its_default(numbers, limit, cap, cause):
    """The default is itself 1 GiB, so under that cap the proxy lowers it."""
    proxy = serve_capped(numbers, cap)
    with timed(proxy, "answered"):
        assert len(set(as_csv(proxy, sorting(limit * 90 // 100)).text.split()[1:])) == 128**2
    with timed(proxy, "refused"):
        assert_refused(as_csv(proxy, sorting(limit)), 413, cause)
    assert IS_SANITIZED or peak_memory(proxy) < limit + 64 * MIB


@needs_a_cap
@pytest.mark.parametrize("query", [sorting(600 * MIB), spelling(300 * MIB)], ids=["merge", "parse"])
def test_queries_that_fit_only_one_at_a_time_are_refused_and_not_fatal(numbers, query):
    proxy = serve_capped(numbers)
    with ThreadPoolExecutor(8) as pool:
        replies = list(pool.map(as_csv, [proxy] * 8, [query] * 8))
    busy = [reply for reply in replies if reply.status_code != 200]
    assert 0 < len(busy) < 8
    for reply in busy:
        assert_refused(reply, 503, "other requests hold the memory")
        assert reply.headers["Retry-After"]
    assert as_csv(proxy, query).status_code == 200


@needs_a_cap
def test_an_update_is_held_to_the_process_s_memory(numbers):
    proxy = serve_capped(numbers, 256 * MIB)
    update = "INSERT { :s :q ?a } WHERE { :s :p ?a, ?b, ?c, ?d }"
    reply = proxy.post("/datasets/d/sparql", token=True, data={"update": PROLOGUE + update})
    assert_refused(reply, 413, "more than 192 MiB, three quarters")
    assert proxy.ask("ASK { DATASET <d> { :s :p 1 } }")


def test_query_time(make_archive):
    with ScriptedStore() as store:
        proxy = serve_capped(make_archive(store, limits={"query_time": 1.5}))
        assert proxy.ask("ASK {} # pause 0.5")
        start = time.monotonic()
        assert_refused(proxy.post("/sparql", data={"query": "ASK {} # hang"}), 504, "query_time")
        assert 1.5 <= time.monotonic() - start < 2.5


@pytest.mark.slow
def test_query_time_and_client_time_at_their_defaults(make_archive):
    def ask(pause):
        start = time.monotonic()
        reply = proxy.post("/sparql", data={"query": f"ASK {{}} # pause {pause}"}, timeout=600)
        print(f"{reply.status_code} after {(seconds := time.monotonic() - start):.3f} s")
        return reply, seconds

    with ScriptedStore() as store, ThreadPoolExecutor() as pool:
        proxy = serve_capped(make_archive(store))
        answers = pool.map(ask, (119, 125))
        with wire.connect(proxy.port) as idle:
            start = time.monotonic()
            idle.settimeout(600)
            assert wire.read_to_end(idle) == b""
            assert 59.9 < time.monotonic() - start < 61
        (answer, _), (refusal, seconds) = answers
    assert answer.json()["boolean"]
    assert_refused(refusal, 504, "limits.query_time")
    assert 120 <= seconds < 121


def test_connections(make_archive):
    """The cap would count each thread's untouched stack, so this looks at what is resident."""
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    proxy = make_archive().serve()
    held = []

    def hold_one_more():
        held.append(wire.connect(proxy.port))
        held[-1].sendall(b"GET /datasets HTTP/1.1\r\nHost: a\r\n\r\n")
        return wire.read_reply(held[-1]).status

    assert {hold_one_more() for _ in range(1024)} == {200}
    with within_a_second(proxy):
        assert hold_one_more() == 503
    for connection in held:
        connection.close()
    assert IS_SANITIZED or peak_memory(proxy) < GIB / 2
