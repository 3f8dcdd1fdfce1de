"""Timing that is fair to both sides."""

import statistics
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from support.isomorphism import isomorphic

ENOUGH_SECONDS = 20


def seconds(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def alternate(sides: Sequence[Callable[[], object]], rounds: int) -> list[float]:
    """The median seconds of each side. They take turns, and a different one leads each round.

    Sides so slow that noise does not matter get fewer rounds.
    """
    samples: list[list[float]] = [[] for _ in sides]
    for turn in range(rounds):
        for step in range(len(sides)):
            index = (turn + step) % len(sides)
            samples[index].append(seconds(sides[index]))
        if sum(map(sum, samples)) > ENOUGH_SECONDS:
            break
    return [statistics.median(times) for times in samples]


def check_same(
    what: str, ours: Iterable[Sequence[str | None]], theirs: Iterable[Sequence[str | None]]
) -> None:
    """A time counts only for the right answer, and an empty answer proves little."""
    left, right = list(ours), list(theirs)
    if not isomorphic(left, right):
        raise AssertionError(f"{what}: the answers differ ({len(left)} and {len(right)} rows)")
    if not left:
        raise AssertionError(f"{what}: both answers are empty")


def peak_memory(pid: int) -> float:
    """The most that a running process has had resident, in MiB."""
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("VmHWM")) / 1024
