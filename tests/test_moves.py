"""On a store whose queries can see half of a write, no answer shows half of a commit's move.

Virtuoso does that too seldom for a test, so a relay has the move happen in slow motion instead.
"""

import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests

from support.endpoint import Refused
from support.relay import Answer, Relay, at_first, forward, when
from support.terms import ex

MARK = "urn:diachron:ns:move>"
MOVE = "FILTER EXISTS"
COUNT = 'SELECT (COUNT(*) AS ?n) { DATASET <zoo> AT VERSION "v1" { ?s :legs ?o } }'
ANIMALS = [f":animal{number} :legs 4 ." for number in range(10)]


@pytest.fixture(params=["virtuoso", "standard"])
def zoo(request, make_archive):
    """An archive of one version behind a relay; an unknown store is played by Oxigraph."""
    archive = make_archive("virtuoso" if request.param == "virtuoso" else "oxigraph", cache_size=0)
    with Relay(archive.store) as relay:
        [backend] = archive.settings["backends"]
        backend["profile"] = request.param
        archive.commit("zoo", " ".join(ANIMALS))
        backend["query"] = relay.query_url
        backend["update"] = backend["update"].replace(
            f":{archive.store.port}", f":{relay.server_port}"
        )
        yield archive, relay
        archive.close()


def in_halves(store, is_half_done, may_go_on):
    """Stops a move while its triples are in two parts."""

    def fault(exchange):
        first, _, rest = exchange.text.partition(" ;\nDELETE")
        store.update(first)
        is_half_done.set()
        may_go_on.wait(60)
        store.update("DELETE" + rest)
        exchange.give(Answer(200, {}, b""))

    return when(MOVE, at_first(1, fault))


def test_a_query_waits_for_a_move(zoo):
    archive, relay = zoo
    proxy, is_half_done, may_go_on = archive.serve(), threading.Event(), threading.Event()
    assert proxy.count(COUNT) == 10
    relay.fault = in_halves(archive.store, is_half_done, may_go_on)
    with ThreadPoolExecutor() as pool:
        commit = pool.submit(archive.commit, "zoo", " ".join(ANIMALS[3:]))
        assert is_half_done.wait(60)
        counts = [pool.submit(source.count, COUNT) for source in (proxy, archive)]
        impatient = archive.serve("--set", "limits.query_time=4")
        with pytest.raises(Refused, match="waiting for a commit that moves triples.*query_time"):
            impatient.count(COUNT)
        may_go_on.set()
        assert [count.result() for count in counts] == [10, 10]
        commit.result()


def overtaken(archive, lost):
    """A whole commit happens while the store answers, and its answer lacks what is `lost`."""

    def fault(exchange):
        answer = exchange.fetch(exchange.body.replace(lost.encode(), b"x" * len(lost)))
        archive.commit("zoo", " ".join(ANIMALS[3:]))
        exchange.give(answer)

    return when("/parts/", when(lost, at_first(1, fault)))


def test_a_query_that_a_commit_overtakes_is_asked_again(zoo):
    archive, relay = zoo
    proxy = archive.serve()
    relay.fault = overtaken(archive, "legs")
    assert proxy.count(COUNT) == 10

    time.sleep(1)  # The catalog has the new move token by now.
    relay.seen.clear()
    assert proxy.count(COUNT) == 10
    assert relay.count("legs") == 1


def test_a_resource_is_read_again_too(zoo):
    archive, relay = zoo
    expected = archive.run("blame", "zoo", ex("animal1"), "--json").stdout
    relay.fault = overtaken(archive, "animal1")
    assert archive.run("blame", "zoo", ex("animal1"), "--json").stdout == expected
    assert "legs" in expected and archive.count(COUNT.replace("v1", "v2")) == 7


def test_a_long_answer_that_a_commit_overtakes_is_broken_off(zoo):
    archive, _ = zoo
    query = f"""SELECT * {{ DATASET <zoo> AT VERSION "v1" {{ ?a :legs ?n }}
        VALUES ?b {{ {"1 " * 1000} }} BIND(CONCAT(STR(RAND()), "{"a" * 4000}") AS ?text) }}"""
    proxy = archive.serve("--set", "push_down=none")
    reply = proxy.post(
        "/sparql", data={"query": query}, headers={"Accept-Encoding": ""}, stream=True
    )
    assert reply.status_code == 200
    archive.commit("zoo", " ".join(ANIMALS[3:]))
    with pytest.raises(requests.RequestException):
        reply.json()
    assert 'a commit moved triples of "zoo"' in proxy.log.read_text()
    assert len(proxy.rows(query)) == 10_000


def test_a_dead_writer_holds_no_query_up_past_its_lease(zoo):
    archive, relay = zoo
    archive.settings["lease_time"] = 5

    def kill(exchange):
        forward(exchange)
        writer.kill()

    relay.fault = when(MOVE, kill)
    writer = archive.spawn("commit", "zoo", archive.write("less.ttl", "<urn:a> <urn:b> 1 ."))
    assert writer.wait() < 0
    assert archive.count(COUNT) == 10


def test_what_never_moves_is_not_checked(zoo):
    archive, relay = zoo
    archive.commit("zoo", " ".join(ANIMALS[3:]))
    archive.run("materialize", "zoo", "v1")
    proxy = archive.serve()
    assert proxy.count(COUNT) == 10
    relay.seen.clear()
    assert proxy.count(COUNT) == 10
    assert (
        proxy.count('SELECT (COUNT(*) AS ?n) { REMOVED <zoo> AT VERSION "v2" { ?s ?p ?o } }') == 3
    )
    assert relay.count(MARK) == 0
    assert proxy.count(COUNT.replace("v1", "v2")) == 7
    assert relay.count(MARK) == 1
