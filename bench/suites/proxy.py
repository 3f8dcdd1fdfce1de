"""The proxy itself: pass-through beside nginx, and the memory it takes to stream a large result.

The upstream is nginx serving fixed files, so that no store's time hides the proxy's.
"""

import json
import re
import statistics
import subprocess
from pathlib import Path
from urllib.parse import quote

from rig.bench import Bench
from rig.timing import check_same, peak_memory
from support.archive import Proxy
from support.endpoint import Endpoint
from support.paths import program
from support.processes import free_port, is_listening, wait_until
from support.scripted_store import ScriptedStore

CONNECTIONS = 32
REPLY_SIZE = 2048
SECONDS_A_ROUND = 5
STREAMED_ROWS = 8_600_000  # A little over 1 GiB as JSON.
QUERY = "SELECT ?item ?label { ?item <http://example.org/label> ?label } LIMIT 12"

# A small reply is handed on as it is only from a store that is known to write standard results.
PROFILES = {"oxigraph": "handed on", "standard": "written anew"}

UPSTREAM = """
    location /reply { default_type application/sparql-results+json; return 200 '%s'; }
"""
FRONT = """
    location / { proxy_pass http://store/reply; proxy_http_version 1.1;
                 proxy_set_header Connection ""; }
"""
NGINX = """
daemon off; worker_processes %(workers)s; pid nginx.pid; error_log stderr;
events { worker_connections 1024; }
http {
    access_log off; keepalive_requests 100000000;
    client_body_temp_path .; proxy_temp_path .; fastcgi_temp_path .;
    uwsgi_temp_path .; scgi_temp_path .;
    upstream store { server 127.0.0.1:%(upstream)d; keepalive 64; keepalive_requests 100000000; }
    server { listen 127.0.0.1:%(port)d; %(locations)s }
}
"""


def fixed_reply() -> str:
    rows: list[dict[str, object]] = []
    reply = {"head": {"vars": ["item", "label"]}, "results": {"bindings": rows}}
    while len(text := json.dumps(reply, separators=(",", ":"))) < REPLY_SIZE:
        item = {"type": "uri", "value": f"http://example.org/items/{len(rows)}"}
        label = {"type": "literal", "value": f"The label of item {len(rows)}", "xml:lang": "en"}
        rows.append({"item": item, "label": label})
    return text


def start_nginx(bench: Bench, port: int, upstream: int, workers: str, locations: str) -> None:
    folder = Path(bench.folder, f"nginx-{port}")
    folder.mkdir()
    fields = {"port": port, "upstream": upstream, "workers": workers, "locations": locations}
    (folder / "nginx.conf").write_text(NGINX % fields)
    process = subprocess.Popen([program("nginx"), "-p", folder, "-c", "nginx.conf", "-e", "stderr"])
    bench.callback(process.wait)
    bench.callback(process.terminate)
    wait_until(lambda: is_listening(port), "nginx")


def serve(bench: Bench, query_url: str, profile: str = "standard") -> Proxy:
    archive = bench.archive("oxigraph", limits={"query_time": 3600})
    archive.settings["backends"] = [{"name": "upstream", "query": query_url, "profile": profile}]
    return archive.serve()


def requests_a_second(url: str, seconds: int) -> float:
    load = [program("wrk"), "-t1", f"-c{CONNECTIONS}", f"-d{seconds}s"]
    report = subprocess.check_output([*load, f"{url}?query={quote(QUERY)}"], text=True)
    rate = re.search(r"Requests/sec: *([\d.]+)", report)
    if not rate or "Non-2xx" in report or "Socket errors" in report:
        raise AssertionError(f"requests to {url} failed:\n{report}")
    return float(rate[1])


def pass_through(bench: Bench) -> None:
    upstream = free_port()
    start_nginx(bench, upstream, upstream, "1", UPSTREAM % fixed_reply())
    front = free_port()
    start_nginx(bench, front, upstream, "auto", FRONT)
    nginx = Endpoint(f"http://127.0.0.1:{front}/sparql")
    seconds = bench.scaled(SECONDS_A_ROUND)
    for profile, handling in PROFILES.items():
        sides = [serve(bench, f"http://127.0.0.1:{upstream}/reply", profile), nginx]
        check_same("pass-through", *(side.rows(QUERY) for side in sides))
        rounds = [
            [requests_a_second(side.query_url, seconds) for side in sides]
            for _ in range(bench.rounds)
        ]
        ours, theirs = map(statistics.median, zip(*rounds, strict=True))
        bench.report(
            f"Pass-through of 2 KiB replies, {CONNECTIONS} connections, against nginx",
            f"fixed reply, {handling}",
            ours / theirs,
            at_least=0.7,
            detail=f"{ours:,.0f} and {theirs:,.0f} requests a second",
        )


def streaming(bench: Bench) -> None:
    rows = bench.scaled(STREAMED_ROWS)
    proxy = serve(bench, bench.enter_context(ScriptedStore()).query_url)
    reply = proxy.get(
        "/sparql",
        params={"query": f"SELECT ?n {{ ?s ?p ?n }} # rows {rows}"},
        headers={"Accept-Encoding": "identity"},
        stream=True,
    )
    size = cells = 0
    for piece in reply.iter_content(1 << 20):
        size += len(piece)
        cells += piece.count(b"y")  # Once in each cell, in "type".
    if cells != rows:
        raise AssertionError(f"streaming: {cells} of {rows} rows came")
    bench.report(
        "Resident memory while streaming a result",
        "generated reply",
        peak_memory(proxy.process.pid),
        "MiB",
        at_most=32,
        detail=f"{size / (1 << 30):.2f} GiB, {rows:,} rows",
    )


def run(bench: Bench) -> None:
    pass_through(bench)
    streaming(bench)
