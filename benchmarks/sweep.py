"""The sweep: the solvers on many small systems, in search of any that takes long."""

from __future__ import annotations

import sys
from pathlib import Path
from statistics import median
from typing import Any, Callable

from . import report
from .harness import Measurement, measure
from .session import Session
from .small_systems import SmallSystem

COUNT, LISTED = 300, 5
SECONDS, LARGE = 10, 10**6  # A job may take longer only if its answer has more characters.
PRECISION = 10


def _check(system: SmallSystem, M: Any, b: Any, planted: Any, space: Any) -> None:
    """Substitute the solutions, and look for the planted one."""
    if planted is not None and (space.particular() is None if b else not space.dimension()):
        raise AssertionError("the planted solution is missing")
    pairs = [(y, [0] * M.nrows()) for y in space.basis()] + [(y, b) for _, y in space.combinations()]
    if system.task != "series_solutions" and any(list(M(y)) != list(value) for y, value in pairs):
        raise AssertionError("a vector is no solution")


def run(system: SmallSystem, limit: float) -> Measurement:
    """Time one system. The digest holds the length of the answer as text. A short answer is checked."""
    built: list[Any] = []

    def prepare() -> Callable[[], Any]:
        built[:] = M, b, _ = system.build()
        arguments = (PRECISION, b) if system.task == "series_solutions" else (b,)
        return lambda: getattr(M, system.task)(*arguments)

    def digest(space: Any) -> dict[str, str]:
        length = len(str(space.basis())) + len(str(space.combinations())) + len(str(space.parametrization()))
        if length < LARGE // 10:
            _check(system, built[0], built[1], built[2], space)
        return {"length": str(length)}

    return measure(prepare, digest, limit)


def _length(system: SmallSystem, result: Measurement, limit: float) -> tuple[int, str]:
    """The length of the answer. For a job that was stopped, that for the simpler constants which finish."""
    simpler: SmallSystem | None = system
    while result.stopped and simpler and (simpler := simpler.simpler()):
        result = run(simpler, limit)
    if not (result.finished and simpler):
        return 0, "unknown"
    length = int(result.digest["length"])
    return length, report.figure(length / 1000) + ("" if simpler is system else f" over {simpler.constants}")


def sweep(session: Session, output: Path) -> str:
    """The solvers on 300 small systems of every shape, ring and kind of constant."""
    limit, outcomes = SECONDS * session.scale, []
    for system in map(SmallSystem.drawn, range(3 if session.quick else COUNT)):
        result = run(system, limit)
        outcomes.append((system, result, *_length(system, result, limit)))
        session.errors += [f"{system!r}: {result.error}"] * bool(result.error)
        print(f"{system.seed}, {system.task}, {system}: {report.seconds(result)}", file=sys.stderr)
    outcomes.sort(key=lambda outcome: (not outcome[1].finished, outcome[1].seconds), reverse=True)
    stopped = [length for _, result, length, _ in outcomes if not result.finished]
    rows = [
        [system.seed, system.task.split("_")[0], system, system.rhs, report.seconds(result), text]
        for system, result, _, text in outcomes[: len(stopped) + LISTED]
    ]
    middle = report.figure(median(result.seconds for _, result, *_ in outcomes))
    note = (
        f"These are the slowest of {len(outcomes)} systems, whose median time is {middle} s. Of the "
        f"{len(stopped)} that were stopped, {sum(length > LARGE for length in stopped)} have an answer of "
        "more than a megabyte even over simpler constants."
    )
    return report.table(
        ["seed", "solutions", "system", "right-hand side", "time", "answer, kB"], rows, [note]
    )
