"""Jobs, and the session that measures each once, shares out the time and compares the answers."""

from __future__ import annotations

import os
import sys
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, Callable

from . import answers
from .harness import Measurement, measure

SHORTEST_LIMIT = 0.5  # seconds


@dataclass(frozen=True)
class Problem:
    """A task, which is the name of a method of ``OreMatrix``, on one member of a family."""

    task: str
    family: Callable[..., Any]
    kind: str
    sizes: tuple[Any, ...]

    @property
    def input(self) -> str:
        return f"{self.family.__name__}({', '.join(map(str, self.sizes))})"

    def __str__(self) -> str:
        return f"{self.task}, {self.input}, {self.kind}"

    def build(self) -> Any:
        return self.family(self.kind, *self.sizes)

    def shrunk(self) -> Problem:
        """The same task on a tiny member of the family."""
        sizes = (
            min(size, 1 if i else 2) if isinstance(size, int) else size for i, size in enumerate(self.sizes)
        )
        return replace(self, sizes=tuple(sizes))


@dataclass(frozen=True)
class Solver:
    """One way to solve problems. ``prepare`` is not timed, and returns the function that is."""

    name: str
    prepare: Callable[[Problem], Callable[[], Any]] = field(compare=False)
    digest: Callable[[str, Any], dict[str, str]] = field(default=answers.digest, compare=False)
    absent: str = ""  # why it cannot run here

    def warmed_up(self, problem: Problem) -> Callable[[], Any]:
        """``prepare``, after a tiny problem has paid for Sage's lazy imports."""
        if problem.shrunk() != problem:
            self.prepare(problem.shrunk())()
        return self.prepare(problem)


class Session:
    """
    One run of the benchmarks.

    ``scale`` multiplies every time limit, ``quick`` shrinks every input, and ``systems`` is a folder of saved
    systems.
    """

    def __init__(self, *, scale: float = 1.0, quick: bool = False, systems: Path | None = None) -> None:
        self.scale, self.quick, self.systems = scale, quick, systems
        self.deadline = _cpu_seconds()
        self.results: dict[Problem, dict[Solver, Measurement]] = {}
        self.errors: list[str] = []  # of the sections that measure without problems and solvers

    @property
    def remaining(self) -> float:
        return self.deadline - _cpu_seconds()

    def allow(self, seconds: float) -> None:
        """Add to the budget of CPU time. Once it is spent, every job gets the shortest limit."""
        self.deadline = max(self.deadline, _cpu_seconds()) + seconds * self.scale

    def problem(self, task: str, family: Callable[..., Any], *sizes: Any, kind: str) -> Problem:
        problem = Problem(task, family, kind, sizes)
        return problem.shrunk() if self.quick else problem

    def run(
        self, problem: Problem, solver: Solver, limit: float, enough: float = float("inf")
    ) -> Measurement:
        """Measure for at most ``limit`` seconds, or stop after ``enough``, which ``scale`` leaves alone."""
        if solver.absent:
            return Measurement(absent=solver.absent)
        limit = max(SHORTEST_LIMIT, min(limit * self.scale, enough, self.remaining))
        known = self.results.setdefault(problem, {})
        if solver not in known or (known[solver].stopped and known[solver].seconds < 0.9 * limit):
            result = measure(partial(solver.warmed_up, problem), partial(solver.digest, problem.task), limit)
            known[solver] = result
            _log(f"{problem}, {solver.name}", result)
        return known[solver]

    def noted(self, title: str, result: Measurement) -> Measurement:
        """Log a measurement that :meth:`run` did not make, and keep its error."""
        _log(title, result)
        self.errors += [f"{title}: {result.error}"] * bool(result.error)
        return result

    def agreement(self, problem: Problem) -> bool | None:
        """Whether all the answers to ``problem`` so far agree; ``None`` if no two can be compared."""
        digests = [result.digest for result in self.results.get(problem, {}).values()]
        verdicts = {answers.agree(a, b) for i, a in enumerate(digests) for b in digests[:i]} - {None}
        return all(verdicts) if verdicts else None

    def faults(self) -> list[str]:
        """The errors and the disagreements. A missed target or a time limit is a result, not a fault."""
        faults = list(self.errors)
        for problem, results in self.results.items():
            faults += [f"{problem}, {s.name}: {m.error}" for s, m in results.items() if m.error]
            if self.agreement(problem) is False:
                digests = {solver.name: result.digest for solver, result in results.items()}
                faults.append(f"{problem}: the answers differ: {digests}")
        return faults


def _cpu_seconds() -> float:
    """Of this process and of its finished children."""
    return sum(os.times()[:4])


def _log(title: str, result: Measurement) -> None:
    outcome = result.error or result.absent or f"{'> ' * result.stopped}{result.seconds:.4f} s"
    print(f"{title}: {outcome}", file=sys.stderr, flush=True)
