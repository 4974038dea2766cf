"""Find a matrix in a text in Maple's or Mathematica's notation, and parse its entries."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from ...errors import ArgumentError, ParseError
from ..limits import MAX_ENTRIES
from .expressions import Expression, parse_expression
from .source import shortened
from .tokens import CLOSING, Cursor, Dialect

# Commands that leave every value as it is. Any other one could change the matrix, and is refused.
_HARMLESS = ("restart", "with", "interface", "Clear", "ClearAll", "Needs")
# The values of Maple's options that do not change which entry stands where.
_NEUTRAL_OPTIONS = {
    "datatype": ("anything", "algebraic", "integer", "rational", "polynom", "ratpoly"),
    "storage": ("rectangular", "sparse"),
    "order": ("Fortran_order", "C_order"),
    "subtype": ("Matrix",),
    "shape": ("[]", "rectangular"),
    "attributes": ("[]",),
    "fill": ("0",),
}
_EXAMPLE = {Dialect.MAPLE: "Matrix([[a, b], [c, d]])", Dialect.MATHEMATICA: "{{a, b}, {c, d}}"}


class ParsedMatrix(NamedTuple):
    """The entries by row and column. Those left out are zero."""

    nrows: int
    ncols: int
    entries: dict[tuple[int, int], Expression]


class _Statement(NamedTuple):
    """The name assigned to, if any, and the range of the tokens of the value."""

    target: str | None
    start: int
    end: int


def parse_matrix(cursor: Cursor, name: str | None) -> ParsedMatrix:
    """Return the only matrix of a text, or the one that it assigns to ``name``."""
    statements = list(_statements(cursor))
    chosen = _choose(cursor, statements, name)
    cursor.index = chosen.start
    matrix = _maple_matrix(cursor) if cursor.dialect is Dialect.MAPLE else _mathematica_matrix(cursor)
    if cursor.index != chosen.end:
        raise cursor.unexpected("nothing more after the matrix")
    assigned = {statement.target for statement in statements} - {chosen.target}
    for token in cursor.tokens[chosen.start : chosen.end]:
        if token.kind == "name" and token.text in assigned:
            raise cursor.source.error(
                token.offset, f"the text assigns to {shortened(token.text)}; substitute its value first"
            )
    return matrix


def _statements(cursor: Cursor) -> Iterator[_Statement]:
    while cursor.peek().kind != "end":
        if cursor.accept(";") or cursor.accept(":"):
            continue
        target = None
        if cursor.peek().kind == "name" and cursor.peek(1).kind in (":=", "="):
            target = cursor.take().text
            cursor.take()
        start, depth = cursor.index, 0
        while depth or not _at_end_of_statement(cursor, start):
            kind = cursor.take().kind
            depth += (kind in CLOSING) - (kind in (")", "]", "}"))
        yield _Statement(target, start, cursor.index)


def _at_end_of_statement(cursor: Cursor, start: int) -> bool:
    previous, token = cursor.peek(-1), cursor.peek()
    if token.kind in (";", ":", "end"):
        return True
    # In Mathematica a line break ends a statement that is complete.
    return (
        cursor.dialect is Dialect.MATHEMATICA
        and cursor.index > start
        and previous.kind in ("name", "number", "string", ")", "]", "}")
        and "\n" in cursor.source.text[previous.offset : token.offset]
    )


def _choose(cursor: Cursor, statements: list[_Statement], name: str | None) -> _Statement:
    """Return the statement that holds the matrix. The last assignment to a name counts."""
    values = {statement.target: statement for statement in statements if statement.target}
    matrices = []
    for statement in statements:
        cursor.index = statement.start
        if _at_matrix(cursor):
            matrices.append(values[statement.target] if statement.target else statement)
        elif not statement.target and not _is_harmless(cursor, statement, values):
            raise _no_matrix(cursor)
    matrices = list(dict.fromkeys(matrices))
    names = shortened(", ".join(statement.target or "one without a name" for statement in matrices))
    if name is not None:
        if name not in values:
            raise ArgumentError(f"the text assigns nothing to {name!r}; its matrices are: {names or 'none'}")
        return values[name]
    if len(matrices) > 1:
        offset = cursor.tokens[matrices[1].start].offset
        raise cursor.source.error(offset, f"the text has several matrices ({names}); choose one with name=")
    if not matrices:
        cursor.index = statements[-1].start if statements else 0
        raise _no_matrix(cursor)
    return matrices[0]


def _at_matrix(cursor: Cursor) -> bool:
    first, second = cursor.peek().text, cursor.peek(1).text
    if cursor.dialect is Dialect.MAPLE:
        return first in ("Matrix", "matrix") or first == second == "["
    return first == "MatrixForm" or (first == "{" and second in ("{", "}"))


def _is_harmless(cursor: Cursor, statement: _Statement, values: dict[str, _Statement]) -> bool:
    word = cursor.peek().text
    return word in _HARMLESS or (word in values and statement.end == statement.start + 1)


def _no_matrix(cursor: Cursor) -> ParseError:
    return cursor.unexpected(f"a matrix in {cursor.dialect.value}'s notation {_EXAMPLE[cursor.dialect]}")


def _items(cursor: Cursor, opening: str) -> Iterator[None]:
    """Walk through a list in brackets. The caller reads one item at each yield."""
    closing = CLOSING[opening]
    cursor.expect(opening)
    if cursor.accept(closing):
        return
    yield
    while cursor.accept(","):
        yield
    cursor.expect(closing, f"',' or '{closing}'")


def _rows(cursor: Cursor, opening: str) -> ParsedMatrix:
    start = cursor.peek().offset
    rows: list[list[Expression]] = []
    for _ in _items(cursor, opening):
        offset = cursor.peek().offset
        rows.append([parse_expression(cursor) for _ in _items(cursor, opening)])
        if len(rows[-1]) != len(rows[0]):
            raise cursor.source.error(
                offset, f"this row has {len(rows[-1])} entries, but the first row has {len(rows[0])}"
            )
    nrows, ncols = len(rows), len(rows[0]) if rows else 0
    _check_size(cursor, start, nrows, ncols)
    return ParsedMatrix(nrows, ncols, {(i, j): e for i, row in enumerate(rows) for j, e in enumerate(row)})


def _check_size(cursor: Cursor, offset: int, nrows: int, ncols: int) -> None:
    if max(nrows, ncols, nrows * ncols) > MAX_ENTRIES:
        raise cursor.source.excess(offset, f"the matrix has more than the limit of {MAX_ENTRIES} entries")


def _mathematica_matrix(cursor: Cursor) -> ParsedMatrix:
    wrapped = cursor.peek().text == "MatrixForm"
    if wrapped:
        cursor.take()
        cursor.expect("[")
    if cursor.peek().kind != "{":
        raise _no_matrix(cursor)
    matrix = _rows(cursor, "{")
    if wrapped:
        cursor.expect("]")
    if cursor.peek().kind == "//" and cursor.peek(1).text in ("MatrixForm", "InputForm"):
        cursor.index += 2
    return matrix


def _maple_matrix(cursor: Cursor) -> ParsedMatrix:
    if not _at_matrix(cursor):
        raise _no_matrix(cursor)
    if cursor.peek().kind == "[":
        return _rows(cursor, "[")
    offset = cursor.take().offset
    sizes: list[int] = []
    matrix = None
    for _ in _items(cursor, "("):
        kind = cursor.peek().kind
        if kind == "name":
            _maple_option(cursor)
        elif matrix is None and kind == "number" and len(sizes) < 2:
            sizes.append(_index(cursor))
            _check_size(cursor, offset, sizes[0], sizes[1] if sizes[1:] else 1)
        elif matrix is None and kind in ("[", "{"):
            matrix = _maple_entries(cursor, (sizes[0], sizes[-1]) if sizes else None)
        else:
            raise cursor.unexpected("the size, then one list of entries, then options")
    if matrix is None:
        matrix = ParsedMatrix(sizes[0], sizes[-1], {}) if sizes else ParsedMatrix(0, 0, {})
    _check_size(cursor, offset, matrix.nrows, matrix.ncols)
    return matrix


def _maple_entries(cursor: Cursor, shape: tuple[int, int] | None) -> ParsedMatrix:
    """Read a list of rows, a flat list, or a set of equations ``(i, j) = entry``."""
    start = cursor.peek()
    if start.kind == "[" and cursor.peek(1).kind == "[":
        matrix = _rows(cursor, "[")
        if shape not in (None, matrix[:2]):
            message = f"the list has the shape {matrix[:2]}, but the size given is {shape}"
            raise cursor.source.error(start.offset, message)
        return matrix
    if start.kind == "{":
        if shape is None:
            raise cursor.unexpected("the size before a set of entries")
        return ParsedMatrix(*shape, _indexed_entries(cursor, *shape))
    flat = [parse_expression(cursor) for _ in _items(cursor, "[")]
    nrows, ncols = shape or (int(bool(flat)), len(flat))
    if flat and len(flat) != nrows * ncols:
        raise cursor.source.error(start.offset, f"expected {nrows * ncols} entries, found {len(flat)}")
    return ParsedMatrix(nrows, ncols, {divmod(k, ncols): entry for k, entry in enumerate(flat)})


def _indexed_entries(cursor: Cursor, nrows: int, ncols: int) -> dict[tuple[int, int], Expression]:
    entries = {}
    for _ in _items(cursor, "{"):
        offset = cursor.expect("(", "an entry (i, j) = value").offset
        i = _index(cursor)
        cursor.expect(",")
        j = _index(cursor)
        cursor.expect(")")
        cursor.expect("=")
        if not (1 <= i <= nrows and 1 <= j <= ncols):
            raise cursor.source.error(offset, f"({i}, {j}) lies outside a {nrows} x {ncols} matrix")
        if (i - 1, j - 1) in entries:
            raise cursor.source.error(offset, f"the entry ({i}, {j}) is given twice")
        entries[i - 1, j - 1] = parse_expression(cursor)
    return entries


def _index(cursor: Cursor) -> int:
    token = cursor.expect("number", "an integer")
    if len(token.text) > 20:
        raise cursor.source.excess(token.offset, f"this is beyond the limit of {MAX_ENTRIES} entries")
    return int(token.text)


def _maple_option(cursor: Cursor) -> None:
    option = cursor.take()
    value = None
    if cursor.accept("="):
        value = cursor.take().text
        if value == "[" and cursor.accept("]"):
            value = "[]"
    if value not in _NEUTRAL_OPTIONS.get(option.text, ()):
        raise cursor.source.error(
            option.offset,
            f"the option {shortened(option.text)} is not read with this value; list all entries",
        )
