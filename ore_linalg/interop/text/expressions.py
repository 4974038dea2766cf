"""Parse an arithmetic expression into postfix form.

The parser is Dijkstra's shunting yard. It keeps its own stack, so nesting never meets Python's limit on
recursion, and it computes nothing.
"""

from __future__ import annotations

from typing import NamedTuple

from .source import shortened
from .tokens import Cursor, Dialect, Token


class Step(NamedTuple):
    """One instruction for a stack machine.

    It replaces the top ``arity`` values by one. The actions are 'number' and 'name' (with their ``text``),
    'negate', 'sum', '*', '/', '^' and Mathematica's noncommutative product '**'. The steps of an exponent
    are marked, since they work with integers whatever the characteristic of the ring.
    """

    action: str
    offset: int
    text: str
    arity: int
    in_exponent: bool


Expression = list[Step]

_PRECEDENCE = {"(": 0, "sum": 1, "*": 2, "/": 2, "**": 3, "negate": 4, "^": 5}
_OPERAND_STARTS = ("number", "name", "(")


def parse_expression(cursor: Cursor) -> Expression:
    """Read the longest expression at ``cursor``."""
    output: Expression = []
    pending: list[Step] = []
    depth = 0

    def in_exponent() -> bool:
        return bool(pending) and (pending[-1].action == "^" or pending[-1].in_exponent)

    def release(precedence: int) -> None:
        while pending and _PRECEDENCE[pending[-1].action] >= precedence:
            output.append(pending.pop())

    while True:
        while cursor.peek().kind in ("+", "-", "("):
            token = cursor.take()
            depth += token.kind == "("
            if token.kind != "+":
                pending.append(
                    Step("(" if token.kind == "(" else "negate", token.offset, "", 1, in_exponent())
                )
        token = _operand(cursor)
        output.append(Step(token.kind, token.offset, token.text, 0, in_exponent()))
        while cursor.peek().kind == "superscript" or (depth and cursor.peek().kind == ")"):
            token = cursor.take()
            if token.kind == ")":
                release(1)
                pending.pop()
                depth -= 1
            else:
                output.append(Step("number", token.offset, token.text, 0, True))
                output.append(Step("^", token.offset, "", 2, in_exponent()))

        offset = cursor.peek().offset
        action = _binary_action(cursor)
        if action is None:
            if depth:
                raise cursor.unexpected("an operator or ')'")
            release(1)
            return output
        groups_to_the_right = action in ("sum", "^")
        release(_PRECEDENCE[action] + groups_to_the_right)
        if action == "sum" and pending and pending[-1].action == "sum":
            pending[-1] = pending[-1]._replace(arity=pending[-1].arity + 1)
        else:
            pending.append(Step(action, offset, "", 2, in_exponent()))


def _operand(cursor: Cursor) -> Token:
    if cursor.peek().kind not in ("number", "name"):
        raise cursor.unexpected("a number, a name or '('")
    token = cursor.take()
    if token.kind == "name" and cursor.peek().kind == "[":
        raise cursor.source.error(
            token.offset, f"{shortened(token.text)}[...] is not read: entries use + - * / ^ and parentheses"
        )
    return token


def _binary_action(cursor: Cursor) -> str | None:
    """Return the operation that follows an operand. A sign is left to the next operand."""
    previous, token = cursor.peek(-1), cursor.peek()
    if token.kind in ("+", "-"):
        return "sum"
    if token.kind in _OPERAND_STARTS:
        _check_implicit_product(cursor, previous, token)
        return "*"
    if token.kind not in ("*", "/", "^", "**"):
        return None
    cursor.take()
    if token.kind == "**" and cursor.dialect is not Dialect.MATHEMATICA:
        return "^"
    if token.kind == "**" and _number_follows(cursor):
        raise cursor.source.error(
            token.offset, "in Mathematica ** is a product, not a power; write ^ or * before a number"
        )
    return token.kind


def _number_follows(cursor: Cursor) -> bool:
    """Return whether an integer comes next, with or without a sign and parentheses."""
    ahead = depth = 0
    while cursor.peek(ahead).kind in ("(", "-", "+"):
        depth += cursor.peek(ahead).kind == "("
        ahead += 1
    return cursor.peek(ahead).kind == "number" and (not depth or cursor.peek(ahead + 1).kind == ")")


def _check_implicit_product(cursor: Cursor, previous: Token, token: Token) -> None:
    if previous.kind == token.kind == "number":
        raise cursor.source.error(token.offset, "two numbers in a row: a comma or an operator is missing")
    if cursor.dialect is Dialect.MATHEMATICA:
        return
    if previous.kind == "name" and token.kind == "(":
        raise cursor.source.error(
            previous.offset,
            f"the function call {shortened(previous.text)}(...) is not read; a product needs *",
        )
    raise cursor.source.error(token.offset, "an operator is missing here; a product needs *")
