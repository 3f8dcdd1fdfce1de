"""What gets installed works where it lands: the package, the manual page, completion and Docker."""

import json
import os
import re
import shlex
import shutil
import subprocess
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest
import requests
import yaml

from support import binary
from support.image import Image, read_stages
from support.manual import broken_links, command_names
from support.paths import BUILD, ROOT, Missing, program
from support.processes import free_port, is_listening, wait_until

COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
ZOO = "share/doc/diachron/examples/zoo/versions.tsv"
WHALE = """ASK FROM DATASET <zoo> AT VERSION "v1"
           { <http://example.org/zoo#Whale> rdfs:subClassOf <http://example.org/zoo#Fish> }"""


def shell(*command, **options):
    options = {"env": binary.environment(), "timeout": 3600, **options}
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout + done.stderr


@contextmanager
def serving(command, port, **options):
    with subprocess.Popen(command, **{"env": binary.environment(), **options}) as process:
        try:
            wait_until(lambda: is_listening(port) or process.poll() is not None, str(command), 300)
            assert process.poll() is None
            yield
        finally:
            process.terminate()


def ask(port, method, path, **options):
    with requests.Session() as session:
        session.trust_env = False
        response = session.request(method, f"http://127.0.0.1:{port}{path}", timeout=300, **options)
    assert response.ok, response.text
    return response


def check_service(port):
    assert ask(port, "GET", "/sparql", params={"query": WHALE}).json()["boolean"]
    assert "assets/console.js" in ask(port, "GET", "/").text
    assert "cm-editor" in ask(port, "GET", "/assets/console.js").text


def check_installation(prefix, folder):
    """Imports the installed example with the installed program, and serves it."""
    program("oxigraph")
    diachron = [prefix / "bin/diachron", "--local", folder / "store"]
    shell(*diachron, "import", "zoo", "--versions", prefix / ZOO, cwd=folder)
    port = free_port()
    with serving([*diachron, "serve", "--listen", f"127.0.0.1:{port}"], port, cwd=folder):
        check_service(port)


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    shell("cmake", "--install", BUILD, "--prefix", folder)
    return folder


def test_the_installed_program_imports_and_serves(prefix, tmp_path):
    check_installation(prefix, tmp_path)


def test_the_manual_page_is_well_formed_and_names_each_command(prefix):
    page = shell(program("man"), "--warnings", "-M", prefix / "share/man", "diachron")
    assert "warning:" not in page
    for name in command_names():
        assert f"diachron {name}" in page


def test_the_links_of_the_installed_pages_lead_somewhere(prefix):
    assert not broken_links(prefix / "share/doc/diachron")


def complete_in_bash(share, line):
    words = shlex.join(line.split(" "))
    return shell(
        "bash",
        "-c",
        f"""source {share}/bash-completion/completions/diachron
            COMP_WORDS=({words}) COMP_CWORD={line.count(" ")}
            _diachron; echo "${{COMPREPLY[@]}}" """,
    )


def complete_in_fish(share, line):
    script = f"source {share}/fish/vendor_completions.d/diachron.fish; complete -C '{line}'"
    return re.sub("\t.*", "", shell(program("fish"), "--no-config", "-c", script))


def complete_in_zsh(share, line):
    """zsh completes only on a terminal, so this types a Tab and then has the line printed.
    The marks around it differ from their own echo, and from the "<" of a line that has scrolled."""
    script = f"""zmodload zsh/zpty; zpty shell zsh -f
        zpty -w shell 'fpath+=({share}/zsh/site-functions); autoload compinit; compinit -u -D'
        zpty -w shell 'diachron() {{ print -r "${{(U):-from}}$@[-1]${{(U):-until}}" }}'
        zpty -w shell $'{line}\\t'
        zpty -r shell seen '*FROM*UNTIL*'; print -r $seen"""
    seen = shell(program("zsh"), "-f", "-c", script, timeout=60)
    return re.findall("FROM([a-z-]+)=?UNTIL", seen)[-1]


@pytest.mark.parametrize("complete", [complete_in_bash, complete_in_fish, complete_in_zsh])
def test_the_shells_complete_commands_options_and_values(prefix, complete):
    for line, word in [
        ("diachron mate", "materialize"),
        ("diachron commit zoo --lab", "--label"),
        ("diachron export zoo --format tur", "turtle"),
    ]:
        assert complete(prefix / "share", line).split() == [word]


def test_systemd_accepts_the_unit(prefix, tmp_path):
    unit = (prefix / "lib/systemd/system/diachron.service").read_text()
    (tmp_path / "diachron.service").write_text(
        unit.replace("=diachron serve", f"={prefix}/bin/diachron serve")
    )
    assert (
        shell(program("systemd-analyze"), "verify", "--man=no", tmp_path / "diachron.service") == ""
    )


