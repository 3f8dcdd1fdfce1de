"""Many connections of mixed queries and commits: no wrong answer, no crash, and flat memory.

DIACHRON_SOAK_SECONDS and DIACHRON_SOAK_CONNECTIONS scale it; the full run is 300 and 256.
Version n of each dataset holds the items n to n + SIZE - 1, so every answer can be checked.
"""

import gzip
import json
import os
import random
import statistics
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlencode

from support import wire
from support.archive import WRITE_TOKEN

SECONDS = float(os.environ.get("DIACHRON_SOAK_SECONDS", 4))
CONNECTIONS = int(os.environ.get("DIACHRON_SOAK_CONNECTIONS", 32))
DATASETS = ("a", "b")
SIZE = 20
RECENT = 5


def item(number):
    return f'<urn:item:{number}> <urn:number> "{number}" .\n'


def items(version):
    return list(range(version, version + SIZE))


class Client:
    """One connection. `heads` holds the last version of each dataset whose commit has returned."""

    def __init__(self, port, heads, seed):
        self.port, self.heads, self.random = port, heads, random.Random(seed)
        self.connection = HTTPConnection("127.0.0.1", port, timeout=300)

    def send(self, method, path, body=None, status=200, **parameters):
        headers = {"Accept-Encoding": self.random.choice(["gzip", "identity"])}
        if body:
            headers["Authorization"] = f"Bearer {WRITE_TOKEN}"
            headers["Content-Type"] = body[0]
        self.connection.request(
            method, f"{path}?{urlencode(parameters)}", body and body[1], headers
        )
        reply = self.connection.getresponse()
        content = reply.read()
        assert reply.status == status, content
        return gzip.decompress(content) if reply.getheader("Content-Encoding") else content

    def numbers(self, query, path="/sparql"):
        rows = json.loads(self.send("GET", path, query=query))["results"]["bindings"]
        return sorted(int(row["n"]["value"]) for row in rows)

    def at_a_version(self, name, version):
        query = f'SELECT ?n {{ DATASET <{name}> AT VERSION "v{version}" {{ ?s ?p ?n }} }}'
        assert self.numbers(f"{query} # {self.random.randrange(3)}") == items(version)

    def at_the_latest(self, name, version):
        numbers = self.numbers("SELECT ?n { ?s ?p ?n }", f"/datasets/{name}/sparql")
        assert numbers == items(numbers[0]) and numbers[0] >= version

    def across_versions(self, name, version):
        first = max(1, version - RECENT)
        versions = f'AT VERSION ?v BETWEEN VERSIONS "v{first}" "v{version}"'
        query = f"SELECT ?n {{ DATASET <{name}> {versions} {{ <urn:item:{version}> ?p ?n }} }}"
        assert self.numbers(query) == [version] * (version - first + 1)

    def what_was_added(self, name, version):
        query = f'SELECT ?n {{ ADDED <{name}> AT VERSION "v{version}" {{ ?s ?p ?n }} }}'
        assert self.numbers(query) == ([items(version)[-1]] if version > 1 else [])

    def export(self, name, version):
        text = self.send("GET", f"/datasets/{name}/data", version=f"v{version}", format="ntriples")
        assert sorted(text.decode().splitlines(keepends=True)) == sorted(map(item, items(version)))

    def plain(self, name, version):
        assert self.numbers(f"SELECT ?n {{ BIND({version} AS ?n) }}") == [version]

    def mistake(self, name, version):
        self.send("GET", "/sparql", status=400, query=f"SELECT * {{ DATASET <{name}> {{ {version}")

    def walk_away(self, name, version):
        with wire.connect(self.port) as connection:
            pattern = f'DATASET <{name}> AT VERSION "v{version}" {{ ?a ?b ?c . ?d ?e ?f }}'
            connection.sendall(wire.query_request(f"SELECT * {{ {pattern} }}"))

    def read(self, _):
        name = self.random.choice(DATASETS)
        action = self.random.choice(
            [self.at_a_version, self.at_the_latest, self.across_versions, self.what_was_added] * 2
            + [self.export, self.plain, self.mistake, self.walk_away]
        )
        action(name, self.random.randint(1, self.heads[name]))
        return "reads"

    def commit(self, name):
        version = self.heads[name] + 1
        old, new = item(version - 1), item(items(version)[-1])
        update = f"DELETE DATA {{ {old} }} ; INSERT DATA {{ {new} }}"
        whole = ("PUT", "data", "application/n-triples", "".join(map(item, items(version))))
        edits = [
            ("POST", "sparql", "application/sparql-update", update),
            ("PATCH", "data", "application/rdf-patch", f"D {old}A {new}"),
        ]
        method, route, *body = self.random.choice([whole, *edits] if version > 1 else [whole])
        reply = self.send(method, f"/datasets/{name}/{route}", body, 200 if version > 1 else 201)
        assert json.loads(reply)["version"]["label"] == f"v{version}"
        self.heads[name] = version
        return "commits"


def resident_mebibytes(process):
    pages = int(Path(f"/proc/{process.pid}/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / (1 << 20)


def test_soak(private_stores, make_archive, store):
    """On a store of its own: for the cross product that clients walk away from, Fuseki scans all
    that it holds, so other tests' data would keep it busy for minutes."""
    archive = make_archive(private_stores[store.name], cache_size="1 MiB")
    proxy = archive.serve(writable=True)
    heads = dict.fromkeys(DATASETS, 0)
    clients = [Client(proxy.port, heads, seed) for seed in range(CONNECTIONS)]
    for client, name in zip(clients, DATASETS, strict=False):
        client.commit(name)
    deadline = time.monotonic() + SECONDS

    def work(number):
        client, done = clients[number], Counter()
        step, name = (client.commit, DATASETS[number]) if number < 2 else (client.read, None)
        while not done or time.monotonic() < deadline:
            done[step(name)] += 1
        client.connection.close()
        return done

    memory = []
    with ThreadPoolExecutor(CONNECTIONS) as pool:
        work_done = pool.map(work, range(CONNECTIONS))
        while time.monotonic() < deadline:
            time.sleep(SECONDS / 40)
            memory.append(resident_mebibytes(proxy.process))
        done = sum(work_done, Counter())

    quarter = len(memory) // 4
    early, late = (
        statistics.median(memory[quarter : -2 * quarter]),
        statistics.median(memory[-quarter:]),
    )
    print(f"{dict(done)} in {SECONDS} s; resident {early:.0f} MiB, then {late:.0f} MiB")
    assert all(head > 1 for head in heads.values())
    archive.run("verify")
    if SECONDS >= 60:  # A short run is all warm-up.
        assert late < early * 1.1 + 8
