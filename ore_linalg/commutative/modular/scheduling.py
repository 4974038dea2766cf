"""Choosing primes, and running the jobs here or on an executor."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Generator
from random import Random
from typing import Any

from sage.libs.pari import pari
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ...engines.modular.image import ATTEMPTS, Image, Modulus, NoImages, Problem, image_job
from ...progress import Progress


def draw_prime(rng: Random, bits: int) -> int:
    """A uniformly random prime of this many bits."""
    while not ZZ(candidate := rng.getrandbits(bits - 1) | 1 << bits - 1 | 1).is_prime():
        pass
    return candidate


class Moduli:
    """Distinct random moduli for a ground field. The generator is private, and seeded by the system."""

    def __init__(self, ground: Any) -> None:
        self._ground, self._rng = ground, Random()
        self._used: set[int] = set()

    def draw(self, bits: int = 31) -> Modulus:
        """A fresh modulus."""
        seed = self._rng.getrandbits(64)
        if self._ground.is_finite():
            return Modulus(int(self._ground.order()), (), seed)
        attempts = 0
        while True:
            # The short primes that split in a number field can run out.
            p = draw_prime(self._rng, min(bits + attempts // 10000, 31))
            attempts += 1
            if p not in self._used and (roots := self._roots(p)) is not None:
                self._used.add(p)
                return Modulus(p, roots, seed)

    def _roots(self, p: int) -> tuple[int, ...] | None:
        if self._ground is QQ:
            return ()
        minimal = self._ground.polynomial()
        roots = tuple(int(root.lift()) for root in pari.Polrev(minimal.numerator().list()).polrootsmod(p))
        return roots if len(roots) == minimal.degree() else None


class Jobs:
    """The lucky images of a problem, one for each prime, for as long as they are asked for."""

    def __init__(
        self, problem: Problem, moduli: Moduli, plan: list[int], executor: Any, progress: Progress
    ) -> None:
        self.problem, self.moduli, self.plan = problem, moduli, plan
        self.executor, self.progress = executor, progress
        self.bits = 31

    def _submit(self) -> tuple[Modulus, Any]:
        modulus = self.moduli.draw(self.bits)
        if self.executor is not None:
            try:
                return modulus, self.executor.submit(image_job, self.problem, modulus, tuple(self.plan))
            except Exception as error:
                self._give_up_executor(error)
        return modulus, None

    def _result(self, modulus: Modulus, future: Any) -> tuple[Image | None, list[int]]:
        if future is not None and self.executor is not None:
            try:
                return future.result()
            except NoImages:
                raise
            except Exception as error:  # Each kind of executor reports a dead worker in its own way.
                self._give_up_executor(error)
        return image_job(self.problem, modulus, self.plan)

    def _give_up_executor(self, error: Exception) -> None:
        self.progress.note(f"the executor failed ({type(error).__name__}); going on without it")
        self.executor = None

    def images(self) -> Generator[tuple[int, Image], None, None]:
        """Pairs of a prime and an image. The first job runs alone, since it makes the plan for the others."""
        pending: deque[tuple[Modulus, Any]] = deque()
        width = getattr(self.executor, "_max_workers", None) or os.cpu_count() or 2
        done = failures = 0
        try:
            while failures < ATTEMPTS:
                ahead = max(width, done // 4) if done and self.executor is not None else 1
                while len(pending) < ahead:
                    pending.append(self._submit())
                image, self.plan = self._result(*pending[0])
                modulus, _ = pending.popleft()
                failures = failures + 1 if image is None else 0
                if image is not None:
                    done += 1
                    self.progress.update(f"{done} images modulo primes, window {self.plan[0]}")
                    yield modulus.p, image
            raise NoImages
        finally:
            for _, future in pending:
                if future is not None:
                    future.cancel()
