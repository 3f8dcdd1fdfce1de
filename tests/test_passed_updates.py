"""An update passed through /sparql does to other graphs what it would without the archive, and
leaves the archive's alone.

The oracle is the store itself: each case is first sent straight to it, before it has an archive.
"""

import json
from contextlib import contextmanager

import pytest

from support.archive import LAYOUTS, WRITE_TOKEN, Archive
from support.relay import Relay, forward
from support.stores import StorePool

PREFIX = "http://example.org/störe/"
A, B, NEW = "urn:mine:a", "urn:mine:b", "urn:mine:new"
NEIGHBOUR = PREFIX + "roads/2023"  # Under our prefix, but the user's.
ADOPTED, DESCRIBED = "http://example.org/adöpted", "urn:described:1"
DICTIONARY = "http://example.org/dictionary"
PROLOGUE = "PREFIX : <http://example.org/>\n"
IN_ANY = "GRAPH ?g { ?s :p ?o }"
DELETION = f"DELETE {{ {IN_ANY} }} WHERE {{ {IN_ANY} }}"
MARKING = 'INSERT { GRAPH ?g { :s :q "marked" } } WHERE '

# The text, and the protocol's parameters if there are any.
CASES = {
    "drop-all": "DROP ALL",
    "drop-named": "DROP SILENT NAMED",
    "clear-all": "CLEAR ALL",
    "clear-named": "clear named",
    "drop-between-inserts": f"""INSERT DATA {{ GRAPH <{NEW}> {{ :s :p "gone" }} }} ; DROP ALL ;
        INSERT DATA {{ GRAPH <{A}> {{ :s :p "kept" }} }}""",
    "clear-after-computed-graph": f"""INSERT {{ GRAPH ?g {{ :s :p "gone" }} }}
        WHERE {{ GRAPH <{A}> {{ :s :next ?g }} }} ; CLEAR NAMED""",
    "clear-all-using": ("CLEAR ALL", {"using-graph-uri": A}),
    "delete-where": f"DELETE WHERE {{ {IN_ANY} }}",
    "delete": DELETION,
    "delete-using-named": (DELETION, {"using-named-graph-uri": A}),
    "rename": f"DELETE {{ {IN_ANY} }} INSERT {{ GRAPH ?g {{ ?s :q ?o }} }} WHERE {{ {IN_ANY} }}",
    "gather": f"""DELETE {{ {IN_ANY} }} INSERT {{ GRAPH <{NEW}> {{ ?s :p ?o }} }}
        WHERE {{ {IN_ANY} }}""",
    "limit": f"DELETE {{ {IN_ANY} }} WHERE {{ SELECT * {{ {IN_ANY} }} ORDER BY STR(?g) LIMIT 1 }}",
    "count": f"""INSERT {{ GRAPH ?g {{ :s :size ?n }} }}
        WHERE {{ SELECT ?g (COUNT(*) AS ?n) {{ {IN_ANY} }} GROUP BY ?g }}""",
    "two-variables": f"""INSERT {{ GRAPH ?g {{ :s :q ?x }} GRAPH ?h {{ :s :r ?o }} }}
        WHERE {{ {IN_ANY} GRAPH ?h {{ ?s :p ?x }} }}""",
    "optional": f"""INSERT {{ GRAPH ?g {{ :s :q "a" }} GRAPH <{B}> {{ :s :q "b" }} }}
        WHERE {{ GRAPH <{A}> {{ :s :p ?a }} OPTIONAL {{ GRAPH ?g {{ :s :p "archived" }} }} }}""",
    "with": f"WITH <{A}> DELETE {{ ?s :p ?o }} INSERT {{ ?s :q ?o }} WHERE {{ ?s :p ?o }}",
    "with-and-variable": f"WITH <{A}> DELETE {{ {IN_ANY} }} WHERE {{ {IN_ANY} }}",
    "no-graph": "DELETE WHERE { ?s :p ?o }",
    "no-graph-data": 'DELETE DATA { :s :p "archived" }',
    "no-graph-using": ("DELETE { ?s :p ?o } WHERE { ?s :p ?o }", {"using-graph-uri": A}),
    "clear-default": "CLEAR DEFAULT",
    "transfers": f"COPY <{A}> TO <{NEW}> ; ADD <{B}> TO <{NEW}> ; MOVE <{B}> TO <{A}>",
    "move-default": f"MOVE DEFAULT TO <{A}>",
    "neighbour": f"BASE <{PREFIX}> CLEAR GRAPH <roads/2023>",
    "escapes": f"INSERT DATA {{ GRAPH <{A}> {{ :s :q '\\u00e9' }} }}",
}

