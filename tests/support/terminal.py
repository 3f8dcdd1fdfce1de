"""Running a command on a pseudo-terminal."""

import fcntl
import os
import pty
import struct
import termios
from contextlib import suppress
from typing import Any

from support import binary
from support.archive import Archive


def on_terminal(
    archive: Archive,
    *arguments: str,
    columns: int = 0,
    stream: str = "stdout",
    colours: bool = False,
) -> str:
    """What the terminal was sent. With no `columns`, it has no known width."""
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))
    environment = binary.environment({"NO_COLOR": "" if colours else "1", "TERM": "xterm"})
    options: dict[str, Any] = {"env": environment, stream: theirs}
    process = archive.spawn(*arguments, **options)
    os.close(theirs)
    shown = b""
    with suppress(OSError):
        while piece := os.read(ours, 4096):
            shown += piece
    os.close(ours)
    assert process.wait() == 0
    return shown.decode()
