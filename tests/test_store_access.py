"""Reaching a store: detection, logins, TLS, and results that it cuts."""

import json

import pytest

from support.relay import Answer, Relay, anonymous, login, make_certificate, when
from support.terms import ex

ANIMALS = "SELECT ?s { DATASET <zoo> AT VERSION LATEST { ?s a :Animal } }"
ROWS = 20_500
SECRET = "s3cret-w0rd"


def through(archive, relay, **settings):
    archive.settings["backends"] = [{"name": "main", "query": relay.query_url, **settings}]


def round_trip(archive):
    archive.commit("zoo", ":cat a :Animal .")
    archive.commit("zoo", ":dog a :Animal .")
    assert archive.rows(ANIMALS) == [(ex("dog"),)]


def test_the_query_address_is_enough(archive, store):
    with Relay(store) as relay:
        through(archive, relay)
        round_trip(archive)
        assert {path.partition("?")[0] for path, _ in relay.seen} <= set(store.paths)
        assert relay.count("ASK {}") == 0, "detection takes no request of its own"


@pytest.mark.parametrize("name", ["größe", "日本", "long" * 40])
def test_any_variable_keeps_its_name(archive, store, name):
    archive.commit("zoo", ':cat :name "?größe" .')
    for scope in ("DATASET <zoo>", "GRAPH ?g"):
        pattern = f'{scope} {{ ${name} <{ex("name").value}> "?größe" }}'
        results = archive.results(f"SELECT DISTINCT ?{name} {{ {pattern} }}")
        assert results["results"]["bindings"] == [{name: {"type": "uri", "value": ex("cat").value}}]


def test_relative_iris_in_a_graph_are_resolved(archive, store):
    [(subject, _, _)] = archive.triples("CONSTRUCT { <cat> <a:is> 1 } WHERE {}")
    assert subject.value.startswith("http://")
    assert subject.value.endswith("/cat")


def test_a_query_without_variables_has_no_column(archive, store):
    results = archive.results("SELECT * {}")
    assert (results["head"]["vars"], results["results"]["bindings"]) == ([], [{}])


def test_the_answer_of_ask_is_a_boolean(archive, store):
    for way in (archive, archive.serve()):
        assert way.ask("ASK {}")
        assert not way.ask("ASK { <a:nothing> <a:is> ?here }")


def test_an_unknown_product_is_spoken_to_in_standard_sparql(archive):
    with Relay(archive.store, anonymous) as relay:
        through(archive, relay)
        round_trip(archive)
        assert {path for path, _ in relay.seen} == {"/query", "/update"}


def test_virtuoso_is_made_to_start_from_the_values_that_it_is_given(make_archive):
    """With stale statistics it would pair each of them with every triple, for minutes."""
    archive = make_archive("virtuoso")
    archive.commit("zoo", ":cat :in :house . :house :in :street . :dog :in :yard .")
    with Relay(archive.store) as relay:
        through(archive, relay)
        archive.run("update", "zoo", "DELETE DATA { :dog :in :yard }")
        after_update = relay.count("VALUES")
        query = "SELECT ?place FROM DATASET <zoo> AT VERSION LATEST { :cat :in+ ?place }"
        assert len(archive.rows(query)) == 2
        assert 0 < after_update < relay.count("VALUES") == relay.count("sql:select-option")


def test_more_groups_than_virtuoso_gives_are_read_in_pages(make_archive):
    archive = make_archive("virtuoso")
    archive.commit("zoo", "".join(f":a{n} :in :pen{n // 2} ." for n in range(220)))
    rows = archive.values("""SELECT ?x ?y (COUNT(*) AS ?n) FROM DATASET <zoo> AT VERSION LATEST
        { ?a :in ?x . ?b :in ?y } GROUP BY ?x ?y""")
    assert len(rows) == len(set(rows)) == 110 * 110
    assert {count for _, _, count in rows} == {"4"}


def test_a_store_without_a_graph_store_is_loaded_by_updates(archive):
    with Relay(archive.store, when("/store", lambda it: it.refuse(404))) as relay:
        through(archive, relay)
        archive.commit("zoo", "".join(f":a{n} a :Animal ." for n in range(3000)))
        assert len(archive.rows(ANIMALS)) == 3000


def test_a_store_that_takes_no_updates_is_told_apart(archive):
    with Relay(archive.store, when("INSERT", lambda it: it.refuse(404))) as relay:
        through(archive, relay)
        message = archive.fails("commit", "zoo", archive.write("a.nt", "<a:a> <a:b> <a:c> ."))
        assert "--update URL" in message


def test_a_read_only_backend_is_sent_no_write(archive):
    archive.settings["backends"][0]["read_only"] = True
    message = archive.fails("commit", "zoo", archive.write("a.nt", "<a:a> <a:b> <a:c> ."))
    assert "read-only" in message
    assert not archive.graphs()


def test_a_web_page_is_not_taken_for_results(archive):
    page = Answer(200, {"content-type": "text/html"}, b"<html>Welcome</html>")
    with Relay(archive.store, lambda it: it.give(page)) as relay:
        through(archive, relay)
        assert "instead of SPARQL results" in archive.fails("log")


def test_a_redirect_is_not_followed(archive):
    with Relay(archive.store) as other, Relay(archive.store) as relay:
        relay.fault = lambda it: it.refuse(307, Location=other.query_url)
        through(archive, relay)
        assert "redirects are not followed" in archive.fails("log")
        assert not other.seen


