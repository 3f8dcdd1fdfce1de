"""Oxigraph, Fuseki and Virtuoso, run for real on loopback.

Each store lives in a folder that records its process and ports, so any process that knows the
folder shares the running store. scripts/stores is the command line of this module.
"""

import argparse
import json
import os
import shutil
import signal
import subprocess
from contextlib import suppress
from pathlib import Path
from typing import ClassVar

from support.endpoint import TIMEOUT, Endpoint, checked
from support.paths import ROOT, TOOLS, Missing, program
from support.processes import free_port, is_listening, locked, wait_until


class Store(Endpoint):
    """A bare store. `tuned` gives it the memory and compiler that a benchmark deserves."""

    name: ClassVar[str]
    paths: ClassVar[tuple[str, str, str]]  # query, update, Graph Store

    def __init__(self, folder: Path, tuned: bool = False):
        self.folder, self.tuned = folder, tuned
        self.process: subprocess.Popen[bytes] | None = None
        self.state = folder / "state.json"
        known = json.loads(self.state.read_text()) if self.state.exists() else {}
        self.pid: int = known.get("pid", 0)
        self.port: int = known.get("port") or free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        query_url, self.update_url, self.graph_store_url = (self.url + path for path in self.paths)
        super().__init__(query_url)

    def command(self) -> list[str]:
        raise NotImplementedError

    def prepare(self) -> None:
        """Runs once the store listens."""

    def is_running(self) -> bool:
        """The working directory tells our process from a stranger with a recycled id."""
        with suppress(OSError):
            return Path(f"/proc/{self.pid}/cwd").readlink() == self.folder.resolve()
        return False

    def start(self) -> None:
        """Starts the store unless it runs. After `stop`, it comes back with its data and port."""
        if self.is_running():
            return
        self.folder.mkdir(parents=True, exist_ok=True)
        log = self.folder / "log"
        with log.open("ab") as output:
            process = self.process = subprocess.Popen(
                self.command(),
                cwd=self.folder,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                start_new_session=True,
            )
        self.pid = process.pid
        self.state.write_text(json.dumps({"pid": self.pid, "port": self.port}))
        wait_until(lambda: process.poll() is not None or is_listening(self.port), self.name, 300)
        if process.poll() is not None:
            raise RuntimeError(f"{self.name} did not start:\n{log.read_text()[-2000:]}")
        self.prepare()

    def stop(self, how: signal.Signals = signal.SIGTERM) -> None:
        if self.is_running():
            os.killpg(self.pid, how)
            wait_until(lambda: not (self.is_running() or is_listening(self.port)), "a stop")
        if self.process:
            self.process.wait()

    def update(self, text: str) -> None:
        checked(self.session.post(self.update_url, data={"update": text}, timeout=TIMEOUT))

    def load(self, graph: str, turtle: str | bytes) -> None:
        """Adds Turtle or N-Triples to a named graph, as a plain copy."""
        checked(
            self.session.post(
                self.graph_store_url,
                params={"graph": graph},
                data=turtle.encode() if isinstance(turtle, str) else turtle,
                headers={"Content-Type": "text/turtle"},
                timeout=TIMEOUT * 10,
            )
        )


class Oxigraph(Store):
    name = "oxigraph"
    paths = ("/query", "/update", "/store")

    def command(self) -> list[str]:
        address = f"127.0.0.1:{self.port}"
        return [program("oxigraph"), "serve", "--location", "data", "--bind", address]


