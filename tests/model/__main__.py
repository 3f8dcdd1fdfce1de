"""The command line of scripts/property-test."""

import argparse
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing
from pathlib import Path

from model.campaign import Campaign, Tally
from model.features import FAVOUR, Features, NothingLeft
from model.history import only_length
from support.archive import Archive
from support.stores import STORES, Store, StorePool, store_name


def count(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def store_names(text: str) -> list[str]:
    return [store_name(name) for name in text.split(",")]


def names(text: str) -> frozenset[str]:
    return frozenset(filter(None, text.split(",")))


def case_name(text: str) -> str:
    if not re.fullmatch(r".+/\d+", text):
        raise argparse.ArgumentTypeError(f'"{text}" is not the name of a case, such as 1/0/42')
    return text


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="scripts/property-test",
        description="Compare the answers to random queries on random histories with an oracle's.",
    )
    add = parser.add_argument
    add("--cases", type=count, default=2000, help="default: %(default)s")
    add("--seed", default="1", help="default: %(default)s")
    add("--stores", type=store_names, default=",".join(STORES), help="default: %(default)s")
    add("--per-history", type=count, default=500, help="queries; default: %(default)s")
    add("--without", type=names, default="", help="features to leave out, such as under,reified")
    add("--favour", type=names, default="", help=f"features to draw {FAVOUR} times as often")
    add("--only", type=case_name, metavar="CASE", help="run one case again, as a report names it")
    add("--reports", type=count, default=10, help="stop after this many; default: %(default)s")
    arguments = parser.parse_args()
    try:
        arguments.features = Features(arguments.without, arguments.favour)
    except ValueError as error:
        parser.error(str(error))
    return arguments


def histories(arguments: argparse.Namespace) -> Iterator[tuple[str, range]]:
    if arguments.only:
        seed, _, number = arguments.only.rpartition("/")
        yield seed, range(int(number), int(number) + 1)
        return
    for index, done in enumerate(range(0, arguments.cases, arguments.per_history)):
        yield f"{arguments.seed}/{index}", range(min(arguments.per_history, arguments.cases - done))


def open_archive(folder: Path, backends: Mapping[str, Store]) -> closing[Archive]:
    folder.mkdir()
    return closing(Archive(folder, backends))


def run_history(campaign: Campaign, numbers: range, tally: Tally, most_reports: int) -> None:
    """A history with a failing case stays in the stores, to be looked at."""
    tally.add_history(campaign.catalog.datasets)
    failed_before = tally.failed
    for number in numbers:
        if report := campaign.check(number, tally):
            print(f"{report}settings: {campaign.archive.config}\n", flush=True)
        if tally.failed >= most_reports:
            break
    if tally.failed == failed_before:
        campaign.discard()


def run(arguments: argparse.Namespace, pool: StorePool, folder: Path, tally: Tally) -> None:
    backends = {name: pool[name] for name in arguments.stores}
    alike = only_length("short", "one-graph" if arguments.features.has("graphs") else "graphs")
    with ExitStack() as neighbours:
        # Each store also holds another archive with the same terms, which no answer may draw on.
        for name, store in backends.items():
            archive = neighbours.enter_context(open_archive(folder / name, {name: store}))
            neighbours.callback(Campaign(archive, "neighbour", alike).discard)
        for seed, numbers in histories(arguments):
            with open_archive(folder / f"history-{seed.replace('/', '-')}", backends) as archive:
                campaign = Campaign(archive, seed, arguments.features)
                run_history(campaign, numbers, tally, arguments.reports)
            print(f"after history {seed}: {tally}", file=sys.stderr, flush=True)
            if tally.failed >= arguments.reports:
                return


def main() -> int:
    arguments, tally = parse_arguments(), Tally()
    folder = Path(tempfile.mkdtemp(prefix="diachron-property-"))
    kept_stores = os.environ.get("DIACHRON_STORES")
    pool = StorePool(Path(kept_stores or folder / "stores"))
    try:
        run(arguments, pool, folder, tally)
    except NothingLeft as error:
        print(f"scripts/property-test: error: --without: {error}", file=sys.stderr)
        return 2
    finally:
        if not kept_stores:
            pool.discard()
    if not tally.failed:
        shutil.rmtree(folder)
    print(tally.summary())
    return bool(tally.failed)


sys.exit(main())
