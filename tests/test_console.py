"""The console in headless Chromium, used as a person uses it."""

import re
import subprocess

import pytest
from playwright.sync_api import expect, sync_playwright

from support.paths import ROOT, program
from support.processes import free_port, is_listening, wait_until
from support.terms import EXAMPLE, PROLOGUE

ZOO = "http://example.org/zoo#"
MARKUP = "<img src=x onerror=\"document.title='ran'\"></q><script>alert(1)</script>"
WHALE = f"""PREFIX zoo: <{ZOO}>
SELECT ?version ?parent
WHERE {{ DATASET <zoo> AT VERSION ?version {{ zoo:Whale rdfs:subClassOf ?parent }} }}
ORDER BY ?version"""
ODD = "odd <b>&"

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def proxy(make_module_archive):
    archive = make_module_archive()
    archive.run("import", "zoo", "--versions", ROOT / "examples/zoo/versions.tsv")
    archive.commit(ODD, ':page rdfs:label "plain" .')
    for colour in ("red", "green", "blue"):
        archive.commit("lamp", f':lamp :colour "{colour}" .')
    archive.run("tag", "lamp", "stable", "v2")
    archive.run("branch", "lamp", "side", "v2")
    archive.commit("lamp", ':lamp :colour "pink" .', branch="side")
    archive.commit(
        ODD,
        f""":page rdfs:label '''{MARKUP}''' ; :link <javascript:alert(1)> ;
                  rdfs:subClassOf [ owl:unionOf ( :a :b ) ] .""",
        message=MARKUP,
        author=MARKUP,
    )
    for whale, more in ("Fish", ""), ("Mammal", ":feeding { :Whale :eats :Krill }"):
        trig = f"""{PROLOGUE} :Whale a owl:Class .
                   :names {{ :Whale rdfs:label "{whale} of the sea" }}
                   :taxonomy {{ :Whale rdfs:subClassOf :{whale} }} {more}"""
        archive.run("commit", "sea", archive.write("sea.trig", trig), "--named-graphs")
    return archive.serve()


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program("chromium"))


@pytest.fixture
def page(browser, proxy):
    """Fails the test if a script throws, breaks the policy, opens a dialog or goes online."""
    context = browser.new_context(
        base_url=proxy.url, permissions=["clipboard-read", "clipboard-write"]
    )
    context.set_default_timeout(60_000)
    page = context.new_page()
    faults = []

    def note_violation(line):
        # Chromium itself adds a style attribute when text is typed over a coloured selection.
        if re.search("Policy|Trusted", line.text) and "style attributes" not in line.text:
            faults.append(line.text)

    page.on("console", note_violation)
    page.on("pageerror", lambda error: faults.append(error))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on(
        "request",
        lambda sent: re.match("http://127.0.0.1:|data:", sent.url) or faults.append(sent.url),
    )
    yield page
    context.close()
    assert not faults


def editor(page):
    return page.get_by_role("textbox", name="Query")


def run(page, query):
    editor(page).fill(query)
    editor(page).press("Control+Enter")


def cells(page):
    return page.get_by_role("region", name="Results").locator("tbody td:not(.ordinal)")


def edits(page, kind):
    return page.locator(f".edits > .{kind}")


def test_a_query_gives_rows_its_sparql_a_download_and_a_link(page, proxy):
    page.goto("/")
    run(page, WHALE)
    rows = [
        "zoo/v1",
        "zoo:Fish",
        "zoo/v2",
        "zoo:Mammal",
        "zoo/v3",
        "zoo:Mammal",
        "zoo/v4",
        "zoo:Mammal",
    ]
    expect(cells(page)).to_have_text(rows)
    expect(page.locator(".cm-content .token-diachron")).to_have_text(["DATASET", "AT", "VERSION"])

    with page.expect_download() as download:
        page.get_by_role("link", name="CSV").click()
    assert download.value.path().read_bytes() == proxy.send(WHALE, "text/csv").content

    page.get_by_role("tab", name="Results").press("ArrowRight")
    expect(page.locator(".plan .code").first).to_contain_text("GRAPH")

    page.get_by_role("button", name="Copy link").click()
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    link = page.evaluate("navigator.clipboard.readText()")
    page.evaluate("localStorage.clear()")
    page.goto("about:blank")
    page.goto(link)
    expect(cells(page)).to_have_text(rows)


