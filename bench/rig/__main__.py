"""The command line of bench/run."""

import argparse
import importlib
import os
import pkgutil
import sys
import tempfile
import traceback
from pathlib import Path

import suites
from rig.bench import Bench
from rig.table import format_table
from support.stores import STORES


def parse_arguments(names: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="bench/run",
        description="Check answers, time both sides in turn and print a Markdown table.",
    )
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=", ".join(names))
    parser.add_argument("--stores", default=",".join(STORES), help="default: %(default)s")
    parser.add_argument("--workloads", default="", help="histories to use; default: all")
    parser.add_argument("--scale", type=float, default=1, help="of sizes; 0.01 is a quick trial")
    parser.add_argument("--rounds", type=int, default=7, help="timed runs of each side")
    arguments = parser.parse_args()
    if unknown := {*arguments.suites} - {*names} or {*arguments.stores.split(",")} - {*STORES}:
        parser.error(f"unknown: {', '.join(sorted(unknown))}")
    return arguments


def main() -> int:
    names = [module.name for module in pkgutil.iter_modules(suites.__path__)]
    arguments = parse_arguments(names)
    rows, failed = [], []
    for name in arguments.suites or names:
        with (
            tempfile.TemporaryDirectory(prefix="diachron-bench-") as folder,
            Bench(
                Path(folder),
                stores=arguments.stores.split(","),
                workloads=[word for word in arguments.workloads.split(",") if word],
                scale=arguments.scale,
                rounds=arguments.rounds,
            ) as bench,
        ):
            try:
                importlib.import_module(f"suites.{name}").run(bench)
            except Exception:  # the figures of the other suites are still worth printing
                traceback.print_exc()
                failed.append(name)
            rows += bench.rows
    print(f"Scale {arguments.scale:g}, {arguments.rounds} rounds, {os.cpu_count()} cores.\n")
    print(format_table(rows))
    if failed:
        print(f"Failed: {', '.join(failed)}", file=sys.stderr)
    return bool(failed)


sys.exit(main())
