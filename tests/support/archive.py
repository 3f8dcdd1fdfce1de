"""An archive of one's own in shared stores, driven as a user would: by command and over HTTP."""

import json
import re
import secrets
import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import requests

from support import binary
from support.endpoint import TIMEOUT, Answers, Endpoint
from support.paths import BINARY
from support.processes import wait_until
from support.stores import Store
from support.terms import PREFIXES, PROLOGUE, Term, Triple, iri, parse_triples

LAYOUTS = ("packed", "snapshot", "reified")
WRITE_TOKEN = "token-for-tests"


class Proxy(Endpoint):
    """A running `diachron serve`. As an Endpoint it is /sparql."""

    def __init__(
        self,
        arguments: Sequence[str | Path],
        folder: Path,
        env: Mapping[str, str],
        memory_cap: int = 0,
    ):
        capped = ["prlimit", f"--data={memory_cap}"] if memory_cap else []
        self.log = folder / f"proxy-{secrets.token_hex(4)}.log"
        with self.log.open("wb") as output:
            self.process = subprocess.Popen(
                [*capped, BINARY, "serve", "--listen", "127.0.0.1:0", *arguments],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                env=binary.environment(env),
            )
        wait_until(lambda: self.process.poll() is not None or self._announced_port(), "the proxy")
        if self.process.poll() is not None:
            raise AssertionError(f"the proxy did not start:\n{self.log.read_text()}")
        self.port = self._announced_port()
        self.url = f"http://127.0.0.1:{self.port}"
        super().__init__(f"{self.url}/sparql")

    def _announced_port(self) -> int:
        found = re.search(rb"Listening on http://\S+:(\d+)/", self.log.read_bytes())
        return int(found[1]) if found else 0

    def request(
        self, method: str, path: str, token: bool = False, **options: Any
    ) -> requests.Response:
        """`token` sends the write token; the options are those of `requests`."""
        if token:
            authorization = {"Authorization": f"Bearer {WRITE_TOKEN}"}
            options["headers"] = {**authorization, **options.get("headers", {})}
        return self.session.request(method, self.url + path, **{"timeout": TIMEOUT, **options})

    def get(self, path: str, **options: Any) -> requests.Response:
        return self.request("GET", path, **options)

    def post(self, path: str, **options: Any) -> requests.Response:
        return self.request("POST", path, **options)

    def stop(self) -> None:
        """Expects a clean stop on SIGTERM, unless the test has itself waited for the process."""
        self.session.close()
        if self.process.returncode is not None:
            return
        self.process.terminate()
        try:
            self.process.wait(60)
        finally:
            self.process.kill()
        if self.process.returncode != 0:
            log = self.log.read_text(errors="replace")[-4000:]
            raise AssertionError(f"the proxy ended with {self.process.returncode}:\n{log}")


class Archive(Answers):
    """Has its own dictionary graph and IRI prefix, so that it sees no other test's datasets.

    `backends` maps each backend's name to its store. `settings` is written to `config` before
    every command, so a test may change it at any time. `rows`, `values`, `count`, `ask` and
    `triples` run `diachron query`.
    """

    def __init__(self, folder: Path, backends: Mapping[str, Store], **settings: Any):
        self.folder = folder
        self.backends = dict(backends)
        self.store = next(iter(backends.values()))
        self.config = folder / "diachron.json"
        self.proxies: list[Proxy] = []
        own = f"urn:test:{secrets.token_hex(5)}:"
        self.settings: dict[str, Any] = {
            "backends": [
                {"name": name, "query": store.query_url, "update": store.update_url}
                for name, store in backends.items()
            ],
            "dictionary": f"{own}dictionary",
            "iri_prefix": own,
            "prefixes": {"": PREFIXES[""], "ex": PREFIXES["ex"]},
            **settings,
        }
        self.prefix: str = self.settings["iri_prefix"]
        self.dictionary: str = self.settings["dictionary"]

    def iri(self, name: str) -> Term:
        """The IRI of a dataset or version, such as `zoo/v2`."""
        return iri(self.prefix + name)

    def options(self) -> list[str | Path]:
        """The flags that point a command at this archive."""
        text = json.dumps(self.settings, indent=2)
        if not self.config.exists() or self.config.read_text() != text:
            draft = self.config.with_name(secrets.token_hex(8))
            draft.write_text(text)
            draft.replace(self.config)  # commands of other threads may be reading it
        return ["--config", self.config]

    def run(
        self, command: str, *arguments: str | Path, **options: Any
    ) -> subprocess.CompletedProcess[str]:
        """Runs a command; the options are those of `binary.run`."""
        return binary.run(command, *self.options(), *arguments, **{"cwd": self.folder, **options})

    def fails(self, command: str, *arguments: str | Path, status: int = 1, **options: Any) -> str:
        """Runs a command that must fail, and gives its message."""
        return self.run(command, *arguments, status=status, **options).stderr

    def spawn(self, command: str, *arguments: str | Path, **options: Any) -> subprocess.Popen[Any]:
        """Starts a command without waiting; the options are those of Popen."""
        options = {"cwd": self.folder, "env": binary.environment(), **options}
        return subprocess.Popen([BINARY, command, *self.options(), *arguments], **options)

    def write(self, name: str, content: str | bytes) -> Path:
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def commit(
        self, dataset: str, turtle: str, *arguments: str, **flags: str
    ) -> subprocess.CompletedProcess[str]:
        """Commits Turtle, with PREFIXES declared. `label="x"` is `--label x`."""
        file = self.write(f"{secrets.token_hex(4)}.ttl", PROLOGUE + turtle)
        for name, value in flags.items():
            arguments += (f"--{name.replace('_', '-')}", value)
        return self.run("commit", dataset, file, *arguments)

    def export(self, dataset: str, *version: str) -> set[Triple]:
        text = self.run("export", dataset, *version, "--format", "ntriples").stdout
        return parse_triples(text, "nt")

    def results(self, query: str) -> dict[str, Any]:
        return dict(json.loads(self.run("query", "--format", "json", query).stdout))

    def triples(self, query: str) -> set[Triple]:
        return parse_triples(self.run("query", "--format", "turtle", query).stdout)

    def serve(
        self,
        *arguments: str,
        writable: bool = False,
        env: Mapping[str, str] | None = None,
        memory_cap: int = 0,
    ) -> Proxy:
        """Starts a proxy, which `close` stops."""
        if writable:
            arguments += ("--write-token", WRITE_TOKEN)
        self.proxies.append(
            Proxy([*self.options(), *arguments], self.folder, env or {}, memory_cap)
        )
        return self.proxies[-1]

    def graphs(self, store: Store | None = None) -> dict[str, int]:
        """The size of each graph that this archive keeps in a store, the first by default."""
        sizes = (store or self.store).values(
            f"""SELECT ?g (COUNT(*) AS ?n) {{ GRAPH ?g {{ ?s ?p ?o }}
                FILTER(STRSTARTS(STR(?g), "{self.prefix}") || ?g = <{self.dictionary}>)
            }} GROUP BY ?g"""
        )
        return {graph: int(size) for graph, size in sizes if graph and size}

    def close(self) -> None:
        if self.proxies:
            try:
                self.proxies.pop().stop()
            finally:
                self.close()