@pytest.mark.parametrize("scheme", ["basic", "digest", "bearer"])
def test_logins(archive, scheme):
    def credentials(secret):
        return {"token": secret} if scheme == "bearer" else {"user": "me", "password": secret}

    with Relay(archive.store, login(scheme, "me", SECRET)) as relay:
        through(archive, relay)
        assert '401; give the backend a "user"' in archive.fails("log")

        through(archive, relay, **credentials("wrong-" + SECRET))
        message = archive.fails("log")
        assert "check the backend's credentials" in message
        assert SECRET not in message

        through(archive, relay, **credentials(SECRET))
        round_trip(archive)
        assert SECRET not in archive.run("explain", ANIMALS).stdout


def test_a_secret_that_the_store_quotes_is_hidden(archive):
    def careless(exchange):
        exchange.refuse(500, f"failed for {exchange.headers['Authorization']}")

    with Relay(archive.store, careless) as relay:
        through(archive, relay, token=SECRET)
        assert "failed for Bearer ***" in archive.fails("log")
        through(archive, relay, user="me", password=SECRET, auth="basic")
        assert "failed for Basic ***" in archive.fails("log")


def test_tls(archive, tmp_path):
    certificate = make_certificate(tmp_path, "store")
    with Relay(archive.store, certificate=certificate) as relay:
        through(archive, relay)
        assert "ca_file" in archive.fails("log")
        assert not relay.seen
        through(archive, relay, verify_tls=False)
        archive.run("log")
        through(archive, relay, ca_file=str(certificate))
        round_trip(archive)


def test_a_client_certificate(archive, tmp_path):
    certificate, client = (make_certificate(tmp_path, name) for name in ("store", "client"))
    with Relay(archive.store, certificate=certificate, client_certificate=client) as relay:
        through(archive, relay, ca_file=str(certificate))
        archive.fails("log")
        through(archive, relay, ca_file=str(certificate), client_certificate=str(client))
        archive.run("log")
        assert relay.seen


def test_a_query_that_the_store_rejects_is_the_clients_fault(archive):
    with Relay(archive.store, when("rejected", lambda it: it.refuse(400, "no"))) as relay:
        through(archive, relay)
        reply = archive.serve().get("/sparql", params={"query": "SELECT ?rejected {}"})
        assert reply.status_code == 400
        assert relay.count("rejected") == 1


@pytest.fixture(scope="module")
def graph(stores):
    name = f"urn:test:numbers:{ROWS}"
    stores["virtuoso"].load(name, "".join(f'<a:s{n}> <a:p> "{n:05}" .\n' for n in range(ROWS)))
    return f"GRAPH <{name}> {{ ?s ?p ?o }}"


class TestCutResults:
    """The Virtuoso of the tests gives 10,000 rows at most."""

    @pytest.fixture
    def archive(self, make_archive):
        return make_archive("virtuoso")

    def numbers(self, archive, query):
        return [
            int(line) for line in archive.run("query", "--format=csv", query).stdout.split()[1:]
        ]

    def test_all_rows_come(self, archive, graph):
        assert sorted(self.numbers(archive, f"SELECT ?o {{ {graph} }}")) == list(range(ROWS))

    @pytest.mark.parametrize(("offset", "limit"), [(0, 10_000), (7, 10_003), (15_000, 20)])
    def test_order_and_slices_are_kept(self, archive, graph, offset, limit):
        query = f"SELECT ?o {{ {graph} }} ORDER BY DESC(?o) OFFSET {offset} LIMIT {limit}"
        assert self.numbers(archive, query) == list(range(ROWS))[::-1][offset:][:limit]

    def test_a_graph_that_was_cut_is_an_error(self, archive, graph):
        query = f"CONSTRUCT {{ ?s ?p ?o }} {{ {graph} }}"
        assert "ResultSetMaxRows" in archive.fails("query", query)
        assert len(archive.triples(f"{query} LIMIT 300")) == 300

    def test_rows_that_move_between_pages_are_an_error(self, archive, graph):
        def shifted(exchange):
            exchange.give(exchange.fetch(exchange.body.replace(b"9984", b"9985")))

        with Relay(archive.store, shifted) as relay:
            through(archive, relay)
            assert "the rows moved" in archive.fails("query", f"SELECT ?o {{ {graph} }}")

    def test_a_partial_result_is_an_error(self, archive):
        def partial(exchange):
            answer = exchange.fetch()
            answer.headers["X-SQL-State"] = "S1TAT"
            exchange.give(answer)

        with Relay(archive.store, when("?partial", partial)) as relay:
            through(archive, relay)
            assert "only part of the answer" in archive.fails("query", "SELECT (1 AS ?partial) {}")


@pytest.mark.parametrize("rows", [0, 39, 40, 41, 64, 150])
def test_a_store_that_cuts_without_a_sign_is_paged_by_a_setting(archive, rows):
    def capped(exchange):
        answer = exchange.fetch()
        results = json.loads(answer.body)
        del results["results"]["bindings"][40:]
        exchange.give(Answer(200, answer.headers, json.dumps(results).encode()))

    query = f"SELECT ?n {{ VALUES ?n {{ {' '.join(map(str, range(rows)))} }} }}"
    with Relay(archive.store, capped) as relay:
        through(archive, relay, page_rows=40, profile="standard")
        assert archive.values(query) == [(str(n),) for n in range(rows)]
