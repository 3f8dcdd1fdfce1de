"""A SPARQL endpoint, be it a bare store or the proxy, answering in comparable terms."""

from collections.abc import Sequence
from copy import copy
from typing import Any
from urllib.parse import urljoin

import requests

from support.terms import Row, Triple, parse_triples, rows_from_json

TIMEOUT = 300


class Refused(Exception):
    """A request was answered with an error status."""

    def __init__(self, response: requests.Response):
        super().__init__(f"HTTP {response.status_code}: {response.text[:2000]}")
        self.status = response.status_code


def checked(response: requests.Response) -> requests.Response:
    if not response.ok:
        raise Refused(response)
    return response


class Answers:
    """The ways to read an answer, for anything that can run a query."""

    def results(self, query: str) -> dict[str, Any]:
        """The answer of a SELECT or ASK, as SPARQL JSON."""
        raise NotImplementedError

    def rows(self, query: str, variables: Sequence[str] = ()) -> list[Row]:
        """Tuples of terms, in the order they came; None is unbound."""
        return rows_from_json(self.results(query), variables)

    def values(self, query: str) -> list[tuple[str | None, ...]]:
        """As `rows`, with the bare IRI, label or lexical form of each term."""
        return [tuple(term and term.value for term in row) for row in self.rows(query)]

    def count(self, query: str) -> int:
        """The one number that the query selects."""
        [(number,)] = self.values(query)
        return int(str(number))

    def ask(self, query: str) -> bool:
        return self.results(query)["boolean"] is True


class Endpoint(Answers):
    def __init__(self, query_url: str):
        self.query_url = query_url
        self.session = requests.Session()
        self.session.trust_env = False

    def at(self, reference: str) -> "Endpoint":
        """The endpoint at a relative URL, over the same connections."""
        other = copy(self)
        other.query_url = urljoin(self.query_url, reference)
        return other

    def send(self, query: str, accept: str) -> requests.Response:
        return checked(
            self.session.post(
                self.query_url, data={"query": query}, headers={"Accept": accept}, timeout=TIMEOUT
            )
        )

    def results(self, query: str) -> dict[str, Any]:
        return dict(self.send(query, "application/sparql-results+json").json())

    def triples(self, query: str) -> set[Triple]:
        """The answer of a CONSTRUCT or DESCRIBE."""
        return parse_triples(self.send(query, "text/turtle").content)