def test_each_form_of_answer_is_shown(page):
    page.goto("/")
    run(page, "ASK FROM DATASET <zoo> { ?s a owl:Class }")
    expect(page.locator(".verdict")).to_have_text("true")
    run(page, 'CONSTRUCT { <urn:a> <urn:b> "x\\ty"@en } {}')
    expect(cells(page)).to_have_text(["urn:a", "urn:b", "x y@en"])
    run(page, "SELECT ?a ?b { VALUES (?a ?b) { (UNDEF 1.5) } }")
    expect(cells(page)).to_have_text(["", "1.5"])
    run(page, "SELECT * { DATASET <zoo> { ?s <urn:none> ?o } }")
    expect(page.get_by_text("No rows")).to_be_visible()


def test_a_long_answer_says_that_it_is_not_whole(page):
    page.goto("/")
    numbers = " ".join(map(str, range(101)))
    run(page, f"SELECT * {{ VALUES ?a {{ {numbers} }} VALUES ?b {{ {numbers} }} }}")
    expect(page.locator(".status")).to_contain_text("The first 10,000 rows")
    expect(page.get_by_text("There are more rows")).to_be_visible()


def test_an_error_is_marked_in_place(page):
    page.goto("/")
    run(page, '# déjà vu 🦓\nSELECT * { DATASET <zoo> AT VERSION "v9" { ?s ?p ?o } }')
    expect(page.get_by_role("alert")).to_contain_text(re.compile('line 2.*no version "v9"'))
    expect(page.locator(".cm-lintRange-error")).to_have_text('"v9"')
    run(page, "SELECT * { ?s ?p ?o } LIMIT many")
    expect(page.locator(".cm-lintRange-error")).to_have_text("many")


def test_keywords_datasets_and_versions_are_completed(page):
    page.goto("/")
    editor(page).fill("SELECT * { ")
    for typed, chosen in [
        ("datas", "DATASET"),
        (" <z", "<zoo>"),
        (" at", "AT VERSION"),
        (' "', '"v3"'),
    ]:
        editor(page).press_sequentially(typed)
        page.get_by_role("option", name=re.compile(f"^{chosen}")).first.click()
    expect(editor(page)).to_have_text('SELECT * { DATASET <zoo> AT VERSION "v3"')


@pytest.mark.parametrize(("dataset", "versions"), [("zoo", 4), ("sea", 2)])
def test_each_example_has_an_answer(page, dataset, versions):
    page.goto("/")
    page.get_by_label("Dataset").select_option(dataset)
    expect(page.get_by_text(f"{versions} versions, up to v{versions}")).to_be_visible()
    examples = page.locator(".examples button").all()
    assert len(examples) > 5
    for example in examples:
        example.click()
        expect(cells(page).first).to_be_visible()


def test_graphs_are_listed_and_narrow_a_comparison_and_a_history(page):
    page.goto("/#/datasets/sea")
    page.get_by_role("link", name="Graphs").click()
    names = [EXAMPLE + name for name in ("feeding", "names", "taxonomy")]
    expect(page.locator("tbody td:first-child")).to_have_text(["default graph", *names])
    page.get_by_label("Filter the graphs").fill("feed")
    page.locator("tbody").get_by_role("link", name="Query").click()
    expect(cells(page)).to_have_text([re.compile(word) for word in ("Whale", "eats", "Krill")])

    page.goto("/#/datasets/sea/diff")
    expect(page.locator("p.graph a")).to_have_text(names)
    expect(page.get_by_role("status")).to_have_text("+3 −2 in 1 resource")
    page.locator("p.graph a").last.click()
    expect(page.get_by_label("Graph", exact=True)).to_have_value(names[2])
    expect(edits(page, "added")).to_have_text([re.compile("subClassOf.*Mammal")])

    page.get_by_role("link", name=re.compile("Whale")).click()
    expect(edits(page, "added")).to_have_text([re.compile("Mammal"), re.compile("Fish")])
    page.get_by_label("Graph", exact=True).fill("")
    page.get_by_label("Graph", exact=True).press("Enter")
    expect(page.locator("p.graph a")).to_have_text([*names, "default graph", *names[1:]])
    page.goto("/#/datasets/sea/resource?iri=mammal")
    expect(page.locator(".matches li")).to_have_text([EXAMPLE + "Whale"])


