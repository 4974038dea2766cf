"""A vector of integers from images of its multiples modulo several primes."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod

import numpy as np
from sage.libs.pari import pari

from .residues import Array

_PROBES = 5
_MARGIN = 4


def _idempotents(primes: Sequence[int], modulus: int) -> Array:
    return np.array([modulus // p * pow(modulus // p, -1, p) for p in primes], dtype=object)


def common_denominator(
    residues: Sequence[Array], primes: Sequence[int], rng: np.random.Generator
) -> int | None:
    """
    The likely common denominator of the fractions with these residues, if the primes suffice.

    The denominator and the numerators of a few random sums of the fractions form a short vector of a lattice.
    With ``k`` sums, that shows when the modulus has ``1 + 1/k`` times their length, where a single fraction
    needs twice its length.
    """
    modulus = prod(primes)
    signs = rng.integers(-1, 2, (_PROBES, residues[0].size))
    sums = np.stack([signs @ array.ravel() % p for array, p in zip(residues, primes)], axis=1)
    probes = (sums.astype(object) @ _idempotents(primes, modulus) % modulus).tolist()
    size = _PROBES + 1
    columns = [[1, *probes]] + [[modulus * (i == j) for i in range(size)] for j in range(1, size)]
    lattice = pari.matrix(size, size, [column[i] for i in range(size) for column in columns])
    shortest = [int(entry) for entry in (lattice * lattice.qflll())[0]]
    length = max(map(abs, shortest)).bit_length()
    if (length + _MARGIN) * size > modulus.bit_length() * _PROBES:
        return None
    return abs(shortest[0]) or None


def lift(residues: Sequence[Array], primes: Sequence[int], denominator: int) -> Array | None:
    """The numerators over this denominator, unless one is too long to be believed."""
    modulus = prod(primes)
    stacked = np.stack([array.ravel() for array in residues], axis=1)
    nonzero = np.flatnonzero(stacked.any(axis=1))
    weights, half = _idempotents(primes, modulus) * denominator % modulus, modulus // 2
    integers = np.zeros(len(stacked), dtype=object)
    for start in range(0, len(nonzero), 4096):
        at = nonzero[start : start + 4096]
        integers[at] = (stacked[at].astype(object) @ weights + half) % modulus - half
        if max(map(abs, integers[at])) << _MARGIN > modulus:
            return None
    return integers.reshape(residues[0].shape)