class Fuseki(Store):
    name = "fuseki"
    paths = ("/ds/query", "/ds/update", "/ds/data")
    LOGGING = """\
appender.console.type = Console
appender.console.name = console
rootLogger.level = WARN
rootLogger.appenderRef.console.ref = console
"""

    def command(self) -> list[str]:
        if not any((TOOLS / "fuseki").glob("jena-fuseki-main-*.jar")):
            raise Missing("Fuseki is not installed; run scripts/install tests")
        (self.folder / "data").mkdir(exist_ok=True)
        (self.folder / "log4j2.properties").write_text(self.LOGGING)
        quick = ["-Xmx1g", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"]
        return [
            program("java"),
            *(["-Xmx4g"] if self.tuned else quick),
            *("-cp", f"{TOOLS}/fuseki/*", "org.apache.jena.fuseki.main.cmds.FusekiMainCmd"),
            *("--localhost", "--port", str(self.port), "--tdb2", "--loc", "data", "--update"),
            "/ds",
        ]

    def prepare(self) -> None:
        self.ask("ASK {}")


class Virtuoso(Store):
    name = "virtuoso"
    paths = ("/sparql", "/sparql", "/sparql-graph-crud")
    SETTINGS = """\
[Database]
DatabaseFile = virtuoso.db
TransactionFile = virtuoso.trx
ErrorLogFile = virtuoso.log
xa_persistent_file = virtuoso.pxa
TempStorage = TempDatabase
[TempDatabase]
DatabaseFile = virtuoso-temp.db
TransactionFile = virtuoso-temp.trx
[Parameters]
ServerPort = 127.0.0.1:{sql_port}
DisableUnixSocket = 1
CheckpointInterval = 0
CaseMode = 2
NumberOfBuffers = {buffers}
MaxDirtyBuffers = {dirty_buffers}
MaxQueryMem = 1G
[HTTPServer]
ServerPort = 127.0.0.1:{port}
ServerThreads = 50
MaxClientConnections = 50
MaxKeepAlives = 50
KeepAliveTimeout = 10
Charset = UTF-8
[SPARQL]
ResultSetMaxRows = 10000
"""

    def command(self) -> list[str]:
        self.sql_port = free_port()
        buffers = 340_000 if self.tuned else 20_000
        (self.folder / "virtuoso.ini").write_text(
            self.SETTINGS.format(
                sql_port=self.sql_port,
                port=self.port,
                buffers=buffers,
                dirty_buffers=buffers * 3 // 4,
            )
        )
        return [program("virtuoso-t"), "+configfile", "virtuoso.ini", "+foreground"]

    def prepare(self) -> None:
        wait_until(lambda: is_listening(self.sql_port), "Virtuoso's SQL port")
        grant = 'EXEC=GRANT SPARQL_UPDATE TO "SPARQL"; checkpoint;'
        login = [f"127.0.0.1:{self.sql_port}", "dba", "dba"]  # the account of a new database
        subprocess.run([program("isql-vt"), *login, grant], check=True, capture_output=True)

    def ask(self, query: str) -> bool:
        """It may answer with a table, which has a row for true."""
        results = self.results(query)
        return bool(results["boolean"] if "boolean" in results else results["results"]["bindings"])


PRODUCTS: dict[str, type[Store]] = {kind.name: kind for kind in (Oxigraph, Fuseki, Virtuoso)}
STORES = tuple(PRODUCTS)


class StorePool:
    """The stores under one folder, each started when it is asked for and not running."""

    def __init__(self, folder: Path, tuned: bool = False):
        self.folder, self.tuned = folder.resolve(), tuned
        self.stores: dict[str, Store] = {}

    def __getitem__(self, name: str) -> Store:
        """`name` is a product, with a suffix such as `oxigraph-2` for one more of its kind."""
        if name not in self.stores or not self.stores[name].is_running():
            with locked(self.folder / f"{name}.lock"):
                store = self._open(name)
                store.start()
            self.stores[name] = store
        return self.stores[name]

    def _open(self, name: str) -> Store:
        return PRODUCTS[name.partition("-")[0]](self.folder / name, self.tuned)

    def names(self) -> list[str]:
        return sorted(state.parent.name for state in self.folder.glob("*/state.json"))

    def discard(self, *names: str) -> None:
        """Stops stores, all by default, and deletes their data."""
        for name in names or self.names():
            store = self.stores.pop(name, None) or self._open(name)
            store.stop(signal.SIGKILL)
            shutil.rmtree(store.folder, ignore_errors=True)


def store_name(text: str) -> str:
    """Checks a command's argument."""
    if text.partition("-")[0] not in PRODUCTS:
        raise argparse.ArgumentTypeError(f'"{text}" is none of {", ".join(STORES)}')
    return text


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="scripts/stores",
        description="Start the test stores, or stop them and delete their data. They live in "
        "$DIACHRON_STORES (default build/stores); tests reuse them when that variable is set.",
    )
    parser.add_argument("action", choices=["start", "stop"])
    parser.add_argument(
        "stores", nargs="*", type=store_name, metavar="STORE", help=", ".join(STORES)
    )
    arguments = parser.parse_args()
    pool = StorePool(Path(os.environ.get("DIACHRON_STORES", ROOT / "build/stores")))
    if arguments.action == "stop":
        pool.discard(*arguments.stores)
        return
    for name in arguments.stores or STORES:
        print(f"{name:9} {pool[name].query_url}")


if __name__ == "__main__":
    main()
