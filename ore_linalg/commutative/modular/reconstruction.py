"""Exact vectors of polynomials from their images modulo as many primes as it takes."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from contextlib import closing
from typing import Any, TypeVar

import numpy as np

from ...options import Options
from ...progress import Progress
from .chinese_remainders import common_denominator, lift
from .image import BlackBox, Image
from .interpolation import SPARE
from .packing import Packing
from .primes import ATTEMPTS, Moduli, NoImages
from .residues import Array
from .scheduling import Jobs

Result = TypeVar("Result")

SHORT_BITS = 22
"""Modulo primes this short, one product of floating-point matrices is exact."""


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
    box: BlackBox,
    packing: Packing,
    window: int,
    short_primes: bool,
    build: Callable[[Any, list[Any]], Result],
    certificate: Callable[[list[Result]], bool],
    how: Options,
    progress: Progress,
) -> list[Result]:
    """
    The vectors that a black box returns, each built from its support and its flat polynomials.

    The first image takes a window of ``window`` places. The vectors are accepted when they pass the
    certificate, or if no proof is asked for, when they predict a fresh image modulo a prime of 31 bits.
    """
    ground, variables = packing.tower.ground, box.packed.variables
    jobs = Jobs(box, Moduli(ground), [window] + [SPARE + 1] * (variables - 1), how.executor, progress)
    jobs.bits = bits = SHORT_BITS if short_primes else 31

    def exact(image: Image, arrays: Sequence[Array]) -> list[Result]:
        return [build(support, packing.unpack(array)) for support, array in zip(image.supports, arrays)]

    groups: dict[Hashable, _Group] = {}
    failures = 0
    with closing(jobs.images()) as images:
        for p, image in images:
            if ground.is_finite() and not variables:
                return exact(image, image.rows)
            group = groups.setdefault(image.signature(), _Group(ground.is_finite()))
            if group.is_lifted() and p.bit_length() > SHORT_BITS:
                if group.agrees_with(p, image):
                    return exact(image, group.lifted)
                group.lifted, failures = [], failures + 1
            group.add(p, image)
            jobs.bits = 31 if group.is_lifted() else bits
            if how.proof and group.is_lifted():
                progress.update("checking the certificate")
                if certificate(candidate := exact(image, group.lifted)):
                    return candidate
                del groups[image.signature()]
                failures += 1
                jobs.bits = bits
            if failures + len(groups) > 4 * ATTEMPTS:
                break
    raise NoImages
