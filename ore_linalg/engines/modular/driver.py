"""The two things that the modular engine does: read degrees off one image, and rebuild a whole result."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ...coefficients.sparse import SparseVector
from ...coefficients.terms import POPOV, TermOrder
from ...commutative.modular import reconstruction
from ...commutative.modular.blas import one_thread
from ...commutative.modular.image import Plan, Run
from ...commutative.modular.interpolation import SPARE
from ...commutative.modular.packing import Packing
from ...commutative.modular.primes import ATTEMPTS, Moduli, NoImages, Unlucky, can_reconstruct
from ...options import Options
from ...progress import Progress
from ...rings.twist import Kind, Twist
from ...rings.types import Polynomial
from ...rows.row import Row
from .rows import RowComputation, Support

# A first window that is too short costs an image, and one that is too long costs the excess.
_LONGEST_GUESS = 250


def _kernel_degree(rows: Sequence[Row], degree: int) -> int:
    """The degree in the variable of the kernel of a generic matrix like this, if the rows are to give one."""
    ncols = len({j for row in rows for j in row.body.column_degrees()})
    if len(rows) <= ncols or len(rows[0].parts) == 1:
        return 0
    order = sum(row.span() for row in rows if row) * ncols // len(rows) // (len(rows) - ncols)
    return len(rows) * (order + 1) * degree


def has_images(twist: Twist) -> bool:
    """Whether the coefficients and the twist have images modulo a prime."""
    return twist.kind is not Kind.GENERIC and can_reconstruct(twist.tower)


def _computation(
    rows: Sequence[Row], twist: Twist, compute: Callable[[list[Row]], list[Row]], order: TermOrder, sure: bool
) -> tuple[RowComputation, int]:
    """
    A black box, and the length of its first window.

    With ``sure`` so many places remain that the image decides the rank of the linearized matrix at a point.
    The one-sided bounds of the manual's section on certificates rest on this.
    """
    bodies: Any = [row.body for row in rows]
    terms = [term for body in bodies for term in body] or [(0, 0)]
    span = max(0, max(terms)[0]) - min(0, min(terms)[0])
    size = min(len(rows), len({j for _, j in terms}))
    if twist.kind is Kind.COMMUTATIVE:
        reserve, loss = 1, 0
    else:
        reserve, loss = (size + 2) * (span + 1) if sure else SPARE + 1, (size + 1) * span
    return RowComputation(rows, twist, compute, order, reserve), reserve + loss


@one_thread()
def image_degrees(
    rows: Sequence[Row], twist: Twist, compute: Callable[[list[Row]], list[Row]], sure: bool = True
) -> list[int]:
    """The degrees of the nonzero rows that ``compute`` returns for one random image."""
    box, window = _computation(rows, twist, compute, POPOV, sure)
    moduli = Moduli(twist.tower.ground)
    for _ in range(ATTEMPTS):
        run = Run(box, moduli.draw(), Plan(window, []))
        values = [*(run.point() for _ in range(2, box.packed.variables)), *run.modulus.roots[:1]]
        try:
            return [row.degree() for row in run.at(np.array([run.point()]), values, box.result) if row]
        except Unlucky:
            continue
    raise NoImages


def reconstructed(
    rows: Sequence[Row],
    twist: Twist,
    compute: Callable[[list[Row]], list[Row]],
    order: TermOrder,
    certificate: Callable[[list[Row]], bool],
    how: Options,
    progress: Progress,
) -> list[Row]:
    """The rows that ``compute`` returns, up to their scale, from its results on images."""
    box, window = _computation(rows, twist, compute, order, sure=how.proof)
    if box.packed.variables:
        degree = box.packed.degrees()[0]
        window += max(4 * (degree + len(rows)) + SPARE + 1, min(_kernel_degree(rows, degree), _LONGEST_GUESS))

    def build(support: tuple[int, Support], values: list[Polynomial]) -> Row:
        parts = [SparseVector() for _ in range(support[0])]
        for (part, k, j), value in zip(support[1], values):
            parts[part][k, j] = value
        return rows[0].with_parts(*parts)

    # Products of power series are products of floating-point matrices.
    packing, short_primes = Packing(twist.tower, twist.index), twist.kind is Kind.DERIVATION
    return reconstruction.reconstructed(box, packing, window, short_primes, build, certificate, how, progress)
