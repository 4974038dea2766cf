"""
Running a computation on the engine that was asked for, or on the one that suits the input

Whether coefficients will grow cannot be read off a matrix, so the default finds out. It starts exactly, and
changes to images once a pivot has grown by so many terms that they are faster. The cost of a step rises so
steeply with that size that the work given up is a small part of the whole.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

from sage.rings.rational_field import QQ

from ..coefficients.integral import IntegralCoefficients
from ..coefficients.sparse import ExactCoefficients
from ..commutative.modular.primes import NoImages
from ..options import Options
from ..progress import Progress
from ..rings.twist import Kind, Twist
from ..rows.row import Row
from ..rows.table import Table, eliminated, integral_coefficients, load
from .modular.driver import has_images

Compute = Callable[[list[Row]], list[Row]]


class Changeover(NamedTuple):
    """Change to images when a pivot has grown by ``growth`` terms, or for 0 at once, if ``promising``."""

    growth: int
    promising: Callable[[], bool] = lambda: True


class _Grown(Exception):
    """The exact computation is given up."""


def _size(f: Any) -> int:
    """The number of terms of a polynomial, or as many as the length of an integer is worth."""
    return int(f.number_of_terms() if hasattr(f, "number_of_terms") else f.nbits() // 16)


def _cost_of_images(twist: Twist) -> float:
    """How much later than for shifts over QQ images pay, from the benchmark of the engines."""
    ground = twist.tower.ground
    factor = {Kind.DERIVATION: 2, Kind.QSHIFT: 1.25}.get(twist.kind, 1)
    factor *= 5 ** max(len(twist.tower.generators) - 1, 0)
    return factor if ground is QQ or ground.is_finite() else factor / 3


def if_large(table: Table, size: int) -> Changeover:
    """Change at the first growth, if a generic matrix like this has a kernel with coefficients so large."""

    def is_large() -> bool:
        bodies: Any = [row.body for row in load(table, integral_coefficients(table.twist))]
        terms = max(_size(c) for body in bodies for c in body.values())
        order = sum(sorted(table.row_degrees(from_valuation=table.laurent))[1:][-table.ncols :])
        return len(table.rows) * (order + 1) * max(terms - 1, 1) >= size * _cost_of_images(table.twist)

    return Changeover(16, is_large)


class _Watched(IntegralCoefficients):
    """Fraction-free coefficients that report each step, and give up at a changeover."""

    def __init__(self, twist: Twist, progress: Progress) -> None:
        super().__init__(twist)
        self._progress, self._steps = progress, 0
        self.limits: list[tuple[float, Callable[[], bool]]] = []

    def cofactors(self, a: Any, b: Any) -> tuple[Any, Any]:
        size = _size(a)
        while self.limits and size > self.limits[0][0]:
            if self.limits.pop(0)[1]():
                raise _Grown
        self._steps += 1
        if self._progress:
            self._progress.update(f"{self._steps} eliminations, pivot of size {size}")
        return super().cofactors(a, b)


def images_apply(table: Table) -> bool:
    """Whether the modular engine can take the matrix. Its rows are dense in the powers of the generator."""
    powers = [abs(k) for row in table.rows for k, _ in row]
    return bool(powers) and has_images(table.twist) and max(powers) <= 50 + len(powers)


def exactly(
    table: Table,
    compute: Compute,
    transformation: bool,
    progress: Progress,
    *changeovers: Changeover,
    integral: bool = False,
) -> list[Row]:
    """Run an algorithm on exact rows, fraction-free ones in any case if ``integral`` is set."""

    def eliminate(coefficients: ExactCoefficients) -> list[Row]:
        if not isinstance(coefficients, IntegralCoefficients) or not (progress or changeovers):
            return compute(load(table, coefficients, transformation))
        watched = _Watched(table.twist, progress)
        rows = load(table, watched, transformation)
        bodies: Any = [row.body for row in rows]
        start = max((_size(c) for body in bodies for c in body.values()), default=0)
        scale = _cost_of_images(table.twist)
        watched.limits = [
            (growth and 2 * start + scale * growth, promising) for growth, promising in changeovers
        ]
        return compute(rows)

    return eliminate(integral_coefficients(table.twist)) if integral else eliminated(table, eliminate)


def until_changeover(
    table: Table, compute: Compute, transformation: bool, progress: Progress, *changeovers: Changeover
) -> list[Row] | None:
    """The exact result, or ``None`` if a changeover comes first."""
    with suppress(_Grown):
        return exactly(table, compute, transformation, progress, *changeovers)
    return None


def by_either(
    table: Table,
    compute: Compute,
    transformation: bool,
    how: Options,
    modular: Callable[[Progress], list[Row]],
    *changeovers: Changeover,
) -> list[Row]:
    """Run ``compute`` exactly, or call ``modular``. The changeovers are for the default, by rising growth."""
    with Progress(how.progress) as progress:
        if how.algorithm != "fraction_free" and images_apply(table):
            if how.algorithm is None:
                rows = until_changeover(table, compute, transformation, progress, *changeovers)
                if rows is not None:
                    return rows
            with suppress(NoImages):
                return modular(progress)
        return exactly(table, compute, transformation, progress)
