"""The algorithms of the papers that run only when they are asked for by name."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ..algorithms.linearization import by_linearization
from ..algorithms.rank_revealing import saturate
from ..algorithms.row_reduction import recomputed, row_reduction, stored
from ..algorithms.weak_popov import by_pivot, weak_popov, zero_rows
from ..coefficients.counting import counted
from ..coefficients.terms import TermOrder
from ..options import Options
from ..rows.row import Row
from ..rows.table import Table, coefficients_for, load, unload
from . import canonical
from .exact import Form, as_form, weak_popov_form

_MULTIPLES = {"row_reduction": recomputed, "stored_rows": stored}
ROW_REDUCTIONS = (*_MULTIPLES, "triangular")


def _polynomial_rows(table: Table, transformation: bool) -> list[Row]:
    """The rows of a matrix; over a Laurent ring, a basis of the polynomial rows of its module."""
    rows = load(table, counted(coefficients_for(table)), transformation)
    if table.laurent:
        saturate(rows)
    return rows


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
    rows = _polynomial_rows(table, transformation)
    if algorithm == "triangular":
        # Eliminations between two rows whose frontal rows start in one column are simple transformations.
        order = replace(order, leftmost=True)
        weak_popov(rows, order)
        rows = by_pivot(rows, order)
    else:
        row_reduction(rows, order, _MULTIPLES[algorithm], schedule)
        rows = [row for row in rows if row] + zero_rows(rows)
    return as_form(table, unload(rows, order, monic=False))


def normal_form(table: Table, order: TermOrder, transformation: bool, options: Options) -> Form:
    """The Popov form for a term order: by linearization if asked for and possible, else by an engine."""
    if options.algorithm == "linearization":
        if len(table.rows) == table.ncols:
            rows = by_linearization(_polynomial_rows(table, transformation), order)
            if rows is not None:
                return as_form(table, unload(rows, order, monic=True))
        options = replace(options, algorithm="fraction_free")
    return canonical.normal_form(table, order, transformation, options)
