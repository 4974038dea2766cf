"""The two things that the modular engine does: read degrees off one image, and rebuild a whole result."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import closing
from typing import Any

import numpy as np

from ...coefficients.terms import POPOV, TermOrder
from ...commutative.modular.blas import one_thread
from ...commutative.modular.chinese_remainders import common_denominator, lift
from ...commutative.modular.interpolation import SPARE
from ...commutative.modular.residues import Array
from ...commutative.modular.scheduling import Jobs, Moduli
from ...commutative.modular.windows import Unlucky
from ...options import Options
from ...progress import Progress
from ...rings.twist import Kind, Twist
from ...rows.row import Row
from .image import ATTEMPTS, Image, NoImages, Problem, Run, draw_point
from .packing import pack, unpack

# Products of power series are floating-point matrix products, of which one suffices for primes this small.
_SERIES_BITS = 22


def _problem(
    rows: Sequence[Row], twist: Twist, compute: Any, order: TermOrder, sure: bool
) -> tuple[Problem, list[int]]:
    """
    A problem and a first plan for it.

    With ``sure`` so many places remain that the image decides the rank of the linearized matrix at a point.
    The one-sided bounds of the manual's section on certificates rest on this.
    """
    packed = pack(rows, twist)
    terms = [(k, j) for support in packed.supports for part, k, j in support if part == 0] or [(0, 0)]
    span = max(0, max(terms)[0]) - min(0, min(terms)[0])
    size = min(len(rows), len({j for _, j in terms}))
    if twist.kind is Kind.COMMUTATIVE:
        reserve, loss = 1, 0
    else:
        reserve, loss = (size + 2) * (span + 1) if sure else SPARE + 1, (size + 1) * span
    return Problem(packed, compute, order, reserve), [reserve + loss] + [SPARE + 1] * (packed.variables - 1)


@one_thread()
def image_degrees(
    rows: Sequence[Row], twist: Twist, compute: Callable[[list[Row]], list[Row]], sure: bool = True
) -> list[int]:
    """The degrees of the nonzero rows that ``compute`` returns for one random image."""
    problem, plan = _problem(rows, twist, compute, POPOV, sure)
    moduli = Moduli(twist.tower.ground)
    for _ in range(ATTEMPTS):
        run = Run(problem, moduli.draw(), plan)
        values = [*(draw_point(run.rng, run.p) for _ in plan[1:]), *run.modulus.roots[:1]]
        try:
            return run.with_rows(values, lambda reduced: [row.degree() for row in reduced if row])
        except Unlucky:
            continue
    raise NoImages


class _Group:
    """Images of one shape, and the rows that have been lifted from them."""

    def __init__(self, is_final: bool) -> None:
        self.primes: list[int] = []
        self.images: list[Image] = []
        self.lifted: list[Array] = []
        self._is_final, self._next_attempt = is_final, 1
        self._rng = np.random.default_rng()

    def is_lifted(self) -> bool:
        """Whether there is a candidate for each row."""
        return bool(self.images) and len(self.lifted) == len(self.images[0].rows)

    def add(self, p: int, image: Image) -> None:
        """Take another image, and lift as many rows as the primes allow. Over a prime field there is one."""
        self.primes.append(p)
        self.images.append(image)
        if self._is_final:
            self.lifted = image.rows
        if len(self.primes) < self._next_attempt:
            return
        self._next_attempt = len(self.primes) + 1 + len(self.primes) // 10
        while not self.is_lifted():
            residues = [other.rows[len(self.lifted)] for other in self.images]
            integers = residues[0]
            if integers.size:
                denominator = common_denominator(residues, self.primes, self._rng)
                if denominator is None or (integers := lift(residues, self.primes, denominator)) is None:
                    return
            self.lifted.append(integers)

    def agrees_with(self, p: int, image: Image) -> bool:
        """Whether the lifted rows have this image, which took no part in lifting them."""
        for integers, residues, position in zip(self.lifted, image.rows, image.anchors):
            reduced = (integers % p).astype(np.int64).ravel()
            if reduced.size and not (
                reduced[position] and (residues.ravel() * reduced[position] % p == reduced).all()
            ):
                return False
        return True


def reconstructed(
    rows: Sequence[Row],
    twist: Twist,
    compute: Callable[[list[Row]], list[Row]],
    order: TermOrder,
    certificate: Callable[[list[Row]], bool],
    how: Options,
    progress: Progress,
) -> list[Row]:
    """
    The rows that ``compute`` returns, up to their scale, from its results on images.

    They are accepted when they pass the certificate, or if no proof is asked for, when they predict a
    fresh image.
    """
    ground = twist.tower.ground
    problem, plan = _problem(rows, twist, compute, order, sure=how.proof)
    if problem.packed.variables:
        plan[0] += 4 * (int(problem.packed.exponents[:, 0].max()) + len(rows)) + SPARE + 1
    jobs = Jobs(problem, Moduli(ground), plan, how.executor, progress)
    small = _SERIES_BITS if twist.kind is Kind.DERIVATION else 31
    jobs.bits = small
    is_exact = ground.is_finite() and not problem.packed.variables

    def exact_rows(image: Image, arrays: Sequence[Array]) -> list[Row]:
        return [rows[0].with_parts(*unpack(*row, image.parts, twist)) for row in zip(image.supports, arrays)]

    groups: dict[Any, _Group] = {}
    failures = 0
    with closing(jobs.images()) as images:
        for p, image in images:
            if is_exact:
                return exact_rows(image, image.rows)
            group = groups.setdefault(image.signature(), _Group(ground.is_finite()))
            if group.is_lifted() and p.bit_length() > _SERIES_BITS:
                if group.agrees_with(p, image):
                    return exact_rows(image, group.lifted)
                group.lifted, failures = [], failures + 1
            group.add(p, image)
            jobs.bits = 31 if group.is_lifted() else small
            if how.proof and group.is_lifted():
                progress.update("checking the certificate")
                if certificate(candidate := exact_rows(image, group.lifted)):
                    return candidate
                del groups[image.signature()]
                failures += 1
            if failures + len(groups) > 4 * ATTEMPTS:
                break
    raise NoImages
