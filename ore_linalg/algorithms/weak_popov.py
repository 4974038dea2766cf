"""The weak Popov form by the simple transformations of Mulders and Storjohann."""

from __future__ import annotations

from collections.abc import Iterator
from heapq import heappop, heappush

from ..coefficients.terms import POPOV, TermOrder
from ..rows.row import Row


class Collisions:
    """For each column the shortest row that claims it, and a queue of the other rows, the longest first."""

    def __init__(self) -> None:
        self._owners: dict[int, tuple[tuple[int, ...], int]] = {}
        self._waiting: list[tuple[tuple[int, ...], int, int]] = []

    def claim(self, i: int, column: int, length: tuple[int, ...]) -> None:
        """Enter a row. Of two that are equally long, the earlier one keeps the column."""
        owner = self._owners.setdefault(column, (length, i))
        if owner[1] == i:
            return
        if length < owner[0]:
            self._owners[column], (length, i) = (length, i), owner
        heappush(self._waiting, (tuple(-part for part in length), i, column))

    def __iter__(self) -> Iterator[tuple[int, int, int]]:
        """Take out each waiting row, with its column and the owner of that, until none is left."""
        while self._waiting:
            _, i, column = heappop(self._waiting)
            yield i, column, self._owners[column][1]


def weak_popov(rows: list[Row], order: TermOrder = POPOV) -> None:
    """
    Give the nonzero rows pivots in distinct columns, by unimodular operations.

    Of the rows whose pivots share a column, the one of lowest degree reduces the others. The row with the
    largest pivot goes first, so that the degrees fall together, which keeps the coefficients small.
    """
    collisions = Collisions()

    def enter(i: int) -> None:
        if rows[i]:
            pivot = rows[i].pivot(order)
            collisions.claim(i, pivot[1], order.key(pivot))

    for i in range(len(rows)):
        enter(i)
    for i, _, owner in collisions:
        rows[i] = rows[i].reduce_term(rows[i].pivot(order), rows[owner], order)
        enter(i)


def by_pivot(rows: list[Row], order: TermOrder = POPOV) -> list[Row]:
    """The rows by the column of their pivot, and then the zero rows."""
    return sorted(filter(None, rows), key=lambda row: row.pivot(order)[1]) + zero_rows(rows)


def nonzero_first(rows: list[Row]) -> list[Row]:
    """The rows in their order, but with the zero rows last."""
    return [row for row in rows if row] + zero_rows(rows)


def zero_rows(rows: list[Row]) -> list[Row]:
    """The rows whose body is zero."""
    return [row for row in rows if not row]