def test_the_compose_file_fits_the_dockerfile_and_the_settings():
    shell(program("docker-compose"), "config", "--quiet", cwd=ROOT)
    assert {service["build"]["target"] for service in COMPOSE.values()} <= set(read_stages())
    settings = ROOT / COMPOSE["diachron"]["volumes"][0].split(":")[0]
    hosts = [
        re.search("//(.*?):", backend["query"])[1]
        for backend in json.loads(settings.read_text())["backends"]
    ]
    assert hosts == COMPOSE["diachron"]["depends_on"]


@pytest.mark.slow
def test_a_clone_installs_into_a_prefix_and_as_a_package(tmp_path):
    clone, build = tmp_path / "clone", tmp_path / "clone/build"
    shell("git", "clone", ROOT.as_uri(), clone)
    shell("cmake", "-S", clone, "-B", build, "-G", "Ninja")
    shell("cmake", "--build", build, "--parallel", "2", "--target", "package")
    shell("cmake", "--install", build, "--prefix", tmp_path / "prefix")
    [package] = build.glob("diachron_*.deb")
    assert "libmicrohttpd" in shell("dpkg-deb", "--field", package, "Depends")
    shell("dpkg-deb", "--extract", package, tmp_path / "root")
    shutil.rmtree(clone)
    for place in tmp_path / "prefix", tmp_path / "root/usr":
        check_installation(place, place)


@pytest.fixture(scope="module")
def images(tmp_path_factory):
    """Each stage of the Dockerfile, made by its own steps on a minimal Debian."""
    if os.geteuid() != 0:
        raise Missing("running the Dockerfile's steps needs root, for chroot")
    folder = tmp_path_factory.mktemp("images")
    base = Path(os.environ.get("DIACHRON_TEST_DEBIAN", folder / "debian"))
    if not base.exists():
        shell(program("debootstrap"), "--variant=minbase", "bookworm", base)
    shell("git", "clone", ROOT.as_uri(), folder / "context")
    built = {}
    for name, steps in read_stages().items():
        built[name] = Image(base, folder / name)
        built[name].build(steps, folder / "context", built)
    yield built
    shutil.rmtree(folder)


@pytest.mark.slow
def test_the_image_imports_and_serves(images):
    image, port = images["diachron"], free_port()
    table = f"/usr/{ZOO}"
    shell(
        *image.command(
            [*image.entrypoint, "import", "zoo", "--local", "/data", "--versions", table]
        )
    )
    command = image.command(image.entrypoint + image.arguments, DIACHRON_LISTEN=f"127.0.0.1:{port}")
    with serving(command, port):
        check_service(port)


@pytest.mark.slow
def test_the_composed_services_answer_across_both_stores(images):
    ports = {number: free_port() for number in ["7979", "7878", "8890", "1111"]}

    def on_loopback(text):
        return re.sub(r"[\w.]+:(7979|7878|8890|1111)", lambda m: f"127.0.0.1:{ports[m[1]]}", text)

    source, target, _ = COMPOSE["diachron"]["volumes"][0].split(":")
    images["diachron"].write(target, on_loopback((ROOT / source).read_text()))
    images["virtuoso"].write(
        "/etc/virtuoso.ini", on_loopback((ROOT / "packaging/virtuoso.ini").read_text())
    )
    shell(*images["diachron"].command(["find", "/data", "-mindepth", "1", "-delete"]))
    env = {
        **COMPOSE["diachron"]["environment"],
        "DIACHRON_TOKEN": "",
        "DIACHRON_LISTEN": on_loopback("x:7979"),
    }
    with ExitStack() as services:
        for name, number in [("oxigraph", "7878"), ("virtuoso", "8890"), ("diachron", "7979")]:
            service = COMPOSE[name]
            image = images[service["build"]["target"]]
            words = service.get("entrypoint", image.entrypoint) + service.get(
                "command", image.arguments
            )
            services.enter_context(
                serving(image.command(list(map(on_loopback, words)), **env), ports[number])
            )

        run = images["diachron"].command
        shell(*run(list(map(on_loopback, COMPOSE["diachron"]["healthcheck"]["test"][1:]))))
        table = f"/usr/{ZOO}"
        for dataset, backend in [("zoo", "oxigraph"), ("copy", "virtuoso")]:
            shell(
                *run(["diachron", "import", dataset, "--on", backend, "--versions", table], **env)
            )
        check_service(ports["7979"])
        both = """SELECT ?old ?new { DATASET <zoo> AT VERSION "v1" { ?s rdfs:label ?old }
                  DATASET <copy> AT VERSION "v4" { ?s rdfs:label ?new } FILTER(?old != ?new) }"""
        answer = ask(ports["7979"], "GET", "/sparql", params={"query": both, "format": "csv"})
        assert answer.text.splitlines() == ["old,new", "Killer whale,Orca"]
