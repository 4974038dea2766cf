"""Running one job for each prime, here or on an executor."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Generator
from typing import Any

from ...progress import Progress
from .image import BlackBox, Image, image_job
from .primes import ATTEMPTS, Moduli, Modulus, NoImages


class Jobs:
    """The lucky images of a black box, one for each prime, for as long as they are asked for."""

    def __init__(
        self, box: BlackBox, moduli: Moduli, plan: list[int], executor: Any, progress: Progress
    ) -> None:
        self.box, self.moduli, self.plan = box, moduli, plan
        self.executor, self.progress = executor, progress
        self.bits = 31

    def _submit(self) -> tuple[Modulus, Any]:
        modulus = self.moduli.draw(self.bits)
        if self.executor is not None:
            try:
                return modulus, self.executor.submit(image_job, self.box, modulus, tuple(self.plan))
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
        return image_job(self.box, modulus, self.plan)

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
