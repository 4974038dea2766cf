r"""
The canonical results, composed from the eliminations

These are the computations that every engine runs. Each takes the rows of a matrix, which it may change, and
returns rows whose scale is left open. Over a Laurent ring they first :func:`saturate` the rows, so that the
result depends only on the module that the rows generate over that ring.
"""

from __future__ import annotations

from ..coefficients.terms import ECHELON, POPOV, TermOrder
from ..rows.row import Row
from ..thresholds import FAR_SHIFTS
from .change_of_order import change_order
from .division import laurent_remainder, remainder
from .popov import popov
from .rank_revealing import saturate
from .weak_popov import by_pivot, nonzero_first, weak_popov, zero_rows


def _is_far(rows: list[Row], order: TermOrder) -> bool:
    """Whether simple transformations for this order would turn into Euclid's algorithm."""
    pivots = [row.pivot(order)[1] for row in rows if row]
    if len(set(pivots)) == len(pivots) or not (order.shifts or order.by_column):
        return False
    degree = max(row.degree() for row in rows if row)
    return not order.shifts or max(order.shifts) - min(order.shifts) > FAR_SHIFTS * degree


def _is_nearer_without_shifts(rows: list[Row], order: TermOrder) -> bool:
    """Whether the plain degrees of the rows exceed those of a reduced form by less than the shifted ones."""
    if not order.shifts or order.by_column:
        return False
    rows = [row for row in rows if row]
    shifted = sum(row.shifted_degree(order) for row in rows) - sum(sorted(order.shifts)[::-1][: len(rows)])
    return sum(row.degree() for row in rows) < shifted


def weak_popov_rows(rows: list[Row], laurent: bool, order: TermOrder = POPOV, ncols: int = 0) -> list[Row]:
    """A weak Popov form with the zero rows last. ``ncols`` is needed for any order but the plain one."""
    if laurent:
        saturate(rows)
    if _is_far(rows, order):
        source = ECHELON if order.leftmost else POPOV
        popov(rows, source)
        return change_order([row for row in rows if row], source, order, range(ncols)) + zero_rows(rows)
    weak_popov(rows, order)
    return nonzero_first(rows)


def popov_rows(rows: list[Row], laurent: bool, order: TermOrder = POPOV, ncols: int = 0) -> list[Row]:
    """The Popov form. The transformations of its zero rows are in Popov form too, and reduce the others."""
    if _is_nearer_without_shifts(rows, order):
        # Only the degrees of a reduced form tell whether the shifts are far apart.
        rows = weak_popov_rows(rows, laurent)
    rows = weak_popov_rows(rows, laurent, order, ncols)
    popov(rows, order)
    return with_canonical_transformations(by_pivot(rows, order), laurent)


def with_canonical_transformations(rows: list[Row], laurent: bool) -> list[Row]:
    """Make the transformation as small as the kernel allows. The zero rows are last, and stay so."""
    if not rows or len(rows[0].parts) == 1 or all(rows):
        return rows
    zero = rows[0].coefficients.zero_vector()
    kernel = popov_rows([row.carried() for row in zero_rows(rows)], laurent)
    divisors = [row.with_parts(row.body, zero) for row in kernel]
    swapped = [remainder(row.with_parts(*reversed(row.parts)), divisors) for row in rows if row]
    return [row.with_parts(*reversed(row.parts)) for row in swapped + divisors]


def kernel_rows(rows: list[Row], laurent: bool) -> list[Row]:
    """The Popov basis of the transformations that give a zero body: of the left kernel."""
    weak_popov(rows)
    return [row for row in popov_rows([row.carried() for row in zero_rows(rows)], laurent) if row]


def solution_rows(rows: list[Row], laurent: bool, count: int) -> list[Row]:
    """
    For each of the last ``count`` rows, the relation that writes it as a combination of the earlier ones.

    The relations are reduced modulo the kernel. If one of them does not exist, there are no rows.
    """
    first = len(rows) - count
    basis = weak_popov_rows(rows[:first], False)
    rests = [remainder(row, basis) for row in rows[first:]]
    if laurent and any(rests):
        # Negative powers come in only now, since division by the kernel does not remove them.
        basis = weak_popov_rows(basis, True)
        rests = [laurent_remainder(row, basis) for row in rests]
    if any(rests):
        return []
    kernel = popov_rows([row.carried() for row in zero_rows(basis)], laurent)
    return [remainder(row.carried(), kernel) for row in rests]


def eliminated_rows(rows: list[Row], laurent: bool, column: int) -> list[Row]:
    """The Popov basis of the rows of the module that vanish outside one column: at most one row."""
    rows = weak_popov_rows(rows, laurent)
    popov(rows)
    return change_order([row for row in rows if row], POPOV, POPOV, [column])
