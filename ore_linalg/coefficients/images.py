"""Coefficients that are images modulo a prime: windows of values, or truncated power series."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..commutative.modular.primes import Unlucky
from ..commutative.modular.residues import Array, reduce_mod
from ..commutative.modular.windows import Points, Series, TooShort
from .base import Coefficients, Parts
from .terms import Term, TermOrder

Scalar = tuple[int, Array]
"""The first place of the window at which a coefficient is known, and its image from there on."""


class ImageVector:
    """A row of operators as an array by power (from ``low``), column, member and place (from ``start``)."""

    __slots__ = ("data", "low", "start", "window")

    def __init__(self, window: Points | Series, data: Array, low: int = 0, start: int = 0) -> None:
        self.window, self.data, self.low, self.start = window, data, low, start

    def trimmed(self) -> ImageVector:
        """Drop the zero coefficients at both ends, as every vector of a computation has."""
        data, first, last = self.data, 0, len(self.data)
        while last and not np.count_nonzero(data[last - 1]):
            last -= 1
        while first < last and not np.count_nonzero(data[first]):
            first += 1
        self.data, self.low = data[first:last], self.low + first
        return self

    def __bool__(self) -> bool:
        return len(self.data) > 0

    def __getitem__(self, term: Term) -> Scalar:
        return self.start, self.data[term[0] - self.low, term[1]]

    def leading_term(self, order: TermOrder) -> Term:
        """The largest term. It must be a unit, so that every operation can be undone on the whole window."""
        if not (order.shifts or order.by_column):
            top = self.data[-1]
            place = int(top.ravel().nonzero()[0][0 if order.leftmost else -1])
            term = self.low + len(self.data) - 1, place // top[0].size
        else:
            term = max(((k, j) for j, k in self.column_degrees().items()), key=order.key)
        if not self.window.is_unit(self[term][1]):
            raise Unlucky
        return term

    def valuation(self) -> int:
        return self.low

    def column_degrees(self) -> dict[int, int]:
        powers, columns = self.data.any(axis=(2, 3)).nonzero()
        return dict(zip(columns.tolist(), (powers + self.low).tolist()))

    def coefficients_at(self, power: int) -> ImageVector:
        return ImageVector(self.window, self.data[power - self.low][None], 0, self.start).trimmed()


class ImageCoefficients(Coefficients):
    """
    Images in a window. Rows are combined without division, and images do not grow.

    The window serves a batch of so many ``members``, and ``moves`` says that sigma moves it. All the rows so
    far are known at the places from ``start`` to ``stop``, and the computation ends with :class:`TooShort` if
    fewer than ``reserve`` of these remain.
    """

    def __init__(self, window: Points | Series, members: int, moves: bool, reserve: int) -> None:
        self.window, self.members, self.moves, self.reserve = window, members, moves, reserve
        self.has_derivation = isinstance(window, Series)
        self.can_lower = not self.has_derivation
        self.start, self.stop = 0, len(window)
        self._one: Scalar = 0, window.one()
        self._inverses: dict[int, tuple[Array, Array]] = {}

    def narrow(self, start: int, stop: int) -> None:
        """Note that a row is known only at these places."""
        self.start, self.stop = max(self.start, start), min(self.stop, stop)
        if self.stop - self.start < self.reserve:
            raise TooShort

    def zero_vector(self) -> ImageVector:
        return ImageVector(self.window, np.zeros((0, 0, 0, 0), dtype=np.int64))

    def unit_vector(self, column: int, sign: int = 1) -> ImageVector:
        data = np.zeros((1, column + 1, self.members, len(self.window)), dtype=np.int64)
        data[0, column] = sign * self.window.one() % self.window.p
        return ImageVector(self.window, data)

    def times_generator(self, parts: Parts, power: int) -> Parts:
        return tuple(self._raised(vector, power) if vector else vector for vector in parts)

    def _raised(self, vector: Any, power: int) -> ImageVector:
        count, width, members, length = vector.data.shape
        if not isinstance(self.window, Series):
            start = vector.start - power if self.moves else vector.start
            self.narrow(start, start + length)
            return ImageVector(self.window, vector.data, vector.low + power, start)
        self.narrow(0, length - 1)
        data = np.zeros((count + 1, width, members, length - 1), dtype=np.int64)
        data[:-1] = self.window.derivative(vector.data)
        data[1:] += vector.data[..., :-1]
        return ImageVector(self.window, reduce_mod(data, self.window.p), vector.low).trimmed()

    def cofactors(self, a: Scalar, b: Scalar) -> tuple[Scalar, Scalar]:
        p = self.window.p
        if not self.has_derivation:
            return b, (a[0], -a[1] % p)
        # A product of series costs more than all the rest, and dividing by the pivot saves one of the two.
        length = min(a[1].shape[1], b[1].shape[1])
        return self._one, (0, -self.window.times(self._inverse(b[1])[:, :length], a[1][:, :length]) % p)

    def _inverse(self, pivot: Array) -> Array:
        """The inverse of a series. A pivot serves many times, also in the derivatives of its row."""
        known, inverse = self._inverses.get(int(pivot[0, 0]), (pivot[:0], None))
        if not np.array_equal(known[:, : pivot.shape[1]], pivot):
            inverse = self.window.inverse(pivot)
            self._inverses[int(pivot[0, 0])] = pivot.copy(), inverse
        return inverse

    def combine(self, scalars: Sequence[Scalar], rows: Sequence[Any]) -> Parts:
        if not (self.has_derivation and len(rows) == 2 and scalars[0] is self._one):
            return super().combine(scalars, rows)
        # All the parts of the second row share one matrix of the product with a series.
        series, parts = scalars[1][1], [vector for vector in rows[1] if vector]
        length = min(series.shape[1], *(vector.data.shape[3] for vector in (*parts, *filter(None, rows[0]))))
        blocks = [vector.data[..., :length].reshape(-1, self.members, length) for vector in parts]
        products = self.window.times(series[:, :length], np.concatenate(blocks))
        result, done = [], 0
        for first, second in zip(*rows):
            if second:
                count, width = second.data.shape[:2]
                data = products[done : done + count * width].reshape(count, width, self.members, length)
                terms = [(second.low, data), (first.low, first.data[..., :length])][: 1 + bool(first)]
                first, done = self._sum(terms, 0), done + count * width
            result.append(first)
        return tuple(result)

    def combination(self, scalars: Sequence[Scalar], vectors: Sequence[ImageVector]) -> ImageVector:
        pairs = [pair for pair in zip(scalars, vectors) if len(pair[1].data)]
        if not pairs:
            return vectors[0]
        start = max(max(first, vector.start) for (first, _), vector in pairs)
        stop = min(min(first + c.shape[1], v.start + v.data.shape[3]) for (first, c), v in pairs)
        terms = []
        for (first, scalar), vector in pairs:
            values = vector.data[..., start - vector.start : stop - vector.start]
            product = self.window.times(scalar[:, start - first : stop - first], values)
            terms.append((vector.low, product if len(pairs) <= 2 else reduce_mod(product, self.window.p)))
        return self._sum(terms, start)

    def _sum(self, terms: list[tuple[int, Array]], start: int) -> ImageVector:
        """The sum of arrays, each from its lowest power. It fits a word, and may overwrite the first."""
        low, total = terms[0]
        high, width = low + len(total), total.shape[1]
        for power, data in terms[1:]:
            low, high, width = min(low, power), max(high, power + len(data)), max(width, data.shape[1])
        if total.shape[:2] == (high - low, width):
            terms = terms[1:]
        else:
            total = np.zeros((high - low, width, *total.shape[2:]), dtype=np.int64)
        for power, data in terms:
            total[power - low : power - low + len(data), : data.shape[1]] += data
        return ImageVector(self.window, reduce_mod(total, self.window.p), low, start).trimmed()
