"""Running the programs that the build made, and noticing what the sanitizers say about them."""

import os
import subprocess
from collections.abc import Mapping
from pathlib import Path

from support.paths import BINARY, SEARCH_PATH

SANITIZER_STATUS = 86


def watch_sanitizers(folder: Path) -> None:
    """Makes every program started from now on write its sanitizer reports into `folder`."""
    options = f"log_path={folder}/report:exitcode={SANITIZER_STATUS}"
    os.environ["ASAN_OPTIONS"] = f"{options}:detect_leaks=1"
    os.environ["UBSAN_OPTIONS"] = f"{options}:print_stacktrace=1"
    os.environ["TSAN_OPTIONS"] = options


def take_sanitizer_reports(folder: Path) -> str:
    reports = ""
    for path in sorted(folder.glob("report.*")):
        reports += path.read_text(errors="replace")
        path.unlink()
    return reports


def environment(extra: Mapping[str, str] | None = None) -> dict[str, str]:
    """Ours, less the settings that would steer the product or send it through a web proxy."""
    kept = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith("DIACHRON_") and not name.lower().endswith("_proxy")
    }
    return {**kept, "PATH": SEARCH_PATH, **(extra or {})}


def run(
    *arguments: str | Path,
    stdin: str | bytes = b"",
    status: int | None = 0,
    env: Mapping[str, str] | None = None,
    cwd: Path | None = None,
    timeout: float = 300,
    executable: Path = BINARY,
) -> subprocess.CompletedProcess[str]:
    """Runs diachron, or a driver, and checks its exit status; None accepts any but a crash."""
    done = subprocess.run(
        [executable, *arguments],
        input=stdin.encode() if isinstance(stdin, str) else stdin,
        capture_output=True,
        env=environment(env),
        cwd=cwd,
        timeout=timeout,
    )
    output, errors = (text.decode(errors="surrogateescape") for text in (done.stdout, done.stderr))
    crashed = done.returncode < 0 or done.returncode == SANITIZER_STATUS
    if crashed or status not in (None, done.returncode):
        words = " ".join(map(str, [executable.name, *arguments]))
        raise AssertionError(f"`{words[:2000]}` ended with {done.returncode}:\n{errors[-4000:]}")
    return subprocess.CompletedProcess(done.args, done.returncode, output, errors)
