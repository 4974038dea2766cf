"""The main methods: their time beside the time to check their answers, and its growth with the size."""

from __future__ import annotations

from copy import copy
from functools import partial
from pathlib import Path
from typing import Any, Callable, NamedTuple

from ore_linalg import ore_matrix

from . import report
from .families import gauge, scrambled, square, tall, unimodular
from .harness import Measurement, cpu_seconds, measure
from .session import Problem, Session

LIMIT, FACTORS = 30, (1, 2, 5, 10)


def _transforms(M: Any, answer: Any) -> bool:
    form, U = answer
    return bool(form == U * M)


def _solves(M: Any, space: Any) -> bool:
    return space.dimension() > 0 and not any(f for y in space.basis() for f in M(y))


class Job(NamedTuple):
    """A method, a family that suits it, and how a user would check the answer by a product."""

    task: str
    family: Callable[..., Any]
    holds: Callable[[Any, Any], bool]
    transformation: bool = False


RANK_REVEALING = Job("rank_revealing_transform", tall, lambda M, answer: _transforms(M, answer[1::-1]))
EG = Job("eg_eliminate", scrambled, _transforms, transformation=True)
POPOV = Job("popov_form", scrambled, _transforms, transformation=True)
HERMITE = Job("hermite_form", square, _transforms, transformation=True)
INVERSE = Job("inverse_operator", unimodular, lambda M, N: N * M == 1)
KERNEL = Job("left_kernel_matrix", tall, lambda M, N: N.nrows() == 1 and N * M == 0)
RATIONAL = Job("rational_solutions", gauge, _solves)


def timed(session: Session, job: Job, problem: Problem, limit: float = LIMIT) -> Measurement:
    """Time a job. Its digest holds the time of the check, unless that was stopped."""
    built: list[Any] = []

    def call(M: Any) -> Any:
        method = getattr(ore_matrix(copy(M)), job.task)
        return method(transformation=True) if job.transformation else method()

    def prepare() -> Callable[[], Any]:
        call(problem.shrunk().build())
        built.append(problem.build())
        return partial(call, built[0])

    def check(answer: Any) -> dict[str, str]:
        M, start = ore_matrix(built[0]), cpu_seconds()
        if not job.holds(M, answer):
            raise AssertionError("the answer fails its check")
        return {"check": report.figure(cpu_seconds() - start)}

    return session.noted(str(problem), measure(prepare, check, limit * session.scale))


def _cell(result: Measurement) -> str:
    return report.seconds(result) + (f" ({result.digest['check']})" if result.digest else "")


def _table(session: Session, kinds: tuple[str, ...], members: list[tuple[Job, tuple[int, ...]]]) -> str:
    rows = []
    for job, sizes in members:
        problems = [session.problem(job.task, job.family, *sizes, kind=kind) for kind in kinds]
        results = [timed(session, job, problem) for problem in problems]
        largest = max(results, key=lambda result: result.megabytes)
        rows.append([f"``{job.task}``", problems[0].input, *map(_cell, results), report.megabytes(largest)])
    return report.table(("method", "input", *kinds, "MB"), rows)


def jobs(session: Session, output: Path) -> str:
    """The main methods, each beside the time to check its answer."""
    members = [
        (RANK_REVEALING, (5, 2, 2)),
        (EG, (6, 2, 2)),
        (POPOV, (6, 2, 2)),
        (HERMITE, (4, 2, 2)),
        (INVERSE, (8, 2, 2)),
        (KERNEL, (5, 3, 2)),
        (RATIONAL, (40,)),
    ]
    symbolic = [(INVERSE, (5, 2, 1)), (KERNEL, (3, 2, 1)), (RATIONAL, (12,))]
    return "\n".join(
        [_table(session, ("shift", "derivation"), members), _table(session, ("symbolic q",), symbolic)]
    )


def _curve(session: Session, job: Job, first: tuple[int, ...], place: int) -> list[tuple[int, Measurement]]:
    """The job as one of its sizes grows, up to the first time limit."""
    points = []
    for factor in FACTORS:
        sizes = [size * factor if i == place else size for i, size in enumerate(first)]
        result = timed(session, job, session.problem(job.task, job.family, *sizes, kind="shift"))
        points.append((sizes[place], result))
        if not result.finished:
            break
    return points


def scaling(session: Session, output: Path) -> str:
    """Time and memory against n, d and e, out to ten times the size, with shifts."""
    members = [(RANK_REVEALING, (1, 1, 1)), (POPOV, (2, 1, 1)), (INVERSE, (2, 1, 1)), (RATIONAL, (5,))]
    panels: dict[str, report.Series] = {parameter: {} for parameter in "nde"}
    rows = []
    for job, first in members:
        for place, parameter in enumerate("nde"[: len(first)]):
            sizes = first if parameter == "n" else (3, *first[1:])
            pattern = ", ".join(parameter if i == place else str(size) for i, size in enumerate(sizes))
            member = f"{job.family.__name__}({pattern})"
            points = panels[parameter][f"{job.task}, {member}"] = _curve(session, job, sizes, place)
            if parameter == "n":
                cells = [_cell(result) for _, result in points] + [""] * (len(FACTORS) - len(points))
                rows.append([f"``{job.task}``", first[0], *cells])
    report.plot(panels, output / "scaling.png")
    return report.table(("method", "n", *(f"at {factor}n".replace(" 1n", " n") for factor in FACTORS)), rows)
