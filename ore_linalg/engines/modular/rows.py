"""An algorithm on rows as a black box: its result modulo a prime, from a window of values of the variable."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ...coefficients.images import ImageCoefficients, ImageVector, PointCoefficients
from ...coefficients.series import SeriesCoefficients
from ...coefficients.terms import TermOrder
from ...commutative.modular.image import Image, Run
from ...commutative.modular.packing import Packing
from ...commutative.modular.primes import Unlucky
from ...commutative.modular.residues import Array, inverses, powers
from ...commutative.modular.windows import Points, Series, TooShort
from ...rings.twist import Kind, Twist
from ...rows.row import Row
from ...rows.table import anchor

Support = tuple[tuple[int, int, int], ...]
"""The part, the power and the column of each nonzero coefficient of a row."""

# A window is cut into series at several centers that keep at least so many terms, and so many for each one
# that is lost. With fewer centers, their common interpolation costs more than the shorter products save.
_SHORTEST_SERIES, _TERMS_FOR_A_LOST_ONE, _FEWEST_CENTERS = 30, 2, 3


class RowComputation:
    """
    Fraction-free rows, of which there is at least one, and the algorithm ``compute`` to run on them.

    ``order`` picks the pivots of the result, and ``reserve`` places of the window must remain at the end.
    The polynomials in ``packed`` are the coefficients, and then the numerator and denominator of the step.
    """

    def __init__(
        self,
        rows: Sequence[Row],
        twist: Twist,
        compute: Callable[[list[Row]], list[Row]],
        order: TermOrder,
        reserve: int,
    ) -> None:
        parts: list[Any] = [row.parts for row in rows]
        groups = [[c for vector in row for c in vector.values()] for row in parts]
        groups.append(list(twist.tower.split(twist.field.one() if twist.step is None else twist.step)))
        self.packed = Packing(twist.tower, twist.index).pack(groups)
        self._supports = [tuple((i, k, j) for i, v in enumerate(row) for k, j in v) for row in parts]
        self._kind, self._parts = twist.kind, len(parts[0])
        self._compute, self._order, self._reserve = compute, order, reserve

    def _window(self, run: Run, steps: Array) -> Points | Series:
        p, length, a = run.p, run.plan.window, run.point()
        if (steps == steps[0]).all():
            steps = steps[:1]
        if self._kind is Kind.DERIVATION:
            loss = length if run.plan.loss is None else run.plan.loss
            count = (length - loss) // max(_SHORTEST_SERIES, _TERMS_FOR_A_LOST_ONE * loss, self._reserve)
            if count < _FEWEST_CENTERS:
                return Series(p, np.array([a]), steps, length)
            return Series(p, (a + np.arange(count)) % p, steps, loss - (loss - length) // count)
        if self._kind is Kind.QSHIFT:
            return Points(p, a * powers(steps, length, p).T % p)
        return Points(p, (a + steps[:, None] * np.arange(length)) % p)

    def _coefficients(self, window: Points | Series, members: int) -> ImageCoefficients:
        if isinstance(window, Series):
            return SeriesCoefficients(window, members, self._reserve)
        return PointCoefficients(window, members, self._reserve, moves=self._kind is not Kind.COMMUTATIVE)

    def result(self, run: Run, polynomials: Array) -> list[Row]:
        """The rows that the algorithm returns, with images as their coefficients."""
        if not polynomials[-2:, :, 0].all():
            raise Unlucky
        numerators, denominators = polynomials[-2:, :, 0]
        window = self._window(run, numerators * inverses(denominators, run.p) % run.p)
        values, rows, offset = window.of_polynomials(polynomials), [], 0
        coefficients = self._coefficients(window, values.shape[1])
        for support in self._supports:
            part, power, column = np.array(support, dtype=np.int64).reshape(-1, 3).T
            vectors = [coefficients.zero_vector()] * self._parts
            for i in range(self._parts):
                if len(at := (part == i).nonzero()[0]):
                    low = int(power[at].min())
                    shape = power[at].max() - low + 1, column[at].max() + 1, *values.shape[1:]
                    data = np.zeros(shape, dtype=np.int64)
                    data[power[at] - low, column[at]] = values[offset + at]
                    vectors[i] = ImageVector(window, data, low)
                    if not (data[0].any(axis=(0, 2)).all() and data[-1].any(axis=(0, 2)).all()):
                        raise Unlucky
            if self._parts > 1 and not window.is_unit(values[offset + len(support) - 1]):
                raise Unlucky  # The one coefficient of the transformation has cleared the row's denominators.
            rows.append(Row(coefficients, tuple(vectors)))
            offset += len(support)
        try:
            rows = self._compute(rows)
        except TooShort:
            run.plan.loss = None
            raise
        run.plan.loss = len(window) - (coefficients.stop - coefficients.start)
        return rows

    def image(self, run: Run, polynomials: Array) -> Image:
        """The result as polynomials in the variable. A support is the number of parts and a ``Support``."""
        rows = self.result(run, polynomials)
        if not rows:
            return Image((), (), [])
        coefficients: Any = rows[0].coefficients
        start, stop, members = coefficients.start, coefficients.stop, polynomials.shape[1]
        window, supports, anchors, arrays, needed = coefficients.window.cut(start, stop), [], [], [], 0
        for row in rows:
            support: list[tuple[int, int, int]] = []
            blocks = []
            parts: Any = row.parts
            for i, vector in enumerate(parts):
                if vector:
                    data = vector.data[..., start - vector.start : stop - vector.start]
                    ks, js = data.any(axis=(2, 3)).nonzero()
                    support += zip([i] * len(ks), (ks + vector.low).tolist(), js.tolist())
                    blocks.append(data[ks, js].reshape(len(ks), members, -1))
            shape = 0, members, 0
            array, position = np.zeros(shape if self.packed.variables else shape[:2], dtype=np.int64), 0
            if blocks:
                part, term = anchor(row, self._order)
                array, position, length = run.interpolated(
                    window, np.concatenate(blocks), support.index((part, *term))
                )
                needed = max(needed, length)
            supports.append((len(parts), tuple(support)))
            anchors.append(position)
            arrays.append(array)
        run.plan.window = len(coefficients.window) - (stop - start) + max(needed, self._reserve)
        return Image(tuple(supports), tuple(anchors), arrays)
