"""Makes a failing query smaller for as long as it goes on failing."""

from collections.abc import Callable, Iterator
from dataclasses import fields, replace
from typing import Any

from model import syntax as tree

MOST_TRIES = 400

# Fields that may lose a member, or fall back to a default, and leave a valid query.
SHORTER = {
    "elements",
    "rows",
    "order",
    "clauses",
    "template",
    "projection",
    "default_graphs",
    "named_graphs",
}
DEFAULTS = {
    "is_distinct": False,
    "by_protocol": False,
    "having": None,
    "limit": None,
    "offset": 0,
    "under": None,
    "values": None,
}


def simpler(node: Any) -> Iterator[Any]:
    """Trees that differ from `node` by one cut, the big cuts first."""
    if not isinstance(node, tree.Node):
        return
    yield from _stand_ins(node)
    for field in fields(node):
        value = getattr(node, field.name)
        options = list(_cuts(node, field.name, value))
        yield from (replace(node, **{field.name: option}) for option in options)
    for field in fields(node):
        value = getattr(node, field.name)
        yield from (replace(node, **{field.name: option}) for option in _inner_cuts(value))


def _stand_ins(node: tree.Node) -> Iterator[Any]:
    match node:
        case tree.Query(form, select) if form != "SELECT" or select != tree.Select(select.body):
            yield replace(node, form="SELECT", select=tree.Select(select.body), template=())
        case tree.Path(operator, parts) if operator != "!":
            yield from parts
        case tree.Call(name, arguments) if name in ("&&", "||", "!", "COALESCE", "+", "-", "*"):
            yield from arguments
        case tree.Call("IF", arguments):
            yield from arguments[1:]
        case tree.Record(_, subject, pairs):
            yield from (tree.Match(subject, pair.predicate, pair.object) for pair in pairs)


def _cuts(node: tree.Node, name: str, value: Any) -> Iterator[Any]:
    if name in DEFAULTS and value != DEFAULTS[name]:
        yield DEFAULTS[name]
    if name not in SHORTER:
        return
    for index, member in enumerate(value):
        if len(value) > 1 or name not in ("projection", "clauses"):
            yield value[:index] + value[index + 1 :]
        if isinstance(node, tree.Group) and not isinstance(member, tree.Block):
            inner = [member, *member.children]
            for group in (one for one in inner if isinstance(one, tree.Group)):
                yield value[:index] + group.elements + value[index + 1 :]


def _inner_cuts(value: Any) -> Iterator[Any]:
    if isinstance(value, tuple):
        for index, member in enumerate(value):
            yield from (value[:index] + (one,) + value[index + 1 :] for one in simpler(member))
    else:
        yield from simpler(value)


def shrink(query: tree.Query, still_fails: Callable[[tree.Query], bool]) -> tree.Query:
    tries = 0
    while True:
        for candidate in simpler(query):
            tries += 1
            if tries > MOST_TRIES:
                return query
            if still_fails(candidate):
                query = candidate
                break
        else:
            return query
