"""The command line of scripts/property-test."""

import argparse
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from model.campaign import Campaign, Tally
from support.archive import Archive
from support.stores import STORES, StorePool, store_name


def count(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def store_names(text: str) -> list[str]:
    return [store_name(name) for name in text.split(",")]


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
    add("--per-history", type=count, default=250, help="queries; default: %(default)s")
    add("--without", default="", help="features to leave out, such as under,delta,merge,reified")
    add("--only", type=case_name, metavar="CASE", help="run one case again, as a report names it")
    add("--reports", type=count, default=10, help="stop after this many; default: %(default)s")
    return parser.parse_args()


def histories(arguments: argparse.Namespace) -> Iterator[tuple[str, range]]:
    if arguments.only:
        seed, _, number = arguments.only.rpartition("/")
        yield seed, range(int(number), int(number) + 1)
        return
    for index, done in enumerate(range(0, arguments.cases, arguments.per_history)):
        yield f"{arguments.seed}/{index}", range(min(arguments.per_history, arguments.cases - done))


def run(arguments: argparse.Namespace, pool: StorePool, folder: Path, tally: Tally) -> None:
    backends = {name: pool[name] for name in arguments.stores}
    for seed, numbers in histories(arguments):
        place = folder / seed.replace("/", "-")
        place.mkdir()
        with closing(Archive(place, backends)) as archive:
            campaign = Campaign(archive, seed, arguments.without.split(","))
            for number in numbers:
                if report := campaign.check(number, tally):
                    print(f"{report}settings: {archive.config}\n", flush=True)
                if tally.failed >= arguments.reports:
                    return
        print(f"after history {seed}: {tally}", file=sys.stderr, flush=True)


def main() -> int:
    arguments, tally = parse_arguments(), Tally()
    folder = Path(tempfile.mkdtemp(prefix="diachron-property-"))
    kept_stores = os.environ.get("DIACHRON_STORES")
    pool = StorePool(Path(kept_stores or folder / "stores"))
    try:
        run(arguments, pool, folder, tally)
    finally:
        if not kept_stores:
            pool.discard()
    if not tally.failed:
        shutil.rmtree(folder)
    print(tally)
    return bool(tally.failed)


sys.exit(main())
