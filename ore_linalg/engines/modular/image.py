"""One job of the modular engine: the result of an algorithm modulo one prime."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ...coefficients.images import ImageCoefficients, ImageVector
from ...coefficients.terms import TermOrder
from ...commutative.modular.blas import one_thread
from ...commutative.modular.interpolation import SPARE, interpolate
from ...commutative.modular.residues import Array, powers
from ...commutative.modular.windows import Points, Series, TooShort, Unlucky
from ...rings.twist import Kind
from ...rows.row import Row
from ...rows.table import anchor
from .packing import Packed, Support

Result = TypeVar("Result")

ATTEMPTS = 8
"""So many unlucky choices in a row mean that the bad luck is built into the input."""

LONGEST_WINDOW = 6000
"""Interpolation takes memory quadratic in the window."""


class NoImages(Exception):
    """Images do not work for this input."""


@dataclass(frozen=True)
class Problem:
    """Rows, the algorithm to run on them, the order of its pivots, and the places that must remain."""

    packed: Packed
    compute: Callable[[list[Row]], list[Row]]
    order: TermOrder
    reserve: int


class Modulus(NamedTuple):
    """A prime, the roots there of the polynomial of a number field, and the seed for the points."""

    p: int
    roots: tuple[int, ...]
    seed: int


class Image(NamedTuple):
    """
    The rows of a result. Each is an array by coefficient and then by the exponents of the variables.

    In row ``i`` the entry ``anchors[i]`` of the flattened array is 1.
    """

    supports: tuple[Support, ...]
    anchors: tuple[int, ...]
    parts: int
    rows: list[Array]

    def signature(self) -> tuple[Any, ...]:
        """What all the lucky images have in common."""
        return self.supports, self.anchors, tuple(row.shape for row in self.rows)


def draw_point(rng: np.random.Generator, p: int) -> int:
    """A random value for a variable."""
    return int(rng.integers(1, p))


class Run:
    """
    The images of a problem modulo one prime.

    ``plan`` has the length of the window, and then the number of values for each further variable. Each
    grows until it suffices, and ends as the least that does.
    """

    def __init__(self, problem: Problem, modulus: Modulus, plan: Sequence[int]) -> None:
        self.problem, self.modulus, self.plan = problem, modulus, list(plan)
        self.p, self.rng = modulus.p, np.random.default_rng(modulus.seed)

    def _window(self, step: int) -> Points | Series:
        kind, length, a = self.problem.packed.kind, self.plan[0], draw_point(self.rng, max(self.p, 3))
        if kind is Kind.DERIVATION:
            return Series(self.p, a, step, length)
        if kind is Kind.QSHIFT:
            return Points(self.p, a * powers(np.array([step]), length, self.p)[:, 0] % self.p)
        return Points(self.p, (a + step * np.arange(length)) % self.p)

    def _rows(self, polynomials: Array) -> list[Row]:
        packed = self.problem.packed
        numerator, denominator = polynomials[-2:, 0].tolist()
        if not (numerator and denominator):
            raise Unlucky
        window = self._window(numerator * pow(denominator, -1, self.p) % self.p)
        coefficients = ImageCoefficients(window, packed.kind is not Kind.COMMUTATIVE, self.problem.reserve)
        values, rows, offset = window.of_polynomials(polynomials), [], 0
        for support in packed.supports:
            part, power, column = np.array(support, dtype=np.int64).reshape(-1, 3).T
            vectors = [coefficients.zero_vector()] * packed.parts
            for i in range(packed.parts):
                if len(at := (part == i).nonzero()[0]):
                    low = int(power[at].min())
                    data = np.zeros(
                        (power[at].max() - low + 1, column[at].max() + 1, len(window)), dtype=np.int64
                    )
                    data[power[at] - low, column[at]] = values[offset + at]
                    vectors[i] = ImageVector(window, data, low).trimmed()
                    if len(vectors[i].data) < len(data):
                        raise Unlucky
            if packed.parts > 1 and not window.is_unit(values[offset + len(support) - 1]):
                raise Unlucky  # The one coefficient of the transformation has cleared the row's denominators.
            rows.append(Row(coefficients, tuple(vectors)))
            offset += len(support)
        return rows

    def with_rows(self, values: Sequence[int], finish: Callable[[list[Row]], Result]) -> Result:
        """Run the algorithm at these values of the parameters in a window that is long enough."""
        polynomials = self.problem.packed.reduced(self.p, values)
        while True:
            try:
                return finish(self.problem.compute(self._rows(polynomials)))
            except TooShort:
                self.plan[0] *= 2
                if self.plan[0] > LONGEST_WINDOW:
                    raise NoImages from None

    def _in_first_variable(self, rows: list[Row]) -> Image:
        if not rows:
            return Image((), (), 0, [])
        coefficients: Any = rows[0].coefficients
        start, stop = coefficients.start, coefficients.stop
        window, supports, anchors, arrays, needed = coefficients.window.cut(start, stop), [], [], [], 0
        for row in rows:
            support: list[tuple[int, int, int]] = []
            blocks = []
            parts: Any = row.parts
            for i, vector in enumerate(parts):
                if vector:
                    data = vector.data[:, :, start - vector.start : stop - vector.start]
                    ks, js = data.any(axis=2).nonzero()
                    support += zip([i] * len(ks), (ks + vector.low).tolist(), js.tolist())
                    blocks.append(data[ks, js])
            if not blocks:
                array, position = (
                    np.zeros((0,) * (1 + min(self.problem.packed.variables, 1)), dtype=np.int64),
                    0,
                )
            else:
                part, term = anchor(row, self.problem.order)
                array, position, length = self._normalized(
                    window, np.concatenate(blocks), support.index((part, *term))
                )
                needed = max(needed, length)
            supports.append(tuple(support))
            anchors.append(position)
            arrays.append(array)
        self.plan[0] = len(coefficients.window) - len(window) + max(needed, self.problem.reserve)
        return Image(tuple(supports), tuple(anchors), len(rows[0].parts), arrays)

    def _normalized(self, window: Points | Series, values: Array, entry: int) -> tuple[Array, int, int]:
        """One more axis of polynomials, the place of their anchor when flattened, and the values needed."""
        if not self.problem.packed.variables:
            return values[:, 0] * pow(int(values[entry, 0]), -1, self.p) % self.p, entry, 1
        array, needed = interpolate(window, values, entry, self.rng)
        return array, entry * array.shape[1] + int(array[entry].nonzero()[0][-1]), needed

    def _in_variables(self, count: int, values: tuple[int, ...]) -> Image:
        """The image with polynomials in the first ``count`` variables, at these values of the others."""
        if count <= 1:
            return self.with_rows(values, self._in_first_variable)
        groups: dict[Any, dict[int, Image]] = {}
        failures = 0
        while failures < ATTEMPTS:
            value = draw_point(self.rng, self.p)
            try:
                if any(value in group for group in groups.values()):
                    raise Unlucky  # Or a field with too few points would be sampled for ever.
                image = self._in_variables(count - 1, (value, *values))
            except Unlucky:
                failures += 1
                continue
            group = groups.setdefault(image.signature(), {})
            group[value], failures = image, len(groups) - 1
            if len(group) >= self.plan[count - 1]:
                try:
                    return self._in_parameter(group, count - 1)
                except TooShort:
                    self.plan[count - 1] = len(group) + len(group) // 2
                    if len(group) > LONGEST_WINDOW:
                        raise NoImages from None
        raise Unlucky

    def _in_parameter(self, samples: dict[int, Image], level: int) -> Image:
        window, first = Points(self.p, np.array(list(samples))), next(iter(samples.values()))
        anchors, arrays, needed = [], [], SPARE + 1
        for i, entry in enumerate(first.anchors):
            values = np.stack([image.rows[i] for image in samples.values()], axis=-1)
            array, position, length = values[..., :0], 0, 0
            if values.size:
                array, position, length = self._normalized(window, values.reshape(-1, len(window)), entry)
            anchors.append(position)
            arrays.append(array.reshape(*values.shape[:-1], array.shape[-1]))
            needed = max(needed, length)
        self.plan[level] = needed
        return first._replace(anchors=tuple(anchors), rows=arrays)

    def image(self) -> Image:
        """The image with polynomials in all the variables, and in the generator of a number field."""
        roots, count = self.modulus.roots, self.problem.packed.variables
        if not roots:
            return self._in_variables(count, ())
        images = [self._in_variables(count, (root,)) for root in roots]
        if len({image.signature() for image in images}) > 1:
            raise Unlucky
        window = Points(self.p, np.array(roots))
        rows = [
            window.to_local(np.stack(arrays, axis=-1)) for arrays in zip(*(image.rows for image in images))
        ]
        return images[0]._replace(anchors=tuple(i * len(roots) for i in images[0].anchors), rows=rows)


@one_thread()
def image_job(problem: Problem, modulus: Modulus, plan: Sequence[int]) -> tuple[Image | None, list[int]]:
    """The image, or ``None`` if the choices were unlucky, and the plan for the next job."""
    run = Run(problem, modulus, plan)
    try:
        return run.image(), run.plan
    except Unlucky:
        return None, list(plan)
