"""The eliminations whose results are not canonical, and so are always computed exactly."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

from ..algorithms.eg import by_indent, eg
from ..algorithms.normal_forms import weak_popov_rows
from ..algorithms.rank_revealing import rank_revealing, saturate
from ..algorithms.row_reduction import recomputed, row_reduction, stored
from ..algorithms.weak_popov import by_pivot, nonzero_first, weak_popov
from ..coefficients.terms import POPOV, TermOrder
from ..errors import UnsupportedRingError
from ..rows.row import Row, Side
from ..rows.table import Table, Terms, coefficients_for, divided, integral_coefficients, load, unload
from .dispatch import Result, Task, run

_MULTIPLES = {"row_reduction": recomputed, "stored_rows": stored}
ROW_REDUCTIONS = (*_MULTIPLES, "triangular")

Form = tuple[Table, Table]
"""A form and its transformation, which has no rows if it was not asked for."""


def as_form(table: Table, parts: Sequence[Sequence[Terms]]) -> Form:
    """The bodies and the transformations of the rows that came from ``table``."""
    transformations = [row[1] for row in parts if len(row) > 1]
    return table.with_rows([row[0] for row in parts]), table.with_rows(transformations, len(table.rows))


def _deficit(row: Row) -> int:
    """The power of the generator that the row and its transformation lack to have no negative powers."""
    return max([0, *(-vector.valuation() for vector in row.parts if vector)])


def _in_ring(table: Table, rows: list[Row]) -> list[Row]:
    """Outside a Laurent ring, clear negative powers. The nonzero rows move together and stay aligned."""
    if table.laurent:
        return rows
    common = max((_deficit(row) for row in rows if row), default=0)
    return [row.times_generator(common if row else _deficit(row)) for row in rows]


def rank_revealing_transform(table: Table, side: Side, multi_step: bool) -> Form:
    """The reduced matrix and the transformation, both without denominators."""
    coefficients = integral_coefficients(table.twist)

    def eliminate(rows: list[Row]) -> list[Row]:
        rank_revealing(rows, Side.LEADING if table.twist.has_derivation else side, multi_step)
        return rows

    rows = run(Task(table, eliminate, transformation=True, coefficients=coefficients))
    rows = [row.with_parts(*coefficients.primitive(row.parts)) for row in _in_ring(table, rows)]
    return as_form(table, [divided(row, coefficients.one) for row in rows])


def eg_form(table: Table, side: Side, transformation: bool) -> Form:
    """The result of EG-eliminations, with an upper triangular coefficient matrix at this end."""
    if side is Side.TRAILING and table.twist.has_derivation:
        raise UnsupportedRingError(
            "side='trailing' needs to divide rows by the generator, which a derivation does not allow; "
            "use side='leading'"
        )
    # The transformation decides how far negative powers are cleared, and the form must not depend on it.
    transformation = transformation or (side is Side.TRAILING and not table.laurent)

    def eliminate(rows: list[Row]) -> list[Row]:
        eg(rows, side)
        return by_indent(rows, side)

    rows = run(Task(table, eliminate, transformation, is_counted=True))
    return as_form(table, unload(_in_ring(table, rows), POPOV, monic=False))


def weak_popov_form(table: Table, order: TermOrder, transformation: bool, ordered: bool = False) -> Form:
    """A weak Popov form with primitive rows."""
    eliminate = partial(weak_popov_rows, laurent=table.laurent, order=order, ncols=table.ncols)
    rows = run(Task(table, eliminate, transformation, is_counted=True))
    return as_form(table, unload(by_pivot(rows, order) if ordered else rows, order, monic=False))


def on_polynomial_rows(
    table: Table, algorithm: Callable[[list[Row]], Result], transformation: bool
) -> Result:
    """Run a paper's algorithm once; over a Laurent ring, on a basis of the polynomial rows of the module."""

    def eliminate(rows: list[Row]) -> Result:
        if table.laurent:
            saturate(rows)
        return algorithm(rows)

    return run(Task(table, eliminate, transformation, coefficients=coefficients_for(table), is_counted=True))


def reduced_form(
    table: Table,
    order: TermOrder,
    transformation: bool,
    algorithm: str | None,
    schedule: Iterable[Sequence[int]] = (),
) -> Form:
    """A reduced form, by default a weak Popov form. For ``schedule`` see :func:`row_reduction`."""
    if algorithm is None or algorithm not in ROW_REDUCTIONS:
        return weak_popov_form(table, order, transformation)
    if algorithm == "triangular":
        # Eliminations between two rows whose frontal rows start in one column are simple transformations.
        order = replace(order, leftmost=True)

    def eliminate(rows: list[Row]) -> list[Row]:
        if algorithm == "triangular":
            weak_popov(rows, order)
            return by_pivot(rows, order)
        row_reduction(rows, order, _MULTIPLES[algorithm], schedule)
        return nonzero_first(rows)

    return as_form(table, unload(on_polynomial_rows(table, eliminate, transformation), order, monic=False))


def strongly_reduced_form(table: Table, transformation: bool) -> Form:
    """A form whose nonzero rows have independent frontal and independent rear coefficients."""
    if table.twist.has_derivation:
        raise UnsupportedRingError(
            "a strongly reduced form needs to divide rows by the generator, which a derivation "
            "does not allow; reduced_form() takes its place for differential systems"
        )
    table.twist.require_inverse()
    rows = run(Task(table, partial(weak_popov_rows, laurent=True), transformation))
    if not table.laurent:
        rows = [row.times_generator(_deficit(row)) for row in rows]
    return as_form(table, unload(rows, POPOV, monic=False))


def without_redundancy(table: Table) -> tuple[Table, Table, Table]:
    """Unimodular ``Q`` and ``U`` and the block of ``Q*M*U``. A side that has full rank is left as it is."""

    def independent_rows(matrix: Table) -> Form:
        form, transformation = weak_popov_form(matrix, POPOV, transformation=True)
        if not all(form.rows):
            return form.with_rows([row for row in form.rows if row]), transformation
        one, count = matrix.twist.field.one(), len(matrix.rows)
        return matrix, matrix.with_rows([{(0, i): one} for i in range(count)], count)

    rows, left = independent_rows(table)
    columns, right = independent_rows(rows.opposite())
    return left, columns.opposite(), right.opposite()


def without_denominators(table: Table) -> Table:
    """The rows as their primitive multiples."""
    rows = load(table, integral_coefficients(table.twist))
    return table.with_rows([parts[0] for parts in unload(rows, POPOV, monic=False)])
