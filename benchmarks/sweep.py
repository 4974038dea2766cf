"""The sweep: the solvers and the main methods on many small systems, in search of any that takes long."""

from __future__ import annotations

import sys
from itertools import cycle
from pathlib import Path
from statistics import median
from typing import Any, Callable

from ore_linalg import OreMatrix, ore_matrix
from ore_linalg.options import Options

from . import report
from .harness import Measurement, measure
from .session import Session
from .small_systems import SmallSystem

COUNT, LISTED = 300, 5
SECONDS, LARGE = 10, 10**6  # A job may take longer only if its answer has more characters.
PRECISION, LONGER = 10, 20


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


def _parametrization(system: SmallSystem, limit: float) -> Measurement:
    """One part of the answer of an underdetermined system alone. The digest holds its length as text."""

    def prepare() -> Callable[[], Any]:
        M = system.build()[0]
        if system.task != "polynomial_solutions":
            return M.right_kernel_matrix
        return lambda: M._from_table(M._problem(None, Options())[1].polynomial_parametrization())

    return measure(prepare, lambda N: {"length": str(len(str(N.list())))}, limit)


def _length(system: SmallSystem, result: Measurement, limit: float) -> tuple[int, str]:
    """The length of the answer. For a job that was stopped, a lower bound: that of its parametrization."""
    is_part = result.stopped and system.nrows < system.ncols
    result = _parametrization(system, LONGER * limit) if is_part else result
    if not result.finished:
        return 0, "unknown"
    length = int(result.digest["length"])
    return length, "more than " * is_part + report.figure(length / 1000)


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
        "more than a megabyte. That is shown by computing their parametrization alone, with a longer limit."
    )
    return report.table(
        ["seed", "solutions", "system", "right-hand side", "time", "answer, kB"], rows, [note]
    )


def _solve_left(M: Any) -> Any:
    """Recover a combination of the rows with multipliers of order 1."""
    X = M.base_ring().gen()
    b = ore_matrix(M.base_ring(), [[X + i for i in range(M.nrows())]]) * M
    return M.solve_left(b), b


def _uncouple(M: Any) -> Any:
    return M.uncouple(0) if M.nrows() >= M.ncols() and M.rank() == M.ncols() else None


def _shows_the_rank(M: Any, E: Any) -> bool:
    return bool(sum(map(any, E.rows())) == E.frontal_matrix().rank() == M.rank())


# Each method with a check of its answer.
METHODS: dict[str, tuple[Callable[[Any], Any], Callable[[Any, Any], bool]]] = {
    "rank_revealing_transform": (
        lambda M: M.rank_revealing_transform("leading"),
        lambda M, pair: pair[0] * M == pair[1] and _shows_the_rank(M, pair[1]),
    ),
    "eg_eliminate": (lambda M: M.eg_eliminate(), _shows_the_rank),
    "weak_popov_form": (lambda M: M.weak_popov_form(), lambda M, W: W.is_weak_popov() and not M.reduce(W)),
    "popov_form": (lambda M: M.popov_form(), lambda M, P: P.is_popov() and not M.reduce(P)),
    "left_kernel_matrix": (
        lambda M: M.left_kernel_matrix(),
        lambda M, K: K * M == 0 and K.nrows() == M.left_nullity(),
    ),
    "solve_left": (_solve_left, lambda M, pair: pair[0] * M == pair[1]),
    "uncouple": (
        _uncouple,
        lambda M, L: L is None or not ore_matrix(L.parent(), [[L] + [0] * (M.ncols() - 1)]).reduce(M),
    ),
}
# A parameter or an algebraic number lengthens a long answer about so much, or more.
GROWTH_BY_A_GENERATOR = 10


def run_method(system: SmallSystem, method: str, limit: float) -> Measurement:
    """Time a method on the matrix of one system, as :func:`run` does for its solver."""
    built, (call, check) = [], METHODS[method]

    def prepare() -> Callable[[], Any]:
        built.append(system.build()[0])
        return lambda: call(built[0])

    def digest(answer: Any) -> dict[str, str]:
        parts = answer if isinstance(answer, tuple) else [answer]
        length = sum(
            len(str(part.list() if isinstance(part, OreMatrix) else part))
            for part in parts
            if part is not None
        )
        if length < LARGE // 100 and not check(built[0], answer):
            raise AssertionError("the answer fails its check")
        return {"length": str(length)}

    return measure(prepare, digest, limit)


def from_simpler_constants(system: SmallSystem, method: str, limit: float) -> tuple[SmallSystem, Measurement]:
    """The measurement of a system, or of a simpler one if that is stopped or promises a large answer."""
    if (simpler := system.simpler()) is not None:
        reached, result = from_simpler_constants(simpler, method, limit)
        if not result.finished or int(result.digest["length"]) * GROWTH_BY_A_GENERATOR > LARGE:
            return reached, result
    return system, run_method(system, method, limit)


def method_sweep(session: Session, output: Path) -> str:
    """The eliminations, forms, kernels and solves on the same 300 systems, which take the methods in turn."""
    outcomes = []
    for system, method in zip(map(SmallSystem.drawn, range(3 if session.quick else COUNT)), cycle(METHODS)):
        reached, result = from_simpler_constants(system, method, SECONDS * session.scale)
        outcomes.append((reached, method, result, reached != system))
        session.errors += [f"{method} on {reached!r}: {result.error}"] * bool(result.error)
        print(f"{system.seed}, {method}, {reached}: {report.seconds(result)}", file=sys.stderr)
    outcomes.sort(key=lambda outcome: (not outcome[2].finished, outcome[2].seconds), reverse=True)
    stopped = sum(not result.finished for _, _, result, _ in outcomes)
    rows = [
        [
            system.seed,
            f"``{method}``",
            system,
            report.seconds(result),
            report.figure(int(result.digest["length"]) / 1000) if result.finished else "unknown",
        ]
        for system, method, result, _ in outcomes[: stopped + LISTED]
    ]
    middle = report.figure(median(result.seconds for _, _, result, _ in outcomes))
    note = (
        f"These are the slowest of {len(outcomes)} systems, whose median time is {middle} s. For "
        f"{sum(outcome[3] for outcome in outcomes)} of them the constants are simpler than drawn, since that "
        f"job was already stopped or had an answer of over {LARGE // GROWTH_BY_A_GENERATOR // 1000} kB."
    )
    return report.table(["seed", "method", "system", "time", "answer, kB"], rows, [note])
