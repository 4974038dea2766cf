"""Exact tests for the forms."""

from __future__ import annotations

from ..coefficients.terms import TermOrder
from ..rows.frontal import frontal_matrix
from ..rows.table import Table, integral_coefficients, load


def _is_independent(table: Table) -> bool:
    """Whether the rows of a matrix of degree 0 are linearly independent."""
    coefficients = integral_coefficients(table.twist)
    return next(coefficients.relations([row.body for row in load(table, coefficients)]), None) is None


def is_reduced(table: Table, order: TermOrder, zeros: bool) -> bool:
    """Whether the frontal rows for the shifted degree are independent. ``zeros`` allows zero rows."""
    if is_weak_popov(table, order, False, zeros):
        return True
    rows = [row for row in table.rows if row or not zeros]
    return _is_independent(frontal_matrix(table.with_rows(rows), order=order))


def is_weak_popov(table: Table, order: TermOrder, ordered: bool, zeros: bool) -> bool:
    """Whether the pivots lie in distinct columns, which rise if ``ordered``. ``zeros`` allows zero rows."""
    columns = [max(row, key=order.key)[1] for row in table.rows if row]
    if len(set(columns)) < (len(columns) if zeros else len(table.rows)):
        return False
    return not ordered or (columns == sorted(columns) and all(table.rows[: len(columns)]))


def is_popov(table: Table, order: TermOrder, ordered: bool, zeros: bool) -> bool:
    """Whether, beyond :func:`is_weak_popov`, the pivots are monic and reduce their columns."""
    if not is_weak_popov(table, order, ordered, zeros):
        return False
    rows = [row for row in table.rows if row]
    pivots = [max(row, key=order.key) for row in rows]
    bounds = {j: k for k, j in pivots}
    for row, pivot in zip(rows, pivots):
        if not row[pivot].is_one() or any(k >= bounds.get(j, k + 1) and (k, j) != pivot for k, j in row):
            return False
    if not table.laurent:
        return True
    constant_terms = [{(k, j): c for (k, j), c in row.items() if k == 0} for row in rows]
    return all(min(row)[0] == 0 for row in rows) and _is_independent(table.with_rows(constant_terms))
