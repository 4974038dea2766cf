"""A matrix in the MatrixMarket format, whose entries may be expressions as in Maple's ``ExportMatrix``."""

from __future__ import annotations

from ..limits import MAX_ENTRIES
from .expressions import Step, parse_expression
from .tables import ParsedMatrix, check_size, place
from .tokens import Cursor


def matrix_market(cursor: Cursor) -> ParsedMatrix:
    """Read all entries column by column, or the nonzero ones each with its row and column."""
    header = cursor.source.text.lstrip().partition("\n")[0].lower().split()[:5]
    _, kind, layout, field, symmetry = header if len(header) == 5 else [""] * 5
    if (
        kind != "matrix"
        or layout not in ("array", "coordinate")
        or field == "complex"
        or symmetry not in ("general", "symmetric", "skew-symmetric")
    ):
        raise cursor.source.error(
            0,
            "expected the header '%%MatrixMarket matrix', 'array' or 'coordinate', a type other than "
            "'complex', and 'general', 'symmetric' or 'skew-symmetric'",
        )
    _skip_empty_lines(cursor)
    offset, nrows, ncols = cursor.peek().offset, cursor.integer(MAX_ENTRIES), cursor.integer(MAX_ENTRIES)
    check_size(cursor, offset, nrows, ncols)
    matrix, skew = ParsedMatrix(nrows, ncols, {}), symmetry == "skew-symmetric"
    # Of a symmetric array only the lower triangle is listed.
    listed = [
        (i + 1, j + 1)
        for j in range(ncols if layout == "array" else 0)
        for i in range(0 if symmetry == "general" else j + skew, nrows)
    ]
    count = len(listed) if layout == "array" else cursor.integer(MAX_ENTRIES)
    for k in range(count):
        if cursor.peek().kind != "end":
            cursor.expect("\n", "the end of the line")
        _skip_empty_lines(cursor)
        offset = cursor.peek().offset
        if cursor.peek().kind == "end":
            raise cursor.source.error(offset, f"expected {count} entries, found {k}")
        i, j = listed[k] if listed else (cursor.integer(MAX_ENTRIES), cursor.integer(MAX_ENTRIES))
        entry = [Step("number", offset, "1")] if field == "pattern" else parse_expression(cursor)
        place(cursor, matrix, offset, i, j, entry)
        if symmetry != "general" and i != j:
            place(cursor, matrix, offset, j, i, [*entry, Step("negate", offset, "", 1)] if skew else entry)
    _skip_empty_lines(cursor)
    cursor.expect("end", f"nothing more after {count} entries")
    return matrix


def _skip_empty_lines(cursor: Cursor) -> None:
    while cursor.accept("\n"):
        pass