# Virtuoso's own DELETE WHERE takes every triple from the graph of the first match.
TWIN_TEXTS = {("virtuoso", "delete-where"): DELETION}


class Site:
    """A private store with the user's graphs, and later an archive beside them."""

    def __init__(self, store):
        self.store = store
        self.kept = set(self.contents())  # The product's own graphs, and later the archive's.

    def contents(self):
        graphs = {}
        for graph, *triple in self.store.rows("SELECT ?g ?s ?p ?o { GRAPH ?g { ?s ?p ?o } }"):
            graphs.setdefault(graph.value, set()).add(tuple(triple))
        if self.store.name != "virtuoso":
            graphs[""] = set(self.store.rows("SELECT ?s ?p ?o { ?s ?p ?o }"))
        return {name: triples for name, triples in graphs.items() if triples}

    def split(self):
        graphs = self.contents()
        return {name: graphs.pop(name, None) for name in self.kept}, graphs

    def reset(self):
        steps = [f"CLEAR SILENT GRAPH <{graph}>" for graph in (A, B, NEW, NEIGHBOUR)]
        steps.append(f"""INSERT DATA {{ GRAPH <{A}> {{ :s :p "a" ; :next <{NEW}> }}
            GRAPH <{B}> {{ :s :p "b", "c" }} GRAPH <{NEIGHBOUR}> {{ :s :p "d" }} }}""")
        if self.store.name != "virtuoso":
            steps += ["CLEAR DEFAULT", 'INSERT DATA { :s :p "e" }']
        self.store.update(PROLOGUE + " ; ".join(steps))

    def send(self, url, case):
        text, parameters = case if isinstance(case, tuple) else (case, {})
        prologue = "" if text.startswith("BASE") else PROLOGUE  # Virtuoso wants BASE first.
        return self.store.session.post(
            url,
            data={"update": prologue + text, **parameters},
            headers={"Authorization": f"Bearer {WRITE_TOKEN}"},
        )

    def run(self, url, case):
        self.reset()
        return self.send(url, case).ok, *self.split()

    def try_commits(self, folder):
        """What two commits into a new archive say. It is dropped again."""
        archive = Archive(folder, {"main": self.store})
        said = [archive.commit(name, ":s :p 1 .").stderr for name in ("first", "second")]
        for name in ("first", "second"):
            archive.run("drop", name, "--yes", "--now")
        return said

    def add_archive(self, folder):
        archive = self.archive = Archive(
            folder, {"main": self.store}, iri_prefix=PREFIX, dictionary=DICTIONARY
        )
        before = set(self.contents())
        for layout in LAYOUTS:
            archive.commit(layout, ':s :p "archived", 01 .', label="v1", layout=layout)
            archive.commit(layout, ':s :p "archived", 02 .', label="v2")
        archive.run("materialize", "packed", "v1")
        archive.run("annotate", "packed", "--version", "v1", ":p", "note")
        archive.commit("elder", ':s :p "archived" .', "--set", "iri_prefix=urn:elder:")
        for graph in (ADOPTED, DESCRIBED):
            self.store.update(
                f'{PROLOGUE} INSERT DATA {{ GRAPH <{graph}> {{ :s :p "archived" }} }}'
            )
        archive.run("adopt", "adopted", ADOPTED, "--label", "v1")
        listing = {"datasets": {"described": [{"label": "v1", "graph": DESCRIBED}]}}
        archive.settings["backends"][0]["adopted"] = str(
            archive.write("adopted.json", json.dumps(listing))
        )
        self.kept |= set(self.contents()) - before
        self.part = min(name for name in self.kept if name.startswith(f"{PREFIX}snapshot/parts/"))
        archive.settings["pass_updates"] = True
        self.url = archive.serve(writable=True).query_url

    @contextmanager
    def unharmed(self):
        self.reset()
        before = self.split()[0]
        yield
        assert self.split()[0] == before


