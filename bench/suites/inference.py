"""What UNDER costs: an inferred query against the same query on stored inferences.

The data is the schema.org example instances, copied under new names to a larger size, and the
ontology is the latest schema.org release. Both sides go through the proxy, so the ratio is that
of inference alone. The stored inferences come from the tests' own closure.
"""

from statistics import geometric_mean

from model.inference import closure
from rig.bench import Bench
from rig.client import fetcher, race
from rig.timing import check_same
from support.data import releases, unpacked
from support.terms import Term, Triple, iri, ntriples, parse_triples

COPIES = 20
PATTERNS = {
    "types of one resource": "<{thing}> a ?type",
    "all about one resource": "<{thing}> ?p ?o",
    "members of a leaf class": "?s a schema:Movie",
    "members of a middle class": "?s a schema:Organization",
    "members of a wide class": "?s a schema:CreativeWork",
    "a property with subproperties": "?s schema:identifier ?o",
    "a class and a property": "?s a schema:Place; schema:name ?name",
    "two classes and a link": "?s a schema:CreativeWork; schema:author ?a . ?a a schema:Person",
}


def instances(copies: int) -> set[Triple]:
    """Subjects become IRIs of each copy, so that a query can name one."""
    examples = sorted(parse_triples(unpacked("schemaorg") / "instances/examples-30.0.derived.nt"))
    numbers = {term: n for n, term in enumerate(dict.fromkeys(s for s, _, _ in examples))}

    def rename(term: Term, copy: int) -> Term:
        return iri(f"http://example.org/{copy}/{numbers[term]}") if term in numbers else term

    return {
        (rename(s, copy), p, rename(o, copy))
        for copy in range(copies)
        for s, p, o in examples
        if o in numbers or not o.is_blank
    }


def run(bench: Bench) -> None:
    ontology, data = releases("schemaorg")[-1].file, instances(bench.scaled(COPIES))
    inferred = closure(frozenset(data), frozenset(parse_triples(ontology)))
    thing = min(s for s, _, o in data if o == iri("http://schema.org/Restaurant")).value
    bench.note(f"{len(data):,} triples, and {len(inferred):,} with their inferences")
    for store in bench.stores:
        archive = bench.archive(store, prefixes={"schema": "http://schema.org/"})
        archive.run("commit", "ontology", ontology)
        for name, triples in ("data", data), ("inferred", inferred):
            archive.run(
                "commit", name, archive.write(f"{name}.nt", ntriples(triples)), timeout=3600
            )
        proxy, ratios = archive.serve(), {}
        for name, pattern in PATTERNS.items():
            group = f"{{ {pattern.format(thing=thing)} }}"
            ours = f"SELECT * {{ DATASET <data> AT VERSION LATEST UNDER <ontology> {group} }}"
            stored = f"SELECT * {{ DATASET <inferred> AT VERSION LATEST {group} }}"
            check_same(name, proxy.rows(ours), proxy.rows(stored))
            sides = [fetcher(proxy.query_url, query) for query in (ours, stored)]
            first, second = race([*sides], bench.rounds)
            bench.note(f"  {name}: {first * 1000:.2f} ms against {second * 1000:.2f} ms")
            ratios[name] = first / second
        worst = max(ratios, key=ratios.__getitem__)
        detail = f"geometric mean of {len(ratios)} queries; worst {ratios[worst]:.1f}× ({worst})"
        mean = geometric_mean(ratios.values())
        bench.report("UNDER against stored inferences", store, mean, at_most=1.5, detail=detail)
        archive.close()
        bench.pool.discard()
