"""Stores that die, hang or fail in mid-reply: an error or a failover, never a truncated answer."""

import signal
import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest
import requests

from support import wire
from support.endpoint import Refused
from support.processes import wait_until
from support.relay import (
    Relay,
    Tunnel,
    at_first,
    cut_short,
    disconnect,
    hang,
    make_certificate,
    when,
)

SIZE = 3000
HERD = "".join(f":a{n} :marked {n} . " for n in range(SIZE))
MARKED = "SELECT ?s { DATASET <zoo> AT VERSION LATEST { ?s :marked ?o } }"
ENDINGS = ["breaks", "closes", "complains", "stalls"]


def reached_by(backends, original, make_archive, **settings):
    """The same archive through other backends, without the result cache."""
    archive = make_archive("oxigraph")
    archive.settings = {**original.settings, "backends": backends, "cache_size": 0, **settings}
    return archive


@pytest.fixture(scope="module")
def herd(make_module_archive):
    archive = make_module_archive("oxigraph")
    archive.commit("zoo", HERD)
    return archive


@pytest.fixture
def relays():
    with ExitStack() as stack:
        yield lambda *arguments: stack.enter_context(Relay(*arguments))


@pytest.fixture
def view(herd, make_archive):
    """The herd's archive, as reached through relays: the store's own, then its replicas'."""

    def make(*relays, **limits):
        addresses = [relay.query_url for relay in relays]
        backend = {"name": "main", "query": addresses[0], "replicas": addresses[1:]}
        return reached_by([backend], herd, make_archive, limits=limits)

    return make


@pytest.mark.parametrize("ending", ENDINGS)
def test_half_a_reply_is_an_error(herd, view, relays, ending):
    """Only a stall may be ended by the clock, or a slow machine would pass for the others."""
    limits = {"query_time": 1} if ending == "stalls" else {}
    archive = view(relays(herd.store, when("marked", cut_short(ending))), **limits)
    assert '"main"' in archive.fails("query", MARKED)
    with pytest.raises((Refused, requests.RequestException)):
        archive.serve().send(MARKED, "text/csv")


@pytest.mark.parametrize("ending", ENDINGS[:3])
def test_half_a_graph_is_an_error(herd, view, relays, ending):
    archive = view(relays(herd.store, when("marked", cut_short(ending))))
    query = "CONSTRUCT { ?s ?p ?o } { GRAPH ?g { ?s <http://example.org/marked> ?o ; ?p ?o } }"
    assert '"main"' in archive.fails("query", query)


@pytest.mark.parametrize("fault", [disconnect, lambda it: it.refuse(503)], ids=["gone", "busy"])
def test_a_read_is_tried_again_but_not_for_ever(herd, view, relays, fault):
    relay = relays(herd.store, when("marked", at_first(2, fault)))
    assert len(view(relay).rows(MARKED)) == SIZE

    relay = relays(herd.store, when("marked", fault))
    assert '"main"' in view(relay, retries=2).fails("query", MARKED)
    assert 3 <= relay.count("marked") <= 4  # curl tries once more if a kept connection was dead


def test_a_write_whose_answer_is_lost_is_not_sent_again(herd, view, relays):
    relay = relays(herd.store, when("once", disconnect))
    archive = view(relay)
    archive.settings["pass_updates"] = True
    update = {"update": "INSERT DATA { GRAPH <a:g> { <a:once> <a:b> [] } }"}
    assert archive.serve(writable=True).post("/sparql", token=True, data=update).status_code == 502
    assert relay.count("once") == 1


