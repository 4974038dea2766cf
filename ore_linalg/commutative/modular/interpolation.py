"""A vector of polynomials from the images of one of its multiples."""

from __future__ import annotations

import numpy as np

from .residues import Array, matrix_product, reduce_mod
from .windows import Points, Series, TooShort

SPARE = 3
"""The places beyond those that determine a fraction, at which it must agree to be believed."""


def _denominator(f: Array, modulus: Array, p: int) -> Array:
    """The denominator of a fraction congruent to ``f`` with places to spare, by Euclid's algorithm."""
    size = len(modulus)
    # Each array holds a remainder and its cofactor: remainder == cofactor * f.
    old, new = np.zeros((2, 2, size), dtype=np.int64)
    old[0], new[0, :-1], new[1, 0] = modulus, f, 1
    old_degree, new_degree = size - 1, size - 2
    while True:
        while new_degree >= 0 and not new[0, new_degree]:
            new_degree -= 1
        if new_degree < 0:
            raise TooShort
        if old_degree - new_degree > SPARE:
            return new[1, : size - old_degree]
        inverse = pow(int(new[0, new_degree]), -1, p)
        for shift in range(old_degree - new_degree, -1, -1):
            part = old[:, shift:]
            part -= (int(old[0, new_degree + shift]) * inverse % p) * new[:, : size - shift]
            reduce_mod(part, p)
        old, new, old_degree, new_degree = new, old, new_degree, new_degree - 1


def interpolate(
    window: Points | Series, values: Array, anchor: int, rng: np.random.Generator
) -> tuple[Array, int]:
    """
    The coprime polynomials that are proportional to the rows of ``values``, with row ``anchor`` monic.

    Also return the number of places that suffice to find them. One random combination of the rows, over the
    anchor, has the common denominator of all of them.
    """
    p = window.p
    over_anchor = window.inverse(values[anchor])
    probe = matrix_product(values.T, rng.integers(1, p, len(values)), p)
    denominator = _denominator(window.to_local(window.times(over_anchor, probe) % p), window.modulus, p)
    scale = window.times(over_anchor, window.of_local(denominator)) % p
    local = window.to_local(reduce_mod(window.times(scale, values), p))
    length = int(local.any(axis=0).nonzero()[0][-1]) + 1
    needed = length + len(denominator) - 1 + SPARE
    if needed > len(window):
        raise TooShort
    result = window.local_to_polynomials(local[:, :length])
    return reduce_mod(result * pow(int(result[anchor, len(denominator) - 1]), -1, p), p), needed