@pytest.fixture(scope="module")
def site(store, tmp_path_factory):
    """`store` only names the product: these tests clear whole stores, so they get their own."""
    pool = StorePool(tmp_path_factory.mktemp("stores"))
    try:
        made = Site(pool[store.name])
        made.said = {"empty": made.try_commits(tmp_path_factory.mktemp("archive"))}
        for name, data in (("default", ":s :p 1"), ("named", f"GRAPH <{A}> {{ :s :p 1 }}")):
            if (store.name, name) != ("virtuoso", "default"):
                made.store.update(f"{PROLOGUE} INSERT DATA {{ {data} }}")
                made.said[name] = made.try_commits(tmp_path_factory.mktemp("archive"))
                made.store.update(f"{PROLOGUE} DELETE DATA {{ {data} }}")
        made.expected = {}
        for name, case in CASES.items():
            twin = TWIN_TEXTS.get((store.name, name), case)
            is_done, _, graphs = made.run(made.store.update_url, twin)
            made.expected[name] = is_done, graphs
        made.reset()
        made.add_archive(tmp_path_factory.mktemp("archive"))
        made.ours = made.split()[0]
        yield made
        made.archive.close()
    finally:
        pool.discard()


def test_the_first_commit_warns_if_the_store_holds_other_data(site):
    for data, (first, second) in site.said.items():
        assert ("will now see the archive" in first) if data != "empty" else not first
        assert not second


@pytest.mark.parametrize("name", CASES)
def test_an_update_does_what_it_would_without_the_archive(site, name):
    is_done, ours, others = site.run(site.url, CASES[name])
    assert ours == site.ours
    twin_is_done, twin_graphs = site.expected[name]
    assert others == twin_graphs
    assert is_done or not twin_is_done  # Virtuoso reports failure after some that it has done.


def test_a_variable_that_is_bound_to_our_graph_writes_only_the_rest(site):
    names = ", ".join(f"<{name}>" for name in site.kept if "example.org" in name or "urn:" in name)
    with site.unharmed():
        site.store.update(f"{PROLOGUE} INSERT DATA {{ GRAPH <{A}> {{ :s :next {names} }} }}")
        for where in (
            f"{{ GRAPH <{A}> {{ :s :next ?g }} }}",
            f'{{ GRAPH <{A}> {{ :s :p ?o }} BIND(IRI(CONCAT("{site.part}", "")) AS ?g) }}',
        ):
            assert site.send(site.url, MARKING + where).ok
        marked = site.store.values(PROLOGUE + 'SELECT ?g { GRAPH ?g { :s :q "marked" } }')
        assert marked == [(NEW,)]


def test_an_update_that_names_our_graph_as_a_target_is_refused(site):
    part, relative = f"<{site.part}>", site.part.removeprefix(PREFIX)
    triple = "{ :s :p 'x' }"
    updates = [f"DROP SILENT GRAPH <{graph}>" for graph in site.kept if "example.org" in graph]
    updates += [
        f"CLEAR GRAPH <{min(name for name in site.kept if name.startswith('urn:elder:'))}>",
        f"CLEAR GRAPH <{DESCRIBED}>",
        f"CREATE GRAPH <{PREFIX}unborn/parts/x>",
        f"INSERT DATA {{ GRAPH <{PREFIX}packed/v1> {triple} }}",
        f"DELETE DATA {{ GRAPH <{A}> {triple} GRAPH {part} {triple} }}",
        f"DELETE WHERE {{ GRAPH {part} {{ ?s ?p ?o }} }}",
        f"WITH {part} DELETE {{ ?s ?p ?o }} WHERE {{ ?s ?p ?o }}",
        f"COPY <{A}> TO {part}",
        f"ADD <{A}> TO {part}",
        f"MOVE <{A}> TO {part}",
        f"MOVE {part} TO <{A}>",
        f"CLEAR GRAPH <{A}> ; CLEAR GRAPH :dictionary",
        f"BASE <{PREFIX}x/y> CLEAR GRAPH <../{relative}>",
        "CLEAR GRAPH <//example.org/dictionary>",
        r"CLEAR GRAPH <http://example.org/\u0064ictionary>",
    ]
    if site.store.name == "fuseki":
        updates.append(f"CLEAR GRAPH <{PREFIX}x/../{relative}>")
    if site.store.name == "virtuoso":
        reading = f"INSERT {{ GRAPH <{A}> {triple} }} USING {part} WHERE {{ ?s ?p ?o }}"
        updates += [
            f"DELETE {{ ?s ?p ?o }} USING {part} WHERE {{ ?s ?p ?o }}",
            f"{reading} ; DELETE WHERE {{ ?s ?p ?o }}",
            f"{reading} ; CLEAR ALL",
            (f"INSERT DATA {triple}", {"using-graph-uri": site.part}),
            ("CLEAR DEFAULT", {"using-graph-uri": site.part}),
            ("CLEAR NAMED", {"using-named-graph-uri": site.part}),
        ]
    site.reset()
    before = site.contents()
    for update in updates:
        reply = site.send(site.url, update)
        assert reply.status_code == 403 and "pass_unsafe_updates" in reply.text, update
    assert site.contents() == before


