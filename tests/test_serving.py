"""What operators fear: failing stores, slow or vanishing clients, overload, and stopping."""

import gzip
import json
import re
import signal
import socket
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests

from support import wire
from support.archive import WRITE_TOKEN
from support.processes import is_listening, wait_until
from support.scripted_store import ScriptedStore

SELECT = "SELECT ?n { ?s ?p ?n } "
MANY = 20_000


@pytest.fixture
def scripted():
    with ScriptedStore() as store:
        yield store


@pytest.fixture
def serve(make_archive, scripted):
    return lambda **settings: make_archive(scripted, **settings).serve()


def metric(proxy, name):
    found = re.search(rf"^{re.escape(name)} (\S+)$", proxy.get("/metrics").text, re.MULTILINE)
    return float(found[1]) if found else 0


def test_a_long_reply_is_streamed_whole(serve):
    proxy = serve()
    query = f"{SELECT}# rows {MANY}"
    with wire.connect(proxy.port) as connection:
        connection.sendall(wire.query_request(query))
        reply = wire.read_reply(connection)
        plain = reply.read()
    assert reply.chunked and not reply.getheader("Content-Encoding")
    rows = json.loads(plain)["results"]["bindings"]
    assert [int(row["n"]["value"]) for row in rows] == list(range(MANY))

    with wire.connect(proxy.port) as connection:
        connection.sendall(wire.query_request(query, "1.0"))
        assert wire.read_to_end(connection).partition(b"\r\n\r\n")[2] == plain

    packed = proxy.get("/sparql", params={"query": query}, stream=True).raw.read()
    assert gzip.decompress(packed) == plain and len(packed) < len(plain) / 10


@pytest.mark.parametrize("encoding", ["identity", "gzip"])
@pytest.mark.parametrize(
    ("script", "is_streamed"),
    [("# rows 1", False), ("# rows 400", False), ("# status 500", False), (f"# rows {MANY}", True)],
)
def test_no_byte_follows_the_reply_to_head(serve, script, is_streamed, encoding):
    """A client would take it for the start of the next reply on that connection."""
    asking = (
        wire.query_request(SELECT + script)[:-2]
        + b"Accept-Encoding: %s\r\n\r\n" % encoding.encode()
    )
    with wire.connect(serve().port) as connection:
        connection.sendall(asking.replace(b"GET", b"HEAD", 1))
        head = wire.read_reply(connection, "HEAD")
        assert head.will_close == is_streamed
        if is_streamed:
            assert head.status == 200 and not head.getheader("Content-Length")
            assert wire.read_to_end(connection) == b""
        else:
            connection.sendall(asking)
            assert wire.read_reply(connection).status == head.status


def test_a_short_reply_is_compressed_too(serve):
    proxy = serve()
    for count in (10, 40, 400):
        reply = proxy.get("/sparql", params={"query": f"{SELECT}# rows {count}"})
        assert int(reply.headers["Content-Length"]) < len(reply.content) / 4
        assert len(reply.json()["results"]["bindings"]) == count


@pytest.mark.parametrize(
    ("script", "status"), [("# status 500", 502), ("# status 400", 400), ("# rows 3 # cut", 502)]
)
@pytest.mark.parametrize("profile", ["standard", "oxigraph"])
def test_a_failure_before_the_first_piece_is_an_error(
    make_archive, scripted, profile, script, status
):
    archive = make_archive(scripted)
    archive.settings["backends"][0]["profile"] = profile
    assert archive.serve().get("/sparql", params={"query": SELECT + script}).status_code == status


@pytest.mark.parametrize("version", ["1.0", "1.1"])
def test_a_later_failure_breaks_the_reply_off(serve, version):
    proxy = serve()
    with wire.connect(proxy.port) as connection, pytest.raises(ConnectionResetError):
        connection.sendall(wire.query_request(f"{SELECT}# rows {MANY} # cut", version))
        wire.read_to_end(connection)
    wait_until(lambda: metric(proxy, "diachron_http_broken_replies_total") == 1, "the count")
    assert "broken off" in proxy.log.read_text()


def test_a_killed_proxy_breaks_its_replies_off_too(serve, scripted):
    proxy = serve()
    with wire.connect(proxy.port) as connection, pytest.raises(ConnectionResetError):
        connection.sendall(wire.query_request(f"{SELECT}# rows 2000 # stall", "1.0"))
        assert connection.recv(12).endswith(b"200")
        proxy.process.kill()
        proxy.process.wait()
        wire.read_to_end(connection)


def test_a_client_that_leaves_cancels_its_query(serve, scripted):
    proxy = serve()
    with wire.connect(proxy.port) as connection:
        connection.sendall(wire.query_request(SELECT + "# hang"))
        assert scripted.hanging.wait(30)
    assert scripted.abandoned.wait(10)


