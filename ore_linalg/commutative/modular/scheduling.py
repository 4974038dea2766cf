"""Running one job for each prime, here or on an executor."""

from __future__ import annotations

from collections import deque
from collections.abc import Generator

from ...options import Executor
from ...progress import Progress
from .executors import Job, Workers
from .image import BlackBox, Image, Plan, image_job
from .primes import ATTEMPTS, Moduli, Modulus, NoImages


class Jobs:
    """The lucky images of a black box, one for each prime, for as long as they are asked for."""

    def __init__(
        self, box: BlackBox, moduli: Moduli, plan: Plan, executor: Executor, progress: Progress
    ) -> None:
        self.box, self.moduli, self.plan = box, moduli, plan
        self.workers, self.progress = Workers(executor, progress, own_errors=(NoImages,)), progress
        self.bits = 31
        self._pending: deque[tuple[Modulus, Job[tuple[Image | None, Plan]]]] = deque()

    def pause(self) -> None:
        """Withdraw the jobs that were sent ahead, which frees the workers."""
        while self._pending:
            self._pending.pop()[1].cancel()

    def images(self) -> Generator[tuple[int, Image], None, None]:
        """Pairs of a prime and an image. The first job runs alone, since it makes the plan for the others."""
        pending, done, failures = self._pending, 0, 0
        try:
            while failures < ATTEMPTS:
                # A long run keeps a second job waiting for each worker, so that none idles between messages.
                slots = self.workers.slots() if done else 0
                while len(pending) < (max(slots, min(2 * slots, done), done // 4) if slots else 1):
                    modulus = self.moduli.draw(self.bits)
                    pending.append((modulus, self.workers.submit(image_job, self.box, modulus, self.plan)))
                image, self.plan = pending[0][1].result()
                modulus, _ = pending.popleft()
                failures = failures + 1 if image is None else 0
                if image is not None:
                    done += 1
                    self.progress.update(f"{done} images modulo primes, window {self.plan.window}")
                    yield modulus.p, image
            raise NoImages
        finally:
            self.pause()
