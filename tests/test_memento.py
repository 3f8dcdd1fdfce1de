"""Memento (RFC 7089), for a dataset and for one resource in it."""

import pytest
from requests.utils import parse_header_links

from support.isomorphism import isomorphic
from support.terms import EXAMPLE, parse_triples

VERSIONS = {
    "a": ("2020-01-10T12:00:00Z", ":cat :legs 3 . :dog :legs 4 ."),
    "b 1": ("2021-02-20T12:00:00Z", ":cat :legs 4 ; :eats [ a :Fish ] . :dog :legs 4 ."),
    "c": ("2022-03-30T12:00:00Z", ":cat :legs 4 ; :eats [ a :Fish ] . :owl :legs 2 ."),
    "d": ("2023-04-05T12:00:00Z", ":owl :legs 2 ."),
}
DATES = {
    "a": "Fri, 10 Jan 2020 12:00:00 GMT",
    "b 1": "Sat, 20 Feb 2021 12:00:00 GMT",
    "c": "Wed, 30 Mar 2022 12:00:00 GMT",
    "d": "Wed, 05 Apr 2023 12:00:00 GMT",
}
DATA = "/datasets/pets/data"
CAT = "?iri=http%3A%2F%2Fexample.org%2Fcat"


@pytest.fixture(scope="module")
def proxy(make_module_archive):
    archive = make_module_archive()
    for label, (date, turtle) in VERSIONS.items():
        archive.commit("pets", turtle, label=label, date=date)
    archive.run("branch", "pets", "side", "a")
    archive.commit("pets", ":cat :legs 5 .", label="x", date="2021-06-01", branch="side")
    return archive.serve()


def links(text):
    """Each relation, with the links that have it."""
    found = {}
    for link in parse_header_links(text.replace("\n", " ")):
        for relation in link["rel"].split():
            found.setdefault(relation, []).append(link)
    return found


def target(response, relation):
    [link] = links(response.headers["Link"])[relation]
    return link["url"]


def at(proxy, path, date, **options):
    return proxy.get(path, headers={"Accept-Datetime": date}, **options)


def holds(response, turtle):
    return response.ok and isomorphic(parse_triples(response.content), parse_triples(turtle))


def test_the_original_is_the_latest_version_and_its_own_timegate(proxy):
    response = proxy.get(DATA)
    assert holds(response, VERSIONS["d"][1])
    assert target(response, "original") == target(response, "timegate") == proxy.url + DATA
    assert target(response, "timemap") == proxy.url + "/datasets/pets/timemap"
    assert "accept-datetime" in response.headers["Vary"].lower()
    assert "Memento-Datetime" not in response.headers


@pytest.mark.parametrize(
    ("date", "label"),
    [
        ("Mon, 01 Jan 1990 00:00:00 GMT", "a"),
        ("Sat, 20 Feb 2021 11:59:59 GMT", "a"),
        ("Sat, 20 Feb 2021 12:00:00 GMT", "b 1"),
        ("Sat, 01 Jan 2022 00:00:00 GMT", "b 1"),
        ("Fri, 01 Jan 2100 00:00:00 GMT", "d"),
    ],
)
def test_the_timegate_leads_to_the_version_of_that_time(proxy, date, label):
    memento = at(proxy, DATA, date)
    [gate] = memento.history
    assert gate.status_code == 302
    assert "accept-datetime" in gate.headers["Vary"].lower()
    assert "Memento-Datetime" not in gate.headers
    assert target(gate, "original") == target(memento, "original") == proxy.url + DATA
    assert memento.headers["Memento-Datetime"] == DATES[label]
    assert "accept-datetime" not in memento.headers["Vary"].lower()
    assert holds(memento, VERSIONS[label][1])


def test_the_timegate_keeps_the_format(proxy):
    memento = at(proxy, DATA + "?format=rdfxml", DATES["a"])
    assert memento.headers["Content-Type"].startswith("application/rdf+xml")


def test_mementos_link_to_their_neighbours(proxy):
    response = proxy.get(DATA, params={"version": "b 1"})
    relations = ["first", "prev", "next", "last"]
    assert [target(response, relation) for relation in relations] == [
        f"{proxy.url}{DATA}?version={label}" for label in "aacd"
    ]


@pytest.mark.parametrize("name", ["LATEST", "main", "side"])
def test_a_name_that_moves_is_no_memento(proxy, name):
    response = proxy.get(DATA, params={"version": name})
    assert response.ok and "Memento-Datetime" not in response.headers


def test_the_timemap_lists_the_versions_on_main(proxy):
    response = proxy.get("/datasets/pets/timemap")
    assert response.headers["Content-Type"] == "application/link-format"
    found = links(response.text)
    assert [link["datetime"] for link in found["memento"]] == list(DATES.values())
    assert (found["self"][0]["from"], found["self"][0]["until"]) == (DATES["a"], DATES["d"])
    assert found["original"][0]["url"] == proxy.url + DATA
    for link, (_, turtle) in zip(found["memento"], VERSIONS.values(), strict=True):
        assert holds(proxy.session.get(link["url"]), turtle)


def test_a_resource_has_a_memento_for_each_change(proxy):
    timemap = target(proxy.get(DATA + CAT), "timemap")
    mementos = links(proxy.session.get(timemap).text)["memento"]
    assert [link["datetime"] for link in mementos] == [DATES["a"], DATES["b 1"], DATES["d"]]

    unchanged = at(proxy, DATA + CAT, DATES["c"])
    assert unchanged.url == mementos[1]["url"]
    assert holds(unchanged, ":cat :legs 4 ; :eats [ a :Fish ] .")

    deleted = at(proxy, DATA + CAT, DATES["d"])
    assert (deleted.status_code, deleted.headers["Memento-Datetime"]) == (404, DATES["d"])


def test_a_date_before_a_resource_gives_its_first_memento(proxy):
    memento = at(proxy, DATA, DATES["a"], params={"iri": EXAMPLE + "owl"})
    assert memento.headers["Memento-Datetime"] == DATES["c"]
    assert holds(memento, ":owl :legs 2 .")


def test_a_resource_can_be_read_on_a_branch(proxy):
    assert holds(proxy.get(DATA + CAT + "&version=side"), ":cat :legs 5 .")


def test_links_are_right_behind_a_reverse_proxy(proxy):
    headers = {
        "X-Forwarded-Proto": "https",
        "X-Forwarded-Host": "example.org",
        "X-Forwarded-Prefix": "/archive",
    }
    root = "https://example.org/archive/datasets/pets/"
    gate = proxy.get(
        DATA, headers={**headers, "Accept-Datetime": DATES["c"]}, allow_redirects=False
    )
    assert gate.headers["Location"] == root + "data?version=c"
    for text in gate.headers["Link"], proxy.get("/datasets/pets/timemap", headers=headers).text:
        assert all(link["url"].startswith(root) for group in links(text).values() for link in group)


def test_bad_requests_are_refused(proxy):
    assert at(proxy, DATA, "2021-01-01").status_code == 400
    assert proxy.get("/datasets/nope/timemap").status_code == 404
    assert proxy.get("/datasets/pets/timemap", params={"iri": EXAMPLE + "no"}).status_code == 404
