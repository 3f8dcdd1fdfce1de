"""Where settings come from, and what a wrong one is told."""

import json
import re

import pytest

from support import binary
from support.paths import ROOT
from support.processes import free_port

NOWHERE = f"http://127.0.0.1:{free_port()}"


def complaint(tmp_path, settings, *arguments, status=2, env=None):
    if settings is not None:
        text = settings if isinstance(settings, str) else json.dumps(settings)
        (tmp_path / "diachron.json").write_text(text)
    return binary.run("log", *arguments, cwd=tmp_path, status=status, env=env).stderr


def backend(path):
    return {"backends": [{"query": f"{NOWHERE}/{path}"}], "limits": {"retries": 0}}


def test_flags_beat_the_environment_which_beats_the_file(tmp_path):
    def chosen(*arguments, **env):
        message = complaint(tmp_path, backend("file"), *arguments, status=1, env=env)
        return re.search(rf"{NOWHERE}/(\w+)", message)[1]

    (tmp_path / "other.json").write_text(json.dumps(backend("other")))
    variable = f"{NOWHERE}/variable"
    assert chosen() == "file"
    assert chosen(DIACHRON_CONFIG="other.json") == "other"
    assert chosen(DIACHRON_BACKEND=variable) == "variable"
    assert chosen("--config", "other.json", DIACHRON_BACKEND=variable) == "other"
    assert chosen("--backend", f"{NOWHERE}/flag", DIACHRON_BACKEND=variable) == "flag"
    assert chosen("--backend", f"{NOWHERE}/flag", DIACHRON_LOCAL="store") == "flag"


def test_any_setting_is_also_a_variable_and_a_flag(archive):
    archive.commit("zoo", ":cat a :Animal .")
    elsewhere = {"DIACHRON_DICTIONARY": archive.prefix + "empty"}
    assert "zoo" in archive.run("log").stdout
    assert "zoo" not in archive.run("log", env=elsewhere).stdout
    flag = f"dictionary={archive.dictionary}"
    assert "zoo" in archive.run("log", "--set", flag, env=elsewhere).stdout


def test_variables_are_filled_in(tmp_path):
    settings = backend("${FIRST}_${SECOND:-two}")
    assert "/one_two" in complaint(tmp_path, settings, status=1, env={"FIRST": "one"})
    assert "the variable FIRST is not set" in complaint(tmp_path, settings)


@pytest.mark.parametrize("arguments", [(), ("--config", "diachron.json")])
def test_two_stores_in_the_environment_are_refused(tmp_path, arguments):
    both = {"DIACHRON_BACKEND": NOWHERE, "DIACHRON_LOCAL": "store"}
    assert "not both" in complaint(tmp_path, {}, *arguments, env=both)


def test_without_a_store_the_ways_to_choose_one_are_listed(tmp_path):
    message = complaint(tmp_path, None)
    assert all(flag in message for flag in ("--local", "--backend", "--config"))


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"lisen": ""}, 'unknown setting "lisen"; did you mean "listen"'),
        ({"limits": {"query_tim": 1}}, '"limits.query_tim"; did you mean "limits.query_time"'),
        ({"backends": [{"qeury": NOWHERE}]}, 'number 1: unknown setting "qeury"'),
        ({"limits": {"query_size": "4 parsecs"}}, '"4 parsecs" is not a size'),
        ({"limits": {"query_time": -1}}, '"-1" is not a time'),
        ({"limits": {"nesting": 1.5}}, "not a whole number"),
        ({"limits": {"nesting": 50_000}}, "at most 2000"),
        ({"limits": {"connections": 2**32}}, "at most 1000000"),
        ({"limits": {"connections": 0}}, "more than zero"),
        ({"limits": {"merge_memory": "1e30"}}, "is not a size"),
        ({"limits": 3}, '"limits" must be an object'),
        ({"push_down": "some"}, "all|per-version|none"),
        ({"pass_updates": "maybe"}, "not true or false"),
        ({"iri_prefix": "no scheme"}, "not an absolute IRI"),
        ({"prefixes": {"ex:": "http://example.org/"}}, "not the name of a prefix"),
        ({"allowed_services": NOWHERE}, "it takes a list"),
        ({"backends": [{"query": "file:///tmp/x"}]}, "not an http:// or https:// address"),
        ({"backends": [{"name": "a"}]}, 'either "query" or "local"'),
        ({"backends": [{"name": "a", "query": NOWHERE}] * 2}, 'two backends are named "a"'),
        ({"backends": [{"query": NOWHERE, "profile": "x"}]}, "oxigraph, fuseki or virtuoso"),
        ('{"listen": "a", "listen": "b"}', "duplicate"),
        ('{\n"listen": }', "diachron.json, line 2"),
    ],
)
def test_a_wrong_setting_is_named(tmp_path, settings, expected):
    assert expected in complaint(tmp_path, settings)


@pytest.mark.parametrize(
    ("settings", "status"),
    [
        ('{"backends": [{"password": hunter2}]}', 2),
        ({"backends": [{"query": NOWHERE, "token": "hunter2\n"}]}, 2),
        ({"backends": [{"query": NOWHERE, "update": "http://me:hunter2@127.0.0.1/"}]}, 2),
        ({"backends": [{"query": "http://me:hunter2@127.0.0.1:port/"}]}, 2),
        ({"backends": [{"query": NOWHERE.replace("//", "//me:hunter2@")}]}, 1),
        ({"backends": [{"query": f"{NOWHERE}/sparql?key=hunter2"}]}, 1),
    ],
)
def test_no_complaint_shows_a_secret(tmp_path, settings, status):
    assert "hunter" not in complaint(tmp_path, settings, status=status)


def test_paths_are_relative_to_the_file(tmp_path):
    (tmp_path / "site").mkdir()
    (tmp_path / "site/settings.json").write_text('{"backends": [{"local": "store"}]}')
    options = {"cwd": tmp_path, "stdin": "<a:cat> <a:is> <a:animal> ."}
    binary.run("commit", "--config", "site/settings.json", "zoo", "-", **options)
    assert (tmp_path / "site/store/CURRENT").exists()


def test_the_manual_lists_every_setting_and_no_other():
    table = (ROOT / "config/table.c").read_text()
    keys = set(re.findall(r"\{(?:GENERAL|BACKEND)\(([\w.]+)\)", table))
    listed = re.findall(r"^\| `([a-z_.]+)` \|", (ROOT / "docs/settings.md").read_text(), re.M)
    assert set(listed) == keys


def test_the_example_file_is_valid(tmp_path):
    settings = json.loads((ROOT / "config/example.json").read_text())
    for entry in settings["backends"]:
        entry.update(query=NOWHERE, replicas=[])
    assert "cannot be reached" in complaint(
        tmp_path, settings, status=1, env={"STORE_PASSWORD": "x"}
    )
