"""Carries out the Dockerfile without Docker: each stage is a chroot into a copy of Debian."""

import json
import os
import re
import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path

from support.paths import ROOT

Step = tuple[str, str]

# Package managers in the image trust the certificates that they trust on the host.
CERTIFICATE_VARIABLES = ("NODE_EXTRA_CA_CERTS", "PIP_CERT", "SSL_CERT_FILE")

# Runs in a mount namespace of its own, so these mounts end with the command.
ENTER = 'mount -t proc proc "$0/proc" && mount -t tmpfs tmpfs "$0/dev/shm" && exec chroot "$@"'


def read_stages() -> dict[str, list[Step]]:
    stages: dict[str, list[Step]] = {}
    text = (ROOT / "Dockerfile").read_text().replace("\\\n", " ")
    for instruction, rest in re.findall(r"^([A-Z]+) (.*)", text, re.M):
        if instruction == "FROM":
            steps = stages[rest.removeprefix("debian:12-slim AS ")] = []
        else:
            steps.append((instruction, rest))
    return stages


class Image:
    def __init__(self, base: Path, root: Path):
        subprocess.run(["cp", "--archive", base, root], check=True)
        self.root = root
        self.user = "root"
        self.folder = "/"
        self.env = {"PATH": "/usr/local/bin:/usr/sbin:/usr/bin", "HOME": "/root"}
        self.entrypoint: list[str] = []
        self.arguments: list[str] = []
        for name in CERTIFICATE_VARIABLES:
            if name in os.environ:
                self.env[name] = f"/etc/host-certificates/{name}.pem"
                self.write(self.env[name], Path(os.environ[name]).read_text())

    def path(self, name: str) -> Path:
        return self.root / Path(self.folder, name).relative_to("/")

    def write(self, name: str, text: str) -> None:
        self.path(name).parent.mkdir(parents=True, exist_ok=True)
        self.path(name).write_text(text)

    def command(self, words: Sequence[str], **env: str) -> list[str]:
        """The host's command that runs `words` in the image."""
        settings = [f"{name}={value}" for name, value in {**self.env, **env}.items()]
        enter = ["unshare", "--mount", "sh", "-c", ENTER, str(self.root)]
        inside = ["/usr/bin/env", "--ignore-environment", "--chdir", self.folder, *settings]
        return [*enter, "--userspec", self.user, str(self.root), *inside, *words]

    def copy(self, words: list[str], context: Path, stages: Mapping[str, "Image"]) -> None:
        if words[0].startswith("--from="):
            context = stages[words.pop(0).removeprefix("--from=")].root
        pattern, target = words
        sources = [f"{context}/."] if pattern == "." else list(context.glob(pattern.lstrip("/")))
        subprocess.run(["cp", "--archive", *sources, self.path(target)], check=True)

    def build(self, steps: Sequence[Step], context: Path, stages: Mapping[str, "Image"]) -> None:
        for instruction, rest in steps:
            match instruction:
                case "RUN":
                    subprocess.run(
                        self.command(["sh", "-c", rest]), stdin=subprocess.DEVNULL, check=True
                    )
                case "COPY":
                    self.copy(rest.split(), context, stages)
                case "WORKDIR":
                    self.path(rest).mkdir(parents=True, exist_ok=True)
                    self.folder = rest
                case "USER":
                    self.user = rest
                case "ENV":
                    name, value = rest.split("=", 1)
                    self.env[name] = value
                case "ENTRYPOINT":
                    self.entrypoint = json.loads(rest)
                case "CMD":
                    self.arguments = json.loads(rest)
                case "EXPOSE":
                    pass
                case _:
                    raise ValueError(f"{instruction} is not carried out here")
