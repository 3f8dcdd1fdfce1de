"""--local DIR: an Oxigraph that is there while it is needed, and no longer."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import pytest

from support import binary
from support.archive import Proxy
from support.processes import wait_until

COUNT = "SELECT (COUNT(*) AS ?n) { DATASET <zoo> AT VERSION LATEST { ?s ?p ?o } }"


def servers(folder):
    """The ids of the Oxigraphs that run on the folder."""
    found = []
    for command in Path("/proc").glob("[0-9]*/cmdline"):
        with suppress(OSError):
            if f"--location={folder}".encode() in command.read_bytes().split(b"\0"):
                found.append(int(command.parent.name))
    return found


def commit(folder, dataset="zoo", **options):
    triple = "<a:cat> <a:is> <a:animal> ."
    return binary.run("commit", "--local", folder, dataset, "-", stdin=triple, **options)


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "not yet" / "store"


@pytest.fixture
def proxy(folder, tmp_path):
    commit(folder)
    running = Proxy(["--local", folder], tmp_path, {})
    yield running
    running.stop()


def test_the_archive_outlives_the_store(folder):
    commit(folder)
    assert not servers(folder)
    assert "<a:cat>" in binary.run("export", "--local", folder, "zoo").stdout
    assert not servers(folder)


def test_commands_share_the_store_until_the_last_ends(folder, proxy):
    [server] = servers(folder)
    commit(folder, "farm")
    assert servers(folder) == [server]
    assert proxy.ask("ASK { DATASET <farm> { ?s ?p ?o } }")
    proxy.stop()
    assert not servers(folder)


def test_commands_may_start_at_the_same_moment(folder):
    names = [f"set{number}" for number in range(6)]
    with ThreadPoolExecutor(len(names)) as pool:
        list(pool.map(lambda name: commit(folder, name), names))
    listing = binary.run("log", "--local", folder).stdout
    assert all(name in listing for name in names)
    wait_until(lambda: not servers(folder), "the store to stop")


def test_the_store_stops_when_its_last_user_is_killed(folder, proxy):
    proxy.process.kill()
    proxy.process.wait()
    wait_until(lambda: not servers(folder), "the store to stop")
    assert "zoo" in binary.run("log", "--local", folder).stdout


def test_a_store_that_dies_under_a_proxy_comes_back(folder, proxy):
    assert proxy.count(COUNT) == 1
    [server] = servers(folder)
    os.kill(server, signal.SIGKILL)
    wait_until(lambda: servers(folder) not in ([], [server]), "another store")
    wait_until(lambda: proxy.get("/sparql", params={"query": COUNT}).ok, "an answer")
    assert proxy.count(COUNT) == 1


def test_a_folder_with_other_files_is_left_alone(tmp_path):
    (tmp_path / "thesis.tex").write_text("")
    assert "holds other files" in commit(tmp_path, status=2).stderr
    assert [path.name for path in tmp_path.iterdir()] == ["thesis.tex"]


@pytest.mark.parametrize("command", [["log"], ["query", "ASK {}"], ["export", "zoo"], ["verify"]])
def test_a_command_that_reads_makes_no_store(tmp_path, command):
    for place in tmp_path / "typo", tmp_path:
        done = binary.run(*command, "--local", place, status=1)
        assert f"there is no store in {place}" in done.stderr
    assert not list(tmp_path.iterdir())


def test_a_missing_oxigraph_is_explained(folder, tmp_path):
    copy = tmp_path / "bin" / "diachron"
    copy.parent.mkdir()
    copy.write_bytes(binary.BINARY.read_bytes())
    copy.chmod(0o755)
    done = commit(folder, executable=copy, env={"PATH": ""}, status=1)
    assert "pipx install oxigraph" in done.stderr


def test_a_store_that_does_not_start_gives_its_reason(folder, tmp_path):
    broken = tmp_path / "oxigraph"
    broken.write_text("#!/bin/sh\necho the disk is full >&2\nexit 1\n")
    broken.chmod(0o755)
    done = commit(folder, env={"DIACHRON_OXIGRAPH": str(broken)}, status=1)
    assert "the disk is full" in done.stderr
