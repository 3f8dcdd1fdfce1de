"""What follows from data under an ontology, by applying the rules until nothing is new."""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache

from model import history
from model.history import TYPE, Graph
from support.terms import Term, Triple


@lru_cache(maxsize=4096)
def closure(data: Graph, ontology: Graph) -> Graph:
    """As in OWL 2 RL, the rules pass through triples with a literal subject, though none of those
    is an answer."""
    axioms: dict[tuple[Term, Term], set[Term]] = defaultdict(set)
    for subject, predicate, value in ontology:
        axioms[subject, predicate].add(value)
        if predicate in (history.SAME_CLASS, history.SAME_PROPERTY, history.INVERSE):
            axioms[value, predicate].add(subject)

    def consequences(subject: Term, predicate: Term, value: Term) -> Iterator[Triple]:
        for wider in (
            axioms[predicate, history.SUBPROPERTY] | axioms[predicate, history.SAME_PROPERTY]
        ):
            yield subject, wider, value
        for inverse in axioms[predicate, history.INVERSE]:
            yield value, inverse, subject
        for kind in axioms[predicate, history.DOMAIN]:
            yield subject, TYPE, kind
        for kind in axioms[predicate, history.RANGE]:
            yield value, TYPE, kind
        if predicate == TYPE:
            for kind in axioms[value, history.SUBCLASS] | axioms[value, history.SAME_CLASS]:
                yield subject, TYPE, kind
        if history.SYMMETRIC in axioms[predicate, TYPE]:
            yield value, predicate, subject
        if history.TRANSITIVE in axioms[predicate, TYPE]:
            yield from ((subject, predicate, o) for s, p, o in data if (s, p) == (value, predicate))

    while True:
        found = {new for triple in data for new in consequences(*triple)}
        if found <= data:
            return frozenset(triple for triple in data if not triple[0].is_literal)
        data |= found