def test_the_timeline_leads_to_a_diff_and_the_diff_to_a_resource(page):
    page.goto("/")
    page.get_by_role("link", name="Datasets").click()
    page.get_by_role("link", name=re.compile("^zoo")).click()
    expect(page.get_by_role("rowheader")).to_have_text(["v4main", "v3", "v2", "v1"])
    expect(page.locator(".chart .up")).to_have_count(3)
    heights = [bar.bounding_box()["height"] for bar in page.locator(".chart .up").all()]
    counts = [int(text) for text in page.locator("tbody .added").all_inner_texts()][::-1]
    assert [height / heights[0] for height in heights] == pytest.approx(
        [n / counts[0] for n in counts], 0.01
    )

    page.locator(".chart a").first.click()
    page.get_by_label("Filter the resources").fill("move class")
    expect(edits(page, "removed")).to_have_text([re.compile("subClassOf.*#Fish")])
    expect(edits(page, "added")).to_have_text(
        [re.compile("subClassOf.*#Mammal"), re.compile("at sea")]
    )

    page.get_by_role("link", name=re.compile("#Fish")).click()
    expect(page.locator(".revisions h3")).to_have_text(["v2", "v1"])
    expect(page.locator("mark")).to_have_text(["water.", "water and breathes through gills."])


def test_any_two_versions_can_be_compared(page):
    page.goto("/#/datasets/zoo/diff")
    page.get_by_label("From").select_option("v4")
    expect(page.get_by_text("No difference")).to_be_visible()
    expect(page.get_by_label("To", exact=True)).to_have_value("v4")
    page.get_by_label("To", exact=True).select_option("v1")
    expect(edits(page, "added").filter(has_text="Flint")).to_have_count(1)


@pytest.mark.parametrize(
    ("to", "older", "newer", "removed", "added"),
    [
        ("stable", "v1", "v2", ["red"], "green"),
        ("side", "v2", "v4", ["green"], "pink"),
        ("latest", "v2", "v3", ["green"], "blue"),
        ("v1", "", "v1", [], "red"),
    ],
)
def test_a_version_by_any_name_is_compared_with_its_parent(page, to, older, newer, removed, added):
    page.goto(f"/#/datasets/lamp/diff?to={to}")
    expect(edits(page, "added")).to_have_text([re.compile(added)])
    expect(edits(page, "removed")).to_have_text([re.compile(colour) for colour in removed])
    expect(page.get_by_label("From")).to_have_value(older)
    expect(page.get_by_label("To", exact=True)).to_have_value(newer)


def test_a_resource_is_found_by_keyboard(page):
    page.goto("/#/datasets/zoo/resource")
    expect(page.get_by_label("IRI")).to_be_visible()
    for _ in range(9):
        page.keyboard.press("Tab")
    page.keyboard.type("orca\n")
    page.get_by_role("link", name=re.compile("#Orca")).press("Enter")
    expect(page.locator(".revisions h3")).to_have_text(["v3", "v1"])
    expect(edits(page, "removed")).to_have_text([re.compile("label.*Killer whale")])


def test_what_does_not_exist_is_named(page):
    for place, words in [
        ("datasets/zo", "zoo"),
        ("datasets/zoo/diff?from=v0", "v0"),
        ("datasets/zoo/resource?iri=urn:none", "urn:none"),
        ("nowhere", "no such page"),
    ]:
        page.goto(f"/#/{place}")
        expect(page.get_by_role("alert")).to_contain_text(words)


def test_markup_in_the_data_stays_text(page):
    def shows_only_text():
        expect(page.locator("body")).to_contain_text(MARKUP)
        assert page.locator("main :is(img, script, b), table img, a[href^=javascript]").count() == 0

    page.goto("/")
    run(page, "SELECT ?o { DATASET ?d { <http://example.org/page> ?p ?o } }")
    shows_only_text()
    page.get_by_role("link", name="Datasets").click()
    page.get_by_role("heading", name=ODD).click()
    shows_only_text()
    page.get_by_role("link", name="Compare", exact=True).click()
    expect(edits(page, "added").filter(has_text="unionOf")).to_contain_text(
        re.compile(r"\( \S+/a \S+/b \)")
    )
    shows_only_text()
    page.get_by_role("link", name="example.org/page").click()
    expect(page.locator(".revisions h3")).to_have_count(2)
    shows_only_text()
    page.goto("/datasets/odd%20%3Cb%3E%26/fragments")
    shows_only_text()


