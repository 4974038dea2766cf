r"""
What is kept of a polynomial modulo a prime

Evaluation at one point does not respect `\sigma` or `\delta`, but a window does. For a shift it is the values
at `a, a + h, a + 2h, \ldots` and for a q-shift those at `a, aq, aq^2, \ldots`, so that `\sigma` moves the
window. For a derivation it is the first terms of the power series at `a`. Either way each multiplication by
the generator costs one place of the window.

One window serves a *batch* of values of a parameter, so that they share the calls of NumPy. The last two axes
of an image are the member of the batch and the place. What the members have in common is stored once, with a
first axis of length 1.
"""

from __future__ import annotations

from functools import cached_property
from itertools import accumulate

import numpy as np

from .primes import Unlucky
from .residues import Array, batch_product, inverses, powers, reduce_mod, series_inverse, series_product


class TooShort(Exception):
    """The window has too few places for the computation or for its result."""


class Points:
    """The values at some points, which are given by member and place."""

    def __init__(self, p: int, points: Array) -> None:
        self.p, self.points = p, points

    def __len__(self) -> int:
        return self.points.shape[1]

    def cut(self, start: int, stop: int) -> Points:
        """A part of the window."""
        return Points(self.p, self.points[:, start:stop])

    def one(self) -> Array:
        """The image of 1."""
        return np.ones((1, len(self)), dtype=np.int64)

    def is_unit(self, value: Array) -> bool:
        """Whether an image can be divided by."""
        return bool(np.count_nonzero(value) == value.size)

    def times(self, scalar: Array, values: Array) -> Array:
        """The products of images with one image, not reduced but below 2^62."""
        return values * scalar

    def inverse(self, value: Array) -> Array:
        """The inverse of a unit."""
        return inverses(value, self.p)

    def _powers(self, count: int) -> Array:
        return powers(self.points, count, self.p).astype(np.float64).swapaxes(0, 1)

    def of_polynomials(self, coefficients: Array) -> Array:
        """The images of polynomials in the variable, given along the last axis."""
        return batch_product(coefficients, self._powers(coefficients.shape[-1]), self.p)

    # Interpolation works with polynomials in a local variable, which here is the variable itself.

    @cached_property
    def modulus(self) -> Array:
        """The monic local polynomial that generates those whose image is zero."""
        product = np.zeros((len(self) + 1, len(self.points)), dtype=np.int64)
        product[-1] = 1
        for done, point in enumerate(self.points.T):
            part = product[-done - 2 : -1]
            part -= point * product[-done - 1 :]
            reduce_mod(part, self.p)
        return product.T

    @cached_property
    def _lagrange(self) -> tuple[Array, Array]:
        vandermonde = self._powers(len(self))
        derivative = self.modulus[:, 1:] * np.arange(1, len(self) + 1) % self.p
        weights = batch_product(derivative, vandermonde, self.p)
        if not self.is_unit(weights):
            raise Unlucky
        return self.inverse(weights), vandermonde

    def moments(self, values: Array) -> Array:
        """The expansions at infinity of the local polynomials with these images, over the modulus."""
        weights, vandermonde = self._lagrange
        return batch_product(reduce_mod(values * weights, self.p), vandermonde.swapaxes(1, 2), self.p)

    def to_local(self, values: Array) -> Array:
        """The local polynomials of degree below the length that have these images."""
        return reduce_mod(series_product(self.moments(values), self.modulus[:, :0:-1], self.p), self.p)[
            ..., ::-1
        ]

    def of_local(self, coefficients: Array) -> Array:
        """The image of a local polynomial."""
        return batch_product(coefficients, self._lagrange[1][:, : coefficients.shape[-1]], self.p)

    def local_to_polynomials(self, coefficients: Array) -> Array:
        """Local polynomials as polynomials in the variable."""
        return coefficients


def _translated(coefficients: Array, offset: int, p: int) -> Array:
    """The polynomials ``f(x + offset)``. By Taylor's formula that is a product with an exponential series."""
    count = coefficients.shape[-1]
    factorials = np.array(list(accumulate(range(1, count), lambda a, b: a * b % p, initial=1)))
    over_factorials = inverses(factorials, p)
    exponential = powers(np.array([offset]), count, p).T * over_factorials % p
    derivatives = reduce_mod(coefficients[..., ::-1] * factorials[::-1], p)
    moved = reduce_mod(series_product(derivatives, exponential, p), p)
    return reduce_mod(moved[..., ::-1] * over_factorials, p)


class Series:
    """The first terms of the series in ``t = x - center``. Delta is ``d/dt`` times the member's ``step``."""

    def __init__(self, p: int, center: int, step: Array, length: int) -> None:
        self.p, self.center, self.step, self.length = p, center, step, length
        self._weights = step[:, None] * np.arange(1, length) % p

    def __len__(self) -> int:
        return self.length

    def cut(self, start: int, stop: int) -> Series:
        return Series(self.p, self.center, self.step, stop - start)

    def one(self) -> Array:
        return self.of_local(np.ones((1, 1), dtype=np.int64))

    def is_unit(self, value: Array) -> bool:
        return bool(np.count_nonzero(value[:, 0]) == len(value))

    def times(self, scalar: Array, values: Array) -> Array:
        return series_product(values, scalar, self.p)

    def inverse(self, value: Array) -> Array:
        return series_inverse(value, self.p)

    def derivative(self, values: Array) -> Array:
        """The derivatives, not reduced, and one term shorter."""
        return values[..., 1:] * self._weights[:, : values.shape[-1] - 1]

    def of_polynomials(self, coefficients: Array) -> Array:
        return self.of_local(_translated(coefficients, self.center, self.p)[..., : self.length])

    @property
    def modulus(self) -> Array:
        return np.array([[0] * self.length + [1]], dtype=np.int64)

    def moments(self, values: Array) -> Array:
        return values[..., ::-1]

    def to_local(self, values: Array) -> Array:
        return values

    def of_local(self, coefficients: Array) -> Array:
        values = np.zeros((*coefficients.shape[:-1], self.length), dtype=np.int64)
        values[..., : coefficients.shape[-1]] = coefficients
        return values

    def local_to_polynomials(self, coefficients: Array) -> Array:
        return _translated(coefficients, -self.center % self.p, self.p)
