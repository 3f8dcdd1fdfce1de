"""The fixtures of every test. docs/testing.md shows how to use them."""

import os
import shutil
import signal
import tempfile
from collections import Counter
from contextlib import ExitStack
from pathlib import Path

import pytest

from support import binary
from support.archive import LAYOUTS, Archive
from support.paths import Missing
from support.stores import STORES, StorePool

RUN_FOLDER = pytest.StashKey[Path]()
CHOSEN_STORES = os.environ.get("DIACHRON_TEST_STORES", ",".join(STORES)).split(",")


def pytest_configure(config):
    """Workers of xdist get the folder of the run, and with it the same stores."""
    shared = getattr(config, "workerinput", {}).get("run_folder")
    config.stash[RUN_FOLDER] = Path(shared or tempfile.mkdtemp(prefix="diachron-tests-"))
    if not shared:  # a run that is told to end must still stop its stores
        signal.signal(signal.SIGTERM, signal.default_int_handler)


@pytest.hookimpl(optionalhook=True)
def pytest_configure_node(node):
    node.workerinput["run_folder"] = str(node.config.stash[RUN_FOLDER])


def pytest_unconfigure(config):
    if not hasattr(config, "workerinput"):
        StorePool(config.stash[RUN_FOLDER]).discard()
        shutil.rmtree(config.stash[RUN_FOLDER], ignore_errors=True)


def skip_if_missing(report, error, place):
    if isinstance(error, Missing) and not os.environ.get("CI"):
        report.outcome = "skipped"
        report.longrepr = (str(place), 1, str(error))
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    return skip_if_missing((yield), call.excinfo and call.excinfo.value, item.path)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    report = yield
    failure = getattr(getattr(report, "call", None), "excinfo", None)
    return skip_if_missing(report, failure and failure.value, collector.path)


@pytest.fixture(scope="session")
def sanitizer_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sanitizers")
    binary.watch_sanitizers(folder)
    yield folder
    assert not (reports := binary.take_sanitizer_reports(folder)), reports


@pytest.fixture(autouse=True)
def no_sanitizer_report(sanitizer_folder):
    yield
    assert not (reports := binary.take_sanitizer_reports(sanitizer_folder)), reports


@pytest.fixture(scope="session")
def stores(pytestconfig):
    """`stores["fuseki"]` is a running store that all tests share."""
    return StorePool(Path(os.environ.get("DIACHRON_STORES") or pytestconfig.stash[RUN_FOLDER]))


@pytest.fixture
def private_stores(tmp_path):
    """As `stores`, but empty and for this test alone, so that it may stop or kill them."""
    pool = StorePool(tmp_path / "stores")
    yield pool
    pool.discard()


@pytest.fixture(scope="module", params=CHOSEN_STORES)
def store(request, stores):
    """Runs the test on each product."""
    return stores[request.param]


@pytest.fixture(scope="module", params=LAYOUTS)
def layout(request):
    """Runs the test in each layout."""
    return request.param


def archive_maker(stores, tmp_path_factory, sanitizer_folder):
    def make(*where, **settings):
        """Takes stores or their names; backends are called `oxigraph`, `oxigraph-2`, `fuseki`…"""
        backends, seen = {}, Counter()
        for place in where or ["oxigraph"]:
            found = stores[place] if isinstance(place, str) else place
            seen[found.name] += 1
            backends[found.name + (f"-{seen[found.name]}" if seen[found.name] > 1 else "")] = found
        made = Archive(tmp_path_factory.mktemp("archive"), backends, **settings)
        cleanup.callback(made.close)
        return made

    with ExitStack() as cleanup:
        yield make


make_archive = pytest.fixture(archive_maker, name="make_archive")
make_module_archive = pytest.fixture(archive_maker, name="make_module_archive", scope="module")


@pytest.fixture
def archive(request, make_archive):
    """An empty archive: on each product if the test also takes `store`, else on Oxigraph."""
    on_each = "store" in request.fixturenames
    return make_archive(request.getfixturevalue("store") if on_each else "oxigraph")
