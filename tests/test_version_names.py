"""A name means one version in every command, route and clause, and a range has an order."""

import json

import pytest

from support.terms import parse_triples

DQ = "urn:diachron:ns:"


def add(archive, dataset, label, **flags):
    """A version whose one triple tells its label."""
    return archive.commit(dataset, f':it :is "{label}" .', label=label, **flags)


def refused(archive, dataset, label):
    file = archive.write("new.nt", '<urn:s> <urn:p> "new" .\n')
    return archive.fails("commit", dataset, file, "--label", label)


def told(triples):
    [value] = {o.value for s, _, o in triples if s.value.endswith("/it")}
    return value


def meanings(archive, proxy, name):
    """The labels that all the ways in take `name` for; there should be one."""

    def get(route, **parameters):
        response = proxy.get(f"/datasets/d/{route}", params=parameters)
        assert response.ok, response.text
        return response

    def query(*arguments):
        return archive.run("query", "--format", "csv", *arguments).stdout.split()[1]

    select = "SELECT ?o { ?s ?p ?o }"
    return {
        told(archive.export("d", name)),
        json.loads(archive.run("diff", "d", name, "--json").stdout)["to"],
        query("--dataset", "d", "--version", name, select),
        proxy.values(f'SELECT ?o {{ DATASET <d> AT VERSION "{name}" {{ ?s ?p ?o }} }}')[0][0],
        proxy.values(f"SELECT ?o FROM DATASET <d> AT VERSION <{name}> {{ ?s ?p ?o }}")[0][0],
        get("data", version=name).headers["Diachron-Version"],
        get("sparql", version=name, query=select).headers["Diachron-Version"],
        get("diff", to=name, format="json").json()["to"],
        told(parse_triples(get("fragments", version=name, format="ntriples").content, "nt")),
    }


@pytest.fixture(scope="module")
def history(make_module_archive):
    """v1, v2, v3 on main; `side` leaves at v1 with s1; `e` has the labels in the other order."""
    archive = make_module_archive()
    for year, label in enumerate(["v1", "v2", "v3"], 2020):
        add(archive, "d", label, date=f"{year}-06-01")
    archive.run("tag", "d", "stable", "v2")
    archive.run("branch", "d", "side", "v1")
    add(archive, "d", "s1", branch="side", date="2023-06-01")
    add(archive, "e", "v2")
    add(archive, "e", "v1")
    return archive, archive.serve()


@pytest.mark.parametrize(
    ("name", "label"),
    [("latest", "v3"), ("d/Latest", "v3"), ("LATEST", "v3"), ("d/stable", "v2"), ("side", "s1")],
)
def test_a_name_means_the_same_everywhere(history, name, label):
    assert meanings(*history, name) == {label}


def test_latest_serves_as_a_graph_a_branch_a_dependency_and_an_expected_head(history, archive):
    source, proxy = history
    assert proxy.values(f"SELECT ?o FROM <{source.prefix}d/latest> {{ ?s ?p ?o }}") == [("v3",)]
    for name in ("latest", "LATEST"):
        response = proxy.get("/datasets/d/data", params={"branch": name})
        assert response.headers["Diachron-Version"] == "v3"
    add(archive, "d", "v1")
    add(archive, "d", "v2", expect="latest")
    add(archive, "e", "v1", depends="d/latest")
    needs = f"SELECT ?v {{ GRAPH <dataset_dictionary> {{ ?e <{DQ}dependsOn> ?v }} }}"
    assert archive.rows(needs) == [(archive.iri("d/v2"),)]


def test_a_dependency_is_found_under_an_iri_with_slashes(archive):
    archive.prefix = archive.settings["iri_prefix"] = archive.prefix + "data/"
    add(archive, "d", "v1")
    archive.run("tag", "d", "stable", "v1")
    add(archive, "e", "v1", depends=archive.prefix + "d/stable")
    needs = f"SELECT ?v {{ GRAPH <dataset_dictionary> {{ ?e <{DQ}dependsOn> ?v }} }}"
    assert archive.rows(needs) == [(archive.iri("d/v1"),)]


def test_of_two_names_that_can_be_written_alike_the_second_is_refused(archive):
    add(archive, "d", "v1")
    iri = archive.prefix + "d"
    pairs = [("d/v2", "v2"), (f"{iri}/a", "a"), ("b%20c", "b c"), ("d/e%20f", "e f")]
    for first, second in pairs:
        archive.run("tag", "d", first, "v1")
        for message in (refused(archive, "d", second), archive.fails("branch", "d", second)):
            assert f'"{second}" can also be written' in message
    assert '"d/v2", which is already used by a tag' in refused(archive, "d", "v2")
    archive.run("tag", "d", "branches/g", "v1")
    assert "already stands for" in archive.fails("branch", "d", "g")
    archive.run("branch", "d", "h")
    for name in ("d/h", "branches/h", f"{iri}/branches/h", "d/v1", "%76%31"):
        assert 'already stands for the version "v1"' in refused(archive, "d", name)

    assert archive.commit("d", ':it :is "v3" .').stdout.startswith("d/v3:")
    assert told(archive.export("d", "d/v2")) == "v1"


