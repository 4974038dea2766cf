r"""
The part of a recurrence that a power of the shift annihilates

In `\sigma(y) = B y` with a singular `B`, the shift maps the function `v y` to `\sigma(v) B y`. The row
vectors `v` are the direct sum of a space on which this map is bijective, and of chains that end in zero: that
is Fitting's lemma. Each chain is the indecomposable equation `\sigma^k u = 0`.
"""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

from ...commutative.matrices import dense, echelon, is_singular, kernel, mapped, stacked, times
from ...rings.twist import Twist
from ...rings.types import SageMatrix
from .transformation import inverse, transformed


class Fitting(NamedTuple):
    """The ``transformation`` gives the block ``regular``, and then chains of these falling ``lengths``."""

    regular: SageMatrix
    lengths: list[int]
    transformation: SageMatrix


def chain(twist: Twist, length: int) -> SageMatrix:
    """The matrix of the system in which the shift takes each unknown to the next, and the last to zero."""
    return dense(twist.field, length, length, {(i, i + 1): 1 for i in range(length - 1)})


def fitting_decomposition(twist: Twist, B: SageMatrix) -> Fitting:
    """Split the chains off a system. A differential system has none."""
    size = B.nrows()
    identity = dense(twist.field, size, size, 1)
    if twist.has_derivation or not is_singular(B):
        return Fitting(B, [], identity)

    def shifted(vectors: SageMatrix) -> SageMatrix:
        return times(mapped(twist.sigma, vectors), B)

    # The rows of kernels[k] span the kernel of the k-th power.
    kernels, image = [identity[:0, :]], B
    while (vectors := kernel(image.transpose()).transpose()).nrows() > kernels[-1].nrows():
        kernels.append(mapped(partial(twist.sigma, power=-len(kernels)), vectors))
        image = shifted(image)
    chains: list[list[SageMatrix]] = []
    for k in range(len(kernels) - 1, 0, -1):
        for links in chains:
            links.append(shifted(links[-1]))
        known = stacked([kernels[k - 1], *(links[-1] for links in chains)])
        pivots = echelon(known.stack(kernels[k]).transpose())[1]
        chains += [[kernels[k].matrix_from_rows([j - known.nrows()])] for j in pivots[known.nrows() :]]
    regular = echelon(image)[0]
    T, rank = inverse(stacked([regular, *(v for links in chains for v in links)])), regular.nrows()
    return Fitting(transformed(twist, B, T).submatrix(0, 0, rank, rank), list(map(len, chains)), T)