def test_slow_clients_are_dropped_but_slow_queries_are_not(serve):
    proxy = serve(limits={"client_time": 0.7})

    def drip(start):
        with wire.connect(proxy.port) as connection, pytest.raises(ConnectionError):
            connection.sendall(start)
            for _ in range(100):
                connection.sendall(b"a")
                time.sleep(0.1)

    def idle():
        with wire.connect(proxy.port) as connection:
            assert wire.read_to_end(connection) == b""

    def never_read():
        with wire.connect(proxy.port) as connection:
            connection.sendall(wire.query_request(f"{SELECT}# rows 1000000", "1.0"))
            state = (socket.SOL_SOCKET, socket.SO_ERROR)
            wait_until(lambda: connection.getsockopt(*state), "a reset", 20)

    with ThreadPoolExecutor() as pool:
        clients = [
            pool.submit(drip, b"GET /sparql HTTP/1.1\r\nX-Slow: "),
            pool.submit(drip, b"POST /sparql HTTP/1.1\r\nHost: a\r\nContent-Length: 999\r\n\r\n"),
            pool.submit(idle),
            pool.submit(never_read),
        ]
        assert len(proxy.rows(SELECT + "# pause 1.5 # rows 2")) == 2
    for client in clients:
        client.result()


def test_a_full_proxy_answers_503_and_recovers(serve):
    proxy = serve(limits={"connections": 3})
    held = []

    def hold_one_more():
        connection = wire.connect(proxy.port)
        connection.sendall(wire.query_request("ASK {}"))
        reply = wire.read_reply(connection)
        reply.read()
        held.append(connection) if reply.status == 200 else connection.close()
        return len(held) == 3

    wait_until(hold_one_more, "three connections")
    refusal = proxy.get("/datasets")
    assert (refusal.status_code, refusal.headers["Retry-After"]) == (503, "1")
    assert "limits.connections" in refusal.text
    for connection in held:
        connection.close()
    wait_until(lambda: proxy.get("/datasets").ok, "a free connection", 10)


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGINT])
def test_a_stop_lets_requests_finish(serve, scripted, how):
    proxy = serve()
    with wire.connect(proxy.port) as idle, ThreadPoolExecutor() as pool:
        answer = pool.submit(proxy.rows, SELECT + "# pause 1 # rows 2")
        wait_until(lambda: scripted.saw("# pause"), "the query")
        proxy.process.send_signal(how)
        wait_until(lambda: not is_listening(proxy.port), "the port to close")
        assert len(answer.result()) == 2
        assert proxy.process.wait(8) == 0
        assert idle.recv(1) == b""


def test_port_0_takes_a_free_port_and_a_taken_port_is_named(make_archive, scripted):
    archive = make_archive(scripted)
    with archive.spawn("serve", "--listen", ":0", stdout=subprocess.PIPE, text=True) as process:
        try:
            address = re.search(r"http://(127\.0\.0\.1:\d+)/", process.stdout.readline())[1]
            assert requests.get(f"http://{address}/health", timeout=30).json()["ready"]
            assert f"{address}: Address already" in archive.fails("serve", "--listen", address)
        finally:
            process.terminate()
    assert "HOST:PORT" in archive.fails("serve", "--listen", "here", status=2)


def test_health_names_the_store_that_is_down(make_archive, scripted):
    with ScriptedStore() as gone:
        archive = make_archive(scripted, gone)
    proxy = archive.serve()
    reply = proxy.get("/health")
    up, down = reply.json()["backends"]
    assert (reply.status_code, up["ready"], down["ready"]) == (503, True, False)
    assert down["name"] == "scripted-2" and down["error"]
    assert metric(proxy, 'diachron_backend_up{backend="scripted-2"}') == 0
    assert metric(proxy, 'diachron_backend_up{backend="scripted"}') == 1


def test_requests_are_counted_and_logged_without_credentials(make_archive, scripted, tmp_path):
    log = tmp_path / "access.log"
    proxy = make_archive(scripted, access_log=str(log)).serve(writable=True)
    answer = proxy.get("/sparql", params={"query": "ASK {} # secret"}, token=True)
    proxy.get("/nowhere", headers={"X-Request-Id": "from-balancer"})
    assert metric(proxy, 'diachron_http_requests_total{route="/sparql",status="200"}') == 1
    assert metric(proxy, 'diachron_http_requests_total{route="none",status="404"}') == 1
    assert metric(proxy, 'diachron_http_request_duration_seconds_count{route="/sparql"}') == 1
    proxy.stop()

    first, second, *_ = map(json.loads, log.read_text().splitlines())
    assert (first["id"], first["client"]) == (answer.headers["X-Request-Id"], "127.0.0.1")
    assert (first["path"], first["status"], first["bytes"]) == ("/sparql", 200, len(answer.content))
    assert (second["id"], second["status"]) == ("from-balancer", 404)
    assert "secret" not in log.read_text() and WRITE_TOKEN not in log.read_text()
