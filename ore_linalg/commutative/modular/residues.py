"""Exact arithmetic on NumPy arrays of integers modulo a prime below 2^31."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

Array = Any

_STRIP = 64


def reduce_mod(a: Array, p: int) -> Array:
    """Reduce an array in place. On large arrays NumPy divides by a scalar much faster than it takes ``%``."""
    if a.size < 600:
        a %= p
    else:
        quotient = a // p
        quotient *= p
        a -= quotient
    return a


def _in_digits(a: Array, linear_map: Callable[[Array], Array], p: int) -> Array:
    """
    An array below 2^54 that is congruent to the image of a reduced array under a reduced matrix.

    Floating-point products are exact below 2^53, so ``a`` is cut into digits that keep the sums there.
    """
    bits = p.bit_length()
    room = 53 - bits - (a.shape[-1] - 1).bit_length()
    rows = a.reshape(-1, a.shape[-1])

    def image(position: int) -> Array:
        digits = rows if room >= bits else (rows >> position) & ((1 << room) - 1)
        return linear_map(digits.astype(np.float64)).astype(np.int64)

    positions = range(0, bits, room)
    total = image(positions[-1])
    for position in positions[-2::-1]:
        total = (reduce_mod(total, p) << room) + image(position)
    return total.reshape(*a.shape[:-1], *total.shape[1:])


def matrix_product(a: Array, b: Array, p: int) -> Array:
    """The product of two reduced arrays along the last axis of ``a`` and the first of ``b``."""
    right = np.asarray(b, dtype=np.float64)
    return reduce_mod(_in_digits(a, lambda rows: rows @ right, p), p)


def stack_product(a: Array, b: Array, p: int) -> Array:
    """The products, not reduced, of two stacks of reduced matrices."""
    right = b.astype(np.float64)
    return _in_digits(a, lambda rows: (rows.reshape(a.shape) @ right).reshape(len(rows), -1), p)


def series_product(a: Array, series: Array, p: int) -> Array:
    """The products, not reduced, of the power series along the last axis of ``a`` with one of that length."""
    n = len(series)
    if a.ndim == 1:
        return _in_digits(a, lambda rows: np.convolve(rows[0], series.astype(np.float64))[None, :n], p)
    # The matrix of the product is triangular and constant along its diagonals, so one strip of it serves.
    width = min(n, _STRIP)
    padded = np.concatenate([np.zeros(width - 1), series])
    strip = np.ndarray((n, width), np.float64, padded, 8 * (n - 1), (-8, 8)).copy()

    def by_strips(rows: Array) -> Array:
        result = np.empty(rows.shape)
        for stop in range(n, 0, -width):
            count = min(width, stop)
            result[:, stop - count : stop] = rows[:, :stop] @ strip[n - stop :, width - count :]
        return result

    return _in_digits(a, by_strips, p)


def powers(values: Array, count: int, p: int) -> Array:
    """The array whose row ``k`` holds the ``k``-th powers of the values, for ``k`` below ``count``."""
    result = np.ones((count, len(values)), dtype=np.int64)
    done, step = 1, values
    while done < count:
        more = min(done, count - done)
        result[done : done + more] = reduce_mod(result[:more] * step, p)
        done, step = done + more, step * step % p
    return result
