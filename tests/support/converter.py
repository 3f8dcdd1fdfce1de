"""The readers and writers of rdf/ without a store, through tests/drivers/rdf_convert.c."""

import subprocess
from pathlib import Path

from support import binary, paths
from support.terms import Triple, parse_triples


def convert(
    *arguments: str | Path, stdin: str | bytes = b"", status: int | None = 0
) -> subprocess.CompletedProcess[str]:
    driver = paths.driver("rdf_convert")
    return binary.run(*arguments, stdin=stdin, status=status, executable=driver)


def lines_of(text: str) -> list[str]:
    """Unlike splitlines(), this leaves the line separators of Unicode inside their literals."""
    return text.split("\n")[:-1]


class Files:
    """Writes files into a folder and hands them to the reader."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def write(self, name: str, content: str | bytes) -> Path:
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def run(
        self, name: str, content: str | bytes, *options: str
    ) -> subprocess.CompletedProcess[str]:
        return convert("file", self.write(name, content), *options)

    def lines(self, name: str, content: str | bytes, *options: str) -> list[str]:
        return lines_of(self.run(name, content, *options).stdout)

    def triples(self, name: str, content: str | bytes, *options: str) -> set[Triple]:
        return parse_triples(self.run(name, content, *options).stdout, "nt")

    def refusal(self, name: str, content: str | bytes, *options: str) -> str:
        """The HTTP status and the message, without the folder."""
        done = convert("file", self.write(name, content), *options, status=1)
        assert not done.stdout
        return done.stderr.replace(f"{self.folder}/", "")
