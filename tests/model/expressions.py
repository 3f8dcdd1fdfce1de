"""The oracle's expressions, aggregates and ordering. None is an unbound variable or an error."""

import operator
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

from model.syntax import Aggregate, Call, Exists, Expression, is_variable
from support.terms import XSD, Term, integer, literal

Solution = dict[str, Term]
TRUE, FALSE = (literal(word, XSD + "boolean") for word in ("true", "false"))


class Unsuitable(Exception):
    """The standard leaves this query's answer open, or the answer is too big to be worth it."""


class TypeFault(Exception):
    """SPARQL's type error."""


def boolean(truth: object) -> Term:
    return TRUE if truth else FALSE


def is_number(term: Term) -> bool:
    return term.datatype in (XSD + "integer", XSD + "decimal")


def number(term: Term) -> Decimal:
    if not is_number(term):
        raise TypeFault
    return Decimal(term.value)


def text(term: Term) -> str:
    if not term.is_literal or term.datatype:
        raise TypeFault
    return term.value


def numeric(value: Decimal, operands: Sequence[Term]) -> Term:
    if all(term.datatype == XSD + "integer" for term in operands):
        return integer(int(value))
    return literal(str(value), XSD + "decimal")


def truth(term: Term | None) -> bool | None:
    if term is None or not term.is_literal:
        return None
    if term.datatype == XSD + "boolean":
        return term == TRUE
    return bool(number(term) if is_number(term) else term.value)


def equal(left: Term, right: Term) -> bool:
    if is_number(left) and is_number(right):
        return number(left) == number(right)
    kinds = {(term.datatype, bool(term.language)) for term in (left, right)}
    if left != right and left.is_literal and right.is_literal and kinds != {("", False)}:
        raise Unsuitable("an error, or false where an engine knows both kinds of literal")
    return left == right


def ordering(compare: Callable[[Any, Any], bool]) -> Callable[[Term, Term], Term]:
    return lambda left, right: boolean(compare(number(left), number(right)))


def arithmetic(combine: Callable[[Decimal, Decimal], Decimal]) -> Callable[[Term, Term], Term]:
    return lambda left, right: numeric(combine(number(left), number(right)), (left, right))


def to_string(term: Term) -> Term:
    if term.is_blank:
        raise TypeFault
    if term.datatype == XSD + "decimal":
        raise Unsuitable("a computed decimal has several spellings")
    return literal(term.value)


def language(term: Term) -> Term:
    if not term.is_literal:
        raise TypeFault
    return literal(term.language)


# The functions for which an error in any argument is an error.
STRICT: dict[str, Callable[..., Term]] = {
    "=": lambda left, right: boolean(equal(left, right)),
    "!=": lambda left, right: boolean(not equal(left, right)),
    "<": ordering(operator.lt),
    "<=": ordering(operator.le),
    ">": ordering(operator.gt),
    "+": arithmetic(operator.add),
    "-": arithmetic(operator.sub),
    "*": arithmetic(operator.mul),
    "IN": lambda term, *members: boolean(any(equal(term, one) for one in members)),
    "NOT IN": lambda term, *members: boolean(not any(equal(term, one) for one in members)),
    "sameTerm": lambda left, right: boolean(left == right),
    "isIRI": lambda term: boolean(term.is_iri),
    "isBlank": lambda term: boolean(term.is_blank),
    "isLiteral": lambda term: boolean(term.is_literal),
    "isNumeric": lambda term: boolean(is_number(term)),
    "STR": to_string,
    "LANG": language,
    "STRLEN": lambda term: integer(len(text(term))),
    "CONTAINS": lambda whole, part: boolean(text(part) in text(whole)),
}


def apply(name: str, arguments: list[Term | None]) -> Term | None:
    if name == "BOUND":
        return boolean(arguments[0])
    if name == "COALESCE":
        return next(filter(None, arguments), None)
    if name in ("IF", "!"):
        choices = arguments[1:] or [FALSE, TRUE]
        return {True: choices[0], False: choices[1], None: None}[truth(arguments[0])]
    if name in ("&&", "||"):
        truths, decisive = [truth(term) for term in arguments], name == "||"
        if decisive in truths:
            return boolean(decisive)
        return None if None in truths else boolean(not decisive)
    try:
        return None if None in arguments else STRICT[name](*arguments)
    except TypeFault:
        return None


def evaluate(
    expression: Expression | str,
    solution: Solution,
    exists: Callable[[Exists, Solution], bool],
    group: Sequence[Solution] = (),
) -> Term | None:
    match expression:
        case Call(name, arguments):
            return apply(name, [evaluate(one, solution, exists, group) for one in arguments])
        case Exists():
            return boolean(exists(expression, solution) != expression.is_negated)
        case Aggregate(_, "*", is_distinct):
            return integer(len({frozenset(row.items()) for row in group} if is_distinct else group))
        case Aggregate(name, argument, is_distinct):
            values = [evaluate(argument, row, exists) for row in group]
            return aggregate(name, list(dict.fromkeys(values)) if is_distinct else values)
    return solution.get(str(expression)) if is_variable(expression) else Term(expression)


def aggregate(name: str, values: list[Term | None]) -> Term | None:
    terms = [term for term in values if term]
    if name == "COUNT":
        return integer(len(terms))
    if len(terms) < len(values):
        raise Unsuitable("engines disagree on whether an unbound value spoils an aggregate")
    if name in ("MIN", "MAX"):
        check_comparable(terms)
        return (min if name == "MIN" else max)(terms, key=rank, default=None)
    if name == "SAMPLE":
        if len(set(terms)) > 1:
            raise Unsuitable("any of the values would do")
        return next(iter(terms), None)
    if name == "GROUP_CONCAT":  # only its length is ever asked for, as its order is open
        return literal(" ".join(term.value for term in terms))
    total = sum(map(number, terms), Decimal(0))
    if name == "SUM" or not terms:
        return numeric(total, terms)
    if total * 1000 % len(terms):
        raise Unsuitable("the precision of a decimal is the engine's choice")
    return literal(str(total / len(terms)), XSD + "decimal")


def rank(term: Term | None) -> tuple[int, Any]:
    if term is None:
        return 0, ""
    if term.is_literal:
        return 3, number(term) if is_number(term) else term.value
    return 1 + term.is_iri, term.value


def check_comparable(column: Sequence[Term | None]) -> None:
    terms = {term for term in column if term}
    kinds = {term.language and term or term.datatype for term in terms if term.is_literal}
    if len(kinds) > 1 or sum(term.is_blank for term in terms) > 1:
        raise Unsuitable("the standard does not order these terms")