def test_nor_is_one_that_goes_through_a_web_proxy(herd, make_archive, relays, tmp_path):
    """The host is only a name, for which the tunnel has the relay: loopback bypasses a proxy."""
    fault = when("once", at_first(1, disconnect))
    relay = relays(herd.store, fault, make_certificate(tmp_path, "store"))
    backend = {"query": "https://store.invalid/query", "verify_tls": False}
    archive = reached_by([backend], herd, make_archive, pass_updates=True)
    with Tunnel(relay.server_port) as tunnel:
        proxy = archive.serve(writable=True, env={"https_proxy": tunnel.url})
        statuses = [
            proxy.post(
                "/sparql", token=True, data={"update": f"INSERT DATA {{ GRAPH <a:g> {{ {it} }} }}"}
            ).status_code
            for it in ("<a:connect> <a:b> 1", "<a:once> <a:b> []")
        ]
        proxy.stop()
    assert relay.count("once") == 1
    assert [status // 100 for status in statuses] == [2, 5]


def test_a_write_that_gets_no_connection_is_tried_again_but_not_for_ever(herd, relays, view):
    relay = relays(herd.store)
    archive = view(relays(herd.store), connect_time=0.2, retries=200)
    archive.settings["pass_updates"] = True
    archive.settings["backends"][0]["update"] = f"{relay.url}/update"
    patient, hasty = (
        archive.serve(*options, writable=True) for options in ([], ["--set", "limits.retries=1"])
    )
    update = {"update": "INSERT DATA { GRAPH <a:g> { <a:late> <a:b> [] } }"}
    with ThreadPoolExecutor() as pool, relay.full():
        late = pool.submit(patient.post, "/sparql", token=True, data=update)
        for _ in range(2):
            reply = hasty.post("/sparql", token=True, data=update)
            assert reply.status_code == 502 and "took no connection in time" in reply.text
        assert not late.done()
    assert late.result().ok
    assert relay.count("late") == 1


def test_a_write_that_times_out_is_not_sent_again(herd, view, relays):
    relay = relays(herd.store, when("slow", hang))
    archive = view(relay, update_time=0.5)
    archive.settings["pass_updates"] = True
    update = {"update": "INSERT DATA { GRAPH <a:g> { <a:slow> <a:b> [] } }"}
    reply = archive.serve(writable=True).post("/sparql", token=True, data=update)
    assert reply.status_code == 502 and "limits.update_time" in reply.text
    assert relay.count("slow") == 1


def test_a_proxy_answers_after_the_store_has_closed_a_connection(herd, view, relays):
    closed = threading.Event()

    def answer_and_close(exchange):
        exchange.give(exchange.fetch())
        exchange.connection.shutdown(socket.SHUT_WR)
        exchange.close_connection = True
        closed.set()

    archive = view(relays(herd.store, when("marked", answer_and_close)), retries=0)
    proxy = archive.serve("--set", "cache_size=0")
    for _ in range(2):
        assert len(proxy.rows(MARKED)) == SIZE
        assert closed.wait(60)


@pytest.mark.slow
def test_a_proxy_answers_after_the_store_has_given_up_its_connections(herd):
    proxy = herd.serve("--set", "cache_size=0", "--set", "limits.retries=0")
    assert len(proxy.rows(MARKED)) == SIZE
    time.sleep(75)
    assert len(proxy.rows(MARKED)) == SIZE


def test_a_hanging_store_is_a_time_out(herd, view, relays):
    proxy = view(relays(herd.store, when("marked", hang)), query_time=0.5).serve()
    reply = proxy.get("/sparql", params={"query": MARKED})
    assert reply.status_code == 504
    assert '"main"' in reply.text
    assert "limits.query_time" in reply.text


def test_a_client_that_leaves_cancels_its_request(herd, view, relays):
    hung_up = []

    def watch(exchange):
        hung_up.append(exchange.connection.recv(1) == b"")
        exchange.close_connection = True

    relay = relays(herd.store, when("marked", watch))
    proxy = view(relay).serve()
    with wire.connect(proxy.port) as client:
        client.sendall(wire.query_request(MARKED))
        wait_until(lambda: relay.count("marked"), "the query")
    wait_until(lambda: hung_up == [True], "the store to be let go", 20)


@pytest.mark.parametrize("fault", [disconnect, hang], ids=["dead", "hanging"])
def test_a_replica_takes_over(herd, view, relays, fault):
    main, replica = relays(herd.store), relays(herd.store)
    archive = view(main, replica, connect_time=0.7, silence_time=0.7)
    proxy = archive.serve()
    wait_until(lambda: len(proxy.rows(MARKED)) == SIZE and replica.count("marked"), "shared load")
    main.fault = fault
    for _ in range(4):
        assert len(proxy.rows(MARKED)) == SIZE
    assert len(archive.rows(MARKED)) == SIZE, "also for a process that never saw the store"


def test_a_replica_that_lags_answers_only_for_what_it_lists(make_archive, stores, relays):
    original, lagging = make_archive("oxigraph"), stores["oxigraph-2"]
    original.commit("zoo", ":a :marked 1 .")
    original.commit("farm", ":a :marked 1 .")
    for graph in original.graphs():
        copy = f"CONSTRUCT {{ ?s ?p ?o }} {{ GRAPH <{graph}> {{ ?s ?p ?o }} }}"
        lagging.load(graph, original.store.send(copy, "text/turtle").content)
    original.commit("zoo", ":a :marked 1 . :b :marked 2 .")

    main, replica = relays(original.store), relays(lagging)
    backend = {"name": "main", "query": main.query_url, "replicas": [replica.query_url]}
    proxy = reached_by([backend], original, make_archive).serve()
    farm = MARKED.replace("zoo", "farm")
    wait_until(lambda: proxy.rows(farm) and replica.count("marked"), "the replica's turn")
    asked = replica.count("marked")
    assert all(len(proxy.rows(MARKED)) == 2 for _ in range(6))
    assert replica.count("marked") == asked

    main.fault = disconnect
    wait_until(lambda: '"main"' in proxy.log.read_text(), "the failure to be noticed")
    assert len(proxy.rows(farm)) == 1
    assert proxy.get("/sparql", params={"query": MARKED}).status_code == 502


def test_a_killed_store_fails_only_the_queries_that_need_it(make_archive, private_stores):
    doomed = private_stores["oxigraph"]
    archive = make_archive(doomed, "oxigraph", cache_size=0)
    archive.commit("farm", ":cow :marked 1 .")
    archive.commit("zoo", ":cat :marked 1 .", on="oxigraph-2")
    proxy = archive.serve()
    everywhere = "SELECT ?d { DATASET ?d { ?s :marked ?o } }"
    assert len(proxy.rows(everywhere)) == 2

    doomed.stop(signal.SIGKILL)
    for query in (everywhere, MARKED.replace("zoo", "farm")):
        reply = proxy.get("/sparql", params={"query": query})
        assert reply.status_code == 502
        assert '"oxigraph"' in reply.text
        assert '"oxigraph"' in archive.fails("query", query)
    assert len(proxy.rows(MARKED)) == len(archive.rows(MARKED)) == 1

    doomed.start()
    wait_until(lambda: proxy.get("/sparql", params={"query": everywhere}).ok, "the store's return")
    assert len(proxy.rows(everywhere)) == 2


def test_a_hanging_store_holds_up_no_query_on_another(herd, make_archive, relays):
    stuck = relays(herd.store, hang)
    backends = [{"name": "stuck", "query": stuck.query_url}, *herd.settings["backends"]]
    backends[0]["dictionary"] = herd.prefix + "empty"
    archive = reached_by(backends, herd, make_archive, limits={"silence_time": 600})
    proxy = archive.serve()
    assert len(proxy.rows(MARKED)) == len(archive.rows(MARKED)) == SIZE
    assert stuck.seen

    message = archive.fails("query", "--set", "limits.query_time=0.5", "ASK { DATASET ?d {} }")
    assert '"stuck"' in message


def test_a_slow_store_is_waited_for_when_it_is_needed(herd, make_archive, relays):
    def slow(exchange):
        time.sleep(0.4)
        exchange.give(exchange.fetch())

    empty = {"name": "empty", "query": herd.store.query_url, "dictionary": herd.prefix + "empty"}
    backends = [empty, {"name": "slow", "query": relays(herd.store, slow).query_url}]
    archive = reached_by(backends, herd, make_archive)
    assert len(archive.rows(MARKED)) == SIZE
    assert len(archive.rows(f"SELECT * FROM {herd.iri('zoo/v1')} {{ ?s ?p ?o }}")) == SIZE
    assert "zoo" in archive.run("log").stdout
