"""The measurements behind the choice of an engine and of the base kernels."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Callable

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from . import report
from .families import KINDS, block, deficient, scrambled, square, tall, unimodular, wide
from .races import MARGIN
from .session import Session
from .solvers import (
    DEFAULT,
    TEXTBOOK,
    base_kernel,
    ours,
)


def engines(session: Session, output: Path) -> str:
    """The default algorithm against each engine, which it should never trail by more than a factor of 2."""
    members: list[tuple[str, Callable[..., Any], tuple[int, ...], tuple[int, ...]]] = [
        # The task, the family, its sizes, and its sizes for symbolic q.
        ("rank", tall, (5, 3, 2), (3, 2, 1)),
        ("rank", deficient, (6, 2, 1), (4, 1, 1)),
        ("is_unimodular", unimodular, (6, 2, 2), (4, 2, 1)),
        ("solution_space_dimension", scrambled, (6, 2, 2), (4, 2, 1)),
        ("orthogonality_defect", scrambled, (6, 2, 2), (4, 2, 1)),
        ("popov_form", scrambled, (3, 1, 1), (2, 1, 1)),
        ("popov_form", scrambled, (6, 2, 2), (4, 2, 1)),
        ("hermite_form", square, (4, 2, 2), (3, 1, 1)),
        ("inverse_operator", block, (10, 10), (10, 10)),
        ("inverse_operator", unimodular, (6, 2, 2), (4, 2, 1)),
        ("left_kernel_matrix", tall, (4, 2, 2), (3, 2, 1)),
        ("right_kernel_matrix", wide, (4, 2, 2), (3, 2, 1)),
    ]
    names = ("fraction_free", "modular", "linearization")
    rows = []
    for kind in KINDS:
        for task, family, sizes, symbolic_sizes in members:
            problem = session.problem(
                task, family, *(symbolic_sizes if kind == "symbolic q" else sizes), kind=kind
            )
            default = session.run(problem, DEFAULT, 12)
            results = [
                session.run(problem, ours(algorithm=name), 12, MARGIN * default.seconds)
                for name in (names if task in ("popov_form", "hermite_form") else names[:2])
            ]
            best = min(results, key=lambda result: (not result.finished, result.seconds))
            low, high = report.ratio(default, best)
            times = [report.seconds(result) for result in (default, *results)]
            rows.append(
                [
                    *(f"``{task}()``", problem.input, kind),
                    *[*times, ""][:4],
                    report.bounds(low, high),
                    "yes" if high <= 2 else "**no**" if low > 2 else "unknown",
                    report.agreement(session.agreement(problem)),
                ]
            )
    header = ("job", "input", "kind", "default", *(f"``{name}``" for name in names))
    return report.table((*header, "default / best", "at most 2", "answers"), rows)


def small(session: Session, output: Path) -> str:
    """The rank of a 2 x 2 matrix, which should stay near a millisecond."""
    rows = []
    for kind in KINDS:
        for family in (square, deficient):
            problem = session.problem("rank", family, 2, 1, 1, kind=kind)
            times = [report.seconds(session.run(problem, solver, 2)) for solver in (DEFAULT, TEXTBOOK)]
            rows.append([problem.input, kind, *times, report.agreement(session.agreement(problem))])
    return report.table(("rank of", "kind", "ours", "textbook", "answers"), rows)


def _bareiss(N: Any) -> None:
    N.transpose().echelon_form("bareiss")


def base_kernels(session: Session, output: Path) -> str:
    """The kernel of a matrix over ZZ[x], by Sage's routines and by ours."""
    solvers = [
        DEFAULT,
        base_kernel(
            "Sage, ``left_kernel`` over QQ(x)", QQ["x"].fraction_field(), lambda N: N.left_kernel().basis()
        ),
        base_kernel("Sage, ``echelon_form('bareiss')`` alone", PolynomialRing(QQ, 1, "x"), _bareiss),
        base_kernel(
            "Sage, ``minimal_kernel_basis`` over QQ[x]", QQ["x"], lambda N: N.minimal_kernel_basis().rows()
        ),
    ]
    rows = []
    for n in (5, 10):
        problem = session.problem("left_kernel_matrix", tall, n, 0, n, kind="shift")
        results = [session.run(problem, solver, 3) for solver in solvers]
        for solver, result in zip(solvers, results):
            verdict = report.agreement(session.agreement(problem) if result.digest else None)
            rows.append([problem.input, solver.name, report.seconds(result), verdict])
    return report.table(("left kernel of", "by", "time", "answers"), rows)