def test_the_policy_allows_only_the_consoles_own_code(proxy):
    first, second = (proxy.get("/").headers["Content-Security-Policy"] for _ in range(2))
    assert "default-src 'none'; script-src 'self';" in first and "unsafe" not in first
    assert first != second  # a nonce is good for one page


def test_no_page_is_wider_than_a_narrow_screen(page):
    page.set_viewport_size({"width": 360, "height": 700})
    for place, mark in [
        ("?query=SELECT * { DATASET <zoo> { ?s ?p ?o } }", "tbody"),
        ("datasets", ".dataset"),
        ("datasets/zoo", ".chart svg"),
        ("datasets/zoo/diff", ".edits"),
        ("datasets/zoo/resource?iri=http://example.org/zoo", ".revisions"),
    ]:
        page.goto(f"/#/{place}")
        expect(page.locator(mark).first).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") == 360, place


def test_the_theme_follows_the_system_until_it_is_chosen(page):
    light, dark = "rgb(246, 247, 249)", "rgb(14, 16, 22)"
    page.emulate_media(color_scheme="dark")
    page.goto("/")
    expect(page.locator("body")).to_have_css("background-color", dark)
    page.get_by_role("button", name="light and dark").click()
    page.reload()
    expect(page.locator("body")).to_have_css("background-color", light)


def test_the_form_of_a_fragment_asks_for_a_delta(page):
    page.goto("/datasets/zoo/fragments")
    page.get_by_label("subject").fill(ZOO + "Orca")
    page.get_by_label("between").check()
    page.get_by_label("versionStart").select_option("v1")
    page.get_by_role("button", name="Search").click()
    expect(page.locator("tr:has(del)")).to_have_text([re.compile('label"Killer whale"')])
    expect(page.locator("tr:has(ins)")).to_have_count(2)


@pytest.fixture
def prefixed(proxy, tmp_path):
    """nginx, set up as docs/operations.md says."""
    port = free_port()
    location = re.search("```nginx\n(.*?)```", (ROOT / "docs/operations.md").read_text(), re.S)[1]
    folders = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
    (tmp_path / "nginx.conf").write_text(
        "daemon off; master_process off; pid nginx.pid; events {} http { access_log off;"
        + "".join(f"{name}_temp_path {name};" for name in folders)
        + f"server {{ listen 127.0.0.1:{port}; {location.replace('7979', str(proxy.port))} }} }}"
    )
    with subprocess.Popen(
        [program("nginx"), "-p", tmp_path, "-c", "nginx.conf", "-e", "log"]
    ) as nginx:
        try:
            wait_until(lambda: is_listening(port), "nginx")
            yield f"http://127.0.0.1:{port}/archive"
        finally:
            nginx.terminate()


def test_all_works_under_a_path_prefix(page, prefixed):
    page.goto(prefixed)
    run(page, WHALE)
    cells(page).get_by_role("link", name="zoo:Fish").click()
    expect(page.locator(".revisions h3")).to_have_text(["v2", "v1"])

    page.goto(prefixed + "/datasets/zoo/fragments?versionType=Version")
    page.get_by_role("link", name="Next").click()
    expect(page.locator("caption")).to_contain_text("Matches 101 to")
    assert page.url.startswith(prefixed)


def test_counts_that_an_archive_lacks_are_not_shown_as_zero(page, archive):
    trig = (ROOT / "tests/archives/original-archive.trig").read_text()
    archive.store.session.post(
        archive.store.graph_store_url,
        data=trig.replace("http://www.diachron-fp7.eu/archive/dictionary", archive.dictionary),
        headers={"Content-Type": "application/trig"},
    ).raise_for_status()
    page.goto(archive.serve().url + "/#/datasets/zoo")
    expect(page.locator(".totals dd").filter(has_text="unknown")).to_have_count(2)
    expect(page.locator(".tally, .chart")).to_have_count(0)
