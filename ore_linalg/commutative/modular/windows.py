r"""
What is kept of a polynomial modulo a prime

Evaluation at one point does not respect `\sigma` or `\delta`, but a window does. For a shift it is the values
at `a, a + h, a + 2h, \ldots` and for a q-shift those at `a, aq, aq^2, \ldots`, so that `\sigma` moves the
window. For a derivation it is the first terms of the power series at `a`. Either way each multiplication by
the generator costs one place of the window.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from .primes import Unlucky
from .residues import Array, matrix_product, powers, reduce_mod, series_product


class TooShort(Exception):
    """The window has too few places for the computation or for its result."""


class Points:
    """The values at some points."""

    def __init__(self, p: int, points: Array) -> None:
        self.p, self.points = p, points

    def __len__(self) -> int:
        return len(self.points)

    def cut(self, start: int, stop: int) -> Points:
        """A part of the window."""
        return Points(self.p, self.points[start:stop])

    def one(self) -> Array:
        """The image of 1."""
        return np.ones(len(self), dtype=np.int64)

    def is_unit(self, value: Array) -> bool:
        """Whether an image can be divided by."""
        return bool(np.count_nonzero(value) == len(value))

    def times(self, scalar: Array, values: Array) -> Array:
        """The products of images with one image, not reduced but below 2^62."""
        return values * scalar

    def inverse(self, value: Array) -> Array:
        """The inverse of a unit."""
        return np.array([pow(v, -1, self.p) for v in value.tolist()], dtype=np.int64)

    def of_polynomials(self, coefficients: Array) -> Array:
        """The images of polynomials in the variable, given along the last axis."""
        return matrix_product(coefficients, powers(self.points, coefficients.shape[-1], self.p), self.p)

    # Interpolation works with polynomials in a local variable, which here is the variable itself.

    @cached_property
    def modulus(self) -> Array:
        """The monic local polynomial that generates those whose image is zero."""
        product = np.zeros(len(self) + 1, dtype=np.int64)
        product[-1] = 1
        for done, point in enumerate(self.points.tolist()):
            part = product[-done - 2 : -1]
            part -= point * product[-done - 1 :]
            part %= self.p
        return product

    @cached_property
    def _lagrange(self) -> tuple[Array, Array]:
        vandermonde = powers(self.points, len(self), self.p).astype(np.float64)
        derivative = self.modulus[1:] * np.arange(1, len(self) + 1) % self.p
        weights = matrix_product(derivative, vandermonde, self.p)
        if not self.is_unit(weights):
            raise Unlucky
        return self.inverse(weights), vandermonde

    def to_local(self, values: Array) -> Array:
        """The local polynomials of degree below the length that have these images."""
        # The weighted power sums are the expansion at infinity of the polynomial over the modulus.
        weights, vandermonde = self._lagrange
        sums = matrix_product(reduce_mod(values * weights, self.p), vandermonde.T, self.p)
        return reduce_mod(series_product(sums, self.modulus[:0:-1], self.p), self.p)[..., ::-1]

    def of_local(self, coefficients: Array) -> Array:
        """The image of a local polynomial."""
        return matrix_product(coefficients, self._lagrange[1][: len(coefficients)], self.p)

    def local_to_polynomials(self, coefficients: Array) -> Array:
        """Local polynomials as polynomials in the variable."""
        return coefficients


def _linear_powers(constant: int, slope: int, count: int, length: int, p: int) -> Array:
    """Row ``k`` holds the first ``length`` coefficients of ``(constant + slope*t)^k``."""
    rows = np.zeros((count, length), dtype=np.int64)
    rows[0, 0] = 1
    for k in range(1, count):
        rows[k] = rows[k - 1] * constant
        rows[k, 1:] += rows[k - 1, :-1] * slope
        rows[k] %= p
    return rows


class Series:
    """The first terms of the series in ``t``, where ``x = center + scale*t``, so that delta is ``d/dt``."""

    def __init__(self, p: int, center: int, scale: int, length: int) -> None:
        self.p, self.center, self.scale, self.length = p, center, scale, length

    def __len__(self) -> int:
        return self.length

    def cut(self, start: int, stop: int) -> Series:
        return Series(self.p, self.center, self.scale, stop - start)

    def one(self) -> Array:
        return self.of_local(np.ones(1, dtype=np.int64))

    def is_unit(self, value: Array) -> bool:
        return bool(value[0])

    def times(self, scalar: Array, values: Array) -> Array:
        return series_product(values, scalar, self.p)

    def inverse(self, value: Array) -> Array:
        result = np.array([pow(int(value[0]), -1, self.p)], dtype=np.int64)
        while (known := len(result)) < len(value):
            more = min(known, len(value) - known)
            padded = np.concatenate([result, np.zeros(more, dtype=np.int64)])
            error = self.times(value[: known + more], padded)[known:] % self.p
            result = np.concatenate([result, -self.times(result[:more], error) % self.p])
        return result

    def derivative(self, values: Array) -> Array:
        """The derivatives, not reduced, and one term shorter."""
        return values[..., 1:] * np.arange(1, values.shape[-1])

    def of_polynomials(self, coefficients: Array) -> Array:
        expansions = _linear_powers(self.center, self.scale, coefficients.shape[-1], self.length, self.p)
        return matrix_product(coefficients, expansions, self.p)

    @property
    def modulus(self) -> Array:
        return np.array([0] * self.length + [1], dtype=np.int64)

    def to_local(self, values: Array) -> Array:
        return values

    def of_local(self, coefficients: Array) -> Array:
        return np.concatenate([coefficients, np.zeros(self.length - len(coefficients), dtype=np.int64)])

    @cached_property
    def _local_powers(self) -> Array:
        slope = pow(self.scale, -1, self.p)
        return _linear_powers(-self.center * slope % self.p, slope, self.length, self.length, self.p)

    def local_to_polynomials(self, coefficients: Array) -> Array:
        count = coefficients.shape[-1]
        return matrix_product(coefficients, self._local_powers[:count, :count], self.p)
