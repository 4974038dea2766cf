"""Division of a row by a matrix in weak Popov form."""

from __future__ import annotations

from collections.abc import Iterable

from ..coefficients.terms import POPOV, TermOrder
from ..rows.row import Row


def remainder(row: Row, basis: Iterable[Row], order: TermOrder = POPOV) -> Row:
    """
    Reduce a row until no term is a multiple of a pivot of ``basis``.

    The basis has distinct pivot columns, so the result is zero exactly for the rows of its module.
    """
    divisors = {divisor.pivot(order)[1]: divisor for divisor in basis if divisor}
    while reducible := [
        (k, j)
        for j, k in row.body.column_degrees().items()
        if j in divisors and k >= divisors[j].pivot(order)[0]
    ]:
        term = max(reducible, key=order.key)
        row = row.reduce_term(term, divisors[term[1]], order)
    return row


def laurent_remainder(row: Row, basis: Iterable[Row], order: TermOrder = POPOV) -> Row:
    """The remainder of a row that may have negative powers: it is moved up, reduced, and moved back."""
    lift = max(0, -row.valuation()) if row else 0
    return remainder(row.times_generator(lift), basis, order).times_generator(-lift)
