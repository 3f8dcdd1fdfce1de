"""The fixtures of every test. docs/testing.md shows how to use them."""

import os
import shutil
import signal
import tempfile
from collections import Counter
from contextlib import ExitStack
from pathlib import Path

import pytest

from support import binary, omissions, slow
from support.archive import LAYOUTS, Archive
from support.paths import Missing
from support.stores import STORES, Store, StorePool

RUN_FOLDER = pytest.StashKey[Path]()
UNSLICED = pytest.StashKey[list[str]]()
CHOSEN_STORES = os.environ.get("DIACHRON_TEST_STORES", ",".join(STORES)).split(",")


class ChosenStores(StorePool):
    """Oxigraph is always there, as it is what a test gets that asks for no product."""

    def __getitem__(self, name: str) -> Store:
        product = name.partition("-")[0]
        if product not in ("oxigraph", *CHOSEN_STORES):
            pytest.skip(f"{product} was not chosen; drop --quick, or unset DIACHRON_TEST_STORES")
        return super().__getitem__(name)


def pytest_addoption(parser):
    parser.addoption("--left-out", action="append", default=[], help="add to the closing list")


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


@pytest.hookimpl(tryfirst=True)  # before -m chooses
def pytest_collection_modifyitems(config, items):
    config.stash[UNSLICED] = slow.mark_samples(items)


@pytest.fixture
def unsliced_slow_tests(pytestconfig):
    return pytestconfig.stash[UNSLICED]


@pytest.hookimpl(wrapper=True, tryfirst=True)  # so that this follows pytest's own last line
def pytest_sessionfinish(session):
    result = yield
    config = session.config
    terminal = config.pluginmanager.get_plugin("terminalreporter")
    if terminal and not hasattr(config, "workerinput") and not config.option.collectonly:
        others = list(config.getoption("--left-out"))
        if unchosen := [name for name in STORES if name not in CHOSEN_STORES]:
            others.append(
                f"each test's run on {' and '.join(unchosen)}; "
                "drop --quick, or unset DIACHRON_TEST_STORES"
            )
        if "not slow" in config.option.markexpr:
            others.append("the slow tests, beyond a slice of each; run scripts/test -m slow")
        lines = omissions.describe(terminal.stats.get("skipped", []))
        lines += [f"- {other}" for other in others]
        if lines:
            terminal.write_line("\n".join(["", "Not run:", *lines]))
    return result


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
    return ChosenStores(Path(os.environ.get("DIACHRON_STORES") or pytestconfig.stash[RUN_FOLDER]))


@pytest.fixture
def private_stores(tmp_path):
    """As `stores`, but empty and for this test alone, so that it may stop or kill them."""
    pool = ChosenStores(tmp_path / "stores")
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
