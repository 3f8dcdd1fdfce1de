"""A relay in front of a real store that lets a test act at a chosen request."""

from collections.abc import Callable
from contextlib import suppress
from http.client import HTTPException

from support.relay import Answer, Exchange, Relay, disconnect
from support.stores import Store

Forward = Callable[[], None]
Trap = Callable[[bytes, Forward], bool]
"""Gets a request's body, and a way to send it on. True answers as usual; False cuts the line."""


class Tripwire(Relay):
    """`backend` is the entry for the settings. `bodies` lists the requests so far."""

    def __init__(self, store: Store):
        self.bodies: list[bytes] = []
        self.trap: Trap = lambda body, forward: True
        self.alter: Callable[[bytes], bytes] = lambda body: body
        super().__init__(store, self._spring)
        self.backend = {"name": store.name, "query": self.query_url}

    def _spring(self, exchange: Exchange) -> None:
        answers: list[Answer] = []

        def forward() -> None:
            with suppress(OSError, HTTPException):  # stores are killed on purpose
                answers.append(exchange.fetch(self.alter(exchange.body)))

        self.bodies.append(exchange.body)
        goes_on = self.trap(exchange.body, forward)
        if goes_on and not answers:
            forward()
        if goes_on and answers:
            exchange.give(answers[0])
        else:
            disconnect(exchange)
