"""What stands before the arguments of a call: a name with its indices, and the signs of a derivative."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from ..limits import MAX_ORDER
from .names import ELEMENTARY_FUNCTIONS
from .tokens import Cursor, Dialect


def read_name(cursor: Cursor, functions: Collection[str] = (), unknowns: Collection[str] = ()) -> str:
    """Read a name. Indices that are integers or names belong to it, unless it is that of a function."""
    name = cursor.expect("name", "a name").text
    while cursor.peek().kind == "[" and name not in functions and name not in unknowns:
        end = cursor.after(cursor.index)
        kinds = (cursor.tokens[k].kind for k in range(cursor.index + 1, end - 1))
        if (end - cursor.index) % 2 == 0 or not all(
            kind == "," if k % 2 else kind in ("name", "number") for k, kind in enumerate(kinds)
        ):
            break
        name += "".join(token.text for token in cursor.tokens[cursor.index : end])
        cursor.index = end
    return name


def read_head(cursor: Cursor, functions: Collection[str], unknowns: Collection[str]) -> tuple[str, int]:
    """Read ``u``, ``u''``, ``Derivative[2][u]``, ``D(D(u))`` or ``(D@@2)(u)`` as a name and an order."""
    order, closings = 0, []
    while unknowns:
        if cursor.follows("Derivative", "["):
            cursor.index += 2
            order += cursor.integer(MAX_ORDER)
            cursor.expect("]")
            opening = cursor.expect("[")
        elif cursor.follows("(", "D", "@@"):
            cursor.index += 3
            order += cursor.integer(MAX_ORDER)
            cursor.expect(")")
            opening = cursor.expect("(")
        elif cursor.follows("D", "(") and cursor.dialect is Dialect.MAPLE and "D" not in unknowns:
            cursor.index += 1
            order, opening = order + 1, cursor.take()
        else:
            break
        closings.append(")" if opening.kind == "(" else "]")
    name = read_name(cursor, functions, unknowns)
    for closing in reversed(closings):
        cursor.expect(closing)
    while unknowns and cursor.accept("'"):
        order += 1
    return name, order


def call_opening(cursor: Cursor, name: str, unknowns: Collection[str]) -> bool:
    """Return whether the arguments of ``name`` open next. Mathematica multiplies by a parenthesis."""
    kind = cursor.peek().kind
    if kind == "(" and cursor.dialect is Dialect.MATHEMATICA:
        return name in ELEMENTARY_FUNCTIONS or name == "Sqrt" or name in unknowns
    return kind in ("(", "[")


def derivative_variables(cursor: Cursor) -> Iterator[tuple[str, int]]:
    """Read ``, x``, ``, x$2``, ``, x, 2`` or ``, {x, 2}``, any number of times, as variables and orders."""
    while cursor.accept(","):
        if cursor.follows("$", "("):
            cursor.index += 1
        bracketed = cursor.accept("{") or cursor.accept("[") or cursor.accept("(")
        variable, order = read_name(cursor), 1
        if cursor.peek().kind == "$" or (cursor.peek().kind == "," and cursor.peek(1).kind == "number"):
            cursor.index += 1
            order = cursor.integer(MAX_ORDER)
        if bracketed and not (cursor.accept("}") or cursor.accept("]") or cursor.accept(")")):
            raise cursor.unexpected("the end of the variable and its order")
        yield variable, order
    if cursor.peek().kind not in (")", "]"):
        raise cursor.unexpected("the end of the derivative")