def test_load_into_our_graph_is_refused(site):
    with Relay(site.store) as files, site.unharmed():
        proxy = site.archive.serve("--set", f"allowed_loads={files.url}/", writable=True)
        reply = site.send(proxy.query_url, f"LOAD <{files.url}/a.ttl> INTO GRAPH <{site.part}>")
        assert reply.status_code == 403 and "belongs to the archive" in reply.text


def test_our_graphs_may_be_read(site):
    copying = f"INSERT {{ GRAPH <{NEW}> {{ ?s ?p ?o }} }}"
    for update in (
        f"COPY <{ADOPTED}> TO <{NEW}>",
        f"{copying} USING <{ADOPTED}> WHERE {{ ?s ?p ?o }}",
        (f"{copying} WHERE {{ ?s ?p ?o }}", {"using-graph-uri": ADOPTED}),
        f"{copying} WHERE {{ GRAPH ?g {{ ?s ?p ?o }} FILTER(?g = <{ADOPTED}>) }}",
    ):
        is_done, ours, others = site.run(site.url, update)
        assert is_done and ours == site.ours and others[NEW] == ours[ADOPTED]


def test_an_unknown_store_is_not_trusted_with_its_default_graph(site):
    """Of the three, only Virtuoso's default graph includes the named ones."""
    proxy = site.archive.serve("--set", "backend.profile=standard", writable=True)
    for name in ("no-graph", "clear-default", "drop-all", "move-default"):
        is_done, ours, others = site.run(proxy.query_url, CASES[name])
        assert ours == site.ours and is_done == (site.store.name != "virtuoso")
        assert not is_done or others == site.expected[name][1]


def test_the_setting_lets_named_and_unparsed_updates_through(site):
    lax = site.archive.serve("--set", "pass_unsafe_updates=true", writable=True).query_url
    own = f"GRAPH <{DICTIONARY}> {{ :s :p 'x' }}"
    with site.unharmed():
        assert site.send(lax, f"INSERT DATA {{ {own} }}").ok
        assert site.store.ask(f"{PROLOGUE} ASK {{ {own} }}")
        assert site.send(lax, f"DELETE DATA {{ {own} }}").ok
        assert site.send(lax, "DROP ALL").ok

        extension = f"INSERT IN GRAPH <{NEW}> {{ :s :p 'x' }}"
        refusal = site.send(site.url, extension)
        assert refusal.status_code == 400 and "pass_unsafe_updates" in refusal.text
        reply = site.send(lax, extension)
        assert "pass_unsafe_updates" not in reply.text
        assert reply.ok == (site.store.name == "virtuoso")


@pytest.mark.parametrize("store", ["oxigraph"], indirect=True)
def test_drop_all_finds_graphs_whose_names_cannot_be_written(site):
    """Only Oxigraph keeps such names."""
    with site.unharmed():
        site.store.update(
            f"{PROLOGUE} INSERT {{ GRAPH ?g {{ :s :p 1 }} }} WHERE {{ BIND(BNODE() AS ?g) }} ;"
            f"INSERT DATA {{ GRAPH <{PREFIX}x/../y> {{ :s :p 1 }} }}"
        )
        assert len(site.split()[1]) == 6
        assert site.send(site.url, "DROP ALL").ok
        assert site.split()[1] == {}


def test_a_commit_that_is_under_way_is_left_alone(site, make_archive):
    """Everything else is deleted before each request of a dataset's first two commits."""
    replies = []

    def delete_all(exchange):
        everything = "GRAPH ?g { ?s ?p ?o }"
        spared = 'FILTER(!CONTAINS(STR(?g), "virtrdf"))'
        text = f"DROP ALL ; DELETE {{ {everything} }} WHERE {{ {everything} {spared} }}"
        replies.append(site.send(site.url, text).status_code)
        forward(exchange)

    site.reset()
    with Relay(site.store, delete_all) as relay:
        writer = make_archive(site.store, iri_prefix=PREFIX, dictionary=DICTIONARY)
        writer.settings["backends"] = [{"query": relay.query_url}]
        writer.commit("late", ":s :p 01, 02 .")
        writer.commit("late", ":s :p 02, 03 .")
    assert set(replies) == {204} and not {A, B, NEIGHBOUR} & set(site.contents())
    assert "late: 2 versions intact" in site.archive.run("verify").stdout
    site.ours = site.split()[0]
