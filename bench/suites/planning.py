"""Parsing and rewriting, without a store."""

from statistics import geometric_mean, median

from rig.bench import Bench
from support import binary, paths

VERSIONS = 89
PLANNINGS = 5000
AT = 'FROM DATASET <zoo> AT VERSION "v45"'
TYPICAL = [
    f"SELECT ?p ?o {AT} {{ :cat ?p ?o }}",
    f"SELECT * {AT} {{ ?x a :Cat ; rdfs:label ?label ; :weight ?kg FILTER(?kg > 4) }}",
    f"SELECT * {AT} {{ ?x a :Cat OPTIONAL {{ ?x rdfs:comment ?comment }} }} ORDER BY ?x LIMIT 10",
    f"SELECT ?class (COUNT(*) AS ?n) {AT} {{ ?x a ?class }} GROUP BY ?class",
    f"SELECT ?class {AT} {{ ?class rdfs:subClassOf+ :Animal }}",
]
ALL_VERSIONS = "SELECT ?v ?o { DATASET <zoo> AT VERSION ?v { :cat rdfs:label ?o } }"


def microseconds(bench: Bench, query: str) -> float:
    arguments = (query, str(VERSIONS), str(bench.scaled(PLANNINGS)))
    driver = paths.driver("executor_plan")
    return median(
        float(binary.run(*arguments, executable=driver).stdout) for _ in range(bench.rounds)
    )


def run(bench: Bench) -> None:
    times = [microseconds(bench, query) for query in TYPICAL]
    bench.report(
        "Parse and rewrite, one version",
        "none",
        geometric_mean(times),
        "µs",
        at_most=50,
        detail=f"{len(times)} queries; the slowest {max(times):.0f} µs",
    )
    bench.report(
        f"Parse and rewrite, all {VERSIONS} versions",
        "none",
        microseconds(bench, ALL_VERSIONS),
        "µs",
    )