def test_latest_and_main_are_no_new_names_even_in_a_first_commit(archive):
    for name in ("latest", "Latest"):
        assert "is reserved" in refused(archive, "d", name)
    for name in ("main", "d/main", "branches/main", "d/latest"):
        assert "already" in refused(archive, "d", name)
    add(archive, "d", "v1")
    assert "is reserved" in refused(archive, "d", "latest")
    assert "is reserved" in archive.fails("tag", "d", "latest")
    assert "is reserved" in archive.fails("branch", "d", "laTest")
    add(archive, "latest", "v1")


def test_a_new_dataset_cannot_be_confused_with_another(archive):
    add(archive, "a%20b", "v1")
    add(archive, "d", "v1")
    assert 'already stands for the dataset "a%20b"' in refused(archive, "a b", "v1")
    twice = archive.prefix * 2 + "d"
    assert 'already stands for the dataset "d"' in refused(archive, twice, "v1")


def test_a_tag_does_not_stand_in_for_a_version_of_another_dataset(archive):
    add(archive, "d", "old")
    add(archive, "d2", "v1")
    archive.run("tag", "d", archive.prefix + "d2/v1")
    assert archive.values(f"SELECT ?o FROM <{archive.prefix}d2/v1> {{ ?s ?p ?o }}") == [("v1",)]


def test_names_that_an_older_release_let_in_keep_their_meaning(archive):
    for label in ("v1", "v2", "v3"):
        add(archive, "d", label)
    for tag, name in [("a", "d/v2"), ("b", "latest")]:
        archive.run("tag", "d", tag, "v1")
        where = f"GRAPH <{archive.dictionary}> {{ <{archive.prefix}d/tags/{tag}> <{DQ}name> %s }}"
        archive.store.update(
            f"DELETE {{ {where % '?n'} }} INSERT {{ {where % json.dumps(name)} }} "
            f"WHERE {{ {where % '?n'} }}"
        )
    proxy = archive.serve()
    for name, label in [("d/v2", "v1"), ("v2", "v2"), ("latest", "v1"), ("LATEST", "v3")]:
        assert meanings(archive, proxy, name) == {label}
    add(archive, "d", "v4")


TIMES = 'BETWEEN TIMES "2022-01-01" "2021-12-31T23:59:59Z"'


@pytest.mark.parametrize(
    "query",
    [
        'SELECT * { DATASET <d> BETWEEN VERSIONS "v3" "v1" { ?s ?p ?o } }',
        'SELECT * { DATASET <d> AT VERSION ?v BETWEEN VERSIONS LATEST "stable" {} }',
        'SELECT * { DATASET ?d BETWEEN VERSIONS "side" "v1" { ?s ?p ?o } }',
        'SELECT * FROM DATASET <d> BETWEEN VERSIONS "v2" "v1" { ?s ?p ?o }',
        'SELECT * FROM DATASET <d> { DATASET ?d BETWEEN VERSIONS "v2" "v1" { ?s ?p ?o } }',
        'SELECT * { CHANGES <d> BETWEEN VERSIONS "v2" "v1" { ?s ?p ?o } }',
        'SELECT * FROM CHANGES <d> BETWEEN VERSIONS "v2" "v1" { ?s ?p ?o }',
        f"SELECT * {{ DATASET <d> {TIMES} {{ ?s ?p ?o }} }}",
        f"SELECT * {{ CHANGES {TIMES} {{ ?s ?p ?o }} }}",
        f"SELECT * {{ ADDED <d> {TIMES} {{ ?s ?p ?o }} }}",
        f"SELECT * {{ REMOVED <d> UNDER <d> {TIMES} {{ ?s ?p ?o }} }}",
    ],
)
def test_a_reversed_range_is_an_error(history, query):
    response = history[1].post("/sparql", data={"query": query})
    assert response.status_code == 400 and "this range is reversed" in response.text


def test_an_update_with_a_reversed_range_says_where_and_what_to_do(history):
    update = 'INSERT { ?s ?p ?o } WHERE { DATASET <d> BETWEEN VERSIONS "v3" "stable" { ?s ?p ?o } }'
    message = history[0].fails("update", "d", update)
    assert "column 58" in message
    assert '"v3" comes after "v2"; put the older version first' in message


@pytest.mark.parametrize(
    ("block", "found"),
    [
        ('DATASET <d> BETWEEN VERSIONS "v2" "stable"', ["v2"]),
        ('DATASET <d> BETWEEN VERSIONS "s1" "v2"', []),
        ('DATASET ?d BETWEEN VERSIONS "v2" "v1"', ["v1", "v2"]),
        ('DATASET <d> BETWEEN TIMES "2021-06-01T00:00:00Z" "2021-06-01"', ["v2"]),
        ('DATASET <d> BETWEEN TIMES "2021-06-01T09:00:00Z" "2021-06-01"', []),
        ('ADDED <d> BETWEEN VERSIONS "v3" "v1"', ["v1"]),
        ('REMOVED <d> BETWEEN VERSIONS "v3" "v1" UNDER <d> BETWEEN VERSIONS "v2" "v1"', ["v3"]),
    ],
)
def test_bounds_that_have_a_meaning_keep_it(history, block, found):
    rows = history[1].values(f"SELECT ?o {{ {block} {{ ?s ?p ?o }} }} ORDER BY ?o")
    assert [label for (label,) in rows] == found
