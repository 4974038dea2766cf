"""The kernel of a matrix of polynomials as a black box: Gaussian elimination at many points at once."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...rings.types import Polynomial
from .image import Image, Run
from .packing import Packing
from .primes import Unlucky
from .residues import Array, reduce_mod, stack_product
from .windows import Points

# So many residues are eliminated at a time, which bounds the memory.
_MOST_RESIDUES = 1 << 21


def _echelon(A: Array, p: int) -> tuple[Array, list[int]]:
    """The reduced echelon forms of a stack of matrices, with their rows in any order, and their pivots."""
    if not A.any():
        return A[:, :0], []
    if A.shape[1] == 1:
        j = int(A.any(axis=(0, 1)).argmax())
        if not A[:, 0, j].all():
            raise Unlucky
        return reduce_mod(A * Points(p, A).inverse(A[:, 0, j])[:, None, None], p), [j]
    half = A.shape[1] // 2
    top, first = _echelon(A[:, :half], p)
    bottom, second = _echelon(_reduced(A[:, half:], top, first, p), p)
    return np.concatenate([_reduced(top, bottom, second, p), bottom], axis=1), first + second


def _reduced(A: Array, E: Array, pivots: list[int], p: int) -> Array:
    """The rows of ``A`` minus the combinations of the rows of ``E`` that agree with them at its pivots."""
    weights = A[:, :, pivots]
    return reduce_mod(A - stack_product(weights, E, p), p) if weights.any() else A


class KernelComputation:
    """The right kernel of a matrix, given by the nonzero flat polynomials in each row."""

    def __init__(self, packing: Packing, rows: Sequence[dict[int, Polynomial]], ncols: int) -> None:
        self.packed, self._shape = packing.pack([list(row.values()) for row in rows]), (len(rows), ncols)
        self._rows, self._columns = np.array([(i, j) for i, row in enumerate(rows) for j in row]).T

    def _kernels(self, values: Array, p: int) -> tuple[tuple[int, ...], Array]:
        """The free columns, and the vector for each by column and point. ``values`` is by entry and point."""
        A = np.zeros((values.shape[1], *self._shape), dtype=np.int64)
        A[:, self._rows, self._columns] = values.T
        E, pivots = _echelon(A, p)
        free = sorted(set(range(self._shape[1])).difference(pivots))
        vectors = np.zeros((len(free), self._shape[1], len(A)), dtype=np.int64)
        vectors[:, pivots], vectors[range(len(free)), free] = -E[:, :, free].T % p, 1
        return tuple(free), vectors

    def image(self, run: Run, polynomials: Array) -> Image:
        """The echelon basis as polynomials in the first variable. A support lists the nonzero columns."""
        count = run.plan[0] if self.packed.variables else 1
        window = Points(run.p, (run.point() + np.arange(count)) % run.p)
        values, width = window.of_polynomials(polynomials), _MOST_RESIDUES // int(np.prod(self._shape)) + 1
        parts = [self._kernels(values[:, k : k + width], run.p) for k in range(0, count, width)]
        if len({free for free, _ in parts}) > 1:
            raise Unlucky
        supports, anchors, arrays, needed = [], [], [], 1
        for vector in np.concatenate([vectors for _, vectors in parts], axis=2):
            support = vector.any(axis=1).nonzero()[0]
            array, anchor, length = run.interpolated(window, vector[support], len(support) - 1)
            supports.append(tuple(support.tolist()))
            anchors.append(anchor)
            arrays.append(array)
            needed = max(needed, length)
        run.plan[0] = needed
        return Image(tuple(supports), tuple(anchors), arrays)
